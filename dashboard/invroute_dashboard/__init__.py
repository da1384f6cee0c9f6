"""The Streamlit dashboard over the invroute engine."""

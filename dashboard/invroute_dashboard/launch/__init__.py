"""What Streamlit is pointed at. It is kept apart from pages/, which Streamlit would otherwise run as scripts."""

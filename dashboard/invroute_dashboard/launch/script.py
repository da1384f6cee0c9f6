"""Streamlit runs this again at every click."""

from invroute_dashboard.app import main

main()

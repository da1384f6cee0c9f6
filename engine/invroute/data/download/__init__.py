"""Fetching public data sets into the store."""

"""Sections that more than one page shows."""

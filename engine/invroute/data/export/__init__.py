"""Writing routes and tables for other programs."""

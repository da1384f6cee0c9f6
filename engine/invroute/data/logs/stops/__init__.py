"""Which rows are usable stops: their positions, what is left out, and what is merged."""

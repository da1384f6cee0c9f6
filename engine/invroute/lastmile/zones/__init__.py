"""Forming, ordering and outlining zones, for the models that work by them."""

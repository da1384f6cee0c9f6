"""A user's own travel times or distances by stop id: reading them, and drawing the stops where there is no map."""

SECONDS_PER_KM = 128
"""Turns distances into travel times, at about 28 km/h. As a power of two, it gives the very same kilometres back."""

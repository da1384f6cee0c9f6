"""Routing problems. Each says what is feasible, and solves for given weights."""

"""Learn how expert drivers route, by inverse optimisation."""

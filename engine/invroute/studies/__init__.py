"""Sweeps and the experiments of the paper."""

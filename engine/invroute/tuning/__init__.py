"""Trying settings on validation routes: trials, sweeps and saved runs."""

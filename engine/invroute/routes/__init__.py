"""What everything speaks of: routes, data sets, their splits, geography and zone ids. Nothing here reads a file."""

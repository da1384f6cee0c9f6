"""Finding the visits to a depot, and cutting the runs into trips there."""

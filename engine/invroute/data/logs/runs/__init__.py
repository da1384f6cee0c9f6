"""Which rows belong together, and in which order. Such a group is a run until it is cut into trips at its depot."""

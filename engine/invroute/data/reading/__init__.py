"""What all readers share: their options, limits, faults and result."""

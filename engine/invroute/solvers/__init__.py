"""Tour solvers, one file each."""

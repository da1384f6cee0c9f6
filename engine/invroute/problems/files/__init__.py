"""Instance files. Each layout is parsed into TSPLIB's terms, and one reader makes a problem of those."""

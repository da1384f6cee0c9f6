"""From files to one table of text, and which of its headings stands for what. `logs` makes routes of it."""

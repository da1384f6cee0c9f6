"""The page What if, with the sections, figures and state that only it uses."""

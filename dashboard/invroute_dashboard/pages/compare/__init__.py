"""The page Compare, with the sections, figures and state that only it uses."""

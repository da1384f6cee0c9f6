"""The page Data, with the sections, figures and state that only it uses."""

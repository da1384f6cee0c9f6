"""The page Train, with the sections, figures and state that only it uses."""

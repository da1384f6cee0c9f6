"""The page Explore, with the sections, figures and state that only it uses."""

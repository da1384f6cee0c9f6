"""The page Studies, with the sections, figures and state that only it uses."""

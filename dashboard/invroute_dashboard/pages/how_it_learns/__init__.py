"""The page How it learns, with the sections, figures and state that only it uses."""

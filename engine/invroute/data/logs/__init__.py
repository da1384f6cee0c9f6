"""From a table of text to routes, in steps that each have a module. `reader` lists them in order."""

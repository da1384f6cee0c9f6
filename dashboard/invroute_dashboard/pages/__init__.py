"""One module a page, each with a `show` function. They lay out what the engine computes."""

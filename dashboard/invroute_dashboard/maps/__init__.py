"""Maps: pydeck layers, drawn in linked panels that keep their view across reruns."""

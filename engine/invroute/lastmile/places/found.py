"""Features as they are worked out, one at a time, so that a long route never has all of them in memory."""

from collections.abc import Iterator

from invroute.arrays import FloatArray

Found = Iterator[tuple[str, FloatArray]]
"""A key with a matrix over the drop-offs for a feature of legs or pairs, or with a vector for a trait of each stop.

A feature that the data cannot support is left out, and counts as 0.
"""

"""The folder in which imported data sets are kept."""

from invroute.data.store.datasets import Store

__all__ = ["Store"]

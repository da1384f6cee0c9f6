"""Routes, their readers, the store, the download and the demo city."""

from invroute.data.options import ImportOptions
from invroute.data.sources import import_dataset, open_dataset

__all__ = ["ImportOptions", "import_dataset", "open_dataset"]

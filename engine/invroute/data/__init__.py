"""Routes, their readers, the store, the download and the demo city."""

from invroute.data.importing.opening import import_dataset, open_dataset
from invroute.data.reading.options import ImportOptions

__all__ = ["ImportOptions", "import_dataset", "open_dataset"]

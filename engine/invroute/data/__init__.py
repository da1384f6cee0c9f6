"""Routes, their readers, the store, the download and the demo city."""

from invroute.data.importing.opening import import_dataset, open_dataset
from invroute.data.reading.options import ImportOptions
from invroute.data.roads.adding import add_roads

__all__ = ["ImportOptions", "add_roads", "import_dataset", "open_dataset"]

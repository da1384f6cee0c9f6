"""Routes, their readers, the store, the download and the demo city."""

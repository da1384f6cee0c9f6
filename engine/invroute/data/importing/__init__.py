"""From a path or an upload, through a reader, into the store."""

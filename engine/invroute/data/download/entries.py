"""Telling a downloaded data set from one of the user's own that has the same name."""

from invroute.data.store.datasets import Entry, Store
from invroute.errors import InputError


def downloaded_entry(store: Store, name: str) -> Entry | None:
    try:
        entry = store.entry(name)
    except InputError:
        return None
    return entry if "://" in entry.source else None


def require_free_name(store: Store, name: str) -> None:
    if name in store and "://" not in store.manifest(name).source:
        raise InputError(f"Another data set is stored as {name}. Remove it first.")

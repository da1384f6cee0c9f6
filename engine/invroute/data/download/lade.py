"""Real couriers' routes in Jilin, from the LaDe data set: one small file, from its public server into the store."""

import hashlib
import os
import shutil

from invroute.data.download.entries import downloaded_entry, require_free_name
from invroute.data.importing.source import Source, write_entry
from invroute.data.reading.options import ImportOptions
from invroute.data.store.datasets import Store
from invroute.progress import Progress, silent

NAME = "lade"
FILE = "delivery_jl-00000-of-00001-a4fbefe3c368583c.parquet"
URL = "https://huggingface.co/datasets/Cainiao-AI/LaDe-D/resolve/main/data/"
SHA256 = "ed0296b83d84f739bb91ab3d3cf1a430cf71e3793e25ddf50f88aa3ef34b51fc"
LICENCE_URL = "https://huggingface.co/datasets/Cainiao-AI/LaDe-D"
CREDIT = "The Jilin deliveries of the LaDe data set, by Wu et al. of Cainiao (arXiv:2306.10675)."
LICENCE = "Its authors allow its use for research, so treat it as for non-commercial use only, and credit them."
SIZE = "It is one file of 2 MB, with no depot positions and no travel times."
_BYTES = 2_271_457
_COLUMNS = {"driver": "courier_id", "time": "delivery_time", "depot": "region_id", "zone_id": "aoi_id"}


def download_state(store: Store) -> str:
    """How much is usable: "nothing" or "all"."""
    return "all" if downloaded_entry(store, NAME) else "nothing"


def download(
    store: Store, progress: Progress = silent, *, url: str | None = None, skip_bad_routes: bool = False
) -> None:
    """Stores the file as `NAME`. `url`, or else INVROUTE_DATA_URL, names a copy of it or the folder that holds one."""
    from invroute.data.download.resumable import DownloadError, fetch

    url = url or os.environ.get("INVROUTE_DATA_URL") or URL
    url = url if url.partition("?")[0].endswith(".parquet") else f"{url.rstrip('/')}/{FILE}"
    path = store.downloads(NAME) / "delivery_jl.parquet"
    with store.lock(f"{NAME} download", progress):
        if download_state(store) == "all":
            return
        require_free_name(store, NAME)
        fetch(url, path, lambda held, total: progress("Downloading routes", held, total or _BYTES))
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").hexdigest()
        if digest != SHA256:
            path.unlink()
            raise DownloadError(
                f"{url} is not the published file: its SHA-256 hash is {digest}, not {SHA256}. Nothing was stored. "
                "Try again, or give the address of a true copy with --url."
            )
        source = Source.at(path, ImportOptions(_COLUMNS, skip_bad_routes=skip_bad_routes))
        with store.writing(NAME, progress):
            require_free_name(store, NAME)
            write_entry(store, NAME, source, url, None, progress)
        shutil.rmtree(path.parent, ignore_errors=True)

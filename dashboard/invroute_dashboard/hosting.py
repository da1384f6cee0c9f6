"""What all visitors of this server share."""

import threading
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import cached_property

from invroute.data.roads.source import RoadSource
from invroute.data.store.datasets import DEMO
from invroute.routes.dataset import Dataset
from invroute.solvers.compilation import warm_up_aside
from invroute_dashboard.jobs import JobBoard

VISITOR_COOKIE = "invroute_visitor"
SHARED_JOB_SECONDS = 180
MAX_EPOCHS = 200
SHARED_MAX_EPOCHS = 20


@dataclass
class Host:
    opened: Dataset | None = None
    """The stored data set that a first visit shows, as it was at launch. Without one, that is the demo city."""
    shared: bool = False
    """The classroom mode: other people can reach the server, so visitors are kept apart and the owner's data hidden."""
    allowed_names: frozenset[str] = frozenset()
    """The host names, besides those of the loopback address, under which a server that is not shared answers."""
    roads: RoadSource | None = None
    """The only roads that a shared server's visitors can give their data sets."""
    on_ready: Callable[[str], None] = field(default=lambda base_path: None)

    @property
    def data(self) -> str:
        return self.opened.name if self.opened else DEMO

    @cached_property
    def jobs(self) -> JobBoard:
        return JobBoard(time_limit=SHARED_JOB_SECONDS if self.shared else None)

    @cached_property
    def compilation(self) -> threading.Thread:
        """Compiles the solver, or loads it from the cache. The first use starts it."""
        thread = threading.Thread(target=warm_up_aside, name="invroute-compile", daemon=True)
        thread.start()
        return thread

    @property
    def max_epochs(self) -> int:
        return SHARED_MAX_EPOCHS if self.shared else MAX_EPOCHS


HOST = Host()

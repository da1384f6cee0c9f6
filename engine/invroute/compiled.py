"""The one way in which invroute compiles a function."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Serial and GIL-free, since `parallel=True` aborts under Streamlit."""
    return cast(Function, numba.njit(nogil=True, cache=True)(function))

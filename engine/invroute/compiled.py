"""The one way in which invroute compiles a function."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from inspect import isfunction
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numba.extending
import numpy as np
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

Function = TypeVar("Function", bound=Callable[..., Any])

at = cast(Callable[[Any], int], np.uint64)
"""Marks an index as not negative. Numba's check for a negative one keeps loops from being vectorised."""


def kernel(function: Function) -> Function:
    """Compile on first use and cache on disk. Serial and GIL-free, since `parallel=True` aborts under Streamlit."""
    compiled: Any = numba.njit(nogil=True)(function)
    # Numba tries the install folder, then the user's cache folder. With neither writable, each process compiles.
    with suppress(RuntimeError):
        compiled._cache = _Cache(function)
    return cast(Function, compiled)


def subroutine(function: Function) -> Function:
    """Compile a part of a kernel. It must not allocate or return arrays, and only compiled code can call it.

    Without wrappers and reference counts it compiles faster and costs less to call. Sums may be reordered.
    """
    options: dict[str, Any] = {
        "no_cpython_wrapper": True,
        "no_cfunc_wrapper": True,
        "_nrt": False,
        "error_model": "numpy",
    }
    return numba.extending.register_jitable(fastmath={"reassoc"}, **options)(function)


def inlined(function: Function) -> Function:
    """Compile a step of a subroutine as if it were written out there, so that naming it costs no call.

    It also spares the compiler, which optimises a subroutine again with each function above it.
    """
    return cast(Function, numba.njit(inline="always")(function))


def is_stored(compiled: Callable[..., Any]) -> bool | None:
    """Whether the cache on disk holds this kernel as its source now is. None if there is no such cache."""
    dispatcher: Any = compiled
    cache = dispatcher._cache
    return cache.holds_any(dispatcher.targetctx.codegen()) if isinstance(cache, _Cache) else None


class _Cache(FunctionCache):
    """Numba's cache, made to notice a changed callee in another file, and to survive a full disk or a damaged file."""

    def _index_key(self, sig: Any, codegen: Any) -> Any:
        return (*super()._index_key(sig, codegen), _digest(sorted(_source_files(self._py_func, set()))))

    def holds_any(self, codegen: Any) -> bool:
        _, *machine_and_source = self._index_key(None, codegen)
        with suppress(Exception):  # A damaged file can fail in any way.
            return any(rest == machine_and_source for _, *rest in self._cache_file._load_index())
        return False

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Numba would first load all that it needs to compile, which takes longer than loading every kernel.
            rtsys.initialize(target_context)
            return self._load_overload(sig, target_context)
        except Exception:  # A damaged file can fail in any way. Compiling again replaces it.
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError):
            super().save_overload(sig, data)


def _source_files(function: Any, seen: set[Any]) -> set[str]:
    """The files of `function` and of the functions of its own package that it names, directly or not."""
    seen.add(function)
    package = function.__module__.partition(".")[0]
    files = {function.__code__.co_filename}
    for name in function.__code__.co_names:
        named = function.__globals__.get(name)
        callee = getattr(named, "py_func", named)
        if isfunction(callee) and callee.__module__.partition(".")[0] == package and callee not in seen:
            files |= _source_files(callee, seen)
    return files


def _digest(files: list[str]) -> str:
    return hashlib.sha256(b"".join(Path(file).read_bytes() for file in (__file__, *files))).hexdigest()

"""Decorators that compile functions with Numba, releasing the GIL and caching them on disk."""

import functools
import hashlib
import logging
import re
import threading
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from hurstviz.core.estimators.kernels.disk_cache import DiskCache

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[3]
_IMPORTS = re.compile(r"^from (hurstviz[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILING = (
    "hurstviz: compiling numerical routines, for up to 15 seconds. Each is compiled when it is "
    "first needed, and saved for later runs."
)
# Sums may be reordered and fused, but NaN keeps its meaning: it marks an undefined statistic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Logs a message, once, when Numba starts compiling hurstviz code, to explain the delay.

    Only the main thread logs it. Other threads compute for the dashboard, which shows its own
    message.
    """

    announced = False

    def on_start(self, started: Any) -> None:
        in_hurstviz = started.data["dispatcher"].__module__.startswith("hurstviz.")
        if (
            in_hurstviz
            and not self.announced
            and threading.current_thread() is threading.main_thread()
        ):
            self.announced = True
            logging.getLogger("hurstviz").warning(_COMPILING)

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())


def helper(function: Function) -> Function:
    """Compile a function that is called only from other compiled functions."""
    return cast(Function, numba.njit(function, **_OPTIONS))


def innermost(function: Function) -> Function:
    """Compile a function for an inner loop: always inlined, and without reference counting.

    The function must not allocate arrays, and is called only from other compiled functions.
    """
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False, **_OPTIONS))


def kernel(function: Function) -> Function:
    """Compile a function that is called from Python, and cache the machine code on disk."""
    # Numba names a cache file after the function, and renews it only when the function's own file
    # changes. With a hash of the imported sources in the name, a change to them renews it too.
    digest = _digest_of_sources(function.__module__)
    function.__qualname__ += f"_{digest}"
    dispatcher = numba.njit(function, **_OPTIONS)
    if not numba.config.DISABLE_JIT:
        dispatcher._cache = DiskCache(function, digest)
    return cast(Function, dispatcher)


@functools.cache
def _digest_of_sources(module: str) -> str:
    """Return a hash of a module's source and of all hurstviz modules that it depends on."""
    sources: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        name = waiting.pop()
        path = _PACKAGE.parent.joinpath(*name.split(".")).with_suffix(".py")
        if name in sources or not path.is_file():
            continue
        sources[name] = path.read_bytes()
        for statement in _IMPORTS.finditer(sources[name].decode()):
            package, names = statement.groups()
            waiting += [package, *(f"{package}.{word}" for word in re.findall(r"\w+", names))]
    return hashlib.sha256(b"".join(sources[name] for name in sorted(sources))).hexdigest()[:12]

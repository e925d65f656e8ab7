"""How kernels are compiled: cached on disk where possible, and free of the GIL."""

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

Function = TypeVar("Function", bound=Callable[..., Any])

_PACKAGE = Path(__file__).parents[2]
_IMPORTS = re.compile(r"^from (hurstviz[\w.]*) import (\([^)]*\)|.*)", re.MULTILINE)
_COMPILING = "hurstviz: compiling the numerical routines. This takes about 15 seconds, once."
# Sums may be reordered and fused, but NaN keeps its meaning: it marks an undefined statistic.
_OPTIONS = {"nogil": True, "error_model": "numpy", "fastmath": {"reassoc", "contract"}}


class _CompilationNotice(event.Listener):  # type: ignore[misc]
    """Says once why nothing is happening. Other threads work for a page, which says so itself."""

    told = False

    def on_start(self, started: Any) -> None:
        ours = started.data["dispatcher"].__module__.startswith("hurstviz.")
        if ours and not self.told and threading.current_thread() is threading.main_thread():
            self.told = True
            logging.getLogger("hurstviz").warning(_COMPILING)

    def on_end(self, _: Any) -> None:
        pass


event.register("numba:compile", _CompilationNotice())


def helper(function: Function) -> Function:
    """A compiled function that only kernels call."""
    return cast(Function, numba.njit(function, **_OPTIONS))


def innermost(function: Function) -> Function:
    """A helper that runs once per box. It allocates nothing, so it need not count references."""
    return cast(Function, numba.njit(function, forceinline=True, _nrt=False, **_OPTIONS))


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    # Numba names a cache file after the function, and renews it only when the function's own file
    # changes. With the digest in the name, so does a change to a helper or constant elsewhere.
    plain_name = function.__qualname__
    function.__qualname__ += f"_{_digest_of_sources(function.__module__)}"
    try:
        dispatcher = numba.njit(function, cache=True, **_OPTIONS)
    except RuntimeError:  # no writable cache folder anywhere: compile in every process
        dispatcher = numba.njit(function, **_OPTIONS)

    @functools.wraps(function)
    def call(*arguments: Any) -> Any:
        try:
            return dispatcher(*arguments)
        except Exception:
            # A damaged cache file can raise anything as it is unpickled. This discards the
            # cache; any other fault is raised again by the second call.
            dispatcher.recompile()
            return dispatcher(*arguments)

    call.__qualname__ = plain_name
    return cast(Function, call)


@functools.cache
def _digest_of_sources(module: str) -> str:
    """A digest of the module's source, and of every module of ours that it imports, in turn."""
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

"""Keep compiled kernels on disk, so that a bad disk costs time and never a result.

Numba by itself uses only the first folder that it can write to, stops at a damaged file or a full
disk, and never deletes anything.
"""

from collections.abc import Callable
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from numba.core import caching, config


def _cache_in(locator: Any) -> Any:
    """Return a class of Numba caches that use the folder of this `locator`, even if read-only."""

    class Locator(locator):  # type: ignore[misc]
        def ensure_cache_path(self) -> None:
            pass

    class Implementation(caching.CompileResultCacheImpl):  # type: ignore[misc]
        _locator_classes = (Locator,)

    class Cache(caching.FunctionCache):  # type: ignore[misc]
        _impl_class = Implementation

    return Cache


# The names of these three classes began with an underscore before Numba 0.62.
_CHOSEN, _INSTALLED, _USERS = map(_cache_in, caching.CacheImpl._locator_classes[:3])


class DiskCache(caching.NullCache):  # type: ignore[misc]
    """The cached machine code of one function, whose name ends with the `digest` of its sources.

    It is looked for in NUMBA_CACHE_DIR if that is set. Otherwise it is looked for beside the
    sources and then in the user's cache folder, and saved in the first that can be written.
    """

    def __init__(self, function: Callable[..., Any], digest: str) -> None:
        self._function, self._digest = function, digest

    @cached_property
    def _caches(self) -> list[Any]:
        caches = []
        for cache in (_CHOSEN, _USERS) if config.CACHE_DIR else (_INSTALLED, _USERS):
            with suppress(RuntimeError):  # the source is in no file
                caches.append(cache(self._function))
        return caches

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled function for these argument types, or None if no folder has it."""
        for cache in self._caches:
            try:
                if compiled := cache.load_overload(signature, context):
                    return compiled
            except Exception:  # a damaged file can raise anything as it is unpickled
                with suppress(OSError):
                    cache.flush()
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        """Save a compiled function in the first folder that takes it, and delete stale ones."""
        module = self._function.__module__.rpartition(".")[2]
        for cache in self._caches:
            with suppress(OSError):
                folder = Path(cache.cache_path)
                folder.mkdir(parents=True, exist_ok=True)
                for file in folder.glob(f"{module}.*.nb[ic]"):
                    if self._digest not in file.name:
                        file.unlink(missing_ok=True)
                cache.save_overload(signature, compiled)
                return

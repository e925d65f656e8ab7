"""An in-memory cache of simulation results, with a limit on its size.

It keeps each simulated series' curve: the statistics, such as the fluctuation at each box size, to
which an estimator fits H. Changing the range of the fit (the cutoff) then needs no new simulation.
"""

import mmap
import threading
from collections import OrderedDict
from collections.abc import Hashable, Sequence
from contextlib import closing
from dataclasses import dataclass
from typing import Generic, TypeVar
from weakref import WeakValueDictionary

import numpy as np
from numpy.typing import NDArray

from hurstviz.core.estimators.estimator import Curve, CurveEstimator, Curves, Estimator
from hurstviz.core.simulation.paths import Exponents, Simulation, runs_users_code
from hurstviz.core.simulation.processes import WhiteNoise
from hurstviz.errors import within_memory
from hurstviz.progress import Progress, silent
from hurstviz.threads import in_order
from hurstviz.values import Floats

MEGABYTE = 2**20
LARGEST_CURVES = 64 * MEGABYTE
Item = TypeVar("Item")
Ranks = NDArray[np.int32]


class _LruCache(Generic[Item]):
    """A thread-safe cache that evicts the least recently used items beyond `budget` bytes.

    An evicted item can still be found while something else refers to it. The budget is raised if
    necessary to hold `at_least` items of the largest size.
    """

    def __init__(self, budget: int, at_least: int = 6) -> None:
        self._budget, self._at_least = budget, at_least
        self._items: OrderedDict[Hashable, Item] = OrderedDict()
        self._sizes: dict[Hashable, int] = {}
        self._alive: WeakValueDictionary[Hashable, Item] = WeakValueDictionary()
        self._lock = threading.Lock()

    def get(self, key: Hashable) -> Item | None:
        with self._lock:
            if key in self._items:
                self._items.move_to_end(key)
            return self._alive.get(key)

    def put(self, key: Hashable, item: Item, size: int) -> Item:
        """Store an item of `size` bytes, evict old items if over budget, and return the item."""
        with self._lock:
            self._items[key] = self._alive[key] = item
            self._items.move_to_end(key)
            self._sizes[key] = size
            room = max(self._budget, self._at_least * max(self._sizes.values()))
            excess = sum(self._sizes.values()) - room
            while excess > 0:
                excess -= self._sizes.pop(self._items.popitem(last=False)[0])
        return item

    def clear(self) -> None:
        with self._lock:
            self._items.clear()
            self._sizes.clear()
            self._alive.clear()


@dataclass(frozen=True)
class _PartialCurves:
    """The results of a simulation that may be incomplete, with a row of `values` for each series.

    `finished` marks the blocks of series that are done, so that an interrupted run can resume.
    """

    values: Curves
    finished: NDArray[np.bool_]


# White noise has its own cache, so that its results for earlier series do not evict those of the
# three other nulls.
_white: _LruCache[_PartialCurves] = _LruCache(28 * MEGABYTE, at_least=3)
_others: _LruCache[_PartialCurves] = _LruCache(40 * MEGABYTE, at_least=5)
_derived: _LruCache[Floats] = _LruCache(2 * MEGABYTE)  # estimates of H, and envelopes of curves
_ranks: _LruCache[Ranks] = _LruCache(MEGABYTE)


def forget_simulations() -> None:
    """Empty all the caches of simulation results."""
    for store in (_white, _others, _derived, _ranks):
        store.clear()


def simulated_curves(
    simulation: Simulation, curves: Sequence[Curve], task: str = "", progress: Progress = silent
) -> list[Curves]:
    """Return the values of each curve on the simulated series, with a row for each series.

    A curve is a set of statistics of a series, such as its fluctuation at each box size. Only the
    blocks of series whose results are not yet cached are simulated.
    """
    results = {curve: _cache_entry(simulation, curve) for curve in curves}
    incomplete = [curve for curve, result in results.items() if not result.finished.all()]

    def fill(block: int) -> None:
        def within_block(share: float) -> None:
            progress(task, (block + share) / len(simulation.blocks))

        measured = simulation.measure(incomplete, block, within_block)
        for curve, values in zip(incomplete, measured, strict=True):
            results[curve].values[simulation.rows(block)] = values
            results[curve].finished[block] = True

    if incomplete:
        finished = np.all([results[curve].finished for curve in incomplete], axis=0)
        already_done = int(finished.sum())
        progress(task, already_done / len(finished))
        unfinished = np.flatnonzero(~finished).tolist()
        threaded = not runs_users_code(simulation.process, *incomplete)
        with closing(in_order(fill, unfinished, threaded=threaded)) as blocks:
            for done, _ in enumerate(blocks, start=already_done + 1):
                progress(task, done / len(finished))
    return [results[curve].values for curve in curves]


@within_memory()
def _cache_entry(simulation: Simulation, curve: Curve) -> _PartialCurves:
    """Return the cached results of this curve in this simulation, or allocate an empty entry."""
    key = simulation.key, curve
    store = _white if isinstance(simulation.process, WhiteNoise) else _others
    if cached := store.get(key):
        return cached
    # A separate memory map is returned to the system on eviction, and does not fragment the heap.
    memory = mmap.mmap(-1, 4 * simulation.paths * curve.width, access=mmap.ACCESS_COPY)
    values = np.frombuffer(memory, dtype=np.float32).reshape(simulation.paths, curve.width)
    empty = _PartialCurves(values, np.zeros(len(simulation.blocks), dtype=np.bool_))
    return store.put(key, empty, values.nbytes)


def simulated_exponents(
    simulation: Simulation,
    estimators: Sequence[Estimator],
    task: str = "",
    progress: Progress = silent,
    largest: int = LARGEST_CURVES,
) -> list[Floats]:
    """Return each estimator's H on every simulated series, from the cache where possible.

    The log-log curves behind the estimates are cached too, unless they need more than `largest`
    bytes.
    """
    cached = {estimator: _derived.get((simulation.key, estimator)) for estimator in estimators}
    results = {estimator: values for estimator, values in cached.items() if values is not None}
    uncached = [estimator for estimator in estimators if estimator not in results]
    kept = [
        _cacheable_curve(simulation, method, largest) or Exponents((method,)) for method in uncached
    ]
    measured = simulated_curves(simulation, kept, task, progress)
    for estimator, curve, rows in zip(uncached, kept, measured, strict=True):
        if isinstance(estimator, CurveEstimator) and curve == estimator.curve:
            values = estimator.exponents(rows)
        else:
            values = rows[:, 0].astype(np.float64)
        values.flags.writeable = False
        results[estimator] = _derived.put((simulation.key, estimator), values, values.nbytes)
    return [results[estimator] for estimator in estimators]


def ranks(simulation: Simulation, estimators: Sequence[Estimator], rows: Sequence[Floats]) -> Ranks:
    """Return the rank of each simulated H among those of its estimator, from below and above.

    `rows` has one array of estimates for each estimator. The result has the shape (2, estimators,
    series): first how many estimates are at most as large, then how many are at least as large. It
    is cached.
    """
    key = simulation.key, tuple(estimators)
    if (cached := _ranks.get(key)) is not None:
        return cached
    counts = np.empty((2, len(rows), len(rows[0])), dtype=np.int32)
    for index, row in enumerate(rows):
        _, group, tied = np.unique(row, return_inverse=True, return_counts=True)
        at_most = np.cumsum(tied)
        counts[:, index] = at_most[group], (len(row) - at_most + tied)[group]
    return _ranks.put(key, counts, counts.nbytes)


def envelope(simulation: Simulation, estimator: Estimator, level: float) -> Floats | None:
    """Return the central range of the simulated log-log curves at each point, as two rows.

    The first row holds the lower ends and the second the upper. The result is None if the estimator
    has no curve, or if its simulated curves are too large to cache.
    """
    if not (curve := _cacheable_curve(simulation, estimator, LARGEST_CURVES)):
        return None
    key = simulation.key, curve, level
    if (cached := _derived.get(key)) is not None:
        return cached
    curves = simulated_curves(simulation, [curve])[0][:2000]  # enough for a plot
    tail = int(len(curves) * (1 - level) / 2)
    band = np.sort(curves.T).T[[tail, -1 - tail]].astype(np.float64)
    return _derived.put(key, band, band.nbytes)


def _cacheable_curve(simulation: Simulation, estimator: Estimator, limit: int) -> Curve | None:
    """Return the estimator's curve if its simulated values fit in `limit` bytes, and else None."""
    if not isinstance(estimator, CurveEstimator):
        return None
    return estimator.curve if 4 * simulation.paths * estimator.curve.width <= limit else None

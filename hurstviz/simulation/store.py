"""Simulated curves are kept, within a memory budget, so that a new cutoff needs no new paths."""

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

from hurstviz.estimators.estimator import Curve, CurveEstimator, Curves, Estimator
from hurstviz.progress import Progress, silent
from hurstviz.simulation.paths import Exponents, Simulation, runs_users_code
from hurstviz.simulation.processes import WhiteNoise
from hurstviz.threads import in_order
from hurstviz.values import Floats

MEGABYTE = 2**20
LARGEST_CURVES = 64 * MEGABYTE
Item = TypeVar("Item")
Ranks = NDArray[np.int32]


class _Recent(Generic[Item]):
    """Forgets the least recently used items beyond `budget` bytes, unless others hold them.

    However long the series, there is room for `at_least` items of the largest size.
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
class _Filling:
    """Curves being simulated. Finished blocks are marked, so that abandoned work resumes."""

    values: Curves
    finished: NDArray[np.bool_]


# Apart, so that the room for three rival nulls is not filled with white noise of past series.
_white: _Recent[_Filling] = _Recent(28 * MEGABYTE, at_least=3)
_others: _Recent[_Filling] = _Recent(40 * MEGABYTE, at_least=5)
_derived: _Recent[Floats] = _Recent(2 * MEGABYTE)
_ranks: _Recent[Ranks] = _Recent(MEGABYTE)


def forget_simulations() -> None:
    for store in (_white, _others, _derived, _ranks):
        store.clear()


def simulated_curves(
    simulation: Simulation, curves: Sequence[Curve], task: str = "", progress: Progress = silent
) -> list[Curves]:
    """Each curve on every path. Only what is not yet in store is simulated."""
    fillings = {curve: _filling(simulation, curve) for curve in curves}
    lacking = [curve for curve, filling in fillings.items() if not filling.finished.all()]

    def fill(block: int) -> None:
        def within_block(share: float) -> None:
            progress(task, (block + share) / len(simulation.blocks))

        measured = simulation.measure(lacking, block, within_block)
        for curve, values in zip(lacking, measured, strict=True):
            fillings[curve].values[simulation.rows(block)] = values
            fillings[curve].finished[block] = True

    if lacking:
        finished = np.all([fillings[curve].finished for curve in lacking], axis=0)
        before = int(finished.sum())
        progress(task, before / len(finished))
        unfinished = np.flatnonzero(~finished).tolist()
        threaded = not runs_users_code(simulation.process, *lacking)
        with closing(in_order(fill, unfinished, threaded=threaded)) as blocks:
            for done, _ in enumerate(blocks, start=before + 1):
                progress(task, done / len(finished))
    return [fillings[curve].values for curve in curves]


def _filling(simulation: Simulation, curve: Curve) -> _Filling:
    key = simulation.key, curve
    store = _white if isinstance(simulation.process, WhiteNoise) else _others
    if found := store.get(key):
        return found
    # Mapped by itself, so that forgetting it gives the memory back instead of holing the heap.
    memory = mmap.mmap(-1, 4 * simulation.paths * curve.width, access=mmap.ACCESS_COPY)
    values = np.frombuffer(memory, dtype=np.float32).reshape(simulation.paths, curve.width)
    filling = _Filling(values, np.zeros(len(simulation.blocks), dtype=np.bool_))
    return store.put(key, filling, values.nbytes)


def simulated_exponents(
    simulation: Simulation,
    estimators: Sequence[Estimator],
    task: str = "",
    progress: Progress = silent,
    largest: int = LARGEST_CURVES,
) -> list[Floats]:
    """Each estimator's H on every path. Curves of more than `largest` bytes are not kept."""
    found = {estimator: _derived.get((simulation.key, estimator)) for estimator in estimators}
    results = {estimator: values for estimator, values in found.items() if values is not None}
    lacking = [estimator for estimator in estimators if estimator not in results]
    kept = [_kept_curve(simulation, one, largest) or Exponents((one,)) for one in lacking]
    measured = simulated_curves(simulation, kept, task, progress)
    for estimator, curve, rows in zip(lacking, kept, measured, strict=True):
        if isinstance(estimator, CurveEstimator) and curve == estimator.curve:
            values = estimator.exponents(rows)
        else:
            values = rows[:, 0].astype(np.float64)
        values.flags.writeable = False
        results[estimator] = _derived.put((simulation.key, estimator), values, values.nbytes)
    return [results[estimator] for estimator in estimators]


def ranks(simulation: Simulation, estimators: Sequence[Estimator], rows: Sequence[Floats]) -> Ranks:
    """For each value in these `rows` of exponents, how many of its row are ≤ it, and how many ≥."""
    key = simulation.key, tuple(estimators)
    if (found := _ranks.get(key)) is not None:
        return found
    counts = np.empty((2, len(rows), len(rows[0])), dtype=np.int32)
    for at, row in enumerate(rows):
        _, group, tied = np.unique(row, return_inverse=True, return_counts=True)
        at_most = np.cumsum(tied)
        counts[:, at] = at_most[group], (len(row) - at_most + tied)[group]
    return _ranks.put(key, counts, counts.nbytes)


def envelope(simulation: Simulation, estimator: Estimator, level: float) -> Floats | None:
    """The pointwise band of the simulated curves, as two rows; None if they are not kept."""
    if not (curve := _kept_curve(simulation, estimator, LARGEST_CURVES)):
        return None
    key = simulation.key, curve, level
    if (found := _derived.get(key)) is not None:
        return found
    curves = simulated_curves(simulation, [curve])[0][:2000]  # plenty for a drawing
    tail = int(len(curves) * (1 - level) / 2)
    band = np.sort(curves.T).T[[tail, -1 - tail]].astype(np.float64)
    return _derived.put(key, band, band.nbytes)


def _kept_curve(simulation: Simulation, estimator: Estimator, limit: int) -> Curve | None:
    if not isinstance(estimator, CurveEstimator):
        return None
    return estimator.curve if 4 * simulation.paths * estimator.curve.width <= limit else None

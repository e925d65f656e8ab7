"""Reproducible simulation of many series (paths), in blocks that can run on separate threads."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hurstviz.core.estimators.estimator import Curve, CurveEstimator, Estimator
from hurstviz.core.estimators.kernels.simd import WIDTH
from hurstviz.core.estimators.sample import Removal
from hurstviz.core.simulation.processes import Process
from hurstviz.errors import OptionError, within_memory
from hurstviz.values import Floats

# The size of a block of series, in values. Changing it changes the numbers that every seed gives.
_VALUES_PER_STREAM = 2**17
_MOST_PATHS = 10_000_000


@dataclass(frozen=True)
class Simulation:
    """A plan to simulate `paths` series of one `length` from a `process`, with a `seed`.

    The series are generated in blocks. Each block has its own random stream, so it gives the same
    numbers on any thread or machine. `removal`, if given, removes from each series the same kind of
    trend, level shift or cycle that was removed from the data.
    """

    process: Process
    length: int
    paths: int
    seed: int
    removal: Removal | None = None

    def __post_init__(self) -> None:
        if self.paths > _MOST_PATHS:
            raise OptionError(f"paths may be at most {_MOST_PATHS:,}; got {self.paths:,}.")

    @property
    def key(self) -> Hashable:
        """The key under which this simulation's results are cached.

        A process that resamples data is replaced by its hash, so that the cache does not keep the
        data in memory.
        """
        return replace(self, process=getattr(self.process, "digest", self.process))

    @property
    def block_size(self) -> int:
        """The number of series in each block."""
        if self.length > _VALUES_PER_STREAM:
            return 1
        if runs_users_code(self.process):  # small blocks, so that slow code still reports progress
            return WIDTH
        return WIDTH * max(1, _VALUES_PER_STREAM // self.length // WIDTH)

    @property
    def blocks(self) -> range:
        """The indices of the blocks that together hold all the series."""
        return range(-(-self.paths // self.block_size))

    def rows(self, block: int) -> slice:
        """Return the slice of all the simulated series that belongs to one block."""
        return slice(block * self.block_size, min((block + 1) * self.block_size, self.paths))

    @within_memory()
    def measure(
        self, curves: Sequence[Curve], block: int, report: Callable[[float], None] | None = None
    ) -> list[Floats]:
        """Simulate one block of series, and return each curve's values with a row for each series.

        A curve is a set of statistics of a series, such as its fluctuation at each box size. One
        that calls a user's function gets one series at a time, and `report` is then called with the
        fraction of the block that is finished.
        """
        stream = np.random.SeedSequence(self.seed, spawn_key=(self.length, block))
        rng = np.random.Generator(np.random.SFC64(stream))
        paths = self.process.draw(rng, self.block_size, self.length)
        paths = self.removal(paths) if self.removal else paths
        count = min(self.block_size, self.paths - block * self.block_size)

        rows: dict[Curve, list[Floats]] = {curve: [] for curve in curves if runs_users_code(curve)}
        for index in range(count if rows else 0):
            for curve, measured in rows.items():
                measured.append(curve.measure(paths[index : index + 1]))
            if report:
                report((index + 1) / count)
        return [
            np.concatenate(rows[curve]) if curve in rows else curve.measure(paths)[:count]
            for curve in curves
        ]


def runs_users_code(*parts: object) -> bool:
    """Return whether any of these processes, curves or estimators calls a user's function.

    Such a function is run only on the calling thread: it may not be thread-safe, and Ctrl-C can
    interrupt it only there.
    """
    return any(getattr(part, "runs_users_code", False) for part in parts)


@dataclass(frozen=True)
class Exponents:
    """Measures each estimator's H on simulated series, without keeping the points behind it.

    It implements the `Curve` protocol, and is used when an estimator has no log-log curve, or when
    that curve is too large or not needed again.
    """

    estimators: tuple[Estimator, ...]

    @property
    def width(self) -> int:
        """The number of values measured on each series: one H for each estimator."""
        return len(self.estimators)

    @property
    def runs_users_code(self) -> bool:
        return runs_users_code(*self.estimators)

    def measure(self, paths: Floats) -> Floats:
        """Return the estimates of H, with a row for each series and a column for each estimator."""
        cached_curve = cache(lambda curve, length: curve.measure(paths[:, :length]))
        return np.column_stack(
            [
                estimator.exponents(cached_curve(estimator.curve, estimator.length))
                if isinstance(estimator, CurveEstimator)
                else estimator.estimate(paths[:, : estimator.length])
                for estimator in self.estimators
            ]
        )

"""Seeded paths, drawn and measured block by block on several threads."""

from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cache

import numpy as np

from hurstviz.errors import OptionError
from hurstviz.estimators.estimator import Curve, CurveEstimator, Estimator
from hurstviz.estimators.kernels.simd import WIDTH
from hurstviz.estimators.sample import Removal
from hurstviz.simulation.processes import Process
from hurstviz.values import Floats

# Part of what a seed means: changing it changes every simulated number.
_VALUES_PER_STREAM = 2**17
_MOST_PATHS = 10_000_000


@dataclass(frozen=True)
class Simulation:
    """Seeded paths in blocks. Each block has its own random stream, so it can be made anywhere."""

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
        """The store's key: this simulation, less the sample that a resampling would keep alive."""
        return replace(self, process=getattr(self.process, "digest", self.process))

    @property
    def block_size(self) -> int:
        if self.length > _VALUES_PER_STREAM:
            return 1
        if runs_users_code(self.process):  # so that its progress shows, however slow it is
            return WIDTH
        return WIDTH * max(1, _VALUES_PER_STREAM // self.length // WIDTH)

    @property
    def blocks(self) -> range:
        return range(-(-self.paths // self.block_size))

    def rows(self, block: int) -> slice:
        return slice(block * self.block_size, min((block + 1) * self.block_size, self.paths))

    def measure(
        self, curves: Sequence[Curve], block: int, report: Callable[[float], None] | None = None
    ) -> list[Floats]:
        """Each curve on the paths of one block.

        A user's function gets one path at a time, and after each `report` hears the share done.
        """
        stream = np.random.SeedSequence(self.seed, spawn_key=(self.length, block))
        rng = np.random.Generator(np.random.SFC64(stream))
        paths = self.process.draw(rng, self.block_size, self.length)
        paths = self.removal(paths) if self.removal else paths
        wanted = min(self.block_size, self.paths - block * self.block_size)

        rows: dict[Curve, list[Floats]] = {curve: [] for curve in curves if runs_users_code(curve)}
        for at in range(wanted if rows else 0):
            for curve, measured in rows.items():
                measured.append(curve.measure(paths[at : at + 1]))
            if report:
                report((at + 1) / wanted)
        return [
            np.concatenate(rows[curve]) if curve in rows else curve.measure(paths)[:wanted]
            for curve in curves
        ]


def runs_users_code(*parts: object) -> bool:
    """Whether any of these processes, curves or estimators calls a function of the user's.

    Such a function runs on the caller's thread alone: it may be unfit for threads, and only there
    can Ctrl-C reach it.
    """
    return any(getattr(part, "runs_users_code", False) for part in parts)


@dataclass(frozen=True)
class Exponents:
    """A `Curve` of nothing but each estimator's H, where no curve is worth keeping."""

    estimators: tuple[Estimator, ...]

    @property
    def width(self) -> int:
        return len(self.estimators)

    @property
    def runs_users_code(self) -> bool:
        return runs_users_code(*self.estimators)

    def measure(self, paths: Floats) -> Floats:
        measured = cache(lambda curve, length: curve.measure(paths[:, :length]))
        return np.column_stack(
            [
                one.exponents(measured(one.curve, one.length))
                if isinstance(one, CurveEstimator)
                else one.estimate(paths[:, : one.length])
                for one in self.estimators
            ]
        )

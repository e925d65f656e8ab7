"""Null bands and p-values, for each method and for all of them together."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from hurstviz.errors import DataError, OptionError
from hurstviz.estimators.fit import Fit
from hurstviz.progress import Progress, silent
from hurstviz.simulation.nulls import Null, null_of
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.store import Ranks, envelope, ranks, simulated_exponents
from hurstviz.values import Floats, inside, whole


@dataclass(frozen=True, eq=False)
class NullTest:
    """One estimate against one null. The band is no confidence interval for H.

    Attributes
    ----------
    null : str
        What was simulated: `paths` series from `seed`.
    low, high, mean : float
        Under the null the estimate falls from `low` to `high` with probability `level`.
    pvalue : float
        Two-sided.
    side : int
        +1 or −1 for an estimate above or below the band, and 0 for one inside it.
    distribution : ndarray
        The estimate on each simulated path.

    Examples
    --------
    >>> test = hv.dfa(hv.simulate("white", 512)).null_test()
    >>> test.low < 0.5 < test.high, len(test.distribution)
    (True, 10000)
    """

    null: str
    level: float
    low: float
    high: float
    mean: float
    pvalue: float
    side: int
    paths: int
    seed: int
    distribution: Floats = field(repr=False)
    envelope: Floats | None = field(repr=False)
    hypothesis: Null = field(repr=False)

    @property
    def rejected(self) -> bool:
        return self.side != 0

    @property
    def stars(self) -> str:
        return stars(self.pvalue)


@dataclass(frozen=True, eq=False)
class JointTest:
    """One null against several methods at once.

    Attributes
    ----------
    pvalue : float
        The joint p-value, which allows for the number of methods.
    tests : tuple of NullTest
        Each method's own result.

    Examples
    --------
    >>> joint = hv.analyze("nile").tests["white"]
    >>> joint.rejected, len(joint.tests)
    (True, 3)
    """

    null: str
    level: float
    pvalue: float
    paths: int
    tests: tuple[NullTest, ...] = field(repr=False)
    hypothesis: Null = field(repr=False)

    @property
    def rejected(self) -> bool:
        return significant(self.pvalue, self.level)

    @property
    def sides(self) -> set[int]:
        """The sides of their bands on which estimates lie, if the null is rejected."""
        return {one.side for one in self.tests if one.side} if self.rejected else set()


def significant(pvalue: float, level: float) -> bool:
    return pvalue <= 1 - level + 1e-12


def stars(pvalue: float) -> str:
    """The paper's marks: one, two or three for significance at 90%, 95% and 99%."""
    return "*" * sum(significant(pvalue, level) for level in (0.90, 0.95, 0.99))


def default_paths(length: int) -> int:
    """The number of paths: 10,000 up to 30,000 values, then fewer, but at least 1,000."""
    return 1000 * max(1, min(10, 300_000 // length))


def checked_paths(paths: int | None, length: int, level: float) -> int:
    """The number of paths as given or by default, if it is enough for a band at this level."""
    paths = default_paths(length) if paths is None else whole(paths, "paths", 1)
    tail_count(paths, level)
    return paths


def tail_count(paths: int, level: float) -> int:
    """The rank of a band's ends. An estimate is beyond them exactly when p ≤ 1 − level."""
    rank = math.floor((1 - inside(level, "level", 0, 1)) * (paths + 1) / 2 + 1e-9)
    if rank < 1:
        needed = round(2 / (1 - level))
        raise OptionError(
            f"A level of {level:g} needs at least {needed:,} simulated paths, and there are "
            f"{paths:,}. Raise paths or lower the level."
        )
    return rank


def bands(rows: Floats, level: float) -> Floats:
    """The central band of each column, as two rows."""
    rank = tail_count(len(rows), level)
    return np.sort(rows, axis=0)[[rank - 1, -rank]]


def band(values: Floats, level: float) -> tuple[float, float]:
    low, high = bands(values, level).tolist()
    return low, high


def null_test(
    estimates: Sequence[Fit],
    null: Any = "white",
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    progress: Progress = silent,
) -> JointTest:
    """Test estimates of one sample against a null simulated at their own length and cutoffs."""
    hypothesis, sample = null_of(null), estimates[0].sample
    null = hypothesis.name
    if hypothesis.needs_signs and not sample.signed:
        raise DataError(
            f"The {null} null is for signed returns, and this series lies mostly on one side of "
            'zero. Use "shuffle" or "ar1".'
        )
    paths, seed = checked_paths(paths, len(sample), level), whole(seed, "seed", 0)
    simulation = Simulation(hypothesis.process(sample), len(sample), paths, seed, sample.removal)
    estimators = [estimate.estimator for estimate in estimates]
    task = f"Simulating {paths:,} paths of {hypothesis.title}"
    simulated = simulated_exponents(simulation, estimators, task, progress)
    # A resampled path can be flat throughout. The data were not, so such paths are no match.
    usable = np.isfinite(simulated).all(axis=0)
    if usable.sum() < paths / 2:
        raise DataError(f"The series has too few distinct values for the {null} null.")
    if not usable.all():  # otherwise every test of this length shares the store's arrays
        simulated = [row[usable] for row in simulated]

    paths = len(simulated[0])
    pooled = np.column_stack([[estimate.h for estimate in estimates], simulated])
    tails = _tails(pooled, ranks(simulation, estimators, simulated))
    tests = []
    for estimate, row, tail in zip(estimates, simulated, tails[:, 0], strict=True):
        low, high = band(row, level)
        pvalue = min(1.0, 2 * int(tail) / (paths + 1))
        side = (estimate.h > high) - (estimate.h < low)
        outline = envelope(simulation, estimate.estimator, level)
        mean = float(row.mean())
        tests.append(
            NullTest(
                null, level, low, high, mean, pvalue, side, paths, seed, row, outline, hypothesis
            )
        )
    joint = tests[0].pvalue if len(tests) == 1 else _joint(pooled, tails)
    return JointTest(null, level, joint, paths, tuple(tests), hypothesis)


def _joint(pooled: Floats, tails: Floats) -> float:
    """Rank the smallest of the methods' p-values among all paths; the data are in column 0.

    Ties go to the path that is furthest out in standard deviations. Otherwise even the clearest
    case would tie with each method's two most extreme paths.
    """
    nearest = tails.min(axis=0)
    tied = pooled[:, nearest == nearest[0]]
    centre, spread = pooled.mean(axis=1, keepdims=True), pooled.std(axis=1, keepdims=True)
    furthest = (np.abs(tied - centre) / np.where(spread > 0, spread, 1)).max(axis=0)
    return float((np.sum(nearest < nearest[0]) + np.sum(furthest >= furthest[0])) / len(nearest))


def _tails(pooled: Floats, among_paths: Ranks) -> Floats:
    """For each value, how many of its row lie in its nearer tail. The data join the `ranks`."""
    at_most, at_least = among_paths
    above, below = pooled[:, 1:] >= pooled[:, :1], pooled[:, 1:] <= pooled[:, :1]
    of_data = 1 + np.minimum(above.sum(axis=1), below.sum(axis=1))
    return np.column_stack([of_data, np.minimum(at_most + above, at_least + below)])


def holm(pvalues: Sequence[float]) -> list[float]:
    """p-values adjusted for their number, by Holm's step-down rule."""
    order = np.argsort(pvalues, kind="stable")
    steps = np.array(pvalues)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(steps))
    return [float(value) for value in adjusted]


def path_count(length: int, level: float, paths: int | None) -> int:
    """The paths for a one-sided test: as given, or 999 down to 199, and enough for the level."""
    if paths is None:
        needed = math.ceil(2 / (1 - inside(level, "level", 0, 1)) - 1e-9)
        paths = max(default_paths(length) // 10, 200, needed) - 1
    tail_count(paths := whole(paths, "paths", 1), level)
    return paths


def upper_pvalue(observed: float, simulated: Floats) -> float:
    return (1 + int(np.sum(simulated >= observed))) / (1 + len(simulated))

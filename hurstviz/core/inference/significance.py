"""Monte Carlo tests of estimates of H against a null hypothesis, singly and jointly.

A "band" here is the central range of the estimates on series simulated under the null.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.hypothesis_test import HypothesisTest
from hurstviz.core.simulation.nulls import Null, null_of
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import Ranks, envelope, ranks, simulated_exponents
from hurstviz.errors import DataError, OptionError
from hurstviz.progress import Progress, silent
from hurstviz.text import p_is, span
from hurstviz.values import Floats, inside, whole

_FEW_PATHS_BEYOND = 5  # a p-value that rests on no more simulated series than this is too coarse


class _SimulatedTest(HypothesisTest):
    """Base class of the tests of H against series simulated under a `hypothesis`."""

    hypothesis: Null
    paths: int

    @property
    def null_hypothesis(self) -> str:
        return self.hypothesis.title

    @property
    def notes(self) -> Sequence[str]:
        return [f"The test rests on {self.paths:,} simulated series."]


@dataclass(frozen=True, eq=False, repr=False)
class NullTest(_SimulatedTest):
    """The test of one estimate of H against one null hypothesis, such as white noise.

    `low` and `high` bound the range expected from white noise, or from whichever null was tested.
    They are not a confidence interval for H.

    Attributes
    ----------
    null : str
        The name of the null hypothesis, such as "white" or "shuffle".
    level : float
        The probability, under the null, that the estimate falls from `low` to `high`, such as 0.95.
    low, high : float
        The ends of the range of estimates of H that is expected under the null.
    mean : float
        The mean estimate of H under the null.
    pvalue : float
        The two-sided Monte Carlo p-value.
    side : int
        +1 if the estimate is above `high`, −1 if it is below `low`, and 0 otherwise.
    paths : int
        The number of simulated series that were used.
    seed : int
        The seed of the simulation.
    distribution : ndarray
        The estimate of H on each simulated series.
    envelope : ndarray or None
        The range expected under the null at each point of the log-log plot: a row of lower and a
        row of upper ends, as logarithms for the standardised series. It is None if the method has
        no such plot, or if the simulated curves were too large to keep.
    hypothesis : object
        A description of the null. Its `title` names the simulated series in words.
    statistic : float
        The estimate of H that was tested.
    null_hypothesis, sentence : str
        The null hypothesis and the outcome of the test, in words.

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
    distribution: Floats
    envelope: Floats | None
    hypothesis: Null
    statistic: float

    symbol = "H"

    @property
    def sentence(self) -> str:
        place = {1: "above", 0: "within", -1: "below"}[self.side]
        return (
            f"H = {self.statistic:.3f} lies {place} the range of {self.null_hypothesis}, "
            f"{span(self.low, self.high)} ({p_is(self.pvalue)})."
        )


@dataclass(frozen=True, eq=False, repr=False)
class JointTest(_SimulatedTest):
    """The test of one null hypothesis with the estimates of several methods at once.

    Attributes
    ----------
    null : str
        The name of the null hypothesis, such as "white" or "shuffle".
    level : float
        The confidence level of the test, such as 0.95.
    pvalue : float
        The joint p-value: the smallest of the methods' p-values, ranked among the same quantity on
        the simulated series. It therefore allows for the number of methods.
    paths : int
        The number of simulated series that were used.
    tests : tuple of NullTest
        The separate test of each method.
    hypothesis : object
        A description of the null. Its `title` names the simulated series in words.
    statistic : float
        The smallest of the methods' p-values.
    null_hypothesis, sentence : str
        The null hypothesis and the outcome of the test, in words.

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
    tests: tuple[NullTest, ...]
    hypothesis: Null
    statistic: float

    symbol = "Smallest p"

    @property
    def sentence(self) -> str:
        outcome = "reject" if self.rejected else "do not reject"
        return f"The estimates of H {outcome} {self.null_hypothesis} (joint {p_is(self.pvalue)})."

    @property
    def sides(self) -> set[int]:
        """The directions in which estimates leave the range expected under the null.

        The set holds +1 if any estimate is above its range, and −1 if any is below. It is empty
        unless the joint test rejects the null.
        """
        return {test.side for test in self.tests if test.side} if self.rejected else set()


def default_paths(length: int) -> int:
    """Return how many series to simulate by default for data of this length.

    That is 10,000 for up to 30,000 values, and fewer for longer data, but at least 1,000.
    """
    return 1000 * max(1, min(10, 300_000 // length))


def checked_paths(paths: int | None, length: int, level: float) -> int:
    """Return the number of series to simulate: `paths`, or the default for this length.

    Raises `OptionError` if that is too few for a two-sided test at the confidence `level`.
    """
    paths = default_paths(length) if paths is None else whole(paths, "paths", 1)
    tail_count(paths, level)
    return paths


def tail_count(paths: int, level: float) -> int:
    """Return k such that the k-th smallest and largest of `paths` values bound the central range.

    An estimate lies outside that range exactly when its two-sided p-value is at most 1 − `level`.
    Raises `OptionError` if there are too few simulated values for the level.
    """
    rank = math.floor((1 - inside(level, "level", 0, 1)) * (paths + 1) / 2 + 1e-9)
    if rank < 1:
        needed = round(2 / (1 - level))
        raise OptionError(
            f"A level of {level:g} needs at least {needed:,} simulated paths, and there are "
            f"{paths:,}. Raise paths or lower the level."
        )
    return rank


def bands(rows: Floats, level: float) -> Floats:
    """Return the central range of each column at this `level`: a row of lows and a row of highs."""
    rank = tail_count(len(rows), level)
    return np.sort(rows, axis=0)[[rank - 1, -rank]]


def band(values: Floats, level: float) -> tuple[float, float]:
    """Return (low, high), the order statistics that enclose the central `level` of the values."""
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
    """Test estimates of H from one series against a null hypothesis, singly and jointly.

    The null is simulated at the length of the series, and each method is applied to the simulated
    series with the same options as to the data.
    """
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
    # A resampled series can be so flat that it has no H. The data had one, so drop such series.
    usable = np.isfinite(simulated).all(axis=0)
    if usable.sum() < paths / 2:
        raise DataError(f"The series has too few distinct values for the {null} null.")
    if not usable.all():  # copy only then, so that tests can share the cached arrays
        simulated = [row[usable] for row in simulated]

    paths = len(simulated[0])
    pooled = np.column_stack([[estimate.h for estimate in estimates], simulated])
    tails = _tail_counts(pooled, ranks(simulation, estimators, simulated))
    tests = []
    for estimate, row, tail in zip(estimates, simulated, tails[:, 0], strict=True):
        low, high = band(row, level)
        test = NullTest(
            null=hypothesis.name,
            level=level,
            low=low,
            high=high,
            mean=float(row.mean()),
            pvalue=min(1.0, 2 * int(tail) / (paths + 1)),
            side=(estimate.h > high) - (estimate.h < low),
            paths=paths,
            seed=seed,
            distribution=row,
            envelope=envelope(simulation, estimate.estimator, level),
            hypothesis=hypothesis,
            statistic=estimate.h,
        )
        tests.append(test)
    joint = tests[0].pvalue if len(tests) == 1 else _joint_pvalue(pooled, tails)
    smallest = min(test.pvalue for test in tests)
    return JointTest(hypothesis.name, level, joint, paths, tuple(tests), hypothesis, smallest)


def _joint_pvalue(pooled: Floats, tails: Floats) -> float:
    """Return the joint p-value: the rank of the data's smallest p-value among simulated ones.

    `pooled` holds the estimates and `tails` their tail counts, with a row for each method. Column 0
    is the data, and the other columns are the simulated series.

    Ties are broken in favour of the series whose estimate is most standard deviations from the
    mean. Otherwise even the clearest case would tie with each method's two most extreme simulated
    series.
    """
    smallest_tail = tails.min(axis=0)
    tied = pooled[:, smallest_tail == smallest_tail[0]]
    centre, spread = pooled.mean(axis=1, keepdims=True), pooled.std(axis=1, keepdims=True)
    furthest = (np.abs(tied - centre) / np.where(spread > 0, spread, 1)).max(axis=0)
    return float(
        (np.sum(smallest_tail < smallest_tail[0]) + np.sum(furthest >= furthest[0]))
        / len(smallest_tail)
    )


def _tail_counts(pooled: Floats, among_paths: Ranks) -> Floats:
    """Return, for each estimate, how many in its row are at least as extreme on its nearer side.

    `pooled` has a row for each method, with the data's estimate in column 0 and simulated estimates
    after it. `among_paths` holds the cached counts among the simulated estimates alone; the data's
    estimate is added to them here.
    """
    at_most, at_least = among_paths
    above, below = pooled[:, 1:] >= pooled[:, :1], pooled[:, 1:] <= pooled[:, :1]
    of_data = 1 + np.minimum(above.sum(axis=1), below.sum(axis=1))
    return np.column_stack([of_data, np.minimum(at_most + above, at_least + below)])


def holm(pvalues: Sequence[float]) -> list[float]:
    """Return the p-values adjusted for multiple testing by Holm's step-down method."""
    order = np.argsort(pvalues, kind="stable")
    steps = np.array(pvalues)[order] * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.minimum(1, np.maximum.accumulate(steps))
    return [float(value) for value in adjusted]


def one_sided_path_count(length: int, level: float, paths: int | None) -> int:
    """Return how many series to simulate for a one-sided Monte Carlo test.

    That is `paths` if given. The default is 999, falling to 199 for long data, and raised if the
    confidence `level` needs more. Raises `OptionError` if `paths` is too few for the level.
    """
    if paths is None:
        needed = math.ceil(2 / (1 - inside(level, "level", 0, 1)) - 1e-9)
        paths = max(default_paths(length) // 10, 200, needed) - 1
    tail_count(paths := whole(paths, "paths", 1), level)
    return paths


def paths_to_resolve(pvalue: float, paths: int, tests: int, level: float) -> int:
    """Return how many paths a one-sided p-value needs, to be judged among so many `tests`.

    That is more than its `paths` only if few of those lay beyond the data, and the adjustment for
    multiple testing calls for a smaller p-value than they can give.
    """
    needed = 1000 * math.ceil(round(tests / (1 - level) / 500, 6)) - 1
    return max(needed, paths) if pvalue <= _FEW_PATHS_BEYOND / (paths + 1) else paths


def upper_pvalue(observed: float, simulated: Floats) -> float:
    """Return the one-sided Monte Carlo p-value, which is small when `observed` is large."""
    return (1 + int(np.sum(simulated >= observed))) / (1 + len(simulated))

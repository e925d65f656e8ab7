"""The variance ratio test, which says whether a price trends or reverts, and at which horizons."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.core.as_given import sample_as_given
from hurstviz.core.estimators.fit import warn_if_prices
from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.hypothesis_test import HypothesisTest
from hurstviz.core.inference.significance import one_sided_path_count
from hurstviz.core.inference.simultaneous import curve_test
from hurstviz.core.plots.by_scale import by_scale
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.style import MEMORY, Figure
from hurstviz.core.simulation.nulls import SignFlipped
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import simulated_curves
from hurstviz.errors import CutoffError, OptionError
from hurstviz.progress import Progress, progress_bar, silent
from hurstviz.text import TextTable, and_list, capital, percent, span
from hurstviz.values import Floats, whole

Direction = Literal["trends", "reverts", "both", "neither"]
_SMALLEST_RATIO = 1e-12  # sums that cancel exactly have no logarithm


@dataclass(frozen=True)
class _LogRatios:
    """Computes the logarithm of each series' variance ratio at each horizon."""

    horizons: tuple[int, ...]

    @property
    def width(self) -> int:
        return len(self.horizons)

    def measure(self, paths: Floats) -> Floats:
        ratios = _ratios(np.ascontiguousarray(paths), np.array(self.horizons, dtype=np.int64))
        return np.log(np.fmax(ratios, _SMALLEST_RATIO))


@kernel
def _ratios(paths: Floats, horizons: NDArray[np.int64]) -> Floats:
    """Return the variance ratios of each row, with Lo and MacKinlay's small-sample divisors."""
    length = paths.shape[1]
    ratios, walk = np.empty((len(paths), len(horizons))), np.zeros(length + 1)
    for row in range(len(paths)):  # with enumerate, Numba would not use SIMD on the rows
        returns, mean, squares, position = paths[row], 0.0, 0.0, 0.0
        for t in range(length):
            mean += returns[t]
        mean /= length
        for t in range(length):
            squares += (returns[t] - mean) ** 2
        for t in range(length):
            position += returns[t] - mean
            walk[t + 1] = position
        for column, q in enumerate(horizons):
            later, squared_sums = walk[q:], 0.0
            for t in range(len(later)):
                squared_sums += (later[t] - walk[t]) ** 2
            divisor = q * (length - q + 1) * (1 - q / length)
            ratios[row, column] = squared_sums / divisor / (squares / (length - 1))
    return ratios


@dataclass(frozen=True, eq=False, repr=False)
class VarianceRatio(HypothesisTest):
    """The result of `variance_ratio`: whether a price trends or reverts, and at which horizons.

    Attributes
    ----------
    horizons : ndarray
        The horizons q, as numbers of returns.
    ratios : ndarray
        The variance ratio at each horizon. A random walk has 1.
    low, high : ndarray
        The range that holds the ratios of a random walk with the same volatility at all horizons
        together, with probability `level`. It is not a confidence interval for the ratios.
    pvalue : float
        The p-value of the null hypothesis of a random walk, for all horizons together.
    statistic : float
        The largest distance of a log ratio from its mean under the null, in standard deviations.
    level : float
        The confidence level, such as 0.95.
    paths : int
        The number of simulated series.
    notes : tuple of str
        Sentences on the simulation, and on anything that was taken out first.
    half_life : float
        In `Explanation.direction`, the number of steps in which a reverting price undoes half of a
        deviation. It is NaN for a price that gives back only a part of each move, or that comes
        back ever more slowly, and in a result of `variance_ratio` itself.
    subject, unit : str
        What the sentence calls the price and, in the plural, one step of it.

    Examples
    --------
    >>> result = hv.variance_ratio(hv.simulate("ar1", 2500, phi=-0.2))
    >>> result.direction, list(result.to_frame().columns)
    ('reverts', ['ratio', 'low', 'high'])
    """

    horizons: NDArray[np.int64]
    ratios: Floats
    low: Floats
    high: Floats
    pvalue: float
    statistic: float
    level: float
    paths: int
    notes: tuple[str, ...]
    half_life: float = math.nan
    subject: str = "the price"
    unit: str = "steps"

    null_hypothesis = "a random walk with the same volatility"
    symbol = "Largest z"

    @property
    def _outside(self) -> dict[str, NDArray[np.bool_]]:
        """For "trends" and "reverts", a mask of the horizons that show it, if there are any."""
        masks = {"trends": self.ratios > self.high, "reverts": self.ratios < self.low}
        return {verb: mask for verb, mask in masks.items() if self.rejected and mask.any()}

    @property
    def direction(self) -> Direction:
        """The finding: "trends", "reverts", "both" (at different horizons) or "neither"."""
        if len(self._outside) != 1:
            return "both" if self._outside else "neither"
        return "trends" if "trends" in self._outside else "reverts"

    def _span(self, mask: NDArray[np.bool_]) -> str:
        """Return the range of the masked horizons in words, such as "2 to 32 days"."""
        ends = dict.fromkeys(f"{horizon:,}" for horizon in self.horizons[mask][[0, -1]])
        return f"{' to '.join(ends)} {self.unit}"

    @property
    def finding(self) -> str:
        """The direction and its horizons in a phrase, such as "reverts over 2 to 8 days"."""
        phrases = [f"{verb} over {self._span(mask)}" for verb, mask in self._outside.items()]
        return and_list(phrases) if phrases else "neither"

    @property
    def sentence(self) -> str:
        """The direction, its horizons and the size of the effect, as one sentence."""
        subject = capital(self.subject)
        if not self._outside:
            tested = self._span(np.ones(len(self.horizons), bool))
            return f"{subject} shows no sign of trending or reversal over {tested}."
        outside = np.logical_or.reduce(list(self._outside.values()))
        largest = int(np.argmax(np.abs(np.log(self.ratios)) * outside - ~outside))
        # The distance that a price moves is a standard deviation, and so the root of a variance.
        distance = math.sqrt(self.ratios[largest])
        size = f"{distance:.1f} times as far as"
        if distance < 2:
            change = f"{abs(distance - 1):.0%}" if abs(distance - 1) > 0.005 else "under 1%"
            size = f"{change} {'further' if distance > 1 else 'less'} than"
        when = f"in {self.horizons[largest]:,} {self.unit}" if outside.sum() > 1 else "in that time"
        return f"{subject} {self.finding}: {when} it moves {size} a random walk would."

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame with `ratio`, `low` and `high`, indexed by horizon."""
        columns = {"ratio": self.ratios, "low": self.low, "high": self.high}
        return pd.DataFrame(columns, pd.Index(self.horizons, name="horizon"))

    def table(self) -> TextTable:
        rows = zip(self.horizons, self.ratios, self.low, self.high, strict=True)
        return [
            [f"Horizon ({self.unit})", "Variance ratio", f"Random walk ({percent(self.level)})"],
            *([f"{q:,}", f"{ratio:.3f}", span(low, high)] for q, ratio, low, high in rows),
        ]

    def figure(self, with_band: bool = True, color: str | None = None) -> Figure:
        return by_scale(
            self.horizons.astype(np.float64),
            self.ratios,
            (self.low, self.high) if with_band else None,
            titles=(f"horizon, {self.unit}", "variance ratio"),
            null=("random walk", 1),
            color=color or MEMORY,
        )

    def plot(self) -> Any:
        """Return a plotly Figure of the ratios against the horizon, as `plot_variance_ratio`."""
        return as_plotly(self.figure())


def variance_ratio(
    returns: Any,
    horizons: Iterable[int] | int | None = None,
    *,
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
) -> VarianceRatio:
    r"""Test whether a price trends or reverts, by the variance ratio of its returns.

    The variance of a random walk's change over q steps is q times that over one step. A price that
    trends moves further than that, and one that reverts moves less far. To start from prices, use
    `Explanation.direction`, which also takes out calendar cycles and misprinted prices.

    Parameters
    ----------
    returns : array_like
        Log returns or other increments, in time order: at least 32. Prices draw a warning.
    horizons : int or iterable of int, optional
        The horizons q, each from 2 to half the length. By default they are 2, 4, 8 and so on, up to
        a tenth of the length.
    level : float
        The confidence level of the test and of the band.
    paths : int, optional
        How many series to simulate; by default 999, or fewer beyond 30,000 values.
    seed : int
        The random seed of the simulation.

    Returns
    -------
    VarianceRatio
        The `direction`, its `pvalue`, and the ratio with its band at each horizon.

    Raises
    ------
    DataError
        If there are fewer than 32 returns, if they are constant or have missing values after the
        start, if a horizon does not suit the length, or if an option is invalid.

    Notes
    -----
    For L returns :math:`r_t` with mean :math:`\bar r` and sample variance :math:`s^2`,

    .. math::

        VR(q) = \frac{\sum_{t=q}^{L} (r_{t-q+1} + \dots + r_t - q \bar r)^2}
        {q \, (L - q + 1) (1 - q / L) \, s^2}.

    It is 1 for a random walk, and about :math:`q^{2H - 1}` for fractional noise.

    The null hypothesis is simulated by giving the demeaned returns random signs, which keeps their
    heavy tails and volatility clusters. The statistic is the largest standardised log ratio, so one
    p-value and one band cover all horizons together.

    A weekly pattern, a misprinted price and trades that bounce between bid and ask all look like
    reversal. Stale prices, and prices that are averages over a period, look like trending. A
    significant ratio is no promise of profit. The page "Validation" of the manual gives the
    measured error rates.

    References
    ----------
    - Lo, A. W. and MacKinlay, A. C. (1988). Stock market prices do not follow random walks:
      evidence from a simple specification test. *Review of Financial Studies* 1, 41–66.
    - Chow, K. V. and Denning, K. C. (1993). A simple multiple variance ratio test. *Journal of
      Econometrics* 58, 385–401.
    - Kim, J. H. (2006). Wild bootstrapping variance ratio tests. *Economics Letters* 92, 38–43.

    Examples
    --------
    >>> hv.variance_ratio(hv.load("djia").pct_change()).sentence
    'The price shows no sign of trending or reversal over 2 to 128 steps.'
    """
    sample = sample_as_given(returns)
    warn_if_prices(sample)
    with progress_bar() as progress:
        return ratios_of(sample, horizons, level, paths, seed, progress)


def ratios_of(
    sample: Sample,
    horizons: Any,
    level: float,
    paths: int | None,
    seed: int,
    progress: Progress = silent,
) -> VarianceRatio:
    """Return the variance ratio test of returns that have been checked and standardised."""
    curve = _LogRatios(_checked_horizons(horizons, len(sample)))
    paths, seed = one_sided_path_count(len(sample), level, paths), whole(seed, "seed", 0)
    simulation = Simulation(SignFlipped.of(sample), len(sample), paths, seed)
    (simulated,) = simulated_curves(simulation, [curve], "Simulating random walks", progress)
    observed = curve.measure(sample.values[None])[0]
    # Simulated curves are kept as 32-bit floats, and a tie with one of them must stay a tie.
    test = curve_test(observed.astype(np.float32), simulated.astype(np.float64), level)
    note = (
        f"The test rests on {paths:,} series of the same returns with random signs (seed {seed})."
    )
    return VarianceRatio(
        horizons=np.array(curve.horizons),
        ratios=np.exp(observed),
        low=np.exp(test.low),
        high=np.exp(test.high),
        pvalue=test.pvalue,
        statistic=float(np.abs(test.scores).max()),
        level=level,
        paths=paths,
        notes=(*sample.notes, note),
    )


def _checked_horizons(given: Any, length: int) -> tuple[int, ...]:
    """Return the horizons in increasing order; by default the powers of 2 up to `length` / 10."""
    if given is None:
        return tuple(2**power for power in range(1, (length // 10).bit_length()))
    listed = given if isinstance(given, Iterable) and not isinstance(given, str) else [given]
    horizons = tuple(sorted({whole(q, "A horizon", 2) for q in listed}))
    if not horizons:
        raise OptionError("Give at least one horizon, such as [2, 5, 20].")
    if horizons[-1] > length // 2:
        raise CutoffError(
            f"A horizon of {horizons[-1]:,} needs at least {2 * horizons[-1]:,} returns, and there "
            f"are {length:,}."
        )
    return horizons

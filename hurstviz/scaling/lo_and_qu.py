"""Lo's test of short memory, and Qu's test of true long memory."""

import math
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np

from hurstviz.core.as_given import sample_as_given
from hurstviz.errors import DataError
from hurstviz.estimators.fit import Fit, warn_if_prices
from hurstviz.estimators.kernels.box_statistics import FLAT
from hurstviz.estimators.kernels.fourier import low_power
from hurstviz.estimators.modern.local_whittle import LocalWhittle
from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.estimators.spectral import frequency_count
from hurstviz.inference.significance import significant, upper_pvalue
from hurstviz.options import formerly
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.simulation.surrogates import shock_sizes, with_random_signs
from hurstviz.text import Printed, Summary, counted, p_is
from hurstviz.values import Floats, inside, whole

_FEWEST_FREQUENCIES = 8
_MANY_LAGS = (
    "With lags beyond a tenth of the length, V is far from its limit and the test has little "
    "power. The p-value is the larger of the limit's and simulated white noise's."
)
_WHY_DIFFERENT = {
    "Lo": "as it allows for no trend, cycle or shift, and its lags absorb much of any long memory",
    "Qu": "as its one H may be 0.5, and it allows for none of the short memory that the models fit",
}
_PATHS, _LONGEST = 1999, 1000
_ORDINATES = 2_000_000  # on all paths together, which keeps the work level
_FEWEST_PATHS, _MOST_PATHS = 199, 1999


@dataclass(frozen=True, repr=False)
class MemoryTest(Printed):
    """The outcome of `lo_test` or `qu_test`. It prints as its `sentence`.

    Attributes
    ----------
    name, null : str
        Whose test it is, and what it tests.
    statistic, pvalue : float
        Lo's V or Qu's W, and the chance of one as large under the null.
    bandwidth : int
        The number of lags (Lo) or of frequencies (Qu).
    setting : str
        That number in words.

    Examples
    --------
    >>> test = hv.lo_test(hv.simulate("fgn", 8192, h=0.9), lags=20)
    >>> test.rejected, test.bandwidth
    (True, 20)
    """

    name: str
    null: str
    symbol: str
    statistic: float
    pvalue: float
    bandwidth: int
    setting: str
    level: float
    causes: str
    notes: tuple[str, ...]

    @property
    def rejected(self) -> bool:
        return significant(self.pvalue, self.level)

    @property
    def sentence(self) -> str:
        figures = f"{self.symbol} = {self.statistic:.3f} with {self.setting}, {p_is(self.pvalue)}"
        if self.rejected:
            return f"{self.name} rejects the null of {self.null} ({figures}); {self.causes}."
        return f"{self.name} does not reject the null of {self.null} ({figures})."

    def summary(self) -> Summary:
        return Summary(self.sentence, self.notes)


@formerly("x")
def lo_test(data: Any, lags: int | None = None, *, level: float = 0.95) -> MemoryTest:
    """Lo's modified R/S test. Its null is short memory, and a large V rejects it.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    lags : int, optional
        How many autocovariances count as short memory; by default as Andrews' rule says.
    level : float
        The confidence level at which the null counts as `rejected`.

    Returns
    -------
    MemoryTest
        Its p-value is the upper tail of V's limit, the range of a Brownian bridge.

    References
    ----------
    Lo (1991), Econometrica 59, 1279.

    Examples
    --------
    >>> print(hv.lo_test(hv.load("djia").pct_change().dropna()))
    Lo's test does not reject the null of short memory or none (V = 1.0... with 2 lags, p = 0.7...).
    """
    level, sample = inside(level, "level", 0, 1), _sample(data)
    lags = andrews_lags(sample.values) if lags is None else whole(lags, "lags", 0, len(sample) - 1)
    v, notes = modified_range(sample.values, lags), sample.notes
    pvalue = bridge_range_tail(v)
    if lags > len(sample) / 10:
        pvalue = max(pvalue, white_noise_tail(v, len(sample), lags))
        notes += (_MANY_LAGS,)
    return MemoryTest(
        name="Lo's test",
        null="short memory or none",
        symbol="V",
        statistic=v,
        pvalue=pvalue,
        bandwidth=lags,
        setting=counted(lags, "lag"),
        level=level,
        causes="long memory does that, but so can level shifts, a trend or slow short memory",
        notes=notes,
    )


@formerly("x")
def qu_test(
    data: Any, k: int | None = None, *, trim: float = 0.02, level: float = 0.95, seed: int = 0
) -> MemoryTest:
    """Qu's test against spurious long memory. Its null is one H at all low frequencies.

    That H may be 0.5, so a series that passes need not have long memory.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    k : int, optional
        How many of the lowest frequencies to use, Qu's m; by default ⌊1 + L^0.7⌋.
    trim : float
        The share of them at which the search for the largest score starts, Qu's ε.
    level : float
        The confidence level at which the null counts as `rejected`.
    seed : int
        The seed of the simulated paths.

    Returns
    -------
    MemoryTest
        Its p-value is simulated at this k, with the series' own volatility.

    References
    ----------
    Qu (2011), Journal of Business and Economic Statistics 29, 423.

    Examples
    --------
    >>> hv.qu_test(hv.simulate("shift", 2048)).rejected
    True
    >>> hv.qu_test(hv.simulate("fgn", 2048, h=0.8)).rejected
    False
    """
    level, trim = inside(level, "level", 0, 1), inside(trim, "trim", 0, 0.5)
    sample = _sample(data)
    k = frequency_count(len(sample), 0.7) + 1 if k is None else whole(k, "k", _FEWEST_FREQUENCIES)
    estimate = Fit.of(sample, LocalWhittle.plan(len(sample), k=k))
    w = float(largest_score(estimate.curve[None, :k], trim)[0])
    simulated = null_scores(shock_sizes(sample.values), k, trim, whole(seed, "seed", 0))
    return MemoryTest(
        name="Qu's test",
        null="a stationary series with one H at all low frequencies",
        symbol="W",
        statistic=w,
        pvalue=upper_pvalue(w, simulated),
        bandwidth=k,
        setting=f"{k:,} frequencies",
        level=level,
        causes="level shifts or a trend do that, but so can a cycle or strong short memory",
        notes=sample.notes,
    )


def both_tests(data: PreparedSeries, level: float, seed: int) -> list[str]:
    """A sentence each from Lo's and Qu's tests, which are of the series before any removal."""
    sentences = []
    if data.removal:
        sentences.append("Lo's and Qu's tests are of the series before the removal.")
    for name, test in (("Lo", lo_test), ("Qu", partial(qu_test, seed=seed))):
        try:
            sentence = test(data.whole, level=level).sentence
            sentences.append(f"{sentence} It may differ from the verdict, {_WHY_DIFFERENT[name]}.")
        except DataError as error:
            sentences.append(f"{name}'s test does not apply. {error}")
    return sentences


def _sample(data: Any) -> Sample:
    if isinstance(data, Sample):  # whoever prepared it has chosen its transform
        return data
    warn_if_prices(sample := sample_as_given(data))
    return sample


def andrews_lags(centred: Floats) -> int:
    """The best number of lags if the series were AR(1), but fewer than its length."""
    rho = float(np.sum(centred[1:] * centred[:-1]) / np.sum(centred**2))
    lags = (1.5 * len(centred)) ** (1 / 3) * abs(2 * rho / (1 - rho**2)) ** (2 / 3)
    return min(math.floor(lags), len(centred) - 1)


def modified_range(centred: Floats, lags: int) -> float:
    """V: the range of the cumulated values, over √L times their long-run standard deviation."""
    walk = np.cumsum(np.pad(centred, (lags + 1, lags)))
    # Squared sums of lags + 1 neighbours add up to the autocovariances with Bartlett's weights.
    sums = walk[lags + 1 :] - walk[: -lags - 1]
    return float(np.ptp(walk) / math.sqrt(np.sum(sums**2) / (lags + 1)))


def bridge_range_tail(v: float) -> float:
    """The chance that a Brownian bridge has a range above v."""
    if v < 0.3:  # the series is slow here, and its sum is 1 to twenty digits
        return 1.0
    squares = (v * np.arange(1, 31)) ** 2
    return min(1.0, float(2 * np.sum((4 * squares - 1) * np.exp(-2 * squares))))


def white_noise_tail(v: float, length: int, lags: int) -> float:
    """The chance of a V this large, by simulation. It hangs on the lags' share of the length."""
    shorter = min(length, _LONGEST)
    noise = np.random.default_rng(0).standard_normal((_PATHS, shorter))
    noise -= noise.mean(axis=1, keepdims=True)
    return upper_pvalue(v, np.array([modified_range(x, lags * shorter // length) for x in noise]))


def largest_score(log_power: Floats, trim: float) -> Floats:
    """W for each row of log periodogram ordinates, at the frequencies 1, 2, … k."""
    k = log_power.shape[1]
    d = LocalWhittle.plan(max(2 * k, MIN_LENGTH), k=k).exponents(log_power) - 0.5
    logs = np.log(np.arange(1, k + 1))
    logs -= logs.mean()
    whitened = np.exp(log_power + 2 * d[:, None] * logs)
    scores = np.cumsum(logs * (whitened / whitened.mean(axis=1, keepdims=True) - 1), axis=1)
    first = max(1, int(trim * k + 1e-9))
    return np.asarray(np.abs(scores[:, first - 1 :]).max(axis=1) / np.sqrt(np.sum(logs**2)))


def null_scores(sizes: Floats, k: int, trim: float, seed: int) -> Floats:
    """W on shocks of these sizes with random signs. Its distribution is free of H.

    Qu's limit is that of even volatility. Clustered volatility ties neighbouring frequencies
    together, and would by itself be rejected several times too often.
    """
    # The low frequencies see only the variance of whole stretches.
    stretch = max(1, len(sizes) // (4 * k))
    sizes = np.sqrt(np.add.reduceat(sizes**2, np.arange(0, len(sizes), stretch)))
    rng = np.random.Generator(np.random.SFC64(seed))
    paths = min(max(_ORDINATES // k, _FEWEST_PATHS), _MOST_PATHS)
    block = min(max(1, 2**17 // len(sizes)), paths)
    scores = []
    for _ in range(0, paths, block):
        power = low_power(with_random_signs(rng, sizes, block), k)
        scores.append(largest_score(np.log(np.maximum(power, FLAT**2)), trim))
    return np.concatenate(scores)[:paths]

"""Lo's modified R/S test for long memory, and Qu's test against spurious long memory."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np

from hurstviz.core.as_given import sample_as_given
from hurstviz.core.estimators.fit import Fit, warn_if_prices
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.fourier import low_power
from hurstviz.core.estimators.modern.local_whittle import LocalWhittle
from hurstviz.core.estimators.sample import MIN_LENGTH, Sample
from hurstviz.core.estimators.spectral import frequency_count
from hurstviz.core.inference.hypothesis_test import HypothesisTest
from hurstviz.core.inference.significance import upper_pvalue
from hurstviz.core.simulation.surrogates import shock_sizes, with_random_signs
from hurstviz.options import formerly
from hurstviz.text import counted, p_is
from hurstviz.values import Floats, inside, whole

_FEWEST_FREQUENCIES = 8
_MANY_LAGS_NOTE = (
    "With lags beyond a tenth of the length, V is far from its limit and the test has little "
    "power. The p-value is the larger of the limit's and simulated white noise's."
)
_LO_PATHS, _LO_LONGEST_PATH = 1999, 1000
# Qu's test simulates about this many periodogram ordinates, so its cost varies little with k.
_QU_ORDINATES = 2_000_000
_QU_FEWEST_PATHS, _QU_MOST_PATHS = 199, 1999


@dataclass(frozen=True, repr=False)
class MemoryTest(HypothesisTest):
    """The result of `lo_test` or `qu_test`.

    Attributes
    ----------
    name : str
        "Lo's test" or "Qu's test".
    null_hypothesis, null : str
        The null hypothesis, in words.
    symbol : str
        The letter of the test statistic: "V" for Lo's test and "W" for Qu's.
    statistic : float
        The value of the test statistic, which has no unit.
    pvalue : float
        The probability, under the null hypothesis, of a statistic at least this large.
    bandwidth : int
        The number of lags (Lo's test) or of Fourier frequencies (Qu's test) that were used.
    setting : str
        The bandwidth in words, such as "20 lags".
    level : float
        The confidence level of the test, such as 0.95.
    causes : str
        What can cause this test to reject, in words.
    sentence : str
        The outcome of the test, as one sentence.
    notes : tuple of str
        Caveats about the data or the bandwidth.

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
    def null_hypothesis(self) -> str:
        return self.null

    @property
    def sentence(self) -> str:
        """The outcome of the test, with its statistic and p-value, as one sentence."""
        figures = f"{self.symbol} = {self.statistic:.3f} with {self.setting}, {p_is(self.pvalue)}"
        if self.rejected:
            return f"{self.name} rejects the null of {self.null} ({figures}); {self.causes}."
        return f"{self.name} does not reject the null of {self.null} ({figures})."


@formerly("x")
def lo_test(data: Any, lags: int | None = None, *, level: float = 0.95) -> MemoryTest:
    r"""Test for long memory with Lo's modified rescaled range (R/S) statistic.

    The null hypothesis is that the series has short memory or none. A large statistic rejects it.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    lags : int, optional
        How many autocovariances count as short memory. By default Andrews' rule chooses the number.
    level : float
        The confidence level: the null is `rejected` if the p-value is at most 1 − `level`.

    Returns
    -------
    MemoryTest
        The statistic V, its p-value and the number of lags.

    Raises
    ------
    DataError
        If the series has fewer than 32 values, has missing values or is constant; if `lags` is not
        a whole number from 0 to the length minus 1; or if `level` is not between 0 and 1.

    Notes
    -----
    Let :math:`S_t` be the running sum of the deviations from the mean of a series of L values,
    :math:`\gamma_j` its sample autocovariance at lag j, and q the number of `lags`. Then

    .. math::

        V = \frac{\max_t S_t - \min_t S_t}{\sigma_q \sqrt{L}}, \qquad
        \sigma_q^2 = \gamma_0 + 2 \sum_{j=1}^{q} \left(1 - \frac{j}{q + 1}\right) \gamma_j .

    Andrews' rule takes for q the whole part of :math:`(1.5 L)^{1/3} |2 \rho / (1 - \rho^2)|^{2/3}`,
    where :math:`\rho` is the lag-one autocorrelation.

    Under the null hypothesis V converges to the range of a Brownian bridge, and the p-value is the
    upper tail of that distribution. With more than L/10 lags that limit is a poor approximation, so
    V is also compared with 1,999 simulated series of white noise, and the larger p-value is used.

    In short series the test is conservative and has little power, because the lags absorb much of
    any long memory. At the 5% level and 512 values, it rejected 2.5% of white noise series, and
    only 43.7% of series of fractional Gaussian noise with H = 0.8. So a failure to reject is weak
    evidence against long memory.

    Do not use the test on a series with a level shift or a trend: white noise with a shift of half
    a standard deviation was rejected in 99.5% of series. The test is one-sided, so it does not
    detect anti-persistence (H below 0.5).

    References
    ----------
    - Lo, A. W. (1991). Long-term memory in stock market prices. Econometrica 59(5), 1279–1313.
    - Andrews, D. W. K. (1991). Heteroskedasticity and autocorrelation consistent covariance matrix
      estimation. Econometrica 59(3), 817–858.

    Examples
    --------
    >>> print(hv.lo_test(hv.load("djia").pct_change().dropna()).sentence)
    Lo's test does not reject the null of short memory or none (V = 1.0... with 2 lags, p = 0.7...).
    """
    level, sample = inside(level, "level", 0, 1), _sample(data)
    lags = andrews_lags(sample.values) if lags is None else whole(lags, "lags", 0, len(sample) - 1)
    v, notes = modified_range(sample.values, lags), sample.notes
    pvalue = bridge_range_tail(v)
    if lags > len(sample) / 10:
        pvalue = max(pvalue, white_noise_tail(v, len(sample), lags))
        notes += (_MANY_LAGS_NOTE,)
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
    r"""Test whether apparent long memory is spurious, that is, due to level shifts or a trend.

    This is Qu's test. Its null hypothesis is a stationary series with the same Hurst exponent H at
    all low frequencies. That H may be 0.5, so a series that passes need not have long memory.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    k : int, optional
        How many of the lowest Fourier frequencies to use (m in Qu's paper), at least 8. The default
        is ⌊1 + L^0.7⌋ for a series of L values.
    trim : float
        The smallest fraction of the k frequencies over which the score is summed (ε in Qu's paper).
    level : float
        The confidence level: the null is `rejected` if the p-value is at most 1 − `level`.
    seed : int
        The seed of the series that are simulated for the p-value.

    Returns
    -------
    MemoryTest
        The statistic W, its p-value and the number of frequencies.

    Raises
    ------
    DataError
        If the series has fewer than 32 values, has missing values, is constant or has no noise; if
        `k` is below 8 or too large for the series; if `trim` is not between 0 and 0.5; or if
        `level` or `seed` is invalid.

    Notes
    -----
    Let :math:`I_j` be the periodogram at the Fourier frequency :math:`\lambda_j`, d the local
    Whittle estimate of H − 0.5 from the lowest k frequencies, G the mean of
    :math:`\lambda_j^{2d} I_j`, and :math:`\nu_j` the deviation of :math:`\log \lambda_j` from its
    mean. W is the largest partial sum of the local Whittle score, over r from `trim` × k to k:

    .. math::

        W = \max_r \frac{\left| \sum_{j=1}^{r} \nu_j (\lambda_j^{2d} I_j / G - 1) \right|}
        {\sqrt{\sum_{j=1}^{k} \nu_j^2}} .

    A large W means that the slope of the spectrum differs among the low frequencies, as it does
    after a level shift or with a trend. The series is not prewhitened.

    The p-value is simulated at this k, from the residuals of an AR(8) fit with random signs, which
    keeps the volatility of the series. With constant volatility and a large k, that reproduces Qu's
    published critical values; otherwise the two can disagree.

    At the 5% level and 512 values, the test rejected 4.5% of white noise series, 4.2% of series of
    fractional Gaussian noise with H = 0.8, and 70.2% of white noise series with a shift of half a
    standard deviation.

    Do not rely on the test if the series has a cycle or strong short memory. AR(1) with a
    coefficient of 0.5 was rejected in 14.8% of series of that length. A smaller `k` reduces the
    effect of short memory.

    References
    ----------
    - Qu, Z. (2011). A test against spurious long memory. Journal of Business & Economic Statistics
      29(3), 423–438.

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


def _sample(data: Any) -> Sample:
    """Return the data as a checked `Sample`, with a warning if raw data look like prices."""
    if isinstance(data, Sample):  # already transformed on purpose, so no warning about prices
        return data
    warn_if_prices(sample := sample_as_given(data))
    return sample


def andrews_lags(centred: Floats) -> int:
    """Return the number of lags for Lo's test by Andrews' rule, which is optimal for AR(1).

    The result is capped at the length of the series minus 1.
    """
    rho = float(np.sum(centred[1:] * centred[:-1]) / np.sum(centred**2))
    lags = (1.5 * len(centred)) ** (1 / 3) * abs(2 * rho / (1 - rho**2)) ** (2 / 3)
    return min(math.floor(lags), len(centred) - 1)


def modified_range(centred: Floats, lags: int) -> float:
    """Return Lo's modified R/S statistic V for a series with mean zero.

    V is the range of the running sum, divided by the square root of the length and by the long-run
    (Newey–West) standard deviation with this many `lags`.
    """
    walk = np.cumsum(np.pad(centred, (lags + 1, lags)))
    # Squared sums of lags + 1 neighbours add up to the autocovariances with Bartlett's weights.
    sums = walk[lags + 1 :] - walk[: -lags - 1]
    return float(np.ptp(walk) / math.sqrt(np.sum(sums**2) / (lags + 1)))


def bridge_range_tail(v: float) -> float:
    """Return the probability that the range of a Brownian bridge exceeds `v`."""
    if v < 0.3:  # the sum below converges slowly here, and equals 1 to twenty digits
        return 1.0
    squares = (v * np.arange(1, 31)) ** 2
    return min(1.0, float(2 * np.sum((4 * squares - 1) * np.exp(-2 * squares))))


def white_noise_tail(v: float, length: int, lags: int) -> float:
    """Return the Monte Carlo p-value of Lo's statistic `v` under Gaussian white noise.

    The distribution depends mainly on the ratio of `lags` to `length`, so at most 1,000 values are
    simulated per series, with the lags scaled down in proportion.
    """
    simulated_length = min(length, _LO_LONGEST_PATH)
    noise = np.random.default_rng(0).standard_normal((_LO_PATHS, simulated_length))
    noise -= noise.mean(axis=1, keepdims=True)
    return upper_pvalue(
        v, np.array([modified_range(x, lags * simulated_length // length) for x in noise])
    )


def largest_score(log_power: Floats, trim: float) -> Floats:
    """Return Qu's statistic W for each row of log periodogram ordinates.

    The columns are the lowest k Fourier frequencies. W is the largest absolute partial sum of the
    local Whittle score, among the sums that cover at least the fraction `trim` of the frequencies.
    """
    k = log_power.shape[1]
    d = LocalWhittle.plan(max(2 * k, MIN_LENGTH), k=k).exponents(log_power) - 0.5
    logs = np.log(np.arange(1, k + 1))
    logs -= logs.mean()
    whitened = np.exp(log_power + 2 * d[:, None] * logs)
    scores = np.cumsum(logs * (whitened / whitened.mean(axis=1, keepdims=True) - 1), axis=1)
    first = max(1, int(trim * k + 1e-9))
    return np.asarray(np.abs(scores[:, first - 1 :]).max(axis=1) / np.sqrt(np.sum(logs**2)))


def null_scores(sizes: Floats, k: int, trim: float, seed: int) -> Floats:
    """Simulate Qu's statistic W under the null hypothesis, and return its value on each series.

    Each series is the innovation `sizes` with random signs. No memory is added, because the null
    distribution of W does not depend on H.

    Qu's limiting distribution assumes constant volatility. Volatility clustering correlates
    neighbouring frequencies, and with his critical values it alone would be rejected several times
    too often.
    """
    # Low frequencies depend only on the total variance of each short stretch, so merge its values.
    stretch = max(1, len(sizes) // (4 * k))
    sizes = np.sqrt(np.add.reduceat(sizes**2, np.arange(0, len(sizes), stretch)))
    rng = np.random.Generator(np.random.SFC64(seed))
    paths = min(max(_QU_ORDINATES // k, _QU_FEWEST_PATHS), _QU_MOST_PATHS)
    block = min(max(1, 2**17 // len(sizes)), paths)
    scores = []
    for _ in range(0, paths, block):
        power = low_power(with_random_signs(rng, sizes, block), k)
        scores.append(largest_score(np.log(np.maximum(power, FLAT**2)), trim))
    return np.concatenate(scores)[:paths]

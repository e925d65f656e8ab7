"""The public functions for the three estimators of Weron (2002): R/S, DFA and GPH."""

from collections.abc import Iterable
from typing import Any

from hurstviz.core.estimate import Estimate, estimate_by
from hurstviz.core.estimators.classical.box_sizes import DEFAULT_RULE
from hurstviz.core.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.core.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.core.estimators.classical.rescaled_range import RescaledRange
from hurstviz.options import formerly


@formerly("returns")
def rs(
    data: Any,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    correction: str | None = RescaledRange.correction,
) -> Estimate:
    r"""Estimate the Hurst exponent H by rescaled range (R/S) analysis.

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes n, in observations. "log" spaces them evenly on a logarithmic axis, about
        three for each doubling. "dyadic" takes the powers of two. "divisors" takes the divisors of
        the length, after dropping up to 1% of the series from its end to get more of them. A list
        gives the sizes themselves, and the default cutoffs do not apply to it.
    min_scale, max_scale : int, optional
        The smallest and largest box size to fit, both included; by default 50 and half the length.
        For a short series the default of 50 is lowered, with a note.
    correction : {"anis-lloyd", "ratio", None}
        How to correct for the bias of R/S in small boxes; see the Notes. None applies no
        correction, and overestimates the H of white noise.

    Returns
    -------
    Estimate
        The estimate `h`, with the box sizes `x` and the corrected rescaled ranges `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if an option is invalid, if fewer
        than two box sizes lie within the cutoffs, or if the series is constant within every box of
        some fitted size.

    Notes
    -----
    The series is cut into non-overlapping boxes of n values. In a box with mean :math:`m` and
    standard deviation :math:`S` (with divisor n − 1), the rescaled range is

    .. math::

        R/S = \frac{\max_k Y_k - \min_k Y_k}{S}, \qquad Y_k = \sum_{i=1}^{k} (x_i - m).

    Its mean over the boxes, :math:`(R/S)_n`, grows like :math:`n^H`. Without a correction, H is the
    least-squares slope of :math:`\log (R/S)_n` on :math:`\log n`. The default correction takes the
    slope of

    .. math::

        \log \left( (R/S)_n - E_n + \sqrt{\pi n / 2} \right)

    instead, where :math:`E_n` is the expected rescaled range of white noise (Anis and Lloyd 1976,
    in the form of equation 1 of Weron 2002). With "ratio", H is 0.5 plus the slope of
    :math:`\log ((R/S)_n / E_n)`. Boxes in which the series is constant are left out, with a note.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: −0.01 ± 0.14 for 256 values, and −0.01 ± 0.06 for 1,024;
    - fractional Gaussian noise with H = 0.8: −0.08 ± 0.18 for 256 values, and −0.05 ± 0.08 for
      1,024.

    So R/S understates strong long memory. Do not use it on levels, for which it gives about 1
    whatever their memory, or on a series with a trend or a shift in its mean, which it mistakes for
    long memory. `dfa` and `local_whittle` are more precise.

    References
    ----------
    - Hurst, H. E. (1951). Long-term storage capacity of reservoirs. *Transactions of the American
      Society of Civil Engineers*, 116, 770–799.
    - Anis, A. A. and Lloyd, E. H. (1976). The expected value of the adjusted rescaled Hurst range
      of independent normal summands. *Biometrika*, 63, 111–116.
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A*, 312, 285–299.

    Examples
    --------
    >>> round(hv.rs(hv.simulate("white", 4096, seed=1)).h, 2)
    0.53
    """
    return estimate_by(RescaledRange, **locals())


@formerly("returns")
def dfa(
    data: Any,
    *,
    scales: str | Iterable[int] = DEFAULT_RULE,
    min_scale: int | None = None,
    max_scale: int | None = None,
    order: int = DetrendedFluctuation.order,
    average: str = DetrendedFluctuation.average,
    overlap: float = DetrendedFluctuation.overlap,
    ddof: int = DetrendedFluctuation.ddof,
) -> Estimate:
    r"""Estimate the Hurst exponent H by detrended fluctuation analysis (DFA).

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes n, in observations. "log" spaces them evenly on a logarithmic axis, about
        three for each doubling. "dyadic" takes the powers of two. "divisors" takes the divisors of
        the length, after dropping up to 1% of the series from its end to get more of them. A list
        gives the sizes themselves, and the default cutoffs do not apply to it.
    min_scale, max_scale : int, optional
        The smallest and largest box size to fit, both included; by default 10 and half the length.
        For a very short series the default of 10 is lowered, with a note.
    order : int
        The degree of the polynomial trend that is removed in each box; 1 is a straight line.
    average : {"mean", "pooled"}
        How the boxes of one size are combined. "mean" averages their root mean square residuals, as
        Weron (2002) does. "pooled" averages the mean squares and then takes the root, as most
        packages do.
    overlap : float
        The fraction of each box that it shares with the next, from 0 to 0.9. True means 0.5.
    ddof : {0, 1}
        The squared residuals of a box are divided by n − `ddof`. The paper prints n, and its
        author's program uses n − 1, which lowers H by nearly 0.01 at the default cutoff.

    Returns
    -------
    Estimate
        The estimate `h`, with the box sizes `x` and the fluctuations `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if an option is invalid, if fewer
        than two box sizes lie within the cutoffs, or if no box of some fitted size has any
        fluctuation.

    Notes
    -----
    The cumulative sum :math:`Y_t` of the demeaned series is cut into B boxes of n values, and a
    polynomial :math:`P_b` is fitted by least squares in each box b. With the default `average`, the
    fluctuation at box size n is

    .. math::

        F(n) = \frac{1}{B} \sum_{b=1}^{B} \sqrt{\frac{1}{n} \sum_{t \in b} (Y_t - P_b(t))^2}.

    It grows like :math:`n^H`, and H is the least-squares slope of :math:`\log F(n)` on
    :math:`\log n`. Boxes without any fluctuation are left out, with a note.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance. A value above 1 suggests a non-stationary series: a
    random walk has 1.5.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: 0.00 ± 0.08 for 256 values, and 0.00 ± 0.05 for 1,024;
    - fractional Gaussian noise with H = 0.8: −0.01 ± 0.10 for 256 values, and −0.01 ± 0.06 for
      1,024.

    Do not rely on the defaults if the series has short memory or a trend. For 2,500 values with H =
    0.7, an AR(1) term with coefficient 0.5 adds 0.05 to the estimate, and a linear trend that rises
    by two standard deviations adds 0.09. Raise `min_scale` against short memory, and use `order=2`
    against a linear trend. Remove cycles and shifts in the mean first.

    References
    ----------
    - Peng, C.-K., Buldyrev, S. V., Havlin, S., Simons, M., Stanley, H. E. and Goldberger, A. L.
      (1994). Mosaic organization of DNA nucleotides. *Physical Review E*, 49, 1685–1689.
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A*, 312, 285–299.

    Examples
    --------
    >>> round(hv.dfa(hv.simulate("fgn", 65_536, h=0.8)).h, 2)
    0.81
    """
    return estimate_by(DetrendedFluctuation, **locals())


@formerly("returns")
def gph(data: Any, k: int | None = None) -> Estimate:
    r"""Estimate the Hurst exponent H by the log-periodogram regression of Geweke and Porter-Hudak.

    Parameters
    ----------
    data : array_like
        The series, in time order. It should consist of increments, such as returns, and not of
        levels, such as prices, which cause a `HurstvizWarning`. At least 32 values are needed.
        Missing values (NaN) are dropped at the start, and are an error anywhere else.
    k : int, optional
        The bandwidth K: how many of the lowest Fourier frequencies to use, from 2 to half the
        length L. The default is ⌊√L⌋.

    Returns
    -------
    Estimate
        The estimate `h` and its `standard_error`, with the frequencies `x` and the periodogram `y`.

    Raises
    ------
    DataError
        If `data` is not a single numeric series, has fewer than 32 values, is constant, or has
        infinite values or missing values after its start. Also if `k` is out of range, or if the
        periodogram is zero at one of the frequencies used, as for an exactly periodic series.

    Notes
    -----
    With the periodogram :math:`I` at the Fourier frequencies :math:`\lambda_j = 2 \pi j / L`, the
    regression

    .. math::

        \log I(\lambda_j) = a - d \log \left( 4 \sin^2 (\lambda_j / 2) \right) + e_j,
        \qquad j = 1, \ldots, K

    is fitted by least squares, and :math:`H = d + 0.5`. The standard error uses the asymptotic
    variance :math:`\pi^2 / 6` of the errors :math:`e_j`.

    H = 0.5 is expected if the values are uncorrelated. A larger H indicates persistence (long
    memory), and a smaller H anti-persistence. Use `Estimate.null_test` to see whether the
    difference from 0.5 could be due to chance.

    On 2,000 simulated series of each kind and length, with the default options, the bias ± standard
    deviation of the estimate was:

    - white noise: 0.00 ± 0.21 for 256 values, and −0.01 ± 0.14 for 1,024;
    - fractional Gaussian noise with H = 0.8: 0.00 ± 0.21 for 256 values, and 0.00 ± 0.14 for 1,024.

    Of the estimators here, GPH is among the least biased by short memory, but it is the noisiest,
    so it says little about a short series. A larger `k` lowers the variance and lets in more bias
    from short memory. Do not use it on a series with a trend or a shift in its mean: for 2,500
    values with H = 0.7, a linear trend that rises by two standard deviations adds 0.36 to the
    estimate.

    References
    ----------
    - Geweke, J. and Porter-Hudak, S. (1983). The estimation and application of long memory time
      series models. *Journal of Time Series Analysis*, 4, 221–238.
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A*, 312, 285–299.

    Examples
    --------
    >>> estimate = hv.gph(hv.simulate("fgn", 4096, h=0.8), k=200)
    >>> round(estimate.h, 2), round(estimate.standard_error, 2)
    (0.85, 0.05)
    """
    return estimate_by(PeriodogramRegression, data, k=k)

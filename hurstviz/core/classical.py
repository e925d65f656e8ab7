"""The paper's three estimators: R/S, DFA and periodogram regression."""

from collections.abc import Iterable
from typing import Any

from hurstviz.core.estimate import Estimate, estimate_by
from hurstviz.estimators.classical.box_sizes import DEFAULT_RULE
from hurstviz.estimators.classical.detrended_fluctuation import DetrendedFluctuation
from hurstviz.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.estimators.classical.rescaled_range import RescaledRange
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
    """H by rescaled range: the slope of log (R/S)ₙ on log n.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes: about three to an octave, powers of two, divisors of the length, or these.
    min_scale, max_scale : int, optional
        The smallest and largest box, inclusive; by default 50 and half the length.
    correction : {"anis-lloyd", "ratio", None}
        Fit (R/S)ₙ − E(R/S)ₙ + √(πn/2); or add 0.5 to the slope of (R/S)ₙ / E(R/S)ₙ; or fit R/S
        as it is, which overestimates H.

    Returns
    -------
    Estimate

    References
    ----------
    Weron (2002), Physica A 312, section 2, after Hurst (1951) and Anis and Lloyd (1976).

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
) -> Estimate:
    """H by detrended fluctuation analysis: the slope of log F(n) on log n.

    F(n) is the root mean square of the cumulated values about a polynomial, in boxes of n values.

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    scales : {"log", "dyadic", "divisors"} or list of int
        The box sizes: about three to an octave, powers of two, divisors of the length, or these.
    min_scale, max_scale : int, optional
        The smallest and largest box, inclusive; by default 10 and half the length.
    order : int
        The degree of the polynomial.
    average : {"mean", "pooled"}
        Average F over the boxes, as the paper does, or its square, as most packages do.
    overlap : float
        The share of each box that the next one covers too, up to 0.9; True means a half.

    Returns
    -------
    Estimate

    References
    ----------
    Weron (2002), Physica A 312, section 2, after Peng and others (1994).

    Examples
    --------
    >>> round(hv.dfa(hv.simulate("fgn", 65_536, h=0.8)).h, 2)
    0.81
    """
    return estimate_by(DetrendedFluctuation, **locals())


@formerly("returns")
def gph(data: Any, k: int | None = None) -> Estimate:
    """H by periodogram regression: 0.5 less the slope of log I(j) on log 4 sin²(πj/L).

    Parameters
    ----------
    data : array_like
        Increments, such as returns: at least 32, none missing. Prices draw a warning.
    k : int, optional
        How many of the lowest frequencies to use; by default ⌊√L⌋.

    Returns
    -------
    Estimate

    References
    ----------
    Geweke and Porter-Hudak (1983), Journal of Time Series Analysis 4, 221.

    Examples
    --------
    >>> estimate = hv.gph(hv.simulate("fgn", 4096, h=0.8), k=200)
    >>> round(estimate.h, 2), round(estimate.standard_error, 2)
    (0.85, 0.05)
    """
    return estimate_by(PeriodogramRegression, data, k=k)

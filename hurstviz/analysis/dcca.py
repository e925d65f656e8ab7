"""`dcca`: whether two series move together, and at which time scales."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from hurstviz.core.cross_correlation import CrossCorrelation, correlations_of
from hurstviz.core.estimators.sample import Sample
from hurstviz.errors import warn
from hurstviz.progress import Progress, progress_bar
from hurstviz.series import pairs
from hurstviz.series.clock import Clock
from hurstviz.series.prepare import prepare
from hurstviz.series.recipe import Recipe

_CLOSING_HOURS = "Markets that close at different hours look less correlated in small boxes."


def dcca(
    x: Any,
    y: Any,
    scales: str | Iterable[int] | int | None = None,
    *,
    transform: str = Recipe.transform,
    level: float = 0.95,
    paths: int | None = None,
    seed: int = 0,
    every: str | int | None = None,
    aggregate: str | None = None,
    duplicates: str | None = None,
) -> CrossCorrelation:
    r"""Test whether two series move together, by their detrended cross-correlation (DCCA).

    Parameters
    ----------
    x, y : array_like, Series, DataFrame, str or path
        The two series, as in `analyze`, so prices become returns. Series with dates are matched by
        date before returns are taken, and a note counts the rows that were dropped. Series without
        dates are matched by position, and must have the same length.
    scales : {"log", "dyadic", "divisors"}, int or iterable of int, optional
        The box sizes, each from 3 to half the length, or a rule for them as in `dfa`. By default
        there are three for each doubling, from 10 to an eighth of the length.
    transform, level, seed, every, aggregate, duplicates
        As in `analyze`. "auto" decides for each series separately.
    paths : int, optional
        How many pairs to simulate; by default 999, or fewer beyond 30,000 values.

    Returns
    -------
    CrossCorrelation
        The correlation ρ at each box size with its band, and one `pvalue` for all sizes.

    Raises
    ------
    DataError
        If the series cannot be matched or have too few values in common, if their sampling
        intervals differ, or if an option is invalid.

    Notes
    -----
    The running sum of each series is cut into boxes of n values that do not overlap, and a line is
    fitted in each box, as in `dfa`. With :math:`u_t` and :math:`v_t` the residuals of all boxes,

    .. math:: \rho(n) = \frac{\sum u_t v_t}{\sqrt{\sum u_t^2 \sum v_t^2}}.

    For the null hypothesis, the series with less memory is fractionally differenced, given random
    signs and integrated again, while the other stays as it is. So both keep their memory and their
    volatility. One band covers all sizes together.

    Markets that close at different hours look less correlated in small boxes. A cycle or trend that
    both series have counts as correlation.

    References
    ----------
    - Podobnik, B. and Stanley, H. E. (2008). Detrended cross-correlation analysis: a new method for
      analyzing two nonstationary time series. *Physical Review Letters* 100, 084102.
    - Zebende, G. F. (2011). DCCA cross-correlation coefficient: quantifying level of
      cross-correlation. *Physica A* 390, 614–618.

    Examples
    --------
    >>> x, y = hv.simulate("white", 1000, paths=2).T
    >>> list(hv.dcca(x, x + y, [10, 20, 40]).to_frame().columns)
    ['rho', 'low', 'high']
    """
    recipe = Recipe(transform, duplicates, every=every, aggregate=aggregate)
    first, second = (prepare(data, recipe) for data in (x, y))
    for warning in filter(None, (first.description.warning, second.description.warning)):
        warn(warning)
    with progress_bar() as progress:
        return correlation_between((first, second), scales, level, paths, seed, progress)


def correlation_between(
    pair: pairs.Pair,
    scales: Any,
    level: float,
    paths: int | None,
    seed: int,
    progress: Progress,
    names: tuple[str, str] | None = None,
) -> CrossCorrelation:
    """Match two prepared series in time, and return their detrended cross-correlation."""
    names = names or pairs.names_of(pair)
    (x, y), dropped = pairs.matched(pair, names)
    result = correlations_of(Sample.of(x), Sample.of(y), scales, level, paths, seed, progress)
    notes = [*pairs.notes_of(pair, names), *dropped, f"{len(x):,} pairs of values were used."]
    if all(data.provenance.holds == "prices" for data in pair):
        notes.append(_CLOSING_HOURS)
    subject, unit = " and ".join(names), Clock.of(x.index).name_of_steps
    return replace(result, subject=subject, unit=unit, notes=(*notes, *result.notes))

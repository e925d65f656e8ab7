"""The six tables of Weron (2002), with each recomputed value beside the published one."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from hurstviz.analysis.analyze import analyze
from hurstviz.analysis.result import Analysis
from hurstviz.core.estimators.classical.box_sizes import divisors
from hurstviz.core.estimators.classical.published_bands import (
    LEVELS,
    asymptotic_band,
    form_of,
    printed_band,
)
from hurstviz.errors import OptionError
from hurstviz.paper import printed
from hurstviz.paper.power import rejection_rate
from hurstviz.paper.printed import columns_of, corrected_columns, is_printed, title
from hurstviz.paper.shipped import shipped_study
from hurstviz.paper.study import Column, Study
from hurstviz.series.prepare import prepare
from hurstviz.series.recipe import Recipe
from hurstviz.text import percent
from hurstviz.values import one_of, whole

TITLES = {
    1: "Standard deviation and mean absolute error",
    2: "Formulas for the R/S-AL band",
    3: "Formulas for the DFA bands",
    4: "Formulas for the GPH band",
    5: "Four markets",
    6: f"Null bands for {printed.TABLE_6_LENGTH:,} returns",
}
_FITTED_IN = {2: "rsal", 3: "dfa", 4: "gph"}  # the method whose formulas each table lists
_NO_BAND = (math.nan, math.nan)
MARKETS = tuple(dict.fromkeys(market for market, _ in printed.TABLE_5))
_SMALLEST_BOX = 50


def table(
    number: int, study: Study | None = None, *, prices: Mapping[str, Any] | None = None
) -> pd.DataFrame:
    """Recompute one of the tables of Weron (2002), with the published values beside the new ones.

    Table 1 gives the precision of each estimator on white noise. Tables 2–4 give formulas for the
    range expected from white noise, and Table 6 that range for 2,526 values. Table 5 gives H for
    four markets.

    Parameters
    ----------
    number : int
        The table's number in the paper, from 1 to 6.
    study : Study, optional
        The simulation results to use; by default those of `shipped_study`. Table 5 needs none.
    prices : mapping, optional
        For Table 5: a series or a file of prices for any of "WIG20", "CalPX" and "Entergy". The
        rows of the DJIA are computed from the example data.

    Returns
    -------
    DataFrame
        Columns whose names end in "printed" hold the published values. A value that is not
        available is NaN. In Table 6, `low` and `high` bound the range expected from white noise.

    Raises
    ------
    DataError
        If `number` is not from 1 to 6, if `prices` is given for a table other than 5 or names an
        unknown market, or if the prices cannot be analysed.

    Examples
    --------
    >>> paper.table(6).shape
    (12, 8)
    """
    if whole(number, "The table's number", 1) not in TITLES:
        raise OptionError(f"The paper has Tables 1 to 6; got {number}.")
    if number == 5:
        return market_table(prices or {})
    if prices:
        raise OptionError("Only Table 5 is computed from prices.")
    study = study or shipped_study()
    if number in _FITTED_IN:
        return _formulas(study, _FITTED_IN[number])
    return _precision(study) if number == 1 else _bands(study)


def rejection_rates(study: Study | None = None) -> pd.DataFrame:
    """Check the published precision and 95% ranges of Weron (2002) against a simulation.

    Parameters
    ----------
    study : Study, optional
        The simulation results to use; by default those of `shipped_study`.

    Returns
    -------
    DataFrame
        A row for each series length, and two columns for each of the paper's estimators. "s.d.
        ratio" is the simulated standard deviation of H divided by the published one. "rejected" is
        the fraction of simulated series outside the published 95% range expected from white noise;
        on white noise it should be 0.05.

    Examples
    --------
    >>> bool((paper.rejection_rates()["DFA 50 rejected"] > 0.3).all())
    True
    """
    study = study or shipped_study()
    summary = study.to_frame().set_index(["length", "method"])["sd"]
    rows: dict[int, dict[str, float]] = {}
    for column in filter(is_printed, study.columns):
        for length, values in study.of(column).items():
            if length in printed.TABLE_1["sd"]:
                ratio = summary[length, column.name] / _in_table_1("sd", length, column)
                rate = rejection_rate(values, printed_band(column.name, length, 0.95))
                row = rows.setdefault(length, {"length": length})
                row |= {f"{title(column)} s.d. ratio": ratio, f"{title(column)} rejected": rate}
    return pd.DataFrame([rows[length] for length in sorted(rows)])


def _in_table_1(statistic: str, length: int, column: Column) -> float:
    """Return an estimator's published "sd" or "mae" at this length, or NaN if there is none."""
    row = printed.TABLE_1[statistic].get(length)
    return row[list(printed.COLUMNS).index(column.name)] if row else math.nan


def _precision(study: Study) -> pd.DataFrame:
    """Return Table 1: each estimator's standard deviation and mean absolute error by length."""
    summary = study.to_frame().set_index(["length", "method"])
    rows = []
    for statistic, name in {"sd": "s.d.", "mae": "MAE"}.items():
        for length in study.lengths:
            row: dict[str, Any] = {"statistic": name, "length": length}
            for column in corrected_columns(study):
                row[title(column)] = summary[statistic].get((length, column.name), math.nan)
                if is_printed(column):
                    row[f"{title(column)} printed"] = _in_table_1(statistic, length, column)
            rows.append(row)
    return pd.DataFrame(rows)


def _formulas(study: Study, method: str) -> pd.DataFrame:
    """Return Table 2, 3 or 4, for one method.

    It lists the coefficients of the formulas for the range of H expected from white noise.
    """
    fits = study.fits()
    rows = []
    for column in columns_of(study, method):
        for fit in fits[fits["method"] == column.name].to_dict("records"):
            is_published = is_printed(column) and fit["level"] == 0.95
            r_squared = printed.R_SQUARED[column.name][fit["bound"]] if is_published else math.nan
            rows.append(
                {
                    "method": title(column),
                    "level": percent(fit["level"]),
                    "bound": fit["bound"],
                    "x": fit["x"],
                    "slope": fit["slope"],
                    "slope printed": fit["printed_slope"],
                    "intercept": fit["intercept"],
                    "intercept printed": fit["printed_intercept"],
                    "R²": fit["r2"],
                    "R² printed": r_squared,
                }
            )
    return pd.DataFrame(rows)


def _bands(study: Study) -> pd.DataFrame:
    """Return Table 6: the range of H expected from white noise of 2,526 values.

    Each range is given three times: from formulas fitted to the study, from the published formulas,
    and as it is printed in the paper's table.
    """
    length, fits = printed.TABLE_6_LENGTH, study.fits()
    columns = [
        *columns_of(study, "rsal"),
        *columns_of(study, "dfa")[-1:],
        *columns_of(study, "gph"),
    ]
    rows: list[tuple[Any, ...]] = []
    for column in columns:
        x = form_of(column.name).x(length)
        for level in LEVELS:
            pair = fits[(fits["method"] == column.name) & (fits["level"] == level)]
            below, above = map(math.exp, pair["slope"] * x + pair["intercept"])
            by_formula = as_printed = _NO_BAND
            if is_printed(column):
                by_formula = printed_band(column.name, length, level)
                as_printed = printed.TABLE_6.get(column.name, {}).get(level, _NO_BAND)
            from_study = 0.5 - below, 0.5 + above
            rows.append((title(column), percent(level), *from_study, *by_formula, *as_printed))
    for level, as_printed in printed.TABLE_6_ASYMPTOTIC.items():
        by_formula = asymptotic_band(length, level)
        rows.append(("GPH, asymptotic", percent(level), *_NO_BAND, *by_formula, *as_printed))
    ends = [f"{end}{kind}" for kind in ("", " by formula", " printed") for end in ("low", "high")]
    return pd.DataFrame(rows, columns=["method", "level", *ends])


def market_table(prices: Mapping[str, Any]) -> pd.DataFrame:
    """Return Table 5: the recomputed and the published H of four markets.

    The recomputed significance stars come from white noise that is simulated at each series' own
    length and box sizes.
    """
    for market in prices:
        one_of(market, "A market of Table 5", MARKETS)
    available = {"DJIA": "djia", **prices}
    rows = []
    for (market, quantity), published in printed.TABLE_5.items():
        by_method = {}
        if market in available:
            analysis = _analyze(market, quantity, available[market])
            by_method = {row["method"]: row for row in analysis.rows()}
        for method, (h, stars) in zip(printed.TABLE_5_METHODS, published, strict=True):
            computed = by_method.get(method, {})
            source = (
                f"computed from {computed['length']:,} values" if computed else "published only"
            )
            rows.append(
                {
                    "series": f"{market} {quantity}",
                    "method": printed.TABLE_5_METHODS[method],
                    "H": computed.get("h", math.nan),
                    "H printed": h,
                    "p": computed.get("pvalue", math.nan),
                    "stars": computed.get("stars", ""),
                    "stars printed": stars,
                    "source": source,
                }
            )
    return pd.DataFrame(rows)


def _analyze(market: str, quantity: str, prices: Any) -> Analysis:
    """Estimate H of a market's log returns, or their absolute values, with the paper's settings."""
    returns = prepare(prices, Recipe("log returns")).series.to_numpy()
    values = abs(returns) if quantity == "absolute returns" else returns
    if market == "CalPX":  # the paper kept all 728 returns, where its own rule would keep 720
        boxes = [size for size in divisors(len(values)) if size >= _SMALLEST_BOX]
        return analyze(values, "as is", null="white", scales=boxes)
    return analyze(values, "as is", null="white", preset="paper")

"""`compare`, which analyses several series side by side."""

import os
from collections.abc import Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from functools import partial
from itertools import chain
from typing import Any

import pandas as pd

from hurstviz.analysis.analyze import analyze_prepared
from hurstviz.analysis.comparison import MEASURES, Comparison, Key
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.errors import DataError, DownloadError, OptionError, warn
from hurstviz.options import declared, formerly
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.series.prepare import PreparedSeries, prepare, volatility_of
from hurstviz.series.recipe import Recipe
from hurstviz.series.transforms import (
    Transform,
    transform_named,
)
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import loaded, named_series, time_in_rows
from hurstviz.threads import in_order
from hurstviz.values import Floats, one_of

Source = str | os.PathLike[str]


@formerly("series")
def compare(
    data: Mapping[Any, Any] | pd.DataFrame | Floats | Dataset | Source | Iterable[Source],
    transform: str = Recipe.transform,
    *,
    absolute: bool = True,
    volatility: str = "absolute returns",
    executor: Executor | None = None,
    axis: int | None = None,
    split: Any = None,
    **options: Any,
) -> Comparison:
    r"""Analyse several series for long memory, with an adjustment for multiple testing.

    Parameters
    ----------
    data : mapping, DataFrame, 2-D array, path or list
        The series, in one of three forms. A mapping gives each name its data. A table (a DataFrame,
        a file, or the result of `load_table`) gives a series for each column or for each stacked
        ticker; of price bars, the closes are used. A list holds examples, paths and tickers that
        are one series each.
    transform : str
        What to analyse, as in `analyze`. "auto" decides for each series separately.
    absolute : bool
        Whether a series of signed values, such as returns, gets a second row for its volatility.
    volatility : {"absolute returns", "log range"}
        The measure of volatility in that row. A series without usable highs and lows falls back on
        absolute returns.
    executor : concurrent.futures.Executor, optional
        An executor that runs the analyses in parallel. The results do not depend on it.
    axis : {0, 1}, optional
        The axis of a table along which time runs, as in `estimate`.
    split : str, date or number, optional
        A date at which to test each series for a change in H, as `h_difference` does. The result
        then prints and plots as a before-and-after table, adjusted by Holm's method. It uses DFA,
        or the first of the `methods` if DFA is not among them.
    **options
        As in `analyze`: `preset`, `null`, `level`, `seed`, `paths`, `methods`, `intervals`,
        `cutoffs`, `scales`, `min_scale`, `max_scale`, `k`, `order`, `average`, `correction`,
        `overlap`, `ddof`, `model`, `ar`, `ma`, `weighting`, `q`, `remove`, `every`, `aggregate`
        and `duplicates`.

    Returns
    -------
    Comparison
        The analysis of each series, and the adjusted verdicts and p-values.

    Raises
    ------
    DataError
        If there is no series, if the series lack distinct names, if a table cannot be read, or if
        an option is invalid. A single series that cannot be analysed raises nothing: it is listed
        in `Comparison.failures`, and the others are still analysed.

    Notes
    -----
    Each row is analysed as by `analyze`. A series and its volatility count as two rows. Among
    :math:`n` rows, the ΔBIC needed for strong evidence rises from the threshold :math:`T` of
    `explain` to

    .. math:: T + 2 \ln n.

    Strong evidence that falls short of this is graded suggestive, with the conclusion "no evidence
    after adjustment". The joint p-values, and apart from them those of the directions, are
    adjusted by Holm's method: with :math:`p_1 \le \dots
    \le p_n`, row :math:`i` gets

    .. math:: \max_{j \le i} \min(1, (n - j + 1) p_j).

    The adjustment costs power, so in a long list of short series few rows reach strong evidence.
    The estimates and their confidence intervals are not adjusted.

    `h_difference` tests whether two series have the same H. For estimates of H alone,
    `estimate` is much faster.

    References
    ----------
    - Holm, S. (1979). A simple sequentially rejective multiple test procedure. *Scandinavian
      Journal of Statistics* 6, 65–70.
    - Kass, R. E. and Raftery, A. E. (1995). Bayes factors. *Journal of the American Statistical
      Association* 90, 773–795.
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A* 312, 285–299.

    Examples
    --------
    >>> list(hv.compare(["djia", "nile"]).to_frame()["transform"])
    ['log returns', 'absolute returns', 'as is']
    """
    duplicates = options.pop("duplicates", None)
    measure = volatility_measure(volatility, absolute)
    with_range = needs_bars(transform_named(transform), measure)
    pairs = _name_series_pairs(time_in_rows(as_pandas(data), axis), duplicates, with_range)
    named = {str(name): series for name, series in pairs}
    if not named or len(named) < len(pairs):
        raise OptionError("A comparison needs at least one series, and each needs its own name.")
    recipe_arguments = {name: options.pop(name) for name in declared(Recipe) if name in options}
    recipe = Recipe(
        transform, duplicates, paper=options.get("preset") == "paper", **recipe_arguments
    )
    analysis_options = AnalysisOptions.of(options)
    with progress_bar() as progress:
        comparison = compare_named(named, recipe, measure, analysis_options, executor, progress)
        if split is not None:
            comparison = comparison.split_at(split, progress)
    if options.get("null"):  # the conclusions rest on the p-values only with a named null
        for note in comparison.notes:
            warn(note)
    return comparison


def volatility_measure(name: str, wanted: bool) -> Transform | None:
    """Return the measure of volatility with this name, or None if it is valid but not `wanted`."""
    with suppress(OptionError):  # the error below lists only the measures of volatility
        name = transform_named(name).name
    measure = transform_named(one_of(name, "volatility", MEASURES))
    return measure if wanted else None


def needs_bars(*transforms: Transform | None) -> bool:
    """Return whether any of the transforms is computed from high and low prices."""
    return any(transform.needs_bars for transform in transforms if transform)


def _name_series_pairs(
    series: Any, duplicates: str | None, with_range: bool
) -> list[tuple[Any, Any]]:
    """Return the input of `compare` as (name, data) pairs. A path or ticker is its own name."""
    pairs = named_series(series, duplicates, with_range=with_range)
    if len(pairs) != 1 or pairs[0][0] is not None:
        return pairs
    if isinstance(series, str | os.PathLike):
        return [(series, pairs[0][1])]
    pairs = [(source, source) for source in series]
    if not all(isinstance(source, str | os.PathLike) for source, _ in pairs):
        raise OptionError(
            'Give the series names, as in compare({"a": a, "b": b}), or a table of them.'
        )
    return pairs


def compare_named(
    named: Mapping[str, Any],
    recipe: Recipe,
    volatility: Transform | None,
    options: AnalysisOptions,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Analyse each series of a mapping from names to data, and return their `Comparison`.

    If a measure of `volatility` is given, each series that has both signs, as returns
    do, gets a second row for its volatility.
    """
    prepared: dict[Key, PreparedSeries] = {}
    failures = {}
    for position, (name, data) in enumerate(named.items()):
        if position:
            progress("Preparing the series", position / len(named))
        try:
            series = prepare(loaded(data, recipe.duplicates), recipe, needs_bars(volatility))
            prepared[name, series.transform.name] = series
            if volatility and series.sample.signed and not series.transform.measures_volatility:
                volatility_series = volatility_of(series, volatility)
                prepared[name, volatility_series.transform.name] = volatility_series
        except (DataError, DownloadError) as error:
            failures[name] = str(error)

    # Series of equal length go to the same worker, so that they can share one null simulation.
    groups: dict[int, dict[Key, PreparedSeries]] = {}
    for key, data in prepared.items():
        groups.setdefault(len(data.sample), {})[key] = data
    outcomes: dict[Key, Analysis | str] = {}
    if executor:
        for result in in_order(partial(_analyze_each, options), groups.values(), executor):
            outcomes |= result
            progress("Analysing the series", len(outcomes) / len(prepared))
    else:
        for position, key in enumerate(chain(*groups.values())):
            outcomes[key] = _analysis_or_error(
                prepared[key], options, part(progress, position, len(prepared), key[0])
            )

    analyses = {}
    for key in prepared:
        outcome = outcomes[key]
        if isinstance(outcome, Analysis):
            analyses[key] = outcome
        else:
            has_other_row = any(name == key[0] for name, _ in analyses)
            failures.setdefault(f"{key[0]}, {key[1]}" if has_other_row else key[0], outcome)
    return Comparison.of(analyses, failures)


def _analyze_each(
    options: AnalysisOptions, group: dict[Key, PreparedSeries]
) -> dict[Key, Analysis | str]:
    """Analyse a group of series in one worker, and return each analysis or error message by key."""
    return {key: _analysis_or_error(data, options, silent) for key, data in group.items()}


def _analysis_or_error(
    data: PreparedSeries, options: AnalysisOptions, progress: Progress
) -> Analysis | str:
    """Return the analysis of one series with its fitted models freed, or else the error message."""
    progress("Analysing", 0)
    try:
        return analyze_prepared(data, options, progress).without_models()
    except DataError as error:
        return str(error)

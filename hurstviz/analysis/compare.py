"""Analyse several series side by side, with an adjustment for multiple testing."""

import math
import os
from collections.abc import Collection, Iterable, Mapping
from concurrent.futures import Executor
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import chain
from typing import Any

import pandas as pd

from hurstviz.analysis.analyze import analyze_prepared
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis, source_columns
from hurstviz.core.inference.hypothesis_test import significant
from hurstviz.core.inference.significance import holm
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.forest import comparison_forest
from hurstviz.core.plots.style import Figure
from hurstviz.errors import DataError, DownloadError, OptionError, warn
from hurstviz.export import STAMP, rows_to_csv, to_json
from hurstviz.models.evidence import Evidence
from hurstviz.options import declared, formerly
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.series.prepare import PreparedSeries, prepare, volatility_of
from hurstviz.series.recipe import Recipe
from hurstviz.series.transforms import (
    ABSOLUTE_RETURNS,
    AS_IS,
    AUTO,
    LOG_RANGE,
    LOG_RETURNS,
    Transform,
    transform_named,
)
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import loaded, named_series, time_in_rows
from hurstviz.text import Printed, Summary, TextTable, show_p, some_of
from hurstviz.threads import in_order
from hurstviz.values import Floats, one_of
from hurstviz.verdict.conclusion import Conclusion

Key = tuple[str, str]  # a series' name, and its transform
Source = str | os.PathLike[str]
_COLUMNS_IF_ALL_FAILED = [
    "series",
    "transform",
    "length",
    "pvalue",
    "adjusted_pvalue",
    "conclusion",
    "error",
]
MEASURES = (ABSOLUTE_RETURNS.name, LOG_RANGE.name)  # of volatility, for a series' second row
_SEVERAL_SHORT_MEMORIES = (
    "In volatility, several short memories together would look the same as long memory."
)
_MAX_SERIES_WITH_FULL_NOTES = 2  # with more, the series with suspect values are only named


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Printed):
    """The result of `compare`: an analysis of each series, adjusted for multiple testing.

    It prints as a table. Each row is identified by a key, the pair (series name, transform).

    Attributes
    ----------
    analyses : dict of Analysis
        The analysis of each row, by key. Its own verdict and p-value are not adjusted.
    adjusted : dict of float
        The joint p-value of each row after Holm's adjustment, by key.
    failures : dict of str
        The error message for each series that could not be analysed, by series name.
    pending : int
        The number of rows that are still being computed. It is 0 in a result of `compare`.

    Examples
    --------
    >>> list(hv.compare({"river": "nile", "flat": [1.0] * 50}).failures)
    ['flat']
    """

    analyses: dict[Key, Analysis]
    adjusted: dict[Key, float]
    failures: dict[str, str]
    # Rows that are still being computed count in the adjustment already, so that a result shown
    # early does not have to be withdrawn later.
    pending: int = 0

    @classmethod
    def of(
        cls, analyses: dict[Key, Analysis], failures: dict[str, str], pending: int = 0
    ) -> "Comparison":
        """Build a comparison from finished analyses, and adjust their p-values by Holm's method."""
        adjusted = holm([analysis.pvalue for analysis in analyses.values()] + [1.0] * pending)
        return cls(analyses, dict(zip(analyses, adjusted, strict=False)), failures, pending)

    def conclusion(self, key: Key) -> Conclusion:
        """Return the `Conclusion` of row (series name, transform), adjusted for multiple tests."""
        analysis = self.analyses[key]
        if analysis.options.null:
            still_significant = significant(self.adjusted[key], analysis.options.level)
            withdrawn = analysis.test.rejected and not still_significant
        else:
            withdrawn = self.evidence(key) is not analysis.evidence
        return Conclusion.ADJUSTED_AWAY if withdrawn else analysis.conclusion

    def evidence(self, key: Key) -> Evidence:
        """Return the grade of evidence for long memory in the row (series name, transform).

        Strong evidence is lowered to suggestive if its ΔBIC does not exceed the higher threshold
        that allows for the number of rows.
        """
        explanation = self.analyses[key].explanation
        if explanation.evidence is Evidence.STRONG and explanation.lead <= self._margin(key):
            return Evidence.SUGGESTIVE
        return explanation.evidence

    def finding(self, key: Key) -> str:
        """Return the verdict on the row (series name, transform) as a phrase for a table.

        If strong evidence does not hold after the adjustment for multiple testing, the phrase
        starts with "perhaps".
        """
        analysis = self.analyses[key]
        withdrawn = self.conclusion(key) is Conclusion.ADJUSTED_AWAY
        if analysis.options.null:
            return str(self.conclusion(key)) if withdrawn else analysis.finding
        return f"perhaps {analysis.finding}" if withdrawn else analysis.finding

    @property
    def notes(self) -> list[str]:
        """Cautions about the comparison, as a list of sentences.

        They name series that may be untransformed prices or may contain wrong values, and say if
        too few series were simulated for any adjusted p-value to be significant. Strong evidence
        about volatility also gets a caution.
        """
        return (
            self._untransformed_price_notes()
            + self._suspect_value_notes()
            + self._too_few_paths_notes()
            + self._volatility_notes()
        )

    def _volatility_notes(self) -> list[str]:
        """Return a caution if any row claims long memory in a measure of volatility."""
        is_claimed = any(
            analysis.data.transform.measures_volatility
            and self.conclusion(key) is Conclusion.LONG_MEMORY
            for key, analysis in self.analyses.items()
        )
        return [_SEVERAL_SHORT_MEMORIES] if is_claimed else []

    def _suspect_value_notes(self) -> list[str]:
        """Return notes on the series that contain values which look like data errors."""
        doubts = {
            key[0]: analysis.data.description.doubts
            for key, analysis in reversed(self.analyses.items())
        }
        names = [name for name in reversed(doubts) if doubts[name]]
        if len(names) > _MAX_SERIES_WITH_FULL_NOTES:
            return [f"Check for wrong values in {some_of(names)}; their notes give the dates."]
        return [f"{name}: {' '.join(doubts[name])}" for name in names]

    def _untransformed_price_notes(self) -> list[str]:
        """Return a note if some series became log returns while others that may be prices did not.

        A mean-reverting price that is analysed untransformed can be mistaken for long memory.
        """
        doubtful = [
            name
            for (name, _), analysis in self.analyses.items()
            if (analysis.data.recipe.requested, analysis.data.transform) == (AUTO, AS_IS)
            and analysis.data.tidied.kind.may_be_price
        ]
        if not doubtful or not any(transform == LOG_RETURNS.name for _, transform in self.analyses):
            return []
        return [
            f"Taken as is, unlike the prices among these: {some_of(doubtful)}. If all are prices, "
            "choose log returns."
        ]

    def _too_few_paths_notes(self) -> list[str]:
        """Return a note if there are too few simulations for a significant adjusted p-value."""
        count = len(self.analyses)
        for analysis in list(self.analyses.values())[:1]:
            paths = max(other.test.paths for other in self.analyses.values())
            tails, level = 2 if len(analysis.estimates) == 1 else 1, analysis.options.level
            if not significant(tails * count / (paths + 1), level):
                needed = math.ceil(round(tails * count / (1 - level), 6))
                return [
                    f"With {paths:,} paths, no adjusted p-value among {count:,} rows can be "
                    f"significant. That takes paths={needed} or more."
                ]
        return []

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of `to_frame` as dicts, with the series that failed at the end."""
        rows = []
        for key, analysis in self.analyses.items():
            row: dict[str, Any] = {"series": key[0], "transform": key[1], "length": analysis.length}
            for estimate, test in analysis.tested():
                method = estimate.method
                row[method], row[f"{method}_low"] = estimate.h, test.low
                row[f"{method}_high"], row[f"{method}_pvalue"] = test.high, test.pvalue
            row |= {"pvalue": analysis.pvalue, "adjusted_pvalue": self.adjusted[key]}
            row |= analysis.model_columns()
            row |= {"margin": self._margin(key), "evidence": str(self.evidence(key))}
            row |= {"conclusion": str(self.conclusion(key)), "error": None}
            row |= {"finding": self.finding(key), "h_identified": analysis.h_identified}
            rows.append(row | source_columns(analysis.data))
        return rows + [{"series": name, "error": error} for name, error in self.failures.items()]

    def _margin(self, key: Key) -> float:
        """Return the ΔBIC that a row needs for strong evidence, adjusted for multiple testing.

        Among n rows the threshold grows by 2 ln n, which makes a false claim in each row about n
        times rarer.
        """
        count = len(self.analyses) + self.pending
        return self.analyses[key].explanation.margin + 2 * math.log(count)

    def to_frame(self) -> pd.DataFrame:
        """Return the results as a DataFrame, with a row for each series and transform.

        The columns are:

        - `series`, `transform`, `length`: the name, what was analysed, and the number of values.
        - For each method, such as DFA: `dfa` is its estimate of H, `dfa_low` and `dfa_high` are the
          range expected from white noise (or from the chosen null), and `dfa_pvalue` is its
          p-value.
        - `pvalue`, `adjusted_pvalue`: the joint p-value of all methods, before and after Holm's
          adjustment.
        - `model_h`: H in the best model with long memory. `model_low` and `model_high` are the
          confidence interval for H.
        - `lead`, `margin`: ΔBIC, and the adjusted threshold for strong evidence.
        - `evidence`, `conclusion`, `finding`: the verdict, adjusted for multiple testing.
        - `d`, `half_life`, `time_unit`, `h_identified`: as in `Explanation`.
        - `column`, `start`, `end`: the column that was read, and the time range that it covers.
        - `error`: why a series could not be analysed. Such a row has only its name and this.
        """
        return pd.DataFrame(self.rows(), columns=None if self.analyses else _COLUMNS_IF_ALL_FAILED)

    def to_csv(self) -> str:
        """Return the table of `to_frame` as CSV text."""
        return rows_to_csv(self.rows())

    def to_json(self, progress: Progress | None = None) -> str:
        """Return the table of `to_frame` and the full analysis of every row as JSON text.

        For each row that rejects white noise, this also runs the tests against the other null
        models, which takes far longer than `compare` itself. `progress`, if given, is called with a
        description of the current task and the fraction that is done.
        """
        analyses = []
        with progress_bar() as bar:
            for position, ((name, _), analysis) in enumerate(self.analyses.items()):
                analysis.try_rivals(part(progress or bar, position, len(self.analyses), name))
                # The copy holds the refitted models, so that they are freed after each row.
                analyses.append(analysis.without_models().as_record())
        return to_json({**STAMP, "comparison": self.rows(), "analyses": analyses})

    def table(self) -> TextTable:
        """Return the printed table as rows of strings, modelled on Table 5 of Weron (2002).

        The significance stars beside each estimate are not adjusted for multiple testing.
        """
        table: TextTable = []
        for key, analysis in self.analyses.items():
            row = {"Series": self.label(key), "Finding": self.finding(key)}
            if not analysis.options.null:
                row |= {
                    "Evidence": str(self.evidence(key)),
                    "Memory": analysis.explanation.outcome.memory,
                    "ΔBIC": f"{analysis.explanation.lead:z.1f}",
                    "Needed": f"{self._margin(key):.1f}",
                }
            row |= {"Adjusted p": show_p(self.adjusted[key]), "Joint p": show_p(analysis.pvalue)}
            for estimate, test in analysis.tested():
                row[estimate.estimator.label] = f"{estimate.h:.3f} {test.stars}".strip()
            table = table or [[*row, "Values"]]
            table.append([*row.values(), f"{analysis.length:,}"])
        return table or [["Series", "Finding"]]

    def label(self, key: Key) -> str:
        """Return a row's display name: the series and what was analysed, as in "djia, returns"."""
        quantity = self.analyses[key].data.transform.quantity
        noun = quantity.short_noun if quantity.scale == "log" else quantity.noun
        if not noun and self.mixes_transforms:
            noun = AS_IS.name
        return f"{key[0]}, {noun}" if noun else key[0]

    @cached_property
    def mixes_transforms(self) -> bool:
        """Whether the series were transformed in different ways, not counting rows of volatility.

        If so, the label of an untransformed series says "as is".
        """
        return len({transform for _, transform in self.analyses} - set(MEASURES)) > 1

    def problems(self) -> list[str]:
        """Return a line "name: error message" for each series that could not be analysed."""
        return [f"{name}: {error}" for name, error in self.failures.items()]

    def forest(self, keys: Collection[Key]) -> Figure:
        """Return the forest plot of the rows with these keys, as a figure dict."""
        tested = [self.analyses[key].tested() for key in keys]
        return comparison_forest([self.label(key) for key in keys], tested)

    def plot(self) -> Any:
        """Return a plotly Figure with each row's estimates of H, as a forest plot.

        Each estimate is drawn on the range expected from white noise, or from the chosen null.
        """
        return as_plotly(self.forest(self.analyses))

    def summary(self) -> Summary:
        return Summary(tables=[self.table()], notes=self.notes + self.problems())


@formerly("series")
def compare(
    data: Mapping[Any, Any] | pd.DataFrame | Floats | Dataset | Source | Iterable[Source],
    transform: str = Recipe.transform,
    *,
    absolute: bool = True,
    volatility: str = "absolute returns",
    executor: Executor | None = None,
    axis: int | None = None,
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
    **options
        As in `analyze`: `preset`, `null`, `level`, `seed`, `paths`, `methods`, `intervals`,
        `cutoffs`, `scales`, `min_scale`, `max_scale`, `k`, `order`, `average`, `correction`,
        `overlap`, `model`, `ar`, `ma`, `weighting`, `remove`, `every`, `aggregate` and
        `duplicates`.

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
    after adjustment". The joint p-values are adjusted by Holm's method: with :math:`p_1 \le \dots
    \le p_n`, row :math:`i` gets

    .. math:: \max_{j \le i} \min(1, (n - j + 1) p_j).

    The adjustment costs power, so in a long list of short series few rows reach strong evidence.
    The estimates and their confidence intervals are not adjusted.

    This function does not test whether two series have the same H. For estimates of H alone,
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

"""Several series side by side, with p-values adjusted for their number."""

import math
import os
import re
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
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.verdict import Conclusion
from hurstviz.errors import DataError, DownloadError, OptionError, warn
from hurstviz.export import STAMP, rows_to_csv, to_json
from hurstviz.inference.significance import holm, significant
from hurstviz.options import declared, formerly
from hurstviz.plots import as_plotly
from hurstviz.plots.forest import comparison_forest
from hurstviz.plots.style import Figure
from hurstviz.preparation.prepare import PreparedSeries, prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.transforms import LOG_RANGE, transform_name
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.selection.evidence import Evidence
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import loaded, named_series, time_in_rows
from hurstviz.text import Printed, Summary, TextTable, show_p, some_of
from hurstviz.threads import in_order
from hurstviz.values import Floats, one_of

Key = tuple[str, str]  # a series' name, and its transform
Source = str | os.PathLike[str]
_ALWAYS = ["series", "transform", "length", "pvalue", "adjusted_pvalue", "conclusion", "error"]
MEASURES = ("absolute returns", LOG_RANGE)  # of volatility, for a series' second row
_MOST_DOUBTED = 2  # series whose notes are given in full


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Printed):
    """The answer of `compare`. It prints as a table.

    Attributes
    ----------
    analyses : dict of Analysis
        By (name, transform).
    adjusted : dict of float
        Their p-values after Holm's adjustment, by the same keys.
    failures : dict of str
        Why a series could not be analysed, by name.

    Examples
    --------
    >>> list(hv.compare({"river": "nile", "flat": [1.0] * 50}).failures)
    ['flat']
    """

    analyses: dict[Key, Analysis]
    adjusted: dict[Key, float]
    failures: dict[str, str]
    pending: int = 0  # rows still to come, which count already so that no claim is taken back

    @classmethod
    def of(
        cls, analyses: dict[Key, Analysis], failures: dict[str, str], pending: int = 0
    ) -> "Comparison":
        adjusted = holm([analysis.pvalue for analysis in analyses.values()] + [1.0] * pending)
        return cls(analyses, dict(zip(analyses, adjusted, strict=False)), failures, pending)

    def conclusion(self, key: Key) -> Conclusion:
        analysis = self.analyses[key]
        if analysis.options.null:
            holds = significant(self.adjusted[key], analysis.options.level)
            withdrawn = analysis.test.rejected and not holds
        else:
            withdrawn = self.evidence(key) is not analysis.evidence
        return Conclusion.ADJUSTED_AWAY if withdrawn else analysis.conclusion

    def evidence(self, key: Key) -> Evidence:
        """A row's grade.

        Strong evidence that the number of rows could explain is only suggestive.
        """
        found = self.analyses[key].explanation
        if found.evidence is Evidence.STRONG and found.lead <= self._margin(key):
            return Evidence.SUGGESTIVE
        return found.evidence

    def finding(self, key: Key) -> str:
        """The conclusion in words that stand by themselves."""
        analysis = self.analyses[key]
        withdrawn = self.conclusion(key) is Conclusion.ADJUSTED_AWAY
        if analysis.options.null:
            return str(self.conclusion(key)) if withdrawn else analysis.finding
        return f"perhaps {analysis.finding}" if withdrawn else analysis.finding

    @property
    def notes(self) -> list[str]:
        return self._on_levels() + self._on_wild_values() + self._on_paths()

    def _on_wild_values(self) -> list[str]:
        doubts = {key[0]: one.data.doubts for key, one in reversed(self.analyses.items())}
        names = [name for name in reversed(doubts) if doubts[name]]
        if len(names) > _MOST_DOUBTED:
            return [f"Check for wrong values in {some_of(names)}; their notes give the dates."]
        return [f"{name}: {' '.join(doubts[name])}" for name in names]

    def _on_levels(self) -> list[str]:
        """A note on series left as they are among prices: a reverting price looks like memory."""
        doubtful = [key[0] for key, one in self.analyses.items() if one.data.may_be_prices]
        if not doubtful or not any(transform == "log returns" for _, transform in self.analyses):
            return []
        return [
            f"Taken as is, unlike the prices among these: {some_of(doubtful)}. If all are prices, "
            "choose log returns."
        ]

    def _on_paths(self) -> list[str]:
        """A warning if no adjusted p-value could be significant, however strong the memory."""
        count = len(self.analyses)
        for analysis in list(self.analyses.values())[:1]:
            paths = max(one.test.paths for one in self.analyses.values())
            tails, level = 2 if len(analysis.estimates) == 1 else 1, analysis.options.level
            if not significant(tails * count / (paths + 1), level):
                needed = math.ceil(round(tails * count / (1 - level), 6))
                return [
                    f"With {paths:,} paths, no adjusted p-value among {count:,} rows can be "
                    f"significant. That takes paths={needed} or more."
                ]
        return []

    def rows(self) -> list[dict[str, Any]]:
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
            rows.append(row | analysis.data.source_columns())
        return rows + [{"series": name, "error": error} for name, error in self.failures.items()]

    def _margin(self, key: Key) -> float:
        """The ΔBIC that strong evidence needs, so that each of n rows errs n times less often."""
        count = len(self.analyses) + self.pending
        return self.analyses[key].explanation.margin + 2 * math.log(count)

    def to_frame(self) -> pd.DataFrame:
        """A row for each series and transform. A series that failed has only its `error`."""
        return pd.DataFrame(self.rows(), columns=None if self.analyses else _ALWAYS)

    def to_csv(self) -> str:
        return rows_to_csv(self.rows())

    def to_json(self, progress: Progress | None = None) -> str:
        """Every row in full. That includes the rival nulls, which take far longer than the rows."""
        analyses = []
        with progress_bar() as bar:
            for at, ((name, _), analysis) in enumerate(self.analyses.items()):
                analysis.try_rivals(part(progress or bar, at, len(self.analyses), name))
                analyses.append(analysis.as_record())
                analysis.explanation.free_memory()
        return to_json({**STAMP, "comparison": self.rows(), "analyses": analyses})

    def table(self) -> TextTable:
        """The table for people, like the paper's Table 5. Its stars are not adjusted."""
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
        noun = re.sub("log (?!range)", "", self.analyses[key].data.noun)
        if not noun and self.mixes_transforms:
            noun = "as is"
        return f"{key[0]}, {noun}" if noun else key[0]

    @cached_property
    def mixes_transforms(self) -> bool:
        """Whether the rows differ in transform, so that labels must say which are no returns."""
        return len({transform for _, transform in self.analyses} - set(MEASURES)) > 1

    def problems(self) -> list[str]:
        return [f"{name}: {error}" for name, error in self.failures.items()]

    def forest(self, keys: Collection[Key]) -> Figure:
        tested = [self.analyses[key].tested() for key in keys]
        return comparison_forest([self.label(key) for key in keys], tested)

    def plot(self) -> Any:
        """A forest plot, as a plotly Figure."""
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
    """Analyse several series, allowing for their number.

    Parameters
    ----------
    data : mapping, DataFrame, 2-D array, path or list
        Names with their data. Or a table: a DataFrame, a file or what `load_table` gives, of which
        the columns or stacked tickers are taken, and of price bars the closes. Or a list of
        examples, paths and tickers that are one series each. A series that fails is listed in
        `failures`, and the rest go on.
    transform : str
        As for `analyze`.
    absolute : bool
        Give signed returns a second row, for their volatility.
    volatility : {"absolute returns", "log range"}
        The measure in that row. A series without usable highs and lows keeps its absolute returns.
    executor : concurrent.futures.Executor, optional
        Where to run. The numbers do not depend on it.
    axis : {0, 1}, optional
        As for `estimate`.
    **options
        As for `analyze`: `preset`, `null`, `level`, `seed`, `paths`, `methods`, `intervals`,
        `cutoffs`, `scales`, `min_scale`, `max_scale`, `k`, `order`, `average`, `correction`,
        `overlap`, `model`, `ar`, `ma`, `weighting`, `remove`, `every`, `aggregate` and
        `duplicates`.

    Returns
    -------
    Comparison

    Examples
    --------
    >>> list(hv.compare(["djia", "nile"]).to_frame()["transform"])
    ['log returns', 'absolute returns', 'as is']
    """
    duplicates = options.pop("duplicates", None)
    measure = volatility_measure(volatility, absolute)
    with_range = LOG_RANGE in (transform_name(transform), measure)
    pairs = _pairs(time_in_rows(as_pandas(data), axis), duplicates, with_range)
    named = {str(name): one for name, one in pairs}
    if not named or len(named) < len(pairs):
        raise OptionError("A comparison needs at least one series, and each needs its own name.")
    steps = {name: options.pop(name) for name in declared(Recipe) if name in options}
    recipe = Recipe(transform, duplicates, paper=options.get("preset") == "paper", **steps)
    checked = AnalysisOptions.of(options)
    with progress_bar() as progress:
        comparison = compare_named(named, recipe, measure, checked, executor, progress)
    if options.get("null"):  # only then do the p-values give the conclusions
        for note in comparison.notes:
            warn(note)
    return comparison


def volatility_measure(name: str, wanted: bool) -> str | None:
    """The checked name of the measure for each series' second row; None if no row is `wanted`."""
    with suppress(OptionError):  # the error below names the measures, and no other transforms
        name = transform_name(name)
    measure: str = one_of(name, "volatility", MEASURES)
    return measure if wanted else None


def _pairs(series: Any, duplicates: str | None, with_range: bool) -> list[tuple[Any, Any]]:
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
    volatility: str | None,
    options: AnalysisOptions,
    executor: Executor | None = None,
    progress: Progress = silent,
) -> Comparison:
    """Compare the named series. Signed returns get a second row for `volatility`, if given."""
    prepared: dict[Key, PreparedSeries] = {}
    failures = {}
    for at, (name, data) in enumerate(named.items()):
        if at:
            progress("Preparing the series", at / len(named))
        try:
            first = prepare(loaded(data, recipe.duplicates), recipe, volatility == LOG_RANGE)
            prepared[name, first.transform] = first
            if volatility and first.whole.signed and not first.is_volatility:
                by_range = volatility == LOG_RANGE
                second = first.clearest_volatility() if by_range else first.volatility(volatility)
                prepared[name, second.transform] = second
        except (DataError, DownloadError) as error:
            failures[name] = str(error)

    # Series of one length go to one worker, where they share a simulated null.
    groups: dict[int, dict[Key, PreparedSeries]] = {}
    for key, data in prepared.items():
        groups.setdefault(len(data.sample), {})[key] = data
    outcomes: dict[Key, Analysis | str] = {}
    if executor:
        for result in in_order(partial(_analyze_each, options), groups.values(), executor):
            outcomes |= result
            progress("Analysing the series", len(outcomes) / len(prepared))
    else:
        for at, key in enumerate(chain(*groups.values())):
            outcomes[key] = _row(prepared[key], options, part(progress, at, len(prepared), key[0]))

    analyses = {}
    for key in prepared:
        outcome = outcomes[key]
        if isinstance(outcome, Analysis):
            analyses[key] = outcome
        else:
            sibling = any(name == key[0] for name, _ in analyses)
            failures.setdefault(f"{key[0]}, {key[1]}" if sibling else key[0], outcome)
    return Comparison.of(analyses, failures)


def _analyze_each(
    options: AnalysisOptions, group: dict[Key, PreparedSeries]
) -> dict[Key, Analysis | str]:
    return {key: _row(data, options, silent) for key, data in group.items()}


def _row(data: PreparedSeries, options: AnalysisOptions, progress: Progress) -> Analysis | str:
    progress("Analysing", 0)
    try:
        analysis = analyze_prepared(data, options, progress)
        analysis.explanation.free_memory()
    except DataError as error:
        return str(error)
    return analysis

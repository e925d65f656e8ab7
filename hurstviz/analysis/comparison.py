"""`Comparison`, the result of `compare`, with its adjustment for multiple testing."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from hurstviz.analysis.before_after import BeforeAfter
from hurstviz.analysis.comparison_wording import Row, headline, method_sentence
from hurstviz.analysis.difference import HDifference
from hurstviz.analysis.latex import latex_table
from hurstviz.analysis.result import Analysis, direction_columns, source_columns
from hurstviz.core.inference.hypothesis_test import significant
from hurstviz.core.inference.significance import holm, paths_to_resolve
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.forest import comparison_forest
from hurstviz.core.plots.style import Figure
from hurstviz.core.variance_ratio import Direction, VarianceRatio
from hurstviz.export import STAMP, rows_to_csv, to_json
from hurstviz.models.evidence import Evidence
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.series.prepare import has_clear_range
from hurstviz.series.transforms import (
    ABSOLUTE_RETURNS,
    AS_IS,
    AUTO,
    LOG_RANGE,
    LOG_RETURNS,
)
from hurstviz.text import Printed, Summary, TextTable, show_p, some_of
from hurstviz.verdict.conclusion import Conclusion
from hurstviz.verdict.wording.headline import half_life_in_words, persistence_in_words
from hurstviz.verdict.wording.verdict import joined

Key = tuple[str, str]  # a series' name, and its transform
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
_MEMORY_OF_VOLATILITY = {
    Evidence.STRONG: "long memory",
    Evidence.SUGGESTIVE: "perhaps long memory",
    Evidence.OPEN: "long memory is an open question",
    Evidence.AGAINST: "the evidence is against long memory",
}
_SEVERAL_SHORT_MEMORIES = (
    "In volatility, several short memories together would look the same as long memory."
)
_MAX_SERIES_WITH_FULL_NOTES = 2  # with more, the series with suspect values are only named


@dataclass(frozen=True, eq=False, repr=False)
class Comparison(Printed):
    """The result of `compare`: an analysis of each series, adjusted for multiple testing.

    It prints as a headline and a table with a line for each series. In `to_frame` and the exports,
    a price's volatility has a row of its own. Each such row is identified by a key, the pair
    (series name, transform).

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
    pending_series: int = 0
    before_after: BeforeAfter | None = None
    further_columns: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)  # by series

    @classmethod
    def of(
        cls,
        analyses: dict[Key, Analysis],
        failures: dict[str, str],
        pending: int = 0,
        pending_series: int = 0,
    ) -> "Comparison":
        """Build a comparison from finished analyses, and adjust their p-values by Holm's method."""
        adjusted = holm([analysis.pvalue for analysis in analyses.values()] + [1.0] * pending)
        return cls(
            analyses, dict(zip(analyses, adjusted, strict=False)), failures, pending, pending_series
        )

    def split_at(self, split: Any, progress: Progress = silent) -> "Comparison":
        """Return the comparison with each series tested before against after this date."""
        if not self.analyses:
            return self
        series = {key[0]: self.analyses[key].data for key in self.volatility_rows}
        options = next(iter(self.analyses.values())).options
        return replace(self, before_after=BeforeAfter.of(series, split, options, progress))

    @property
    def changes(self) -> dict[str, HDifference]:
        """With a `split`, the `HDifference` of each series by name. Its p-value is not adjusted."""
        return self.before_after.changes if self.before_after else {}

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

    @cached_property
    def _directions(self) -> dict[Key, tuple[VarianceRatio, float]]:
        """The variance ratio test of each row that has one, and its p-value by Holm's method."""
        keys = [key for key, analysis in self.analyses.items() if analysis.direction]
        count, tests = len(keys) + self.pending_series, []
        for key in keys:
            explanation = self.analyses[key].explanation
            test = explanation.direction
            assert test
            needed = paths_to_resolve(test.pvalue, test.paths, count, test.level)
            if needed > test.paths:
                test = explanation.direction_by(needed) or test
            tests.append(test)
        adjusted = holm([test.pvalue for test in tests] + [1.0] * self.pending_series)
        return dict(zip(keys, zip(tests, adjusted, strict=False), strict=True))

    def direction(self, key: Key) -> Direction | None:
        """Return whether row (series name, transform) trends or reverts, among so many series.

        The result is "trends", "reverts", "both" or "neither", after Holm's adjustment. It is None
        for a row that is no price and holds no returns.
        """
        if key not in self._directions:
            return None
        test, adjusted = self._directions[key]
        return test.direction if significant(adjusted, test.level) else "neither"

    def direction_finding(self, key: Key) -> str:
        """Return the direction with its horizons, after "perhaps" if the adjustment withdrew it."""
        if key not in self._directions:
            return ""
        test, _ = self._directions[key]
        return f"{'' if self.direction(key) == test.direction else 'perhaps '}{test.finding}"

    @cached_property
    def volatility_rows(self) -> dict[Key, Key | None]:
        """The key of each series' first row, mapped to that of its volatility or to None."""
        rows: dict[str, list[Key]] = {}
        for key in self.analyses:
            rows.setdefault(key[0], []).append(key)
        return {first: next(iter(others), None) for first, *others in rows.values()}

    @property
    def verdict(self) -> str:
        """The findings in a few sentences: what trends, what reverts, and what has long memory.

        With a `split`, it says instead in which series H changed.
        """
        return self.before_after.sentence if self.before_after else joined(*self.sentences)

    @cached_property
    def sentences(self) -> tuple[str, str]:
        """The verdict in two parts: what was found, and then what was not."""
        rows = [
            Row(
                name=key[0],
                analysis=analysis,
                direction=self.direction(key),
                conclusion=self.conclusion(key),
                evidence=self.evidence(key),
                finding=self.finding(key),
                of_volatility=key not in self.volatility_rows,
            )
            for key, analysis in self.analyses.items()
        ]
        return headline(rows)

    @property
    def lines(self) -> list[str]:
        """The lines below the verdict, on how the series were tested."""
        count = len(self.analyses) + self.pending
        return [method_sentence(each.options, count) for each in list(self.analyses.values())[:1]]

    @property
    def notes(self) -> list[str]:
        """Cautions about the comparison, as a list of sentences.

        They name series that may be untransformed prices or may contain wrong values, and say if
        too few series were simulated for any adjusted p-value to be significant. Strong evidence
        about volatility also gets a caution.
        """
        about_data = self._untransformed_price_notes() + self._suspect_value_notes()
        if self.before_after:
            return about_data
        return (
            about_data
            + self._too_few_paths_notes()
            + self._volatility_notes()
            + self._high_h_notes()
        )

    def _volatility_notes(self) -> list[str]:
        """Return cautions on claims about volatility, and on a clearer measure left unused."""
        is_claimed = any(
            analysis.data.transform.measures_volatility
            and self.conclusion(key) is Conclusion.LONG_MEMORY
            for key, analysis in self.analyses.items()
        )
        with_bars = [
            name
            for (name, transform), analysis in self.analyses.items()
            if transform == ABSOLUTE_RETURNS.name and has_clear_range(analysis.data)
        ]
        notes = [_SEVERAL_SHORT_MEMORIES] if is_claimed else []
        if with_bars:
            notes.append(
                f"Volatility was measured by absolute returns. For {some_of(with_bars)}, "
                'volatility="log range" uses the highs and lows, and gives a clearer answer.'
            )
        if any(transform == LOG_RANGE.name for _, transform in self.analyses):
            by_closes = [name for name, each in self.analyses if each == ABSOLUTE_RETURNS.name]
            if lacking := [name for name in by_closes if name not in with_bars]:
                notes.append(
                    f"For lack of highs and lows, the volatility of {some_of(lacking)} was "
                    "measured by absolute returns."
                )
        return notes

    def _high_h_notes(self) -> list[str]:
        """Return a note on what an H above 1 means, if the first row of any series shows one."""
        analyses = (self.analyses[key] for key in self.volatility_rows)
        if any(a.h > 1 and a.h_identified and a.evidence != Evidence.AGAINST for a in analyses):
            return ["With H above 1, a series wanders without a fixed level."]
        return []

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
            test_of_direction, adjusted = self._directions.get(key, (None, None))
            row |= direction_columns(test_of_direction) | {"direction_adjusted_pvalue": adjusted}
            row["direction"] = self.direction(key)
            row["direction_finding"] = self.direction_finding(key) or None
            for estimate, test in analysis.tested():
                method = estimate.method
                row[method], row[f"{method}_low"] = estimate.h, test.low
                row[f"{method}_high"], row[f"{method}_pvalue"] = test.high, test.pvalue
            row |= {"pvalue": analysis.pvalue, "adjusted_pvalue": self.adjusted[key]}
            row |= analysis.model_columns()
            row |= {"margin": self._margin(key), "evidence": str(self.evidence(key))}
            row |= {"finding": self.finding(key), "conclusion": str(self.conclusion(key))}
            row |= {"error": None, "h_identified": analysis.h_identified}
            row["latest_h"] = analysis.latest_h
            row |= source_columns(analysis.data)
            if key in self.volatility_rows:
                row |= self.before_after.columns(key[0]) if self.before_after else {}
                row |= self.further_columns.get(key[0], {})
            rows.append(row)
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
        - `direction`, `direction_finding`: whether a price trends or reverts, as a code and in
          words, after Holm's adjustment. `direction_pvalue` and `direction_adjusted_pvalue` go with
          it.
        - For each method, such as DFA: `dfa` is its estimate of H, `dfa_low` and `dfa_high` are the
          range expected from white noise (or from the chosen null), and `dfa_pvalue` is its
          p-value.
        - `pvalue`, `adjusted_pvalue`: the joint p-value of all methods, before and after Holm's
          adjustment.
        - `model_h`: H in the best model with long memory. `model_low` and `model_high` are the
          confidence interval for H.
        - `lead`, `margin`: ΔBIC, and the adjusted threshold for strong evidence.
        - `evidence`, `conclusion`, `finding`: the verdict, adjusted for multiple testing.
        - `d`, `half_life`, `time_unit`, `h_identified`: as in `Explanation`. `d_of` says what `d`
          is of.
        - `latest_h`: DFA's H in the last 500 values, or in at most half of a shorter series.
        - `column`, `start`, `end`: the column that was read, and the time range that it covers.
        - `error`: why a series could not be analysed. Such a row has only its name and this.

        With a `split`, the first row of each series also has:

        - `split`, `split_method`: the first date after the split, and the method.
        - `h_before`, `h_after`, `change`, `change_low`, `change_high`: both H, and their difference
          with its confidence interval.
        - `change_pvalue`, `change_adjusted_pvalue`, `change_finding`: its test, before and after
          Holm's adjustment.
        - `direction_before`, `direction_after`: whether a price trends or reverts on each side.
        - `change_error`: why a series could not be split.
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

    def to_latex(self, classical: bool = False) -> str:
        """Return the printed table as LaTeX, with the findings as its caption.

        With a `split`, it is the before-and-after table. Otherwise `classical=True` gives each
        method's estimate. The table needs no package, and names from your data are escaped.
        """
        summary = self.summary(classical)
        caption = " ".join([summary.headline, *summary.lines, *summary.notes])
        return latex_table(summary.tables[0] if summary.tables else [["Series"]], caption)

    def notes_on_rows(self, keys: Iterable[Key]) -> list[str]:
        """Return a line for each of these rows, with its notes and its data's origin."""
        analyses = {self.label(key): self.analyses[key] for key in keys}
        return [
            f"{label}: {' '.join(analysis.notes)} Origin: {analysis.data.provenance.origin}."
            for label, analysis in analyses.items()
        ]

    def table(self) -> TextTable:
        """Return every row's classical tests as strings, modelled on Table 5 of Weron (2002).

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
            for estimate, stars in zip(analysis.estimates.values(), analysis.stars, strict=True):
                row[estimate.estimator.label] = f"{estimate.h:.3f} {stars}".strip()
            table = table or [[*row, "Values"]]
            table.append([*row.values(), f"{analysis.length:,}"])
        return table or [["Series", "Finding"]]

    def overview(self) -> TextTable:
        """Return a line for each series, with its direction, its memory and its volatility.

        A column is left out if no series has anything in it.
        """
        rows = []
        for key, of_volatility in self.volatility_rows.items():
            analysis = self.analyses[key]
            row = {
                "Series": self.label(key),
                "Direction": self.direction_finding(key),
                "Evidence": str(self.evidence(key)),
                "Memory": analysis.explanation.outcome.memory,
                "Latest H": "" if math.isnan(analysis.latest_h) else f"{analysis.latest_h:z.2f}",
                "Finding": self.finding(key),
                "Volatility": self._volatility_finding(of_volatility) if of_volatility else "",
                "Values": f"{analysis.length:,}",
            }
            direction = analysis.direction
            if direction and direction.rejected and analysis.evidence is Evidence.AGAINST:
                # The best model of the returns would seem to contradict the direction.
                row["Finding"], row["Memory"] = "no sign of long memory", "none"
            if direction and not math.isnan(direction.half_life):
                row["Direction"] += f"; half-life {half_life_in_words(direction)}"
            rows.append(row)
        titles = [title for title in (rows or [{}])[0] if any(row[title] for row in rows)]
        return [titles or ["Series"], *([row[title] or "–" for title in titles] for row in rows)]

    def _volatility_finding(self, key: Key) -> str:
        """Return what the classical tests and the models find in a row of volatility."""
        analysis = self.analyses[key]
        persistence = "no clear persistence"
        if significant(self.adjusted[key], analysis.options.level):
            finding, _ = persistence_in_words(analysis.test, analysis.conclusion)
            persistence = finding.removeprefix("shows ")
        memory = _MEMORY_OF_VOLATILITY[self.evidence(key)]
        if analysis.h < 0.5 and analysis.evidence is not Evidence.AGAINST:
            memory = self.finding(key)
        return f"{persistence}; {memory} ({key[1]})"

    @property
    def shows_classical_tests(self) -> bool:
        """Whether the user chose a null or the paper's settings, and so wants their table."""
        return any(each.options.null or each.options.preset for each in self.analyses.values())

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
        With a `split`, the figure has each series' change in H with its interval.
        """
        if self.before_after and self.changes:
            return as_plotly(self.before_after.figure())
        return as_plotly(self.forest(self.analyses))

    def summary(self, classical: bool = False) -> Summary:
        """Return the headline, table and notes. With `classical`, the table has every estimate."""
        if self.before_after:
            summary = self.before_after.summary()
            return summary._replace(notes=[*summary.notes, *self.notes, *self.problems()])
        found, others = self.sentences
        table = self.table() if classical or self.shows_classical_tests else self.overview()
        return Summary(
            found, [*filter(None, [others]), *self.lines], [table], self.notes + self.problems()
        )

"""The answer for one series, and its forms as a table."""

import math
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from hurstviz import export
from hurstviz.analysis.explanation import Explanation
from hurstviz.analysis.for_papers import latex_table, methods_paragraph
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.verdict import Conclusion, decide, survives
from hurstviz.analysis.wording.null_tests import (
    classical_tests_line,
    null_finding,
    null_sentences,
)
from hurstviz.analysis.wording.verdict import Sentences
from hurstviz.core.estimate import Estimate
from hurstviz.estimators.classical.published_bands import LEVELS, printed_band, printed_column
from hurstviz.inference.interval import Interval
from hurstviz.inference.significance import JointTest, NullTest, null_test
from hurstviz.plots import as_plotly
from hurstviz.plots.loglog import loglog, side_by_side
from hurstviz.preparation.prepare import PreparedSeries
from hurstviz.progress import Progress, progress_bar, silent
from hurstviz.selection.evidence import Evidence
from hurstviz.simulation.nulls import NULLS
from hurstviz.sources.tidy import name_place
from hurstviz.text import Printed, Summary, TextTable, and_list, capital, percent, show_p, span


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Printed):
    """The answer of `analyze` for one series. It prints as a sentence, tables and notes.

    Attributes
    ----------
    explanation : Explanation
        The comparison of models, which decides the verdict unless `null=` was given.
    estimates : dict of Estimate
        By method.
    intervals : dict of Interval
        By method, if they were asked for.
    test : JointTest
        Against the first null: white noise, unless `null=` named another.
    notes : tuple of str
        All that was done to the data.

    Examples
    --------
    >>> analysis = hv.analyze("djia")
    >>> analysis.transform, analysis.length, list(analysis.to_frame().index)
    ('log returns', 2526, ['rs', 'dfa', 'gph'])
    """

    data: PreparedSeries
    options: AnalysisOptions
    estimates: dict[str, Estimate]
    test: JointTest
    intervals: dict[str, Interval]
    explanation: Explanation
    notes: tuple[str, ...]
    _tried: dict[str, JointTest] = field(default_factory=dict, init=False)

    @property
    def labels(self) -> list[str]:
        return [estimate.estimator.label for estimate in self.estimates.values()]

    @property
    def sentences(self) -> Sentences:
        if self.options.null:
            return null_sentences(decide(self.test), self.data, self.labels)
        return self.explanation.sentences

    @property
    def lines(self) -> list[str]:
        """What stands under the verdict."""
        if self.options.null:
            return [self.sentences.detail]
        tests = classical_tests_line(self.data, self.explanation.selection, self.test, self.labels)
        return [self.sentences.detail, tests]

    @property
    def second_line(self) -> list[str]:
        """The verdict on a price's volatility, as a list that is empty if there is none."""
        verdict = "" if self.options.null else self.explanation.volatility_verdict
        return [verdict] if verdict else []

    @property
    def verdict(self) -> str:
        """The answer in a sentence or two."""
        return f"{self.sentences.headline} {self.sentences.dissent}".strip()

    @property
    def finding(self) -> str:
        """The answer in a phrase, such as "long memory (H = 0.74)", for a table."""
        if self.options.null:
            return null_finding(decide(self.test), self.data)
        return self.explanation.finding

    @property
    def conclusion(self) -> Conclusion:
        """The verdict in a word or two, for programs."""
        return decide(self.test).conclusion if self.options.null else self.explanation.conclusion

    @property
    def evidence(self) -> Evidence:
        """The `explanation`'s grade: "strong", "suggestive", "open" or "against"."""
        return self.explanation.evidence

    @property
    def h(self) -> float:
        """H of the best model with long memory, whether or not that model won."""
        return self.explanation.h

    @property
    def h_identified(self) -> bool:
        """Whether the data pin `h` down. If they do not, only the `interval` means anything."""
        return self.explanation.h_identified

    @property
    def interval(self) -> Interval:
        """The confidence interval (low, high) for `h`."""
        return self.explanation.interval

    @property
    def interval_to_draw(self) -> Interval | None:
        """The verdict's interval for a plot: without its centre if H is not identified."""
        if self.options.null:
            return None
        return self.interval if self.h_identified else Interval(*self.interval, math.nan, "")

    @property
    def rivals(self) -> list[str]:
        """The nulls that are worth trying, because white noise was rejected."""
        if self.options.null or not self.test.rejected:
            return []
        signed = next(iter(self.estimates.values())).sample.signed
        possible = (name for name, null in NULLS.items() if signed or not null.needs_signs)
        return [name for name in possible if name != self.test.null]

    @property
    def tests(self) -> dict[str, JointTest]:
        """Each null's test, by name. The `rivals` are simulated when this is first read."""
        with progress_bar() as progress:
            return self.try_rivals(progress)

    def try_rivals(self, progress: Progress = silent) -> dict[str, JointTest]:
        """The `tests`, with a report on the way. If it is abandoned, the next call resumes."""
        options, estimates, tests = self.options, list(self.estimates.values()), self._tried
        tests.setdefault(self.test.null, self.test)
        for name in self.rivals:
            if name not in tests:
                how = options.level, options.paths, options.seed, progress
                tests[name] = null_test(estimates, name, *how)
        return tests

    @property
    def pvalue(self) -> float:
        """The joint p-value of all methods against the first null."""
        return self.test.pvalue

    @property
    def surviving(self) -> tuple[str, ...]:
        """The nulls that were tried and can explain the estimates."""
        return tuple(name for name, test in self.tests.items() if survives(test, self.test))

    @property
    def transform(self) -> str:
        return self.data.transform

    @property
    def values(self) -> pd.Series:
        """The values after resampling and the transform, such as a price's log returns."""
        return self.data.series.set_axis(self.data.labels_at(self.data.series.index))

    @property
    def length(self) -> int:
        return next(iter(self.estimates.values())).length

    def tested(self) -> list[tuple[Estimate, NullTest]]:
        return list(zip(self.estimates.values(), self.test.tests, strict=True))

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for estimate, test in self.tested():
            method = estimate.method
            printed = printed_column(estimate.estimator) if test.level in LEVELS else None
            published = (math.nan, math.nan)
            if printed:
                published = printed_band(printed, estimate.length, test.level)
            row = {
                "method": method,
                "label": estimate.estimator.label,
                "cutoffs": estimate.estimator.setting,
                "length": estimate.length,
                "h": estimate.h,
                "null": test.null,
                "level": test.level,
                "low": test.low,
                "high": test.high,
                "pvalue": test.pvalue,
                "stars": test.stars,
                "published_low": published[0],
                "published_high": published[1],
            }
            if method in self.intervals:
                interval = self.intervals[method]
                row.update(h_corrected=interval.corrected, h_low=interval.low, h_high=interval.high)
            rows.append(row)
        return rows

    def to_frame(self) -> pd.DataFrame:
        """A row for each method. `low` and `high` are the null band; `h_low`… the interval."""
        return pd.DataFrame(self.rows()).set_index("method")

    def plot(self) -> Any:
        """The log-log plots side by side, as one plotly Figure."""
        return as_plotly(side_by_side([*map(loglog, self.estimates.values(), self.test.tests)]))

    def to_csv(self) -> str:
        """The table as CSV text, with the conclusion and the format's version."""
        return export.rows_to_csv(self.csv_rows())

    def to_json(self) -> str:
        """All numbers, notes and options as JSON text."""
        return export.to_json(self.as_record())

    def to_latex(self) -> str:
        """Return the table of estimates as LaTeX, with the verdict as its caption.

        The table needs no package. Names from your data are escaped.

        Examples
        --------
        >>> print(hv.analyze("nile").to_latex().splitlines()[0])
        \\begin{table}
        """
        reading = (
            f"A null band holds {percent(self.options.level)} of the estimates on simulated series "
            f"of {self.test.hypothesis.title}. Stars mark the 90%, 95% and 99% levels. Published "
            "bands are those of Weron (2002)."
        )
        return latex_table(self.estimates_table(), f"{self.verdict} {reading}")

    def methods_text(self) -> str:
        """Return a paragraph for the methods section of a paper, and its references, as plain text.

        It gives the data, the transform, the cutoffs, the null, the number of paths, the seed and
        the version of hurstviz.

        Examples
        --------
        >>> "10,000 simulated paths of white noise" in hv.analyze("nile").methods_text()
        True
        """
        return methods_paragraph(self.data, self.options, list(self.estimates.values()), self.test)

    def as_record(self) -> dict[str, Any]:
        data = self.data
        nulls = [
            {"null": name, "pvalue": t.pvalue, "paths": t.paths, "survives": name in self.surviving}
            for name, t in self.tests.items()
        ]
        return {
            **export.STAMP,
            "series": data.provenance.title,
            "origin": data.provenance.origin,
            "column": data.provenance.column,
            "start": name_place(data.covered[0]),
            "end": name_place(data.covered[-1]),
            "transform": self.transform,
            "length": self.length,
            "verdict": self.verdict,
            "conclusion": str(self.conclusion),
            "evidence": str(self.evidence),
            "finding": self.finding,
            "pvalue": self.pvalue,
            "h": self.h,
            "h_identified": self.h_identified,
            "interval": list(self.interval),
            "explanation": self.explanation.as_record(),
            "volatility": self.explanation.volatility_record(),
            "estimates": self.rows(),
            "nulls": nulls,
            "notes": self.notes,
            "options": self.options.as_dict() | data.recipe.steps(),
        }

    def csv_rows(self) -> list[dict[str, Any]]:
        about = {"series": self.data.provenance.title, "transform": self.transform}
        overall = {
            "joint_pvalue": self.pvalue,
            "conclusion": str(self.conclusion),
            "paths": self.test.paths,
            "seed": self.options.seed,
            **self.model_columns(),
            "finding": self.finding,
            "h_identified": self.h_identified,
            **self.data.source_columns(),
        }
        return [about | row | overall for row in self.rows()]

    def model_columns(self) -> dict[str, Any]:
        low, high = self.explanation.outcome.interval
        return {
            "model_h": self.h,
            "model_low": low,
            "model_high": high,
            "lead": self.explanation.lead,
            "evidence": str(self.evidence),
            "d": self.explanation.d,
            "half_life": self.explanation.half_life,
            "time_unit": self.explanation.time_unit,
        }

    def estimates_table(self) -> TextTable:
        level = percent(self.options.level)
        interval = ["Corrected H", f"{level} interval for H"] if self.intervals else []
        table = [["Method", "Cutoffs", "H", *interval, f"{level} null band", "p", "Published band"]]
        for row in self.rows():
            if self.intervals:
                corrected = "–" if math.isnan(row["h_corrected"]) else f"{row['h_corrected']:.3f}"
                interval = [corrected, span(row["h_low"], row["h_high"])]
            p = f"{show_p(row['pvalue'])} {row['stars']}".strip()
            ours, theirs = (span(row[f"{of}low"], row[f"{of}high"]) for of in ("", "published_"))
            table.append(
                [row["label"], row["cutoffs"], f"{row['h']:.3f}", *interval, ours, p, theirs]
            )
        return table

    def nulls_table(self) -> TextTable:
        table = [["Null", "Simulated as", "Joint p", "Outcome"]]
        for name, test in self.tests.items():
            outcome = "rejected"
            if name in self.surviving:
                outcome = "survives: it gives even more" if test.rejected else "survives"
            null = test.hypothesis
            table.append([capital(null.explanation), null.title, show_p(test.pvalue), outcome])
        return table

    def tables(self) -> list[TextTable]:
        return [self.estimates_table(), *([self.nulls_table()] if self.rivals else [])]

    def summary(self, rivals: bool = False) -> Summary:
        """What is printed: with the table of the `rivals`, or else with how to ask for them."""
        tables = self.tables() if rivals else [self.estimates_table()]
        ranking = [] if self.options.null else [self.explanation.table()]
        notes = list(self.notes)
        if self.rivals and not rivals:
            names = and_list(self.rivals)
            notes.append(f"For the rival nulls ({names}), ask for .tests, or --rivals in a shell.")
        return Summary(self.verdict, self.second_line + self.lines, ranking + tables, notes)

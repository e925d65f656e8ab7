"""`Analysis`, the result of `analyze`, with its tables and export formats."""

import math
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

import pandas as pd

from hurstviz import export
from hurstviz.analysis.latex import latex_table
from hurstviz.analysis.methods_text import methods_paragraph
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.rolling.estimates import latest_h
from hurstviz.analysis.wording import classical_tests_line, null_finding, null_sentences
from hurstviz.core.estimate import Estimate
from hurstviz.core.estimators.classical.published_bands import LEVELS, printed_band, printed_column
from hurstviz.core.inference.interval import Interval
from hurstviz.core.inference.significance import JointTest, NullTest, null_test
from hurstviz.core.plots.drawing import as_plotly
from hurstviz.core.plots.loglog import loglog, side_by_side
from hurstviz.core.simulation.nulls import NULLS
from hurstviz.core.variance_ratio import VarianceRatio
from hurstviz.models.evidence import Evidence
from hurstviz.progress import Progress, progress_bar, silent
from hurstviz.series.prepare import PreparedSeries
from hurstviz.sources.tidy import format_label
from hurstviz.text import Printed, Summary, TextTable, and_list, capital, percent, show_p, span
from hurstviz.verdict.conclusion import Conclusion, decide, survives
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.verdict import Sentences


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Printed):
    """The result of `analyze`: the verdict on one series, its estimates of H and their tests.

    It prints as a sentence, tables and notes.

    Attributes
    ----------
    explanation : Explanation
        The comparison of models, which decides the verdict unless `null=` was given.
    estimates : dict of Estimate
        Each method's estimate of H, by method name, such as "dfa".
    intervals : dict of Interval
        Each method's confidence interval for H, by method name. It is empty unless `intervals=True`
        was given.
    test : JointTest
        The test of all estimates against white noise, or against the null that `null=` named.
    notes : tuple of str
        Sentences that say how the data were prepared and how the tests were run.
    sign_test : JointTest or None
        For returns that reject white noise, the test against the same returns with random signs.
        Stars are printed only where both tests reject. It is None with `null=` or `preset=`.

    Examples
    --------
    >>> analysis = hv.analyze("djia")
    >>> analysis.transform, analysis.length, list(analysis.to_frame().index)
    ('log returns', 2526, ['rs', 'dfa', 'gph'])
    """

    options: AnalysisOptions
    estimates: dict[str, Estimate]
    test: JointTest
    intervals: dict[str, Interval]
    explanation: Explanation
    notes: tuple[str, ...]
    sign_test: JointTest | None = None
    checks_signs: bool = False
    _tests_by_null: dict[str, JointTest] = field(default_factory=dict)

    @property
    def data(self) -> PreparedSeries:
        return self.explanation.data

    def without_models(self) -> "Analysis":
        """Return a copy that takes far less memory, and refits its models on demand."""
        return replace(self, explanation=self.explanation.without_models())

    @property
    def labels(self) -> list[str]:
        """The display name of each method, such as "DFA", in the order of `estimates`."""
        return [estimate.estimator.label for estimate in self.estimates.values()]

    @property
    def sentences(self) -> Sentences:
        """The verdict in words: from the test if `null=` was given, or else from the models."""
        if self.options.null:
            return null_sentences(self.test, self.data, self.labels)
        if self.data.transform.measures_volatility:
            return self.explanation.sentences_on_volatility([*self.estimates.values()], self.test)
        return self.explanation.sentences

    @property
    def direction(self) -> VarianceRatio | None:
        """Whether the series trends or reverts, as in `Explanation.direction`; or None."""
        return self.explanation.direction

    @cached_property
    def latest_h(self) -> float:
        """The last value of the Rolling view's default curve: DFA's H in the latest window."""
        return latest_h(self.data.trusted.to_numpy())

    @property
    def why_h(self) -> str:
        """Sentences on a model's H that is above 1 or far from the estimates; usually empty."""
        return self.explanation.why_h([*self.estimates.values()], self.test)

    @property
    def stars(self) -> list[str]:
        """The stars to print for each method. For returns, both nulls must be rejected."""
        if not self.checks_signs:
            return [test.stars for test in self.test.tests]
        if not (self.sign_test and self.sign_test.rejected):
            return [""] * len(self.estimates)
        pairs = zip(self.test.tests, self.sign_test.tests, strict=True)
        return [min(white.stars, flipped.stars) for white, flipped in pairs]

    @property
    def lines(self) -> list[str]:
        """The lines printed below the verdict: its supporting figures and the classical tests."""
        if self.options.null:
            return [self.sentences.detail]
        tests = classical_tests_line(self.explanation, self.test, self.labels, self.sign_test)
        return [line for line in (self.sentences.detail, self.why_h, tests) if line]

    @property
    def volatility_lines(self) -> list[str]:
        """A list with the sentence on a price's volatility, or an empty list if there is none."""
        verdict = "" if self.options.null else self.explanation.volatility_verdict
        return [verdict] if verdict else []

    @property
    def verdict(self) -> str:
        """The verdict in plain English: the direction, if there is one, and then long memory."""
        return f"{self.sentences.headline} {self.sentences.dissent}".strip()

    @property
    def finding(self) -> str:
        """The verdict in a phrase, such as "long memory (H = 0.74)", for a table."""
        if self.options.null:
            return null_finding(self.test, self.data)
        return self.explanation.finding

    @property
    def conclusion(self) -> Conclusion:
        """The verdict as a `Conclusion`: a short code for programs, such as "long memory"."""
        return decide(self.test) if self.options.null else self.explanation.conclusion

    @property
    def evidence(self) -> Evidence:
        """The grade of evidence for long memory: "strong", "suggestive", "open" or "against".

        It always comes from the comparison of models, even if `null=` was given.
        """
        return self.explanation.evidence

    @property
    def h(self) -> float:
        """The Hurst exponent H of the analysed values, from the best model with long memory.

        It is reported even if a model without long memory fits better, so read it together with
        `evidence`. The classical estimates of H are in `estimates`.
        """
        return self.explanation.h

    @property
    def h_identified(self) -> bool:
        """Whether the data determine H well enough for the estimate `h` to be meaningful.

        If this is False, report only the confidence interval, `interval`.
        """
        return self.explanation.h_identified

    @property
    def interval(self) -> Interval:
        """The confidence interval for H around the estimate `h`, as an `Interval` (low, high)."""
        return self.explanation.interval

    @property
    def interval_to_draw(self) -> Interval | None:
        """The confidence interval for H to show in a plot, or None if `null=` was given.

        Its point estimate is NaN if the data do not determine H, so that no marker is drawn.
        """
        if self.options.null:
            return None
        return self.interval if self.h_identified else Interval(*self.interval, math.nan, "")

    @property
    def rivals(self) -> list[str]:
        """The names of the further null models to test after white noise was rejected.

        The list is empty if white noise was not rejected, or if `null=` was given.
        """
        if self.options.null or not self.test.rejected:
            return []
        signed = next(iter(self.estimates.values())).sample.signed
        possible = (name for name, null in NULLS.items() if signed or not null.needs_signs)
        return [name for name in possible if name != self.test.null]

    @property
    def tests(self) -> dict[str, JointTest]:
        """The `JointTest` against each null model that is tested, by name, such as "white".

        If white noise was rejected and `null=` was not given, this includes "shuffle", "ar1" and,
        for signed values, "sign-flip". Those are simulated when this is first read.
        """
        with progress_bar() as progress:
            return self.try_rivals(progress)

    def try_rivals(self, progress: Progress = silent) -> dict[str, JointTest]:
        """Test the null models that are still untested, reporting progress, and return all tests.

        If the call is interrupted, the next one resumes where it stopped.
        """
        options, estimates, tests = self.options, list(self.estimates.values()), self._tests_by_null
        tests.setdefault(self.test.null, self.test)
        for name in self.rivals:
            if name not in tests:
                simulation_settings = options.level, options.paths, options.seed, progress
                tests[name] = null_test(estimates, name, *simulation_settings)
        return tests

    def _tests(self, with_rivals: bool) -> dict[str, JointTest]:
        """Return `tests`; or, without rivals, only those that need no further simulation."""
        return self.tests if with_rivals else {self.test.null: self.test} | self._tests_by_null

    @property
    def pvalue(self) -> float:
        """The joint p-value of all methods against white noise, or the null that `null=` named."""
        return self.test.pvalue

    @property
    def surviving(self) -> tuple[str, ...]:
        """The names of the tested null models that can still explain the estimates of H.

        A null model stays plausible if the test does not reject it, or if its simulated H lies even
        further from 0.5 than the observed H. Reading this runs the simulations of `tests`.
        """
        return tuple(name for name, test in self.tests.items() if survives(test, self.test))

    @property
    def transform(self) -> str:
        """The name of the transform that was applied, such as "log returns" or "as is"."""
        return self.data.transform.name

    @property
    def values(self) -> pd.Series:
        """The Series of values after resampling and the transform, such as log returns."""
        return self.data.series.set_axis(self.data.labels_at(self.data.series.index))

    @property
    def length(self) -> int:
        """The number of values that the estimators used.

        It can be slightly less than the length of `values`, if the box sizes must divide it.
        """
        return next(iter(self.estimates.values())).length

    def tested(self) -> list[tuple[Estimate, NullTest]]:
        """Return each method's estimate of H paired with its test against the null."""
        return list(zip(self.estimates.values(), self.test.tests, strict=True))

    def rows(self) -> list[dict[str, Any]]:
        """Return the rows of `to_frame` as dicts, one for each method."""
        rows = []
        for position, (estimate, test) in enumerate(self.tested()):
            method = estimate.method
            published_column = printed_column(estimate.estimator) if test.level in LEVELS else None
            published = (math.nan, math.nan)
            if published_column:
                published = printed_band(published_column, estimate.length, test.level)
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
            if self.checks_signs:
                flipped = self.sign_test.tests[position].pvalue if self.sign_test else math.nan
                row.update(sign_flip_pvalue=flipped, printed_stars=self.stars[position])
            if method in self.intervals:
                interval = self.intervals[method]
                row.update(h_corrected=interval.corrected, h_low=interval.low, h_high=interval.high)
            rows.append(row)
        return rows

    def to_frame(self) -> pd.DataFrame:
        """Return a DataFrame of the estimates of H and their tests, indexed by method.

        The columns are:

        - `label`, `cutoffs`, `length`: the method's name, its box sizes or frequencies, and the
          number of values used.
        - `h`: the method's estimate of H.
        - `null`, `level`: the null hypothesis and the confidence level.
        - `low`, `high`: the range expected from white noise, or from the chosen null. This is not a
          confidence interval for H.
        - `pvalue`, `stars`: the two-sided p-value. One, two and three stars mean p ≤ 0.10, 0.05 and
          0.01.
        - `published_low`, `published_high`: the range expected from white noise by the formulas of
          Weron (2002), or NaN where they do not apply.
        - `sign_flip_pvalue`, `printed_stars`: for returns, the p-value against the same returns
          with random signs (NaN unless white noise is rejected), and the stars that hold against
          both. Volatility clusters alone often earn the `stars` of white noise.
        - `h_corrected`, `h_low`, `h_high`: the bias-corrected estimate and the confidence interval
          for H. They are present only with `intervals=True`.
        """
        return pd.DataFrame(self.rows()).set_index("method")

    def plot(self) -> Any:
        """Return a plotly Figure with the log-log plot of each method, side by side."""
        return as_plotly(side_by_side([*map(loglog, self.estimates.values(), self.test.tests)]))

    def to_csv(self) -> str:
        """Return the table of `to_frame` as CSV text, with the verdict repeated in each row.

        In each row, `low` and `high` are the range expected from white noise (or from the chosen
        null), and `model_low` and `model_high` are the confidence interval for H around `model_h`.
        The version of the export format is included.
        """
        return export.rows_to_csv(self.csv_rows())

    def to_json(self) -> str:
        """Return the verdict, all estimates and tests, the notes and the options as JSON text.

        This runs any simulations of `tests` that have not been run yet.
        """
        return export.to_json(self.as_record())

    def to_latex(self) -> str:
        """Return the table of estimates as LaTeX, with the verdict and its figures as the caption.

        The table needs no package. Names from your data are escaped, and a table that is too wide
        for the page is continued below.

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
        caption = " ".join([self.verdict, *self.lines, reading])
        return latex_table(self.estimates_table(), caption)

    def methods_text(self) -> str:
        """Return a paragraph for the methods section of a paper, and its references, as plain text.

        It gives the data, the transform, the cutoffs, the null, the number of paths, the seed and
        the version of hurstviz.

        Examples
        --------
        >>> "10,000 simulated paths of white noise" in hv.analyze("nile").methods_text()
        True
        """
        return methods_paragraph(
            self.explanation, self.options, list(self.estimates.values()), self.test
        )

    def as_record(self, with_rivals: bool = True) -> dict[str, Any]:
        """Return the content of `to_json` as a dict. Without rivals, no further null is run."""
        data = self.data
        nulls = [
            {"null": name, "pvalue": t.pvalue, "paths": t.paths, "survives": survives(t, self.test)}
            for name, t in self._tests(with_rivals).items()
        ]
        return {
            **export.STAMP,
            "series": data.provenance.title,
            "origin": data.provenance.origin,
            "column": data.provenance.column,
            "start": format_label(data.covered[0]),
            "end": format_label(data.covered[-1]),
            "transform": self.transform,
            "length": self.length,
            "verdict": self.verdict,
            "direction": self.explanation.direction_record(),
            "finding": self.finding,
            "conclusion": str(self.conclusion),
            "evidence": str(self.evidence),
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
        """Return the rows of `to_csv` as dicts: one for each method, with the overall verdict."""
        about = {"series": self.data.provenance.title, "transform": self.transform}
        about |= direction_columns(self.direction)
        overall = {
            "joint_pvalue": self.pvalue,
            "finding": self.finding,
            "conclusion": str(self.conclusion),
            "paths": self.test.paths,
            "seed": self.options.seed,
            **self.model_columns(),
            "h_identified": self.h_identified,
            **source_columns(self.data),
            **self._volatility_columns(),
        }
        return [about | row | overall for row in self.rows()]

    def _volatility_columns(self) -> dict[str, Any]:
        """Return the export columns with the verdict on a price's volatility; empty for others."""
        record = None if self.options.null else self.explanation.volatility_record()
        names = "transform", "finding", "conclusion", "evidence", "h", "h_identified"
        columns = {name: record and record[name] for name in names}
        columns["low"], columns["high"] = record["interval"] if record else (None, None)
        return {f"volatility_{name}": value for name, value in columns.items()}

    def model_columns(self) -> dict[str, Any]:
        """Return the export columns that come from the comparison of models, by column name.

        `model_low` and `model_high` are the confidence interval for H.
        """
        low, high = self.explanation.outcome.interval
        return {
            "model_h": self.h,
            "model_low": low,
            "model_high": high,
            "lead": self.explanation.lead,
            "evidence": str(self.evidence),
            "d": self.explanation.d,
            "d_of": self.explanation.d_of,
            "half_life": self.explanation.half_life,
            "time_unit": self.explanation.time_unit,
        }

    def estimates_table(self) -> TextTable:
        """Return the printed table of each method's H, null band and p-value, as strings."""
        level = percent(self.options.level)
        interval = ["Corrected H", f"{level} interval for H"] if self.intervals else []
        table = [["Method", "Cutoffs", "H", *interval, f"{level} null band", "p", "Published band"]]
        for row, stars in zip(self.rows(), self.stars, strict=True):
            if self.intervals:
                corrected = "–" if math.isnan(row["h_corrected"]) else f"{row['h_corrected']:.3f}"
                interval = [corrected, span(row["h_low"], row["h_high"])]
            p = f"{show_p(row['pvalue'])} {stars}".strip()
            simulated_band, published_band = (
                span(row[f"{prefix}low"], row[f"{prefix}high"]) for prefix in ("", "published_")
            )
            table.append(
                [
                    row["label"],
                    row["cutoffs"],
                    f"{row['h']:.3f}",
                    *interval,
                    simulated_band,
                    p,
                    published_band,
                ]
            )
        return table

    def nulls_table(self, with_rivals: bool = True) -> TextTable:
        """Return the printed table of each null model's p-value and outcome, as rows of strings."""
        table = [["Null", "Simulated as", "Joint p", "Outcome"]]
        for test in self._tests(with_rivals).values():
            outcome = "rejected"
            if survives(test, self.test):
                outcome = "survives: it gives even more" if test.rejected else "survives"
            null = test.hypothesis
            table.append([capital(null.explanation), null.title, show_p(test.pvalue), outcome])
        return table

    def summary(self, rivals: bool = False) -> Summary:
        """Return the verdict, tables and notes that are shown when the analysis is printed.

        If white noise was rejected, `rivals=True` adds the tests against the other null models.
        Otherwise a note says how to ask for them.
        """
        tables = [self.estimates_table(), *([self.nulls_table()] if rivals and self.rivals else [])]
        ranking = [] if self.options.null else [self.explanation.table()]
        notes = list(self.notes)
        if self.rivals and not rivals:
            names = and_list(self.rivals)
            notes.append(f"For the rival nulls ({names}), ask for .tests, or --rivals in a shell.")
        return Summary(self.verdict, self.volatility_lines + self.lines, ranking + tables, notes)


def source_columns(data: PreparedSeries) -> dict[str, str | None]:
    """Return the column read, its dates, and any resampling or removal, for an export."""
    first, last = map(format_label, data.covered[[0, -1]])
    return {
        "column": data.provenance.column,
        "start": first,
        "end": last,
        "every": str(data.recipe.every) if data.recipe.every else None,
        "remove": " ".join(data.recipe.remove) or None,
    }


def direction_columns(result: VarianceRatio | None) -> dict[str, Any]:
    """Return the direction as a code, in words and as a p-value, for an export; empty if None."""
    return {
        "direction": result and result.direction,
        "direction_finding": result and result.finding,
        "direction_pvalue": result and result.pvalue,
    }

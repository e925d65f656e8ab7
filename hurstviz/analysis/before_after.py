"""The table of H before and after a date for several series, adjusted for their number."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from hurstviz.analysis.difference import HDifference, change_at, figure_of
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.core.inference.hypothesis_test import significant
from hurstviz.core.inference.significance import holm, paths_to_resolve
from hurstviz.core.plots.style import Figure
from hurstviz.errors import DataError, OptionError
from hurstviz.progress import Progress, part
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import Summary, TextTable, and_list, counted, percent, show_p, signed, some_of

# The columns that a split adds to an exported row, and their names in a difference's own record.
_COLUMNS = {
    "split": "split",
    "split_method": "method",
    "h_before": "h_first",
    "h_after": "h_second",
    "change": "estimate",
    "change_low": "low",
    "change_high": "high",
    "change_pvalue": "pvalue",
    "direction_before": "direction_first",
    "direction_after": "direction_second",
}


def change_columns(change: HDifference) -> dict[str, Any]:
    """Return the columns that a split adds to a row of an export."""
    record = change.as_record()
    return {column: record[name] for column, name in _COLUMNS.items()}


@dataclass(frozen=True, eq=False)
class BeforeAfter:
    """The change in H at one date, the `split`, in each of several series.

    `changes` has the test of each series by name, and `failures` the reason for each that cannot be
    split there.
    """

    split: str
    changes: dict[str, HDifference]
    failures: dict[str, str]

    @classmethod
    def of(
        cls,
        series: Mapping[str, PreparedSeries],
        split: Any,
        options: AnalysisOptions,
        progress: Progress,
    ) -> "BeforeAfter":
        """Test each series by DFA, or by the first method of `options` if DFA is not among them."""
        options = replace(options, methods=("dfa",)) if "dfa" in options.methods else options
        changes, failures = {}, {}
        for position, (name, data) in enumerate(series.items()):
            report = part(progress, position, len(series), name)
            try:
                change = change_at(data, split, options, report)
                # Each side of a two-sided test counts as a test of its own.
                needed = paths_to_resolve(
                    change.pvalue / 2, change.paths, 2 * len(series), change.level
                )
                if needed > change.paths and not options.paths:
                    change = change_at(data, split, replace(options, paths=needed), report)
                changes[name] = change
            except OptionError:
                raise
            except DataError as error:
                failures[name] = str(error)
        return cls(str(split), changes, failures)

    @cached_property
    def adjusted(self) -> dict[str, float]:
        """The p-value of each series after Holm's adjustment."""
        pvalues = [change.pvalue for change in self.changes.values()]
        return dict(zip(self.changes, holm(pvalues), strict=True))

    def finding(self, name: str) -> str:
        """Return "rose" or "fell", after "perhaps" if the adjustment withdrew it; or "no sign"."""
        change = self.changes[name]
        if not change.rejected:
            return "no sign"
        verb = "rose" if change.is_higher else "fell"
        return verb if significant(self.adjusted[name], change.level) else f"perhaps {verb}"

    def columns(self, name: str) -> dict[str, Any]:
        """Return the columns that the split adds to the exported row of a series."""
        if name not in self.changes:
            return {"change_error": self.failures[name]}
        adjusted = {
            "change_adjusted_pvalue": self.adjusted[name],
            "change_finding": self.finding(name),
        }
        return change_columns(self.changes[name]) | adjusted

    @property
    def sentence(self) -> str:
        """In which series H changed, and how large a change the others could have hidden."""
        if not self.changes:
            return f"No series can be split at {self.split}."
        groups = {
            verb: [n for n in self.changes if self.finding(n) == verb] for verb in ("rose", "fell")
        }
        found = [f"{verb} in {some_of(names)}" for verb, names in groups.items() if names]
        others = [name for name in self.changes if self.finding(name) not in groups]
        opening = f"At {self.split}, H {and_list(found)}." if found else ""
        if not others:
            return opening
        reach = max(max(-self.changes[name].low, self.changes[name].high) for name in others)
        missed = f"a change of up to {reach:.2f}" if reach < 1 else "a change of any size"
        where = f"in {some_of(others)}" if found else f"at {self.split} in {some_of(others)}"
        rest = f"No clear sign that H changed {where}, but {missed} could have been missed."
        return f"{opening} {rest}".strip()

    def table(self) -> TextTable:
        """Return a line for each series that could be split."""
        rows = []
        for name, change in self.changes.items():
            row = {
                "Series": name,
                "H before": f"{change.h_first:z.2f}",
                "H after": f"{change.h_second:z.2f}",
                "Change": signed(change.estimate, 2),
                f"{percent(change.level)} interval": change.interval_in_words,
                "p": show_p(change.pvalue),
                "Adjusted p": show_p(self.adjusted[name]),
                "Finding": self.finding(name),
                "Values": " / ".join(f"{len(side.series):,}" for side in change.sides),
            }
            for side, direction in zip(("before", "after"), change.directions, strict=True):
                row[f"Direction {side}"] = direction.finding if direction else ""
            rows.append(row)
        titles = [title for title in (rows or [{}])[0] if any(row[title] for row in rows)]
        return [titles or ["Series"], *([row[title] or "–" for title in titles] for row in rows)]

    def figure(self, most_rows: int | None = None) -> Figure:
        return figure_of(dict(list(self.changes.items())[:most_rows]))

    def summary(self) -> Summary:
        """Return the sentence, the lines on how it was found, the table, and the failures."""
        changes, lines = list(self.changes.values()), []
        if changes:
            nouns = dict.fromkeys(change.sides[0].transform.noun or "values" for change in changes)
            lines.append(
                f"H is that of the {and_list(list(nouns))}, by {changes[0].estimator.label}. The "
                f"findings allow for {counted(len(changes), 'test')} by Holm's method; the "
                "intervals and directions do not."
            )
            cautions = dict.fromkeys(caution for change in changes for caution in change.cautions)
            lines.append(" ".join(cautions))
        failures = [f"{name}: {reason}" for name, reason in self.failures.items()]
        return Summary(self.sentence, lines, [self.table()] if changes else [], failures)

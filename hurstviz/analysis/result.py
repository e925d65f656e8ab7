"""The answer for one series, and its forms as a table."""

import math
from dataclasses import dataclass
from typing import Any

import pandas as pd

from hurstviz.analysis.options import Options
from hurstviz.analysis.prepare import Prepared
from hurstviz.analysis.verdict import Verdict, survives
from hurstviz.estimators.estimate import Estimate
from hurstviz.inference.interval import Interval
from hurstviz.inference.published import LEVELS, printed_band, printed_column
from hurstviz.inference.significance import JointTest


@dataclass(frozen=True, eq=False, repr=False)
class Analysis:
    """`estimates` and `intervals` are keyed by method, `tests` by null, the first null first."""

    data: Prepared
    options: Options
    estimates: dict[str, Estimate]
    tests: dict[str, JointTest]
    intervals: dict[str, Interval]
    judgement: Verdict
    notes: tuple[str, ...]

    @property
    def verdict(self) -> str:
        return f"{self.judgement.headline} {self.judgement.dissent}".strip()

    @property
    def conclusion(self) -> str:
        """The verdict in a word or two, for programs; docs/methods.md lists the values."""
        return self.judgement.conclusion

    @property
    def test(self) -> JointTest:
        """The test against the first null: white noise, unless `null=` named another."""
        return next(iter(self.tests.values()))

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
    def length(self) -> int:
        return next(iter(self.estimates.values())).length

    def rows(self) -> list[dict[str, Any]]:
        rows = []
        for (method, estimate), test in zip(self.estimates.items(), self.test.tests, strict=True):
            printed = printed_column(estimate.fit) if test.level in LEVELS else None
            published = (math.nan, math.nan)
            if printed:
                published = printed_band(printed, estimate.length, test.level)
            row = {
                "method": method,
                "label": estimate.fit.label,
                "cutoffs": estimate.fit.setting,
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
        from hurstviz.plots import as_plotly
        from hurstviz.plots.loglog import loglog_row

        return as_plotly(loglog_row(self))

    def to_csv(self) -> str:
        from hurstviz.analysis.export import csv_rows, rows_to_csv

        return rows_to_csv(csv_rows(self))

    def to_json(self) -> str:
        from hurstviz.analysis.export import as_record, to_json

        return to_json(as_record(self))

    def __repr__(self) -> str:
        from hurstviz.analysis.tables import analysis_text

        return analysis_text(self)

    def _repr_html_(self) -> str:
        from hurstviz.analysis.tables import analysis_html

        return analysis_html(self)

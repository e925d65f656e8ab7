"""The Compare view's HTML table, which can be sorted and filtered.

Each row can also draw its estimates of H against the range expected under the null hypothesis.
"""

import json
import math
from collections.abc import Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import pandas as pd

from hurstviz.analysis.comparison import Comparison, Key
from hurstviz.app.widget.glossary import tip
from hurstviz.app.widget.parts import as_markup, without_python
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.models.evidence import Evidence
from hurstviz.verdict.conclusion import CLAIMS

# The headings of the columns that can be shown, each with the name of the value to sort by.
_COLUMNS = {
    "Series": "series",
    "Direction": "direction_pvalue",
    "Evidence": "grade",
    "Memory": "model_h",
    "Latest H": "latest_h",
    "Finding": "finding",
    "Volatility": "volatility",
    "Values": "length",
    "ΔBIC": "lead",
    "Needed": "margin",
    "Adjusted p": "adjusted_pvalue",
}
_ASCENDING_FIRST = ("series", "finding", "volatility", "adjusted_pvalue", "direction_pvalue")
_LINE_HEIGHT = 8  # the height in pixels of each method's line in a row's chart


@dataclass(frozen=True)
class Row:
    """One row of the comparison table.

    `keys` name its analyses by series and transform: one, then any of its volatility, or none if
    the series failed. `cells` holds the displayed text by heading, and `values` the values for
    sorting and drawing, named as in `Comparison.rows`. `is_first` marks the first row of a series.
    """

    keys: list[Key]
    cells: dict[str, str]
    values: dict[str, Any]
    is_first: bool = False

    @property
    def words(self) -> str:
        """The text that the table's filter searches: the row's name and its findings."""
        titles = "Series", "Direction", "Evidence", "Finding", "Volatility"
        return "\n".join(self.cells.get(title, "") for title in titles).casefold()


@dataclass(frozen=True)
class ComparisonTable:
    """A comparison of many series, as a table that can be sorted, filtered and written as HTML."""

    rows: list[Row]
    estimators: list[Estimator]
    columns: dict[str, str]  # each heading, and the name to sort by

    @classmethod
    def of(cls, comparison: Comparison, classical: bool) -> "ComparisonTable":
        """Build the table with a row for each series or, if `classical`, for each analysis."""
        headings, *table = comparison.table() if classical else comparison.overview()
        values_of, rows = dict(zip(comparison.analyses, comparison.rows(), strict=False)), []
        pairs = dict.fromkeys(comparison.analyses) if classical else comparison.volatility_rows
        for (key, of_volatility), texts in zip(pairs.items(), table, strict=True):
            cells = dict(zip(headings, texts, strict=True))
            values = {n: x for n, x in values_of[key].items() if not pd.isna(x)}
            values |= {"series": cells["Series"].casefold(), "finding": cells["Finding"]}
            values["grade"] = -list(Evidence).index(values["evidence"])
            if of_volatility:
                values["volatility"] = cells["Volatility"]
            keys = [key, of_volatility] if of_volatility else [key]
            rows.append(Row(keys, cells, values, key in comparison.volatility_rows))
        for name, error in comparison.failures.items():
            rows.append(Row([], {"Series": name, "Finding": error}, {"series": name.casefold()}))
        first = next(iter(comparison.analyses.values()), None)
        estimators = [estimate.estimator for estimate in first.estimates.values()] if first else []
        names = _COLUMNS | {estimator.label: estimator.name for estimator in estimators}
        return cls(rows, estimators, {h: name for h, name in names.items() if h in headings})

    def arranged(self, sort: str, find: str) -> list[Row]:
        """Return the rows that contain any of the comma-separated phrases in `find`, sorted.

        `sort` names the column to sort by, with a leading minus for descending order. Rows without
        a value in that column come last.
        """
        phrases = [
            stripped for part in find.casefold().split(",") if (stripped := part.strip())
        ] or [""]
        rows = [row for row in self.rows if any(phrase in row.words for phrase in phrases)]
        if (name := sort.removeprefix("-")) not in self.columns.values():
            return rows
        sortable = [row for row in rows if name in row.values]
        sortable.sort(key=lambda row: row.values[name], reverse=sort != name)
        return sortable + [row for row in rows if name not in row.values]

    def html(self, rows: Sequence[Row], sort: str, classical: bool, paired: list[str]) -> str:
        """Return an HTML table of the given rows, with the column `sort` marked as sorted.

        If `classical` is true, it also has the test statistics and each method's estimate of H, and
        a small chart of the estimates against the range expected under the null hypothesis. The
        series named in `paired` are ticked.
        """
        titles = list(self.columns)
        ends = self._axis_ends() if classical else None
        head = "".join(self._heading(title, self.columns[title], sort) for title in titles)
        if ends:
            head += f'<th class="hv-marks">{_axis(*ends)}</th>'
        body = "".join(self._row(row, titles, ends, paired) for row in rows)
        return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"

    def _axis_ends(self) -> tuple[float, float]:
        """Return the limits of the H axis that the small charts in the table's rows share.

        They cover all rows, hidden or not, so that filtering does not move the marks.
        """
        value_names = [
            f"{estimator.name}{end}"
            for estimator in self.estimators
            for end in ("", "_low", "_high")
        ]
        values = [0.5, *(row.values[name] for row in self.rows if row.keys for name in value_names)]
        return math.ceil(10 * min(values) - 1) / 10, math.floor(10 * max(values) + 1) / 10

    def _heading(self, title: str, name: str, sort: str) -> str:
        """Return the HTML header cell of a column, with a button that sorts the table by it."""
        order = {name: "ascending", f"-{name}": "descending"}.get(sort)
        first_sort = name if name in _ASCENDING_FIRST else f"-{name}"
        next_sort = {name: f"-{name}", f"-{name}": name}.get(sort, first_sort)
        dot = "".join(
            f'<i style="background:{e.color}"></i>' for e in self.estimators if e.name == name
        )
        state = f' aria-sort="{order}"' if order else ""
        sends = f'data-send="sort" data-value="{next_sort}"'
        return f'<th{state}><button type="button" {sends}{tip(title)}>{dot}{title}</button></th>'

    def _row(
        self, row: Row, titles: list[str], ends: tuple[float, float] | None, paired: list[str]
    ) -> str:
        """Return the HTML of a table row. `ends` are the axis limits of its chart, if any."""
        name = as_markup(row.cells["Series"])
        if not row.keys:
            reason = as_markup(without_python(row.cells["Finding"]))
            cells = f'<td>{name}</td><td colspan="{len(titles)}">{reason}</td>'
            return f'<tr class="hv-failed">{cells}</tr>'
        tick = _tick_box(row.keys[0][0], paired) if row.is_first else ""
        cells = f'<td><div class="hv-name">{tick}<button type="button">{name}</button></div></td>'
        for title in titles[1:]:
            content = as_markup(row.cells[title])
            if title == "Volatility" and row.keys[1:]:
                content = f'<button type="button" {_opens(row.keys[1])}>{content}</button>'
            cells += f'<td data-title="{title}">{content}</td>'
        if ends:
            cells += f'<td class="hv-marks">{self._chart(row.values, ends)}</td>'
        claim = ' class="hv-claim"' if row.values["conclusion"] in CLAIMS else ""
        return f"<tr{claim} {_opens(row.keys[0])}>{cells}</tr>"

    def _chart(self, values: dict[str, Any], ends: tuple[float, float]) -> str:
        """Return a row's SVG chart: a dot for each estimate of H, on a bar for its null range."""
        height, half = _LINE_HEIGHT * len(self.estimators), _axis_position(0.5, *ends)
        shapes = f'<line class="hv-half" x1="{half}" x2="{half}" y1="-4" y2="{height + 4}"/>'
        tooltips = []
        for position, method in enumerate(self.estimators):
            numbers = [values[f"{method.name}{end}"] for end in ("_low", "_high", "")]
            low, high, h = (_axis_position(number, *ends) for number in numbers)
            y = _LINE_HEIGHT * (position + 0.5)
            band = f'stroke="{method.color}" stroke-width="6" opacity=".3"'
            shapes += f'<line x1="{low}" x2="{high}" y1="{y}" y2="{y}" {band}/>'
            shapes += f'<circle cx="{h}" cy="{y}" r="3.5" fill="{method.color}"/>'
            tooltips.append(f"{method.label}: null band {numbers[0]:.2f} to {numbers[1]:.2f}")
        return (
            f'<svg role="img" height="{height}"><title>{"; ".join(tooltips)}</title>{shapes}</svg>'
        )


def _tick_box(name: str, paired: list[str]) -> str:
    """Return the HTML of the checkbox that picks a series for a comparison of two."""
    sends = f'data-send="tick_row" data-value="{escape(name)}"'
    label = f'aria-label="Compare {escape(name)} with another series"'
    checked = " checked" if name in paired else ""
    return f'<label><input type="checkbox" {sends} {label}{checked}></label>'


def _opens(key: Key) -> str:
    """Return the HTML attributes by which a click opens this analysis in the Explore view."""
    return f'data-send="open" data-value="{escape(json.dumps(key))}"'


def _axis_position(h: float, low: float, high: float) -> str:
    """Return the position of `h` on an axis from `low` to `high`, as a percentage for SVG."""
    return f"{(h - low) / (high - low):.1%}"


def _axis(low: float, high: float) -> str:
    """Return the title and the SVG tick labels of an H axis from `low` to `high`, as HTML."""
    step = next(step for step in (0.1, 0.25, 0.5, 1, math.inf) if (high - low) / step <= 6)
    ticks = [0.5] if step > 1 else [n * step for n in range(-20, 40) if low <= n * step <= high]
    labels = "".join(
        f'<text x="{_axis_position(h, low, high)}" y="13">{h:.3g}</text>' for h in ticks
    )
    title = f'<dfn tabindex="0"{tip("null band")}>H on its null band</dfn>'
    return f'{title}<svg height="16" aria-hidden="true">{labels}</svg>'

"""A preview of a table's first and last rows, which shows the user how a file was parsed."""

import re
from collections.abc import Collection, Mapping
from dataclasses import dataclass

import numpy as np

from hurstviz.sources.files.table import RawTable, end_rows
from hurstviz.sources.files.time.axis import TimeAxis
from hurstviz.text import shorten

_MOST_COLUMNS = 40
_LONGEST_CHOICE = 200


@dataclass(frozen=True)
class PreviewColumn:
    """One column in the preview of a file.

    `position` counts from 1. `is_time` marks a column of dates or times, and `chosen` the column
    being analysed. `choice` is the value of `column=` that would read this column, or None if it
    holds no measurements.
    """

    position: int
    label: str
    is_time: bool
    choice: str | None
    chosen: bool


@dataclass(frozen=True)
class PreviewRow:
    """One row in the preview of a file: either a row of data or a line that was skipped.

    A row of data has `cells`, one for each column shown, and its parsed `time`, which is empty if
    it has none. A skipped line has only its `text`.

    `value` is the number parsed from the chosen column. It is None until that column has been read,
    and NaN if the row was left out. `after_gap` is true if the rows just before this one are not
    shown.
    """

    line: int
    skipped: bool
    cells: tuple[str, ...] = ()
    time: str = ""
    value: float | None = None
    text: str = ""
    after_gap: bool = False


@dataclass(frozen=True)
class Preview:
    """The first and last rows of a table as they were parsed, with the skipped lines around them.

    `place` is the word for where an observation stands in the file: "line", "row", "position" or,
    if the dates run across the top, "column". `column_count` and `row_count` give the size of the
    whole table.
    """

    columns: tuple[PreviewColumn, ...]
    rows: tuple[PreviewRow, ...]
    place: str
    column_count: int
    row_count: int


def preview_of(
    table: RawTable,
    axis: TimeAxis | None,
    measured: Collection[int],
    chosen: list[int],
    values: Mapping[int, float],
) -> Preview:
    """Build the preview of a table's first and last rows, with at most 40 columns.

    `measured` lists the columns that the user may choose, and `chosen` those being analysed.
    `values` maps row positions to the numbers that were parsed from the chosen column.
    """
    time_columns = axis.columns if axis else []
    by_priority = dict.fromkeys([*time_columns, *chosen, *range(len(table.labels))])
    shown = sorted(list(by_priority)[:_MOST_COLUMNS])
    columns = tuple(
        PreviewColumn(
            column + 1,
            shorten(table.labels[column]),
            column in time_columns,
            _column_argument(table, column) if column in measured or column in chosen else None,
            column in chosen,
        )
        for column in shown
    )
    count = len(table.lines)
    ends = end_rows(count)
    data = [
        PreviewRow(
            int(table.lines[row]),
            skipped=False,
            cells=tuple(_cell_for_display(table.samples[column][row]) for column in shown),
            time=_time_for_display(axis, row),
            value=values.get(row),
            after_gap=count > len(ends) and row == min(ends),
        )
        for row in ends
    ]
    above, below = (
        [PreviewRow(line, skipped=True, text=text) for line, text in lines]
        for lines in (table.above, table.below)
    )
    return Preview(columns, (*above, *data, *below), table.place, len(table.labels), count)


def _column_argument(table: RawTable, column: int) -> str:
    """Return the value of `column=` that selects a column: its label, or "column 3" if too long."""
    label = table.labels[column]
    return label if len(label) <= _LONGEST_CHOICE else f"column {column + 1}"


def _cell_for_display(cell: str) -> str:
    """Shorten a cell for display, and remove the "e0" that `float_cell` appends ("1.5e0")."""
    return re.sub(r"^(-?\d+\.\d+)e0$", r"\1", shorten(cell))


def _time_for_display(axis: TimeAxis | None, row: int) -> str:
    """Format a row's date for display, omitting zero seconds. Return "" if it has no date."""
    if axis is None or np.isnat(moment := axis.stamps.local[row]):
        return ""
    if axis.stamps.yearly:
        return str(moment.astype("M8[Y]").astype(int) + 1970)
    text = str(moment).replace("T", " ").removesuffix(".000000")
    return text.removesuffix(":00").removesuffix("" if _has_time_of_day(axis) else " 00:00")


def _has_time_of_day(axis: TimeAxis) -> bool:
    """Return whether any of the first 50 timestamps has a time of day other than midnight."""
    first = axis.stamps.local[:50]
    return bool((first > first.astype("M8[D]")).any())

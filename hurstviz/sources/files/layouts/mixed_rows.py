"""Read files in which some rows hold numbers but are not observations of the series.

Examples are a row that gives the sampling rate, and yearly totals among monthly values.
"""

import re
from collections import Counter
from dataclasses import replace

import numpy as np

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.numbers import rough_numbers
from hurstviz.sources.files.table import CELL_DELIMITER, Grid, sample_rows
from hurstviz.text import and_list, counted
from hurstviz.values import Floats

_UNIX_TIMES = 3e8, 4.2e9  # from 1979 to 2103, in seconds
_HIGHEST_RATE = 1e6  # in Hz
_YEAR = r"(?:1[5-9]|2[01])\d\d"
_PERIODS = {  # the finest first
    "monthly": re.compile(rf"{_YEAR}(?:[- ]?M\d\d?|-(?:0[1-9]|1[0-2])|[- ]([^\W\d]{{3,9}}))"),
    "quarterly": re.compile(rf"{_YEAR}[- ]?Q[1-4]"),
    "yearly": re.compile(_YEAR),
}
_FEWEST_OF_A_KIND = 3  # fewer may be typing errors, which must be reported
_MOST_LEADING_COLUMNS = 12
_MOST_TOP_ROWS = 50  # how far down the start and the rate are looked for, below any titles


def start_and_rate(grid: Grid, notes: list[str]) -> Grid | None:
    """Add timestamps to a file whose first rows of numbers are a Unix start time and a rate in Hz.

    Wristband sensors write such files. Return None for any other layout.
    """
    top = [row for row in range(min(len(grid.rows), _MOST_TOP_ROWS)) if _is_numeric(grid, row)]
    if len(top) < 10:
        return None
    starts, rates, *samples = (_numbers_in(grid, row) for row in top[:5])
    start, rate = float(starts[0]), float(rates[0])
    same_in_each_column = (starts == start).all() and (rates == rate).all()
    plausible = _UNIX_TIMES[0] < start < _UNIX_TIMES[1] and 0.001 <= rate <= _HIGHEST_RATE
    if not (same_in_each_column and plausible and np.abs(np.hstack(samples)).max() < start / 100):
        return None
    last = next(row for row in reversed(range(len(grid.rows))) if _is_numeric(grid, row))
    rows = grid.filled(range(top[1] + 1, last + 1))
    microseconds = np.round(1e6 * start) + np.round(1e6 * np.arange(len(rows)) / rate)
    times = np.datetime_as_string(microseconds.astype(np.int64).astype("M8[us]")).tolist()
    notes.append(
        "The first row of numbers was read as the start in Unix time "
        f"({times[0][:19].replace('T', ' ')} UTC), and the second as the sampling rate "
        f"({rate:g} Hz)."
    )
    dated = [
        f"{grid.rows[row]}{CELL_DELIMITER}{time}" for row, time in zip(rows, times, strict=True)
    ]
    return replace(grid, rows=dated, lines=grid.lines[rows])


def _numbers_in(grid: Grid, row: int) -> Floats:
    """Return the numbers in the leading cells of a row, without blanks and with NaN for text."""
    return rough_numbers([cell for cell in grid.cells(row)[:_MOST_LEADING_COLUMNS] if cell.strip()])


def _is_numeric(grid: Grid, row: int) -> bool:
    """Return whether a row has a number, and nothing but numbers and blank cells."""
    numbers = _numbers_in(grid, row)
    return bool(len(numbers) and np.isfinite(numbers).all())


def finest_periods(grid: Grid, notes: list[str]) -> Grid | None:
    """Keep only the rows of the shortest period in a table that mixes years, quarters and months.

    Return None if the table does not mix periods.
    """
    sample = [grid.cells(row)[:_MOST_LEADING_COLUMNS] for row in sample_rows(len(grid.rows))]
    for column in range(max(map(len, sample), default=0)):
        sampled_periods = Counter(
            _period_of(cells[column]) for cells in sample if column < len(cells)
        )
        if (
            sum(sampled_periods[period] > 0 for period in _PERIODS) < 2
            or 2 * sampled_periods[None] > sampled_periods.total()
        ):
            continue
        labels = ("".join(grid.cells(row)[column : column + 1]) for row in range(len(grid.rows)))
        periods = list(map(_period_of, labels))
        counts = Counter(periods)
        present = [period for period in _PERIODS if counts[period] >= _FEWEST_OF_A_KIND]
        if len(present) < 2:
            continue
        finest, *coarser = present
        left_out = and_list([counted(counts[period], f"{period} row") for period in coarser])
        notes.append(f"The table mixes periods. Read the {finest} rows, and left out {left_out}.")
        kept = [row for row, period in enumerate(periods) if period not in coarser]
        return replace(grid, rows=[grid.rows[row] for row in kept], lines=grid.lines[kept])
    return None


def _period_of(label: str) -> str | None:
    """Return "monthly", "quarterly" or "yearly" for a label such as "2020 Q1", or else None."""
    for period, pattern in _PERIODS.items():
        if match := pattern.fullmatch(label):
            month_name = match[1] if match.lastindex else None
            return None if month_name and not vocabulary.month_number(month_name) else period
    return None

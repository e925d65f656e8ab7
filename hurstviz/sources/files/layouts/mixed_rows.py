"""Read files in which some rows hold numbers but are not observations of the series.

Examples are a row that gives the sampling rate, and yearly totals among monthly values.
"""

import re
from collections import Counter
from contextlib import suppress
from dataclasses import replace
from itertools import product
from typing import NamedTuple

import numpy as np

from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.numbers import rough_numbers
from hurstviz.sources.files.table import CELL_DELIMITER, Grid, sample_rows
from hurstviz.text import and_list, counted
from hurstviz.values import Floats

_UNIX_TIMES = 3e8, 4.2e9  # from 1979 to 2103, in seconds
_HIGHEST_RATE = 1e6  # in Hz
_WRISTBAND_RATES = 1, 4, 32, 64  # in Hz
_WRITTEN_START = re.compile(r"\d{4}-\d\d-\d\d[ T]\d\d:\d\d:\d\d(?:\.\d+)?")
_YEAR = r"(?:1[5-9]|2[01])\d\d"
_MONTH, _MONTH_NAME = r"(?:0[1-9]|1[0-2])", r"([^\W\d]{3,9})"
# Each system of labels maps a period to the pattern of its labels, the finest period first.
_LABEL_SYSTEMS = (
    {
        "monthly": re.compile(
            rf"{_YEAR}(?:[- ]?M\d\d?|-{_MONTH}|[- ]{_MONTH_NAME})|{_MONTH_NAME}[- ]{_YEAR}"
        ),
        "quarterly": re.compile(rf"{_YEAR}[- ]?Q[1-4]|Q[1-4][- ]?{_YEAR}"),
        "yearly": re.compile(_YEAR),
    },
    {  # Agencies in the United States give the figure for a whole year as its 13th month.
        "monthly": re.compile(rf"(?:{_YEAR}|M|{_YEAR}[- ]?M){_MONTH}"),
        "yearly": re.compile(rf"(?:{_YEAR}|M|{_YEAR}[- ]?M)13"),
    },
)
_FEWEST_OF_A_KIND = 3  # fewer may be typing errors, which must be reported
_MOST_STEPS_BACK = 0.1  # dates run one way, except where the next series of a table begins
_MOST_LEADING_COLUMNS = 12
_MOST_TOP_ROWS = 50  # how far down the start and the rate are looked for, below any titles


class _Start(NamedTuple):
    """When a recording began, how a note describes that, and the row that gives its rate."""

    time: np.datetime64
    in_words: str
    rate_row: int


def start_and_rate(grid: Grid, notes: list[str]) -> Grid | None:
    """Add timestamps to a file whose samples stand below a start time and a rate in Hz.

    Wristband sensors write such files. Return None for any other layout.
    """
    top = range(min(len(grid.rows), _MOST_TOP_ROWS))
    numeric = [row for row in top if _is_numeric(grid, row)]
    if len(numeric) < 10:
        return None
    if not (start := _unix_start(grid, numeric) or _written_start(grid, numeric)):
        return None
    rates = _numbers_in(grid, start.rate_row)
    rate = float(rates[0])
    if not ((rates == rate).all() and 0.001 <= rate <= _HIGHEST_RATE):
        return None
    last = next(row for row in reversed(range(len(grid.rows))) if _is_numeric(grid, row))
    rows = grid.filled(range(start.rate_row + 1, last + 1))
    microseconds = np.round(1e6 * np.arange(len(rows)) / rate).astype(np.int64)
    times = np.datetime_as_string(start.time + microseconds.astype("m8[us]")).tolist()
    notes.append(
        f"The rows above the samples were read as the start {start.in_words} and the sampling rate "
        f"({rate:g} Hz)."
    )
    dated = [
        f"{grid.rows[row]}{CELL_DELIMITER}{time}" for row, time in zip(rows, times, strict=True)
    ]
    return replace(grid, rows=dated, lines=grid.lines[rows])


def _unix_start(grid: Grid, numeric: list[int]) -> _Start | None:
    """Return the start if the first of the `numeric` rows holds a Unix time; else None."""
    starts, _, *samples = (_numbers_in(grid, row) for row in numeric[:5])
    largest_sample = np.abs(np.hstack(samples)).max()
    for per_second in (1, 1000):
        seconds = float(starts[0]) / per_second
        is_plausible = _UNIX_TIMES[0] < seconds < _UNIX_TIMES[1] and largest_sample < seconds / 100
        if is_plausible and (starts == starts[0]).all():
            time = np.datetime64(round(1e6 * seconds), "us")
            return _Start(time, f"in Unix time ({time.item():%Y-%m-%d %H:%M:%S} UTC)", numeric[1])
    return None


def _written_start(grid: Grid, numeric: list[int]) -> _Start | None:
    """Return when a recording began, if that is written just above its numbers; else None.

    `numeric` lists the first rows of numbers. The first of them must be a sampling rate, or the
    written time may be a mere title. It counts as a rate if it is one of the few that sensor
    wristbands use, and either fills several columns or stands above values with decimals.
    """
    written = {cell for cell in grid.cells(numeric[0] - 1) if cell} if numeric[0] else set()
    if len(written) != 1 or not _WRITTEN_START.fullmatch(text := written.pop()):
        return None
    rates, *samples = (_numbers_in(grid, row) for row in numeric)
    if rates[0] in _WRISTBAND_RATES and (len(rates) > 1 or (np.hstack(samples) % 1).any()):
        with suppress(ValueError):  # a date that does not exist
            return _Start(np.datetime64(text, "us"), f"({text})", numeric[0])
    return None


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
    for column, system in product(range(max(map(len, sample), default=0)), _LABEL_SYSTEMS):
        sampled_periods = Counter(
            _period_of(cells[column], system) for cells in sample if column < len(cells)
        )
        if (
            sum(sampled_periods[period] > 0 for period in system) < 2
            or 2 * sampled_periods[None] > sampled_periods.total()
        ):
            continue
        labels = ["".join(grid.cells(row)[column : column + 1]) for row in range(len(grid.rows))]
        periods = [_period_of(label, system) for label in labels]
        counts = Counter(periods)
        present = [period for period in system if counts[period] >= _FEWEST_OF_A_KIND]
        if len(present) < 2 or _are_measurements(labels):
            continue
        finest, *coarser = present
        left_out = and_list([counted(counts[period], f"{period} row") for period in coarser])
        notes.append(f"The table mixes periods. Read the {finest} rows, and left out {left_out}.")
        kept = [row for row, period in enumerate(periods) if period not in coarser]
        return replace(grid, rows=[grid.rows[row] for row in kept], lines=grid.lines[kept])
    return None


def _are_measurements(labels: list[str]) -> bool:
    """Return whether labels such as 200013 are numbers that go up and down, and so are no dates."""
    plain = [label for label in map(_without_number_format, labels) if label.isdecimal()]
    if 2 * len(plain) < len(labels):
        return False
    steps = np.diff(rough_numbers(plain))
    return bool(min(np.mean(steps > 0), np.mean(steps < 0)) > _MOST_STEPS_BACK)


def _without_number_format(label: str) -> str:
    """Return a label as it was before a spreadsheet wrote 201901 as "201901.0" or "201,901"."""
    return re.sub(r"(?<=\d{4})[.,]0+$|(?<=^\d{3})[.,\s](?=\d{3}$)", "", label)


def _period_of(label: str, system: dict[str, re.Pattern[str]]) -> str | None:
    """Return "monthly", "quarterly" or "yearly" for a label such as "2020 Q1", or else None."""
    for period, pattern in system.items():
        if match := pattern.fullmatch(_without_number_format(label)):
            month_name = match[match.lastindex] if match.lastindex else None
            return None if month_name and not vocabulary.month_number(month_name) else period
    return None

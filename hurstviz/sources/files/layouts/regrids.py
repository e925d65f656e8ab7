"""Rearrange the rows of unusual file layouts, so that headers and dates can be found as usual.

Each layout function returns a new `Grid`, or None if the file does not have its layout.
"""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.table import CELL_DELIMITER, Grid, kind_of, sample_rows
from hurstviz.text import first_few

_SECTION_NAME = re.compile(rf"\[[^\W\d][\w -]{{0,40}}\][{CELL_DELIMITER} ]*")
_TUCSON_ROW = re.compile(r"(?:(\S{1,8}) |(\S{7,8}(?=-\d{3} |\d{4} )))(-?\d{1,4})((?: -?\d+){1,10})")
_CHRONOLOGY = re.compile(r"\S{1,6} ?\d{3}0 ?9990 0|[A-Z]\w{5}\d{3}0(?: ?\d{3,4} \d\d?){10}$")
_END_OF_HEADER = re.compile(r"(?i)\W*end[ _]of[ _]header\W*")
_MOST_SETTINGS = 200
_END_MARKS = ("999", "-9999")
_MOST_TITLE_LINES = 3
_MOST_ROWS = 2000
_FEWEST_PERIODS = 5
_FLAG = re.compile(r"(?<=[\d:]) [a-z]{1,3}$")  # Eurostat's "101.3 p" is provisional
_FEWEST_VALUES = 5


def sections(grid: Grid, notes: list[str]) -> Grid | None:
    """Keep only the section with the most data, in a file with section titles such as "[HRData]".

    Heart-rate monitors write such files. Return None for any other layout.
    """
    first = grid.filled(range(min(len(grid.rows), 5)))
    if not first or not _SECTION_NAME.fullmatch(grid.rows[first[0]]):
        return None
    starts = [row for row, text in enumerate(grid.rows) if _SECTION_NAME.fullmatch(text)]
    if len(starts) < 2:
        return None

    def count_data_rows(span: tuple[int, int]) -> int:
        return sum(kind_of(grid.cells(row)[0]) in ("number", "date") for row in range(*span))

    start, stop = max(pairwise([*starts, len(grid.rows)]), key=count_data_rows)
    others = first_few([grid.quote(row) for row in starts if row != start])
    notes.append(f"Read the section {grid.quote(start)}, which is the longest, and not {others}.")
    return replace(grid, rows=grid.rows[start:stop], lines=grid.lines[start:stop])


def below_settings(grid: Grid, notes: list[str]) -> Grid | None:
    """Drop the settings at the top of a LabVIEW file, up to the line "***End_of_Header***".

    Return None if there is no such line. A file with several segments raises `DataError`.
    """
    if not any(map(_END_OF_HEADER.fullmatch, grid.rows[:_MOST_SETTINGS])):
        return None
    *earlier, last = (row for row, text in enumerate(grid.rows) if _END_OF_HEADER.fullmatch(text))
    if len(earlier) > 1:  # the file has one header, and each segment another
        raise DataError(
            f"This logger's file has {len(earlier)} segments, each with its own header. Save one "
            "of them, or have LabVIEW write one header only."
        )
    notes.append(f"Skipped the settings, up to {grid.place} {grid.lines[last]}.")
    return replace(grid, rows=grid.rows[last + 1 :], lines=grid.lines[last + 1 :])


def decades(grid: Grid, notes: list[str]) -> Grid | None:
    """Convert tree-ring data in the Tucson format to a table of series name, year and ring width.

    Each line of that format holds the name of a wood sample, a year and up to ten yearly widths.
    Return None for any other layout.
    """

    def text(row: int) -> str:
        return " ".join(grid.rows[row][:200].replace(CELL_DELIMITER, " ").split())

    if grid.separator != " ":
        return None
    sample = [text(row) for row in sample_rows(len(grid.rows))]
    if any(map(_CHRONOLOGY.match, sample)):
        raise _tucson_error("This is a chronology, with a count of samples beside each value")
    matches = list(filter(None, map(_TUCSON_ROW.fullmatch, sample)))
    full_decades = [row for row in matches if row[3].endswith("0") and len(row[4].split()) == 10]
    if 2 * len(full_decades) < len(sample) or not any(
        row[4].split()[-1] in _END_MARKS for row in matches
    ):
        return None
    rows, lines = [CELL_DELIMITER.join(["Series", "Year", "Ring width"])], [0]
    for row in grid.filled(range(len(grid.rows))):
        if not (parts := _TUCSON_ROW.fullmatch(text(row))):
            if row < _MOST_TITLE_LINES:
                continue
            raise _tucson_error(f'Line {grid.lines[row]} ("{grid.quote(row)}") does not fit it')
        name, year, widths = parts[1] or parts[2], int(parts[3]), parts[4].split()
        last = row + 1 == len(grid.rows) or not text(row + 1).startswith(name)
        if widths[-1] in _END_MARKS and (last or (year + len(widths)) % 10):
            widths.pop()
        rows += [
            CELL_DELIMITER.join([name, str(year + n), width]) for n, width in enumerate(widths)
        ]
        lines += [grid.lines[row]] * len(widths)
    notes.append("Each row was read as a decade of tree rings (Tucson format), less the end marks.")
    return Grid(rows, np.array(lines), grid.separator)


def _tucson_error(problem: str) -> DataError:
    """Return the error for a tree-ring file in the Tucson format that cannot be read."""
    return DataError(
        f"The file has the Tucson layout of tree rings, a row for each decade. {problem}. "
        "Save one series with a row for each year."
    )


def paired_rows(grid: Grid, notes: list[str]) -> Grid | None:
    """Drop every second row of a file that has two rows for each year; else return None.

    The Climatic Research Unit writes a row of monthly values followed by a row of their coverage.
    """
    rows = grid.filled(range(len(grid.rows))) if len(grid.rows) < _MOST_ROWS else []
    if len(rows) < 4 or len(rows) % 2:
        return None
    for upper, lower in zip(map(grid.cells, rows[::2]), map(grid.cells, rows[1::2]), strict=True):
        if (len(upper), len(lower)) != (14, 13) or upper[0] != lower[0]:
            return None
        if not all(cell.isdecimal() or cell.startswith("-9") for cell in lower):
            return None
    notes.append("Each year has a second row of whole numbers, such as coverage; it was left out.")
    return replace(grid, rows=[grid.rows[row] for row in rows[::2]], lines=grid.lines[rows[::2]])


def transposed(grid: Grid, notes: list[str]) -> Grid | None:
    """Transpose a table that has its dates in the header row; return None for any other table.

    Eurostat and the World Bank publish tables in this layout.
    """
    top = grid.filled(range(min(len(grid.rows), 30)))
    for row in top:
        if grid.rows[row].count(CELL_DELIMITER) > limits.MAX_COLUMNS and len(top) > 2:
            break
        cells = grid.cells(row)
        if periods := _dates_in_header(cells):
            below = [grid.cells(other) for other in top if other > row]
            if below and not any(kind_of(other[0]) == "date" for other in below):
                notes.append("The dates run across the table; each row was read as a series.")
                return _transpose(grid, row, periods)
    return None


def _dates_in_header(cells: list[str]) -> dict[int, str]:
    """Return the dates or years in a row by column position, or {} unless they fill most of it."""
    names = {c: re.sub(r" \[YR\d{4}\]$", "", cell) for c, cell in enumerate(cells) if cell}
    years = {c: name for c, name in names.items() if re.fullmatch(r"1[5-9]\d\d|20\d\d", name)}
    steps = set(np.diff([int(year) for year in years.values()]).tolist())
    if steps not in ({1}, {-1}, {5}, {10}):
        years = {}
    periods = (
        years
        or _numbered_months(names)
        or {c: name for c, name in names.items() if kind_of(name) == "date"}
    )
    if len(periods) < max(_FEWEST_PERIODS, len(names) / 2):
        return {}
    others = [name for column, name in names.items() if column not in periods]
    return {} if "number" in map(kind_of, others) else periods


def _numbered_months(names: dict[int, str]) -> dict[int, str]:
    """Return consecutive months that are written as numbers, such as 1990.01, by position."""
    matches = {c: re.fullmatch(r"(\d{4})\.?(0[1-9]|1[0-2]?)", name) for c, name in names.items()}
    months = {c: f"{match[1]}-{match[2].ljust(2, '0')}" for c, match in matches.items() if match}
    steps = np.diff(np.array(list(months.values()), "M8[M]")).astype(int)
    return months if set(steps.tolist()) in ({1}, {-1}) else {}


def _transpose(grid: Grid, header: int, periods: dict[int, str]) -> Grid:
    """Transpose the rows from `header` down, to give a row for each date and a column per series.

    `periods` maps column positions to the dates in the header row. Each series is named by the
    cells to the left of its values.
    """
    limits.check_columns(len(grid.rows) - header)
    first, last = min(periods), max(periods)
    series = [grid.cells(row) for row in range(header + 1, len(grid.rows))]
    series = [cells + [""] * (last + 1 - len(cells)) for cells in series if any(cells[first:])]
    name_columns = [c for c in range(first) if len({cells[c] for cells in series}) > 1] or [0][
        :first
    ]
    if name_columns and len({cells[name_columns[0]] for cells in series}) == len(series):
        name_columns = name_columns[:1]
    names = [" / ".join(cells[column] for column in name_columns) for cells in series]
    rows = [CELL_DELIMITER.join(["Year" if periods[first].isdecimal() else "Date", *names])]
    for column, period in periods.items():
        rows.append(
            CELL_DELIMITER.join([period, *(_FLAG.sub("", cells[column]) for cells in series)])
        )
    return Grid(rows, np.array([first, *(c + 1 for c in periods)]), grid.separator, "column")


def one_line(grid: Grid, notes: list[str]) -> Grid | None:
    """Turn values that are all on one line, perhaps below a title, into a column; else None."""
    rows = grid.filled(range(len(grid.rows))) if len(grid.rows) < 30 else []
    titled = len(rows) == 2 and not any(grid.cells(rows[0])[1:])
    if len(rows) == 1 or titled:
        cells = [cell.strip("[]") for cell in grid.cells(rows[-1])]
        numbers = sum(kind_of(cell) == "number" for cell in cells[:100])
        if numbers >= max(_FEWEST_VALUES, 0.9 * len(cells[:100])):
            limits.check_rows(len(cells))
            notes.append("The values were all on one line.")
            return Grid(cells, np.arange(len(cells)) + 1, place="position")
    return None

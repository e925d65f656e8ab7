"""Turn a table whose time runs across the page, as Eurostat and the World Bank write them."""

import re

import numpy as np

from hurstviz.sources.files import limits
from hurstviz.sources.files.table import JOINT, Grid, kind_of

_FEWEST_PERIODS = 5
_FLAG = re.compile(r"(?<=[\d:]) [a-z]{1,3}$")  # Eurostat's "101.3 p" is provisional


def regrid(grid: Grid, notes: list[str]) -> Grid | None:
    top = grid.filled(range(min(len(grid.rows), 30)))
    for row in top:
        if grid.rows[row].count(JOINT) > limits.MAX_COLUMNS and len(top) > 2:
            break
        cells = grid.cells(row)
        if periods := _periods(cells):
            below = [grid.cells(other) for other in top if other > row]
            if below and not any(kind_of(other[0]) == "date" for other in below):
                notes.append("The dates run across the table; each row was read as a series.")
                return _turn(grid, row, periods)
    return None


def _periods(cells: list[str]) -> dict[int, str]:
    """The dates in a header row, by column; empty unless the row is mostly a run of dates."""
    names = {c: re.sub(r" \[YR\d{4}\]$", "", cell) for c, cell in enumerate(cells) if cell}
    years = {c: name for c, name in names.items() if re.fullmatch(r"1[5-9]\d\d|20\d\d", name)}
    steps = set(np.diff([int(year) for year in years.values()]).tolist())
    if steps not in ({1}, {-1}, {5}, {10}):
        years = {}
    periods = years or {c: name for c, name in names.items() if kind_of(name) == "date"}
    if len(periods) < max(_FEWEST_PERIODS, len(names) / 2):
        return {}
    others = [name for column, name in names.items() if column not in periods]
    return {} if "number" in map(kind_of, others) else periods


def _turn(grid: Grid, header: int, periods: dict[int, str]) -> Grid:
    limits.check_columns(len(grid.rows) - header)
    first, last = min(periods), max(periods)
    series = [grid.cells(row) for row in range(header + 1, len(grid.rows))]
    series = [cells + [""] * (last + 1 - len(cells)) for cells in series if any(cells[first:])]
    telling = [c for c in range(first) if len({cells[c] for cells in series}) > 1] or [0][:first]
    if telling and len({cells[telling[0]] for cells in series}) == len(series):
        telling = telling[:1]
    names = [" / ".join(cells[column] for column in telling) for cells in series]
    rows = [JOINT.join(["Year" if periods[first].isdecimal() else "Date", *names])]
    for column, period in periods.items():
        rows.append(JOINT.join([period, *(_FLAG.sub("", cells[column]) for cells in series)]))
    return Grid(rows, np.array([first, *(c + 1 for c in periods)]), grid.separator, "column")

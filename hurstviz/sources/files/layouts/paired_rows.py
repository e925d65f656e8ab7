"""Two rows for each year, as the Climatic Research Unit writes: the months, then their coverage."""

from dataclasses import replace

from hurstviz.sources.files.table import Grid

_MOST_ROWS = 2000


def regrid(grid: Grid, notes: list[str]) -> Grid | None:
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

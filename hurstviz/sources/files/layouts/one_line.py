"""Values that are all on one line, perhaps below a title."""

import numpy as np

from hurstviz.sources.files import limits
from hurstviz.sources.files.table import Grid, kind_of

_FEWEST_VALUES = 5


def regrid(grid: Grid, notes: list[str]) -> Grid | None:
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

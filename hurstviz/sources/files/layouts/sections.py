"""Sections under names in square brackets, as heart-rate monitors write: one holds the series."""

import re
from dataclasses import replace
from itertools import pairwise

from hurstviz.sources.files.table import JOINT, Grid, first_few, kind_of

_NAME = re.compile(rf"\[[^\W\d][\w -]{{0,40}}\][{JOINT} ]*")


def regrid(grid: Grid, notes: list[str]) -> Grid | None:
    first = grid.filled(range(min(len(grid.rows), 5)))
    if not first or not _NAME.fullmatch(grid.rows[first[0]]):
        return None
    starts = [row for row, text in enumerate(grid.rows) if _NAME.fullmatch(text)]
    if len(starts) < 2:
        return None

    def numbers(span: tuple[int, int]) -> int:
        return sum(kind_of(grid.cells(row)[0]) in ("number", "date") for row in range(*span))

    start, stop = max(pairwise([*starts, len(grid.rows)]), key=numbers)
    others = first_few([grid.quote(row) for row in starts if row != start])
    notes.append(f"Read the section {grid.quote(start)}, which is the longest, and not {others}.")
    return replace(grid, rows=grid.rows[start:stop], lines=grid.lines[start:stop])

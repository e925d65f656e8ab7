"""Tree rings in the Tucson format: a core's name, a year, and the rest of that decade's widths."""

import re

import numpy as np

from hurstviz.errors import DataError
from hurstviz.sources.files.table import JOINT, Grid, sample_rows

_ROW = re.compile(r"(?:(\S{1,8}) |(\S{7,8}(?=-\d{3} |\d{4} )))(-?\d{1,4})((?: -?\d+){1,10})")
_CHRONOLOGY = re.compile(r"\S{1,6} ?\d{3}0 ?9990 0|[A-Z]\w{5}\d{3}0(?: ?\d{3,4} \d\d?){10}$")
_END_MARKS = ("999", "-9999")
_MOST_TITLE_LINES = 3


def regrid(grid: Grid, notes: list[str]) -> Grid | None:
    def text(row: int) -> str:
        return " ".join(grid.rows[row][:200].replace(JOINT, " ").split())

    if grid.separator != " ":
        return None
    sample = [text(row) for row in sample_rows(len(grid.rows))]
    if any(map(_CHRONOLOGY.match, sample)):
        raise _refusal("This is a chronology, with a count of samples beside each value")
    found = list(filter(None, map(_ROW.fullmatch, sample)))
    full = [row for row in found if row[3].endswith("0") and len(row[4].split()) == 10]
    if 2 * len(full) < len(sample) or not any(row[4].split()[-1] in _END_MARKS for row in found):
        return None
    rows, lines = [JOINT.join(["Series", "Year", "Ring width"])], [0]
    for row in grid.filled(range(len(grid.rows))):
        if not (parts := _ROW.fullmatch(text(row))):
            if row < _MOST_TITLE_LINES:
                continue
            raise _refusal(f'Line {grid.lines[row]} ("{grid.quote(row)}") does not fit it')
        name, year, widths = parts[1] or parts[2], int(parts[3]), parts[4].split()
        last = row + 1 == len(grid.rows) or not text(row + 1).startswith(name)
        if widths[-1] in _END_MARKS and (last or (year + len(widths)) % 10):
            widths.pop()
        rows += [JOINT.join([name, str(year + n), width]) for n, width in enumerate(widths)]
        lines += [grid.lines[row]] * len(widths)
    notes.append("Each row was read as a decade of tree rings (Tucson format), less the end marks.")
    return Grid(rows, np.array(lines), grid.separator)


def _refusal(problem: str) -> DataError:
    return DataError(
        f"The file has the Tucson layout of tree rings, a row for each decade. {problem}. "
        "Save one series with a row for each year."
    )

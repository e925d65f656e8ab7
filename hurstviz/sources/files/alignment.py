"""Mend the rows whose cells are parted less cleanly than those of the rest."""

import re
from collections import Counter
from itertools import pairwise

from hurstviz.sources.files.table import JOINT, kind_of, sample_rows

_TOUCHING = re.compile(r"\d\*{3}|\*{3}[-\d]|\*{8}|(?<![\d-])-?[\d.]*\d-9[9.]{2}")
_SPACED_THOUSANDS = re.compile(rf"{JOINT}-?\d{{1,3}} \d{{3}}\b")


def _all_values(cells: list[str]) -> bool:
    return all(kind_of(cell) not in ("text", "clock") for cell in cells)


def mend_spacing(rows: list[str]) -> None:
    """Split at any white space the rows that have one space, or two tabs, between values."""
    sample = [rows[row][:2000] for row in sample_rows(len(rows))]
    clean = [cells for row in sample if (cells := row.split()) == row.split(JOINT)]
    if 3 * len(clean) < len(sample) or not clean:
        return
    width = Counter(map(len, clean)).most_common(1)[0][0]
    for position, row in enumerate(rows):
        if " " in row or row.count(JOINT) != width - 1:
            cells = row.split()  # JOINT counts as white space
            if len(cells) == width and _all_values(cells) and not _SPACED_THOUSANDS.search(row):
                rows[position] = JOINT.join(cells)


def mend_touching(lines: list[str], rows: list[str]) -> None:
    """Stars and codes may fill a fixed-width column. Cut such lines where the others' cells end."""
    sample = [lines[row][:2000] for row in sample_rows(len(lines))]
    ends = Counter(tuple(cell.end() for cell in re.finditer(r"\S+", line)) for line in sample)
    if not ends or 2 * (usual := ends.most_common(1)[0])[1] < len(sample):
        return
    edges = (0, *usual[0])
    for row, line in enumerate(lines):
        if ("***" in line or "-9" in line) and _TOUCHING.search(line):
            cells = [line[left:right].strip() for left, right in pairwise(edges)]
            if len(line.rstrip()) == edges[-1] and _all_values(cells):
                rows[row] = JOINT.join(cells)

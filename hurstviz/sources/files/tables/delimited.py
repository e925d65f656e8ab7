"""Detect the delimiter of a text file, such as a comma or tab, and split its lines into cells."""

import csv
import re
from collections import Counter
from contextlib import suppress
from itertools import pairwise

import numpy as np

from hurstviz.errors import ChoiceNeeded, DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.options import NO_SEPARATOR, SPACE, ReadOptions
from hurstviz.sources.files.table import CELL_DELIMITER, Grid, kind_of, sample_rows
from hurstviz.sources.files.tables.headers import is_comment

_ALIGNED = "  "  # a delimiter of two or more spaces, so that a cell may contain single spaces
_CANDIDATES = ("\t", ";", "|", "；", ",", "，", _ALIGNED, SPACE)
_LONGEST_CELL_IN_LINES = 50
_TOUCHING = re.compile(r"\d\*{3}|\*{3}[-\d]|\*{8}|(?<![\d-])-?[\d.]*\d-9[9.]{2}")
_SPACED_PARTS = re.compile(r"\d{4}( +\d\d?){3,}")  # a year, month, day and hour
_SPACED_THOUSANDS = re.compile(rf"{CELL_DELIMITER}-?\d{{1,3}} \d{{3}}\b")


def split_text(text: str, options: ReadOptions) -> Grid:
    """Split the text of a file into a `Grid` of cells, detecting the delimiter if none is given."""
    text = text.rstrip("\n")
    limits.check_rows(text.count("\n"))
    lines = text.split("\n")[options.skip_rows :]
    numbers = np.arange(len(lines)) + options.skip_rows + 1
    separator = options.separator
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?\W*', lines[0], re.IGNORECASE)):
        separator = separator or declared[1]
        lines, numbers = lines[1:], numbers[1:]
    if '"' in text:
        kept = _join_broken_cells(lines)
        lines, numbers = [lines[row] for row in kept], numbers[kept]
        if _lines_are_quoted_whole(lines):
            lines = _split_lines(lines, NO_SEPARATOR)
    separator = separator or _find_separator(lines, options)
    reported_separator = {_ALIGNED: SPACE, NO_SEPARATOR: ""}.get(separator, separator)
    rows = _split_lines(lines, separator)
    if separator in ("\t", _ALIGNED) and '"' not in text:
        mend_spacing(rows)
    if reported_separator == SPACE:
        mend_touching(lines, rows)
    return Grid(rows, numbers, reported_separator)


def _join_broken_cells(lines: list[str]) -> list[int]:
    """Join, in place, the lines of each quoted cell that contains line breaks.

    Return the positions of the lines that remain. A cell may span only about 50 lines, so that a
    stray quotation mark cannot swallow the rest of the file.
    """
    odd_quote_rows = [row for row, line in enumerate(lines) if line.count('"') % 2]
    kept = np.ones(len(lines), dtype=bool)
    for opening, closing in pairwise(odd_quote_rows):
        if (
            kept[opening]
            and closing - opening <= _LONGEST_CELL_IN_LINES
            and re.search(r'(?:^|[,;\t|]) ?"(?:[^"]|"")*$', lines[opening][-2000:])
            and re.match(r'(?:[^"]|"")*"(?:[,;\t|]|$)', lines[closing][:2000])
        ):
            lines[opening] = " ".join(lines[opening : closing + 1])
            kept[opening + 1 : closing + 1] = False
    return list(np.flatnonzero(kept).tolist())


def _lines_are_quoted_whole(lines: list[str]) -> bool:
    """Return whether nearly every line is one quoted cell, such as '"2020-01-31,1.5"'.

    A spreadsheet saves this form after it has opened a CSV file as a single column.
    """
    sample = [lines[row] for row in sample_rows(len(lines)) if lines[row]][1:]
    quoted_lines = [line[1:-1] for line in sample if re.fullmatch(r'"(?:[^"]|"")*"', line[:2000])]
    return len(quoted_lines) > 0.9 * len(sample) and all(
        kind_of(line) == "text" for line in quoted_lines
    )


def _split_lines(lines: list[str], separator: str) -> list[str]:
    """Split each line at the separator, respecting quotes; join its cells by `CELL_DELIMITER`."""
    quoted = any('"' in line for line in lines)
    if separator == _ALIGNED:
        return [
            re.sub(r"\s{2,}|\t", CELL_DELIMITER, line.strip()).replace('"', "") for line in lines
        ]
    if separator == SPACE:
        if not quoted:
            return [CELL_DELIMITER.join(line.split()) for line in lines]
        lines = [line.strip().replace("\t", " ") for line in lines]
    if separator == NO_SEPARATOR:
        separator = CELL_DELIMITER
    if not quoted:
        return [line.replace(separator, CELL_DELIMITER) for line in lines]

    def split(part: list[str]) -> list[str]:
        return list(
            map(CELL_DELIMITER.join, csv.reader(part, delimiter=separator, skipinitialspace=True))
        )

    with suppress(csv.Error):
        if len(rows := split(lines)) == len(lines):
            return rows
    try:  # an unclosed quote ran on into the lines below it
        return ["".join(split([line])) for line in lines]
    except csv.Error:
        raise DataError(
            "A cell holds more text than any table does. Check the quotes, or name the "
            "separator with separator=."
        ) from None


def _find_separator(lines: list[str], options: ReadOptions) -> str:
    """Return the delimiter that best splits a sample of the lines into numbers and dates.

    The result is `NO_SEPARATOR` if the file has a single column.
    """
    sample = [lines[row][:2000] for row in sample_rows(len(lines))]
    filled = [line for line in sample if line.strip() and not line.lstrip().startswith("#")]
    filled = [line for line in filled if not is_comment([line.strip()])]
    numeric = [line for line in filled if re.search(r"\d", line)]
    single_numbers = [
        line.strip() for line in numeric if kind_of(line.strip().strip('"')) == "number"
    ]
    if len(single_numbers) > 0.8 * len(numeric):
        return _one_column_or_two(single_numbers, filled, options)
    splits = {separator: _rows_with_numbers(numeric, separator) for separator in _CANDIDATES}
    most = max(map(len, splits.values()))
    if most <= len(single_numbers):
        return NO_SEPARATOR
    for separator, rows in splits.items():
        if len(rows) < (0.95 if separator == _ALIGNED else 0.4) * most:
            continue
        if separator == "\t" and _SPACED_PARTS.fullmatch(rows[-1][0]):
            return SPACE
        rivals = {",": (_ALIGNED, SPACE), _ALIGNED: (SPACE,)}.get(separator, ())
        if not any(_spaces_read_better(rows, splits[rival], separator) for rival in rivals):
            return separator
    return SPACE


def _rows_with_numbers(lines: list[str], separator: str) -> list[list[str]]:
    """Split the lines at this separator, and return the cells of those that look like data.

    Such a line has several cells, among them a number or a date, and its first cell does not end in
    another separator.
    """
    rows = []
    for line in _split_lines(lines, separator):
        row = [cell.strip() for cell in line.split(CELL_DELIMITER)[:40]]
        clean = len(row) > 1 and not row[0].endswith((",", ";"))
        if clean and any(kind_of(cell) in ("number", "date") for cell in row):
            rows.append(row)
    if separator in (SPACE, _ALIGNED) and rows:  # prose has spaces too, but no steady width
        width = Counter(map(len, rows)).most_common(1)[0][0]
        return [row for row in rows if len(row) == width]
    return rows


def _spaces_read_better(rows: list[list[str]], spaced: list[list[str]], separator: str) -> bool:
    """Return whether splitting at spaces (`spaced`) gives cleaner cells than `separator` (`rows`).

    For example, "2020-01-01 1,5" is a date and a number if split at the space. Split at the comma,
    it leaves the unreadable cell "2020-01-01 1".
    """
    if len(spaced) < 0.9 * len(rows):
        return False
    if separator == "," and any("," in c and kind_of(c) == "text" for c in spaced[-1]):
        return False
    return _share_badly_split(spaced) < _share_badly_split(rows)


def _share_badly_split(rows: list[list[str]]) -> float:
    """Return the fraction of rows with a cell that has digits but is no number, date or time."""
    jumbled = [any(kind_of(c) == "text" and any(map(str.isdigit, c)) for c in row) for row in rows]
    return sum(jumbled) / len(rows)


def _one_column_or_two(single_numbers: list[str], filled: list[str], options: ReadOptions) -> str:
    """Decide whether lines such as "1,5" or "1 704" hold one number or several columns.

    Return the separator, or `NO_SEPARATOR` for one number on each line. Raise `ChoiceNeeded` if
    neither the header nor the values tell. `single_numbers` are the sampled lines that can be read
    as one number, and `filled` all sampled lines other than blanks and comments.
    """
    mark = next((m for m in (",", SPACE) if all(m in line for line in single_numbers)), None)
    if mark is None or '"' in single_numbers[0] or options.decimal == mark:
        return NO_SEPARATOR
    rows = [line.split(mark) for line in single_numbers]
    above = [line for line in filled[:20] if not re.match(r"\W*\d", line)]
    has_matching_header = bool(above) and len(
        _split_lines(above[-1:], mark)[0].split(CELL_DELIMITER)
    ) == len(rows[0])
    if has_matching_header and mark == "," and ", " not in above[-1]:
        return mark
    if (
        len(set(map(len, rows))) > 1
        or any(kind_of(cell.strip()) != "number" for row in rows for cell in row)
        or any(re.match(r"0\d", cell) for row in rows for cell in row[1:])
        or not all(re.fullmatch(r"[-+]?\d+", row[0]) for row in rows)
    ):
        return NO_SEPARATOR
    steps = {int(later[0]) - int(earlier[0]) for earlier, later in pairwise(rows[:30])}
    counts_rows = len(rows) > 2 and (
        steps in ({1}, {-1}) or (len(rows[0][0]) >= 6 and (min(steps) > 0 or max(steps) < 0))
    )
    if counts_rows:
        return mark
    if not has_matching_header and (above or (mark == "," and "." in single_numbers[0])):
        return NO_SEPARATOR
    raise ChoiceNeeded(
        f'A line such as "{single_numbers[0]}" could be one number or {len(rows[0])} columns. '
        f'Say which with separator="none" or separator="{"space" if mark == SPACE else mark}".',
        "separator",
        {"One number on each line": NO_SEPARATOR, f"{len(rows[0])} columns": mark},
    )


def _all_values(cells: list[str]) -> bool:
    """Return whether every cell is a number, a date or a missing value."""
    return all(kind_of(cell) not in ("text", "clock") for cell in cells)


def mend_spacing(rows: list[str]) -> None:
    """Repair, in place, irregularly spaced rows of a file with tabs or aligned columns.

    A row with a single space or two tabs between values is split at any white space instead,
    provided that this gives the usual number of values.
    """
    sample = [rows[row][:2000] for row in sample_rows(len(rows))]
    clean = [cells for row in sample if (cells := row.split()) == row.split(CELL_DELIMITER)]
    if 3 * len(clean) < len(sample) or not clean:
        return
    width = Counter(map(len, clean)).most_common(1)[0][0]
    for position, row in enumerate(rows):
        if " " in row or row.count(CELL_DELIMITER) != width - 1:
            cells = row.split()  # CELL_DELIMITER counts as white space
            if len(cells) == width and _all_values(cells) and not _SPACED_THOUSANDS.search(row):
                rows[position] = CELL_DELIMITER.join(cells)


def mend_touching(lines: list[str], rows: list[str]) -> None:
    """Repair, in place, the `rows` of a fixed-width file in which two cells touch.

    This happens when stars or a code such as -999.9 fill a whole column, as in "12.5-999.9". Such a
    line is cut at the positions where the cells of most other `lines` end.
    """
    sample = [lines[row][:2000] for row in sample_rows(len(lines))]
    ends = Counter(tuple(cell.end() for cell in re.finditer(r"\S+", line)) for line in sample)
    if not ends or 2 * (usual := ends.most_common(1)[0])[1] < len(sample):
        return
    edges = (0, *usual[0])
    for row, line in enumerate(lines):
        if ("***" in line or "-9" in line) and _TOUCHING.search(line):
            cells = [line[left:right].strip() for left, right in pairwise(edges)]
            if len(line.rstrip()) == edges[-1] and _all_values(cells):
                rows[row] = CELL_DELIMITER.join(cells)

"""Find the rows of data in a text file or sheet, among titles, footers and other tables."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from hurstviz.errors import DataError
from hurstviz.sources.files import layouts, limits, vocabulary
from hurstviz.sources.files.cells.numbers import is_failed_number, rough_numbers
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.table import (
    CELL_DELIMITER,
    Grid,
    NoTable,
    RawTable,
    kind_of,
    main_kind,
    sample_rows,
)
from hurstviz.sources.files.tables.headers import is_comment, names_time, read_headers
from hurstviz.text import counted, first_few

_LONGEST_PREAMBLE = 5000
_SMALLEST_TABLE = 5
_MOST_METADATA = 50
_HEDGED = re.compile(r"(?i)(?:about|approx\w*|around|circa|ca?|est|[~≈<>≤≥])\.? ?-?[\d.,]+\D{0,4}")


@dataclass(frozen=True)
class _RowPattern:
    """The pattern that most rows of data in a file follow.

    `width` is their number of cells, and `numeric` lists the numeric columns. `key` is the column
    by which a row of data is recognised: the dates if `dated` is true, and otherwise the first
    numeric column.
    """

    width: int
    numeric: list[int]
    key: int
    dated: bool

    def is_data(self, cells: list[str]) -> bool:
        """Return whether the cells are a row of data, even a damaged one.

        A damaged row must be reported to the user, and not be skipped as if it were a footer.
        """
        if is_comment(cells):
            return False
        key = cells[self.key] if self.key < len(cells) else ""
        kinds = [kind_of(cells[column]) for column in self.numeric if column < len(cells)]
        if self.dated:
            damaged = "number" in kinds and len(re.findall(r"\d", key)) > len(key) / 3
            return kind_of(key) == "date" or damaged
        if vocabulary.SUMMARY.match(cells[0]):
            return False
        if kind_of(key) == "number" or is_failed_number(key):
            return self.key == 0 or 2 * len(cells) > self.width
        if key and kind_of(key) == "missing" and len(cells) == self.width:
            return "text" not in kinds and not re.fullmatch(r"[-_*]{4,}", key)
        return bool(re.fullmatch(r"[-+]?\d[\d.,]*\w?[\d.,]*", key)) and len(cells) == self.width

    def is_header(self, cells: list[str]) -> bool:
        """Return whether a row is like a header, with text in at least half the numeric columns."""
        named = [cells[column] for column in self.numeric if column < len(cells)]
        words = sum(kind_of(name) == "text" for name in named)
        return self.width > 1 and not is_comment(cells) and 2 * words >= len(self.numeric)

    def names_key(self, cells: list[str]) -> bool:
        """Return whether a row is clearly a header, and not a garbled row of data.

        In a table with dates, it must also have a name such as "Date", or an empty first cell.
        """
        return self.is_header(cells) and (not self.dated or not cells[0] or names_time(cells))


@dataclass
class _Block:
    """The rows of one table in a file: `top:start` is its heading, and `start:stop` its data."""

    top: int
    start: int
    stop: int


def find_table(grid: Grid, options: ReadOptions, notes: list[str]) -> RawTable:
    """Find the table among the rows of a `Grid`, and return it as labelled columns of text.

    Skipped titles, comments and footers are described in `notes`. If there are several tables,
    `options.table` says which to read. Raises `NoTable` if there are no rows of numbers.
    """
    grid = layouts.first_match(layouts.REGRIDS, grid, notes) or grid
    shape = _usual_row_pattern(grid)
    widths = np.array([row.count(CELL_DELIMITER) + 1 for row in grid.rows])
    start, stop = _extent(grid, shape)
    unusual = _unusual_rows(grid, shape, widths, slice(start, stop))
    start, stop = _without_metadata(grid, shape, unusual, start, stop)
    unusual = [row for row in unusual if start <= row < stop]
    blocks, ignored = _split_into_tables(grid, shape, unusual, start, stop)
    block = _choose_block(grid, blocks, options.table, notes)
    rows = np.setdiff1d(np.arange(block.start, block.stop), ignored, assume_unique=True)
    width = int(np.bincount(widths[rows]).argmax())
    sample = [grid.cells(row) for row in rows[sample_rows(len(rows))]]
    heading = read_headers(grid, range(block.top, block.start), sample, width)
    count = len(heading.headers)
    samples = [[cells[c] if c < len(cells) else "" for cells in sample] for c in range(count)]

    _note_skipped_rows(grid, heading.skipped, "above the table", notes)
    inside = [row for row in ignored if block.start <= row < block.stop]
    _note_skipped_rows(grid, inside, "within the table", notes)
    if empty := [str(grid.lines[row]) for row in inside if not any(grid.cells(row))]:
        notes.append(
            f"Skipped {counted(len(empty), 'empty ' + grid.place)} ({first_few(empty, 3)})."
        )
    if block is blocks[-1]:
        _note_skipped_rows(grid, range(stop, len(grid.rows)), "below the table", notes)

    body = [grid.rows[row] for row in rows.tolist()]
    for position in np.flatnonzero(widths[rows] < count).tolist():
        body[position] += CELL_DELIMITER * int(count - widths[rows[position]])

    @lru_cache(maxsize=4)
    def fetch(column: int) -> list[str]:
        return [row.split(CELL_DELIMITER, column + 1)[column].strip() for row in body]

    ragged = {
        position: f"has {counted(int(widths[rows[position]]), 'cell')} where others have {width} "
        f'("{grid.quote(rows[position])}")'
        for position in np.flatnonzero(widths[rows] != width).tolist()
        if _is_ragged(grid.cells(rows[position]), width, count, shape, grid.separator)
    }
    remarks = [p for p in np.flatnonzero(widths[rows] > count).tolist() if p not in ragged]
    if remarks := [p for p in remarks if any(grid.cells(rows[p])[count:])]:
        notes.append(
            f"Kept {counted(len(remarks), 'row')} with a remark at the end "
            f'({grid.place} {grid.lines[rows[remarks[0]]]}: "{grid.quote(rows[remarks[0]], 90)}").'
        )
    titles = [*range(min(start, block.top)), *heading.skipped]
    return RawTable(
        heading.headers,
        fetch,
        samples,
        grid.lines[rows],
        place=grid.place,
        separator=grid.separator,
        preamble=" ".join(grid.quote(row, 400) for row in titles[:100]),
        units=heading.units,
        ragged=ragged,
        above=_quoted(grid, grid.filled([*range(block.top)[-50:], *heading.skipped])[-3:]),
        below=_quoted(grid, grid.filled(range(block.stop, len(grid.rows))[:50])[:3]),
    )


def _quoted(grid: Grid, rows: list[int]) -> list[tuple[int, str]]:
    """Return the line number and the shortened text of each of the rows, for the preview."""
    return [(int(grid.lines[row]), grid.quote(row, 120)) for row in rows]


def _usual_row_pattern(grid: Grid) -> _RowPattern:
    """Infer the usual width and column types of the data from a sample of rows.

    Raises `NoTable` if no column holds numbers or dates.
    """
    positions = sample_rows(len(grid.rows))
    limits.check_columns(
        max((grid.rows[row].count(CELL_DELIMITER) + 1 for row in positions), default=0)
    )
    rows = [cells for cells in map(grid.cells, positions) if not is_comment(cells)]
    rows = [cells for cells in rows if {"number", "date"} & set(map(kind_of, cells[:50]))]
    dated = [cells for cells in rows if "date" in map(kind_of, cells[:50])]
    if 2 * len(dated) > len(rows):
        rows = dated
    if rows:
        width = Counter(map(len, reversed(rows))).most_common(1)[0][0]
        rows = [cells for cells in rows if len(cells) == width]
        columns = list(zip(*rows[:: len(rows) // 60 + 1], strict=True))
        kinds = list(map(main_kind, columns))
        numeric = [column for column, kind in enumerate(kinds) if kind == "number"]
        full = [2 * sum(map(bool, column)) > len(column) for column in columns]
        dates = [column for column, kind in enumerate(kinds) if kind == "date" and full[column]]
        if dates or numeric:
            return _RowPattern(width, numeric, (dates or numeric)[0], bool(dates))
    raise _no_table(grid)


def _no_table(grid: Grid) -> NoTable:
    """Return the error for a file without rows of numbers, quoting how the file begins."""
    first = next((row for row in range(len(grid.rows)) if any(grid.cells(row))), None)
    begins = "" if first is None else f' (it begins "{grid.quote(first)}")'
    return NoTable(
        f"No rows of numbers were found{begins}. The table needs a column of numbers, one row "
        "for each date; if the columns have an unusual separator, name it with separator=."
    )


def _extent(grid: Grid, shape: _RowPattern) -> tuple[int, int]:
    """Return the position of the first row of data, and the position just after the last."""
    count = len(grid.rows)
    opening = range(min(count, _LONGEST_PREAMBLE))
    start = next((row for row in opening if _can_be_first_data_row(grid, row, shape)), None)
    if start is None:
        raise _no_table(grid)
    stop = next(
        row for row in range(count, start, -1) if _can_be_last_data_row(grid, row - 1, shape, start)
    )
    # Rows that lack only their date or first value belong to the data too.
    while stop < count and _lacks_key(grid.cells(stop), shape):
        stop += 1
    if shape.width == 1 and start > 0 and _is_damaged_first_value(grid, start - 1):
        start -= 1
    first = start
    while first > 0 and _lacks_key(grid.cells(first - 1), shape):
        first -= 1
    if first == start - 1 and _is_numbered_header(grid.cells(first)):
        return start, stop
    return first, stop


def _is_damaged_first_value(grid: Grid, row: int) -> bool:
    """Return whether the row above a single column of numbers is a bad value, like "about 1.5".

    Without this check it would be taken for the column's header.
    """
    above, cells = grid.cells(row - 1) if row else [""], grid.cells(row)
    if _HEDGED.fullmatch(" ".join(cells)):
        return True
    if not any(above) or is_comment(above) or is_comment(cells):
        return False
    return re.fullmatch(r"\D{1,8}\d+[.,]\d+\D{0,3}", cells[0]) is not None


def _can_be_first_data_row(grid: Grid, row: int, shape: _RowPattern) -> bool:
    """Return whether a row can be the first row of data, as opposed to a title or header."""
    cells = grid.cells(row)
    if cells == ["0"] and shape.width == 1 and _far_from_zero(grid.rows[row + 1 : row + 30]):
        return False  # the header that pandas gives a series without a name
    span_of_years = len(cells) == 2 and all(re.fullmatch(r"[12]\d{3}", cell) for cell in cells)
    if len(cells) < shape.width and not shape.dated and _holds_constants(grid, row):
        return False
    if span_of_years and shape.width > 12:
        return False
    return shape.is_data(cells) and (shape.dated or not _names_beside_numbers(cells, shape))


def _holds_constants(grid: Grid, row: int) -> bool:
    """Return whether a row just below a comment holds constants, such as a station's latitude.

    The sign is that it begins with a decimal fraction, while the next row begins with an integer.
    """
    if not 0 < row < len(grid.rows) - 1 or not is_comment(grid.cells(row - 1)):
        return False
    return "." in grid.cells(row)[0] and grid.cells(row + 1)[0].isdecimal()


def _far_from_zero(cells: list[str]) -> bool:
    """Return whether the cells are decimal numbers whose minimum exceeds their range.

    A "0" above such values is unlikely to be one of them.
    """
    values = rough_numbers(cells)
    return len(cells) > 5 and all("." in cell for cell in cells) and values.min() > np.ptp(values)


def _can_be_last_data_row(grid: Grid, row: int, shape: _RowPattern, start: int) -> bool:
    """Return whether a row can be the last row of data, as opposed to a footer."""
    cells = grid.cells(row)
    if row > start and shape.width > 1 and not shape.dated:
        only_code = len(cells) == 1 and re.fullmatch(r"-9[9.]*0*", cells[0])
        if only_code or (len(cells) != shape.width and _names_beside_numbers(cells, shape)):
            return False
    return row == start or shape.is_data(cells)


def _names_beside_numbers(cells: list[str], shape: _RowPattern) -> bool:
    """Return whether a row that contains numbers is nevertheless a title or a header.

    "2020 annual report" and "Date,1,2,3" are. The damaged row of data "2020,oops" is not.
    """
    if len(cells) == shape.width:
        headings = (vocabulary.DATE, vocabulary.UNIT, vocabulary.TICKER)
        return shape.key > 0 and any(words.match(cells[0]) for words in headings)
    return 2 * sum(kind_of(cell) == "text" for cell in cells) >= len(cells)


def _lacks_key(cells: list[str], shape: _RowPattern) -> bool:
    """Return whether a row is data that lacks only its date or, without dates, its first number."""
    if len(cells) != shape.width or kind_of(cells[shape.key]) != "missing" or is_comment(cells):
        return False
    kinds = {kind_of(cells[column]) for column in shape.numeric}
    return "number" in kinds and "text" not in kinds and not vocabulary.SUMMARY.match(cells[0])


def _is_numbered_header(cells: list[str]) -> bool:
    """Return whether a row is like ",0,1,2", the header that pandas writes for unnamed columns."""
    return any(cells[1:] == [str(n + base) for n in range(len(cells) - 1)] for base in (0, 1))


def _unusual_rows(grid: Grid, shape: _RowPattern, widths: np.ndarray, span: slice) -> list[int]:
    """Return the positions of the rows within `span` that are not data.

    For speed, a regular expression accepts most rows, and only the rest are examined closely.
    """
    usual = re.compile(
        rf"(?!\s*#)(?:[^{CELL_DELIMITER}]*{CELL_DELIMITER}){{{shape.key}}}[^{CELL_DELIMITER}\d]{{0,12}}\d"
    )
    doubtful = np.array([match is None for match in map(usual.match, grid.rows[span])])
    rows = (np.flatnonzero(doubtful | (widths[span] != shape.width)) + span.start).tolist()
    return [row for row in rows if not shape.is_data(grid.cells(row))]


def _without_metadata(
    grid: Grid, shape: _RowPattern, unusual: list[int], start: int, stop: int
) -> tuple[int, int]:
    """Narrow the range of rows `start:stop` to exclude metadata at either end, and return it.

    Metadata can contain a few dates or numbers that look like data. They are recognised by standing
    among labelled lines such as "Station:", or among text and in another date format.
    """
    max_depth = min(_MOST_METADATA, (stop - start) // 3)
    text_rows = [row for row in unusual if min(row - start, stop - 1 - row) < max_depth]
    text_rows = [row for row in grid.filled(text_rows) if not is_comment(grid.cells(row))]

    def date_format(row: int) -> str:
        key = "".join(grid.cells(row)[shape.key : shape.key + 1])
        return re.sub(r"\w+", "0", key) if shape.dated else ""

    def metadata_depth(edge: int, inwards: int) -> int:
        """Count the rows of metadata from row `edge`, going down (`inwards` = 1) or up (-1)."""
        depths = sorted(depth for row in text_rows if (depth := abs(row - edge)) < max_depth)
        metadata_count = 0
        for count, depth in enumerate(depths, 1):
            labelled = grid.cells(edge + inwards * depth)[0].endswith(":")
            data_like_count = depth + 1 - count
            other_date_format = (
                date_format(edge) != date_format((start + stop) // 2)
                and data_like_count < _SMALLEST_TABLE
            )
            if (labelled and data_like_count < 2 * _SMALLEST_TABLE) or (
                count > 1 and other_date_format
            ):
                metadata_count = depth + 1
        return metadata_count

    first, last = start + metadata_depth(start, 1), stop - metadata_depth(stop - 1, -1)
    others = set(unusual)
    while first > start and first in others:
        first += 1
    while last < stop and last - 1 in others:
        last -= 1
    return (first, last) if first < last else (start, stop)


def _split_into_tables(
    grid: Grid, shape: _RowPattern, unusual: list[int], start: int, stop: int
) -> tuple[list[_Block], list[int]]:
    """Split the rows of data into separate tables. Return these, and the rows to ignore in them.

    The ignored rows are blank lines, comments and repeated headers. Any other row that is not data
    stays in its table, so that it is reported as unreadable later.
    """
    blocks = [_Block(0, start, stop)]
    ignored: list[int] = []
    for run in np.split(np.array(unusual, dtype=int), np.flatnonzero(np.diff(unusual) > 1) + 1):
        block = blocks[-1]
        heading = grid.rows[max(block.top, block.start - 20) : block.start]
        gap = {row: grid.cells(row) for row in run.tolist()}
        filled = [row for row, cells in gap.items() if any(cells)]
        unexplained = [r for r in filled if not is_comment(gap[r]) and grid.rows[r] not in heading]
        after = int(run[-1]) + 1 if len(run) else stop
        if unexplained:
            headed = any(shape.is_header(cells) for cells in gap.values())
            # A date or a number in a title looks like a very short table.
            title = run[0] - block.start < _SMALLEST_TABLE and not any(
                shape.is_header(row.split(CELL_DELIMITER)) for row in heading
            )
            blank_and_header = len(filled) < len(gap) and any(map(shape.names_key, gap.values()))
            starts_new_table = (
                after < stop and headed and (blank_and_header or title) and block.start < run[0]
            )
        else:
            starts_new_table = after < stop and _starts_over(grid, shape, block, filled, after)
        if starts_new_table:
            block.stop = int(run[0])
            blocks.append(_Block(block.stop, after, stop))
        else:
            ignored.extend(gap.keys() - set(unexplained))
    return blocks, sorted(ignored)


def _starts_over(grid: Grid, shape: _RowPattern, block: _Block, gap: list[int], after: int) -> bool:
    """Return whether the comment rows in `gap` are followed by a new table for the same period.

    They are if the row `after` them has the same date or year as the first row of `block`.
    """
    if len(gap) < 2 or gap[0] - block.start < _SMALLEST_TABLE or shape.key:
        return False
    first, last, again = (grid.cells(row)[0] for row in (block.start, gap[0] - 1, after))
    timed = shape.dated or (shape.width > 1 and re.fullmatch(r"[12]\d{3}", first) is not None)
    return timed and first == again != last and all(is_comment(grid.cells(row)) for row in gap)


def _choose_block(grid: Grid, blocks: list[_Block], number: int, notes: list[str]) -> _Block:
    """Return the table with this `number`, counted from 1, among the tables of a file.

    Leading tables of fewer than five rows are taken for titles and removed from `blocks`, unless no
    table is longer.
    """
    enough = min(_SMALLEST_TABLE, max(block.stop - block.start for block in blocks))
    while blocks[0].stop - blocks[0].start < enough:
        _note_skipped_rows(grid, range(blocks[0].top, blocks[0].stop), "above the table", notes)
        del blocks[0]
    if number > len(blocks):
        raise DataError(f"There is no table {number}: the file holds {len(blocks)}.")
    block = blocks[number - 1]
    if len(blocks) > 1:
        notes.append(
            f"The file holds {len(blocks)} tables; table {number} was read ({grid.place}s "
            f"{grid.lines[block.start]} to {grid.lines[block.stop - 1]}; change with table=)."
        )
    return block


def _is_ragged(
    cells: list[str], width: int, named: int, shape: _RowPattern, separator: str
) -> bool:
    """Return whether a row with too many or too few cells may have values in the wrong columns.

    `width` is the usual number of cells, and `named` the number of column headers. A remark at the
    end of a row is harmless, and so is a date without values.
    """
    if len(cells) > width:
        in_place = all(kind_of(cells[column]) in ("number", "missing") for column in shape.numeric)
        remark = r"[A-Z]|[^\W\d]{3}\D{3,}" if separator == " " else "[A-Z]"
        ends_with_remark = width - 1 in shape.numeric and re.fullmatch(
            remark, " ".join(cells[width:])
        )
        if in_place and ends_with_remark:
            return False  # a flag, or a word such as "Provisional"
        unnamed = any(cell.strip("*") for cell in cells[named:])  # a star marks a provisional row
        return unnamed or "number" in map(kind_of, cells[width:])
    if shape.dated and not any(cells[shape.key + 1 :]):
        return False  # a date alone is a missing value
    if shape.width in (13, 14) and re.fullmatch(r"[12]\d{3}", cells[0]):
        return False  # the unfinished year of a year-by-month table
    return len(cells) <= max(shape.numeric, default=0)


def _note_skipped_rows(grid: Grid, rows: Sequence[int], where: str, notes: list[str]) -> None:
    """Add a note that these rows were skipped, quoting the first. Blank rows are not counted."""
    if filled := grid.filled(rows):
        # The last is shown too if it could be a damaged row of data.
        numeric = len(filled) > 1 and "number" in map(kind_of, grid.cells(filled[-1]))
        ends = (filled[0], filled[-1])[: 1 + numeric]
        shown = "; ".join(f'{grid.place} {grid.lines[row]}: "{grid.quote(row)}"' for row in ends)
        notes.append(f"Skipped {counted(len(filled), grid.place)} {where} ({shown}).")

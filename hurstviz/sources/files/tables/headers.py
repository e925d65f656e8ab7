"""Read the column names and units from the rows above a table's data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from hurstviz.errors import DataError
from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.numbers import (
    is_failed_number,
    is_missing,
    is_ordered,
    rough_numbers,
)
from hurstviz.sources.files.options import SPACE
from hurstviz.sources.files.table import Grid, kind_of, main_kind

_FURTHEST_HEADER = 1000  # rows above the data
_TIME_WORDS = (vocabulary.DATE, vocabulary.YEAR, vocabulary.MAYBE_DATE)
_FIELD_WORDS = (vocabulary.CLOSE, vocabulary.OTHER_PRICE, vocabulary.SIDE_FIGURE, vocabulary.PRICE)


@dataclass(frozen=True)
class Heading:
    """The column names and units that were found above a table's data.

    `headers` has a tuple for each column, with one part for each header row. `skipped` lists the
    rows above the data that are not headers. `units` maps column positions to their units.
    """

    headers: list[tuple[str, ...]]
    skipped: list[int]
    units: dict[int, str]


def is_comment(cells: Sequence[str]) -> bool:
    """Return whether a row is a comment: one that begins with "#", "//", "%" or "*".

    Cells such as "#N/A", "% change" and "***" for a missing value do not begin a comment.
    """
    first = cells[0]
    if first.startswith("%"):  # unless it is a header such as "% change"
        return not re.match(r"(?i)%(\d| ?(change|chg|ret|var|diff|of)\w{0,6}\b.{0,20}$)", first)
    if first.startswith("*"):  # unless stars stand for a missing value
        return bool(re.match(r"\*+[-=]{3}|\*+ ?[^\W\d]", " ".join(cells[:2])))
    return first.startswith(("#", "//")) and not is_missing(first) and not is_failed_number(first)


def read_headers(grid: Grid, above: range, sample: list[list[str]], width: int) -> Heading:
    """Find the header rows among the rows `above` the data, and return the column names and units.

    `sample` holds the cells of some rows of data, and `width` is their usual number of cells.
    """
    columns = list(zip(*(cells for cells in sample if len(cells) == width), strict=True))
    kinds = [main_kind(column[:: len(column) // 30 + 1]) for column in columns]
    numeric = [column for column, kind in enumerate(kinds) if kind == "number"]
    if len(numeric) > 1 and numeric[0] == 0 and _counts_days(columns[0]):
        del numeric[0]  # a column of dates needs no header, even if they are day numbers
    filled_width = max(
        (column + 1 for column, cells in enumerate(columns) if any(cells)), default=width
    )

    candidates: dict[int, list[str]] = {}
    # Rows of data may have been commented out, between the header and the rest.
    nearest = [row for row in above[-_FURTHEST_HEADER:] if not _is_commented_data(grid.cells(row))]
    for row in reversed(nearest[-40:]):
        cells = grid.cells(row)
        if _is_decoration(cells):
            if candidates and not any(cells):
                break
            continue
        names = _aligned_header(grid, row, columns, filled_width)
        if names and any(names[c] for c in numeric or range(width)):
            if candidates and is_comment(cells):
                if names_time(names) and is_comment(grid.cells(min(candidates))):
                    candidates = {row: names}  # the comment below it held the units
                break
            candidates[row] = names
        elif candidates and len(cells) < width and not is_comment(cells):
            break
    metadata = _metadata_rows(candidates, above, width)
    rows = sorted(candidates.keys() - metadata)
    if not rows:
        unit_rows = [
            candidates[row] for row in metadata if vocabulary.UNIT.match(candidates[row][0])
        ]
        units = {column: unit_rows[0][column] for column in numeric} if unit_rows else {}
        return Heading([()] * width, list(above), units)

    used = _header_rows(rows, candidates, numeric)
    count = max(width, *(len(candidates[row]) for row in used))
    levels = [candidates[row] + [""] * (count - len(candidates[row])) for row in used]
    for level in levels[:-1]:  # a merged cell names the columns to its right
        for column in numeric:
            if column - 1 in numeric and not level[column]:
                level[column] = level[column - 1]
    headers = [tuple(level[column] for level in levels if level[column]) for column in range(count)]
    # pandas writes the index's name on a row of its own, below the names of the levels.
    last = grid.cells(above[-1])
    if above[-1] not in candidates and len(last) <= width and names_time(last[:1]):
        headers[0] = (last[0],)
        used.append(above[-1])
    unused = [candidates[row] for row in sorted(candidates) if row not in used]
    unused_unit_rows = [names for names in unused if _is_units(names, numeric)]
    unused_unit_rows += [
        candidates[r] for r in rows if r > max(used) and _has_unit(" ".join(candidates[r]))
    ]
    units = (
        {column: _unbracketed(unused_unit_rows[0][column]) for column in numeric}
        if unused_unit_rows
        else {}
    )
    return Heading(headers, [row for row in above if row not in used], units)


def _is_commented_data(cells: list[str]) -> bool:
    """Return whether a row is a comment that holds only numbers, such as "# 1990 3.5"."""
    if not is_comment(cells):
        return False
    words = " ".join(cells).lstrip("#/% ").split()
    return len(words) > 1 and all(kind_of(word) == "number" for word in words)


def _counts_days(cells: Sequence[str]) -> bool:
    """Return whether the cells are distinct, sorted five-digit numbers, like spreadsheet dates."""
    whole = all(re.fullmatch(r"[1-5]\d{4}", cell) for cell in cells)
    return whole and len(set(cells)) == len(cells) and is_ordered(rough_numbers(cells))


def _metadata_rows(candidates: dict[int, list[str]], above: range, width: int) -> set[int]:
    """Return the candidate header rows that are really metadata, such as "Station:, Brook".

    `candidates` maps row positions to their cells, and `width` is the number of columns of data.
    """
    too_wide = {row for row, names in candidates.items() if any(names[width:])}
    is_metadata_list = len(too_wide) > 2 and len({candidates[row][0] for row in too_wide}) < len(
        too_wide
    )
    labelled = {row for row, names in candidates.items() if names[0].endswith(":")}
    if labelled:
        labelled |= {row for row, names in candidates.items() if kind_of(names[0]) == "date"}
    labelled |= {row for row in too_wide if "date" in map(kind_of, candidates[row][width:])}
    if width == 2 and any(names[0].lower() == "title" for names in candidates.values()):
        return {row for row, names in candidates.items() if not names_time(names[:1])}
    first_cell_counts = Counter(
        names[0] for names in set(map(tuple, candidates.values())) if names[0]
    )
    if sum(count > 1 for count in first_cell_counts.values()) > 1:
        too_wide |= {row for row, names in candidates.items() if first_cell_counts[names[0]] > 1}
        is_metadata_list = True
    headers = {row for row in candidates if vocabulary.DATE.match(candidates[row][0])}
    return ((too_wide if is_metadata_list else set()) | labelled - (set(above[-1:]) - too_wide)) - (
        headers & {*above[-2:]}
    )


def _has_unit(text: str) -> bool:
    """Return whether the text contains a physical or energy-price unit, like m³/s or EUR/MWh."""
    return bool(vocabulary.ENERGY_PRICE.search(text) or vocabulary.MEASURED_UNIT.search(text))


def _unbracketed(unit: str) -> str:
    """Return a unit without its brackets: "mm" for "(mm)", "Rain [mm]" or plain "mm"."""
    inner = re.search(r"[(\[](.*)[)\]]$", unit)
    return inner[1] if inner else unit


def _is_decoration(cells: list[str]) -> bool:
    """Return whether a row is blank, a line of dashes, or USGS field formats ("5s 20d 14n")."""
    if all(re.fullmatch(r"\d+[sdn]", cell) for cell in cells):
        return True
    return all(re.fullmatch(r"[-=+:_ ]*", cell) for cell in cells)


def names_time(names: Sequence[str]) -> bool:
    """Return whether any of the names is a header for dates or times, such as "Date" or "Year"."""
    return any(words.match(name) for name in names for words in _TIME_WORDS)


def _names_age(names: Sequence[str]) -> bool:
    """Return whether any of the names contains the word "age" or "ages"."""
    return any(map(vocabulary.AGE.occur_in, names))


def _aligned_header(
    grid: Grid, row: int, columns: list[tuple[str, ...]], filled: int
) -> list[str] | None:
    """Return a row's cells as column names, aligned with the data, or None if it is no header.

    `columns` holds sample cells of each column of data, and `filled` is the number of columns up to
    the last that is not empty. Raises `DataError` if the header is too short in a way that suggests
    unquoted commas within the numbers.
    """
    cells = [" ".join(cell.split()) for cell in grid.cells(row)]
    width = len(columns)
    if is_comment(cells):
        if cells[0] != "#" or len(cells) != width or grid.separator == SPACE:
            cells[0] = cells[0].lstrip("#/% ")
            cells = cells if cells[0] else cells[1:]
        if grid.separator == SPACE:
            words = " ".join(cells).replace(",", " ").split()
            names_columns = names_time(words[:1]) or _names_age(words)
            cells = words if len(words) == width and names_columns else cells
        like_header = (
            names_time(cells) or _names_age(cells) or (width > 1 and grid.separator != SPACE)
        )
        return cells if len(cells) == width and like_header else None
    if grid.separator == SPACE:
        if len(cells) < filled - 1 or (
            len(cells) < filled and _first_name_is_over_first_column(cells, columns)
        ):
            cells = " ".join(cells).split()
        if len(cells) > width:
            cells = re.sub(r"(?i)\b(adj\.?) close", r"\1_Close", " ".join(cells)).split()
            cells = [cell.replace("_Close", " Close") for cell in cells]
        if len(cells) > width:
            return None
    elif grid.separator == "\t" and len(cells) < filled == len(words := " ".join(cells).split()):
        cells = words if _first_name_is_over_first_column(cells, columns) else cells
    if len(cells) >= filled:
        return cells + [""] * (width - len(cells))
    if len(cells) == filled - 1 and _has_row_names(cells, columns, grid.separator):
        return ["", *cells] + [""] * (width - filled)
    surplus = [main_kind(column[:30]) for column in columns[len(cells) :]]
    if len(cells) > 1 and names_time(cells[:2]) and all(kind_of(c) == "text" for c in cells):
        if "number" not in surplus:
            return cells + [""] * (width - len(cells))
        if grid.separator == "," and not cells[0].endswith(":"):
            raise DataError(
                f"The header on {grid.place} {grid.lines[row]} names {len(cells)} columns, but "
                f"the rows have {filled} cells. If the numbers hold commas, put them in quotes or "
                f"use semicolons; to ignore the header, give skip_rows={grid.lines[row]}."
            )
    return None


def _first_name_is_over_first_column(cells: list[str], columns: list[tuple[str, ...]]) -> bool:
    """Return whether a header row with one name too few still begins with the first column's name.

    The alternative is that the first column holds row names and has no header, as R writes it.
    """
    first = " ".join(cells).split()[:1]
    if not first or columns[0][:3] in (("0", "1", "2"), ("1", "2", "3")):
        return False
    if names_time(first) or vocabulary.TICKER.match(first[0]):
        return len(columns) < 2 or kind_of(columns[1][0]) not in ("date", "clock")
    values = rough_numbers(columns[0][:30])
    return bool((values % 1 > 0).any()) and not is_ordered(values)


def _has_row_names(cells: list[str], columns: list[tuple[str, ...]], separator: str) -> bool:
    """Return whether the first column holds row names, which R writes without a header."""
    if not all(cells) or (len(cells) == 1 and " " in cells[0]):
        return False
    if "." in cells[0] and all(kind_of(cell) == "number" for cell in cells):
        return False
    if separator == SPACE and _first_name_is_over_first_column(cells, columns):
        return False
    if separator == SPACE or columns[0][:3] in (("0", "1", "2"), ("1", "2", "3")):
        return True
    whole_numbers = all(cell.lstrip("-").isdecimal() for cell in columns[1])
    return len(cells) > 1 and not names_time(cells[:1]) and not whole_numbers


def _header_rows(rows: list[int], names: dict[int, list[str]], numeric: list[int]) -> list[int]:
    """Return the positions of the one or two rows that name the columns.

    A second row is included if one does not tell the columns apart, as with "Close" above "AAPL".
    `rows` are the candidates, `names` holds their cells, and `numeric` lists the numeric columns.
    """

    def numeric_names(row: int) -> list[str]:
        return [names[row][column] for column in numeric]

    def is_fields(row: int) -> bool:
        """Return whether a row names price fields, such as "Close", "Open" or "Volume"."""
        return any(words.occur_in(name) for name in numeric_names(row) for words in _FIELD_WORDS)

    named = [row for row in rows if not _is_units(names[row], numeric)] or rows
    # "Date" over the dates marks the header, whereas "Start date, 2020-01-01" is metadata.
    naming_time = [
        row for row in named if names_time(names[row]) and "date" not in map(kind_of, names[row])
    ]
    complete = [row for row in named if all(numeric_names(row))] or named
    unlabelled = [row for row in complete if not names[row][0]]
    worded = [
        row for row in complete if any(kind_of(name) == "text" for name in numeric_names(row))
    ]
    main_row = (
        naming_time[-1]
        if naming_time
        else unlabelled[0]
        if unlabelled
        else (worded or complete)[-1]
    )
    if (
        not naming_time
        and len(complete) == 2
        and is_fields(complete[0])
        and complete[0] + 1 == complete[1]
    ):
        return complete  # yfinance: the fields, then the tickers
    if len(set(numeric_names(main_row))) < len(numeric) or not all(numeric_names(main_row)):
        for other in (main_row - 1, main_row + 1):
            if other in named:
                return sorted((main_row, other))
    if main_row - 1 in named and any(map(vocabulary.RESTATED.match, numeric_names(main_row - 1))):
        return [main_row - 1, main_row]  # "Real" over "Price"
    if (
        main_row - 1 in named
        and not naming_time
        and names[main_row - 1][0] in ("", "Ticker", "Attributes")
    ):
        return [main_row - 1, main_row]
    return [main_row]


def _is_units(names: list[str], numeric: list[int]) -> bool:
    """Return whether a row gives units: it starts with "Unit", or has cells such as "(mm)"."""
    bracketed = [re.fullmatch(r"[(\[].*[)\]]|", names[column]) for column in numeric]
    labelled = vocabulary.UNIT.match(names[0]) and 0 not in numeric
    return labelled or (bool(numeric) and all(bracketed))

"""Name the columns from the rows above the data."""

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
    """Each column's header, one part for each header row, and the rows that were not used."""

    headers: list[tuple[str, ...]]
    skipped: list[int]
    units: dict[int, str]


def is_comment(cells: Sequence[str]) -> bool:
    first = cells[0]
    if first.startswith("%"):  # unless it is a header such as "% change"
        return not re.match(r"(?i)%(\d| ?(change|chg|ret|var|diff|of)\w{0,6}\b.{0,20}$)", first)
    if first.startswith("*"):  # unless stars stand for a missing value
        return bool(re.match(r"\*+[-=]{3}|\*+ ?[^\W\d]", " ".join(cells[:2])))
    return first.startswith(("#", "//")) and not is_missing(first) and not is_failed_number(first)


def read_headers(grid: Grid, above: range, sample: list[list[str]], width: int) -> Heading:
    columns = list(zip(*(cells for cells in sample if len(cells) == width), strict=True))
    kinds = [main_kind(column[:: len(column) // 30 + 1]) for column in columns]
    numeric = [column for column, kind in enumerate(kinds) if kind == "number"]
    if len(numeric) > 1 and numeric[0] == 0 and _counts_days(columns[0]):
        del numeric[0]  # like spelled dates, these need no name
    filled = max((column + 1 for column, cells in enumerate(columns) if any(cells)), default=width)

    candidates: dict[int, list[str]] = {}
    # Rows of data may have been commented out, between the header and the rest.
    nearest = [row for row in above[-_FURTHEST_HEADER:] if not _is_commented_data(grid.cells(row))]
    for row in reversed(nearest[-40:]):
        cells = grid.cells(row)
        if _is_decoration(cells):
            if candidates and not any(cells):
                break
            continue
        names = _fit(grid, row, columns, filled)
        if names and any(names[c] for c in numeric or range(width)):
            if candidates and is_comment(cells):
                if names_time(names) and is_comment(grid.cells(min(candidates))):
                    candidates = {row: names}  # the comment below it held the units
                break
            candidates[row] = names
        elif candidates and len(cells) < width and not is_comment(cells):
            break
    facts = _facts(candidates, above, width)
    rows = sorted(candidates.keys() - facts)
    if not rows:
        stated = [candidates[row] for row in facts if vocabulary.UNIT.match(candidates[row][0])]
        units = {column: stated[0][column] for column in numeric} if stated else {}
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
    spare = [names for names in unused if _is_units(names, numeric)]
    spare += [candidates[r] for r in rows if r > max(used) and _has_unit(" ".join(candidates[r]))]
    units = {column: _unbracketed(spare[0][column]) for column in numeric} if spare else {}
    return Heading(headers, [row for row in above if row not in used], units)


def _is_commented_data(cells: list[str]) -> bool:
    if not is_comment(cells):
        return False
    words = " ".join(cells).lstrip("#/% ").split()
    return len(words) > 1 and all(kind_of(word) == "number" for word in words)


def _counts_days(cells: Sequence[str]) -> bool:
    whole = all(re.fullmatch(r"[1-5]\d{4}", cell) for cell in cells)
    return whole and len(set(cells)) == len(cells) and is_ordered(rough_numbers(cells))


def _facts(candidates: dict[int, list[str]], above: range, width: int) -> set[int]:
    """The rows such as "Station:, Brook" or "station, name, Brook", which name no columns."""
    wide = {row for row, names in candidates.items() if any(names[width:])}
    listed = len(wide) > 2 and len({candidates[row][0] for row in wide}) < len(wide)
    labelled = {row for row, names in candidates.items() if names[0].endswith(":")}
    if labelled:
        labelled |= {row for row, names in candidates.items() if kind_of(names[0]) == "date"}
    labelled |= {row for row in wide if "date" in map(kind_of, candidates[row][width:])}
    if width == 2 and any(names[0].lower() == "title" for names in candidates.values()):
        return {row for row, names in candidates.items() if not names_time(names[:1])}
    topics = Counter(names[0] for names in set(map(tuple, candidates.values())) if names[0])
    if sum(count > 1 for count in topics.values()) > 1:
        wide |= {row for row, names in candidates.items() if topics[names[0]] > 1}
        listed = True
    headers = {row for row in candidates if vocabulary.DATE.match(candidates[row][0])}
    return ((wide if listed else set()) | labelled - (set(above[-1:]) - wide)) - (
        headers & {*above[-2:]}
    )


def _has_unit(text: str) -> bool:
    return bool(vocabulary.ENERGY_PRICE.search(text) or vocabulary.MEASURED_UNIT.search(text))


def _unbracketed(unit: str) -> str:
    inner = re.search(r"[(\[](.*)[)\]]$", unit)
    return inner[1] if inner else unit


def _is_decoration(cells: list[str]) -> bool:
    """Whether a row is empty, a rule, or the field formats (5s 20d 14n) of USGS files."""
    if all(re.fullmatch(r"\d+[sdn]", cell) for cell in cells):
        return True
    return all(re.fullmatch(r"[-=+:_ ]*", cell) for cell in cells)


def names_time(names: Sequence[str]) -> bool:
    return any(words.match(name) for name in names for words in _TIME_WORDS)


def _names_age(names: Sequence[str]) -> bool:
    return any(map(vocabulary.AGE.occur_in, names))


def _fit(grid: Grid, row: int, columns: list[tuple[str, ...]], filled: int) -> list[str] | None:
    """The row's cells, lined up with the columns, if it can be a header at all."""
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
        telling = names_time(cells) or _names_age(cells) or (width > 1 and grid.separator != SPACE)
        return cells if len(cells) == width and telling else None
    if grid.separator == SPACE:
        if len(cells) < filled - 1 or (len(cells) < filled and _names_first(cells, columns)):
            cells = " ".join(cells).split()
        if len(cells) > width:
            cells = re.sub(r"(?i)\b(adj\.?) close", r"\1_Close", " ".join(cells)).split()
            cells = [cell.replace("_Close", " Close") for cell in cells]
        if len(cells) > width:
            return None
    elif grid.separator == "\t" and len(cells) < filled == len(words := " ".join(cells).split()):
        cells = words if _names_first(cells, columns) else cells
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


def _names_first(cells: list[str], columns: list[tuple[str, ...]]) -> bool:
    """Whether a header that is one name short starts over the first column all the same."""
    first = " ".join(cells).split()[:1]
    if not first or columns[0][:3] in (("0", "1", "2"), ("1", "2", "3")):
        return False
    if names_time(first) or vocabulary.TICKER.match(first[0]):
        return len(columns) < 2 or kind_of(columns[1][0]) not in ("date", "clock")
    values = rough_numbers(columns[0][:30])
    return bool((values % 1 > 0).any()) and not is_ordered(values)


def _has_row_names(cells: list[str], columns: list[tuple[str, ...]], separator: str) -> bool:
    """Whether the first column holds row names, which R leaves without a header."""
    if not all(cells) or (len(cells) == 1 and " " in cells[0]):
        return False
    if "." in cells[0] and all(kind_of(cell) == "number" for cell in cells):
        return False
    if separator == SPACE and _names_first(cells, columns):
        return False
    if separator == SPACE or columns[0][:3] in (("0", "1", "2"), ("1", "2", "3")):
        return True
    whole_numbers = all(cell.lstrip("-").isdecimal() for cell in columns[1])
    return len(cells) > 1 and not names_time(cells[:1]) and not whole_numbers


def _header_rows(rows: list[int], names: dict[int, list[str]], numeric: list[int]) -> list[int]:
    """The row that names the columns, with a neighbour if it takes two to tell them apart."""

    def values(row: int) -> list[str]:
        return [names[row][column] for column in numeric]

    def is_fields(row: int) -> bool:
        return any(words.occur_in(name) for name in values(row) for words in _FIELD_WORDS)

    named = [row for row in rows if not _is_units(names[row], numeric)] or rows
    # "Date" over the dates marks the header; "Start date, 2020-01-01" is a fact about the file.
    timed = [
        row for row in named if names_time(names[row]) and "date" not in map(kind_of, names[row])
    ]
    full = [row for row in named if all(values(row))] or named
    unlabelled = [row for row in full if not names[row][0]]
    worded = [row for row in full if any(kind_of(name) == "text" for name in values(row))]
    main = timed[-1] if timed else unlabelled[0] if unlabelled else (worded or full)[-1]
    if not timed and len(full) == 2 and is_fields(full[0]) and full[0] + 1 == full[1]:
        return full  # yfinance: the fields, then the tickers
    if len(set(values(main))) < len(numeric) or not all(values(main)):
        for other in (main - 1, main + 1):
            if other in named:
                return sorted((main, other))
    if main - 1 in named and any(map(vocabulary.RESTATED.match, values(main - 1))):
        return [main - 1, main]  # "Real" over "Price"
    if main - 1 in named and not timed and names[main - 1][0] in ("", "Ticker", "Attributes"):
        return [main - 1, main]
    return [main]


def _is_units(names: list[str], numeric: list[int]) -> bool:
    bracketed = [re.fullmatch(r"[(\[].*[)\]]|", names[column]) for column in numeric]
    labelled = vocabulary.UNIT.match(names[0]) and 0 not in numeric
    return labelled or (bool(numeric) and all(bracketed))

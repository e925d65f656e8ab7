"""`Grid` and `RawTable`, the two intermediate forms of a file that is being read.

A `Grid` holds all rows of a text file or spreadsheet, including titles and footers. A `RawTable`
holds only the data, as labelled columns. In both, the cells are still text.
"""

from collections import Counter
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Literal

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import DataError
from hurstviz.sources.files.cells.dates import Stamps
from hurstviz.sources.files.cells.numbers import is_missing, is_number
from hurstviz.sources.files.cells.spellings import is_date, read_clock
from hurstviz.sources.files.vocabulary import GAP_WORDS, Words
from hurstviz.text import shorten
from hurstviz.values import Floats

Kind = Literal["missing", "number", "date", "clock", "text"]
CELL_DELIMITER = "\x1f"
_END_ROWS = 3  # every sample holds this many rows from each end


class NoTable(DataError):
    """Raised if a file or sheet has no rows of numbers. In a workbook, the next sheet is tried."""


@dataclass(frozen=True)
class Grid:
    """All rows of a text file or spreadsheet, split into cells but not yet interpreted.

    Each of `rows` is one string, with its cells joined by the control character `CELL_DELIMITER`.
    That takes a tenth of the memory of a list of lists.

    `lines` holds the number of each row as the user sees it, and `place` is what messages call that
    number, such as "line" or "row". `separator` is the delimiter that the file used.
    """

    rows: list[str]
    lines: NDArray[np.int64]
    separator: str = ""
    place: str = "line"

    def cells(self, row: int) -> list[str]:
        """Return the cells of a row, stripped of surrounding white space."""
        return [cell.strip() for cell in self.rows[row].split(CELL_DELIMITER)]

    def filled(self, rows: Iterable[int]) -> list[int]:
        """Return those of the given row positions whose rows are not blank."""
        return [row for row in rows if self.rows[row].strip(CELL_DELIMITER + " ")]

    def quote(self, row: int, most: int = 60) -> str:
        """Return the text of a row for use in a message, shortened to `most` characters."""
        text = (
            self.rows[row]
            .strip(CELL_DELIMITER + " ")
            .replace(CELL_DELIMITER, self.separator or " ")
        )
        return shorten(text, most)


@dataclass(frozen=True)
class RawTable:
    """A table of labelled columns whose cells are still text. Whole columns are fetched on demand.

    Attributes
    ----------
    headers
        The header of each column, as a tuple with one part for each header row.
    fetch
        A function that returns all cells of the column at a given position.
    samples
        For each column, its cells in the rows that `sample_rows` selects.
    lines, place
        The number of each row as the user sees it, and what messages call that number ("line").
    separator
        The delimiter of the text file, if there was one.
    preamble
        The titles and comments above the table, as one string.
    units
        By column, the unit that was stated in a separate row above the data.
    typed_stamps, typed_floats
        By column, the dates and floats that need no parsing, as in a DataFrame.
    ragged
        For each row with the wrong number of cells, a description of the problem.
    above, below
        The line number and text of the nearest skipped lines on each side of the table.
    index, index_columns
        The index of the user's DataFrame, and the positions of the columns made from its levels.
    labels
        A unique name for each column. A missing header becomes "column 3", and a repeated one
        "Close (column 3)".
    kinds
        What each column mostly holds: "number", "date", "clock", "text" or "missing".
    """

    headers: list[tuple[str, ...]]
    fetch: Callable[[int], list[str]]
    samples: list[list[str]]
    lines: NDArray[np.int64]
    place: str = "line"
    separator: str = ""
    preamble: str = ""
    units: Mapping[int, str] = field(default_factory=dict)
    typed_stamps: Mapping[int, Stamps] = field(default_factory=dict)
    typed_floats: Mapping[int, Floats] = field(default_factory=dict)
    ragged: Mapping[int, str] = field(default_factory=dict)
    above: Sequence[tuple[int, str]] = ()
    below: Sequence[tuple[int, str]] = ()
    index: pd.Index | None = None
    index_columns: Sequence[int] = ()
    labels: list[str] = field(init=False, default_factory=list)
    kinds: list[Kind] = field(init=False, default_factory=list)

    def __post_init__(self) -> None:
        names = [" / ".join(header) or f"column {n}" for n, header in enumerate(self.headers, 1)]
        uses = Counter(names)
        self.labels.extend(
            name if uses[name] == 1 else f"{name} (column {n})" for n, name in enumerate(names, 1)
        )
        for column, sample in enumerate(self.samples):
            kind = main_kind(sample[:: len(sample) // 60 + 1])
            if kind == "missing":
                kind = main_kind(sample)
            if kind == "missing" and len(sample) < len(self.lines) and len(self.samples) < 100:
                kind = main_kind(list(dict.fromkeys(self.fetch(column)))[:60])
            self.kinds.append(kind)

    def name(self, column: int) -> str:
        """Return a column's header as the file has it, or "" if the column has no header."""
        return " / ".join(self.headers[column])

    def labels_of(self, columns: Iterable[int]) -> list[str]:
        return [self.labels[column] for column in columns]

    def headed(self, words: Words) -> list[int]:
        """Return the positions of the columns whose header is one of the given `words`."""
        return [column for column in range(len(self.labels)) if words.match(self.name(column))]

    def names_ticker(self, column: int, ticker: str) -> bool:
        """Return whether a column's header names the ticker, perhaps with a suffix like ".US"."""
        parts = map(str.casefold, self.headers[column])
        return any(ticker.casefold() in (part, part.split(".")[0]) for part in parts)

    def of_kind(self, *kinds: Kind) -> list[int]:
        """Return the positions of the columns that hold any of these `kinds`, such as "number"."""
        return [column for column, kind in enumerate(self.kinds) if kind in kinds]


@lru_cache(maxsize=8192)
def _cached_kind(cell: str) -> Kind:
    """Classify a short cell as "missing", "number", "date", "clock" or "text", with caching."""
    if is_missing(cell) and cell.lower() not in ("x", "m"):  # "x" and "m" can be headers
        return "missing"
    if is_number(cell):
        return "number"
    if is_date(cell):
        return "date"
    return "clock" if read_clock(cell) else "text"


def kind_of(cell: str) -> Kind:
    """Classify a cell as "missing", "number", "date", "clock" (a time of day) or "text"."""
    return "text" if len(cell) > 80 else _cached_kind(cell)


def main_kind(cells: Sequence[str]) -> Kind:
    """Return the most common kind of content, such as "number" or "date", among the cells.

    Missing values are not counted. If there is nothing else, the result is "missing".
    """
    cell_kinds = (kind_of(cell) for cell in cells if cell.lower() not in GAP_WORDS)
    kinds = Counter(kind for kind in cell_kinds if kind != "missing")
    return kinds.most_common(1)[0][0] if kinds else "missing"


def sample_rows(count: int, most: int = 200) -> list[int]:
    """Return the positions of at most `most` rows that are representative of `count` rows.

    The sample consists of the first rows, evenly spaced rows after them, and the last three.
    """
    if count <= most:
        return list(range(count))
    steps = np.linspace(most // 4, count - _END_ROWS - 1, 3 * most // 4 - _END_ROWS, dtype=int)
    return [*range(most // 4), *steps.tolist(), *range(count - _END_ROWS, count)]


def end_rows(count: int) -> list[int]:
    """Return the positions of the first three and the last three of `count` rows.

    The last are negative, so that they index a sample from `sample_rows` as well as a whole column.
    """
    return [*range(min(_END_ROWS, count)), *range(-min(_END_ROWS, count - _END_ROWS), 0)]

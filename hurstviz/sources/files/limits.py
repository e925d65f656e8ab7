"""Limits on the size of an input file, and checks that raise `DataError` beyond them."""

import math
from collections.abc import Sequence

from hurstviz.errors import DataError

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_CELLS = 50_000_000
MAX_JSON_VALUES = 20_000_000  # lower than MAX_CELLS, since each becomes a Python object
UNPACKED = "Unpacked, the file"
# Tables of numbers compress about 5 to 1 and spreadsheets 10 to 1; zip bombs reach 1,000 to 1.
_MAX_RATIO = 200
_ALWAYS_ALLOWED = 20_000_000


def check_bytes(size: int, what: str = "The file") -> None:
    """Raise `DataError` if `size` exceeds `MAX_BYTES`. `what` is the subject of the message."""
    if size > MAX_BYTES:
        raise DataError(
            f"{what} is larger than the limit of {MAX_BYTES / 1e6:,.0f} MB. "
            "Keep only the date and value columns, or a shorter period."
        )


def most_unpacked(packed_size: int) -> int:
    """Return the most bytes that a compressed file of `packed_size` bytes may decompress to."""
    return min(MAX_BYTES, max(_ALWAYS_ALLOWED, _MAX_RATIO * packed_size))


def check_growth(size: int, packed_size: int) -> None:
    """Raise `DataError` if `packed_size` compressed bytes expand to an excessive `size`."""
    check_bytes(size, UNPACKED)
    if size > most_unpacked(packed_size):
        raise DataError(
            f"The file unpacks to more than {_MAX_RATIO} times its size, which no real table "
            "does. If it is one, save it as plain CSV."
        )


def check_table(rows: int, columns: int) -> None:
    """Raise `DataError` if a table has too many rows, columns or cells."""
    check_rows(rows)
    check_columns(columns)
    if rows * columns > MAX_CELLS:
        raise DataError(
            f"The table has {rows:,} rows by {columns:,} columns; the limit is {MAX_CELLS:,} "
            "cells. Keep only the date and value columns, or a shorter period."
        )


def check_shape(shape: Sequence[int]) -> None:
    """Raise `DataError` if an array is too large. Its longest axis counts as the rows."""
    *others, longest = sorted([1, *shape])
    check_table(longest, math.prod(others))


def check_rows(count: int) -> None:
    if count > MAX_ROWS:
        raise DataError(
            f"The table has {count:,} rows; the limit is {MAX_ROWS:,}. Keep a shorter period."
        )


def check_columns(count: int) -> None:
    if count > MAX_COLUMNS:
        raise DataError(
            f"The table has {count:,} columns; the limit is {MAX_COLUMNS:,}. "
            "Keep only the date and value columns, with one row for each date."
        )

"""How large an input may be."""

from hurstviz.errors import DataError

MAX_BYTES = 500_000_000
MAX_ROWS = 5_000_000
MAX_COLUMNS = 20_000
MAX_SHEET_CELLS = 50_000_000


def check_bytes(size: int, what: str = "The file") -> None:
    if size > MAX_BYTES:
        raise DataError(
            f"{what} is larger than the limit of {MAX_BYTES / 1e6:,.0f} MB. "
            "Keep only the date and value columns, or a shorter period."
        )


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

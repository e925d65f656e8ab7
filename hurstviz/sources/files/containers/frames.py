"""Convert a DataFrame, or columns held as lists or arrays, to the file reader's `RawTable`."""

import datetime
import re
from collections.abc import Mapping, Sequence
from decimal import Decimal
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from hurstviz.errors import DataError
from hurstviz.sources.files import limits, vocabulary
from hurstviz.sources.files.cells.dates import Stamps
from hurstviz.sources.files.cells.numbers import float_cell
from hurstviz.sources.files.table import CELL_DELIMITER, RawTable, sample_rows

_FRACTIONAL = (float, np.floating, Decimal)
_WIDEST_RECORD = 30  # a row with more cells is a series, not the fields of one observation


def as_cell(value: object) -> str:
    """Convert any value to the text of a table cell. A missing value becomes ""."""
    if isinstance(value, _FRACTIONAL):
        return float_cell(float(value))
    if isinstance(value, str):
        return value.replace("\n", " ").replace(CELL_DELIMITER, " ").strip()
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if type(value) is int:
        return str(value)
    if isinstance(value, bytes):
        return as_cell(value.decode(errors="replace"))
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)


def frame_table(frame: pd.DataFrame) -> RawTable:
    """Convert a DataFrame to a `RawTable`. An index of dates or names becomes columns too."""
    if frame.empty:
        raise DataError("The DataFrame is empty. It needs a column of numbers.")
    limits.check_rows(len(frame))
    limits.check_columns(frame.shape[1])
    headers = [_header(label) for label in frame.columns]
    columns = [_as_index(frame.iloc[:, position]) for position in range(frame.shape[1])]
    if _may_describe_rows(frame):
        levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        headers = [_header(level.name) or ("index",) for level in levels] + headers
        columns = levels + columns
    columns = [c.to_timestamp() if isinstance(c, pd.PeriodIndex) else c for c in columns]
    return _table_from_indexes(headers, columns, {})


def may_be_years(index: pd.Index) -> bool:
    """Return whether an index holds distinct integers from 1002 to 2200, which could be years."""
    whole = index.dtype.kind in "iu" and len(index) > 0 and index.is_unique
    return bool(whole and index.min() > 1001 and index.max() <= 2200)


def _may_describe_rows(frame: pd.DataFrame) -> bool:
    """Return whether a DataFrame's index may hold dates or tickers, and not just row numbers."""
    index = frame.index
    if index.dtype.kind in "iuf" and index.name is None:
        dated = any(vocabulary.DATE.match(str(name)) for name in frame.columns)
        return may_be_years(index) and not dated
    return not isinstance(index, pd.TimedeltaIndex)


def columns_table(
    columns: Sequence[tuple[str, Any]], ragged: Mapping[int, str] | None = None
) -> RawTable:
    """Build a `RawTable` from (name, values) pairs of equal length. A name may be empty.

    `ragged` describes, by position, any rows that had the wrong number of cells in the file.
    """
    if not columns or not len(columns[0][1]):
        raise DataError("The table is empty. It needs a column of numbers.")
    limits.check_table(len(columns[0][1]), len(columns))
    headers = [_header(name) for name, _ in columns]
    return _table_from_indexes(headers, [_as_index(values) for _, values in columns], ragged or {})


def lies_flat(height: int, width: int) -> bool:
    """Return whether each row of an unlabelled matrix should be read as a series.

    That is so if the matrix has more columns than rows, and more than 30 columns.
    """
    return width > max(height, _WIDEST_RECORD)


def matrix_columns(array: NDArray[Any], notes: list[str]) -> list[NDArray[Any]]:
    """Split a 1-D or 2-D array into series: its columns or, if it is very wide, its rows."""
    if array.ndim == 1:
        return [array]
    if lies_flat(*array.shape):
        notes.append("The array is wider than it is long, so each row was read as a column.")
        return list(array)
    return list(array.T)


def _as_index(values: Any) -> pd.Index:
    """Convert a list, array or Series to a pandas Index, with 64-bit floats and complex as text."""
    if isinstance(values, list):
        return pd.Index(values, dtype=object, tupleize_cols=False)
    if values.dtype.kind == "c":
        values = values.astype(str)
    elif values.dtype.kind == "f" and values.dtype.itemsize != 8:
        values = _to_float64(np.asarray(values))
    elif isinstance(values, np.ndarray):
        values = values.astype(values.dtype.newbyteorder("="), copy=False)
    column: pd.Index = pd.Index(values)
    return column


def _to_float64(narrow: NDArray[Any]) -> NDArray[np.float64]:
    """Convert floats to 64 bits, keeping codes for missing data, such as -999.9, exact.

    A plain conversion from 32 bits would give -999.900024, which would pass for a measurement.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        wide = narrow.astype(np.float64)
    known = narrow[np.isfinite(wide)]
    for extreme in (known.min(), known.max()) if len(known) else ():
        if re.fullmatch(r"-?(9+\.9+|1e\+\d\d|9\.96921e\+36)", str(extreme)):
            wide[narrow == extreme] = float(str(extreme))
    return wide


def _table_from_indexes(
    headers: list[tuple[str, ...]], columns: list[pd.Index], ragged: Mapping[int, str]
) -> RawTable:
    """Build a `RawTable` from columns held as pandas Indexes, keeping dates and floats as such."""
    stamps = {
        position: _stamps(c)
        for position, c in enumerate(columns)
        if isinstance(c, pd.DatetimeIndex)
    }
    rows = sample_rows(len(columns[0]))

    @lru_cache(maxsize=4)
    def fetch(column: int) -> list[str]:
        return list(map(as_cell, columns[column].tolist()))

    samples = [list(map(as_cell, column[rows].tolist())) for column in columns]
    lines = np.arange(len(columns[0])) + 1
    floats = {position: c.to_numpy() for position, c in enumerate(columns) if c.dtype == np.float64}
    return RawTable(
        headers,
        fetch,
        samples,
        lines,
        "row",
        typed_stamps=stamps,
        typed_floats=floats,
        ragged=ragged,
    )


def _header(label: Any) -> tuple[str, ...]:
    """Convert a column label, which may be a MultiIndex tuple, to a tuple of non-empty strings."""
    parts = label if isinstance(label, tuple) else (label,)
    return tuple(text for part in parts if part is not None and (text := str(part).strip()))


def _stamps(index: pd.DatetimeIndex) -> Stamps:
    """Convert a DatetimeIndex to local times and, if it has a time zone, their offsets from UTC."""
    utc = index.tz_convert(None) if index.tz else index
    years = utc.dropna().to_numpy().astype("M8[Y]").astype(np.int64) + 1970
    if len(years) and not 1 <= years.min() <= years.max() <= 9999:
        raise DataError("Some dates lie outside the years 1 to 9999. Correct or remove them.")
    local = index.tz_localize(None).to_numpy("M8[us]")
    if index.tz is None:
        return Stamps(local)
    return Stamps(local, (local - utc.to_numpy("M8[us]")).astype(np.int64), zone=index.tz)

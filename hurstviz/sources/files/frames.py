"""A DataFrame to a table, and typed values to cells."""

import datetime
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.files.dates import Stamps
from hurstviz.sources.files.numbers import float_cell
from hurstviz.sources.files.table import JOINT, RawTable, sample_rows


def as_cell(value: object) -> str:
    if isinstance(value, float | np.floating):
        return float_cell(float(value))
    if isinstance(value, str):
        return value.replace("\n", " ").replace(JOINT, " ").strip()
    if value is None or value is pd.NA or value is pd.NaT:
        return ""
    if isinstance(value, datetime.date | datetime.time):
        return value.isoformat()
    return str(value)


def frame_table(frame: pd.DataFrame) -> RawTable:
    if frame.empty:
        raise DataError("The DataFrame is empty. It needs a column of numbers.")
    limits.check_rows(len(frame))
    limits.check_columns(frame.shape[1])
    headers = [_header(label) for label in frame.columns]
    columns = [pd.Index(frame.iloc[:, position]) for position in range(frame.shape[1])]
    if not isinstance(frame.index, pd.RangeIndex) or frame.index.name or frame.index.start > 1000:
        levels = [frame.index.get_level_values(level) for level in range(frame.index.nlevels)]
        headers = [_header(level.name) or ("index",) for level in levels] + headers
        columns = levels + columns
    columns = [c.to_timestamp() if isinstance(c, pd.PeriodIndex) else c for c in columns]
    rows = sample_rows(len(frame))

    @lru_cache(maxsize=4)
    def fetch(column: int) -> list[str]:
        return list(map(as_cell, columns[column].tolist()))

    samples = [list(map(as_cell, column[rows].tolist())) for column in columns]
    stamps = {at: _stamps(c) for at, c in enumerate(columns) if isinstance(c, pd.DatetimeIndex)}
    lines = np.arange(len(frame)) + 1
    return RawTable(headers, fetch, samples, lines, place="row", typed_stamps=stamps)


def _header(label: Any) -> tuple[str, ...]:
    parts = label if isinstance(label, tuple) else (label,)
    return tuple(text for part in parts if part is not None and (text := str(part).strip()))


def _stamps(index: pd.DatetimeIndex) -> Stamps:
    local = index.tz_localize(None).to_numpy("M8[us]")
    if index.tz is None:
        return Stamps(local)
    return Stamps(local, (local - index.tz_convert(None).to_numpy("M8[us]")).astype(np.int64))

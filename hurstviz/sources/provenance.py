"""The record of where a series came from, and its storage in the Series that `load` returns.

Inside hurstviz a series is a table: a DataFrame with the column "value" and, for price bars, "high"
and "low". A Series has room for the values alone, so the rest is kept in its `attrs`.
"""

import base64
import hashlib
from dataclasses import asdict, dataclass
from typing import Any, Literal

import numpy as np
import pandas as pd

from hurstviz.sources.bars import COLUMNS

Holds = Literal["prices", "returns", "measurements", "unknown"]
# Each time at which another clock changed, with the seconds by which it was ahead from then on.
ClockChanges = tuple[tuple[str, int], ...]
_KEY = "hurstviz"


@dataclass(frozen=True)
class Provenance:
    """The record of where a series came from and how it was read.

    Attributes
    ----------
    title
        The name of the series in titles and sentences.
    origin
        A phrase that names the source, such as a file or a download.
    unit
        The unit of measurement; empty if unknown.
    holds
        The kind of quantity, such as "prices" or "returns", which guides transform="auto".
    notes
        Sentences on the assumptions and repairs made in reading.
    column, columns
        The column that was read, and all the columns that could have been.
    by_end
        Whether each time marks the end of its period, so that midnight belongs to the day before.
    clock_changes
        For a file whose times were converted to standard time: how far the local clocks were ahead.
    utc_ahead
        How far UTC was ahead of the series' times; None if the source stated no time zone.
    only_named_price
        Whether the name is the only reason to take the values for prices.
    about_bars
        A sentence on where the highs and lows came from, or why there are none.
    title_is_phrase
        Whether the title is a phrase such as "pasted text", which unlike a name such as "DJIA"
        cannot stand in front of the word "returns".
    """

    title: str
    origin: str
    unit: str = ""
    holds: Holds = "unknown"
    notes: tuple[str, ...] = ()
    column: str | None = None
    columns: tuple[str, ...] = ()
    by_end: bool = False
    clock_changes: ClockChanges = ()
    utc_ahead: ClockChanges | None = None
    only_named_price: bool = False
    about_bars: str = ""
    title_is_phrase: bool = False


def as_loaded(table: pd.DataFrame, provenance: Provenance, name: Any = None) -> pd.Series:
    """Return a table's values as a Series that carries its origin, highs and lows in `attrs`.

    The highs and lows are stored as text, because pandas copies `attrs` often, and may save them as
    JSON.
    """
    series: pd.Series = table["value"].rename(name)
    prices = (
        {"bars": _as_text(table[COLUMNS]), "closes": _as_text(series)} if "high" in table else {}
    )
    hashes = {"fingerprint": fingerprint(series), "times": _hash_of_times(series.index)}
    series.attrs[_KEY] = {**asdict(provenance), **prices, **hashes}
    return series


def _as_text(prices: pd.DataFrame | pd.Series) -> str:
    return base64.b64encode(prices.to_numpy("<f8").tobytes()).decode("ascii")


def table_of(series: pd.Series) -> pd.DataFrame:
    """Return a Series as a table of its values, with any highs and lows that `load` gave it.

    They are kept while the values are an unbroken run of those loaded, as after a slice by date.
    """
    table = series.to_frame("value")
    record = table.attrs.pop(_KEY, {})
    if not record.get("bars") or series.dtype != "float64":
        return table
    closes = base64.b64decode(record.get("closes", ""))
    offset = 0 if provenance_of(series) else closes.find(series.to_numpy("<f8").tobytes())
    first, misaligned = divmod(offset, series.to_numpy().itemsize)
    if not misaligned:  # as the offset −1 is, which says that the values were not found
        bars = np.frombuffer(base64.b64decode(record["bars"]), "<f8").reshape(-1, len(COLUMNS))
        table[COLUMNS] = bars[first : first + len(series)]
    return table


def provenance_of(data: object) -> Provenance | None:
    """Return the record of origin attached to a Series; None if absent or its values have changed.

    pandas copies `attrs` through arithmetic, so `np.log(prices).diff()` still claims to hold
    prices. A hash of the values, stored with the record, shows that such a record is out of date.
    """
    if not isinstance(data, pd.Series) or data.dtype != "float64" or _KEY not in data.attrs:
        return None
    record = dict(data.attrs[_KEY])
    if record.pop("fingerprint", None) != fingerprint(data):
        return None
    for key in "bars", "closes", "times":
        record.pop(key, None)
    if record.get("utc_ahead") is not None and not keeps_its_times(data):
        record["utc_ahead"] = None  # the user may have converted the times to another zone
    record.update(notes=tuple(record["notes"]), columns=tuple(record["columns"]))
    for clock in "clock_changes", "utc_ahead":
        if record.get(clock) is not None:
            record[clock] = tuple(map(tuple, record[clock]))
    return Provenance(**record)


def keeps_its_times(series: pd.Series) -> bool:
    """Return whether a Series from `load` has times, and still those that it was loaded with."""
    times = series.attrs[_KEY].get("times")
    return bool(times and times == _hash_of_times(series.index))


def _hash_of_times(index: pd.Index) -> str:
    if not isinstance(index, pd.DatetimeIndex) or index.tz:
        return ""
    return hashlib.sha256(index.to_numpy("M8[us]").tobytes()).hexdigest()[:16]


def fingerprint(series: pd.Series) -> str:
    """Return a short hash of the series' values, to detect whether they have changed."""
    return hashlib.sha256(series.to_numpy(dtype="float64").tobytes()).hexdigest()[:16]

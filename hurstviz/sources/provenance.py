"""The record of where a loaded series came from and how it was read, kept in `Series.attrs`."""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import Literal

import pandas as pd

Holds = Literal["prices", "returns", "measurements", "perhaps prices", "unknown"]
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
        For a file whose times were converted to standard time: each time at which the clocks
        changed, with the seconds by which they were ahead from then on.
    only_named_price
        Whether the name is the only reason to take the values for prices.
    bars
        The high and low price for each value, encoded as text; empty if there are none.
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
    clock_changes: tuple[tuple[str, int], ...] = ()
    only_named_price: bool = False
    bars: str = field(default="", repr=False)
    about_bars: str = ""
    title_is_phrase: bool = False


def attach(series: pd.Series, provenance: Provenance) -> pd.Series:
    """Record `provenance` on a float series, in place, and return the series."""
    series.attrs[_KEY] = {**asdict(provenance), "fingerprint": fingerprint(series)}
    return series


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
    record.update(notes=tuple(record["notes"]), columns=tuple(record["columns"]))
    record["clock_changes"] = tuple(map(tuple, record.get("clock_changes", ())))
    return Provenance(**record)


def fingerprint(series: pd.Series) -> str:
    """Return a short hash of the series' values, to detect whether they have changed."""
    return hashlib.sha256(series.to_numpy(dtype="float64").tobytes()).hexdigest()[:16]

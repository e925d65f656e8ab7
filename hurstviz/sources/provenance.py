"""What a loaded series knows about itself, carried in `Series.attrs`."""

import hashlib
from dataclasses import asdict, dataclass, field
from typing import Literal

import pandas as pd

Holds = Literal["prices", "returns", "measurements", "perhaps prices", "unknown"]
_KEY = "hurstviz"


@dataclass(frozen=True)
class Provenance:
    """A series' origin. `holds` steers `transform="auto"`; `columns` could have been read instead.

    With `by_end`, each time is the end of its period, so midnight belongs to the day before.
    A file's times may be given in standard time. `clock_changes` then holds each time at which the
    clocks changed, with the seconds by which they were ahead from then on.

    `only_named_price` says that nothing but a name suggests prices. `bars` holds a high and a low
    for each value, packed as text. `about_bars` says where they are from, or why there are none.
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


def attach(series: pd.Series, provenance: Provenance) -> pd.Series:
    """Record `provenance` on a float series, in place, and return the series."""
    series.attrs[_KEY] = {**asdict(provenance), "fingerprint": fingerprint(series)}
    return series


def provenance_of(data: object) -> Provenance | None:
    """The record attached to exactly these values.

    pandas copies `attrs` through arithmetic, so `np.log(prices).diff()` still claims to hold
    prices. The fingerprint exposes such a record as out of date.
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
    return hashlib.sha256(series.to_numpy(dtype="float64").tobytes()).hexdigest()[:16]

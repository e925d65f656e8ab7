"""Convert between UTC and the clock of a series.

A series that was read from a file has times without a zone. The offsets that the file stated are
kept in its `Provenance`.
"""

import numpy as np
import pandas as pd

from hurstviz.sources.provenance import ClockChanges, Provenance


def shifted(times: pd.DatetimeIndex, changes: ClockChanges) -> pd.DatetimeIndex:
    """Return naive `times` as another clock shows them, given how far that clock is ahead."""
    starts = np.array([start for start, _ in changes], "M8[us]")
    ahead = np.array([0, *(seconds for _, seconds in changes)], "m8[s]")
    return times + ahead[np.searchsorted(starts, times.to_numpy(), "right")]


def in_utc(index: pd.Index, provenance: Provenance | None) -> pd.DatetimeIndex | None:
    """Return the times of a series as naive times in UTC, or None if its zone is unknown."""
    if not isinstance(index, pd.DatetimeIndex):
        return None
    if index.tz:
        return index.tz_convert(None)
    if provenance is None or provenance.utc_ahead is None:
        return None
    return shifted(index, provenance.utc_ahead)


def on_own_clock(
    moment: pd.Timestamp, index: pd.DatetimeIndex, provenance: Provenance | None
) -> pd.Timestamp:
    """Return a time as the clock of a series shows it; as written, unless both zones are known."""
    utc = in_utc(index, provenance) if moment.tz else None
    if utc is None or utc.empty:
        return moment.tz_localize(None)
    moment = moment.tz_convert(None)
    nearest = int(np.abs(utc - moment).argmin())
    return moment + (index[nearest].tz_localize(None) - utc[nearest])

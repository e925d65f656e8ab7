"""Convert the index of a user's Series to sortable times, and convert results back to it."""

from contextlib import suppress
from dataclasses import dataclass

import pandas as pd

from hurstviz.errors import DataError
from hurstviz.sources.files import vocabulary
from hurstviz.sources.files.cells.dates import on_one_clock
from hurstviz.sources.files.containers.frames import frame_table, may_be_years
from hurstviz.sources.files.options import ReadOptions
from hurstviz.sources.files.time.axis import find_time
from hurstviz.values import edges_of


@dataclass(frozen=True, eq=False)
class Labels:
    """A user's pandas index (`given`), paired with an `axis` for sorting, slicing and plotting.

    The axis holds times if the index can be read as times. Otherwise it is the index itself if that
    is numeric and strictly increasing, or else the row positions.
    """

    given: pd.Index
    axis: pd.Index

    @classmethod
    def of(cls, index: pd.Index) -> "Labels":
        """Pair a pandas index with the times, numbers or positions by which its rows are sorted."""
        times = times_of(index)
        if times is not None and (index.nlevels == 1 or times.is_unique):
            return cls(index, times)
        rising = index.dtype.kind in "iuf" and index.is_monotonic_increasing and index.is_unique
        return cls(index, index if rising else pd.RangeIndex(len(index)))

    def at(self, places: pd.Index) -> pd.Index:
        """Convert internal times or positions back to the index labels that the user gave."""
        if self.axis is self.given:
            return places
        distinct = ~self.axis.duplicated()
        labels: pd.Index = self.given[distinct][self.axis[distinct].get_indexer(places)]
        return labels

    def to_index_type(self, places: pd.Index) -> pd.Index:
        """Convert new times, such as those of a forecast, to the type of the user's index.

        Only a PeriodIndex and a TimedeltaIndex need this. For others, `places` is returned as it
        is.
        """
        if isinstance(self.given, pd.PeriodIndex):
            return pd.DatetimeIndex(places).to_period(self.given.freqstr)
        if isinstance(self.given, pd.TimedeltaIndex):
            return pd.to_timedelta(places, unit="s").rename(self.given.name)
        return places


def times_of(index: pd.Index) -> pd.Index | None:
    """Return a pandas index as dates, years or elapsed time, or None if it does not hold times."""
    if isinstance(index, pd.DatetimeIndex):
        return index
    if isinstance(index, pd.PeriodIndex):
        return pd.DatetimeIndex(edges_of(index), name=index.name)
    if isinstance(index, pd.TimedeltaIndex):
        return index.total_seconds().rename("seconds")
    if index.dtype.kind not in "iuf":
        return _read_times(index)
    if index.name is None:
        return index if may_be_years(index) else None
    # Repeated numbers, such as the year of each month, do not tell when a row was.
    if not index.is_unique or index.hasnans:
        return None
    kinds = vocabulary.YEAR, vocabulary.DATE, vocabulary.ELAPSED
    if not any(kind.match(str(index.name)) for kind in kinds):
        return None
    parsed_times = _read_times(index)
    return index if parsed_times is None else parsed_times


def _read_times(index: pd.Index) -> pd.Index | None:
    """Parse index labels such as "2020-01-31" or (year, month) as times; return None on failure."""
    with suppress(DataError):
        table = frame_table(pd.DataFrame({"value": 0.5}, index=index))
        if axis := find_time(table, ReadOptions(), []):
            dates = pd.DatetimeIndex(on_one_clock(axis.stamps.local, axis.stamps.offsets, []))
            if axis.stamps.yearly and not dates.hasnans:
                return dates.year.astype("int64").rename("year")
            return dates
    return None

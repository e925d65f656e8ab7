"""The user's own index: the times that it stands for, and the way back to its labels."""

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
    """An index as `given`, and the `axis` on which it can be sorted, cut and drawn.

    The axis holds times if the labels tell them, else the labels if they rise, else positions.
    """

    given: pd.Index
    axis: pd.Index

    @classmethod
    def of(cls, index: pd.Index) -> "Labels":
        times = times_of(index)
        if times is not None and (index.nlevels == 1 or times.is_unique):
            return cls(index, times)
        rising = index.dtype.kind in "iuf" and index.is_monotonic_increasing and index.is_unique
        return cls(index, index if rising else pd.RangeIndex(len(index)))

    def at(self, places: pd.Index) -> pd.Index:
        """The labels of these places on the axis."""
        if self.axis is self.given:
            return places
        distinct = ~self.axis.duplicated()
        labels: pd.Index = self.given[distinct][self.axis[distinct].get_indexer(places)]
        return labels

    def like_given(self, places: pd.Index) -> pd.Index:
        """New places on the axis as periods or durations, if the labels were such."""
        if isinstance(self.given, pd.PeriodIndex):
            return pd.DatetimeIndex(places).to_period(self.given.freqstr)
        if isinstance(self.given, pd.TimedeltaIndex):
            return pd.to_timedelta(places, unit="s").rename(self.given.name)
        return places


def times_of(index: pd.Index) -> pd.Index | None:
    """Dates, years or elapsed time; None for labels that only name the rows."""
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
    read = _read_times(index)
    return index if read is None else read


def _read_times(index: pd.Index) -> pd.Index | None:
    """The times that the file reader finds in the labels, such as text or (year, month)."""
    with suppress(DataError):
        table = frame_table(pd.DataFrame({"value": 0.5}, index=index))
        if axis := find_time(table, ReadOptions(), []):
            dates = pd.DatetimeIndex(on_one_clock(axis.stamps.local, axis.stamps.offsets, []))
            if axis.stamps.yearly and not dates.hasnans:
                return dates.year.astype("int64").rename("year")
            return dates
    return None

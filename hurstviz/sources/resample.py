"""One value for each day, week, month or year, or for each block of so many values."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import DataError, OptionError
from hurstviz.sources.bars import OF_LONGER_PERIODS, packed, period_extremes, unpacked
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.price_checks import behaves_like_price
from hurstviz.sources.provenance import Holds, Provenance, attach, provenance_of
from hurstviz.sources.tidy import name_place, name_places, steps_in_days
from hurstviz.text import counted
from hurstviz.values import edges_of, like_random_walk, one_of, persistence, whole

PERIODS = {"day": "D", "week": "W", "month": "M", "year": "Y"}
AGGREGATES = {"mean": "mean", "last": "last value", "sum": "sum"}
NEEDS_EVERY = 'aggregate says how to resample, so it needs every=, such as "day".'
_KEPT = AGGREGATES | {"max": "highest high and lowest low", "min": "lowest low"}
_USUAL = {"prices": "last", "returns": "sum"}


def period_or_count(every: Any) -> str | int:
    if not isinstance(every, str):
        return whole(every, "As a number of values, every", 1)
    if every not in PERIODS:
        raise OptionError(
            f"every must be one of {', '.join(map(repr, PERIODS))}, or a number of values; "
            f"got {every!r:.40}."
        )
    return every


def resample(
    series: pd.Series, every: str | int, aggregate: str | None, provenance: Provenance
) -> tuple[pd.Series, list[str]]:
    """The coarser series, and notes on how it was made."""
    if isinstance(every, int):
        return _by_count(series, every, aggregate, provenance.holds)
    return _by_calendar(series, every, aggregate, provenance)


def resample_bars(
    bars: pd.DataFrame | None, every: str | int, provenance: Provenance
) -> tuple[pd.DataFrame | None, list[str]]:
    """Each period's highest high and lowest low, and notes on how they were made."""
    if bars is None:
        return None, []
    coarse = period_extremes(bars, lambda prices, how: resample(prices, every, how, provenance)[0])
    return coarse, resample(bars["high"], every, "max", provenance)[1]


def _by_count(
    series: pd.Series, count: int, aggregate: str | None, holds: Holds
) -> tuple[pd.Series, list[str]]:
    """Resample in blocks, each labelled as its last value. An incomplete last one is left out."""
    blocks, left = divmod(len(series), count)
    if not blocks:
        raise DataError(f"every={count} needs that many values; this series has {len(series):,}.")
    lasts = series.iloc[count - 1 :: count]
    aggregate = aggregate or _usual_aggregate(series, lasts, holds)
    groups = series.iloc[: blocks * count].groupby(np.arange(blocks * count) // count)
    notes = [
        f"{len(series):,} values were resampled to the {_KEPT[aggregate]} of each block of "
        f"{count:,}."
    ]
    if left:
        notes.append(f"The last {counted(left, 'value')} filled no block, and had to be left out.")
    return groups.agg(aggregate).set_axis(lasts.index), notes


def _by_calendar(
    series: pd.Series, every: str, aggregate: str | None, provenance: Provenance
) -> tuple[pd.Series, list[str]]:
    """Resample by the series' own clock.

    A period is dated on its last day, but not after the last value; weeks end on Sunday.
    """
    if not isinstance(series.index, pd.DatetimeIndex):
        raise DataError(
            f'every="{every}" needs dates, and this series has none. Give a number of values.'
        )
    times = _local_times(series.index, provenance)
    by_end = provenance.by_end or _runs_to_midnight(times)
    # A time that marks the end of its period belongs to the second before it.
    within_periods = times - np.timedelta64(int(by_end), "s")
    groups = series.groupby(within_periods.to_period(PERIODS[every]))
    counts = groups.size()
    if counts.max() == 1:
        return series, [f"No {every} has more than one value, so nothing was resampled."]
    aggregate = aggregate or _usual_aggregate(series, groups.last(), provenance.holds)
    periods = pd.PeriodIndex(counts.index)
    last_days = edges_of(periods, "end").astype("M8[D]")
    last_day = within_periods[-1].to_datetime64().astype("M8[D]")
    ends = pd.DatetimeIndex(
        np.minimum(last_days, last_day).astype("M8[us]"), name=series.index.name
    )
    # In a few zones the clocks change at midnight.
    ends = ends.tz_localize(series.index.tz, np.ones(len(ends), bool), "shift_forward")
    notes = [f"{len(series):,} values were resampled to the {_KEPT[aggregate]} of each {every}."]
    if by_end:
        notes.append("The times mark the ends of their periods, so midnight closed the day before.")
    thin = counts.to_numpy() < counts.median() / 2
    if aggregate != "last" and thin.any():
        notes.append(
            f"Under half the usual number of values went into {counted(int(thin.sum()), every)} "
            f"({name_places(ends[thin])})."
        )
    if _is_unfinished(times, last_days[-1]):
        notes.append(
            f"The last {every} is unfinished: the data end on {last_day}, and it is dated so."
        )
    missing = np.diff(periods.asi8) - 1
    if missing.any() and every != "day":  # days without values may be weekends and holidays
        notes.append(
            f"Left out {counted(int(missing.sum()), every)} without a value. The first such gap "
            f"follows {name_place(ends[int(np.flatnonzero(missing)[0])])}."
        )
    return groups.agg(aggregate).set_axis(ends), notes


def _is_unfinished(times: pd.DatetimeIndex, last_day: np.datetime64) -> bool:
    """Whether more values were due in the period that ends on this day, after the last of `times`.

    That is so if the time left is longer than the series usually waits for its next value.
    """
    time_left = (last_day + 1 - times[-1].to_datetime64()) / np.timedelta64(1, "D")
    return bool(time_left > np.quantile(steps_in_days(times), 0.95))


def _local_times(index: pd.DatetimeIndex, provenance: Provenance) -> pd.DatetimeIndex:
    times = index.tz_localize(None)
    if index.tz or not provenance.clock_changes:
        return times
    starts, seconds = zip(*provenance.clock_changes, strict=True)
    ahead = np.array([0, *seconds], "m8[s]")
    return times + ahead[np.searchsorted(np.array(starts, "M8[us]"), times.to_numpy(), "right")]


def _usual_aggregate(series: pd.Series, lasts: pd.Series, holds: Holds) -> str:
    """How to resample. A random walk counts as a price, since its means have correlated steps."""
    if holds != "unknown":
        return _USUAL.get(holds, "mean")
    walk = all(like_random_walk(persistence(one.to_numpy()), len(one)) for one in (series, lasts))
    return "last" if walk else "mean"


def _runs_to_midnight(times: pd.DatetimeIndex) -> bool:
    """Whether the times run from one step after midnight to a midnight, as 01:00 … 24:00 does."""
    if len(times) < 2 or times[0] == times[0].normalize():
        return False
    step = times[1] - times[0]
    return bool(times[0] - step == times[0].normalize() and times[-1] == times[-1].normalize())


def resampled(series: pd.Series, every: str | int, aggregate: str | None) -> pd.Series:
    """A loaded series resampled, which still knows where it came from."""
    provenance = provenance_of(series)
    assert provenance
    one_of(aggregate, "aggregate", (None, *AGGREGATES))
    labels, every = Labels.of(series.index), period_or_count(every)
    coarse, notes = resample(series.set_axis(labels.axis), every, aggregate, provenance)
    bars = resample_bars(unpacked(provenance.bars, labels.axis), every, provenance)[0]
    told = replace(provenance, notes=(*notes, *provenance.notes), bars=packed(bars))
    if told.only_named_price and behaves_like_price(series.to_numpy()):
        told = replace(told, only_named_price=False)  # coarser values would show it less clearly
    if bars is not None:
        told = replace(told, about_bars=f"{told.about_bars} {OF_LONGER_PERIODS}".strip())
    if isinstance(every, str) and len(coarse) < len(series):  # the labels are now local days
        return attach(coarse, replace(told, by_end=False, clock_changes=()))
    return attach(coarse.set_axis(labels.at(coarse.index)), told)


def start_of(label: Any, every: str | int, index: pd.Index) -> Any:
    """Where the period or block with this `label` began, in a series that had this `index`."""
    if isinstance(every, int):
        return index[int(index.searchsorted(label)) + 1 - every]
    period = pd.PeriodIndex([label.tz_localize(None).to_period(PERIODS[every])])
    return pd.Timestamp(edges_of(period)[0])

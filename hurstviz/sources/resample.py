"""Resample a series to one value for each day, week, month or year, or for each block of values."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import DataError, OptionError
from hurstviz.sources.bars import OF_LONGER_PERIODS, packed, period_extremes, unpacked
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.price_checks import behaves_like_price
from hurstviz.sources.provenance import Holds, Provenance, attach, provenance_of
from hurstviz.sources.tidy import format_label, format_labels, steps_in_days
from hurstviz.text import counted
from hurstviz.values import edges_of, like_random_walk, one_of, persistence, whole

PERIODS = {"day": "D", "week": "W", "month": "M", "year": "Y"}
AGGREGATES = {"mean": "mean", "last": "last value", "sum": "sum"}
NEEDS_EVERY = 'aggregate says how to resample, so it needs every=, such as "day".'
_AGGREGATE_WORDS = AGGREGATES | {"max": "highest high and lowest low", "min": "lowest low"}
_DEFAULT_AGGREGATES = {"prices": "last", "returns": "sum"}


def period_or_count(every: Any) -> str | int:
    """Validate and return `every`, which must name a calendar period or be a positive integer."""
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
    """Resample a series; return the result, and notes for the user on how it was made.

    `every` is a calendar period such as "week", or a number of values. `aggregate` is the pandas
    aggregation, such as "mean"; None chooses one that suits the kind of quantity.
    """
    if isinstance(every, int):
        return _by_count(series, every, aggregate, provenance.holds)
    return _by_calendar(series, every, aggregate, provenance)


def resample_bars(
    bars: pd.DataFrame | None, every: str | int, provenance: Provenance
) -> tuple[pd.DataFrame | None, list[str]]:
    """Resample highs and lows to each period's extremes; return them with notes for the user."""
    if bars is None:
        return None, []
    coarse = period_extremes(bars, lambda prices, how: resample(prices, every, how, provenance)[0])
    return coarse, resample(bars["high"], every, "max", provenance)[1]


def _by_count(
    series: pd.Series, count: int, aggregate: str | None, holds: Holds
) -> tuple[pd.Series, list[str]]:
    """Aggregate consecutive blocks of `count` values; return the result and notes for the user.

    Each block gets the index label of its last value. An incomplete last block is left out.
    """
    blocks, left = divmod(len(series), count)
    if not blocks:
        raise DataError(f"every={count} needs that many values; this series has {len(series):,}.")
    lasts = series.iloc[count - 1 :: count]
    aggregate = aggregate or _usual_aggregate(series, lasts, holds)
    groups = series.iloc[: blocks * count].groupby(np.arange(blocks * count) // count)
    kept = _AGGREGATE_WORDS[aggregate]
    notes = [f"{len(series):,} values were resampled to the {kept} of each block of {count:,}."]
    if left:
        notes.append(f"The last {counted(left, 'value')} filled no block, and had to be left out.")
    return groups.agg(aggregate).set_axis(lasts.index), notes


def _by_calendar(
    series: pd.Series, every: str, aggregate: str | None, provenance: Provenance
) -> tuple[pd.Series, list[str]]:
    """Aggregate by day, week, month or year in local time; return the result and notes on it.

    A period is dated on its last day, but not after the last value. Weeks end on Sunday.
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
    kept = _AGGREGATE_WORDS[aggregate]
    notes = [f"{len(series):,} values were resampled to the {kept} of each {every}."]
    if by_end:
        notes.append("The times mark the ends of their periods, so midnight closed the day before.")
    thin = counts.to_numpy() < counts.median() / 2
    if aggregate != "last" and thin.any():
        notes.append(
            f"Under half the usual number of values went into {counted(int(thin.sum()), every)} "
            f"({format_labels(ends[thin])})."
        )
    if _is_unfinished(times, last_days[-1]):
        notes.append(
            f"The last {every} is unfinished: the data end on {last_day}, and it is dated so."
        )
    missing = np.diff(periods.asi8) - 1
    if missing.any() and every != "day":  # days without values may be weekends and holidays
        notes.append(
            f"Left out {counted(int(missing.sum()), every)} without a value. The first such gap "
            f"follows {format_label(ends[int(np.flatnonzero(missing)[0])])}."
        )
    return groups.agg(aggregate).set_axis(ends), notes


def _is_unfinished(times: pd.DatetimeIndex, last_day: np.datetime64) -> bool:
    """Return whether the data stop before the end of their last period, which ends on `last_day`.

    That is so if the time left after the last of `times` is longer than 95% of the steps between
    values.
    """
    time_left = (last_day + 1 - times[-1].to_datetime64()) / np.timedelta64(1, "D")
    return bool(time_left > np.quantile(steps_in_days(times), 0.95))


def _local_times(index: pd.DatetimeIndex, provenance: Provenance) -> pd.DatetimeIndex:
    """Return the index as naive wall-clock times, restoring any daylight saving time."""
    times = index.tz_localize(None)
    if index.tz or not provenance.clock_changes:
        return times
    starts, seconds = zip(*provenance.clock_changes, strict=True)
    ahead = np.array([0, *seconds], "m8[s]")
    return times + ahead[np.searchsorted(np.array(starts, "M8[us]"), times.to_numpy(), "right")]


def _usual_aggregate(series: pd.Series, lasts: pd.Series, holds: Holds) -> str:
    """Choose the default aggregation: "last" for prices, "sum" for returns, and else "mean".

    A series of unknown kind also gets "last" if both it and `lasts`, the last value of each period,
    look like random walks. Averaging a random walk would give it correlated increments.
    """
    if holds != "unknown":
        return _DEFAULT_AGGREGATES.get(holds, "mean")
    walk = all(
        like_random_walk(persistence(values.to_numpy()), len(values)) for values in (series, lasts)
    )
    return "last" if walk else "mean"


def _runs_to_midnight(times: pd.DatetimeIndex) -> bool:
    """Return whether times run from one step after a midnight to a later midnight: 01:00 … 24:00.

    Such times mark the ends of their periods.
    """
    if len(times) < 2 or times[0] == times[0].normalize():
        return False
    step = times[1] - times[0]
    return bool(times[0] - step == times[0].normalize() and times[-1] == times[-1].normalize())


def resampled(series: pd.Series, every: str | int, aggregate: str | None) -> pd.Series:
    """Resample a series from `load`, and update the attached record of its origin and its notes."""
    provenance = provenance_of(series)
    assert provenance
    one_of(aggregate, "aggregate", (None, *AGGREGATES))
    labels, every = Labels.of(series.index), period_or_count(every)
    coarse, notes = resample(series.set_axis(labels.axis), every, aggregate, provenance)
    bars = resample_bars(unpacked(provenance.bars, labels.axis), every, provenance)[0]
    updated = replace(provenance, notes=(*notes, *provenance.notes), bars=packed(bars))
    if updated.only_named_price and behaves_like_price(series.to_numpy()):
        # The values confirm the name now; after resampling they would show it less clearly.
        updated = replace(updated, only_named_price=False)
    if bars is not None:
        updated = replace(updated, about_bars=f"{updated.about_bars} {OF_LONGER_PERIODS}".strip())
    if isinstance(every, str) and len(coarse) < len(series):  # the labels are now local days
        return attach(coarse, replace(updated, by_end=False, clock_changes=()))
    return attach(coarse.set_axis(labels.at(coarse.index)), updated)


def start_of(label: Any, every: str | int, index: pd.Index) -> Any:
    """Return the start of the period or block that got this `label` when a series was resampled.

    `every` is the period or block size, and `index` is the series' index before resampling.
    """
    if isinstance(every, int):
        return index[int(index.searchsorted(label)) + 1 - every]
    period = pd.PeriodIndex([label.tz_localize(None).to_period(PERIODS[every])])
    return pd.Timestamp(edges_of(period)[0])

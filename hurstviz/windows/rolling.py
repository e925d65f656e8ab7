"""H through time."""

from datetime import timedelta
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.errors import CutoffError, DataError, DownloadError, OptionError, warn
from hurstviz.estimators.fit import LIKE_PRICES, misled_by_levels
from hurstviz.estimators.registry import method_of
from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.inference.significance import band, default_paths, tail_count
from hurstviz.options import formerly
from hurstviz.preparation.prepare import PreparedSeries, prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.simulation.nulls import null_of
from hurstviz.simulation.paths import Simulation
from hurstviz.simulation.processes import WhiteNoise
from hurstviz.simulation.store import simulated_curves, simulated_exponents
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.several import loaded, named_series, time_in_rows
from hurstviz.values import whole
from hurstviz.windows import durations
from hurstviz.windows.estimates import halted_windows, window_exponents
from hurstviz.windows.path_band import Extremes, OwnDynamics

_UNEVEN = 0.25  # a window that covers this much more or less time than asked deserves a warning


@formerly("returns")
def rolling(
    data: Any,
    window: int | str | timedelta = 500,
    step: int | str | timedelta = 1,
    method: Any = "dfa",
    *,
    simultaneous: bool = True,
    transform: str = Recipe.transform,
    null: Any = None,
    level: float = AnalysisOptions.level,
    seed: int = AnalysisOptions.seed,
    paths: int | None = None,
    every: str | int | None = None,
    aggregate: str | None = None,
    duplicates: str | None = None,
    axis: int | None = None,
    **cutoffs: Any,
) -> pd.DataFrame:
    """H in windows that end at each date and see nothing later.

    Parameters
    ----------
    data : array_like, Series, DataFrame, mapping, str or path
        Prepared as by `analyze`, so prices give their returns. Several series are a mapping, a
        2-D array, what `load_table` gives, or a table in which `load` finds no obvious series.
    window, step : int, str or timedelta
        The number of values in a window, and between the ends of two. A duration such as "365D"
        stands for the number that it usually holds, so that one band fits every window.
    method : str or function
        One of the `methods` of `analyze`. A function of your own is called for every window of
        every simulated path, so give it a larger `step`, or `simultaneous=False`.
    simultaneous : bool
        Add the band for the whole path, which takes most of the time.
    null : str, tuple or function, optional
        What the band for the whole path holds: by default, series with this one's own short memory
        and volatility. Else "white", which real returns leave far too often, or any other null of
        `Estimate.null_test`.
    transform, level, seed, paths, every, aggregate, duplicates
        As for `analyze`. "auto" looks at the whole series, and warns if the first window alone
        would have decided otherwise.
    axis : {0, 1}, optional
        As for `estimate`.
    **cutoffs
        The method's options: `scales`, `min_scale`, `max_scale`, `k`, `order`, `average`,
        `correction`, `overlap`, `model`, `ar`, `ma` or `weighting`.

    Returns
    -------
    DataFrame
        `h` on the label of each window's last value, or on its date if a column holds the dates.
        `low` and `high` are the white-noise band of one window, which some window nearly always
        leaves. `simultaneous_low` and `simultaneous_high` hold the whole path with probability
        `level`. With several series each of these has a column for each, so ``result["h"]`` is a
        table like the one given. ``attrs["notes"]`` says what was done.

    Examples
    --------
    >>> hv.rolling(hv.simulate("white", 1000), window=500, step=100).shape
    (6, 5)
    """
    options = rolling_options(method, null=null, level=level, seed=seed, paths=paths, **cutoffs)
    recipe = Recipe(transform or "as is", duplicates, every=every, aggregate=aggregate)
    data = time_in_rows(as_pandas(data), axis)
    named = named_series(data, duplicates, True, with_range=recipe.transform == LOG_RANGE)

    def rolled(one: Any, progress: Progress) -> tuple[pd.DataFrame, list[str]]:
        prepared = prepare(loaded(one, duplicates), recipe)
        frame, alarms = roll_with_bands(prepared, window, step, options, simultaneous, progress)
        if len(named) > 1 and isinstance(data, pd.DataFrame | Dataset):
            # The columns of a table seldom all begin together. The notes tell it.
            alarms = [alarm for alarm in alarms if alarm not in prepared.repairs]
        return frame.set_axis(prepared.labels_at(frame.index)), alarms

    with progress_bar() as progress:
        if len(named) == 1 and named[0][0] is None:
            frame, alarms = rolled(named[0][1], progress)
        else:
            frames, alarms = {}, []
            for at, (name, one) in enumerate(named):
                share = part(progress, at, len(named), str(name))
                share("Rolling", 0)
                try:
                    frames[name], own = rolled(one, share)
                except OptionError:
                    raise
                except (DataError, DownloadError) as error:
                    own = [f"Left out. {error}"]
                alarms += [f"{name}: {alarm}" for alarm in own]
            frame = _side_by_side(frames, alarms)
    for alarm in alarms:
        warn(alarm)
    return frame


def rolling_options(method: Any, **given: Any) -> AnalysisOptions:
    options = AnalysisOptions.of({**given, "methods": (method,)})
    if options.intervals:
        raise DataError("Rolling windows have bands, not intervals.")
    return options


def _side_by_side(frames: dict[Any, pd.DataFrame], alarms: list[str]) -> pd.DataFrame:
    if not frames:
        raise DataError(f"No series can be rolled. {' '.join(alarms[:3])}".strip())
    axes = [one.index for one in frames.values()]
    kinds = {(axis.dtype.kind in "iuf" or type(axis), not getattr(axis, "tz", 0)) for axis in axes}
    if len(kinds) > 1:
        raise DataError("These series have different kinds of time axis. Roll them one by one.")
    if any(axis.has_duplicates for axis in axes) and not all(map(axes[0].equals, axes)):
        raise DataError(
            "These series have different labels, and repeat some. Roll them one by one."
        )
    first = next(iter(frames.values()))
    columns = {(field, name): frames[name][field] for field in first for name in frames}
    in_order = all(axis.is_monotonic_increasing for axis in axes)
    table = pd.concat(list(columns.values()), axis=1, sort=in_order)
    table.columns = pd.MultiIndex.from_tuples(list(columns))
    notes = [f"{name}: {note}" for name, one in frames.items() for note in one.attrs["notes"]]
    notes += [alarm for alarm in alarms if alarm not in notes]
    table.attrs = {"label": first.attrs["label"], "notes": notes}
    return table


def roll_with_bands(
    data: PreparedSeries,
    window: Any,
    step: Any,
    options: AnalysisOptions,
    simultaneous: bool,
    progress: Progress = silent,
) -> tuple[pd.DataFrame, list[str]]:
    """All that `rolling` gives for one series: its frame, and its warnings."""
    alarms = [*data.repairs, *data.doubts, *options.notes]
    takes_levels = method_of(options.methods[0]).takes_levels
    if misled_by_levels(takes_levels, data.sample.persistence, len(data.sample)):
        alarms.insert(0, LIKE_PRICES)
    index, asked, notes = data.series.index, window, []
    if durations.is_duration(step):
        every, step = step, durations.values_in(step, "step", index)
        notes.append(f"A step of {every} was taken as {step:,} values, its usual number.")
    if durations.is_duration(asked):
        window = durations.values_in(asked, "window", index)
        if window < MIN_LENGTH:
            raise CutoffError(
                f"A window of {asked} holds {window} values, and H needs at least {MIN_LENGTH}."
            )
    frame = roll(data, window, step, options, progress)
    alarms += _look_ahead_warnings(data, int(window))
    if durations.is_duration(asked):
        covered = durations.spans(index, window, int(step))
        notes.append(
            f"A window of {asked} was taken as {window:,} values, its usual number. The windows "
            f"cover from {' to '.join(map(durations.in_words, covered))}."
        )
        if any(abs(one / durations.as_duration(asked, "window") - 1) > _UNEVEN for one in covered):
            alarms.append(notes[-1])
    frame.attrs |= {"window": int(window), "notes": frame.attrs["notes"] + notes}
    if simultaneous:
        frame = with_simultaneous_band(frame, data, window, step, options, progress)
    return frame, alarms


def _look_ahead_warnings(data: PreparedSeries, window: int) -> list[str]:
    """A warning if later values decided the transform, and so every earlier H."""
    try:
        first = data.transform_of_first(window)
    except DataError:  # a first window without an H decides nothing
        return []
    if (first.transform, first.noun) == (data.transform, data.noun):
        return []
    way_out = f'pass transform="{data.transform}"'
    if data.is_volatility:
        way_out = f'pass the {data.noun} themselves, with transform="as is"'
    whole, alone = (one.noun or "unchanged values" for one in (data, first))
    return [
        f"Later values decided that the {whole} are analysed; the first window alone would give "
        f"the {alone}. So that no H depends on later values, {way_out}."
    ]


def roll(
    data: PreparedSeries,
    window: int,
    step: int,
    options: AnalysisOptions,
    progress: Progress = silent,
) -> pd.DataFrame:
    window, step = whole(window, "window", MIN_LENGTH), whole(step, "step", 1)
    if window > len(data.series):
        raise CutoffError(
            f"A window of {window:,} is longer than the series ({len(data.series):,} values). "
            "Choose a shorter window."
        )
    estimator = options.estimators(int(window))[0]
    values = data.trusted.to_numpy()
    h = window_exponents(values, window, step, estimator, progress)
    h[halted_windows(values, window)[::step]] = np.nan
    in_doubt = data.tidied.in_doubt[-len(values) :]
    doubted = np.flatnonzero(in_doubt[window - 1 :: step])
    last_settled = np.maximum.accumulate(np.where(in_doubt, -1, np.arange(len(values))))
    for end in doubted:  # it takes the H of the last window that ends on a settled value
        stop = last_settled[window - 1 + end * step] + 1
        before = values[max(0, stop - window) : stop]
        usable = len(before) == window and not halted_windows(before, window)[0]
        h[end] = window_exponents(before, window, 1, estimator)[0] if usable else np.nan
    paths = options.paths or default_paths(estimator.length)
    simulation = Simulation(WhiteNoise(), estimator.length, paths, options.seed)
    task = "Simulating one window's band"
    (noise,) = simulated_exponents(simulation, [estimator], task, progress)
    low, high = band(noise, options.level)
    ends = data.series.index[window - 1 :: step]
    frame = pd.DataFrame({"h": h, "low": low, "high": high}, index=ends)
    each_window = f"Each window: {estimator.label}, {estimator.setting}."
    notes = [data.summary, *data.notes, each_window, *estimator.notes]
    notes += estimator.notes_on(data.whole)
    if len(data.wrong_ticks):
        notes.append("The windows, too, do without the wrong ticks.")
    if len(doubted):
        notes.append("While a jump could still be a wrong tick, H stays what it was before it.")
    if undefined := int(np.isnan(h).sum()):
        notes.append(f"{undefined:,} windows have no H, being mostly flat; they hold NaN.")
    notes.append(f"One window's band comes from {paths:,} simulated paths (seed {options.seed}).")
    frame.attrs = {"label": estimator.label, "setting": estimator.setting, "notes": notes}
    frame.attrs["color"] = estimator.color
    return frame


def with_simultaneous_band(
    frame: pd.DataFrame,
    data: PreparedSeries,
    window: int,
    step: int,
    options: AnalysisOptions,
    progress: Progress = silent,
) -> pd.DataFrame:
    """The frame with the band that holds every window of a series without long memory.

    With the same probability, its highest window lies at most "chance_swing" above its lowest.
    """
    affordable = 100 * max(4, min(10, 20_000_000 // (len(frame) * window)))
    paths = options.paths or max(affordable, round(4 / (1 - options.level)))
    tail_count(paths, options.level)
    curve = Extremes(int(window), int(step), options.estimators(int(window))[0])
    sample = Sample.of(data.trusted.to_numpy())
    if options.null:
        null = null_of(options.null)
        process, like = null.process(sample), f"of {null.title}"
    else:
        process = own = OwnDynamics.of(sample)
        like = f"with this one's own short memory ({own.name}) and volatility"
    simulation = Simulation(process, len(data.series), paths, options.seed)
    task = f"Rolling through {paths:,} simulated series"
    lowest, highest = simulated_curves(simulation, [curve], task, progress)[0].T.astype(np.float64)
    swing = float(np.nanquantile(highest - lowest, options.level))
    low, high = band(lowest, options.level)[0], band(highest, options.level)[1]
    if options.null == "white":
        # With few windows, simulation error could put it inside the band that it must contain.
        low, high = min(low, frame["low"].iloc[0]), max(high, frame["high"].iloc[0])
    banded = frame.assign(simultaneous_low=low, simultaneous_high=high)
    note = f"The whole path's band comes from rolling through {paths:,} series {like}."
    banded.attrs = {**frame.attrs, "chance_swing": swing, "notes": [*frame.attrs["notes"], note]}
    return banded

"""`rolling`: the Hurst exponent in rolling windows, with pointwise and simultaneous null bands."""

from dataclasses import replace
from datetime import timedelta
from functools import reduce
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.rolling import durations
from hurstviz.analysis.rolling.estimates import halted_windows, window_exponents
from hurstviz.analysis.rolling.path_band import Extremes, OwnDynamics
from hurstviz.core.estimators.fit import LIKE_PRICES, misled_by_levels
from hurstviz.core.estimators.registry import method_of
from hurstviz.core.estimators.sample import MIN_LENGTH, Sample
from hurstviz.core.inference.significance import band, default_paths, tail_count
from hurstviz.core.simulation.nulls import null_of
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import WhiteNoise
from hurstviz.core.simulation.store import simulated_curves, simulated_exponents
from hurstviz.errors import CutoffError, DataError, DownloadError, OptionError, warn
from hurstviz.options import formerly
from hurstviz.progress import Progress, part, progress_bar, silent
from hurstviz.series.pairs import require_same_interval, time_keys, zone_notes
from hurstviz.series.prepare import PreparedSeries, prepare
from hurstviz.series.recipe import Recipe
from hurstviz.sources.files import Dataset
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.provenance import Provenance
from hurstviz.sources.several import loaded, named_series, time_in_rows
from hurstviz.values import whole

_DURATION_TOLERANCE = 0.25  # warn if a window covers 25% more or less time than requested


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
    common_dates: bool = False,
    **cutoffs: Any,
) -> pd.DataFrame:
    r"""Estimate the Hurst exponent H in rolling windows, to see whether it changes over time.

    Each estimate is labelled by the end of its window, and uses no later value.

    Parameters
    ----------
    data : array_like, Series, DataFrame, mapping, str or path
        The series, prepared as in `analyze`, so prices become returns. Several series can be given
        as a mapping, a 2-D array, the result of `load_table`, or a table in which `load` finds no
        single obvious series.
    window, step : int, str or timedelta
        The number of values in a window, and between the ends of two consecutive windows. A
        duration such as "365D" is converted to the median number of values that it contains, so
        that all windows have the same length and one band applies to them all.
    method : str or function
        One of the `methods` of `analyze`. A function of your own is called for every window of
        every simulated series, so give it a larger `step`, or `simultaneous=False`.
    simultaneous : bool
        Whether to add the simultaneous band, which applies to all windows at once. Simulating it
        takes most of the time.
    null : str, tuple or function, optional
        The null model of the simultaneous band. The default keeps the series' own short memory and
        volatility. The alternatives are "white", whose band real returns leave far too often, and
        any other null of `Estimate.null_test`.
    transform, level, seed, paths, every, aggregate, duplicates
        As in `analyze`. `transform="auto"` looks at the whole series, and warns if the first window
        alone would have led to another transform.
    axis : {0, 1}, optional
        The axis of a table along which time runs, as in `estimate`.
    common_dates : bool
        Whether the windows of several series end only on dates that all of them have, so that every
        row is complete. `step` then counts those dates. Each window still holds its own series'
        values. By default each series counts the step from its own start.
    **cutoffs
        The method's options: `scales`, `min_scale`, `max_scale`, `k`, `order`, `average`,
        `correction`, `overlap`, `ddof`, `model`, `ar`, `ma`, `weighting` or `q`.

    Returns
    -------
    DataFrame
        A row for each window, indexed by the label or date of its last value. The columns are:

        - `h`: the estimate of H, or NaN if the window is mostly constant.
        - `low`, `high`: the range expected from white noise in a single window. This is not a
          confidence interval for H.
        - `simultaneous_low`, `simultaneous_high`: the range expected from the null for all windows
          at once, with probability `level`.

        With several series, each of these has a column for each series, so ``result["h"]`` is a
        table like the input. ``attrs["notes"]`` lists what was done.

    Raises
    ------
    DataError
        If the data cannot be analysed, if the window has fewer than 32 values or is longer than the
        series, if a duration is given for a series without dates, or if an option is invalid. Among
        several series, one that cannot be analysed is left out with a warning, unless all fail.
    DownloadError
        If the prices of a single ticker cannot be downloaded.

    Notes
    -----
    For a window of :math:`w` values, the estimate at time :math:`t` is

    .. math:: H_t = \hat{H}(x_{t-w+1}, \dots, x_t).

    Even without long memory, some window nearly always leaves the range from `low` to `high`. So
    judge the whole path by the simultaneous band. For it, whole series are simulated under the null
    and rolled in the same way. With :math:`\alpha` equal to 1 − `level`, the band runs from the
    :math:`\alpha / 2` quantile of :math:`\min_t H_t` to the :math:`1 - \alpha / 2` quantile of
    :math:`\max_t H_t`.

    A short window follows change sooner, but its estimate is noisier and has the method's bias at
    that length. The bands share the bias under their null; `h` is not corrected for it. Overlapping
    windows share most of their values, so the path looks smooth even when it moves by chance. Do
    not treat its values as independent observations.

    After a sudden jump in a price, H keeps its previous value until it is clear whether the jump
    was a quoting error. For a backtest, give `transform` explicitly and the window as a number of
    values, because "auto" and durations look at the whole series. The section "Rolling windows" of
    the manual's page "Methods" lists all such choices.

    References
    ----------
    - Weron, R. (2002). Estimating long-range dependence: finite sample properties and confidence
      intervals. *Physica A* 312, 285–299.

    Examples
    --------
    >>> hv.rolling(hv.simulate("white", 1000), window=500, step=100).shape
    (6, 5)
    """
    options = rolling_options(method, null=null, level=level, seed=seed, paths=paths, **cutoffs)
    recipe = Recipe(transform, duplicates, every=every, aggregate=aggregate)
    data = time_in_rows(as_pandas(data), axis)
    named = named_series(data, duplicates, True, with_range=recipe.requested.needs_bars)

    aligned = common_dates and len(named) > 1
    origins: dict[Any, Provenance] = {}

    def rolled(name: Any, series: Any, progress: Progress) -> tuple[pd.DataFrame, list[str]]:
        prepared = prepare(loaded(series, duplicates), recipe)
        origins[name] = prepared.provenance
        # The columns of a table seldom all begin together, so their repairs are only noted.
        is_column = len(named) > 1 and isinstance(data, pd.DataFrame | Dataset)
        frame, warnings = roll_with_bands(
            prepared,
            window,
            step,
            options,
            simultaneous,
            progress,
            warn_of_repairs=not is_column,
            every_end=aligned,
        )
        return frame if aligned else frame.set_axis(prepared.labels_at(frame.index)), warnings

    with progress_bar() as progress:
        if len(named) == 1 and named[0][0] is None:
            frame, warnings = rolled(*named[0], progress)
        else:
            frames, warnings = {}, []
            for position, (name, series) in enumerate(named):
                series_progress = part(progress, position, len(named), str(name))
                series_progress("Rolling", 0)
                try:
                    frames[name], series_warnings = rolled(name, series, series_progress)
                except OptionError:
                    raise
                except (DataError, DownloadError) as error:
                    series_warnings = [f"Left out. {error}"]
                warnings += [f"{name}: {warning}" for warning in series_warnings]
            on_zones: list[str] = []
            if aligned and frames:
                frames, on_zones = _on_common_dates(frames, [origins[name] for name in frames])
            frame = _side_by_side(frames, warnings)
            frame.attrs["notes"] += on_zones
    for warning in warnings:
        warn(warning)
    return frame


def rolling_options(method: Any, **given: Any) -> AnalysisOptions:
    """Validate the options of `rolling`, and return them as `AnalysisOptions` with one method."""
    options = AnalysisOptions.of({**given, "methods": (method,)})
    if options.intervals:
        raise DataError("Rolling windows have bands, not intervals.")
    return options


def _on_common_dates(
    frames: dict[Any, pd.DataFrame], origins: list[Provenance]
) -> tuple[dict[Any, pd.DataFrame], list[str]]:
    """Keep one in every step of the windows that end on a date which all the series have.

    Also returns any note on their time zones.
    """
    indexes, first = [frame.index for frame in frames.values()], next(iter(frames.values()))
    names = list(map(str, frames))
    require_same_interval(indexes, names)
    keys = time_keys(indexes, origins)
    common = reduce(pd.Index.intersection, keys).sort_values()[:: first.attrs["step"]]
    if common.empty or not all(key.is_unique for key in keys):
        raise DataError("The windows of these series end on no common dates. Roll them one by one.")
    ends = first.index[keys[0].get_indexer(common)]
    aligned = {
        name: frame.iloc[key.get_indexer(common)].set_axis(ends)
        for (name, frame), key in zip(frames.items(), keys, strict=True)
    }
    return aligned, zone_notes(indexes, origins, names)


def _side_by_side(frames: dict[Any, pd.DataFrame], warnings: list[str]) -> pd.DataFrame:
    """Join the rolling results of several series in a DataFrame with (field, series) columns."""
    if not frames:
        raise DataError(f"No series can be rolled. {' '.join(warnings[:3])}".strip())
    axes = [frame.index for frame in frames.values()]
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
    notes = [f"{name}: {note}" for name, frame in frames.items() for note in frame.attrs["notes"]]
    notes += [warning for warning in warnings if warning not in notes]
    table.attrs = {"label": first.attrs["label"], "notes": notes}
    return table


def roll_with_bands(
    data: PreparedSeries,
    window: Any,
    step: Any,
    options: AnalysisOptions,
    simultaneous: bool,
    progress: Progress = silent,
    *,
    warn_of_repairs: bool = True,
    every_end: bool = False,
) -> tuple[pd.DataFrame, list[str]]:
    """Return the DataFrame of rolling H with its bands for one series, and the warnings to issue.

    `window` and `step` may be numbers of values or durations. `warn_of_repairs` says whether the
    warnings include repairs to the input, such as dropped missing values. With `every_end`, there
    is a row for every window, from which the caller picks one in each `step`.
    """
    warnings = [
        *(data.tidied.repairs if warn_of_repairs else ()),
        *data.description.doubts,
        *options.notes,
    ]
    takes_levels = method_of(options.methods[0]).takes_levels
    if misled_by_levels(takes_levels, data.sample.persistence, len(data.sample)):
        warnings.insert(0, LIKE_PRICES)
    index, requested_window, notes = data.series.index, window, []
    if durations.is_duration(step):
        requested_step, step = step, durations.values_in(step, "step", index)
        notes.append(f"A step of {requested_step} was taken as {step:,} values, its usual number.")
    if durations.is_duration(requested_window):
        window = durations.values_in(requested_window, "window", index)
        if window < MIN_LENGTH:
            raise CutoffError(
                f"A window of {requested_window} holds {window} values, and H needs at least "
                f"{MIN_LENGTH}."
            )
    step = whole(step, "step", 1)
    frame = roll(data, window, 1 if every_end else step, options, progress)
    warnings += _look_ahead_warnings(data, int(window))
    if durations.is_duration(requested_window):
        covered = durations.spans(index, window, int(step))
        notes.append(
            f"A window of {requested_window} was taken as {window:,} values, its usual number. "
            f"The windows cover from {' to '.join(map(durations.in_words, covered))}."
        )
        if any(
            abs(span / durations.as_duration(requested_window, "window") - 1) > _DURATION_TOLERANCE
            for span in covered
        ):
            warnings.append(notes[-1])
    frame.attrs |= {"step": step, "notes": frame.attrs["notes"] + notes}
    if simultaneous:
        frame = with_simultaneous_band(frame, data, window, step, options, progress)
    return frame, warnings


def _look_ahead_warnings(data: PreparedSeries, window: int) -> list[str]:
    """Return a warning if the first window alone would have led to another automatic transform.

    In that case later values chose the transform, and so influenced every earlier H.
    """
    kind, later_values = data.tidied.kind, len(data.series) - window
    first_window = replace(kind, values=kind.values.iloc[: len(kind.values) - later_values])
    first = first_window.transform_for(data.recipe.requested)
    if first.quantity == data.transform.quantity:
        return []
    remedy = f'pass transform="{data.transform.name}"'
    if data.transform.measures_volatility:
        remedy = f'pass the {data.transform.noun} themselves, with transform="as is"'
    of_whole_series, of_first_window = (
        transform.noun or "unchanged values" for transform in (data.transform, first)
    )
    return [
        f"Later values decided that the {of_whole_series} are analysed; the first window alone "
        f"would give the {of_first_window}. So that no H depends on later values, {remedy}."
    ]


def roll(
    data: PreparedSeries,
    window: int,
    step: int,
    options: AnalysisOptions,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Return a DataFrame of H in each window, with the range expected from white noise."""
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
    suspect_at_the_time = data.tidied.table["suspect"].to_numpy()[-len(values) :]
    doubtful_windows = np.flatnonzero(suspect_at_the_time[window - 1 :: step])
    last_settled = np.maximum.accumulate(np.where(suspect_at_the_time, -1, np.arange(len(values))))
    # A window that ends just after a jump, which may yet prove a quoting error, gets the H of the
    # last window before the jump.
    for end in doubtful_windows:
        stop = last_settled[window - 1 + end * step] + 1
        before = values[max(0, stop - window) : stop]
        usable = len(before) == window and not halted_windows(before, window)[0]
        h[end] = window_exponents(before, window, 1, estimator)[0] if usable else np.nan
    paths = options.paths or default_paths(estimator.length)
    simulation = Simulation(WhiteNoise(), estimator.length, paths, options.seed)
    task = "Simulating one window's band"
    (white_noise_exponents,) = simulated_exponents(simulation, [estimator], task, progress)
    low, high = band(white_noise_exponents, options.level)
    ends = data.series.index[window - 1 :: step]
    frame = pd.DataFrame({"h": h, "low": low, "high": high}, index=ends)
    each_window = f"Each window: {estimator.label}, {estimator.setting}."
    notes = [data.description.summary, *data.description.notes, each_window, *estimator.notes]
    notes += estimator.notes_on(data.sample)
    if len(data.tidied.wrong_ticks):
        notes.append("The windows, too, do without the wrong ticks.")
    if len(doubtful_windows):
        notes.append("While a jump could still be a wrong tick, H stays what it was before it.")
    if undefined := int(np.isnan(h).sum()):
        notes.append(f"{undefined:,} windows have no H, being mostly flat; they hold NaN.")
    notes.append(f"One window's band comes from {paths:,} simulated paths (seed {options.seed}).")
    frame.attrs = {"label": estimator.label, "setting": estimator.setting, "notes": notes}
    frame.attrs |= {"color": estimator.color, "window": window, "level": options.level}
    return frame


def with_simultaneous_band(
    frame: pd.DataFrame,
    data: PreparedSeries,
    window: int,
    step: int,
    options: AnalysisOptions,
    progress: Progress = silent,
) -> pd.DataFrame:
    """Return a copy of the rolling estimates with the simultaneous null band added as two columns.

    For a series from the null model, the band contains the H of all windows with probability
    `level`. With the same probability, the highest H exceeds the lowest by no more than
    ``attrs["chance_swing"]``.
    """
    windows = (len(data.series) - window) // step + 1
    affordable = 100 * max(4, min(10, 20_000_000 // (windows * window)))
    paths = options.paths or max(affordable, round(4 / (1 - options.level)))
    tail_count(paths, options.level)
    curve = Extremes(int(window), int(step), options.estimators(int(window))[0])
    sample = Sample.of(data.trusted.to_numpy())
    if options.null:
        null = null_of(options.null)
        process, null_description = null.process(sample), f"of {null.title}"
    else:
        process = own_dynamics = OwnDynamics.of(sample)
        null_description = f"with this one's own short memory ({own_dynamics.name}) and volatility"
    simulation = Simulation(process, len(data.series), paths, options.seed)
    task = f"Rolling through {paths:,} simulated series"
    lowest, highest = simulated_curves(simulation, [curve], task, progress)[0].T.astype(np.float64)
    swing = float(np.nanquantile(highest - lowest, options.level))
    low, high = band(lowest, options.level)[0], band(highest, options.level)[1]
    if options.null == "white":
        # The simultaneous band must contain the pointwise band. With few windows, simulation error
        # could otherwise make it the narrower one.
        low, high = min(low, frame["low"].iloc[0]), max(high, frame["high"].iloc[0])
    banded = frame.assign(simultaneous_low=low, simultaneous_high=high)
    note = f"The whole path's band comes from rolling through {paths:,} series {null_description}."
    banded.attrs = {**frame.attrs, "chance_swing": swing, "notes": [*frame.attrs["notes"], note]}
    own = "series with its short memory and volatility"
    banded.attrs["null"] = null_of(options.null).title if options.null else own
    return banded

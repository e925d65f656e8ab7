"""H through time."""

import warnings
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.prepare import PreparedSeries, prepare
from hurstviz.analysis.recipe import Recipe
from hurstviz.errors import CutoffError, DataError, HurstvizWarning
from hurstviz.estimators.estimate import warn_if_prices
from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.inference.dynamics import OwnDynamics
from hurstviz.inference.processes import WhiteNoise
from hurstviz.inference.significance import band, default_paths, tail_count
from hurstviz.inference.simulation import Progress, Simulation, silent
from hurstviz.inference.store import simulated_exponents
from hurstviz.inference.windows import simultaneous_band, window_exponents
from hurstviz.values import Floats, one_of, whole


def rolling(
    returns: Any,
    window: int = 500,
    step: int = 1,
    method: str = "dfa",
    *,
    simultaneous: bool = True,
    transform: str = Recipe.transform,
    null: str | None = None,
    level: float = AnalysisOptions.level,
    seed: int = AnalysisOptions.seed,
    paths: int | None = None,
    every: str | None = None,
    aggregate: str | None = None,
    **cutoffs: Any,
) -> pd.DataFrame:
    """H in windows that end at each date and see nothing later.

    Parameters
    ----------
    returns : array_like, Series, DataFrame, str or path
        Prepared as by `analyze`, so prices give their returns.
    window, step : int
        The number of values in a window, and between the ends of two.
    method : {"dfa", "rs", "gph", "local_whittle"}
    simultaneous : bool
        Add the band for the whole path, which takes most of the time.
    null : {None, "white"}
        What the band for the whole path holds: by default, series with this one's own short memory
        and volatility; or white noise, which real returns leave far too often.
    transform, level, seed, paths, every, aggregate
        As for `analyze`.
    **cutoffs
        The method's options: `scales`, `min_scale`, `max_scale`, `k`, `order`, `average` or
        `correction`.

    Returns
    -------
    DataFrame
        `h` at each window's end. `low` and `high` are the white-noise band of one window, which
        some window nearly always leaves. `simultaneous_low` and `simultaneous_high` hold the whole
        path with probability `level`. ``attrs["notes"]`` says what was done.

    Examples
    --------
    >>> hv.rolling(hv.simulate("white", 1000), window=500, step=100).shape
    (6, 5)
    """
    fixed: dict[str, Any] = {"methods": (method,), "level": level, "seed": seed, "paths": paths}
    fixed["null"] = one_of(null, "null", (None, "white"))
    options = AnalysisOptions.of({**cutoffs, **fixed})
    if options.intervals:
        raise DataError("Rolling windows have bands, not intervals.")
    data = prepare(returns, Recipe(transform or "as is", every=every, aggregate=aggregate))
    warn_if_prices(data.sample, stacklevel=3)
    for repair in data.repairs:
        warnings.warn(repair, HurstvizWarning, stacklevel=2)
    frame = roll(data, window, step, options)
    return with_simultaneous_band(frame, data, window, step, options) if simultaneous else frame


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
    h = window_exponents(_values(data, options), window, step, estimator, progress)
    paths = options.paths or default_paths(estimator.length)
    simulation = Simulation(WhiteNoise(), estimator.length, paths, options.seed)
    (noise,) = simulated_exponents(
        simulation, [estimator], "Simulating one window's band", progress
    )
    low, high = band(noise, options.level)
    ends = data.series.index[window - 1 :: step]
    frame = pd.DataFrame({"h": h, "low": low, "high": high}, index=ends)
    notes = [data.summary, *data.notes, *estimator.notes]
    if len(data.wrong_ticks) and not options.null:
        notes.append("The windows, too, do without the wrong ticks.")
    if undefined := int(np.isnan(h).sum()):
        notes.append(f"{undefined:,} windows are too flat to have an H; they hold NaN.")
    notes.append(f"One window's band comes from {paths:,} simulated paths (seed {options.seed}).")
    frame.attrs = {"label": estimator.label, "setting": estimator.setting, "notes": notes}
    return frame


def with_simultaneous_band(
    frame: pd.DataFrame,
    data: PreparedSeries,
    window: int,
    step: int,
    options: AnalysisOptions,
    progress: Progress = silent,
) -> pd.DataFrame:
    affordable = 100 * max(4, min(10, 20_000_000 // (len(frame) * window)))
    paths = options.paths or max(affordable, round(4 / (1 - options.level)))
    tail_count(paths, options.level)
    estimator = options.estimators(int(window))[0]
    own = None if options.null else OwnDynamics.of(Sample.of(_values(data, options)))
    how = int(window), int(step), estimator, options.level, paths, options.seed, progress
    low, high = simultaneous_band(own or WhiteNoise(), len(data.series), *how)
    like = "of white noise"
    if own:
        like = f"with this one's own short memory ({own.name}) and volatility"
    else:  # with few windows, simulation error could put it inside the band that it must contain
        low, high = min(low, frame["low"].iloc[0]), max(high, frame["high"].iloc[0])
    banded = frame.assign(simultaneous_low=low, simultaneous_high=high)
    note = f"The whole path's band comes from rolling through {paths:,} series {like}."
    banded.attrs = {**frame.attrs, "notes": [*frame.attrs["notes"], note]}
    return banded


def _values(data: PreparedSeries, options: AnalysisOptions) -> Floats:
    return (data.series if options.null else data.trusted).to_numpy()

"""Choose the models and the scale on which a series is forecast, and compute the forecasts.

The models behind the verdict describe the past. If the level moves, they cannot simply be
extrapolated: ranks end at the past maximum, and a polynomial trend soon becomes absurd. Such a
series is modelled again: in logarithms if it grows multiplicatively, and by its differences if it
has a curved trend or a unit root. If its slope has changed in the past, the intervals allow for
further changes.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from hurstviz.core.estimators.sample import MIN_LENGTH, Sample
from hurstviz.models.constants import MAX_TREND_DEGREE
from hurstviz.models.deterministic import DeterministicPart, Regression
from hurstviz.models.evidence import Reason, SelectionResult, select_model
from hurstviz.models.fitting import FittedModels, search_and_fit
from hurstviz.models.noise_models import NOISE_MODELS
from hurstviz.models.preprocessing import Scale
from hurstviz.models.timeline import Timeline
from hurstviz.values import Floats
from hurstviz.verdict.implications.bounds import Bounds
from hurstviz.verdict.implications.changing_slope import LocalLinearTrend, fit_changing_slope
from hurstviz.verdict.implications.finalists import (
    WITH,
    WITH_UNIT_ROOT,
    WITHOUT,
    Finalist,
    both_finalists,
    standing,
)
from hurstviz.verdict.implications.prediction import Places, ScoreMap, predict_residuals

_NORMAL_QUANTILES = ndtri((np.arange(100) + 0.5) / 100)
_LARGEST_LOG = 700.0  # the exponential of a much larger number overflows


class Prediction(NamedTuple):
    """Expected values and the ends of their prediction intervals.

    Each array has a row for each forecast origin and a column for each horizon.
    """

    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Forecaster:
    """Forecasts a series with one fitted model, and converts the result to the unit of the data.

    The model, `finalist`, was fitted to the values, to their logarithms (`in_logs`), or to the
    differences of either (`of_steps`). No forecast or interval end lies outside `bounds`.
    """

    finalist: Finalist
    bounds: Bounds
    in_logs: bool = False
    of_steps: bool = False

    def predict(
        self,
        values: Floats,
        timeline: Timeline,
        origins: Places,
        ahead: Places,
        level: float,
        best_fit_only: bool = False,
    ) -> Prediction:
        """Return forecasts with prediction intervals, from each origin to each horizon in `ahead`.

        An origin is the number of `values` that the forecast may use, and a horizon is a number of
        steps. The `timeline` must extend to the furthest time that is forecast. `best_fit_only`
        ignores the uncertainty of the model's parameters, which is much quicker.
        """
        finalist, score_map = self.finalist, ScoreMap(self.finalist, self.bounds)
        levels = np.log(values) if self.in_logs else values
        series, known = (np.diff(levels), origins - 1) if self.of_steps else (levels, origins)
        deterministic = finalist.regression.continued(
            finalist.fitted.values,
            finalist.model.deterministic,
            max(len(series), known[-1] + ahead[-1]),
            timeline[1:] if self.of_steps else timeline,
        )
        residuals = score_map.scores(series) - deterministic[: len(series)]
        window = len(finalist.values)
        pasts = sliding_window_view(residuals, window)[known - window]
        noises = finalist.noises[:1] if best_fit_only else finalist.noises
        centre, error = predict_residuals(finalist, noises, pasts, ahead, summed=self.of_steps)
        targets = known[:, None] - 1 + ahead

        if self.of_steps:  # the model was fitted to the standardised differences
            sums = np.cumsum(deterministic)
            centre += sums[targets] - sums[known - 1, None]
            drift, spread = finalist.values.mean(), finalist.values.std()
            centre = levels[origins - 1, None] + drift * ahead + spread * centre
            return self._in_units(centre, spread * error, level)
        centre += deterministic[targets]
        if finalist.fitted.scale is Scale.VALUES:
            spread = finalist.values.std()
            return self._in_units(finalist.values.mean() + spread * centre, spread * error, level)
        return Prediction(score_map.mean(centre, error), *score_map.interval(centre, error, level))

    def _in_units(self, centre: Floats, error: Floats, level: float) -> Prediction:
        """Turn a normal forecast, given by its mean and standard deviation, into a `Prediction`.

        A forecast of logarithms is transformed back. Every forecast is censored at the `bounds`.
        """
        half_width = ndtri((1 + level) / 2) * error
        if self.in_logs:
            # Where the interval spans many factors of ten, the mean would lie above its upper end.
            logs = (
                centre + np.minimum(error**2 / 2, half_width),
                centre - half_width,
                centre + half_width,
            )
            figures = (np.exp(np.minimum(log, _LARGEST_LOG)) for log in logs)
            return Prediction(*map(self.bounds.clip, figures))
        low, high = self.bounds.clip(centre - half_width), self.bounds.clip(centre + half_width)
        extremes = centre + np.multiply.outer(_NORMAL_QUANTILES[[0, -1]], error)
        if np.array_equal(self.bounds.clip(extremes), extremes):
            return Prediction(centre, low, high)
        censored = (self.bounds.clip(centre + z * error) for z in _NORMAL_QUANTILES)
        return Prediction(np.clip(sum(censored) / len(_NORMAL_QUANTILES), low, high), low, high)


@dataclass(frozen=True, eq=False, kw_only=True)
class ChangingSlopeForecaster(Forecaster):
    """Forecasts a series as a local linear trend, plus the cycles of the model `finalist`."""

    trend: LocalLinearTrend

    def predict(
        self,
        values: Floats,
        timeline: Timeline,
        origins: Places,
        ahead: Places,
        level: float,
        best_fit_only: bool = False,
    ) -> Prediction:
        levels = np.log(values) if self.in_logs else values
        length = max(len(levels), origins[-1] + ahead[-1])
        path = _drift_and_cycles(levels[: origins[0]], self.finalist, timeline, length)
        centre, error = self.trend.predict(levels - path[: len(levels)], origins, ahead)
        return self._in_units(centre + path[origins[:, None] - 1 + ahead], error, level)


def _drift_and_cycles(
    levels: Floats, finalist: Finalist, timeline: Timeline, length: int
) -> Floats:
    """Return `length` values of a straight line plus a model's cycles, as fitted to `levels`.

    They are fitted to the differences, where a bending trend hardly disturbs the cycles.
    """
    cycles = DeterministicPart(sinusoids=finalist.model.deterministic.sinusoids)
    steps, later = np.diff(levels), timeline[1:]
    regression = Regression(len(steps), cycles.sinusoids, later)
    return np.append(0, np.cumsum(regression.continued(steps, cycles, length - 1, later)))


class Forecasters(NamedTuple):
    """The forecasters for one series.

    `standing` holds those that the evidence does not rule out, the selected model first; the
    prediction intervals cover them all. `with_long_memory` and `rival` use the best model with long
    memory and the best without, and are compared in the backtest.
    """

    standing: list[Forecaster]
    with_long_memory: Forecaster
    rival: Forecaster


def forecasters_for(
    values: Floats, fitted: FittedModels, selection: SelectionResult, bounds: Bounds, positive: bool
) -> Forecasters:
    """Return the forecasters for a series, refitting its models if the level trends or wanders.

    `positive` says that logarithms may be taken.
    """
    has_unit_root, timeline = selection.reason is Reason.UNIT_ROOT, fitted.timeline
    if not ((has_unit_root or _trend_dominates(fitted, selection)) and _steps_vary(values)):
        return _by_levels(values, fitted, selection, bounds, in_logs=False)

    in_logs = positive and _steps_grow_with_level(values) and _steps_vary(np.log(values))
    levels = np.log(values) if in_logs else values
    if not has_unit_root and (in_logs or fitted.scale is not Scale.VALUES):
        fitted, selection = _fitted_without_ranks(levels, timeline, thin=True)
    if has_unit_root or _wanders_or_bends(selection):
        forecasters = _by_steps(np.diff(levels), timeline[1:], bounds, in_logs, has_unit_root)
    else:
        forecasters = _by_levels(levels, fitted, selection, bounds, in_logs)

    selected = forecasters.standing[0].finalist
    path = _drift_and_cycles(levels, selected, timeline, len(levels))
    if trend := fit_changing_slope(levels - path):
        forecasters.standing.append(ChangingSlopeForecaster(selected, bounds, in_logs, trend=trend))
    return forecasters


def _by_levels(
    values: Floats, fitted: FittedModels, selection: SelectionResult, bounds: Bounds, in_logs: bool
) -> Forecasters:
    """Return forecasters that use the models in `fitted`, which were fitted to these values."""
    by_name = {
        finalist.name: Forecaster(finalist.for_prediction(), bounds, in_logs)
        for finalist in both_finalists(values, fitted, selection)
    }
    plausible = [
        by_name.get(finalist.name) or Forecaster(finalist, bounds, in_logs)
        for finalist in standing(values, fitted, selection)
    ]
    return Forecasters(plausible, by_name[WITH], by_name[WITHOUT])


def _by_steps(
    steps: Floats, timeline: Timeline, bounds: Bounds, in_logs: bool, has_unit_root: bool
) -> Forecasters:
    """Return forecasters that model the differences of a series and add up their forecasts.

    Any fitted trend in the differences is kept, however weak, because it adds up to a curve in the
    levels.
    """
    fitted, selection = _fitted_without_ranks(steps, timeline, thin=False)

    def forecaster(finalist: Finalist) -> Forecaster:
        named = replace(finalist, name=WITH_UNIT_ROOT) if has_unit_root else finalist
        return Forecaster(named, bounds, in_logs, of_steps=True)

    models = {WITH: fitted.fractional, WITHOUT: fitted.rival}
    pair = [forecaster(Finalist(steps, fitted, model, name)) for name, model in models.items()]
    plausible = pair if fitted.delta_bic > 0 else pair[::-1]
    if abs(fitted.delta_bic) > selection.threshold:
        plausible = plausible[:1]
    best = plausible[0].finalist.model
    if best.h >= 1.5 or best.deterministic.degree > 1:  # the steps wander or bend too
        as_walk = replace(selection, reason=Reason.UNIT_ROOT)
        plausible = [forecaster(walk) for walk in standing(steps, fitted, as_walk)]
    return Forecasters(plausible, *pair)


def _trend_dominates(fitted: FittedModels, selection: SelectionResult) -> bool:
    """Return whether a trend, with any shifts, has a larger variance than the noise around it.

    If the selected model has no trend, a cubic is tried. A model whose long memory is not
    stationary can absorb even a steady rise, and then names none.
    """
    model = Finalist(fitted.values, fitted, selection.model, "")
    part = model.model.deterministic
    if not part.degree:
        part = DeterministicPart(MAX_TREND_DEGREE, (), part.sinusoids)
    trend, shifts, _ = model.regression.components(fitted.values[None], part)
    return bool((trend + shifts).var() > model.regression.residuals(fitted.values, part).var())


def _wanders_or_bends(selection: SelectionResult) -> bool:
    """Return whether the series has a unit root or a curved (quadratic or cubic) trend."""
    return selection.reason is Reason.UNIT_ROOT or selection.model.deterministic.degree > 1


def _steps_vary(values: Floats) -> bool:
    """Return whether the series has enough differences to model, and they are not constant."""
    steps = np.diff(values)
    return len(steps) >= MIN_LENGTH and bool(steps.std() > 1e-9 * np.abs(values).max())


def _steps_grow_with_level(values: Floats) -> bool:
    """Return whether the changes of a positive series are better modelled in logarithms.

    This is the Box–Cox criterion: the standard deviation of the log differences, times the
    geometric mean, is compared with that of the plain differences.
    """
    logs = np.log(values)
    return bool(np.diff(logs).std() * math.exp(logs[1:].mean()) < np.diff(values).std())


def _fitted_without_ranks(
    values: Floats, timeline: Timeline, thin: bool
) -> tuple[FittedModels, SelectionResult]:
    """Fit and compare the models with and without long memory, on the standardised values.

    Unlike the fit behind the verdict, this one never replaces skewed values by their ranks.

    `thin` allows a very smooth series to be subsampled for the fit.
    """
    fitted = search_and_fit(Sample.of(values).values, timeline, NOISE_MODELS, thin)
    return fitted, select_model(fitted, values, 0.95, unit_root=False)

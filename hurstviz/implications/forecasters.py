"""Choose the scale and the models that a series is forecast with, and forecast with one of them.

The verdict's models describe the past. Where the level moves, they cannot simply be carried on:
ranks end at the past maximum, and a curved trend soon becomes absurd. Such a series is modelled
again, in logarithms if it grows by factors, and by its steps if it bends or has a unit root.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy.special import ndtri

from hurstviz.estimators.sample import MIN_LENGTH, Sample
from hurstviz.implications.finalists import (
    WITH,
    WITH_UNIT_ROOT,
    WITHOUT,
    Finalist,
    both_finalists,
    standing,
)
from hurstviz.implications.prediction import Places, ScoreMap, predict_residuals
from hurstviz.selection.evidence import Reason, SelectionResult, select_model
from hurstviz.selection.fitting import FittedModels, search_and_fit
from hurstviz.selection.noise_models import NOISE_MODELS
from hurstviz.selection.preprocessing import Scale
from hurstviz.selection.timeline import Timeline
from hurstviz.values import Floats

_NORMAL_QUANTILES = ndtri((np.arange(100) + 0.5) / 100)
_LARGEST_LOG = 700.0  # a larger one has no floating-point exponential


class Prediction(NamedTuple):
    """The expected value and the ends of its interval: a row for each origin, by horizon."""

    mean: Floats
    low: Floats
    high: Floats


@dataclass(frozen=True, eq=False)
class Forecaster:
    """A `finalist` that was fitted to the values or their logarithms, or to the steps of either.

    No figure that it gives is below the `floor`.
    """

    finalist: Finalist
    floor: float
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
        """Forecast so far `ahead` of each origin, which is a count of the `values` that are known.

        The `timeline` reaches to the furthest of those times. With `best_fit_only`, the model's
        parameters are taken for certain, which is much quicker.
        """
        finalist, score_map = self.finalist, ScoreMap(self.finalist)
        levels = np.log(values) if self.in_logs else values
        series, known = (np.diff(levels), origins - 1) if self.of_steps else (levels, origins)
        path = finalist.regression.continued(
            finalist.fitted.values,
            finalist.model.deterministic,
            max(len(series), known[-1] + ahead[-1]),
            timeline[1:] if self.of_steps else timeline,
        )
        residuals, window = score_map.scores(series) - path[: len(series)], len(finalist.values)
        pasts = sliding_window_view(residuals, window)[known - window]
        noises = finalist.noises[:1] if best_fit_only else finalist.noises
        centre, error = predict_residuals(finalist, noises, pasts, ahead, summed=self.of_steps)
        targets = known[:, None] - 1 + ahead

        if self.of_steps:  # these scores are the steps, standardised
            sums = np.cumsum(path)
            centre += sums[targets] - sums[known - 1, None]
            drift, spread = finalist.values.mean(), finalist.values.std()
            centre = levels[origins - 1, None] + drift * ahead + spread * centre
            return self._in_units(centre, spread * error, level)
        centre += path[targets]
        if finalist.fitted.scale is Scale.VALUES:
            spread = finalist.values.std()
            return self._in_units(finalist.values.mean() + spread * centre, spread * error, level)
        mapped = score_map.mean(centre, error), *score_map.interval(centre, error, level)
        return Prediction(*(np.maximum(figure, self.floor) for figure in mapped))

    def _in_units(self, centre: Floats, error: Floats, level: float) -> Prediction:
        """The prediction of the values, from a normal one of them or of their logarithms."""
        reach = ndtri((1 + level) / 2) * error
        if self.in_logs:
            # Where the interval spans many factors of ten, the mean would lie above its upper end.
            logs = centre + np.minimum(error**2 / 2, reach), centre - reach, centre + reach
            return Prediction(*(np.exp(np.minimum(log, _LARGEST_LOG)) for log in logs))
        low, high = np.maximum(centre - reach, self.floor), np.maximum(centre + reach, self.floor)
        if (centre + _NORMAL_QUANTILES[0] * error >= self.floor).all():
            return Prediction(centre, low, high)
        above_floor = (np.maximum(centre + z * error, self.floor) for z in _NORMAL_QUANTILES)
        return Prediction(np.minimum(sum(above_floor) / len(_NORMAL_QUANTILES), high), low, high)


class Forecasters(NamedTuple):
    """The forecasters whose intervals count, the verdict's own first; and one of each kind."""

    standing: list[Forecaster]
    with_long_memory: Forecaster
    rival: Forecaster


def forecasters_for(
    values: Floats, fitted: FittedModels, selection: SelectionResult, floor: float, positive: bool
) -> Forecasters:
    """The forecasters for these values and their verdict. `positive` allows logarithms."""
    in_logs, has_unit_root = False, selection.reason is Reason.UNIT_ROOT
    if (has_unit_root or _trend_dominates(fitted, selection)) and _steps_vary(values):
        in_logs = positive and _steps_grow_with_level(values) and _steps_vary(np.log(values))
        values, timeline = np.log(values) if in_logs else values, fitted.timeline
        if not has_unit_root and (in_logs or fitted.scale is not Scale.VALUES):
            fitted, selection = _fitted_without_ranks(values, timeline, thin=True)
        if has_unit_root or _wanders_or_bends(selection):
            return _by_steps(np.diff(values), timeline[1:], floor, in_logs, has_unit_root)

    pair = {
        finalist.name: Forecaster(finalist.for_prediction(), floor, in_logs)
        for finalist in both_finalists(values, fitted, selection)
    }
    in_the_running = [
        pair.get(finalist.name) or Forecaster(finalist, floor, in_logs)
        for finalist in standing(values, fitted, selection)
    ]
    return Forecasters(in_the_running, pair[WITH], pair[WITHOUT])


def _by_steps(
    steps: Floats, timeline: Timeline, floor: float, in_logs: bool, has_unit_root: bool
) -> Forecasters:
    """Forecasters that add up forecasts of the steps.

    A trend in the steps that is too faint to be named still adds up to a bend, so none is dropped.
    """
    fitted, selection = _fitted_without_ranks(steps, timeline, thin=False)

    def forecaster(finalist: Finalist) -> Forecaster:
        named = replace(finalist, name=WITH_UNIT_ROOT) if has_unit_root else finalist
        return Forecaster(named, floor, in_logs, of_steps=True)

    models = {WITH: fitted.fractional, WITHOUT: fitted.rival}
    pair = [forecaster(Finalist(steps, fitted, model, name)) for name, model in models.items()]
    in_the_running = pair if fitted.delta_bic > 0 else pair[::-1]
    if abs(fitted.delta_bic) > selection.threshold:
        in_the_running = in_the_running[:1]
    best = in_the_running[0].finalist.model
    if best.h >= 1.5 or best.deterministic.degree > 1:  # the steps wander or bend too
        as_walk = replace(selection, reason=Reason.UNIT_ROOT)
        in_the_running = [forecaster(walk) for walk in standing(steps, fitted, as_walk)]
    return Forecasters(in_the_running, *pair)


def _trend_dominates(fitted: FittedModels, selection: SelectionResult) -> bool:
    """Whether a trend, or a level that wanders, varies more than the noise about it does."""
    model = Finalist(fitted.values, fitted, selection.model, "")
    part = model.model.deterministic
    trend, shifts, _ = model.regression.components(fitted.values[None], part)
    return bool(part.degree and (trend + shifts).var() > model.residuals.var())


def _wanders_or_bends(selection: SelectionResult) -> bool:
    return selection.reason is Reason.UNIT_ROOT or selection.model.deterministic.degree > 1


def _steps_vary(values: Floats) -> bool:
    steps = np.diff(values)
    return len(steps) >= MIN_LENGTH and bool(steps.std() > 1e-9 * np.abs(values).max())


def _steps_grow_with_level(values: Floats) -> bool:
    """Whether the logarithms fit steps of one size better than the values do (Box and Cox)."""
    logs = np.log(values)
    return bool(np.diff(logs).std() * math.exp(logs[1:].mean()) < np.diff(values).std())


def _fitted_without_ranks(
    values: Floats, timeline: Timeline, thin: bool
) -> tuple[FittedModels, SelectionResult]:
    fitted = search_and_fit(Sample.of(values).values, timeline, NOISE_MODELS, thin)
    return fitted, select_model(fitted, values, 0.95, unit_root=False)

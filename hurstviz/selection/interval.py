"""The confidence interval for H, by profile likelihood over all the fitted models."""

import math
from statistics import NormalDist

from hurstviz.estimators.kernels.likelihood import ADDED, H
from hurstviz.selection import constants
from hurstviz.selection.fitting import FittedModel, FittedModels
from hurstviz.selection.noise_models import HIGHEST_H, LOWEST_H

_SOME_NOISE = -1.0  # the logarithm of a variance, relative to that of the innovations


def h_interval(fitted: FittedModels, level: float) -> tuple[float, float]:
    """The interval from the lowest to the highest H that some model allows.

    A model without long memory counts as H = 0.5, but only if such a model has the lowest BIC.
    """
    quantile = NormalDist().inv_cdf((1 + level) / 2)
    rises = _allowed_rises(fitted, quantile**2)
    least_error = quantile * least_standard_error(fitted)
    low, high = (
        _interval_end(fitted, rises, quantile**2, side, fitted.h_model.h + side * least_error)
        for side in (-1, 1)
    )
    return max(low, LOWEST_H), min(high, HIGHEST_H)


def least_standard_error(fitted: FittedModels) -> float:
    """The standard error of H if the series were known to be ARFIMA(0,d,0): √(6 / (π² L))."""
    return math.sqrt(6 * fitted.inflation / fitted.length) / math.pi


def identifies_h(interval: tuple[float, float]) -> bool:
    """Whether the data pin H down: the interval is narrow, and ends before the search did."""
    low, high = interval
    return low > LOWEST_H and high < HIGHEST_H and high - low < constants.UNINFORMATIVE_WIDTH


def _allowed_rises(fitted: FittedModels, chi_squared: float) -> dict[FittedModel, float]:
    """Each model that has a say, and how far its deviance may rise as H moves from its best."""

    def rises_among(models: list[FittedModel]) -> dict[FittedModel, float]:
        scores = {model: model.deviance + _light_penalty(model, fitted.length) for model in models}
        ceiling = min(scores.values()) + chi_squared
        return {model: ceiling - score for model, score in scores.items() if score < ceiling}

    best = fitted.fractional
    # Enough added noise hides any H, so that model has a say only where the best has such a shape.
    # A rough fractional Brownian motion does: its spectrum, too, flattens at high frequencies.
    with_added_noise = best.noise.added or best.noise.summed
    rises = rises_among(
        [
            model
            for model in fitted.identified
            if (model.noise.fractional or fitted.delta_bic < 0)
            and (with_added_noise or not model.noise.added)
        ]
    )
    # The best fit is never surer than its own standard error.
    rises[best] = max(rises.get(best, 0), min(1, chi_squared))
    if fitted.h_allows_for_noise:
        rises |= rises_among([model for model in fitted.ranking if model.noise.added])
    return rises


def _interval_end(
    fitted: FittedModels,
    rises: dict[FittedModel, float],
    chi_squared: float,
    side: int,
    reached: float,
) -> float:
    """The lower end if `side` is −1, or the upper end if it is 1. It lies beyond `reached`."""
    further = max if side > 0 else min
    for model, rise in sorted(rises.items(), key=lambda item: -item[1]):
        end = _profile_end(fitted, model, rise, side, reached)
        if model.noise.fractional and end == model.noise.h_range[side > 0] == further(end, reached):
            # The model's own bound stopped it, so the best model that can go further takes over.
            for successor in fitted.identified:
                if successor.noise.fractional and _reaches_beyond(successor, model, side):
                    end = further(end, _profile_end(fitted, successor, chi_squared, side, end))
                    break
        reached = further(reached, end)
    return reached


def _reaches_beyond(model: FittedModel, other: FittedModel, side: int) -> bool:
    """Whether the model allows values of H on both sides of the other model's bound."""
    lowest, highest = model.noise.h_range
    return lowest < other.noise.h_range[side > 0] < highest


def _light_penalty(model: FittedModel, length: int) -> float:
    noise = model.noise
    besides_h = noise.ar + noise.ma + noise.added + noise.summed
    # An AR and an MA root together can offset any H, so they have a say only if BIC favours them.
    roots_can_cancel = noise.fractional and noise.ar and noise.ma
    common = 0 if roots_can_cancel else min(besides_h, constants.COMMON_PARAMETERS)
    of_noise = constants.INTERVAL_PENALTY * common + math.log(length) * (besides_h - common)
    return of_noise + constants.INTERVAL_DETERMINISTIC_FACTOR * model.deterministic.penalty(length)


def _profile_end(
    fitted: FittedModels, model: FittedModel, rise: float, side: int, reached: float
) -> float:
    """The H at which the deviance has risen by `rise`. Its square root is nearly straight in H."""
    limit = model.noise.h_range[side > 0]
    vector, inner, before = model.vector[None].copy(), model.h, 0.0
    least = math.sqrt(rise / fitted.length)
    step = max(least, side * (reached - inner))  # an end short of `reached` need not be exact
    while inner != limit:
        outer = vector[0, H] = min(inner + step, limit) if side > 0 else max(inner - step, limit)
        if model.noise.added:
            # A higher H needs more noise, which a search that starts without any cannot find.
            vector[0, ADDED] = max(vector[0, ADDED], _SOME_NOISE)
        deviance = model.noise.improve(vector, model.power[None], fitted.bins, hold_h=True)[0]
        risen = math.sqrt(max(0, deviance / fitted.inflation - model.deviance) / rise)
        if risen >= 1:
            return inner + (outer - inner) * (1 - before) / (risen - before)
        inner, before, step = outer, risen, least
        least *= 1.3
    return limit

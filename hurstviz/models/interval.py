"""The confidence interval for H, by profile likelihood over all the fitted models."""

import math
from statistics import NormalDist

from hurstviz.core.estimators.kernels.likelihood import ADDED, H
from hurstviz.models import constants
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.models.noise_models import HIGHEST_H, LOWEST_H

# A starting value for the log variance of added noise, relative to that of the innovations.
_STARTING_LOG_NOISE = -1.0


def h_interval(fitted: FittedModels, level: float) -> tuple[float, float]:
    """Return the confidence interval for H at this `level`, allowing for uncertainty in the model.

    The interval runs from the lowest to the highest H that any plausible model allows by profile
    likelihood. Models without long memory contribute H = 0.5, but only if one of them has the
    lowest BIC of all.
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
    """Return the standard error that H would have if the series were known to be ARFIMA(0,d,0).

    That is √(6κ / (π²L)), for L values and a factor κ ≥ 1 that corrects for volatility clustering.
    It sets the least width of the confidence interval for H.
    """
    return math.sqrt(6 * fitted.inflation / fitted.length) / math.pi


def identifies_h(interval: tuple[float, float]) -> bool:
    """Return whether a confidence interval for H is informative enough to report an estimate.

    It must be less than 1 wide, and must not reach either end of the range searched, −0.5 to 2.
    """
    low, high = interval
    return low > LOWEST_H and high < HIGHEST_H and high - low < constants.UNINFORMATIVE_WIDTH


def _allowed_rises(fitted: FittedModels, chi_squared: float) -> dict[FittedModel, float]:
    """Map each model that contributes to the interval for H to the allowed rise in its deviance.

    As H moves away from a model's estimate, its penalised deviance may rise until it exceeds that
    of the best model by the critical value `chi_squared`. So a worse model gets a smaller rise.
    """

    def rises_among(models: list[FittedModel]) -> dict[FittedModel, float]:
        scores = {
            model: model.deviance + _interval_penalty(model, fitted.length) for model in models
        }
        ceiling = min(scores.values()) + chi_squared
        return {model: ceiling - score for model, score in scores.items() if score < ceiling}

    best = fitted.fractional
    # With enough added noise any H fits, so that model contributes only if the best model's
    # spectrum also flattens at high frequencies. That of a rough fractional Brownian motion does.
    with_added_noise = best.noise.added or best.noise.summed
    rises = rises_among(
        [
            model
            for model in fitted.identified
            if (model.noise.fractional or fitted.delta_bic < 0)
            and (with_added_noise or not model.noise.added)
        ]
    )
    # The interval always covers one standard error around the best model's estimate.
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
    """Return the lower (`side` = −1) or upper (`side` = 1) confidence limit for H.

    The limit is the most extreme profile-likelihood limit among the models in `rises`, which gives
    the allowed rise in each model's deviance. It lies at least as far out as `reached`.
    """
    further = max if side > 0 else min
    for model, rise in sorted(rises.items(), key=lambda item: -item[1]):
        end = _profile_end(fitted, model, rise, side, reached)
        if model.noise.fractional and end == model.noise.h_range[side > 0] == further(end, reached):
            # The profile hit this model's bound on H, so the best model with a wider range
            # continues.
            for successor in fitted.identified:
                if successor.noise.fractional and _reaches_beyond(successor, model, side):
                    end = further(end, _profile_end(fitted, successor, chi_squared, side, end))
                    break
        reached = further(reached, end)
    return reached


def _reaches_beyond(model: FittedModel, other: FittedModel, side: int) -> bool:
    """Return whether `model` can be fitted with an H beyond the range that `other` admits.

    Each noise model admits a fixed range of H, such as 0.01 to 0.995 for fractional Gaussian noise.
    The lower end of that range is meant if `side` is −1, and the upper end if it is 1.
    """
    lowest, highest = model.noise.h_range
    return lowest < other.noise.h_range[side > 0] < highest


def _interval_penalty(model: FittedModel, length: int) -> float:
    """Return the penalty for a model's parameters that replaces BIC's in the interval for H.

    The interval spans several models, and each takes part according to its deviance plus this
    penalty. The first two parameters of the noise model other than H, such as AR coefficients, add
    2 each, as in AIC. Further ones add ln(`length`). A trend, shifts and cycles add 1.25 times
    their BIC penalty.
    """
    noise = model.noise
    besides_h = noise.ar + noise.ma + noise.added + noise.summed
    # An AR and an MA root together can offset any H, so they pay the full BIC penalty.
    roots_can_cancel = noise.fractional and noise.ar and noise.ma
    common = 0 if roots_can_cancel else min(besides_h, constants.COMMON_PARAMETERS)
    of_noise = constants.INTERVAL_PENALTY * common + math.log(length) * (besides_h - common)
    return of_noise + constants.INTERVAL_DETERMINISTIC_FACTOR * model.deterministic.penalty(length)


def _profile_end(
    fitted: FittedModels, model: FittedModel, rise: float, side: int, reached: float
) -> float:
    """Return one model's profile-likelihood limit for H: where its deviance has risen by `rise`.

    H steps down (`side` = −1) or up (`side` = 1) from its estimate, and the other noise parameters
    are refitted at each step. The limit is interpolated in the square root of the rise, which is
    nearly linear in H. If the deviance never rises that far, the model's bound on H is returned.
    `reached` is the most extreme limit known so far.
    """
    limit = model.noise.h_range[side > 0]
    vector, inner, before = model.vector[None].copy(), model.h, 0.0
    least = math.sqrt(rise / fitted.length)
    step = max(least, side * (reached - inner))  # an end short of `reached` need not be exact
    while inner != limit:
        outer = vector[0, H] = min(inner + step, limit) if side > 0 else max(inner - step, limit)
        if model.noise.added:
            # A higher H needs more noise, which a search that starts without any cannot find.
            vector[0, ADDED] = max(vector[0, ADDED], _STARTING_LOG_NOISE)
        deviance = model.noise.improve(vector, model.power[None], fitted.bins, hold_h=True)[0]
        risen = math.sqrt(max(0, deviance / fitted.inflation - model.deviance) / rise)
        if risen >= 1:
            return inner + (outer - inner) * (1 - before) / (risen - before)
        inner, before, step = outer, risen, least
        least *= 1.3
    return limit

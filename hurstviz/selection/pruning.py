"""Which of a model's cycles, trend and change points deserve to be named."""

from collections.abc import Iterator
from dataclasses import replace

from hurstviz.selection import constants
from hurstviz.selection.deterministic import DeterministicPart, Regression
from hurstviz.selection.fitting import FittedModel, FittedModels
from hurstviz.selection.noise_models import fit_noise_models
from hurstviz.values import Floats


def pruned(fitted: FittedModels, model: FittedModel, needed: float) -> FittedModel:
    """The model with only the components that matter in size and clearly earn their penalty.

    A trend or change points must lower the BIC by `needed`. A cycle passed a stricter test when it
    was found. A model without long memory is fitted again to what is left; H stays as it was.
    """
    if model.deterministic == DeterministicPart():
        return model
    regression = Regression(len(fitted.values), model.deterministic.sinusoids, fitted.timeline)
    residuals, kept = regression.residuals(fitted.values, model.deterministic), model
    for component, explained in _components(fitted, regression, model.deterministic):
        without = _refitted(fitted, kept, component, residuals + explained)
        large = explained.var() > constants.LEAST_VARIANCE_SHARE * residuals.var()
        if not (large and (component.sinusoids or without.bic - kept.bic > needed)):
            residuals, kept = residuals + explained, without
    return replace(model, deterministic=kept.deterministic) if model.noise.fractional else kept


def _components(
    fitted: FittedModels, regression: Regression, part: DeterministicPart
) -> Iterator[tuple[DeterministicPart, Floats]]:
    """The trend, the change points and each cycle, with what each takes out of the residuals."""
    values = fitted.values
    residuals = regression.residuals(values, part)
    for component in (DeterministicPart(part.degree), DeterministicPart(0, part.change_points)):
        if component != DeterministicPart():
            yield component, regression.residuals(values, _less(part, component)) - residuals
    season = regression.components(values[None], part).season
    for fundamental in dict.fromkeys(one.fundamental for one in part.sinusoids):
        harmonics = tuple(one for one in part.sinusoids if one.fundamental == fundamental)
        cycle = DeterministicPart(sinusoids=harmonics)
        # Cycles are nearly orthogonal, so the others need not be fitted again.
        yield cycle, Regression(len(values), harmonics, fitted.timeline).fitted(season, cycle)[0]


def _refitted(
    fitted: FittedModels, model: FittedModel, dropped: DeterministicPart, residuals: Floats
) -> FittedModel:
    """The same noise model on these residuals, started from its old fit and from a grid."""
    noise, power = model.noise, fitted.bins.power(residuals[:: fitted.stride])
    old = model.vector[None].copy()
    fits = [
        (old, noise.improve(old, power[None], fitted.bins)),
        fit_noise_models([noise], power[None], fitted.bins)[noise],
    ]
    (vector,), (deviance,) = min(fits, key=lambda fit: fit[1][0])
    part = _less(model.deterministic, dropped)
    penalty = model.penalty - dropped.penalty(fitted.length)
    return FittedModel(part, noise, vector, power, float(deviance) / fitted.inflation, penalty)


def _less(part: DeterministicPart, component: DeterministicPart) -> DeterministicPart:
    return replace(
        part,
        degree=part.degree - component.degree,
        change_points=() if component.change_points else part.change_points,
        sinusoids=tuple(one for one in part.sinusoids if one not in component.sinusoids),
    )

"""Drop the cycles, trend and change points of a fitted model that are too weak to report."""

from collections.abc import Iterator
from dataclasses import replace

from hurstviz.models import constants
from hurstviz.models.deterministic import DeterministicPart, Regression
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.models.noise_models import fit_noise_models
from hurstviz.values import Floats


def pruned(fitted: FittedModels, model: FittedModel, needed: float) -> FittedModel:
    """Return the model without the deterministic components that are too small or too uncertain.

    Each component must have at least 1.5% of the residual variance. A trend or a set of change
    points must also lower the BIC by more than `needed`; a cycle passed a stricter test when it was
    detected. A model without long memory is refitted after components are dropped. A fractional
    model keeps its parameters, so that H does not change.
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
    """Yield each component of a deterministic part, with the values that it explains.

    The components are the trend, all change points together, and each cycle with its harmonics. The
    explained values are what dropping the component would add to the residuals.
    """
    values = fitted.values
    residuals = regression.residuals(values, part)
    for component in (DeterministicPart(part.degree), DeterministicPart(0, part.change_points)):
        if component != DeterministicPart():
            yield (
                component,
                regression.residuals(values, _without_component(part, component)) - residuals,
            )
    season = regression.components(values[None], part).season
    for fundamental in dict.fromkeys(sinusoid.fundamental for sinusoid in part.sinusoids):
        harmonics = tuple(
            sinusoid for sinusoid in part.sinusoids if sinusoid.fundamental == fundamental
        )
        cycle = DeterministicPart(sinusoids=harmonics)
        # Cycles are nearly orthogonal, so the others need not be fitted again.
        yield cycle, Regression(len(values), harmonics, fitted.timeline).fitted(season, cycle)[0]


def _refitted(
    fitted: FittedModels, model: FittedModel, dropped: DeterministicPart, residuals: Floats
) -> FittedModel:
    """Return the model without the `dropped` component, its noise refitted to the new `residuals`.

    The fit is started both from the old parameters and from a grid, and the better result is kept.
    """
    noise, power = model.noise, fitted.bins.power(residuals[:: fitted.stride])
    old = model.vector[None].copy()
    fits = [
        (old, noise.improve(old, power[None], fitted.bins)),
        fit_noise_models([noise], power[None], fitted.bins)[noise],
    ]
    (vector,), (deviance,) = min(fits, key=lambda fit: fit[1][0])
    part = _without_component(model.deterministic, dropped)
    penalty = model.penalty - dropped.penalty(fitted.length)
    return FittedModel(part, noise, vector, power, float(deviance) / fitted.inflation, penalty)


def _without_component(part: DeterministicPart, component: DeterministicPart) -> DeterministicPart:
    """Return the deterministic `part` minus one component: trend, change points or a cycle."""
    return replace(
        part,
        degree=part.degree - component.degree,
        change_points=() if component.change_points else part.change_points,
        sinusoids=tuple(
            sinusoid for sinusoid in part.sinusoids if sinusoid not in component.sinusoids
        ),
    )

"""The two "finalists": the best model with long memory and the best without.

Error bars and forecasts are computed from them. This module converts their variances from the
standardised scale of the fit to the unit of the data.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from hurstviz.core.estimators.sample import Sample
from hurstviz.models import constants
from hurstviz.models.deterministic import DeterministicPart, Regression
from hurstviz.models.evidence import Evidence, Reason, SelectionResult
from hurstviz.models.fitting import FittedModel, FittedModels, search_and_fit
from hurstviz.models.noise_models import NOISE_MODELS
from hurstviz.models.preprocessing import Scale, normal_scores
from hurstviz.models.pruning import pruned
from hurstviz.models.timeline import EVENLY_SPACED
from hurstviz.values import Floats
from hurstviz.verdict.implications.noise import Noise, plausible_noises

WITH, WITHOUT = "with long memory", "without long memory"
WITH_UNIT_ROOT = "with a unit root"
_TINY = 1e-300  # so that a series without noise has error bars of no width, and no NaN


@dataclass(frozen=True, eq=False)
class Finalist:
    """A candidate model for error bars and forecasts, together with the series that it describes.

    `values` is the series in its own unit. `fitted` holds all the models that were fitted to it,
    after it was standardised or replaced by scores made from its ranks. `model` is the chosen one,
    and `name` is its label for users, such as "with long memory".
    """

    values: Floats
    fitted: FittedModels
    model: FittedModel
    name: str

    @cached_property
    def regression(self) -> Regression:
        """The least-squares regression on the model's cycles, trend and shifts."""
        return Regression(
            len(self.values), self.model.deterministic.sinusoids, self.fitted.timeline
        )

    @cached_property
    def residuals(self) -> Floats:
        """The standardised or rank-transformed series minus its fitted cycles, trend and shifts."""
        return self.regression.residuals(self.fitted.values, self.model.deterministic)

    @cached_property
    def noises(self) -> list[Noise]:
        """The noise model at its best-fitting parameters, then at random draws of the parameters.

        The noise is first refitted to this model's own residuals, so that a trend which was too
        weak to be kept in the model cannot lower H.
        """
        power = self.fitted.bins.power(self.residuals[:: self.fitted.stride])
        vectors = self.model.vector[None].copy()
        self.model.noise.improve(vectors, power[None], self.fitted.bins)
        return plausible_noises(self.fitted, replace(self.model, vector=vectors[0], power=power))

    @property
    def stationary(self) -> bool:
        """Whether the noise model is stationary at its best-fitting parameters."""
        return self.noises[0].stationary

    def for_prediction(self) -> "Finalist":
        """Return this model with normal scores in place of half-normal scores, if it used those.

        Forecasts assume a Gaussian distribution, which would fit half-normal scores badly.
        """
        if self.fitted.scale is not Scale.HALF_NORMAL_SCORES:
            return self
        scores = normal_scores(Sample.of(self.values).values)
        return replace(self, fitted=replace(self.fitted, values=scores, scale=Scale.NORMAL_SCORES))

    @cached_property
    def _values_to_scores(self) -> tuple[float, float]:
        """Two numbers that convert autocovariances from the scale of the fit to the data's unit.

        They are the variance of the raw residuals over that of the residual scores, and the squared
        correlation between the two.
        """
        scores = self.residuals
        values = self.regression.residuals(self.values, self.model.deterministic)
        ratio = float(values @ values / (scores @ scores + _TINY))
        return ratio, float(
            (values @ scores) ** 2 / ((values @ values) * (scores @ scores) + _TINY)
        )

    def variances(self, coefficients: Floats, noises: list[Noise]) -> Floats:
        """Return the variance of a weighted sum of consecutive values, for each noise in `noises`.

        The variances are in the squared unit of the data. For a noise that is not stationary, the
        weights in `coefficients` must add up to 0.
        """
        # A smooth series was thinned for the fit. Interpolating linearly between the kept values
        # moves each coefficient onto its two kept neighbours.
        before, remainder = np.divmod(np.arange(len(coefficients)), self.fitted.stride)
        to_next = coefficients * remainder / self.fitted.stride
        thinned = np.zeros(before[-1] + 2)
        np.add.at(thinned, before, coefficients - to_next)
        np.add.at(thinned, before + 1, to_next)
        of_values, of_steps = _lag_weights(thinned), _lag_weights(thinned.cumsum())
        ratio, linear_share = self._values_to_scores
        variances = []
        for noise in noises:
            covariances = noise.autocovariance(len(thinned))
            if noise.stationary:
                # Convert from normal scores to values: the part of the values that is not linear
                # in the scores is taken to have the squared autocorrelation.
                covariances *= linear_share + (1 - linear_share) * covariances / covariances[0]
            variances.append(covariances @ (of_values if noise.stationary else of_steps))
        return np.asarray(ratio * np.abs(variances) + _TINY)


class Walk(Finalist):
    """A candidate model with a unit root, whose noise is fitted to the differences of the series.

    The differences reveal the autocorrelation of the noise far better than the levels do.
    """

    @cached_property
    def noises(self) -> list[Noise]:
        """The best long-memory model of the differences, followed by draws of its parameters."""
        steps = np.diff(self.residuals[:: self.fitted.stride])
        fitted = search_and_fit(steps, EVENLY_SPACED, NOISE_MODELS, thin=False)
        return [
            replace(noise, of_steps=True) for noise in plausible_noises(fitted, fitted.fractional)
        ]


def _lag_weights(coefficients: Floats) -> Floats:
    """Return the weight of each lag's autocovariance in the variance of a weighted sum."""
    size = fft.next_fast_len(2 * len(coefficients), real=True)
    weights: Floats = fft.irfft(np.abs(fft.rfft(coefficients, size)) ** 2, size)
    weights[1:] *= 2
    return weights[: len(coefficients)]


def label_of(name: str, model: FittedModel) -> str:
    """Return what a sentence or legend calls a finalist, given the best fractional `model`.

    The finalist "with long memory" is called anti-persistent if its H is below 0.5.
    """
    if round(model.h, 2) < 0.5:
        return {WITH: "with anti-persistence", WITHOUT: "without anti-persistence"}.get(name, name)
    return name


def both_finalists(
    values: Floats, fitted: FittedModels, selection: SelectionResult
) -> tuple[Finalist, Finalist]:
    """Return the best model with long memory and the best model without, in that order."""
    fractional = selection.model
    if not fractional.noise.fractional:
        fractional = pruned(fitted, fitted.fractional, constants.strong_evidence(fitted.length))
    rival = Finalist(values, fitted, selection.rival, WITHOUT)
    return Finalist(values, fitted, fractional, WITH), rival


def standing(values: Floats, fitted: FittedModels, selection: SelectionResult) -> list[Finalist]:
    """Return the candidate models that strong evidence does not rule out, the selected one first.

    These are the best model with long memory, the best without, or both. For a series with a unit
    root, a single random-walk model with drift is returned.
    """
    if selection.reason is Reason.UNIT_ROOT:
        # A random walk produces apparent shifts and bends by itself, so only a drift and cycles
        # are kept. Raw values are used, because ranks do not preserve the size of the steps.
        raw = replace(fitted, values=Sample.of(values).values, scale=Scale.VALUES)
        drift = DeterministicPart(1, (), selection.model.deterministic.sinusoids)
        return [Walk(values, raw, replace(selection.model, deterministic=drift), WITH_UNIT_ROOT)]
    fractional, rival = both_finalists(values, fitted, selection)
    if selection.evidence is Evidence.STRONG:
        return [fractional]
    if selection.model.noise.fractional:
        return [fractional, rival]
    return [rival] if fitted.delta_bic < -selection.threshold else [rival, fractional]

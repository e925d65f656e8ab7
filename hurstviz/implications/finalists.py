"""The best model with long memory and the best without, tied to the data's own unit."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from scipy import fft

from hurstviz.estimators.sample import Sample
from hurstviz.implications.noise import Noise, plausible_noises
from hurstviz.selection import constants
from hurstviz.selection.deterministic import DeterministicPart, Regression
from hurstviz.selection.evidence import Evidence, Reason, SelectionResult
from hurstviz.selection.fitting import FittedModel, FittedModels, search_and_fit
from hurstviz.selection.noise_models import NOISE_MODELS
from hurstviz.selection.preprocessing import Scale, normal_scores
from hurstviz.selection.pruning import pruned
from hurstviz.selection.timeline import EVENLY_SPACED
from hurstviz.values import Floats

WITH, WITHOUT = "with long memory", "without long memory"
WITH_UNIT_ROOT = "with a unit root"
_TINY = 1e-300  # so that a series without noise has error bars of no width, and no NaN


@dataclass(frozen=True, eq=False)
class Finalist:
    """One `model` of the `values`. It was `fitted` to their scores: standardised, or from ranks."""

    values: Floats
    fitted: FittedModels
    model: FittedModel
    name: str

    @cached_property
    def regression(self) -> Regression:
        return Regression(
            len(self.values), self.model.deterministic.sinusoids, self.fitted.timeline
        )

    @cached_property
    def residuals(self) -> Floats:
        """The scores less their deterministic part."""
        return self.regression.residuals(self.fitted.values, self.model.deterministic)

    @cached_property
    def noises(self) -> list[Noise]:
        """The best fit first. It is made again, so that a trend too weak to name cannot lower H."""
        power = self.fitted.bins.power(self.residuals[:: self.fitted.stride])
        vectors = self.model.vector[None].copy()
        self.model.noise.improve(vectors, power[None], self.fitted.bins)
        return plausible_noises(self.fitted, replace(self.model, vector=vectors[0], power=power))

    @property
    def stationary(self) -> bool:
        return self.noises[0].stationary

    def for_prediction(self) -> "Finalist":
        """The model on normal scores, since a Gaussian prediction would miss half-normal ones."""
        if self.fitted.scale is not Scale.HALF_NORMAL_SCORES:
            return self
        scores = normal_scores(Sample.of(self.values).values)
        return replace(self, fitted=replace(self.fitted, values=scores, scale=Scale.NORMAL_SCORES))

    @cached_property
    def _values_to_scores(self) -> tuple[float, float]:
        """The ratio of their noises' variances, and the square of their correlation."""
        scores = self.residuals
        own = self.regression.residuals(self.values, self.model.deterministic)
        ratio = float(own @ own / (scores @ scores + _TINY))
        return ratio, float((own @ scores) ** 2 / ((own @ own) * (scores @ scores) + _TINY))

    def variances(self, coefficients: Floats, noises: list[Noise]) -> Floats:
        """The variance of a weighted sum of successive values, under each of the `noises`.

        Under a noise that is not stationary the `coefficients` must add up to 0.
        """
        # A smooth series was modelled at every few values, and is straight between them.
        before, rest = np.divmod(np.arange(len(coefficients)), self.fitted.stride)
        to_next = coefficients * rest / self.fitted.stride
        thinned = np.zeros(before[-1] + 2)
        np.add.at(thinned, before, coefficients - to_next)
        np.add.at(thinned, before + 1, to_next)
        of_values, of_steps = _lag_weights(thinned), _lag_weights(thinned.cumsum())
        ratio, linear = self._values_to_scores
        variances = []
        for noise in noises:
            covariances = noise.autocovariance(len(thinned))
            if noise.stationary:
                # Of a function of normal scores, what is not linear in them fades twice as fast.
                covariances *= linear + (1 - linear) * covariances / covariances[0]
            variances.append(covariances @ (of_values if noise.stationary else of_steps))
        return np.asarray(ratio * np.abs(variances) + _TINY)


class Walk(Finalist):
    """A finalist with a unit root. Its noise is fitted to the steps, which show it far better."""

    @cached_property
    def noises(self) -> list[Noise]:
        steps = np.diff(self.residuals[:: self.fitted.stride])
        fitted = search_and_fit(steps, EVENLY_SPACED, NOISE_MODELS, thin=False)
        return [replace(one, of_steps=True) for one in plausible_noises(fitted, fitted.fractional)]


def _lag_weights(coefficients: Floats) -> Floats:
    """How often each autocovariance counts in the variance of a sum with these coefficients."""
    size = fft.next_fast_len(2 * len(coefficients), real=True)
    weights: Floats = fft.irfft(np.abs(fft.rfft(coefficients, size)) ** 2, size)
    weights[1:] *= 2
    return weights[: len(coefficients)]


def both_finalists(
    values: Floats, fitted: FittedModels, selection: SelectionResult
) -> tuple[Finalist, Finalist]:
    """The model with long memory, and its rival."""
    fractional = selection.model
    if not fractional.noise.fractional:
        fractional = pruned(fitted, fitted.fractional, constants.strong_evidence(fitted.length))
    rival = Finalist(values, fitted, selection.rival, WITHOUT)
    return Finalist(values, fitted, fractional, WITH), rival


def standing(values: Floats, fitted: FittedModels, selection: SelectionResult) -> list[Finalist]:
    """The finalists that strong evidence does not rule out, the verdict's own first."""
    if selection.reason is Reason.UNIT_ROOT:
        # A walk makes shifts and bends by itself, and its ranks say nothing of its steps.
        raw = replace(fitted, values=Sample.of(values).values, scale=Scale.VALUES)
        drift = DeterministicPart(1, (), selection.model.deterministic.sinusoids)
        return [Walk(values, raw, replace(selection.model, deterministic=drift), WITH_UNIT_ROOT)]
    fractional, rival = both_finalists(values, fitted, selection)
    if selection.evidence is Evidence.STRONG:
        return [fractional]
    if selection.model.noise.fractional:
        return [fractional, rival]
    return [rival] if fitted.delta_bic < -selection.threshold else [rival, fractional]

"""Fit every noise model about every deterministic part, and give each pair its BIC."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hurstviz.estimators.kernels.likelihood import H
from hurstviz.selection import constants
from hurstviz.selection.change_points import candidate_parts
from hurstviz.selection.cycles import find_sinusoids, is_slow
from hurstviz.selection.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.selection.noise_models import (
    NOISE_MODELS,
    WHITE_NOISE,
    Fits,
    NoiseModel,
    fit_noise_models,
)
from hurstviz.selection.preprocessing import (
    Scale,
    max_variance_ratio,
    mostly_noise,
    scores_to_fit,
    thinning_stride,
    variance_inflation,
    volatility_clusters,
)
from hurstviz.selection.spectrum import Bins, bins_for
from hurstviz.selection.timeline import Timeline
from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class FittedModel:
    """A deterministic part plus a noise model, whose parameters are in `vector`.

    `power` is the binned periodogram of its residuals. `deviance` is −2 log likelihood, divided by
    the variance inflation of the series.
    """

    deterministic: DeterministicPart
    noise: NoiseModel
    vector: Floats
    power: Floats
    deviance: float
    penalty: float

    @property
    def bic(self) -> float:
        return self.deviance + self.penalty

    @property
    def h(self) -> float:
        return float(self.vector[H])


@dataclass(frozen=True, eq=False)
class FittedModels:
    """All models of one series, the lowest BIC first.

    `values` are on the `scale` that was fitted, and `timeline` has their times. The spectra are
    those of every `stride`-th value. A `noisy` series is known to be a signal plus observation
    noise, as every measure of volatility is.
    """

    values: Floats
    timeline: Timeline
    stride: int
    inflation: float
    ranking: tuple[FittedModel, ...]
    scale: Scale = Scale.VALUES
    noisy: bool = False

    @property
    def length(self) -> int:
        return len(self.values[:: self.stride])

    @property
    def bins(self) -> Bins:
        return bins_for(self.length)

    @property
    def volatility_clusters(self) -> bool:
        return volatility_clusters(self.inflation, self.length)

    @cached_property
    def identified(self) -> list[FittedModel]:
        """The ranking without the fractional models whose H the data do not identify.

        On white noise, added noise or a cancelling root lets H take any value. So a fractional
        model with further terms counts only if it beats white noise about the same mean.
        """
        white = {m.deterministic: m.bic for m in self.ranking if m.noise == WHITE_NOISE}
        return [
            model
            for model in self.ranking
            if not (model.noise.fractional and len(model.noise.free) > 1)
            or model.bic < white[model.deterministic]
        ]

    @cached_property
    def fractional(self) -> FittedModel:
        """The best model with long memory or anti-persistence."""
        return next(model for model in self.identified if model.noise.fractional)

    @property
    def shows_persistence(self) -> bool:
        """Whether the best model with long memory fits better than white noise does."""
        white = next(model for model in self.ranking if model.noise == WHITE_NOISE)
        return self.fractional.h > 0.5 and self.fractional.bic < white.bic

    @cached_property
    def h_model(self) -> FittedModel:
        """The model whose H is reported: the best fractional one, with added noise if `noisy`.

        Observation noise pulls H towards 0.5 in a model without it, even where the noise is too
        costly to win by BIC. It cannot make a series anti-persistent, so that finding stands.
        """
        anti_persistent = self.fractional.h < 0.5 and self.delta_bic > 0
        if not self.noisy or anti_persistent:
            return self.fractional
        return next(model for model in self.ranking if model.noise.added)

    @property
    def h_allows_for_noise(self) -> bool:
        """Whether H was taken from the model with added noise because the series is `noisy`."""
        return self.noisy and self.h_model.noise.added

    @cached_property
    def rivals(self) -> list[FittedModel]:
        """The ranking of the models without."""
        return [model for model in self.ranking if not model.noise.fractional]

    @property
    def rival(self) -> FittedModel:
        return self.rivals[0]

    @property
    def delta_bic(self) -> float:
        """The rival's BIC less the fractional model's: positive if long memory fits better."""
        return self.rival.bic - self.fractional.bic

    def spectrum(self, model: FittedModel) -> Floats:
        """The power that this model's noise expects at each frequency of each bin."""
        shape = np.exp(model.noise.log_spectra(model.vector[None], self.bins.grid)[0])
        return np.asarray(shape * (model.power / shape).sum() / self.bins.counts.sum())


def fit_models(values: Floats, timeline: Timeline, is_volatility: bool = False) -> FittedModels:
    """All models of standardised `values`, fitted to their ranks if they are far from normal."""
    scores, scale = scores_to_fit(values)
    fitted = search_and_fit(scores, timeline, NOISE_MODELS)
    # Absolute returns that the user has worked out are recognised by their numbers.
    like_absolute_returns = (
        scale is Scale.HALF_NORMAL_SCORES and mostly_noise(scores) and fitted.shows_persistence
    )
    return replace(fitted, scale=scale, noisy=is_volatility or like_absolute_returns)


def refit_to_raw_values(fitted: FittedModels, values: Floats) -> FittedModels:
    """Fit the noise models to the raw values, about the deterministic parts of both finalists."""
    parts = dict.fromkeys([fitted.fractional.deterministic, fitted.rival.deterministic])
    sinusoids = max((part.sinusoids for part in parts), key=len)
    regression = Regression(len(values), sinusoids, fitted.timeline)
    return _fit(values, fitted.timeline, fitted.stride, regression, list(parts), NOISE_MODELS)


def search_and_fit(
    values: Floats, timeline: Timeline, noises: Sequence[NoiseModel], thin: bool = True
) -> FittedModels:
    """Look for cycles, trends and change points, and fit these noise models about each."""
    length, sinusoids = len(values), find_sinusoids(values, timeline.days)
    regression = Regression(length, sinusoids, timeline)
    rest = regression.residuals(values, DeterministicPart(sinusoids=sinusoids))
    stride = thinning_stride(rest) if thin else 1
    if stride > 1:  # no background fits a smooth series, so the cycles must be sought again
        sinusoids = _sinusoids_when_thinned(values, timeline, stride)
        regression = Regression(length, sinusoids, timeline)
    # A slow cycle could be a swing of long memory, so it has to earn its place like a trend.
    fast = tuple(one for one in sinusoids if not is_slow(one, length))
    parts = [
        part
        for cycles in dict.fromkeys([sinusoids, fast])
        for part in candidate_parts(values, regression, cycles)
    ]
    return _fit(values, timeline, stride, regression, parts, noises)


def _sinusoids_when_thinned(
    values: Floats, timeline: Timeline, stride: int
) -> tuple[Sinusoid, ...]:
    found = find_sinusoids(values[::stride], timeline[::stride].days)
    return tuple(replace(one, period=one.period * stride) for one in found if one.period > 4)


def _fit(
    values: Floats,
    timeline: Timeline,
    stride: int,
    regression: Regression,
    parts: list[DeterministicPart],
    noises: Sequence[NoiseModel],
) -> FittedModels:
    length = len(values[::stride])
    bins = bins_for(length)
    powers = np.array([bins.power(regression.residuals(values, part)[::stride]) for part in parts])
    penalties = np.array([part.penalty(length) for part in parts])

    common = [noise for noise in noises if len(noise.free) <= constants.COMMON_PARAMETERS]
    simple = fit_noise_models(common, powers, bins)
    bics = _lowest_bics(simple, length) + penalties
    close = np.flatnonzero(
        (bics < bics.min() + constants.OUT_OF_REACH) | (penalties <= penalties[0])
    )
    known = {noise: (vectors[close], fit[close]) for noise, (vectors, fit) in simple.items()}
    rich = fit_noise_models(noises, powers[close], bins, known)

    best = parts[close[(_lowest_bics(rich, length) + penalties[close]).argmin()]]
    inflation = variance_inflation(regression.residuals(values, best)[::stride])
    for at, part in enumerate(parts):
        # A volatile segment has its own mean by chance, so its change points must earn more.
        if part.change_points and volatility_clusters(inflation, length):
            ratio = max_variance_ratio(regression.residuals(values, part), part.change_points)
            penalties[at] += (ratio - 1) * DeterministicPart(0, part.change_points).penalty(length)

    models = []
    for noise, (vectors, deviances) in (rich | simple).items():
        fitted = np.arange(len(parts)) if noise in simple else close
        totals = penalties[fitted] + noise.penalty(length)
        totals += np.where(vectors[:, H] <= 0, constants.RARE_SURCHARGE, 0)
        for at, vector, deviance, total in zip(
            fitted.tolist(), vectors, deviances.tolist(), totals.tolist(), strict=True
        ):
            models.append(
                FittedModel(parts[at], noise, vector, powers[at], deviance / inflation, total)
            )
    models.sort(key=lambda model: model.bic)
    return FittedModels(values, timeline, stride, inflation, tuple(models))


def _lowest_bics(fits: Fits, length: int) -> Floats:
    return np.asarray(np.min([fits[noise][1] + noise.penalty(length) for noise in fits], axis=0))

"""Fit each combination of a deterministic part and a noise model, and rank them by BIC."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hurstviz.core.estimators.kernels.likelihood import H
from hurstviz.models import constants
from hurstviz.models.change_points import candidate_parts
from hurstviz.models.cycles import find_sinusoids, is_slow
from hurstviz.models.deterministic import DeterministicPart, Regression, Sinusoid
from hurstviz.models.noise_models import (
    NOISE_MODELS,
    WHITE_NOISE,
    Fits,
    NoiseModel,
    fit_noise_models,
)
from hurstviz.models.preprocessing import (
    Scale,
    max_variance_ratio,
    mostly_noise,
    scores_to_fit,
    thinning_stride,
    variance_inflation,
    volatility_clusters,
)
from hurstviz.models.spectrum import Bins, bins_for
from hurstviz.models.timeline import Timeline
from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class FittedModel:
    """One fitted model of a series: a deterministic part (its mean) plus a noise model.

    Attributes
    ----------
    deterministic, noise
        The form of the mean and of the noise.
    vector
        The noise's fitted parameters: H, the log variance of any added white noise, and the MA and
        AR coefficients.
    power
        The periodogram of the residuals about the mean, summed in frequency bins.
    deviance
        −2 times Whittle's log likelihood, divided by the factor that corrects for volatility
        clustering.
    penalty
        The BIC penalty of both parts together.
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
        """The fitted Hurst exponent; 0.5 for a model without long memory."""
        return float(self.vector[H])


@dataclass(frozen=True, eq=False)
class FittedModels:
    """All the candidate models fitted to one series, with the data that they were fitted to.

    Attributes
    ----------
    values
        The standardised series, or the scores that replaced it; `scale` says which.
    timeline
        The times of the values.
    stride
        The noise models were fitted to every `stride`-th value. It is 1 unless the series is very
        smooth.
    inflation
        The factor, at least 1, by which deviances were divided to allow for volatility clustering.
    ranking
        The fitted models, the lowest BIC first.
    scale
        Whether `values` are the values themselves or scores based on their ranks.
    noisy
        Whether the series is known to be a signal plus observation noise, as every measure of
        volatility is.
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
        """The number of values that the noise models were fitted to, after any subsampling."""
        return len(self.values[:: self.stride])

    @property
    def bins(self) -> Bins:
        """The frequency bins in which the periodograms were summed."""
        return bins_for(self.length)

    @property
    def volatility_clusters(self) -> bool:
        """Whether the residuals show volatility clustering beyond sampling error."""
        return volatility_clusters(self.inflation, self.length)

    @cached_property
    def identified(self) -> list[FittedModel]:
        """The models in order of BIC, leaving out fractional models whose H is not identified.

        A fractional model can mimic white noise with any H, by adding observation noise or an AR or
        MA term that cancels the memory. So a fractional model with parameters besides H is kept
        only if its BIC is lower than that of white noise with the same deterministic part.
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
        """The model whose H is reported: as a rule, the fractional model with the lowest BIC.

        For a series with observation noise (`noisy`), it is the best model that includes such
        noise. A model without the noise term is biased towards H = 0.5, even where BIC finds the
        term too costly. The exception is a winning model with H < 0.5, which is kept because
        observation noise cannot make a series anti-persistent.
        """
        anti_persistent = self.fractional.h < 0.5 and self.delta_bic > 0
        if not self.noisy or anti_persistent:
            return self.fractional
        return next(model for model in self.ranking if model.noise.added)

    @property
    def h_allows_for_noise(self) -> bool:
        """Whether the series has observation noise, and the model that gives H includes it."""
        return self.noisy and self.h_model.noise.added

    @cached_property
    def rivals(self) -> list[FittedModel]:
        """The models without long memory, the lowest BIC first."""
        return [model for model in self.ranking if not model.noise.fractional]

    @property
    def rival(self) -> FittedModel:
        """The model without long memory that has the lowest BIC."""
        return self.rivals[0]

    @property
    def delta_bic(self) -> float:
        """The best BIC without long memory minus the best with it; positive favours long memory."""
        return self.rival.bic - self.fractional.bic

    def spectrum(self, model: FittedModel) -> Floats:
        """Return the model's noise spectrum: the expected periodogram ordinate in each bin."""
        shape = np.exp(model.noise.log_spectra(model.vector[None], self.bins.grid)[0])
        return np.asarray(shape * (model.power / shape).sum() / self.bins.counts.sum())


def fit_models(values: Floats, timeline: Timeline, is_volatility: bool = False) -> FittedModels:
    """Fit all candidate models, with and without long memory, to a standardised series.

    If the values are far from normal, scores based on their ranks are fitted instead.
    `is_volatility` marks the series as a measure of volatility, which has observation noise.
    """
    scores, scale = scores_to_fit(values)
    fitted = search_and_fit(scores, timeline, NOISE_MODELS)
    # Absolute returns that the user computed are recognised by distribution and autocorrelation.
    like_absolute_returns = (
        scale is Scale.HALF_NORMAL_SCORES and mostly_noise(scores) and fitted.shows_persistence
    )
    return replace(fitted, scale=scale, noisy=is_volatility or like_absolute_returns)


def refit_to_raw_values(fitted: FittedModels, values: Floats) -> FittedModels:
    """Fit all noise models again, to standardised `values` in place of the rank-based scores.

    Only two deterministic parts are tried: that of the best model with long memory in `fitted`, and
    that of the best model without.
    """
    parts = dict.fromkeys([fitted.fractional.deterministic, fitted.rival.deterministic])
    sinusoids = max((part.sinusoids for part in parts), key=len)
    regression = Regression(len(values), sinusoids, fitted.timeline)
    return _fit(values, fitted.timeline, fitted.stride, regression, list(parts), NOISE_MODELS)


def search_and_fit(
    values: Floats, timeline: Timeline, noises: Sequence[NoiseModel], thin: bool = True
) -> FittedModels:
    """Search for cycles, trends and change points, and fit the noise models to each candidate.

    With `thin`, a very smooth series is subsampled before the noise models are fitted.
    """
    length, sinusoids = len(values), find_sinusoids(values, timeline.days)
    regression = Regression(length, sinusoids, timeline)
    residuals = regression.residuals(values, DeterministicPart(sinusoids=sinusoids))
    stride = thinning_stride(residuals) if thin else 1
    # No noise model fits a smooth series, so the cycles are searched for again after subsampling.
    if stride > 1:
        sinusoids = _sinusoids_when_thinned(values, timeline, stride)
        regression = Regression(length, sinusoids, timeline)
    # A slow cycle could be a swing of long memory, so models are fitted with and without it.
    fast = tuple(sinusoid for sinusoid in sinusoids if not is_slow(sinusoid, length))
    parts = [
        part
        for cycles in dict.fromkeys([sinusoids, fast])
        for part in candidate_parts(values, regression, cycles)
    ]
    return _fit(values, timeline, stride, regression, parts, noises)


def _sinusoids_when_thinned(
    values: Floats, timeline: Timeline, stride: int
) -> tuple[Sinusoid, ...]:
    """Find the sinusoids in every `stride`-th value, with periods counted in original values.

    Sinusoids whose fundamental period is at most four subsampled values are dropped.
    """
    sinusoids = find_sinusoids(values[::stride], timeline[::stride].days)
    return tuple(
        replace(sinusoid, period=sinusoid.period * stride)
        for sinusoid in sinusoids
        if sinusoid.period > 4
    )


def _fit(
    values: Floats,
    timeline: Timeline,
    stride: int,
    regression: Regression,
    parts: list[DeterministicPart],
    noises: Sequence[NoiseModel],
) -> FittedModels:
    """Fit the noise models to the residuals of each deterministic part, and rank the pairs by BIC.

    Noise models with up to two parameters are fitted to every part. To save time, richer ones are
    fitted only to the parts that then come close to the best BIC, or whose penalty is no higher
    than that of the first part.
    """
    length = len(values[::stride])
    bins = bins_for(length)
    powers = np.array([bins.power(regression.residuals(values, part)[::stride]) for part in parts])
    penalties = np.array([part.penalty(length) for part in parts])

    common = [noise for noise in noises if len(noise.free) <= constants.COMMON_PARAMETERS]
    simple = fit_noise_models(common, powers, bins)
    bics = _lowest_bics(simple, length) + penalties
    contenders = np.flatnonzero(
        (bics < bics.min() + constants.OUT_OF_REACH) | (penalties <= penalties[0])
    )
    known = {
        noise: (vectors[contenders], fit[contenders]) for noise, (vectors, fit) in simple.items()
    }
    rich = fit_noise_models(noises, powers[contenders], bins, known)

    best = parts[contenders[(_lowest_bics(rich, length) + penalties[contenders]).argmin()]]
    inflation = variance_inflation(regression.residuals(values, best)[::stride])
    for index, part in enumerate(parts):
        # A volatile segment has a different mean by chance, so change points get a higher penalty.
        if part.change_points and volatility_clusters(inflation, length):
            ratio = max_variance_ratio(regression.residuals(values, part), part.change_points)
            penalties[index] += (ratio - 1) * DeterministicPart(0, part.change_points).penalty(
                length
            )

    models = []
    for noise, (vectors, deviances) in (rich | simple).items():
        part_indices = np.arange(len(parts)) if noise in simple else contenders
        totals = penalties[part_indices] + noise.penalty(length)
        totals += np.where(vectors[:, H] <= 0, constants.RARE_SURCHARGE, 0)
        for index, vector, deviance, total in zip(
            part_indices.tolist(), vectors, deviances.tolist(), totals.tolist(), strict=True
        ):
            models.append(
                FittedModel(parts[index], noise, vector, powers[index], deviance / inflation, total)
            )
    models.sort(key=lambda model: model.bic)
    return FittedModels(values, timeline, stride, inflation, tuple(models))


def _lowest_bics(fits: Fits, length: int) -> Floats:
    """Return, for each fitted periodogram, the lowest BIC among the noise models."""
    return np.asarray(np.min([fits[noise][1] + noise.penalty(length) for noise in fits], axis=0))

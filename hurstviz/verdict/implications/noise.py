"""The autocovariance of a fitted noise model, and random draws of its uncertain parameters."""

import math
from dataclasses import dataclass

import numpy as np
from scipy.special import ndtri

from hurstviz.core.estimators.kernels.likelihood import ADDED, AR, MA, H
from hurstviz.core.simulation.processes import arfima_correlation, arma_filter, fgn_correlation
from hurstviz.models.fitting import FittedModel, FittedModels
from hurstviz.models.noise_models import NoiseModel
from hurstviz.values import Floats

DRAWS = 32
_HIGHEST_H = 0.999  # at 1 the variance is infinite


@dataclass(frozen=True, eq=False)
class Noise:
    """A noise model, such as ARMA or ARFIMA, with one set of parameter values, `vector`.

    It was fitted to a series of `length` values, or to their differences if `of_steps` is true.
    `scale` multiplies the model's spectrum. `weight` is the importance weight of this set of
    parameters in an average over several draws.
    """

    model: NoiseModel
    vector: Floats
    scale: float
    length: int
    weight: float
    of_steps: bool = False

    @property
    def stationary(self) -> bool:
        return bool(self.vector[H] < 1) and not self.of_steps

    def autocovariance(self, lags: int) -> Floats:
        """Return the autocovariances at lags 0 to `lags` − 1.

        If the noise is not stationary, they are those of its differences.
        """
        poles = np.roots([1, *-self.vector[AR : AR + self.model.ar]])
        # An AR root and its inverse give the same spectral shape, so use the stable one. Keep it
        # 1 / length away from the unit circle, since the data cannot resolve a closer root.
        moduli = np.abs(poles)
        gain = np.maximum(moduli, 1).prod() ** -2
        decays = np.minimum(np.minimum(moduli, 1 / moduli), 1 - 1 / self.length)
        ar = -np.atleast_1d(np.poly(poles / moduli * decays)).real[1:]
        ma = self.vector[MA : MA + self.model.ma]

        run_in = 50 + round(10 / (1 - decays.max(initial=0)))
        nonzero_lags = lags if self.model.fractional else min(lags, 3 * run_in)
        unfiltered = self._before_arma(nonzero_lags + run_in)
        both_sides = np.concatenate([unfiltered[run_in:0:-1], unfiltered])[None]
        forwards = arma_filter(both_sides, ar, ma)
        backwards = arma_filter(forwards[:, ::-1].copy(), ar, ma)[0, ::-1]
        covariances = np.zeros(lags)
        covariances[:nonzero_lags] = self.scale * gain * backwards[run_in : run_in + nonzero_lags]
        return covariances

    def _before_arma(self, lags: int) -> Floats:
        """Return the autocovariances of the fractional part, before the AR and MA filters apply."""
        differenced = not (self.stationary or self.of_steps)
        h = min(float(self.vector[H]) - differenced, _HIGHEST_H)
        if self.model.fgn:
            variance = (2 * math.pi) ** (2 * h + 1) / math.sin(math.pi * h) / math.gamma(2 * h + 1)
            return np.asarray(variance * fgn_correlation(h, lags))
        variance = math.gamma(2 - 2 * h) / math.gamma(1.5 - h) ** 2
        covariances = variance * arfima_correlation(h - 0.5, lags)
        if self.model.added:
            of_white_noise = np.array([2, -1] if differenced else [1, 0])
            covariances[:2] += math.exp(self.vector[ADDED]) * of_white_noise
        return covariances


def plausible_noises(fitted: FittedModels, model: FittedModel) -> list[Noise]:
    """Return the noise model at its best fit, followed by weighted random draws of its parameters.

    The draws come from the normal approximation to the likelihood. A draw whose actual likelihood
    is lower than the approximation predicts gets a proportionally lower weight. Draws with a
    negligible weight or an impossible H are dropped.
    """
    noise, bins, free = model.noise, fitted.bins, model.noise.free
    vectors, approximate_rise = model.vector[None], np.zeros(1)
    if len(free):
        # Latin hypercube sampling, so that even a few draws have the right spread.
        quantiles = np.tile(ndtri((np.arange(DRAWS) + 0.5) / DRAWS), (len(free), 1))
        normals = np.random.default_rng(0).permuted(quantiles, axis=1)
        normals = np.column_stack([np.zeros(len(free)), normals])
        vectors = np.repeat(vectors, DRAWS + 1, axis=0)
        root = np.linalg.cholesky(np.linalg.inv(_information(fitted, model)))
        vectors[:, free] += (root @ normals).T
        lowest, highest = noise.h_range
        possible = (lowest <= vectors[:, H]) & (vectors[:, H] <= highest)
        vectors, approximate_rise = vectors[possible], np.square(normals).sum(axis=0)[possible]

    shapes = noise.log_spectra(vectors, bins.grid)
    scales = (model.power * np.exp(-shapes)).sum(axis=1) / bins.counts.sum()
    deviances = 2 * (bins.counts.sum() * np.log(scales) + shapes @ bins.counts) / fitted.inflation
    weights = np.exp(np.minimum(0, approximate_rise - (deviances - deviances[0])) / 2)
    return [
        Noise(noise, vector, scale, fitted.length, weight)
        for vector, scale, weight in zip(vectors, scales, weights, strict=True)
        if weight > 1e-3
    ]


def _information(fitted: FittedModels, model: FittedModel) -> Floats:
    """Return the Fisher information matrix of the noise parameters under Whittle's likelihood.

    The scale of the spectrum is profiled out.
    """
    free, counts, nudge = model.noise.free, fitted.bins.counts, 1e-7
    vectors = np.vstack([model.vector, model.vector + nudge * np.eye(len(model.vector))[free]])
    shapes = model.noise.log_spectra(vectors, fitted.bins.grid)
    slopes = (shapes[1:] - shapes[0]) / nudge
    slopes -= np.average(slopes, axis=1, weights=counts, keepdims=True)
    # Adding the identity limits the standard error of an unidentified parameter to 1.
    return np.asarray((slopes * counts) @ slopes.T / fitted.inflation + np.eye(len(free)))

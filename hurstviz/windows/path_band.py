"""What is simulated for the band that holds a whole path of rolling estimates."""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hurstviz.estimators.estimator import Estimator
from hurstviz.estimators.kernels.likelihood import AR, MA, causal
from hurstviz.estimators.sample import Sample
from hurstviz.selection.noise_models import NOISE_MODELS, fit_noise_models
from hurstviz.selection.preprocessing import variance_inflation
from hurstviz.selection.spectrum import bins_for
from hurstviz.simulation.nulls import SignFlipped
from hurstviz.simulation.processes import arma_filter
from hurstviz.values import Floats
from hurstviz.windows.estimates import window_exponents


@dataclass(frozen=True, eq=False)
class OwnDynamics:
    """The best ARMA model, driven by the sample's own innovations with random signs."""

    name: str
    ar: Floats
    ma: Floats
    innovations: SignFlipped

    @classmethod
    def of(cls, sample: Sample) -> "OwnDynamics":
        bins, factor = bins_for(len(sample)), variance_inflation(sample.values)
        short = [noise for noise in NOISE_MODELS if not noise.fractional]
        fits = fit_noise_models(short, bins.power(sample.values)[None], bins)
        best = min(fits, key=lambda one: fits[one][1][0] / factor + one.penalty(len(sample)))
        vector = fits[best][0][0]
        ar, ma = -causal(-vector[AR : AR + best.ar]), causal(vector[MA : MA + best.ma])
        innovations = arma_filter(sample.values[None].copy(), -ma, -ar)[0]
        return cls(best.name, ar, ma, SignFlipped(innovations))

    @property
    def digest(self) -> tuple[object, ...]:
        return self.innovations.digest, *self.ar.tolist(), None, *self.ma.tolist()

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return arma_filter(self.innovations.draw(rng, count, length), self.ar, self.ma)


@dataclass(frozen=True)
class Extremes:
    """A `Curve` of each path's lowest and highest windowed estimate."""

    window: int
    step: int
    estimator: Estimator
    width: int = 2

    @property
    def runs_users_code(self) -> bool:
        return self.estimator.runs_users_code

    def measure(self, paths: Floats) -> Floats:
        rolled = (window_exponents(path, self.window, self.step, self.estimator) for path in paths)
        return np.array([(np.fmin.reduce(h), np.fmax.reduce(h)) for h in rolled])

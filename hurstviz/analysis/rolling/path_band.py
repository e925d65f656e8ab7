"""The null process and the statistic behind the simultaneous band of rolling estimates of H.

That band contains the estimates of all windows at once, for a series without long memory.
"""

from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hurstviz.analysis.rolling.estimates import window_exponents
from hurstviz.core.estimators.estimator import Estimator
from hurstviz.core.estimators.kernels.likelihood import AR, MA, causal
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.simulation.nulls import SignFlipped
from hurstviz.core.simulation.processes import arma_filter
from hurstviz.models.noise_models import NOISE_MODELS, fit_noise_models
from hurstviz.models.preprocessing import variance_inflation
from hurstviz.models.spectrum import bins_for
from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class OwnDynamics:
    """A null process that keeps a series' short memory and volatility, but has no long memory.

    It is the best ARMA model of the series, driven by the series' own residuals with random signs
    (a wild bootstrap).
    """

    name: str
    ar: Floats
    ma: Floats
    innovations: SignFlipped

    @classmethod
    def of(cls, sample: Sample) -> "OwnDynamics":
        """Fit ARMA models to the sample, and build the process from the one with the lowest BIC."""
        bins, inflation = bins_for(len(sample)), variance_inflation(sample.values)
        short_memory_models = [noise for noise in NOISE_MODELS if not noise.fractional]
        fits = fit_noise_models(short_memory_models, bins.power(sample.values)[None], bins)
        best = min(
            fits, key=lambda noise: fits[noise][1][0] / inflation + noise.penalty(len(sample))
        )
        vector = fits[best][0][0]
        ar, ma = -causal(-vector[AR : AR + best.ar]), causal(vector[MA : MA + best.ma])
        innovations = arma_filter(sample.values[None].copy(), -ma, -ar)[0]
        return cls(best.name, ar, ma, SignFlipped(innovations))

    @property
    def digest(self) -> tuple[object, ...]:
        """A hashable key that identifies this process in the cache of simulations."""
        return self.innovations.digest, *self.ar.tolist(), None, *self.ma.tolist()

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        """Simulate `count` series of this length, one in each row."""
        return arma_filter(self.innovations.draw(rng, count, length), self.ar, self.ma)


@dataclass(frozen=True)
class Extremes:
    """The statistic for a simultaneous band: a simulated series' lowest and highest rolling H.

    It follows the `Curve` protocol, so that the simulation cache can compute and store it.
    """

    window: int
    step: int
    estimator: Estimator
    width: int = 2

    @property
    def runs_users_code(self) -> bool:
        return self.estimator.runs_users_code

    def measure(self, paths: Floats) -> Floats:
        """Return a row (lowest H, highest H) for each simulated series, ignoring NaN windows."""
        rolled = (window_exponents(path, self.window, self.step, self.estimator) for path in paths)
        return np.array([(np.fmin.reduce(h), np.fmax.reduce(h)) for h in rolled])

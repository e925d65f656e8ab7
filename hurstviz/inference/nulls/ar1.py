"""Gaussian AR(1) with the sample's own lag-one autocorrelation: short memory."""

from hurstviz.estimators.sample import Sample
from hurstviz.inference.nulls.base import Null
from hurstviz.inference.processes import Autoregression


def fitted_autoregression(sample: Sample) -> Autoregression:
    rho = float((sample.values[1:] * sample.values[:-1]).mean())
    unbiased = rho + (1 + 3 * rho) / len(sample)  # Kendall's first-order correction
    # Rounded, so that a change of unit or offset cannot alter the simulated paths.
    return Autoregression(round(max(-0.9999, min(0.9999, unbiased)), 4))


AR1 = Null("ar1", "a fitted AR(1)", "short memory", fitted_autoregression)

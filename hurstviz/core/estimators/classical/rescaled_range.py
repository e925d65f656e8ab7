"""The rescaled range (R/S) estimator of H, with or without the Anis–Lloyd bias correction."""

import math
from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np

from hurstviz.core.estimators.classical.boxes import BoxCurve, BoxEstimator
from hurstviz.core.estimators.estimator import Curves
from hurstviz.core.estimators.kernels.box_statistics import RESCALED_RANGE
from hurstviz.options import among, option
from hurstviz.values import Floats

_CORRECTIONS = {"anis-lloyd": "Anis–Lloyd", "ratio": "ratio to expected", None: "none"}


@lru_cache(maxsize=4096)
def expected_rs(n: int) -> float:
    """Return the expected rescaled range of n values of white noise, by Anis and Lloyd's formula.

    This is equation (1) of Weron (2002), which approximates the ratio of gamma functions for n
    above 340.
    """
    i = np.arange(1, n)
    if n <= 340:
        gamma_factor = math.exp(math.lgamma((n - 1) / 2) - math.lgamma(n / 2)) / math.sqrt(math.pi)
    else:
        gamma_factor = 1 / math.sqrt(n * math.pi / 2)
    return (n - 0.5) / n * gamma_factor * float(np.sqrt((n - i) / i).sum())


@dataclass(frozen=True)
class RescaledRange(BoxEstimator):
    """The R/S estimator: H is the log-log slope of the mean rescaled range against box size.

    `hurstviz.rs` describes the options.
    """

    name = "rs"
    title = "R/S"
    color = "#D55E00"
    full_name = "rescaled range analysis"
    source = (
        "Hurst 1951",
        (
            "Hurst, H. E. (1951). Long-term storage capacity of reservoirs. Transactions of the "
            "American Society of Civil Engineers 116, 770–799."
        ),
    )
    y_title = "rescaled range"
    unit_power = 0
    default_cutoff = 50
    least_size = 2

    correction: str | None = option("anis-lloyd", among(_CORRECTIONS), "R/S correction", "of R/S")

    @property
    def label(self) -> str:
        return {"anis-lloyd": "R/S-AL", "ratio": "R/S ratio", None: "R/S"}[self.correction]

    @cached_property
    def curve(self) -> BoxCurve:
        return BoxCurve(self.boxes.grid, RESCALED_RANGE)

    @cached_property
    def _expected_and_asymptote(self) -> tuple[Floats, Floats]:
        """White noise's expected R/S at each box size, and its limit for large boxes."""
        expected = np.array([expected_rs(n) for n in self.boxes.grid])
        return expected, np.sqrt(np.pi * self.abscissae / 2)

    def ordinates(self, curves: Curves) -> Curves:
        if self.correction is None:
            return curves
        expected, asymptote = self._expected_and_asymptote
        if self.correction == "ratio":
            return np.asarray(curves + np.log(asymptote / expected))
        return np.asarray(np.log(np.exp(curves) + (asymptote - expected)))

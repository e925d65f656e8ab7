"""Rescaled range analysis, plain and with the Anis–Lloyd correction."""

import math
from functools import lru_cache

import numpy as np

from hurstviz.estimators.box_kernels import RESCALED_RANGE
from hurstviz.estimators.boxes import BoxCurve, BoxFit
from hurstviz.estimators.fit import Curves, Tuning


@lru_cache(maxsize=4096)
def expected_rs(n: int) -> float:
    """E(R/S) of white noise in boxes of n values: equation (1) of Weron (2002)."""
    i = np.arange(1, n)
    if n <= 340:
        front = math.exp(math.lgamma((n - 1) / 2) - math.lgamma(n / 2)) / math.sqrt(math.pi)
    else:
        front = 1 / math.sqrt(n * math.pi / 2)
    return (n - 0.5) / n * front * float(np.sqrt((n - i) / i).sum())


class RescaledRange(BoxFit):
    name = "rs"
    title = "R/S"
    color = "#D55E00"
    y_title = "rescaled range"
    unit_power = 0
    default_cutoff = 50

    @classmethod
    def least_size(cls, tuning: Tuning) -> int:
        return 2

    @property
    def label(self) -> str:
        return {"anis-lloyd": "R/S-AL", "ratio": "R/S ratio", None: "R/S"}[self.tuning.correction]

    @property
    def curve(self) -> BoxCurve:
        return BoxCurve(tuple(self.grid), RESCALED_RANGE)

    def ordinates(self, curves: Curves) -> Curves:
        if self.tuning.correction is None:
            return curves
        expected = np.array([expected_rs(n) for n in self.grid])
        asymptote = np.sqrt(np.pi * self.abscissae / 2)
        if self.tuning.correction == "ratio":
            return np.asarray(curves + np.log(asymptote / expected))
        return np.asarray(np.log(np.exp(curves) + (asymptote - expected)))

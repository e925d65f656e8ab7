"""Random signs on the demeaned sample: every burst of volatility stays where it is."""

import numpy as np
from numpy.random import Generator

from hurstviz.inference.nulls.base import Null, Resampling
from hurstviz.values import Floats


class SignFlipped(Resampling):
    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        signs = 2 * rng.integers(0, 2, (count, length), dtype=np.bool_).view(np.int8) - 1
        paths: Floats = signs * self.values
        return paths


SIGN_FLIP = Null(
    "sign-flip",
    "the same values with random signs",
    "volatility clustering",
    lambda sample: SignFlipped(sample.values),
    needs_signs=True,
)

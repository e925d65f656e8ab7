"""Wrap a user's function `(length, rng)`, which returns one series, as a process to simulate."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hurstviz.core.estimators.sample import standardize
from hurstviz.errors import DataError
from hurstviz.users_functions import UsersFunction
from hurstviz.values import Floats, as_floats


@dataclass(frozen=True)
class UsersProcess:
    """A process whose series come from a user's function, standardised to mean 0 and variance 1."""

    function: UsersFunction

    h = math.nan  # its true H is not known
    runs_users_code = True

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        paths, moments = standardize(np.array([self._path(rng, length) for _ in range(count)]))
        if not moments[:, 1].all():
            raise self.function.error("returned a constant path, which has no Hurst exponent.")
        if count > 1 and (paths == paths[0]).all():
            raise self.function.error(
                "returns the same path every time, so nothing can be tested against it. Draw from "
                "the rng that it is given, as in hv.simulate(..., seed=int(rng.integers(2**32)))."
            )
        return paths

    def _path(self, rng: Generator, length: int) -> Floats:
        """Call the user's function once, and check that it returns `length` finite numbers."""
        result = self.function.call(f"the arguments ({length}, rng)", length, rng)
        try:
            path = as_floats(result).copy()  # the function may fill the same array again
        except DataError as error:
            raise self.function.error(f"must return a path of numbers. {error}") from None
        if len(path) != length:
            raise self.function.error(f"returned {len(path):,} values when asked for {length:,}.")
        if not np.isfinite(path).all():
            raise self.function.error("returned a path with NaN or infinite values.")
        return path

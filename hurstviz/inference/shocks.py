"""Shocks with a series' own tails and volatility, and none of its memory."""

import numpy as np
from numpy.random import Generator

from hurstviz.errors import DataError
from hurstviz.values import Floats

_WHITENING_LAGS = 8


def shock_sizes(values: Floats) -> Floats:
    """The absolute errors of an autoregression on the standardised values."""
    rows = np.lib.stride_tricks.sliding_window_view(values, _WHITENING_LAGS + 1)
    rows = rows - rows.mean(axis=0)
    products = np.einsum("ti,tj->ij", rows, rows)
    weights = np.linalg.lstsq(products[:-1, :-1], products[:-1, -1])[0]
    errors = np.abs(rows[:, -1] - np.einsum("ti,i->t", rows[:, :-1], weights))
    if errors.max() < 1e-7:
        raise DataError("The series follows an exact rule, so there is no noise in it to test.")
    return np.pad(errors, (_WHITENING_LAGS, 0), mode="symmetric")


def with_random_signs(rng: Generator, sizes: Floats, count: int) -> Floats:
    return np.asarray((2 * rng.integers(2, size=(count, len(sizes)), dtype=np.int8) - 1) * sizes)

"""Validate and convert arguments and numeric data, and detect series like a random walk."""

import math
import numbers
from collections.abc import Iterable
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from hurstviz.errors import DataError, OptionError

Floats = NDArray[np.float64]


def as_floats(data: Any) -> Floats:
    """Convert any numeric container to a one-dimensional float64 array, with NaN for missing.

    Raises `DataError` if the data are not a single series of real numbers.
    """
    if type(data) is np.ndarray and data.ndim == 1 and data.dtype == np.float64:
        return np.ascontiguousarray(data)
    if isinstance(data, str | bytes):
        raise DataError("Expected numbers, got text. Read files and tickers with hv.load first.")
    if np.ma.isMaskedArray(data):
        data = np.ma.filled(data.astype(object), math.nan)
    try:
        array = np.asarray(data)
    except ValueError:
        raise DataError("Expected one series of numbers, got rows of unequal length.") from None
    if array.ndim == 2 and 1 in array.shape:
        array = array.ravel()
    if array.ndim != 1:
        got = f"shape {array.shape}" if array.ndim else type(data).__name__
        raise DataError(f"Expected one series of numbers, got {got}. Pass a single column.")
    if array.dtype.kind == "O":
        return np.array([_number(item, at) for at, item in enumerate(array)], dtype=np.float64)
    if array.dtype.kind not in "biuf":
        kind = {"c": "complex numbers", "M": "dates", "m": "durations"}.get(array.dtype.kind)
        raise DataError(f"Expected real numbers, got {kind or 'text'}. Convert them first.")
    return np.ascontiguousarray(array, dtype=np.float64)


def _number(item: Any, position: int) -> float:
    """Convert one element of an object array to a float. None and pandas' NA become NaN."""
    if item is None or type(item).__name__ == "NAType":
        return math.nan
    if not isinstance(item, numbers.Real | Decimal | np.bool_):
        raise DataError(f"The value at position {position} is not a number: {item!r:.40}.")
    return float(item)


def persistence(values: Floats) -> float:
    """Return the lag-one autocorrelation, computed as 1 minus half of von Neumann's ratio.

    The ratio is the sum of squared successive differences over the sum of squared deviations from
    the mean. Unlike the usual estimate, the result stays close to 1 for a trending series. A
    constant series gives 0.
    """
    centred = values - values.mean()
    centred /= np.abs(centred).max() or 1.0
    sum_of_squares = float(np.square(centred).sum())
    return (
        1 - float(np.square(np.diff(centred)).sum()) / (2 * sum_of_squares)
        if sum_of_squares
        else 0.0
    )


def autocorrelation(values: Floats) -> Floats:
    """Return the sample autocorrelation at every lag from 0 to the length minus 1."""
    power = np.abs(np.fft.rfft(values - values.mean(), 2 * len(values))) ** 2
    products = np.fft.irfft(power)[: len(values)]
    return np.asarray(products / (products[0] or 1))


def like_random_walk(rho: float, length: int) -> bool:
    """Return whether a series looks like a random walk, as prices do.

    `rho` is its lag-one autocorrelation ρ, from `persistence`, and `length` its number of values L.
    For a random walk L(1 − ρ) stays under 40 in more than 999 of 1,000 cases, while for a
    stationary series it grows with L. Short series get a tighter bound, or strong long memory would
    be mistaken for a random walk. Any ρ above 0.998 counts too, because a very long price series
    may revert to its mean very slowly.
    """
    return length * (1 - rho) < min(40, 2.2 * math.sqrt(length)) or rho > 0.998


def edges_of(periods: Any, edge: str = "start") -> NDArray[np.datetime64]:
    """Return the "start" or "end" time of each period of a PeriodIndex, in microseconds.

    pandas 2 would give these times in nanoseconds, which cannot represent dates before 1677.
    """
    return np.asarray(periods.asfreq("us", edge).asi8.astype("M8[us]"))


def whole(value: Any, name: str, least: int, most: int | None = None) -> int:
    """Return the value as an int, or raise `OptionError` if it is no integer in `least`…`most`."""
    is_whole = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
    if not is_whole or value < least or (most is not None and value > most):
        span = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise OptionError(f"{name} must be a whole number {span}; got {value!r:.40}.")
    return int(value)


def inside(value: Any, name: str, low: float, high: float) -> float:
    """Return the value as a float, or raise `OptionError` unless `low` < value < `high`."""
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low < value < high:  # type: ignore[operator]
        raise OptionError(f"{name} must lie between {low:g} and {high:g}; got {value!r:.40}.")
    return float(value)


def one_of(value: Any, name: str, allowed: Iterable[Any]) -> Any:
    """Return the value, or raise `OptionError` if it is not among the `allowed` ones."""
    allowed = list(allowed)
    if not isinstance(value, str | float | int | None) or value not in allowed:
        raise OptionError(
            f"{name} must be one of {', '.join(map(repr, allowed))}; got {value!r:.40}."
        )
    return value

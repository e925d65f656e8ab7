"""Checks shared by every layer: what counts as a series, a count or a level."""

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
    """One-dimensional float64 values from any numeric container. Missing values become NaN."""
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
    if item is None or type(item).__name__ == "NAType":
        return math.nan
    if not isinstance(item, numbers.Real | Decimal | np.bool_):
        raise DataError(f"The value at position {position} is not a number: {item!r:.40}.")
    return float(item)


def persistence(values: Floats) -> float:
    """Lag-one autocorrelation in von Neumann's form, which a trend does not pull below 1."""
    centred = values - values.mean()
    centred /= np.abs(centred).max() or 1.0
    spread = float(np.square(centred).sum())
    return 1 - float(np.square(np.diff(centred)).sum()) / (2 * spread) if spread else 0.0


def like_random_walk(rho: float, length: int) -> bool:
    """Whether a series with this `persistence` looks like a random walk, as prices do.

    For a random walk L(1 − ρ) stays under 40 in more than 999 of 1,000 cases, while for a
    stationary series it grows with L. Short series need a tighter bound, or strong long
    memory would pass for a walk; and a very long price series may revert, ever so slowly.
    """
    return length * (1 - rho) < min(40, 2.2 * math.sqrt(length)) or rho > 0.998


def edges_of(periods: Any, edge: str = "start") -> NDArray[np.datetime64]:
    """The "start" or "end" of each period of a PeriodIndex.

    pandas 2 would give them in nanoseconds, which reach back only to 1677.
    """
    return np.asarray(periods.asfreq("us", edge).asi8.astype("M8[us]"))


def whole(value: Any, name: str, least: int, most: int | None = None) -> int:
    is_whole = isinstance(value, numbers.Real) and not isinstance(value, bool) and value % 1 == 0
    if not is_whole or value < least or (most is not None and value > most):
        span = f"of at least {least:,}" if most is None else f"from {least:,} to {most:,}"
        raise OptionError(f"{name} must be a whole number {span}; got {value!r:.40}.")
    return int(value)


def inside(value: Any, name: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real) or not low < value < high:  # type: ignore[operator]
        raise OptionError(f"{name} must lie between {low:g} and {high:g}; got {value!r:.40}.")
    return float(value)


def one_of(value: Any, name: str, allowed: Iterable[Any]) -> Any:
    allowed = list(allowed)
    if not isinstance(value, str | float | int | None) or value not in allowed:
        raise OptionError(
            f"{name} must be one of {', '.join(map(repr, allowed))}; got {value!r:.40}."
        )
    return value

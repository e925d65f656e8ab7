"""The stochastic processes that can be simulated.

Apart from any added shift, trend or cycle, each is stationary with mean 0 and variance 1. The
exception is `SpikyPrice`, which is a positive price.
"""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from scipy import fft

from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.errors import OptionError
from hurstviz.options import Domain, HasOptions, between, number, option
from hurstviz.values import Floats, inside

TWENTIETHS = [step / 20 for step in range(1, 20)]
_COEFFICIENT_CHOICES = number(-0.99, 0.99, [step / 10 for step in range(-9, 10)])
_D_CHOICES = number(-0.49, 0.49, [step / 20 for step in range(-9, 10)])
_ANY_NUMBER = between(-math.inf, math.inf)
_SIZE_CHOICES = number(-10, 10, [step / 4 for step in range(13)])
_PERIODS = [5.0, 7.0, 12.0, 24.0, 30.0, 52.0, 100.0, 252.0, 365.0]


class Process(Protocol):
    """The interface of a stochastic process that can be simulated.

    Simulation results are cached by process, so it must be hashable or have a hashable `digest`.
    """

    def draw(self, rng: Generator, count: int, length: int) -> Floats: ...


@dataclass(frozen=True)
class WhiteNoise(HasOptions):
    """Independent standard normal values."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length))


@dataclass(frozen=True)
class StudentT(HasOptions):
    """Independent Student t values with `df` degrees of freedom, scaled to variance 1."""

    df: float = option(3.0, between(2, math.inf))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_t(self.df, (count, length)) * math.sqrt(1 - 2 / self.df)


@dataclass(frozen=True)
class FractionalNoise(HasOptions):
    """Fractional Gaussian noise, drawn exactly by circulant embedding (Davies and Harte)."""

    h: float = option(0.7, between(0, 1), "True H", on_page=number(0.01, 0.99, TWENTIETHS))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        half = fft.next_fast_len(length, real=True)
        return _draw_by_embedding(rng, count, length, _fgn_amplitudes(self.h, half))


def _draw_by_embedding(rng: Generator, count: int, length: int, amplitudes: Floats) -> Floats:
    """Simulate `count` stationary Gaussian series by circulant embedding.

    `amplitudes` are the scales of the Fourier coefficients, as `_amplitudes` returns them.
    """
    noise = rng.standard_normal((count, 2 * len(amplitudes))).view(np.complex128)
    noise *= amplitudes
    return np.ascontiguousarray(fft.irfft(noise, overwrite_x=True)[:, :length])


@lru_cache(maxsize=4)
def _fgn_amplitudes(h: float, half: int) -> Floats:
    """Return the Fourier amplitudes for simulating up to `half` values of fractional noise."""
    return _amplitudes(fgn_correlation(h, half + 1))


def fgn_correlation(h: float, lags: int) -> Floats:
    """Return the autocorrelations of fractional Gaussian noise at lags 0 to `lags` − 1."""
    lag = np.arange(2.0, lags)
    # The textbook second difference of |k|^2H loses all precision at long lags; this form does not.
    second_difference = np.expm1(2 * h * np.log1p(1 / lag)) + np.expm1(2 * h * np.log1p(-1 / lag))
    return np.concatenate([[1.0, 2 ** (2 * h - 1) - 1], 0.5 * lag ** (2 * h) * second_difference])


def arfima_correlation(d: float, lags: int) -> Floats:
    """Return the autocorrelations of ARFIMA(0,d,0) at lags 0 to `lags` − 1."""
    lag = np.arange(1.0, lags)
    return np.concatenate([[1.0], np.cumprod((lag - 1 + d) / (lag - d))])


def _amplitudes(covariance: Floats) -> Floats:
    """Return the scales of the Fourier coefficients that give a series these autocovariances."""
    eigenvalues = fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    amplitudes: Floats = np.sqrt(np.maximum(eigenvalues, 0) * (len(covariance) - 1))
    amplitudes[[0, -1]] *= math.sqrt(2)  # these two coefficients have no imaginary part
    return amplitudes


@dataclass(frozen=True)
class Autoregression(HasOptions):
    """A stationary Gaussian AR(1) process with coefficient `phi` and variance 1."""

    phi: float = option(0.5, between(-1, 1), "Coefficient φ", on_page=_COEFFICIENT_CHOICES)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return _autoregress(rng.standard_normal((count, length)), float(self.phi))


@kernel
def _autoregress(shocks: Floats, phi: float) -> Floats:
    """Turn each row of standard normal `shocks` into an AR(1) series of variance 1, in place."""
    scale = math.sqrt(1 - phi * phi)
    for path in range(len(shocks)):
        value = shocks[path, 0]
        for t in range(1, shocks.shape[1]):
            value = phi * value + scale * shocks[path, t]
            shocks[path, t] = value
    return shocks


def _coefficients(given: Any, name: str) -> tuple[float, ...]:
    """Return AR or MA coefficients, given as one number or several, as a tuple of finite floats."""
    values = given if isinstance(given, Iterable) else [given]
    return tuple(inside(value, name, -math.inf, math.inf) for value in values)


_COEFFICIENT_LIST = Domain(
    "numbers", _coefficients, lambda text: [float(part) for part in text.split(",")]
)


@dataclass(frozen=True)
class Arfima(HasOptions):
    """The Gaussian ARFIMA process: fractionally integrated noise passed through an ARMA filter.

    Its Hurst exponent is `d` + 0.5.
    """

    d: float = option(0.3, between(-0.5, 0.5), "d, which is H − 0.5", on_page=_D_CHOICES)
    ar: Any = option(0.0, _COEFFICIENT_LIST, "AR coefficient", on_page=_COEFFICIENT_CHOICES)
    ma: Any = option(0.0, _COEFFICIENT_LIST, "MA coefficient", on_page=_COEFFICIENT_CHOICES)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._slowest_decay >= 1:
            raise OptionError(f"ar = {self.ar} makes a series that is not stationary.")

    @property
    def _slowest_decay(self) -> float:
        """The largest modulus of the inverse AR roots; below 1 if the process is stationary."""
        return float(np.abs(np.roots([1, *-np.atleast_1d(self.ar)])).max(initial=0))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        ar, ma = np.atleast_1d(self.ar), np.atleast_1d(self.ma)
        warm_up = len(ar) + len(ma) + min(20_000, round(12 / (1 - self._slowest_decay)))
        covariance = arfima_correlation(self.d, fft.next_fast_len(length + warm_up, real=True) + 1)
        response = arma_filter(np.eye(1, warm_up), ar, ma)[0]
        overlaps = fft.irfft(np.abs(fft.rfft(response, 2 * warm_up)) ** 2)[:warm_up]
        variance = 2 * (overlaps * covariance[:warm_up]).sum() - overlaps[0]
        shocks = _draw_by_embedding(
            rng, count, length + warm_up, _amplitudes(covariance / variance)
        )
        return np.ascontiguousarray(arma_filter(shocks, ar, ma)[:, warm_up:])


@dataclass(frozen=True)
class Arma(Arfima):
    """The Gaussian ARMA process.

    Its default coefficients give short memory that R/S, DFA and GPH tend to mistake for long
    memory.
    """

    d: float = field(default=0.0, init=False, repr=False)
    ar: Any = option(0.9, _COEFFICIENT_LIST, "AR coefficient", on_page=_COEFFICIENT_CHOICES)
    ma: Any = option(-0.7, _COEFFICIENT_LIST, "MA coefficient", on_page=_COEFFICIENT_CHOICES)


@kernel
def arma_filter(rows: Floats, ar: Floats, ma: Floats) -> Floats:
    """Apply an ARMA filter to each row of innovations e, in place, with zero initial values.

    The result is x[t] = Σ ar[j] x[t−1−j] + e[t] + Σ ma[j] e[t−1−j].
    """
    for row in range(len(rows)):
        x = rows[row]
        for t in range(len(x) - 1, 0, -1):
            for j in range(min(len(ma), t)):
                x[t] += ma[j] * x[t - 1 - j]
        for t in range(1, len(x)):
            for j in range(min(len(ar), t)):
                x[t] += ar[j] * x[t - 1 - j]
    return rows


@dataclass(frozen=True)
class Shifted(HasOptions):
    """White noise whose mean jumps by `size` after the fraction `at` of the series."""

    size: float = option(0.5, _ANY_NUMBER, "Size of the shift", on_page=_SIZE_CHOICES)
    at: float = option(
        0.4, between(0, 1), "Share before it", on_page=number(0.05, 0.95, TWENTIETHS)
    )

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length)) + self.size * (
            np.arange(length) >= self.at * length
        )


@dataclass(frozen=True)
class Trending(HasOptions):
    """White noise plus a linear trend that rises by `rise` from the first value to the last."""

    rise: float = option(1.0, _ANY_NUMBER, "Rise of the trend", on_page=_SIZE_CHOICES)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length)) + np.linspace(0, self.rise, length)


@dataclass(frozen=True)
class Cyclic(HasOptions):
    """White noise plus a sine wave of this `amplitude`, with a `period` in observations."""

    period: float = option(100.0, between(2, math.inf), "Period", on_page=number(3, 1000, _PERIODS))
    amplitude: float = option(1.0, _ANY_NUMBER, "Amplitude", on_page=_SIZE_CHOICES)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        wave = self.amplitude * np.sin(2 * np.pi * np.arange(length) / self.period)
        return np.asarray(rng.standard_normal((count, length)) + wave)


@dataclass(frozen=True)
class SpikyPrice(HasOptions):
    """An electricity-like price: slowly mean-reverting, with rare spikes that fade in days."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return np.array([self._price(rng, length) for _ in range(count)])

    def _price(self, rng: Generator, length: int) -> Floats:
        base = 0.25 * Autoregression(0.95).draw(rng, 1, length)[0]
        jumps = (rng.random(length) < 0.02) * rng.exponential(0.6, length)
        spikes = np.convolve(jumps, 0.4 ** np.arange(30))[:length]
        return np.asarray(30 * np.exp(base + spikes))


@dataclass(frozen=True)
class Garch(HasOptions):
    """GARCH(1,1) with Student t shocks: uncorrelated returns whose volatility clusters."""

    alpha: float = option(0.12, between(0, 1))
    beta: float = option(0.87, between(0, 1))
    df: float = option(5.0, between(2, math.inf))

    def __post_init__(self) -> None:
        super().__post_init__()
        inside(self.alpha + self.beta, "alpha + beta", 0, 1)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        warm_up = 500
        shocks = StudentT(self.df).draw(rng, count, warm_up + length)
        return np.ascontiguousarray(_garch_filter(shocks, self.alpha, self.beta)[:, warm_up:])


@kernel
def _garch_filter(shocks: Floats, alpha: float, beta: float) -> Floats:
    """Turn each row of unit-variance `shocks` into a GARCH(1,1) series, in place."""
    for path in range(len(shocks)):
        variance = 1.0
        for t in range(shocks.shape[1]):
            shock = shocks[path, t]
            shocks[path, t] = shock * math.sqrt(variance)
            variance = 1 - alpha - beta + (alpha * shock * shock + beta) * variance
    return shocks

"""Processes to simulate. The noise in each is stationary, with mean 0 and variance 1."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from scipy import fft

from hurstviz.errors import OptionError
from hurstviz.estimators.kernels.compiled import kernel
from hurstviz.options import Domain, HasOptions, between, number, option
from hurstviz.values import Floats, inside

TWENTIETHS = [step / 20 for step in range(1, 20)]
_COEFFICIENT = number(-0.99, 0.99, [step / 10 for step in range(-9, 10)])
_D = number(-0.49, 0.49, [step / 20 for step in range(-9, 10)])
_ANY = between(-math.inf, math.inf)
_HEIGHT = number(-10, 10, [step / 4 for step in range(13)])
_PERIODS = [5.0, 7.0, 12.0, 24.0, 30.0, 52.0, 100.0, 252.0, 365.0]


class Process(Protocol):
    """Draws random paths. Its value, or else its `digest`, keys the store of simulated curves."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats: ...


@dataclass(frozen=True)
class WhiteNoise(HasOptions):
    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length))


@dataclass(frozen=True)
class StudentT(HasOptions):
    df: float = option(3.0, between(2, math.inf))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_t(self.df, (count, length)) * math.sqrt(1 - 2 / self.df)


@dataclass(frozen=True)
class FractionalNoise(HasOptions):
    """Fractional Gaussian noise, drawn exactly by circulant embedding (Davies and Harte)."""

    h: float = option(0.7, between(0, 1), "True H", on_page=number(0.01, 0.99, TWENTIETHS))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        half = fft.next_fast_len(length, real=True)
        return _embedded(rng, count, length, _fgn_amplitudes(self.h, half))


def _embedded(rng: Generator, count: int, length: int, amplitudes: Floats) -> Floats:
    noise = rng.standard_normal((count, 2 * len(amplitudes))).view(np.complex128)
    noise *= amplitudes
    return np.ascontiguousarray(fft.irfft(noise, overwrite_x=True)[:, :length])


@lru_cache(maxsize=4)
def _fgn_amplitudes(h: float, half: int) -> Floats:
    return _amplitudes(fgn_correlation(h, half + 1))


def fgn_correlation(h: float, lags: int) -> Floats:
    lag = np.arange(2.0, lags)
    # The textbook second difference of |k|^2H cancels to nothing at long lags; this form does not.
    bend = np.expm1(2 * h * np.log1p(1 / lag)) + np.expm1(2 * h * np.log1p(-1 / lag))
    return np.concatenate([[1.0, 2 ** (2 * h - 1) - 1], 0.5 * lag ** (2 * h) * bend])


def arfima_correlation(d: float, lags: int) -> Floats:
    lag = np.arange(1.0, lags)
    return np.concatenate([[1.0], np.cumprod((lag - 1 + d) / (lag - d))])


def _amplitudes(covariance: Floats) -> Floats:
    eigenvalues = fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    amplitudes: Floats = np.sqrt(np.maximum(eigenvalues, 0) * (len(covariance) - 1))
    amplitudes[[0, -1]] *= math.sqrt(2)  # these two coefficients have no imaginary part
    return amplitudes


@dataclass(frozen=True)
class Autoregression(HasOptions):
    phi: float = option(0.5, between(-1, 1), "Coefficient φ", on_page=_COEFFICIENT)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return _autoregress(rng.standard_normal((count, length)), float(self.phi))


@kernel
def _autoregress(shocks: Floats, phi: float) -> Floats:
    scale = math.sqrt(1 - phi * phi)
    for path in range(len(shocks)):
        value = shocks[path, 0]
        for t in range(1, shocks.shape[1]):
            value = phi * value + scale * shocks[path, t]
            shocks[path, t] = value
    return shocks


def _coefficients(given: Any, name: str) -> tuple[float, ...]:
    several = given if isinstance(given, Iterable) else [given]
    return tuple(inside(one, name, -math.inf, math.inf) for one in several)


_LAGS = Domain("numbers", _coefficients, lambda text: [float(one) for one in text.split(",")])


@dataclass(frozen=True)
class Arfima(HasOptions):
    """Fractionally integrated noise, whose H is d + 0.5, through an ARMA filter."""

    d: float = option(0.3, between(-0.5, 0.5), "d, which is H − 0.5", on_page=_D)
    ar: Any = option(0.0, _LAGS, "AR coefficient", on_page=_COEFFICIENT)
    ma: Any = option(0.0, _LAGS, "MA coefficient", on_page=_COEFFICIENT)

    def __post_init__(self) -> None:
        super().__post_init__()
        if self._slowest_decay >= 1:
            raise OptionError(f"ar = {self.ar} makes a series that is not stationary.")

    @property
    def _slowest_decay(self) -> float:
        return float(np.abs(np.roots([1, *-np.atleast_1d(self.ar)])).max(initial=0))

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        ar, ma = np.atleast_1d(self.ar), np.atleast_1d(self.ma)
        warm_up = len(ar) + len(ma) + min(20_000, round(12 / (1 - self._slowest_decay)))
        covariance = arfima_correlation(self.d, fft.next_fast_len(length + warm_up, real=True) + 1)
        response = arma_filter(np.eye(1, warm_up), ar, ma)[0]
        overlaps = fft.irfft(np.abs(fft.rfft(response, 2 * warm_up)) ** 2)[:warm_up]
        variance = 2 * (overlaps * covariance[:warm_up]).sum() - overlaps[0]
        shocks = _embedded(rng, count, length + warm_up, _amplitudes(covariance / variance))
        return np.ascontiguousarray(arma_filter(shocks, ar, ma)[:, warm_up:])


@dataclass(frozen=True)
class Arma(Arfima):
    """ARMA noise; by default short memory that the classical tests take for long."""

    d: float = field(default=0.0, init=False, repr=False)
    ar: Any = option(0.9, _LAGS, "AR coefficient", on_page=_COEFFICIENT)
    ma: Any = option(-0.7, _LAGS, "MA coefficient", on_page=_COEFFICIENT)


@kernel
def arma_filter(rows: Floats, ar: Floats, ma: Floats) -> Floats:
    """In place: x[t] = Σ ar[j] x[t−1−j] + e[t] + Σ ma[j] e[t−1−j], from rest."""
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
    size: float = option(0.5, _ANY, "Size of the shift", on_page=_HEIGHT)
    at: float = option(
        0.4, between(0, 1), "Share before it", on_page=number(0.05, 0.95, TWENTIETHS)
    )

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length)) + self.size * (
            np.arange(length) >= self.at * length
        )


@dataclass(frozen=True)
class Trending(HasOptions):
    rise: float = option(1.0, _ANY, "Rise of the trend", on_page=_HEIGHT)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length)) + np.linspace(0, self.rise, length)


@dataclass(frozen=True)
class Cyclic(HasOptions):
    period: float = option(100.0, between(2, math.inf), "Period", on_page=number(3, 1000, _PERIODS))
    amplitude: float = option(1.0, _ANY, "Amplitude", on_page=_HEIGHT)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        wave = self.amplitude * np.sin(2 * np.pi * np.arange(length) / self.period)
        return np.asarray(rng.standard_normal((count, length)) + wave)


@dataclass(frozen=True)
class SpikyPrice(HasOptions):
    """A log price that reverts slowly to its mean, plus rare jumps that die out within days."""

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
        return np.ascontiguousarray(_cluster(shocks, self.alpha, self.beta)[:, warm_up:])


@kernel
def _cluster(shocks: Floats, alpha: float, beta: float) -> Floats:
    for path in range(len(shocks)):
        variance = 1.0
        for t in range(shocks.shape[1]):
            shock = shocks[path, t]
            shocks[path, t] = shock * math.sqrt(variance)
            variance = 1 - alpha - beta + (alpha * shock * shock + beta) * variance
    return shocks

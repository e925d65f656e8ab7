"""Processes to simulate. Each draws stationary paths of mean 0 and variance 1."""

import math
from dataclasses import dataclass, fields
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from scipy import fft

from hurstviz.errors import OptionError
from hurstviz.estimators.compiled import kernel
from hurstviz.values import Floats, inside, one_of, whole


class Process(Protocol):
    """Its `repr` identifies the distribution, and keys the store of simulated curves."""

    def draw(self, rng: Generator, count: int, length: int) -> Floats: ...


@dataclass(frozen=True)
class WhiteNoise:
    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_normal((count, length))


@dataclass(frozen=True)
class StudentT:
    df: float = 3.0

    def __post_init__(self) -> None:
        inside(self.df, "df", 2, math.inf)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        return rng.standard_t(self.df, (count, length)) * math.sqrt(1 - 2 / self.df)


@dataclass(frozen=True)
class FractionalNoise:
    """Exact, by embedding the covariance in a circulant matrix (Davies and Harte)."""

    h: float = 0.7

    def __post_init__(self) -> None:
        inside(self.h, "h", 0, 1)

    def draw(self, rng: Generator, count: int, length: int) -> Floats:
        half = fft.next_fast_len(length, real=True)
        noise = rng.standard_normal((count, 2 * half + 2)).view(np.complex128)
        noise *= _circulant_amplitudes(self.h, half)
        return np.ascontiguousarray(fft.irfft(noise, overwrite_x=True)[:, :length])


@lru_cache(maxsize=4)
def _circulant_amplitudes(h: float, half: int) -> Floats:
    lag = np.arange(2.0, half + 1)
    # The textbook second difference of |k|^2H cancels to nothing at long lags; this form does not.
    bend = np.expm1(2 * h * np.log1p(1 / lag)) + np.expm1(2 * h * np.log1p(-1 / lag))
    covariance = np.concatenate([[1.0, 2 ** (2 * h - 1) - 1], 0.5 * lag ** (2 * h) * bend])
    eigenvalues = fft.rfft(np.concatenate([covariance, covariance[-2:0:-1]])).real
    amplitudes: Floats = np.sqrt(np.maximum(eigenvalues, 0) * half)
    amplitudes[[0, -1]] *= math.sqrt(2)  # these two coefficients have no imaginary part
    return amplitudes


@dataclass(frozen=True)
class Autoregression:
    phi: float = 0.5

    def __post_init__(self) -> None:
        inside(self.phi, "phi", -1, 1)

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


@dataclass(frozen=True)
class Garch:
    """GARCH(1,1) with Student t shocks: uncorrelated returns whose volatility clusters."""

    alpha: float = 0.12
    beta: float = 0.87
    df: float = 5.0

    def __post_init__(self) -> None:
        inside(self.alpha, "alpha", 0, 1)
        inside(self.beta, "beta", 0, 1)
        inside(self.alpha + self.beta, "alpha + beta", 0, 1)
        inside(self.df, "df", 2, math.inf)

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


PROCESSES: dict[str, type[Any]] = {
    "white": WhiteNoise,
    "fgn": FractionalNoise,
    "ar1": Autoregression,
    "garch": Garch,
    "t": StudentT,
}
PROCESS_TITLES = {
    "white": "white noise",
    "fgn": "fractional Gaussian noise",
    "ar1": "AR(1)",
    "garch": "GARCH",
    "t": "Student t noise",
    "spiky": "spiky mean-reverting price",
}
_SYNONYMS = {"noise": "white", "student-t": "t"}


def make_process(name: str, **parameters: float) -> Process:
    kind = PROCESSES[one_of(_SYNONYMS.get(name, name), "process", PROCESSES)]
    _check_parameters(name, parameters, [field.name for field in fields(kind)])
    process: Process = kind(**parameters)
    return process


def _check_parameters(name: str, given: dict[str, float], known: list[str]) -> None:
    if unknown := set(given) - set(known):
        takes = ", ".join(known) or "no parameters"
        raise OptionError(f"The process {name!r} takes {takes}; got {', '.join(sorted(unknown))}.")


def simulate(process: str, length: int, *, seed: int | None = 0, **parameters: float) -> Any:
    """One path of "white", "fgn" (h), "ar1" (phi), "garch" (alpha, beta, df), "t" (df) or "spiky".

    "spiky" is a price like that of electricity, and comes as a Series named "price" so that
    `analyze` takes its returns. The others are arrays of increments. The same seed gives the same
    path, and `seed=None` a fresh one.
    """
    one_of(_SYNONYMS.get(process, process), "process", PROCESS_TITLES)
    length = whole(length, "length", 2)
    rng = np.random.default_rng(None if seed is None else whole(seed, "seed", 0))
    if process == "spiky":
        _check_parameters(process, parameters, [])
        import pandas as pd

        return pd.Series(_spiky_price(rng, length), name="price")
    return make_process(process, **parameters).draw(rng, 1, length)[0]


def _spiky_price(rng: Generator, length: int) -> Floats:
    """A log price that reverts slowly to its mean, plus rare jumps that die out within days."""
    base = 0.25 * Autoregression(0.95).draw(rng, 1, length)[0]
    jumps = (rng.random(length) < 0.02) * rng.exponential(0.6, length)
    spikes = np.convolve(jumps, 0.4 ** np.arange(30))[:length]
    price: Floats = 30 * np.exp(base + spikes)
    return price

"""Processes to simulate. Each draws stationary paths of mean 0 and variance 1."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol

import numpy as np
from numpy.random import Generator
from scipy import fft

from hurstviz.errors import OptionError
from hurstviz.estimators.compiled import kernel
from hurstviz.options import HasOptions, between, declared, number, option
from hurstviz.values import Floats, inside, one_of, whole

TWENTIETHS = [step / 20 for step in range(1, 20)]
_COEFFICIENT = number(-0.99, 0.99, [step / 10 for step in range(-9, 10)])


class Process(Protocol):
    """Its value, or else its `digest`, keys the store of simulated curves."""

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
    """Exact, by embedding the covariance in a circulant matrix (Davies and Harte)."""

    h: float = option(0.7, between(0, 1), "True H", on_page=number(0.01, 0.99, TWENTIETHS))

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
    _check_parameters(name, parameters, list(declared(kind)))
    process: Process = kind(**parameters)
    return process


def _check_parameters(name: str, given: dict[str, float], known: list[str]) -> None:
    if unknown := set(given) - set(known):
        takes = ", ".join(known) or "no parameters"
        raise OptionError(f"The process {name!r} takes {takes}; got {', '.join(sorted(unknown))}.")


def simulate(process: str, length: int, *, seed: int | None = 0, **parameters: float) -> Any:
    """One path of a process whose truth is known.

    Parameters
    ----------
    process : {"white", "fgn", "ar1", "garch", "t", "spiky"}
        White, fractional Gaussian or Student t noise, AR(1), GARCH(1,1), or a spiky
        mean-reverting price like that of electricity.
    length : int
    seed : int or None
        The same seed gives the same path, and None a fresh one.
    **parameters
        `h` (0.7) for "fgn"; `phi` (0.5) for "ar1"; `alpha` (0.12), `beta` (0.87) and `df` (5) for
        "garch"; `df` (3) for "t".

    Returns
    -------
    ndarray
        Increments of mean 0 and variance 1. "spiky" gives a Series named "price", so that
        `analyze` takes its returns.

    Examples
    --------
    >>> hv.simulate("fgn", 1000, h=0.8).shape
    (1000,)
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

"""Daily open, high, low and close prices whose volatility has a known memory."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hurstviz.options import HasOptions, between, number, option
from hurstviz.simulation.processes import Arfima, Autoregression
from hurstviz.values import Floats, inside

_STEPS_A_DAY = 78  # five minutes each, in a session of six and a half hours
_OVERNIGHT_SHARE = 0.2  # of a day's variance
_USUAL_VOLATILITY = 0.01
_SPREAD = 0.4  # the standard deviation of log volatility, as in a stock index
_WARM_UP = 500


@dataclass(frozen=True)
class PriceBars(HasOptions, ABC):
    """A price whose returns are uncorrelated, and whose volatility changes from day to day."""

    @abstractmethod
    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        """The logarithm of each day's volatility. `unit_returns` are the days' returns over it."""

    def draw(self, rng: Generator, length: int) -> dict[str, Floats]:
        """The columns Open, High, Low and Close."""
        days = _WARM_UP + length
        shares = [_OVERNIGHT_SHARE, *[(1 - _OVERNIGHT_SHARE) / _STEPS_A_DAY] * _STEPS_A_DAY]
        within_days = np.cumsum(rng.standard_normal((days, len(shares))) * np.sqrt(shares), axis=1)
        log_volatility = self.log_volatility(rng, within_days[:, -1])[_WARM_UP:]
        volatility = _USUAL_VOLATILITY * np.exp(log_volatility - log_volatility.mean())
        moves = within_days[_WARM_UP:] * volatility[:, None]
        previous_closes = np.cumsum(moves[:, -1]) - moves[:, -1]
        prices = 100 * np.exp(previous_closes[:, None] + moves)
        return {
            "Open": prices[:, 0],
            "High": prices.max(axis=1),
            "Low": prices.min(axis=1),
            "Close": prices[:, -1],
        }


@dataclass(frozen=True)
class LongMemoryBars(PriceBars):
    """Log volatility is ARFIMA(0,d,0) with d = H − 0.5."""

    h: float = option(
        0.9,
        between(0, 1),
        "True H of volatility",
        on_page=number(0.01, 0.99, [step / 20 for step in range(10, 20)]),
    )

    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        path = Arfima(d=self.h - 0.5).draw(rng, 1, len(unit_returns))[0]
        return np.asarray(_SPREAD * path / path.std())


@dataclass(frozen=True)
class GarchBars(PriceBars):
    """The variance follows GARCH(1,1), whose memory is short."""

    alpha: float = option(0.08, between(0, 1))
    beta: float = option(0.9, between(0, 1))

    def __post_init__(self) -> None:
        super().__post_init__()
        inside(self.alpha + self.beta, "alpha + beta", 0, 1)

    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        variances = [1.0]
        for unit_return in unit_returns[:-1].tolist():
            persistence = self.alpha * unit_return**2 + self.beta
            variances.append(1 - self.alpha - self.beta + persistence * variances[-1])
        return np.asarray(np.log(variances) / 2)


@dataclass(frozen=True)
class TwoFactorBars(PriceBars):
    """Log volatility is the sum of two equally strong AR(1) processes, with half-lives in days.

    Its memory is short, but ten years of it look like long memory.
    """

    fast: float = option(3.0, between(0, math.inf))
    slow: float = option(69.0, between(0, math.inf))

    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        factors = [
            Autoregression(0.5 ** (1 / half_life)).draw(rng, 1, len(unit_returns))[0]
            for half_life in (self.fast, self.slow)
        ]
        return np.asarray(_SPREAD * np.sum(factors, axis=0) / math.sqrt(len(factors)))

"""Simulated daily open, high, low and close prices, with long or short memory in volatility."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass

import numpy as np
from numpy.random import Generator

from hurstviz.core.simulation.processes import Arfima, Autoregression
from hurstviz.options import HasOptions, between, number, option
from hurstviz.values import Floats, inside

_STEPS_A_DAY = 78  # five minutes each, in a session of six and a half hours
_OVERNIGHT_SHARE = 0.2  # of a day's variance
_USUAL_VOLATILITY = 0.01
_LOG_VOLATILITY_SD = 0.4  # typical of a stock index
_WARM_UP = 500


@dataclass(frozen=True)
class PriceBars(HasOptions, ABC):
    """The base class of simulated daily prices with uncorrelated returns and varying volatility."""

    @abstractmethod
    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        """Return the logarithm of each day's volatility, up to an added constant.

        `unit_returns` are the daily returns divided by their volatility.
        """

    def draw(self, rng: Generator, length: int) -> dict[str, Floats]:
        """Simulate `length` days, and return arrays named Open, High, Low and Close."""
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
    """Daily prices whose log volatility has long memory: ARFIMA(0,d,0) with d = `h` − 0.5."""

    h: float = option(
        0.9,
        between(0, 1),
        "True H of volatility",
        on_page=number(0.01, 0.99, [step / 20 for step in range(10, 20)]),
    )

    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        path = Arfima(d=self.h - 0.5).draw(rng, 1, len(unit_returns))[0]
        return np.asarray(_LOG_VOLATILITY_SD * path / path.std())


@dataclass(frozen=True)
class GarchBars(PriceBars):
    """Daily prices whose variance follows GARCH(1,1), and so has short memory."""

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
    """Daily prices whose log volatility is the sum of two AR(1) processes of equal variance.

    `fast` and `slow` are their half-lives in days. The memory is short, but ten years of data look
    like long memory.
    """

    fast: float = option(3.0, between(0, math.inf))
    slow: float = option(69.0, between(0, math.inf))

    def log_volatility(self, rng: Generator, unit_returns: Floats) -> Floats:
        factors = [
            Autoregression(0.5 ** (1 / half_life)).draw(rng, 1, len(unit_returns))[0]
            for half_life in (self.fast, self.slow)
        ]
        return np.asarray(_LOG_VOLATILITY_SD * np.sum(factors, axis=0) / math.sqrt(len(factors)))

"""The table of simulated processes by name, and the public function `simulate`."""

from typing import Any

import numpy as np
from numpy.random import Generator

from hurstviz.core.simulation.price_bars import GarchBars, LongMemoryBars, PriceBars, TwoFactorBars
from hurstviz.core.simulation.processes import (
    Arfima,
    Arma,
    Autoregression,
    Cyclic,
    FractionalNoise,
    Garch,
    Process,
    Shifted,
    SpikyPrice,
    StudentT,
    Trending,
    WhiteNoise,
)
from hurstviz.core.simulation.users_process import UsersProcess
from hurstviz.errors import OptionError, within_memory
from hurstviz.options import declared
from hurstviz.users_functions import UsersFunction
from hurstviz.values import one_of, whole

PROCESSES: dict[str, type[Any]] = {
    "white": WhiteNoise,
    "fgn": FractionalNoise,
    "ar1": Autoregression,
    "garch": Garch,
    "t": StudentT,
    "arma": Arma,
    "arfima": Arfima,
    "shift": Shifted,
    "trend": Trending,
    "cycle": Cyclic,
}
STATIONARY = PROCESSES | {"spiky": SpikyPrice}
BAR_PROCESSES: dict[str, type[PriceBars]] = {
    "long-memory-bars": LongMemoryBars,
    "garch-bars": GarchBars,
    "two-factor-bars": TwoFactorBars,
}
PROCESS_TITLES = {
    "white": "white noise",
    "fgn": "fractional Gaussian noise",
    "ar1": "AR(1)",
    "garch": "GARCH",
    "t": "Student t noise",
    "arma": "ARMA",
    "arfima": "ARFIMA",
    "shift": "noise with a shift",
    "trend": "noise with a trend",
    "cycle": "noise with a cycle",
    "spiky": "spiky mean-reverting price",
    "long-memory-bars": "price with long-memory volatility",
    "garch-bars": "price with GARCH volatility",
    "two-factor-bars": "price with two-factor volatility",
}
_SYNONYMS = {"noise": "white", "student-t": "t"}


def make_process(process: Any, **parameters: Any) -> Process:
    """Return a stationary process from its name and parameters, or from a user's function."""
    if callable(process):
        function = UsersFunction.of(process, [*PROCESS_TITLES, "shuffle"])
        _check_parameters(function.name, parameters, [])
        return UsersProcess(function)
    name = _SYNONYMS.get(process, process) if isinstance(process, str) else process
    if isinstance(name, str) and name in ("fbm", *BAR_PROCESSES):
        steps = ' Its steps are "fgn".' if name == "fbm" else ""
        raise OptionError(f"The process {name!r} is not stationary, as it must be here.{steps}")
    process_class = STATIONARY[one_of(name, "process", STATIONARY)]
    _check_parameters(name, parameters, list(declared(process_class)))
    instance: Process = process_class(**parameters)
    return instance


def true_h(process: Process) -> float:
    """Return the true Hurst exponent of a process: its `h`, or its `d` + 0.5, or else 0.5."""
    return float(getattr(process, "h", 0.5 + getattr(process, "d", 0)))


def _check_parameters(name: str, given: dict[str, float], known: list[str]) -> None:
    """Raise `OptionError` if a parameter is given that the named process does not take."""
    if unknown := set(given) - set(known):
        takes = ", ".join(known) or "no parameters"
        raise OptionError(f"The process {name!r} takes {takes}; got {', '.join(sorted(unknown))}.")


@within_memory()
def simulate(
    process: str,
    length: int,
    *,
    seed: int | Generator | None = 0,
    paths: int | None = None,
    **parameters: Any,
) -> Any:
    r"""Simulate one or more series from a process with known properties, such as a known H.

    Parameters
    ----------
    process : str
        The name of the process:

        - "white", "fgn" or "t": Gaussian white noise, fractional Gaussian noise, or independent
          Student t values.
        - "fbm": fractional Brownian motion, the running sum of "fgn".
        - "ar1", "arma", "arfima" or "garch": the time series model of that name.
        - "shift", "trend" or "cycle": white noise plus a level shift, a linear trend or a sine
          wave.
        - "spiky": a mean-reverting price with spikes, like that of electricity.
        - "long-memory-bars", "garch-bars" or "two-factor-bars": daily open, high, low and close
          prices with uncorrelated returns. Their volatility has long memory, short memory, or two
          short-memory components that together look like long memory.
    length : int
        The number of values in each series, at least 2.
    seed : int, numpy.random.Generator or None
        The same number gives the same series, and None gives a new one each time. A generator is
        used as it is, so its state advances.
    paths : int, optional
        How many independent series to simulate, as the columns of a table. The first column is the
        series that the same seed gives without `paths`.
    **parameters
        The parameters of the process, with their defaults:

        - "fgn" and "fbm": the Hurst exponent `h` (0.7)
        - "t": the degrees of freedom `df` (3)
        - "ar1": the coefficient `phi` (0.5)
        - "arma": the coefficients `ar` (0.9) and `ma` (−0.7), each a number or a list
        - "arfima": the order of integration `d` (0.3), `ar` (0) and `ma` (0)
        - "garch": `alpha` (0.12), `beta` (0.87), and `df` (5) of its Student t innovations
        - "shift": its `size` (0.5), and the fraction of the values before it, `at` (0.4)
        - "trend": its total `rise` (1) from the first value to the last
        - "cycle": its `period` (100) in observations, and its `amplitude` (1)
        - "long-memory-bars": the Hurst exponent `h` (0.9) of log volatility
        - "garch-bars": `alpha` (0.08) and `beta` (0.9)
        - "two-factor-bars": the half-lives in days, `fast` (3) and `slow` (69)

    Returns
    -------
    ndarray, Series or DataFrame
        An array of shape (length,), or (length, paths). Apart from any shift, trend or cycle, the
        process has mean 0 and variance 1; for "fbm" that holds for its steps. "spiky" gives a
        Series named "price", so that `analyze` takes its returns; with `paths`, a DataFrame. Price
        bars are a DataFrame of Open, High, Low and Close; with `paths`, each of those has a column
        for each series, as in a download of several tickers.

    Raises
    ------
    DataError
        If the process is unknown, if it does not take a given parameter, if a parameter is out of
        range or makes the process non-stationary, or if `length`, `paths` or `seed` is invalid.

    Notes
    -----
    Fractional Gaussian noise with Hurst exponent H has the autocorrelation

    .. math::

        \rho(k) = \frac{1}{2} \left( |k + 1|^{2H} - 2 |k|^{2H} + |k - 1|^{2H} \right)

    at lag k. It is drawn by circulant embedding (Davies and Harte, 1987), which is exact at any
    length. With the lag operator B, ARFIMA is

    .. math::

        (1 - \sum_j a_j B^j) (1 - B)^d x_t = (1 + \sum_j m_j B^j) e_t ,

    where the :math:`a_j` are `ar`, the :math:`m_j` are `ma` and :math:`e_t` is Gaussian white
    noise. Its Hurst exponent is d + 0.5, and ARMA is the case d = 0. ARMA, ARFIMA and GARCH discard
    a burn-in period, so that they start close to their stationary distribution.

    "white", "t", "ar1", "arma", "garch", "shift", "trend" and "cycle" have no long memory, so an
    estimate of H far from 0.5 on them shows the bias or noise of the estimator. The mean of 0 and
    variance of 1 are those of the process; a short series with a high H can be far from both.

    Do not judge an estimator by one simulated series. Use `study` to measure its bias and spread on
    many.

    References
    ----------
    - Davies, R. B. and Harte, D. S. (1987). Tests for Hurst effect. Biometrika 74(1), 95–101.

    Examples
    --------
    >>> hv.simulate("fgn", 1000, h=0.8).shape
    (1000,)
    >>> hv.simulate("garch", 1000, paths=20).shape
    (1000, 20)
    """
    one_of(process, "process", [*PROCESS_TITLES, "fbm", *_SYNONYMS])
    if process == "fbm":
        _check_parameters(process, parameters, ["h"])
        return simulate("fgn", length, seed=seed, paths=paths, **parameters).cumsum(axis=0)
    length = whole(length, "length", 2)
    count = 1 if paths is None else whole(paths, "paths", 1)
    is_number = not isinstance(seed, Generator | None)
    rng = np.random.default_rng(whole(seed, "seed", 0) if is_number else seed)
    if process == "spiky":
        import pandas as pd

        prices = make_process(process, **parameters).draw(rng, count, length)
        if paths is None:
            return pd.Series(prices[0], name="price")
        return pd.DataFrame(prices.T, columns=[f"price {n + 1}" for n in range(count)])
    if process in BAR_PROCESSES:
        process_class = BAR_PROCESSES[process]
        _check_parameters(process, parameters, list(declared(process_class)))
        return _price_bars(process_class(**parameters), rng, length, paths)
    drawn = make_process(process, **parameters).draw(rng, count, length)
    return drawn[0] if paths is None else drawn.T


def _price_bars(process: PriceBars, rng: Generator, length: int, paths: int | None) -> Any:
    """Simulate daily prices, and return a DataFrame of Open, High, Low and Close.

    With `paths`, each of those four has a column for each simulated series.
    """
    import pandas as pd

    if paths is None:
        return pd.DataFrame(process.draw(rng, length))
    drawn = {f"path {number + 1}": process.draw(rng, length) for number in range(paths)}
    fields = drawn["path 1"]
    return pd.DataFrame({(field, path): drawn[path][field] for field in fields for path in drawn})

"""The processes by name, and `simulate`."""

from typing import Any

import numpy as np
from numpy.random import Generator

from hurstviz.errors import OptionError
from hurstviz.options import declared
from hurstviz.simulation.price_bars import GarchBars, LongMemoryBars, PriceBars, TwoFactorBars
from hurstviz.simulation.processes import (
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
from hurstviz.simulation.users_process import UsersProcess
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
    """A process to estimate H on: a stationary one by its name, or a user's function."""
    if callable(process):
        function = UsersFunction.of(process, [*PROCESS_TITLES, "shuffle"])
        _check_parameters(function.name, parameters, [])
        return UsersProcess(function)
    name = _SYNONYMS.get(process, process) if isinstance(process, str) else process
    if isinstance(name, str) and name in ("fbm", *BAR_PROCESSES):
        steps = ' Its steps are "fgn".' if name == "fbm" else ""
        raise OptionError(f"The process {name!r} is not stationary, as it must be here.{steps}")
    kind = STATIONARY[one_of(name, "process", STATIONARY)]
    _check_parameters(name, parameters, list(declared(kind)))
    made: Process = kind(**parameters)
    return made


def true_h(process: Process) -> float:
    return float(getattr(process, "h", 0.5 + getattr(process, "d", 0)))


def _check_parameters(name: str, given: dict[str, float], known: list[str]) -> None:
    if unknown := set(given) - set(known):
        takes = ", ".join(known) or "no parameters"
        raise OptionError(f"The process {name!r} takes {takes}; got {', '.join(sorted(unknown))}.")


def simulate(
    process: str,
    length: int,
    *,
    seed: int | Generator | None = 0,
    paths: int | None = None,
    **parameters: Any,
) -> Any:
    """One path, or many, of a process whose truth is known.

    Parameters
    ----------
    process : str
        "white", "fgn" or "t" for white, fractional Gaussian or Student t noise; "ar1", "arma",
        "arfima" or "garch"; "shift", "trend" or "cycle" for white noise with one of those; "fbm"
        for fractional Brownian motion, the running sum of "fgn"; or
        "spiky", a mean-reverting price like that of electricity. "long-memory-bars", "garch-bars"
        and "two-factor-bars" are daily price bars with uncorrelated returns. Their volatility has
        long memory, short memory, or two short memories that together look long.
    length : int
    seed : int, numpy.random.Generator or None
        The same number gives the same path, and None a fresh one. A generator is drawn from.
    paths : int, optional
        Make so many independent paths, as the columns of a table. The first is the seed's one path.
    **parameters
        With their defaults:

        - "fgn" and "fbm": `h` (0.7)
        - "t": `df` (3)
        - "ar1": `phi` (0.5)
        - "arma": `ar` (0.9) and `ma` (−0.7), each a number or a list
        - "arfima": `d` (0.3), `ar` (0) and `ma` (0)
        - "garch": `alpha` (0.12), `beta` (0.87) and `df` (5)
        - "shift": its `size` (0.5), and the share of the values before it, `at` (0.4)
        - "trend": its whole `rise` (1)
        - "cycle": `period` (100) and `amplitude` (1)
        - "long-memory-bars": `h` of the volatility (0.9)
        - "garch-bars": `alpha` (0.08) and `beta` (0.9)
        - "two-factor-bars": the half-lives in days, `fast` (3) and `slow` (69)

    Returns
    -------
    ndarray
        Increments whose noise has variance 1, or for "fbm" a path of such. "spiky" gives a Series
        named "price", so that `analyze` takes its returns; with `paths`, a DataFrame. Price bars
        are a DataFrame of Open, High, Low and Close; with `paths`, each of those has a column for
        each path, as in a download of several tickers.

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
        kind = BAR_PROCESSES[process]
        _check_parameters(process, parameters, list(declared(kind)))
        return _price_bars(kind(**parameters), rng, length, paths)
    drawn = make_process(process, **parameters).draw(rng, count, length)
    return drawn[0] if paths is None else drawn.T


def _price_bars(process: PriceBars, rng: Generator, length: int, paths: int | None) -> Any:
    import pandas as pd

    if paths is None:
        return pd.DataFrame(process.draw(rng, length))
    drawn = {f"path {number + 1}": process.draw(rng, length) for number in range(paths)}
    fields = drawn["path 1"]
    return pd.DataFrame({(field, path): drawn[path][field] for field in fields for path in drawn})

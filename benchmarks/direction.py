"""How often is a direction named, or stars printed, rightly and wrongly?

`python -m benchmarks.direction [FOLDER]` writes its tables into docs/validation.md. The folder
holds the third-party series.
"""

import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd
from numpy.random import Generator
from scipy.signal import lfilter

import hurstviz as hv
from benchmarks.real_series import distinct_files
from benchmarks.report import markdown, publish

COUNT, COUNT_PER_MARKET = 300, 40
LONGEST_MARKET = 2500


def garch(rng: Generator, length: int, leverage: float = 0.0) -> np.ndarray:
    """Simulate GARCH(1,1) with t₅ shocks, without hurstviz. With `leverage`, falls weigh more."""
    shocks, returns, variance = rng.standard_t(5, length + 500) * np.sqrt(0.6), [], 1.0
    for shock in shocks:
        returns.append(shock * np.sqrt(variance))
        weight = 0.08 + leverage * (1 if shock < 0 else -1)
        variance = 0.02 + weight * returns[-1] ** 2 + 0.9 * variance
    return np.array(returns[500:])


def weekly_pattern(rng: Generator, length: int) -> np.ndarray:
    """Return the steps of a random walk plus a weekly pattern of random shape and size."""
    pattern = rng.normal(size=5) * 10 ** rng.uniform(-1.5, 0.5)
    return rng.normal(size=length) + np.diff(np.resize(pattern, length + 1))


def reverting(half_life: float) -> Callable[[Generator, int], np.ndarray]:
    return lambda rng, n: np.diff(lfilter([1], [1, -(0.5 ** (1 / half_life))], garch(rng, n + 1)))


# Each process of returns, with the direction that is right for it.
PROCESSES: dict[str, tuple[str, Callable[[Generator, int], np.ndarray]]] = {
    "GARCH": ("neither", garch),
    "t₃": ("neither", lambda rng, n: rng.standard_t(3, n)),
    "GARCH with leverage": ("neither", lambda rng, n: garch(rng, n, 0.07)),
    "skewed, independent": ("neither", lambda rng, n: rng.exponential(size=n) - 1),
    "a weekly pattern": ("neither", weekly_pattern),
    "AR(1) +0.1 on GARCH": ("trends", lambda rng, n: lfilter([1], [1, -0.1], garch(rng, n))),
    "AR(1) −0.1 on GARCH": ("reverts", lambda rng, n: lfilter([1], [1, 0.1], garch(rng, n))),
    "a half-life of 10": ("reverts", reverting(10)),
    "a half-life of 40": ("reverts", reverting(40)),
}


def price_of(returns: np.ndarray) -> pd.Series:
    """Return a daily price whose returns are these, scaled to about 1% a day."""
    logs = np.append(0, np.cumsum(0.01 * returns / returns.std()))
    return pd.Series(
        100 * np.exp(logs), pd.bdate_range("2000-01-03", periods=len(logs)), name="Close"
    )


def outcomes(series: list[np.ndarray]) -> pd.DataFrame:
    """Return the direction of each series of returns, and whether any star is printed for it."""
    analyses = (hv.analyze(price_of(returns), "log returns") for returns in series)
    return pd.DataFrame(
        [
            (each.direction.direction, any(each.stars), each.direction.half_life)
            for each in analyses
        ],
        columns=["direction", "stars", "half-life"],
    )


def simulated(name: str, length: int, count: int = COUNT) -> pd.DataFrame:
    rng = np.random.default_rng([zlib.crc32(name.encode()), length])
    return outcomes([PROCESSES[name][1](rng, length) for _ in range(count)])


def _process_row(name: str) -> list[str]:
    right, cells = PROCESSES[name][0], []
    for length in (500, 2500):
        found = simulated(name, length)
        named = found["direction"] != "neither"
        wrong = named & (found["direction"] != right)
        cells += ["–" if right == "neither" else f"{(found['direction'] == right).mean():.1%}"]
        cells += [f"{wrong.mean():.1%}", f"{found['stars'].mean():.1%}"]
    if "half-life" in name:
        name += f" (median estimate {found['half-life'].median():.0f})"
    return [name, *cells]


def _market_shares(path: Path) -> tuple[float, float]:
    """Return how often a market's last returns with random signs get a direction, and stars."""
    rng = np.random.default_rng(zlib.crc32(path.stem.encode()))
    returns = hv.explain(path).data.trusted.to_numpy()[-LONGEST_MARKET:]
    signs = rng.choice([-1, 1], (COUNT_PER_MARKET, len(returns)))
    found = outcomes(list(signs * returns))
    return float((found["direction"] != "neither").mean()), float(found["stars"].mean())


def real_table(shared: Path) -> str:
    sp500 = shared / "real/sp500_1950_close.csv"
    series = {
        "CalPX electricity": shared / "series/calpx.csv",
        "S&P 500, 1950 to 1985": hv.load(sp500, end="1985"),
        "S&P 500, from 2000": hv.load(sp500, start="2000"),
        "DJIA": "djia",
        "WIG20": shared / "series/wig20.csv",
        "Bitcoin": shared / "volatility/prices/btc.csv",
    }
    results = {name: hv.explain(data).direction for name, data in series.items()}
    rows = [[name, each.finding, f"{each.pvalue:.3f}"] for name, each in results.items()]
    return markdown(["Series", "Direction", "p"], rows)


def main(shared: Path) -> None:
    publish("direction-real", real_table(shared))
    with ProcessPoolExecutor() as pool:
        markets = distinct_files(shared / "volatility/prices")
        shares = np.array(list(pool.map(_market_shares, markets)))
        rows = [
            [f"Mean of {len(markets)} markets", *(f"{share:.1%}" for share in shares.mean(axis=0))],
            ["Worst market", *(f"{share:.1%}" for share in shares.max(axis=0))],
        ]
        publish("direction-markets", markdown(["Random signs", "A direction", "Stars"], rows))
        header = [f"{what}, {n}" for n in ("500", "2,500") for what in ("Right", "Wrong", "Stars")]
        publish("direction", markdown(["Returns", *header], pool.map(_process_row, PROCESSES)))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared")

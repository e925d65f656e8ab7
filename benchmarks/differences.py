"""How often do `h_difference` and `dcca` find what is not there, and what is?

`python -m benchmarks.differences [FOLDER]` writes its tables into docs/validation.md. The folder
holds the third-party series.
"""

import sys
import zlib
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
from numpy.random import Generator
from scipy.signal import lfilter

import hurstviz as hv
from benchmarks.direction import garch
from benchmarks.real_series import distinct_files
from benchmarks.report import markdown, publish
from tests.known_series import fgn

COUNT, PATHS, LENGTH, DCCA_LENGTH, REAL_LENGTH = 400, 199, 1250, 1000, 2000
Draw = Callable[[Generator, int], np.ndarray]
DrawPair = Callable[[Generator, int], tuple[np.ndarray, np.ndarray]]


def white(rng: Generator, length: int) -> np.ndarray:
    return rng.normal(size=length)


def fractional(h: float) -> Draw:
    return lambda rng, length: fgn(rng, length, h)


def autoregression(phi: float) -> Draw:
    return lambda rng, length: lfilter([1], [1, -phi], rng.normal(size=length + 500))[500:]


def crisis(rng: Generator, length: int) -> np.ndarray:
    """Return white noise with a sudden fivefold rise in volatility, which then fades."""
    since = np.arange(length) - rng.integers(length // 2)
    return white(rng, length) * (1 + 4 * (since >= 0) * np.exp(-np.abs(since) / 50))


def independent(first: Draw, second: Draw | None = None) -> DrawPair:
    return lambda rng, length: (first(rng, length), (second or first)(rng, length))


def correlated(rho: float, shared_volatility: bool = False) -> DrawPair:
    def draw(rng: Generator, length: int) -> tuple[np.ndarray, np.ndarray]:
        x, noise = rng.normal(size=(2, length))
        size = np.exp(0.15 * autoregression(0.98)(rng, length)) if shared_volatility else 1
        return size * x, size * (rho * x + np.sqrt(1 - rho**2) * noise)

    return draw


# Each kind of pair, with the true difference in H.
DIFFERENCES: dict[str, tuple[float, DrawPair]] = {
    "GARCH and GARCH": (0, independent(garch)),
    "GARCH, 2,000 values and 300": (0, lambda rng, _: (garch(rng, 2000), garch(rng, 300))),
    "White noise, 150 values each": (0, lambda rng, _: (white(rng, 150), white(rng, 150))),
    "White noise and a crisis": (0, independent(white, crisis)),
    "White noise and t₃": (0, independent(white, lambda rng, n: rng.standard_t(3, n))),
    "H = 0.8 in both": (0, independent(fractional(0.8))),
    "A correlation of 0.85": (0, correlated(0.85)),
    "H = 0.5 and 0.65": (0.15, independent(white, fractional(0.65))),
    "H = 0.3 and 0.9": (0.6, independent(fractional(0.3), fractional(0.9))),
    "Limit: white noise and AR(1) 0.2": (0, independent(white, autoregression(0.2))),
    "Limit: white noise and AR(1) 0.5": (0, independent(white, autoregression(0.5))),
    "Limit: absolute GARCH returns in both": (0, independent(lambda rng, n: abs(garch(rng, n)))),
}
CORRELATIONS: dict[str, DrawPair] = {
    "White noise": independent(white),
    "A shared volatility": correlated(0, shared_volatility=True),
    "Fractional noise, H = 0.9": independent(fractional(0.9)),
    "AR(1) 0.9": independent(autoregression(0.9)),
    "t₃": independent(lambda rng, n: rng.standard_t(3, n)),
    "Power: a correlation of 0.2, under a shared volatility": correlated(0.2, True),
}


def _generator(name: str) -> Generator:
    return np.random.default_rng(zlib.crc32(name.encode()))


def _difference(
    pair: tuple[np.ndarray, np.ndarray], seed: int, paths: int | None = PATHS
) -> hv.HDifference:
    return hv.h_difference(*pair, transform="as is", paths=paths, seed=seed)


def difference_shares(name: str, count: int = COUNT) -> tuple[float, float]:
    """Return how often a difference is found, and how often the interval holds the true one."""
    (truth, draw), rng = DIFFERENCES[name], _generator(name)
    paths = None if truth else PATHS  # few paths keep a test's level, but cost it some power
    results = [_difference(draw(rng, LENGTH), seed, paths) for seed in range(count)]
    found, covers = np.mean([(r.rejected, r.low <= truth <= r.high) for r in results], axis=0)
    return found, covers


def correlation_share(name: str, count: int = COUNT) -> float:
    rng = _generator(name)
    pairs = (CORRELATIONS[name](rng, DCCA_LENGTH) for _ in range(count))
    results = (
        hv.dcca(*pair, transform="as is", paths=PATHS, seed=n) for n, pair in enumerate(pairs)
    )
    return float(np.mean([result.rejected for result in results]))


def _market_share(path: Path, count: int) -> float:
    """Return how often the halves of a market's returns with random signs are found to differ."""
    rng, returns = _generator(path.stem), hv.explain(path).data.trusted.to_numpy()[-REAL_LENGTH:]
    flipped = rng.choice([-1, 1], (count, len(returns))) * returns
    halves = ((row[: len(row) // 2], row[len(row) // 2 :]) for row in flipped)
    return float(np.mean([_difference(pair, seed).rejected for seed, pair in enumerate(halves)]))


def main(shared: Path) -> None:
    with ProcessPoolExecutor() as pool:
        markets = distinct_files(shared / "volatility/prices")
        counts = [-(-COUNT // len(markets))] * len(markets)
        real = float(np.mean(list(pool.map(_market_share, markets, counts))))
        shares = {
            f"Halves of real returns with random signs, {len(markets)} markets": (real, 1 - real)
        }
        shares |= dict(zip(DIFFERENCES, pool.map(difference_shares, DIFFERENCES), strict=True))
        rows = [[name, *(f"{share:.1%}" for share in pair)] for name, pair in shares.items()]
        publish("difference", markdown(["Pair", "Found", "Covers"], rows))
        found = zip(CORRELATIONS, pool.map(correlation_share, CORRELATIONS), strict=True)
        publish("dcca", markdown(["Pair", "Found"], [[name, f"{x:.1%}"] for name, x in found]))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared")

"""The slow twin of each statistic, transcribed from its definition with no regard for speed."""

import math

import numpy as np
from scipy import optimize, special


def boxes(x, n):
    return [x[start : start + n] for start in range(0, len(x) - n + 1, n)]


def rescaled_range(x, n):
    ratios = []
    for box in boxes(x, n):
        walk = np.cumsum(box - box.mean())
        ratios.append((walk.max() - walk.min()) / box.std(ddof=1))
    return np.mean(ratios)


def expected_rescaled_range(n):
    total = sum(math.sqrt((n - i) / i) for i in range(1, n))
    if n <= 340:
        gammas = special.gamma((n - 1) / 2) / special.gamma(n / 2)
        return (n - 0.5) / n * gammas / math.sqrt(math.pi) * total
    return (n - 0.5) / n / math.sqrt(n * math.pi / 2) * total


def fluctuation(x, n, order=1, pooled=False):
    time, squares = np.linspace(-1, 1, n), []
    for box in boxes(x - x.mean(), n):
        walk = np.cumsum(box)
        squares.append(np.mean((walk - np.polyval(np.polyfit(time, walk, order), time)) ** 2))
    return math.sqrt(np.mean(squares)) if pooled else np.mean(np.sqrt(squares))


def periodogram(x, count):
    time = np.arange(len(x))
    sums = [np.sum(x * np.exp(-2j * np.pi * time * k / len(x))) for k in range(1, count + 1)]
    return np.abs(sums) ** 2 / len(x)


def slope(x, y):
    return np.polyfit(np.log(x), np.log(y), 1)[0]


def gph(x, count):
    k = np.arange(1, count + 1)
    return 0.5 - slope(4 * np.sin(np.pi * k / len(x)) ** 2, periodogram(x, count))


def local_whittle(x, count):
    frequency, power = 2 * np.pi * np.arange(1, count + 1) / len(x), periodogram(x, count)

    def objective(d):
        return np.log(np.mean(frequency ** (2 * d) * power)) - 2 * d * np.mean(np.log(frequency))

    return 0.5 + optimize.minimize_scalar(objective, tol=1e-12).x


def within_simulation_error(rate, expected, *counts):
    """Four standard errors of a share, where each count is a source of sampling error."""
    return abs(rate - expected) <= 4 * math.sqrt(
        expected * (1 - expected) * sum(1 / n for n in counts)
    )

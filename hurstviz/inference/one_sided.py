"""What simulated tests share when only a large statistic counts against the null."""

import math

import numpy as np

from hurstviz.inference.significance import default_paths, tail_count
from hurstviz.values import Floats, inside, whole


def path_count(length: int, level: float, paths: int | None) -> int:
    """As given; or 999, falling to 199 for very long series, and always enough for the level."""
    if paths is None:
        needed = math.ceil(2 / (1 - inside(level, "level", 0, 1)) - 1e-9)
        paths = max(default_paths(length) // 10, 200, needed) - 1
    tail_count(paths := whole(paths, "paths", 1), level)
    return paths


def upper_pvalue(observed: float, simulated: Floats) -> float:
    return (1 + int(np.sum(simulated >= observed))) / (1 + len(simulated))


def bands(rows: Floats, level: float) -> Floats:
    """The central band of each column, as two rows."""
    rank = tail_count(len(rows), level)
    return np.sort(rows, axis=0)[[rank - 1, -rank]]

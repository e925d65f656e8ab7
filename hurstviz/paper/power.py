"""The size and power of tests of white noise that compare an estimate of H with a range.

Size is how often white noise is rejected. Power is how often fractional Gaussian noise is.
"""

import math

import numpy as np

from hurstviz.core.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.core.estimators.classical.published_bands import (
    LEVELS,
    asymptotic_band,
    printed_band,
    printed_column,
    rule_of_thumb,
)
from hurstviz.core.inference.significance import band
from hurstviz.paper.shipped import PERCENTILES, POWER_H, distributions
from hurstviz.paper.study import Column
from hurstviz.values import Floats

WANTED_POWER = 0.8
H_GRID = np.arange(10, 191) / 200


def formula_bands(column: Column, length: int, level: float) -> dict[str, tuple[float, float]]:
    """Return the ranges of H for white noise that formulas give, as opposed to simulation.

    The keys are "published" (the formulas of Weron, 2002), "asymptotic" (GPH's limiting
    distribution) and "rule of thumb". A range that does not apply to this estimator is left out.
    """
    bands = {}
    estimator = column.estimator(length)
    if estimator and level in LEVELS and (printed := printed_column(estimator)):
        bands["published"] = printed_band(printed, length, level)
    if isinstance(estimator, PeriodogramRegression):
        bands["asymptotic"] = asymptotic_band(length, level, estimator.cutoff)
    return {**bands, "rule of thumb": rule_of_thumb(length)}


def rejection_rate(values: Floats, bounds: tuple[float, float]) -> float:
    """Return the fraction of the values that lie outside `bounds`."""
    return float(np.mean((values < bounds[0]) | (values > bounds[1])))


def held_out_rejection_rate(values: Floats, level: float) -> float:
    """Return the out-of-sample false-alarm rate of the central range of simulated estimates.

    The values are split in two, and each half is tested against the range of the other.
    """
    first, second = np.array_split(values, 2)
    rates = rejection_rate(first, band(second, level)), rejection_rate(second, band(first, level))
    return sum(rates) / 2


def power_curve(column: Column, length: int, level: float) -> Floats:
    """Return the power of the test of white noise at each true H in `H_GRID`.

    That is the fraction of fractional Gaussian noise series whose estimate lies outside the range
    expected from white noise.
    """
    low, high = band(distributions("white", column)[length], level)
    simulated = distributions("fgn", column)[length]
    quantiles = np.array(
        [np.interp(H_GRID, POWER_H, percentile_by_h) for percentile_by_h in simulated.T]
    ).T
    below = np.array([np.interp([low, high], row, PERCENTILES, 0, 1) for row in quantiles])
    return np.asarray(below[:, 0] + 1 - below[:, 1])


def detectable(power: Floats) -> tuple[float | None, float | None]:
    """Return the H nearest to 0.5, below and above it, at which the power is at least 80%.

    `power` is given at each H in `H_GRID`. A side on which it never reaches 80% gives None.
    """
    detected = H_GRID[power >= WANTED_POWER]
    below, above = detected[detected < 0.5], detected[detected > 0.5]
    return float(below[-1]) if len(below) else None, float(above[0]) if len(above) else None


def length_needed(column: Column, h: float, level: float) -> int | None:
    """Return the series length at which a true Hurst exponent `h` is detected with 80% power.

    It is interpolated in log length between the lengths of the study. The result is the shortest of
    those lengths if that is already enough, and None if the longest is not.
    """
    previous_power = None
    for length in distributions("white", column):
        power = float(np.interp(h, H_GRID, power_curve(column, length, level)))
        if power >= WANTED_POWER:
            if previous_power is None:
                return length
            octaves_shorter = (power - WANTED_POWER) / (power - previous_power)
            return int(float(f"{length * math.pow(2, -octaves_shorter):.2g}"))
        previous_power = power
    return None

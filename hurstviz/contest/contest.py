"""Every noise is fitted on every mean, and scored: its deviance plus a price for each parameter."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from hurstviz.contest.conditioning import (
    Scale,
    clusters,
    conditioned,
    inflation,
    storminess,
    stride_for,
)
from hurstviz.contest.cycles import find_waves, is_slow
from hurstviz.contest.means import Mean, Regression, candidate_means
from hurstviz.contest.noises import NOISES, NOISES_OF_SIZES, Fits, Noise, fit_noises
from hurstviz.contest.spectrum import Bins, bins_for
from hurstviz.estimators.likelihood import H
from hurstviz.values import Floats

_CLOSE = 14.0


@dataclass(frozen=True, eq=False)
class Entry:
    """One fitted model. `power` is the binned periodogram of its residuals.

    `deviance` has been divided by the contest's `inflation`.
    """

    mean: Mean
    noise: Noise
    vector: Floats
    power: Floats
    deviance: float
    price: float

    @property
    def score(self) -> float:
        """Lower is better."""
        return self.deviance + self.price

    @property
    def h(self) -> float:
        return float(self.vector[H])


@dataclass(frozen=True, eq=False)
class Contest:
    """`values` are on the `scale` that was fitted; the spectra are those of every `stride`-th."""

    values: Floats
    days: Floats | None
    scale: Scale
    stride: int
    inflation: float
    entries: tuple[Entry, ...]

    @property
    def length(self) -> int:
        return len(self.values[:: self.stride])

    @property
    def bins(self) -> Bins:
        return bins_for(self.length)

    @property
    def clusters(self) -> bool:
        return clusters(self.inflation, self.length)

    @cached_property
    def ranking(self) -> list[Entry]:
        """Best first, once each fractional model has given up the margin that a claim needs."""
        length = self.length
        return sorted(self.entries, key=lambda one: one.score + one.noise.margin(length, one.h))

    @cached_property
    def fractional(self) -> Entry:
        return next(entry for entry in self.ranking if entry.noise.fractional)

    @cached_property
    def rival(self) -> Entry:
        return next(entry for entry in self.ranking if not entry.noise.fractional)

    @property
    def lead(self) -> float:
        """How far the fractional model is ahead of its rival."""
        return self.rival.score - self.fractional.score

    def margin(self, level: float) -> float:
        """The lead that a claim needs. A lead k times as unlikely is 2 ln k longer."""
        stricter = 2 * math.log(0.05 / (1 - level))
        return max(0.5, self.fractional.noise.margin(self.length, self.fractional.h) + stricter)

    def spectrum(self, entry: Entry) -> Floats:
        """The power that this entry's noise expects at each frequency of each bin."""
        shape = np.exp(entry.noise.log_spectra(entry.vector[None], self.bins.grid)[0])
        return np.asarray(shape * (entry.power / shape).sum() / self.bins.counts.sum())


def run_contest(values: Floats, days: Floats | None = None) -> Contest:
    """`values` have mean 0 and variance 1. `days` is the time of each, if there are dates."""
    scores, scale = conditioned(values)
    return fit_all(scores, days, NOISES_OF_SIZES if scale is Scale.SIZES else NOISES, scale)


def fit_all(
    values: Floats,
    days: Floats | None,
    noises: Sequence[Noise],
    scale: Scale = Scale.VALUES,
    thin: bool = True,
) -> Contest:
    waves = find_waves(values, days)
    rest = Regression(len(values), waves, days).residuals(values, Mean(0, (), waves))
    stride = stride_for(rest) if thin else 1
    if stride > 1:  # no background fits a smooth series, so the cycles must be sought again
        waves = find_waves(values[::stride], None if days is None else days[::stride])
        waves = tuple(replace(one, period=one.period * stride) for one in waves if one.period > 4)
    regression = Regression(len(values), waves, days)
    # A slow cycle could be a swing of long memory, so it has to earn its place like a trend.
    seasons = dict.fromkeys([waves, tuple(one for one in waves if not is_slow(one, len(values)))])
    means = [mean for season in seasons for mean in candidate_means(values, regression, season)]
    length = len(values[::stride])
    bins = bins_for(length)
    powers = np.array([bins.power(regression.residuals(values, mean)[::stride]) for mean in means])
    of_means = np.array([mean.price(length) for mean in means])

    simple = fit_noises([one for one in noises if len(one.free) <= 2], powers, bins)
    scores = _best_scores(simple, length) + of_means
    # A mean that is far behind under simple noise will not catch up under richer noise.
    close = np.flatnonzero((scores < scores.min() + _CLOSE) | (of_means <= of_means[0]))
    known = {noise: (vectors[close], fit[close]) for noise, (vectors, fit) in simple.items()}
    rich = fit_noises(noises, powers[close], bins, known)

    best = means[close[(_best_scores(rich, length) + of_means[close]).argmin()]]
    factor = inflation(regression.residuals(values, best)[::stride])
    for at, mean in enumerate(means):
        if mean.shifts and clusters(factor, length):  # a stormy stretch has its own mean by chance
            storm = storminess(regression.residuals(values, mean), mean.shifts)
            of_means[at] += (storm - 1) * Mean(0, mean.shifts).price(length)
    entries = []
    for noise, (vectors, deviances) in (rich | simple).items():
        prices = (of_means + noise.price(length)).tolist()
        fitted = range(len(means)) if noise in simple else close.tolist()
        for at, vector, deviance in zip(fitted, vectors, deviances.tolist(), strict=True):
            entries.append(
                Entry(means[at], noise, vector, powers[at], deviance / factor, prices[at])
            )
    return Contest(values, days, scale, stride, factor, tuple(entries))


def _best_scores(fits: Fits, length: int) -> Floats:
    return np.asarray(np.min([fits[noise][1] + noise.price(length) for noise in fits], axis=0))

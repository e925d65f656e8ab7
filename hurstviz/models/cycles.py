"""Detect regular cycles: daily, weekly and yearly ones first, then peaks in the periodogram."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from hurstviz.core.estimators.kernels.likelihood import FREQUENCY
from hurstviz.models import constants
from hurstviz.models.deterministic import Sinusoid, without_cubic
from hurstviz.models.noise_models import ARFIMA_AR, FGN, NoiseModel, fit_noise_models
from hurstviz.models.spectrum import bins_for, periodogram
from hurstviz.values import Floats

# A sinusoid must improve on the best of these noise models. AR(2) keeps one irregular cycle from
# being mistaken for many sinusoids.
_BACKGROUNDS = (NoiseModel(ar=1), NoiseModel(ar=2), NoiseModel(ar=1, ma=1), FGN, ARFIMA_AR)
_MAX_REFINED = 4


def find_sinusoids(values: Floats, days: Floats | None) -> tuple[Sinusoid, ...]:
    """Return the sinusoids that improve a series' BIC, found by adding them one at a time.

    `days` is the time of each value in days, or None if the series has no dates. With dates, the
    daily, weekly and yearly cycles are tried first. Slow sinusoids, which could be swings of long
    memory, come last in the result.
    """
    search = _SinusoidSearch(values, days)
    for sinusoid in _calendar(days):
        # Gaps in the dates blur calendar peaks in the periodogram, so each harmonic is tried
        # directly, until two in a row fail.
        failures = 0
        for harmonic in _harmonics(sinusoid):
            failures = 0 if search.add_if_better(harmonic) else failures + 1
            if failures == 2:
                break
    max_sinusoids = min(48, len(values) // 8, max(6, 8_000_000 // len(values)))
    while len(search.sinusoids) < max_sinusoids and any(
        map(search.add_if_better, search.candidates())
    ):
        search.refine_frequencies()
    return tuple(sorted(search.sinusoids, key=lambda sinusoid: is_slow(sinusoid, len(values))))


def is_slow(sinusoid: Sinusoid, length: int) -> bool:
    """Return whether a sinusoid repeats so few times that it could be a swing of long memory.

    `length` is the number of values in the series. A daily, weekly or yearly cycle never counts as
    slow.
    """
    return not sinusoid.days and length / sinusoid.period < constants.SLOW_TURNS


def _harmonics(sinusoid: Sinusoid) -> list[Sinusoid]:
    """Return a cycle's fundamental and harmonics, up to the twelfth or the Nyquist frequency."""
    # Missing days shorten a calendar cycle's mean number of values, but leave all its phases.
    phases = math.ceil(sinusoid.period - 0.1) if sinusoid.days else sinusoid.period
    highest = min(constants.MAX_HARMONICS, int(phases / 2 + 0.05))
    return [replace(sinusoid, harmonic=n) for n in range(1, highest + 1)]


def _calendar(days: Floats | None) -> list[Sinusoid]:
    """Return a sinusoid for each of the day, week and year that the sampling times can resolve.

    A period must be longer than 2.5 typical steps, and fit about twice into the series. Without
    dates (`days` is None) the list is empty.
    """
    if days is None or days[-1] <= days[0]:
        return []
    step, span = float(np.median(np.diff(days))), float(days[-1] - days[0])
    periods = [period for period in constants.CALENDAR_PERIODS if 2.5 * step < period <= span / 1.9]
    # Closed days take values from a week or a year, but not from the days that are open.
    mean_step = span / (len(days) - 1)
    return [
        Sinusoid(period / (step if period == 1 else mean_step), 1, period) for period in periods
    ]


class _SinusoidSearch:
    """A greedy search that subtracts sinusoids from a series for as long as its BIC improves.

    Attributes
    ----------
    sinusoids
        The sinusoids accepted so far.
    residuals
        The series minus a cubic trend and those sinusoids.
    score, background
        The BIC and the spectrum of the simple noise model that fits the residuals best.
    """

    def __init__(self, values: Floats, days: Floats | None) -> None:
        self.length, self.days, self.bins = len(values), days, bins_for(len(values))
        self.sinusoids: list[Sinusoid] = []
        self.residuals = without_cubic(np.array([values]))[0]
        self.variance = self.residuals.var()
        self.waves: list[Floats] = []  # the fitted values of the sinusoids that may be refined
        self.score, self.background = self._fit(self.residuals)

    def _fit(self, residuals: Floats) -> tuple[float, Floats]:
        """Fit five simple noise models to the residuals; return the best one's BIC and spectrum."""
        power = self.bins.power(residuals)
        fits = fit_noise_models(_BACKGROUNDS, power[None], self.bins)
        scores = {noise: fits[noise][1][0] + noise.penalty(self.length) for noise in fits}
        best = min(scores, key=scores.__getitem__)
        shape = np.exp(best.log_spectra(fits[best][0], self.bins.grid)[0])
        return scores[best], shape * (power / shape).sum() / self.bins.counts.sum()

    def add_if_better(self, sinusoid: Sinusoid) -> bool:
        """Subtract the sinusoid if that lowers the BIC by more than its penalty.

        Returns whether it was subtracted. A sinusoid with a short period must also explain a
        visible share of the variance.
        """
        residuals = self.residuals - (wave := self._fitted_wave(sinusoid))
        score, background = self._fit(residuals)
        needed = sinusoid.penalty(self.length)
        if sinusoid.frequency > 1 / constants.SHORT_PERIOD:
            needed = max(needed, constants.LEAST_VARIANCE_SHARE * self.length)
        if improves := self.score - score > needed:
            self.residuals, self.score, self.background = residuals, score, background
            self.sinusoids.append(sinusoid)
            self.waves = [*self.waves, wave][:_MAX_REFINED]
        return bool(improves)

    def refine_frequencies(self) -> None:
        """Re-estimate the frequency of each accepted sinusoid, with the others subtracted.

        A small error in the frequency of a strong sinusoid leaves a residual that looks like a
        further sinusoid. Nothing is done unless there are at most four sinusoids, none is a
        calendar cycle or a harmonic, and together they explain most of the variance.
        """
        searched = all(sinusoid == Sinusoid(sinusoid.period) for sinusoid in self.sinusoids)
        strong = self.residuals.var() < constants.DOMINANT_LINE * self.variance
        if not (searched and strong and len(self.sinusoids) <= _MAX_REFINED):
            return
        for narrower in (1, 10, 100, 1000):
            for at, sinusoid in enumerate(self.sinusoids):
                noise_variance, self.residuals = (
                    self.residuals.var(),
                    self.residuals + self.waves[at],
                )
                reach = 1 / (2 * narrower * self.length)
                self.sinusoids[at] = self._best_sinusoid_near(
                    sinusoid.frequency, reach, noise_variance
                )
                self.waves[at] = self._fitted_wave(self.sinusoids[at])
                self.residuals = self.residuals - self.waves[at]
        self.score, self.background = self._fit(self.residuals)

    def _fitted_wave(self, sinusoid: Sinusoid) -> Floats:
        """Return the least-squares fit of this sinusoid to the current residuals, at each time."""
        rows = without_cubic(np.array(sinusoid.rows(self.length, self.days)))
        products = np.einsum("it,jt->ij", rows, rows) + 1e-10 * self.length * np.eye(2)
        weights = np.linalg.solve(products, np.einsum("it,t->i", rows, self.residuals))
        return np.asarray(np.einsum("i,it->t", weights, rows))

    def candidates(self) -> Iterator[Sinusoid]:
        """Yield the sinusoids to try next, taken from the periodogram of the residuals.

        In order, and each only if it is high enough: a peak that holds much of the variance, the
        highest unused harmonic of an accepted cycle, the highest peak relative to the noise
        spectrum, and the highest such peak at low frequencies.
        """
        size = fft.next_fast_len(2 * self.length)
        frequencies = np.arange(size // 2 + 1) / size
        background = np.interp(frequencies, self.bins.grid[FREQUENCY], self.background)
        power = periodogram(self.residuals, size)
        power[frequencies < constants.FEWEST_TURNS / self.length] = 0
        # A dominant peak pulls a fitted AR spectrum up to its own height, so it would not stand
        # out.
        if power.max() > constants.DOMINANT_LINE * self.length * self.residuals.var() / 2:
            yield self._best_sinusoid_near(power.argmax() / size, 1 / size, float(np.median(power)))
        heights = power / background
        unused_harmonics = [
            harmonic
            for sinusoid in self.sinusoids
            for harmonic in _harmonics(sinusoid)
            if harmonic not in self.sinusoids
        ]

        def height(sinusoid: Sinusoid) -> float:
            return float(heights[min(round(sinusoid.frequency * size), size // 2)])

        best = max(unused_harmonics, key=height, default=None)
        # Leakage from a far higher peak must not be mistaken for a harmonic.
        if best and height(best) > max(math.log(self.length) / 2, heights.max() / 4):
            yield best
        slow = heights[: round(constants.SLOW_TURNS * size / self.length)]
        for peak, min_height in (
            (heights.argmax(), math.log(self.length) + 1),
            (slow.argmax(), 4.5),
        ):
            if heights[peak] > min_height:
                yield self._best_sinusoid_near(peak / size, 1 / size, background[peak])

    def _best_sinusoid_near(self, frequency: float, reach: float, background: float) -> Sinusoid:
        """Return the sinusoid near `frequency` that explains most of the residuals' variance.

        `reach` sets the width of the search, in cycles per value. The period is rounded to a whole
        number of values if that fits as well within sampling error, which is judged by
        `background`, the noise spectrum at that frequency.
        """

        def explained(frequency: float) -> float:
            return float(np.square(self._fitted_wave(Sinusoid(1 / frequency))).sum())

        for width in (reach / 3, reach / 30):
            below, at, above = (explained(frequency + side * width) for side in (-1, 0, 1))
            if below + above < 2 * at:
                frequency += width * max(
                    -2, min(2, (above - below) / (4 * at - 2 * (below + above)))
                )
        whole = max(2, round(1 / frequency))
        as_good = explained(1 / whole) > explained(frequency) - 6 * background
        return Sinusoid(float(whole if as_good else 1 / frequency))

"""Find the regular cycles: first those of the calendar, then any line in the periodogram."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import fft

from hurstviz.contest.means import Wave, without_cubic
from hurstviz.contest.noises import ARFIMA_AR, FGN, Noise, fit_noises
from hurstviz.contest.spectrum import bins_for, periodogram
from hurstviz.estimators.likelihood import FREQUENCY
from hurstviz.values import Floats

_CALENDAR = (1.0, 7.0, 365.25)  # days
_FEWEST_TURNS = 2.5  # anything slower is a trend
_SLOW = 20  # turns; the noise can hide so slow a line by rising towards it
_FAINT = 0.015  # of the variance; a weaker fast cycle neither misleads nor deserves a mention
# A line must stand out from all of these. AR(2) keeps an irregular cycle from passing for many.
_BACKGROUNDS = (Noise(ar=1), Noise(ar=2), Noise(ar=1, ma=1), FGN, ARFIMA_AR)


def find_waves(values: Floats, days: Floats | None) -> tuple[Wave, ...]:
    """`days` is the time of each value, if there are dates. The slow waves come last."""
    search = _Search(values, days)
    for wave in _calendar(days):
        # Across gaps the periodogram blurs these, so each is tried, until two in a row fail.
        failures = 0
        for harmonic in _harmonics(wave):
            failures = 0 if search.adopt(harmonic) else failures + 1
            if failures == 2:
                break
    most = min(48, len(values) // 8, max(6, 8_000_000 // len(values)))
    while len(search.waves) < most and any(map(search.adopt, search.candidates())):
        pass
    return tuple(sorted(search.waves, key=lambda wave: is_slow(wave, len(values))))


def is_slow(wave: Wave, length: int) -> bool:
    """Whether long memory could have made it. The calendar is above that suspicion."""
    return not wave.days and length / wave.period < _SLOW


def _harmonics(wave: Wave) -> list[Wave]:
    return [replace(wave, harmonic=n) for n in range(1, min(12, int(wave.period / 2 + 0.05)) + 1)]


def _calendar(days: Floats | None) -> list[Wave]:
    if days is None or days[-1] <= days[0]:
        return []
    step, span = float(np.median(np.diff(days))), float(days[-1] - days[0])
    periods = [period for period in _CALENDAR if 2.5 * step < period <= span / 1.9]
    return [Wave(period / span * (len(days) - 1), 1, period) for period in periods]


class _Search:
    """Takes one wave after another out of the values, as long as that improves the best fit."""

    def __init__(self, values: Floats, days: Floats | None) -> None:
        self.length, self.days, self.bins = len(values), days, bins_for(len(values))
        self.waves: list[Wave] = []
        self.rest = without_cubic(np.array([values]))[0]
        self.score, self.background = self._fit(self.rest)

    def _fit(self, rest: Floats) -> tuple[float, Floats]:
        power = self.bins.power(rest)
        fits = fit_noises(_BACKGROUNDS, power[None], self.bins)
        scores = {one: fits[one][1][0] + one.price(self.length) for one in fits}
        best = min(scores, key=scores.__getitem__)
        shape = np.exp(best.log_spectra(fits[best][0], self.bins.grid)[0])
        return scores[best], shape * (power / shape).sum() / self.bins.counts.sum()

    def adopt(self, wave: Wave) -> bool:
        rest = self.rest - self._part(wave)
        score, background = self._fit(rest)
        least = _FAINT * self.length * (wave.frequency > 1 / 30)
        if pays := self.score - score > max(wave.price(self.length), least):
            self.rest, self.score, self.background = rest, score, background
            self.waves.append(wave)
        return bool(pays)

    def _part(self, wave: Wave) -> Floats:
        rows = without_cubic(np.array(wave.rows(self.length, self.days)))
        products = np.einsum("it,jt->ij", rows, rows) + 1e-10 * self.length * np.eye(2)
        weights = np.linalg.solve(products, np.einsum("it,t->i", rows, self.rest))
        return np.asarray(np.einsum("i,it->t", weights, rows))

    def candidates(self) -> Iterator[Wave]:
        """The highest harmonic of a known cycle, the highest line, and the highest slow line."""
        size = fft.next_fast_len(2 * self.length)
        frequencies = np.arange(size // 2 + 1) / size
        background = np.interp(frequencies, self.bins.grid[FREQUENCY], self.background)
        heights = periodogram(self.rest, size) / background
        heights[frequencies < _FEWEST_TURNS / self.length] = 0
        known = [one for wave in self.waves for one in _harmonics(wave) if one not in self.waves]

        def height(wave: Wave) -> float:
            return float(heights[min(round(wave.frequency * size), size // 2)])

        best = max(known, key=height, default=None)
        # A harmonic must not feed on the leakage of a far higher line.
        if best and height(best) > max(math.log(self.length) / 2, heights.max() / 4):
            yield best
        slow = heights[: round(_SLOW * size / self.length)]
        for peak, least in ((heights.argmax(), math.log(self.length) + 1), (slow.argmax(), 4.5)):
            if heights[peak] > least:
                yield self._sharpened(peak / size, 1 / size, background[peak])

    def _sharpened(self, frequency: float, reach: float, background: float) -> Wave:
        """The period that explains most; a whole one if that explains as much, noise aside."""

        def explained(frequency: float) -> float:
            return float(np.square(self._part(Wave(1 / frequency))).sum())

        for width in (reach / 3, reach / 30):
            below, at, above = (explained(frequency + side * width) for side in (-1, 0, 1))
            if below + above < 2 * at:
                frequency += width * max(
                    -2, min(2, (above - below) / (4 * at - 2 * (below + above)))
                )
        whole = max(2, round(1 / frequency))
        as_good = explained(1 / whole) > explained(frequency) - 6 * background
        return Wave(float(whole if as_good else 1 / frequency))

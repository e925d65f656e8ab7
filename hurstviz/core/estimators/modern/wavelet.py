"""The wavelet estimator of H (Abry and Veitch 1998)."""

import math
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Self

import numpy as np
from scipy import special

from hurstviz.core.estimators.estimator import CUTOFF, CurveEstimator, Curves, Observation, slopes
from hurstviz.core.estimators.kernels.box_statistics import FLAT
from hurstviz.core.estimators.kernels.compiled import kernel
from hurstviz.errors import CutoffError, DataError
from hurstviz.options import among, option, whole_number
from hurstviz.values import Floats

_TAPS = 6
_FEWEST_DETAILS = 4
_WEIGHTINGS = {"corrected": "Wavelet", "counts": "Wavelet by counts", "equal": "Wavelet unweighted"}


def _daubechies() -> Floats:
    """Return the six low-pass filter taps of Daubechies' wavelet db3 (three vanishing moments)."""
    a = math.sqrt(10)
    b = math.sqrt(5 + 2 * a)
    taps = [1 + a + b, 5 + a + 3 * b, 10 - 2 * a + 2 * b, 10 - 2 * a - 2 * b, 5 + a - 3 * b]
    return np.asarray(np.divide([*taps, 1 + a - b], 16 * math.sqrt(2)))


_FILTER = _daubechies()


@dataclass(frozen=True)
class LogScaleDiagram:
    """Computes the log mean square of the wavelet detail coefficients in the first `width` octaves.

    The result is NaN for an octave whose coefficients are all zero to within rounding.
    """

    width: int

    def measure(self, paths: Floats) -> Floats:
        energy = _mean_squares(np.ascontiguousarray(paths), self.width, _FILTER)
        energy[energy < FLAT**2] = np.nan
        return np.asarray(np.log(energy))


@dataclass(frozen=True)
class Wavelet(CurveEstimator):
    """Estimates H from the log-log slope of the variance of wavelet coefficients against scale.

    The slope is 2H − 1. `hurstviz.wavelet` describes the options.
    """

    name = "wavelet"
    title = "Wavelet"
    color = "#909054"
    full_name = "the wavelet estimator"
    source = (
        "Abry and Veitch 1998",
        (
            "Abry, P. and Veitch, D. (1998). Wavelet analysis of long-range-dependent traffic. "
            "IEEE Transactions on Information Theory 44, 2–15."
        ),
    )
    x_title = "scale 2ʲ"
    y_title = "mean squared detail"
    cutoff_title = "smallest scale"
    cutoff_option = "min_scale"
    without_cutoff = "default scales"
    unit_power = 2

    min_scale: int | None = option(None, CUTOFF)
    max_scale: int | None = option(None, whole_number(2))
    weighting: str = option("corrected", among([*_WEIGHTINGS]), help="of the wavelet's octaves")

    def __post_init__(self) -> None:
        super().__post_init__()
        if len(self._scales[self.window]) < 2:
            raise CutoffError(
                f"{self.title} needs at least two scales. {self.length:,} values have the powers "
                f"of two up to {self._scales[-1]:,}, and {len(self._scales[self.window])} of them "
                "lie within the cutoffs. Widen the cutoffs or use a longer series."
            )

    def at_length(self, length: int) -> Self:
        return replace(self, length=length, min_scale=self.cutoff)

    def on_same_scales(self, length: int) -> Self:
        return replace(self.at_length(length), max_scale=self._scales[self.window][-1])

    @property
    def _default_cutoff(self) -> int:
        """The default smallest scale, which is the largest power of two up to ∛length / 2.

        It is at least 2. The finest scales bias the estimate, and a longer series can afford to
        leave out more of them.
        """
        return 1 << max(1, (self.length.bit_length() - 1) // 3 - 1)

    @cached_property
    def _counts(self) -> Floats:
        """The number of detail coefficients in each octave, computed without padding the series."""
        counts = [self.length]
        while (count := (counts[-1] - _TAPS) // 2 + 1) >= _FEWEST_DETAILS:
            counts.append(count)
        return np.array(counts[1:], dtype=np.float64)

    @cached_property
    def _scales(self) -> list[int]:
        """The scale of each octave of the wavelet transform, in observations: 2, 4, 8 and so on."""
        return [2 ** (octave + 1) for octave in range(len(self._counts))]

    @cached_property
    def window(self) -> slice:
        stop = sum(scale <= (self.max_scale or scale) for scale in self._scales)
        first = sum(scale < (self.min_scale or self._default_cutoff) for scale in self._scales)
        return slice(first if self.min_scale else max(0, min(first, stop - 2)), stop)

    @property
    def cutoff(self) -> int:
        return self._scales[self.window][0]

    @property
    def cutoff_choices(self) -> list[int]:
        return self._scales[: self.window.stop - 1]

    @property
    def notes(self) -> tuple[str, ...]:
        notes = []
        if not self.min_scale and self.cutoff != self._default_cutoff:
            notes.append(
                f"Too few scales lie above {self.title}'s default cutoff of "
                f"{self._default_cutoff}; it was lowered to {self.cutoff}."
            )
        if (self.min_scale or self.max_scale) and len(self._scales[self.window]) == 2:
            notes.append(f"{self.title}'s slope rests on only two {self.setting}.")
        return tuple(notes)

    @property
    def label(self) -> str:
        return _WEIGHTINGS[self.weighting]

    @property
    def setting(self) -> str:
        return f"scales {self.cutoff:,}…{self._scales[self.window][-1]:,}"

    @property
    def curve(self) -> LogScaleDiagram:
        return LogScaleDiagram(len(self._scales))

    @property
    def abscissae(self) -> Floats:
        return np.array(self._scales, dtype=np.float64)

    def ordinates(self, curves: Curves) -> Curves:
        if self.weighting != "corrected":
            return curves
        # The log of a mean of few squares underestimates the log variance, so correct that bias.
        return np.asarray(curves - special.digamma(self._counts / 2) + np.log(self._counts / 2))

    @cached_property
    def _variances(self) -> Floats:
        """The sampling variance of the log mean square in each fitted octave.

        It assumes that the wavelet coefficients are independent and Gaussian.
        """
        return np.asarray(special.polygamma(1, self._counts[self.window] / 2))

    @cached_property
    def _regression(self) -> tuple[Floats, Floats]:
        """The regression weights of the fitted octaves, and their centred log scales.

        The weights sum to 1, and the log scales are centred on their weighted mean.
        """
        counts, x = self._counts[self.window], np.log(self.abscissae[self.window])
        weights = {"corrected": 1 / self._variances, "counts": counts, "equal": counts**0}
        normalized_weights = weights[self.weighting] / weights[self.weighting].sum()
        return normalized_weights, x - (normalized_weights * x).sum()

    @cached_property
    def _slope_weights(self) -> Floats:
        """The coefficients whose dot product with the log mean squares is the regression slope."""
        weights, x = self._regression
        return np.asarray(weights * x / (weights * x * x).sum())

    @property
    def standard_error(self) -> float:
        return math.sqrt((self._slope_weights**2 * self._variances).sum()) / 2

    def exponents(self, curves: Curves) -> Floats:
        return (1 + slopes(self._slope_weights, self.ordinates(curves)[:, self.window])) / 2

    def line(self, curve: Floats, h: float) -> Floats:
        weights, x = self._regression
        return np.asarray((weights * self.ordinates(curve)[self.window]).sum() + (2 * h - 1) * x)

    def observe(self, values: Floats) -> Observation:
        observed = super().observe(values)
        if math.isnan(observed.h):
            scale = self._scales[self.window][np.isnan(observed.curve[self.window]).argmax()]
            raise DataError(
                f"Every detail at scale {scale:,} is zero, as in an exactly periodic series or a "
                f"parabola, so {self.label} is undefined. Remove the cycle or the trend first."
            )
        return observed


@kernel
def _mean_squares(paths: Floats, octaves: int, taps: Floats) -> Floats:
    """Return the mean squared wavelet detail coefficient of each series in each octave.

    This is Mallat's pyramid algorithm without padding: each octave filters the previous octave's
    approximation and keeps every second value.
    """
    result = np.empty((len(paths), octaves))
    buffers = np.empty((2, paths.shape[1] // 2))
    for row in range(len(paths)):
        finer = paths[row]
        for octave in range(octaves):
            coarser = buffers[octave % 2, : (len(finer) - _TAPS) // 2 + 1]
            squares = 0.0
            for i in range(len(coarser)):
                smooth = detail = 0.0
                for k in range(_TAPS):
                    smooth += taps[k] * finer[2 * i + k]
                    detail += (1 - 2 * (k % 2)) * taps[_TAPS - 1 - k] * finer[2 * i + k]
                coarser[i] = smooth
                squares += detail * detail
            result[row, octave] = squares / len(coarser)
            finer = coarser
    return result

"""One box laid open, to be drawn. Its statistic still comes from the kernels."""

from dataclasses import dataclass, replace

import numpy as np

from hurstviz.estimators.boxes import BoxEstimator
from hurstviz.estimators.estimate import Estimate
from hurstviz.values import Floats


@dataclass(frozen=True, eq=False)
class OpenBox:
    """In the data's unit: the cumulated deviations from the box's mean, and DFA's trend in them."""

    start: int
    walk: Floats
    trend: Floats
    deviation: float
    statistic: float


def open_box(estimate: Estimate, size: int, number: int) -> OpenBox:
    assert isinstance(estimate.estimator, BoxEstimator)
    curve = replace(estimate.estimator.curve, sizes=(size,), pooled=False, overlap=0.0)
    start = number * size
    values = estimate.sample.values[start : start + size]
    alone = curve.measure(values[None].copy())
    walk = np.cumsum(values - values.mean()) * estimate.sample.sd
    time = np.arange(size)
    trend = np.polynomial.Polynomial.fit(time, walk, max(0, curve.order))(time)
    deviation = float(values.std(ddof=1)) * estimate.sample.sd
    return OpenBox(start, walk, trend, deviation, float(estimate.in_units(alone)[0, 0]))


def slowest_waves(estimate: Estimate, first: int, last: int) -> Floats:
    """The part of the series, about its mean, that lies at frequencies `first` to `last`."""
    spectrum = np.fft.rfft(estimate.sample.values)
    spectrum[:first] = spectrum[last + 1 :] = 0
    return np.fft.irfft(spectrum, estimate.length) * estimate.sample.sd

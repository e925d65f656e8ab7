"""Whether a series has a unit root: by Dickey and Fuller's test, and by the BIC of models."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hurstviz.selection import constants
from hurstviz.selection.deterministic import DeterministicPart, Regression
from hurstviz.selection.diagnostics import low_frequency_h
from hurstviz.selection.fitting import FittedModel, FittedModels, search_and_fit
from hurstviz.selection.noise_models import ARFIMA, ARFIMA_AR, FGN, WHITE_NOISE, NoiseModel
from hurstviz.selection.preprocessing import standardized, thinning_stride
from hurstviz.selection.spectrum import NEGLIGIBLE_VARIANCE
from hurstviz.selection.timeline import Timeline
from hurstviz.values import Floats, like_random_walk, persistence

_NOISE_MODELS = (
    WHITE_NOISE,
    NoiseModel(ar=1),
    NoiseModel(ma=1),
    NoiseModel(ar=2),
    NoiseModel(ar=1, ma=1),
    FGN,
    ARFIMA,
    ARFIMA_AR,
)
_ENOUGH_VALUES = 30_000  # of a longer series, every so many show a unit root as well
_BLOCKS = 10


@dataclass(frozen=True)
class UnitRootTest:
    """The lowest BIC of a model with d < 0.5, of one with d < 1, and of one with d ≥ 1.

    `dickey_fuller` is the augmented statistic. `like_a_walk` says whether the lag-one
    autocorrelation is that of a random walk, and `in_logs` whether logarithms were tested.
    """

    stationary: float
    fractional: float
    unit_root: float
    dickey_fuller: float
    like_a_walk: bool
    in_logs: bool
    length: int

    @property
    def delta_bic(self) -> float:
        """The unit root's BIC less the best other: positive if a model without one is the best."""
        return self.unit_root - min(self.stationary, self.fractional)

    def rejected(self, could_be_price: bool = False) -> bool:
        """Whether Dickey–Fuller rejects a unit root, or the models with trends and d do."""
        critical, needed = constants.DICKEY_FULLER, constants.POSITIVE_EVIDENCE
        if could_be_price and self.like_a_walk:
            critical = constants.DICKEY_FULLER_FOR_PRICES
            needed = constants.strong_evidence(self.length)
        return self.dickey_fuller < critical or self.delta_bic > needed or not self.is_path

    @property
    def is_path(self) -> bool:
        """Whether bare numbers are a running sum, whose steps are the series that is meant."""
        delta_bic = min(self.fractional, self.unit_root) - self.stationary
        if self.like_a_walk:
            return delta_bic <= constants.PATH_OVERTURNED
        return delta_bic <= -constants.UNIT_ROOT_OVERTURNS


def unit_root_test(values: Floats, timeline: Timeline) -> UnitRootTest | None:
    """The test, or None if, apart from its cycles, the series is not persistent enough to ask."""
    if not _persistent(values):
        return None
    like_a_walk = _like_a_walk(values)
    in_logs = grows_by_factors(values)
    values = np.log(values) if in_logs else values / np.abs(values).max()
    if np.diff(values).std() <= 1e-9 * values.std():
        return None  # a trend without any noise
    stride = max(thinning_stride(standardized(values)), math.ceil(len(values) / _ENOUGH_VALUES))
    values, timeline = values[::stride], timeline[::stride][1:]
    # A trend that flattens passes for reversion in the test, so the models alone judge a drift.
    drifts = abs(values[-1] - values[0]) >= 2 * np.diff(values).std() * math.sqrt(len(values))
    statistic = 0.0 if drifts else dickey_fuller(values)
    of_levels = search_and_fit(standardized(values[1:]), timeline, _NOISE_MODELS, thin=False)
    if cycles := of_levels.ranking[0].deterministic.sinusoids:  # which make any series persistent
        regression = Regression(len(of_levels.values), cycles, timeline)
        rest = regression.residuals(of_levels.values, DeterministicPart(sinusoids=cycles))
        if rest.var() < NEGLIGIBLE_VARIANCE or not _persistent(rest):
            return None
    bics = _lowest_bics(values, of_levels)
    return UnitRootTest(*bics, statistic, like_a_walk, in_logs, len(values))


def _lag_one(values: Floats) -> float:
    return persistence(np.clip(values, *np.quantile(values, [0.01, 0.99])))  # no typo may decide


def _like_a_walk(values: Floats) -> bool:
    return like_random_walk(_lag_one(values), len(values))


def _persistent(values: Floats) -> bool:
    return _lag_one(values) > constants.PERSISTENT or _like_a_walk(values)


def dickey_fuller(values: Floats) -> float:
    """The augmented Dickey–Fuller t statistic with a constant. AIC chooses the number of lags."""
    steps, most = np.diff(values), min(int(12 * (len(values) / 100) ** 0.25), len(values) // 5)
    lagged = [steps[most - lag : len(steps) - lag] for lag in range(1, most + 1)]
    columns = np.column_stack([np.ones(len(steps) - most), values[most:-1], *lagged, steps[most:]])
    # One QR decomposition holds the regression on every number of lags.
    triangle, count = np.asarray(np.linalg.qr(columns, mode="r")), len(columns)
    sizes = np.arange(2, most + 3)
    squares = np.cumsum(triangle[::-1, -1] ** 2)[::-1][sizes]
    if squares.min() <= NEGLIGIBLE_VARIANCE * np.square(steps).sum():
        return 0.0  # no noise, so nothing to test
    size = sizes[(count * np.log(squares) + 2 * sizes).argmin()]
    row = np.linalg.inv(triangle[:size, :size])[1]
    variance = squares[size - 2] / (count - size) * (row @ row)
    return float(row @ triangle[:size, -1] / math.sqrt(variance))


def _lowest_bics(values: Floats, of_levels: FittedModels) -> tuple[float, float, float]:
    steps = np.diff(values)
    of_steps = search_and_fit(standardized(steps), of_levels.timeline, _NOISE_MODELS, thin=False)

    def bic(fitted: FittedModels, offset: float, model: FittedModel | None) -> float:
        if model is None:
            return math.inf
        return (model.deviance * fitted.inflation + offset) / of_steps.inflation + model.penalty

    # Either side could copy the other with a root at 1, so each must keep to its own range of H.
    stationary = _best(of_levels, lambda m: max(m.h, low_frequency_h(of_levels, m)) < 1)
    fractional = _best(of_steps, lambda m: 0 < m.h < 0.5)
    walk = _best(of_steps, lambda m: m.h >= 0.5 and low_frequency_h(of_steps, m) > 0)

    # Each likelihood is put back into the unit of the values. Differencing multiplies the
    # periodogram by gains whose product over all frequencies is L.
    count = 4 * of_steps.bins.counts.sum()
    level_offset = count * math.log(values[1:].std()) + 2 * math.log(len(steps))
    step_offset = count * math.log(steps.std())
    # A walk may jump where the level shifts, at the same penalty (Perron 1989). Otherwise a share
    # price with a few large steps would pass for short memory about a staircase.
    jumps = stationary.deterministic.change_points if stationary else ()
    other_steps = np.delete(steps, list(jumps))
    if other_steps.var() > NEGLIGIBLE_VARIANCE * steps.var():  # a bare staircase is no walk
        penalty = DeterministicPart(change_points=jumps).penalty(len(steps)) * of_steps.inflation
        step_offset = min(step_offset, count * math.log(other_steps.std()) + penalty)
    return (
        bic(of_levels, level_offset, stationary),
        bic(of_steps, step_offset, fractional),
        bic(of_steps, step_offset, walk),
    )


def _best(fitted: FittedModels, allowed: Callable[[FittedModel], bool]) -> FittedModel | None:
    return next(filter(allowed, fitted.ranking), None)


def grows_by_factors(values: Floats) -> bool:
    """Whether values are positive, and their steps do not clearly keep one size at every level."""
    if not (values > 0).all():
        return False
    count = (len(values) - 1) // _BLOCKS
    steps = np.diff(values)[: _BLOCKS * count].reshape(_BLOCKS, count)
    sizes = np.abs(steps - steps.mean(axis=1, keepdims=True)).mean(axis=1)
    level = np.log(values[: _BLOCKS * count]).reshape(_BLOCKS, count).mean(axis=1)
    if sizes.min() <= 0 or np.ptp(level) < 1e-6:
        return True
    (elasticity, _), covariance = np.polyfit(level - level.mean(), np.log(sizes), 1, cov=True)
    error = constants.ADDITIVE_STANDARD_ERRORS * math.sqrt(covariance[0, 0])
    return not (abs(elasticity) < 0.5 and 1 - elasticity > error)

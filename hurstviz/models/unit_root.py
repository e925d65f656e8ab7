"""Test a series for a unit root, by the augmented Dickey–Fuller test and by comparing BICs."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from hurstviz.models import constants
from hurstviz.models.deterministic import DeterministicPart, Regression
from hurstviz.models.diagnostics import low_frequency_h
from hurstviz.models.fitting import FittedModel, FittedModels, search_and_fit
from hurstviz.models.noise_models import ARFIMA, ARFIMA_AR, FGN, WHITE_NOISE, NoiseModel
from hurstviz.models.preprocessing import standardized, thinning_stride
from hurstviz.models.spectrum import NEGLIGIBLE_VARIANCE
from hurstviz.models.timeline import Timeline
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
# A longer series is subsampled to about this length, which shows a unit root just as well.
_ENOUGH_VALUES = 30_000
_BLOCKS = 10


@dataclass(frozen=True)
class UnitRootTest:
    """The evidence on whether a series has a unit root, and so should be differenced.

    Here d is the order of fractional integration: 0 for white noise, and 1 for a random walk.

    Attributes
    ----------
    stationary, fractional, unit_root
        The lowest BIC among models with d < 0.5, with 0.5 < d < 1, and with d ≥ 1.
    dickey_fuller
        The augmented Dickey–Fuller t statistic; 0 if that test was skipped.
    like_a_walk
        Whether the lag-one autocorrelation is as high as that of a random walk.
    in_logs
        Whether the logarithms of the values were tested.
    length
        The number of values tested, after any subsampling.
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
        """The best BIC with a unit root minus the best without; positive favours no unit root."""
        return self.unit_root - min(self.stationary, self.fractional)

    def rejected(self, could_be_price: bool = False) -> bool:
        """Return whether the Dickey–Fuller test or the comparison of BICs rejects a unit root.

        With `could_be_price`, a series whose lag-one autocorrelation is like a random walk's needs
        stronger evidence to be rejected.
        """
        critical, needed = constants.DICKEY_FULLER, constants.POSITIVE_EVIDENCE
        if could_be_price and self.like_a_walk:
            critical = constants.DICKEY_FULLER_FOR_PRICES
            needed = constants.strong_evidence(self.length)
        return self.dickey_fuller < critical or self.delta_bic > needed or not self.is_path

    @property
    def is_path(self) -> bool:
        """Whether the series looks like a cumulative sum (d > 0.5) rather than stationary.

        A series whose lag-one autocorrelation is close to 1 counts as a sum unless a stationary
        model has a clearly lower BIC. Any other series counts as a sum only if a non-stationary
        model has a clearly lower BIC. A series without a name or dates is differenced exactly if
        this property is true.
        """
        delta_bic = min(self.fractional, self.unit_root) - self.stationary
        if self.like_a_walk:
            return delta_bic <= constants.PATH_OVERTURNED
        return delta_bic <= -constants.UNIT_ROOT_OVERTURNS


def unit_root_test(values: Floats, timeline: Timeline) -> UnitRootTest | None:
    """Test a series for a unit root; return None if it plainly has none.

    That is the case if its lag-one autocorrelation is low, before or after removing cycles, or if
    it is a line or a cycle without any noise.
    """
    if not _persistent(values):
        return None
    like_a_walk = _like_a_walk(values)
    in_logs = grows_by_factors(values)
    values = np.log(values) if in_logs else values / np.abs(values).max()
    if np.diff(values).std() <= 1e-9 * values.std():
        return None  # a trend without any noise
    stride = max(thinning_stride(standardized(values)), math.ceil(len(values) / _ENOUGH_VALUES))
    values, timeline = values[::stride], timeline[::stride][1:]
    # Dickey–Fuller mistakes a flattening trend for mean reversion, so a drifting series is judged
    # by BIC alone.
    drifts = abs(values[-1] - values[0]) >= 2 * np.diff(values).std() * math.sqrt(len(values))
    statistic = 0.0 if drifts else dickey_fuller(values)
    of_levels = search_and_fit(standardized(values[1:]), timeline, _NOISE_MODELS, thin=False)
    # Cycles make any series look persistent, so check again without them.
    if cycles := of_levels.ranking[0].deterministic.sinusoids:
        regression = Regression(len(of_levels.values), cycles, timeline)
        residuals = regression.residuals(of_levels.values, DeterministicPart(sinusoids=cycles))
        if residuals.var() < NEGLIGIBLE_VARIANCE or not _persistent(residuals):
            return None
    bics = _lowest_bics(values, of_levels)
    return UnitRootTest(*bics, statistic, like_a_walk, in_logs, len(values))


def _lag_one(values: Floats) -> float:
    """Return the lag-one autocorrelation after clipping the values at percentiles 1 and 99."""
    # Clipping keeps a single mistyped value from deciding the result.
    return persistence(np.clip(values, *np.quantile(values, [0.01, 0.99])))


def _like_a_walk(values: Floats) -> bool:
    """Return whether the lag-one autocorrelation is as high as that of a random walk."""
    return like_random_walk(_lag_one(values), len(values))


def _persistent(values: Floats) -> bool:
    """Return whether the lag-one autocorrelation is high enough for a unit root to be possible."""
    return _lag_one(values) > constants.PERSISTENT or _like_a_walk(values)


def dickey_fuller(values: Floats) -> float:
    """Return the augmented Dickey–Fuller t statistic, with a constant and lags chosen by AIC."""
    steps, max_lags = np.diff(values), min(int(12 * (len(values) / 100) ** 0.25), len(values) // 5)
    lagged = [steps[max_lags - lag : len(steps) - lag] for lag in range(1, max_lags + 1)]
    columns = np.column_stack(
        [np.ones(len(steps) - max_lags), values[max_lags:-1], *lagged, steps[max_lags:]]
    )
    # One QR decomposition holds the regression on every number of lags.
    triangle, count = np.asarray(np.linalg.qr(columns, mode="r")), len(columns)
    sizes = np.arange(2, max_lags + 3)
    squares = np.cumsum(triangle[::-1, -1] ** 2)[::-1][sizes]
    if squares.min() <= NEGLIGIBLE_VARIANCE * np.square(steps).sum():
        return 0.0  # no noise, so nothing to test
    size = sizes[(count * np.log(squares) + 2 * sizes).argmin()]
    row = np.linalg.inv(triangle[:size, :size])[1]
    variance = squares[size - 2] / (count - size) * (row @ row)
    return float(row @ triangle[:size, -1] / math.sqrt(variance))


def _lowest_bics(values: Floats, of_levels: FittedModels) -> tuple[float, float, float]:
    """Return the lowest BICs with d < 0.5 (stationary), with 0.5 < d < 1, and with d ≥ 1.

    d is the order of fractional integration. The first BIC comes from `of_levels`, the models
    fitted to the values themselves, and the other two from models fitted here to their differences.
    All three are put on one scale, so that they can be compared. A range of d that has no model
    gets infinity.
    """
    steps = np.diff(values)
    of_steps = search_and_fit(standardized(steps), of_levels.timeline, _NOISE_MODELS, thin=False)

    def bic(fitted: FittedModels, offset: float, model: FittedModel | None) -> float:
        if model is None:
            return math.inf
        return (model.deviance * fitted.inflation + offset) / of_steps.inflation + model.penalty

    # With a root at 1, models of the levels and of the differences could mimic each other, so each
    # is restricted to its own range of H.
    stationary = _best(of_levels, lambda m: max(m.h, low_frequency_h(of_levels, m)) < 1)
    fractional = _best(of_steps, lambda m: 0 < m.h < 0.5)
    walk = _best(of_steps, lambda m: m.h >= 0.5 and low_frequency_h(of_steps, m) > 0)

    # Each likelihood is put back into the unit of the values. Differencing multiplies the
    # periodogram by gains whose product over all frequencies is L.
    count = 4 * of_steps.bins.counts.sum()
    level_offset = count * math.log(values[1:].std()) + 2 * math.log(len(steps))
    step_offset = count * math.log(steps.std())
    # The random walk may jump at the stationary model's change points, for the same penalty (Perron
    # 1989). Otherwise a share price with a few large moves would be mistaken for short memory
    # around a step function.
    jumps = stationary.deterministic.change_points if stationary else ()
    other_steps = np.delete(steps, list(jumps))
    # A step function without noise is not a random walk.
    if other_steps.var() > NEGLIGIBLE_VARIANCE * steps.var():
        penalty = DeterministicPart(change_points=jumps).penalty(len(steps)) * of_steps.inflation
        step_offset = min(step_offset, count * math.log(other_steps.std()) + penalty)
    return (
        bic(of_levels, level_offset, stationary),
        bic(of_steps, step_offset, fractional),
        bic(of_steps, step_offset, walk),
    )


def _best(fitted: FittedModels, allowed: Callable[[FittedModel], bool]) -> FittedModel | None:
    """Return the model with the lowest BIC among those that satisfy `allowed`, or None."""
    return next(filter(allowed, fitted.ranking), None)


def grows_by_factors(values: Floats) -> bool:
    """Return whether a series should be differenced in logarithms, as a price is.

    That is so if all values are positive, unless the size of the steps clearly stays the same as
    the level changes.
    """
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

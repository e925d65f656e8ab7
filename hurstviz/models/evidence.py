"""Grade the evidence for long memory from the fitted models, and record the reason for the grade.

ΔBIC is the lowest BIC among models without long memory minus the lowest among models with it.
"""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

import numpy as np

from hurstviz.core.estimators.sample import Sample
from hurstviz.models import constants, diagnostics
from hurstviz.models.fitting import FittedModel, FittedModels, refit_to_raw_values
from hurstviz.models.interval import h_interval, identifies_h
from hurstviz.models.preprocessing import Scale, skewness, standardized
from hurstviz.models.pruning import pruned
from hurstviz.values import Floats


class Evidence(StrEnum):
    """The strength of the evidence for long memory (H > 0.5) or anti-persistence (H < 0.5).

    The grade rests on ΔBIC: the lowest BIC among models without long memory, minus the lowest among
    models with it. The limits below apply unless a check overrides them, such as that for a unit
    root or for too few values. Each member compares equal to its lower-case name.

    Attributes
    ----------
    STRONG
        "strong": ΔBIC is above the threshold for strong evidence, which is ln L + 1 for one series
        of L values at the 95% level.
    SUGGESTIVE
        "suggestive": ΔBIC is above 2, but not above that threshold. Long memory fits better, but
        not by enough to claim it.
    OPEN
        "open": the data do not decide. ΔBIC is between −1 and 2, or a check found that it cannot be
        trusted, as when no model fits or there are fewer than 100 values.
    AGAINST
        "against": ΔBIC is below −1, so a model without long memory fits better; or the series has a
        unit root or is overdifferenced.

    Examples
    --------
    >>> hv.explain("treering").evidence == "strong"
    True
    """

    STRONG = "strong"
    SUGGESTIVE = "suggestive"
    OPEN = "open"
    AGAINST = "against"

    __repr__ = str.__repr__


class Reason(Enum):
    """Why the evidence for long memory got its grade: by BIC alone, or by a check that overrode it.

    Attributes
    ----------
    DELTA_BIC
        The difference in BIC decided, and no check overrode it.
    UNIT_ROOT
        The series behaves like a random walk, or H is 1.5 or more.
    OVERDIFFERENCED
        H is 0 or less, as it is after differencing a stationary series.
    ROUNDED
        The values measure the volatility of prices that move by only a few ticks.
    FEW_VALUES
        The series has too few informative values.
    MISFIT
        Even the best model does not fit the periodogram.
    RAW_VALUES_DISAGREE
        The ranks and the raw values lead to opposite conclusions.
    INTERVAL_DISAGREES
        A short-memory model wins, but the confidence interval for H excludes 0.5.
    RIVAL_OUTLASTS_SERIES
        A short-memory model wins, but its memory lasts about as long as the series.
    RIVAL_NEEDS_MOVING_LEVEL
        A short-memory model wins only with a trend or change points, which the long-memory model
        does not need.
    H_OUT_OF_RANGE
        A fractional model wins, but the reported H is not between 0 and 1.5.
    """

    DELTA_BIC = auto()
    UNIT_ROOT = auto()
    OVERDIFFERENCED = auto()
    ROUNDED = auto()
    FEW_VALUES = auto()
    MISFIT = auto()
    RAW_VALUES_DISAGREE = auto()
    INTERVAL_DISAGREES = auto()
    RIVAL_OUTLASTS_SERIES = auto()
    RIVAL_NEEDS_MOVING_LEVEL = auto()
    H_OUT_OF_RANGE = auto()


@dataclass(frozen=True)
class SelectionResult:
    """The outcome of model selection: the evidence for long memory, the chosen model, and H.

    Attributes
    ----------
    evidence, reason
        The grade of the evidence, and what decided it.
    model
        The model that describes the series. It is the `rival` if the evidence is against long
        memory or there are too few values, unless ΔBIC reaches `threshold`. Otherwise it is the
        best fractional model.
    rival
        The best model without long memory. Like `model`, it keeps only the trend, change points and
        cycles that are large and clear enough to report.
    threshold
        The ΔBIC above which the evidence is strong.
    interval
        The confidence interval for H.
    raw_delta_bic
        ΔBIC of the raw values, if the models were fitted to ranks and the raw values could serve as
        a check; otherwise None.
    not_ruled_out
        Whether the evidence is against long memory, but too weakly to exclude it.
    fitted
        All the models that were compared.
    """

    evidence: Evidence
    reason: Reason
    model: FittedModel
    rival: FittedModel
    threshold: float
    interval: tuple[float, float]
    raw_delta_bic: float | None
    not_ruled_out: bool
    fitted: FittedModels

    @property
    def h(self) -> float:
        """The estimate of H that is reported."""
        return self.fitted.h_model.h

    @property
    def h_identified(self) -> bool:
        """Whether the confidence interval is narrow enough for an estimate of H to be reported."""
        return identifies_h(self.interval) and self.reason is not Reason.ROUNDED


def grade(delta_bic: float, threshold: float) -> Evidence:
    """Convert a BIC difference to a grade of evidence, which is strong above `threshold`."""
    if delta_bic > threshold:
        return Evidence.STRONG
    if delta_bic > constants.POSITIVE_EVIDENCE:
        return Evidence.SUGGESTIVE
    return Evidence.AGAINST if delta_bic < constants.EVIDENCE_AGAINST else Evidence.OPEN


def select_model(
    fitted: FittedModels, raw_values: Floats, level: float, unit_root: bool, rounded: bool = False
) -> SelectionResult:
    """Choose between the best models with and without long memory, and grade the evidence.

    The grade follows from their difference in BIC, unless `unit_root` or `rounded` is true or a
    check shows that the difference is misleading. `raw_values` is the series before any conversion
    to ranks. `level` is the confidence level, which sets both the interval for H and the threshold
    for strong evidence.
    """
    threshold = constants.strong_evidence(fitted.length, level)
    low, high = h_interval(fitted, level)
    raw_delta_bic = _raw_delta_bic(fitted, raw_values)
    evidence, reason = grade(fitted.delta_bic, threshold), Reason.DELTA_BIC
    fractional = pruned(fitted, fitted.fractional, constants.strong_evidence(fitted.length))
    rival = fitted.rival
    if evidence is Evidence.AGAINST and not fractional.deterministic.moves_level:
        # Long memory produces apparent trends and shifts, so the short-memory model must also win
        # without a trend or change points.
        steady = next(
            candidate for candidate in fitted.rivals if not candidate.deterministic.moves_level
        )
        if steady.bic - fractional.bic < constants.EVIDENCE_AGAINST:
            rival = steady
        else:
            evidence, reason = Evidence.OPEN, Reason.RIVAL_NEEDS_MOVING_LEVEL

    h = fitted.h_model.h
    if rounded:
        evidence, reason = Evidence.OPEN, Reason.ROUNDED
    elif unit_root:
        evidence, reason = Evidence.AGAINST, Reason.UNIT_ROOT
    elif doubt := _reason_to_leave_open(fitted, evidence, (low, high), raw_delta_bic):
        evidence, reason = Evidence.OPEN, doubt
    elif evidence is Evidence.STRONG and not (0 < fractional.h < 1.5 or 0 < h < 1.5):
        evidence = Evidence.AGAINST
        reason = Reason.UNIT_ROOT if h > 0 else Reason.OVERDIFFERENCED
    elif evidence in (Evidence.STRONG, Evidence.SUGGESTIVE) and not 0 < h < 1.5:
        evidence, reason = Evidence.OPEN, Reason.H_OUT_OF_RANGE

    # Strong evidence rules out the other side of 0.5.
    if evidence is Evidence.STRONG:
        low, high = (max(low, 0.5), high) if h > 0.5 else (low, min(high, 0.5))
    # If the evidence is undecided, the fractional model describes the series, so that only the
    # components that hold up even beside long memory are reported.
    prefer_rival = reason is Reason.FEW_VALUES or evidence is Evidence.AGAINST
    rival = pruned(fitted, rival, constants.POSITIVE_EVIDENCE)
    model = rival if prefer_rival and fitted.delta_bic < threshold else fractional
    not_ruled_out = (
        evidence is Evidence.AGAINST
        and reason is Reason.DELTA_BIC
        and high > constants.WEAK_MEMORY
        and fitted.delta_bic > -threshold
    )
    return SelectionResult(
        evidence, reason, model, rival, threshold, (low, high), raw_delta_bic, not_ruled_out, fitted
    )


def _reason_to_leave_open(
    fitted: FittedModels,
    evidence: Evidence,
    interval: tuple[float, float],
    raw_delta_bic: float | None,
) -> Reason | None:
    """Return the first reason to grade the evidence as undecided whatever the BIC says, or None."""
    if informative_values(fitted) < constants.FEWEST_VALUES:
        return Reason.FEW_VALUES
    best = fitted.fractional if fitted.delta_bic > 0 else fitted.rival
    if diagnostics.misfit(fitted, best) > constants.MAX_MISFIT:
        return Reason.MISFIT
    if raw_delta_bic is not None and _disagree(fitted.delta_bic, raw_delta_bic):
        return Reason.RAW_VALUES_DISAGREE
    if evidence is Evidence.AGAINST:
        if diagnostics.low_frequency_h(fitted, fitted.rival) >= 1:
            return Reason.RIVAL_OUTLASTS_SERIES
        if not interval[0] <= 0.5 <= interval[1]:
            return Reason.INTERVAL_DISAGREES
    return None


def _disagree(first_delta_bic: float, second_delta_bic: float) -> bool:
    """Return whether one BIC difference favours long memory while the other speaks against it."""
    lower, higher = sorted([first_delta_bic, second_delta_bic])
    return lower < constants.EVIDENCE_AGAINST and higher > constants.POSITIVE_EVIDENCE


def _raw_delta_bic(fitted: FittedModels, raw_values: Floats) -> float | None:
    """Return ΔBIC from a second fit to the raw values, as a check on the fit to their ranks.

    There is no check, and None is returned, in three cases. The models were not fitted to ranks. Or
    a few extreme values carry so much of the variance that a fit to the raw values says nothing. Or
    the two fits disagree on long memory, but the logarithms of the values are more symmetric than
    the values, and a fit to those logarithms agrees with the fit to the ranks.
    """
    if fitted.scale is Scale.VALUES:
        return None
    values = Sample.of(raw_values).values
    squares = values * values
    if squares.sum() ** 2 / np.square(squares).sum() < constants.FEWEST_VALUES:
        return None
    delta_bic = refit_to_raw_values(fitted, values).delta_bic
    if _disagree(fitted.delta_bic, delta_bic) and (raw_values > 0).all():
        logs = standardized(np.log(raw_values))
        more_symmetric = abs(skewness(logs)) < abs(skewness(values))
        if more_symmetric and _agree(fitted.delta_bic, refit_to_raw_values(fitted, logs).delta_bic):
            return None
    return delta_bic


def _agree(first_delta_bic: float, second_delta_bic: float) -> bool:
    """Return whether two BIC differences both favour long memory, or both speak against it."""
    lower, higher = sorted([first_delta_bic, second_delta_bic])
    return higher < constants.EVIDENCE_AGAINST or lower > constants.POSITIVE_EVIDENCE


def informative_values(fitted: FittedModels) -> int:
    """Count the series' values, leaving out the most common value if it makes up more than half."""
    values = fitted.values
    same = int(np.count_nonzero(np.abs(values - np.median(values)) < 1e-9))
    return len(values) - same if 2 * same > len(values) else len(values)

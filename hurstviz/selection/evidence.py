"""The rule: from the fitted models to a grade of evidence, and the reason for it."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

import numpy as np

from hurstviz.estimators.sample import Sample
from hurstviz.selection import constants, diagnostics
from hurstviz.selection.fitting import FittedModel, FittedModels, refit_to_raw_values
from hurstviz.selection.interval import h_interval, identifies_h
from hurstviz.selection.preprocessing import Scale, skewness, standardized
from hurstviz.selection.pruning import pruned
from hurstviz.values import Floats


class Evidence(StrEnum):
    """How the data stand to long memory, or to anti-persistence. Each member is its string.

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
    """What settled the grade."""

    DELTA_BIC = auto()
    UNIT_ROOT = auto()
    OVERDIFFERENCED = auto()
    FEW_VALUES = auto()
    MISFIT = auto()
    RAW_VALUES_DISAGREE = auto()
    INTERVAL_DISAGREES = auto()
    RIVAL_OUTLASTS_SERIES = auto()
    RIVAL_NEEDS_MOVING_LEVEL = auto()
    H_OUT_OF_RANGE = auto()


@dataclass(frozen=True)
class SelectionResult:
    """A grade of evidence, with the `threshold` of ΔBIC for strong and the `interval` for H.

    `model` describes the series: the `rival` if the evidence is against, else the fractional model.
    Both keep only the components that deserve naming. `raw_delta_bic` is that of the raw values, if
    the models saw ranks and the raw values were checked. `h` is the estimate that is reported.
    `not_ruled_out` says that the evidence is against long memory, but too weakly to exclude it.
    """

    evidence: Evidence
    reason: Reason
    model: FittedModel
    rival: FittedModel
    threshold: float
    interval: tuple[float, float]
    raw_delta_bic: float | None
    h: float
    not_ruled_out: bool

    @property
    def h_identified(self) -> bool:
        return identifies_h(self.interval)


def grade(delta_bic: float, threshold: float) -> Evidence:
    if delta_bic > threshold:
        return Evidence.STRONG
    if delta_bic > constants.POSITIVE_EVIDENCE:
        return Evidence.SUGGESTIVE
    return Evidence.AGAINST if delta_bic < constants.EVIDENCE_AGAINST else Evidence.OPEN


def select_model(
    fitted: FittedModels, raw_values: Floats, level: float, unit_root: bool
) -> SelectionResult:
    """Grade ΔBIC, unless the series has a `unit_root` or a check shows that the grade misleads."""
    threshold = constants.strong_evidence(fitted.length, level)
    low, high = h_interval(fitted, level)
    raw_delta_bic = _raw_delta_bic(fitted, raw_values)
    evidence, reason = grade(fitted.delta_bic, threshold), Reason.DELTA_BIC
    fractional = pruned(fitted, fitted.fractional, constants.strong_evidence(fitted.length))
    rival = fitted.rival
    if evidence is Evidence.AGAINST and not fractional.deterministic.moves_level:
        # Long memory makes trends and shifts by itself, so the rival must win without them too.
        steady = next(m for m in fitted.rivals if not m.deterministic.moves_level)
        if steady.bic - fractional.bic < constants.EVIDENCE_AGAINST:
            rival = steady
        else:
            evidence, reason = Evidence.OPEN, Reason.RIVAL_NEEDS_MOVING_LEVEL

    h = fitted.h_model.h
    if unit_root:
        evidence, reason = Evidence.AGAINST, Reason.UNIT_ROOT
    elif doubt := _doubt(fitted, evidence, (low, high), raw_delta_bic):
        evidence, reason = Evidence.OPEN, doubt
    elif evidence is Evidence.STRONG and not (0 < fractional.h < 1.5 or 0 < h < 1.5):
        evidence = Evidence.AGAINST
        reason = Reason.UNIT_ROOT if h > 0 else Reason.OVERDIFFERENCED
    elif evidence in (Evidence.STRONG, Evidence.SUGGESTIVE) and not 0 < h < 1.5:
        evidence, reason = Evidence.OPEN, Reason.H_OUT_OF_RANGE

    if evidence is Evidence.STRONG:  # the claim itself rules out the other side of 0.5
        low, high = (max(low, 0.5), high) if h > 0.5 else (low, min(high, 0.5))
    # In an open question, only what stands even beside long memory is reported as found.
    simpler = reason is Reason.FEW_VALUES or evidence is Evidence.AGAINST
    rival = pruned(fitted, rival, constants.POSITIVE_EVIDENCE)
    model = rival if simpler and fitted.delta_bic < threshold else fractional
    not_ruled_out = (
        evidence is Evidence.AGAINST
        and reason is Reason.DELTA_BIC
        and high > constants.WEAK_MEMORY
        and fitted.delta_bic > -threshold
    )
    return SelectionResult(
        evidence, reason, model, rival, threshold, (low, high), raw_delta_bic, h, not_ruled_out
    )


def _doubt(
    fitted: FittedModels,
    evidence: Evidence,
    interval: tuple[float, float],
    raw_delta_bic: float | None,
) -> Reason | None:
    """The first reason to leave the question open whatever ΔBIC says, if there is one."""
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
    lower, higher = sorted([first_delta_bic, second_delta_bic])
    return lower < constants.EVIDENCE_AGAINST and higher > constants.POSITIVE_EVIDENCE


def _raw_delta_bic(fitted: FittedModels, raw_values: Floats) -> float | None:
    """ΔBIC of the raw values, as a check on that of their ranks; None if there is no such check.

    There is none if so few values carry the variance that they can say nothing. Nor do the raw
    values count against the ranks if their logarithms are more symmetric, and agree with the ranks.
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
    lower, higher = sorted([first_delta_bic, second_delta_bic])
    return higher < constants.EVIDENCE_AGAINST or lower > constants.POSITIVE_EVIDENCE


def informative_values(fitted: FittedModels) -> int:
    """How many values there are, not counting the commonest if over half of them are that."""
    values = fitted.values
    same = int(np.count_nonzero(np.abs(values - np.median(values)) < 1e-9))
    return len(values) - same if 2 * same > len(values) else len(values)

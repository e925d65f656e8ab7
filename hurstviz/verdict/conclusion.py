"""Derive the `Conclusion` code from model selection, or from a test against one null hypothesis."""

from enum import StrEnum

from hurstviz.core.inference.significance import JointTest, NullTest
from hurstviz.models.deterministic import DeterministicPart
from hurstviz.models.evidence import Evidence, Reason, SelectionResult
from hurstviz.models.noise_models import WHITE_NOISE

# If even the narrowest null band reaches this far above its mean, a true H of 0.7 is missed more
# often than it is detected. The conclusion is then "too short" rather than "no evidence".
_WIDEST_USEFUL_BAND = 0.2


class Conclusion(StrEnum):
    """The verdict on long memory as a short code, for use in programs.

    Each member compares equal to its string.

    Attributes
    ----------
    LONG_MEMORY
        "long memory": there is strong evidence of long memory, with H above 0.5.
    MEAN_REVERSION
        "mean reversion": there is strong evidence of anti-persistence, with H below 0.5.
    TOO_SHORT
        "too short": undecided, whatever the length, because the evidence is suggestive or open.
        With `null=`, the null is not rejected, but the test has too little power to detect H = 0.7.
    NO_EVIDENCE
        "no evidence": white noise about a constant fits best. With `null=`, the null is not
        rejected.
    EXPLAINED
        "explained": the evidence is against long memory, and something else describes the series,
        such as short memory, a cycle, a trend, a shift in level or a unit root.
    MIXED
        "mixed": no model fits, with or without long memory. With `null=`, some estimates of H are
        too high for the null and others too low.
    REJECTED
        "rejected": the null hypothesis that was named by `null=` is rejected.
    ADJUSTED_AWAY
        "no evidence after adjustment": in a `Comparison`, a result that would count by itself does
        not hold after the adjustment for multiple testing.

    Examples
    --------
    >>> hv.Conclusion.LONG_MEMORY == "long memory"
    True
    """

    NO_EVIDENCE = "no evidence"
    TOO_SHORT = "too short"
    EXPLAINED = "explained"
    LONG_MEMORY = "long memory"
    MEAN_REVERSION = "mean reversion"
    MIXED = "mixed"
    REJECTED = "rejected"
    ADJUSTED_AWAY = "no evidence after adjustment"

    __repr__ = str.__repr__


CLAIMS = (Conclusion.LONG_MEMORY, Conclusion.MEAN_REVERSION, Conclusion.REJECTED)


def conclusion_of(result: SelectionResult) -> Conclusion:
    """Return the `Conclusion` code for a comparison of models with and without long memory."""
    if result.evidence is Evidence.STRONG:
        return Conclusion.LONG_MEMORY if result.h > 0.5 else Conclusion.MEAN_REVERSION
    if result.evidence is not Evidence.AGAINST:
        return Conclusion.MIXED if result.reason is Reason.MISFIT else Conclusion.TOO_SHORT
    plain_noise = (
        result.model.noise == WHITE_NOISE and result.model.deterministic == DeterministicPart()
    )
    if plain_noise and result.reason is Reason.DELTA_BIC:
        return Conclusion.NO_EVIDENCE
    return Conclusion.EXPLAINED


def survives(rival: JointTest, first: JointTest) -> bool:
    """Return whether the null model tested in `rival` can still explain the estimates of H.

    `first` is the test against the first null, usually white noise. A null model stays plausible
    unless it is rejected in the same direction as that one. So it also stays plausible if it is
    rejected only because its simulated H lies even further from 0.5 than the observed H.
    """
    return not rival.sides & first.sides


def sharpest(test: JointTest) -> NullTest:
    """Return the test of the method whose range of H expected under the null is narrowest."""
    return min(test.tests, key=lambda method_test: method_test.high - method_test.low)


def decide(test: JointTest) -> Conclusion:
    """Draw the conclusion from a joint test against one null hypothesis.

    A null that is not rejected gives "no evidence", or "too short" if the test has little power. A
    rejected null gives "rejected", or "mixed" if the methods deviate in opposite directions.
    """
    if not test.rejected:
        low_power = sharpest(test).high - sharpest(test).mean > _WIDEST_USEFUL_BAND
        return Conclusion.TOO_SHORT if low_power else Conclusion.NO_EVIDENCE
    return Conclusion.MIXED if len(test.sides) == 2 else Conclusion.REJECTED

"""The conclusion that follows from model selection, or from a test against one null."""

from dataclasses import dataclass
from enum import StrEnum

from hurstviz.inference.significance import JointTest, NullTest
from hurstviz.selection.deterministic import DeterministicPart
from hurstviz.selection.evidence import Evidence, Reason, SelectionResult
from hurstviz.selection.noise_models import WHITE_NOISE

# If even the narrowest band reaches this far above its middle, an H of 0.7 is missed more often
# than it is found, and "no evidence" would say more about the length than about the series.
_WIDEST_USEFUL_BAND = 0.2


class Conclusion(StrEnum):
    """The kind of a verdict. Each member is its string.

    "long memory" and "mean reversion" need strong evidence, and "too short" is suggestive or open.
    Evidence against is "no evidence" for white noise, and else "explained". "mixed" means that no
    model fits, "rejected" that a named null fell, and "no evidence after adjustment" that the
    number of rows in a comparison could explain a claim.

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


@dataclass(frozen=True)
class Decision:
    """The decision on a test against one null."""

    conclusion: Conclusion
    test: JointTest


def conclusion_of(result: SelectionResult) -> Conclusion:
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
    """A rival also stands if it fails only by giving more of the effect than was seen."""
    return not rival.sides & first.sides


def sharpest(test: JointTest) -> NullTest:
    return min(test.tests, key=lambda one: one.high - one.low)


def decide(test: JointTest) -> Decision:
    if not test.rejected:
        blunt = sharpest(test).high - sharpest(test).mean > _WIDEST_USEFUL_BAND
        return Decision(Conclusion.TOO_SHORT if blunt else Conclusion.NO_EVIDENCE, test)
    return Decision(Conclusion.MIXED if len(test.sides) == 2 else Conclusion.REJECTED, test)

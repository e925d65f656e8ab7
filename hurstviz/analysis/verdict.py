"""What the tests amount to. `wording` turns that into sentences."""

from collections.abc import Sequence
from dataclasses import dataclass
from enum import StrEnum

from hurstviz.inference.significance import JointTest, NullTest

# If even the narrowest band reaches this far above its middle, an H of 0.7 is missed more often
# than it is found, and "no evidence" would say more about the length than about the series.
_WIDEST_USEFUL_BAND = 0.2


class Conclusion(StrEnum):
    """The kind of a verdict. Each member is its string; docs/methods.md says when it is given.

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


@dataclass(frozen=True)
class Decision:
    """`test` is the one that settled it."""

    conclusion: Conclusion
    test: JointTest


def survives(rival: JointTest, first: JointTest) -> bool:
    """A rival also stands if it fails only by giving more of the effect than was seen."""
    return not rival.sides & first.sides


def sharpest(test: JointTest) -> NullTest:
    return min(test.tests, key=lambda one: one.high - one.low)


def decide(tests: Sequence[JointTest], only_one: bool) -> Decision:
    """`tests` opens with the first null; any others are the tougher rivals."""
    first, *rivals = tests
    if not first.rejected:
        blunt = sharpest(first).high - sharpest(first).mean > _WIDEST_USEFUL_BAND
        return Decision(Conclusion.TOO_SHORT if blunt else Conclusion.NO_EVIDENCE, first)
    if len(first.sides) == 2:
        return Decision(Conclusion.MIXED, first)
    if only_one:
        return Decision(Conclusion.REJECTED, first)
    for rival in rivals:
        if survives(rival, first):
            return Decision(Conclusion.EXPLAINED, rival)
    for rival in rivals:
        if len(rival.sides) == 2:
            return Decision(Conclusion.MIXED, rival)
    return Decision(
        Conclusion.LONG_MEMORY if 1 in first.sides else Conclusion.MEAN_REVERSION, first
    )

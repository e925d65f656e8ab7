"""What the contest, or a test against one null, amounts to. `wording` turns that into sentences."""

from dataclasses import dataclass
from enum import Enum, StrEnum, auto

import numpy as np

from hurstviz.contest import diagnosis
from hurstviz.contest.contest import Contest, Entry
from hurstviz.contest.means import Mean
from hurstviz.inference.significance import JointTest, NullTest
from hurstviz.values import persistence

# If even the narrowest band reaches this far above its middle, an H of 0.7 is missed more often
# than it is found, and "no evidence" would say more about the length than about the series.
_WIDEST_USEFUL_BAND = 0.2
_SHORTEST_USEFUL = 100  # the same for the contest, in values that differ from the commonest
_CLEAR_DEFEAT = 1.0  # a smaller lead of the rival leaves the question open
_OUTRIGHT = 8.0  # the further lead that a wandering level needs
_WORST_FIT = 4.5  # standard errors


class Conclusion(StrEnum):
    """The kind of a verdict. Each member is its string; docs/verdict.md says when it is given.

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


class Ground(Enum):
    """Why the contest ended as it did."""

    MEMORY = auto()
    CHANCE = auto()
    SIMPLER = auto()
    LEVELS = auto()
    OVERDIFFERENCED = auto()
    UNDECIDED = auto()
    FEW_VALUES = auto()
    MISFIT = auto()


@dataclass(frozen=True)
class Ruling:
    """The decision on a contest. `winner` is the model that describes the series."""

    conclusion: Conclusion
    ground: Ground
    winner: Entry
    margin: float
    interval: tuple[float, float]


@dataclass(frozen=True)
class Decision:
    """The decision on a test against one null."""

    conclusion: Conclusion
    test: JointTest


def rule(contest: Contest, level: float, levels: bool = False) -> Ruling:
    """`levels` says that the values are known to be prices."""
    margin, fractional = contest.margin(level), contest.fractional
    low, high = diagnosis.h_interval(contest, level)
    smooth = persistence(contest.values[:: contest.stride]) > 0.7
    if fractional.h >= 1 and not smooth:  # under much noise, such an H is only a rough guess
        margin += _OUTRIGHT
    enough = varied_values(contest) >= _SHORTEST_USEFUL
    winner = fractional if contest.lead > margin and enough else contest.rival
    if winner is fractional:  # the claim itself rules out the other side
        low, high = (max(low, 0.5), high) if winner.h > 0.5 else (low, min(high, 0.5))
    levels = levels or winner.h >= 1 or (smooth and diagnosis.slowest_h(contest, winner) >= 1)
    ground = _ground(contest, winner, levels)
    conclusion = {
        Ground.MEMORY: Conclusion.LONG_MEMORY if winner.h > 0.5 else Conclusion.MEAN_REVERSION,
        Ground.CHANCE: Conclusion.NO_EVIDENCE,
        Ground.UNDECIDED: Conclusion.TOO_SHORT,
        Ground.FEW_VALUES: Conclusion.TOO_SHORT,
        Ground.MISFIT: Conclusion.MIXED,
    }.get(ground, Conclusion.EXPLAINED)
    return Ruling(conclusion, ground, winner, margin, (max(low, min(0.0, fractional.h)), high))


def varied_values(contest: Contest) -> int:
    """How many values differ from the commonest one, if half of them are that."""
    values = contest.values
    same = int(np.count_nonzero(np.abs(values - np.median(values)) < 1e-9))
    return len(values) - same * (2 * same > len(values))


def _ground(contest: Contest, winner: Entry, levels: bool) -> Ground:
    plain = not len(winner.noise.free) and winner.mean == Mean()
    if levels:
        return Ground.LEVELS
    if varied_values(contest) < _SHORTEST_USEFUL:
        return Ground.FEW_VALUES
    best = min(contest.fractional, contest.rival, key=lambda entry: entry.score)
    if diagnosis.misfit(contest, best) > _WORST_FIT:
        return Ground.MISFIT
    if winner.noise.fractional:
        return Ground.MEMORY if winner.h > 0 else Ground.OVERDIFFERENCED
    if plain and contest.lead <= 0:
        return Ground.CHANCE
    return Ground.UNDECIDED if contest.lead > -_CLEAR_DEFEAT else Ground.SIMPLER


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

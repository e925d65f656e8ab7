"""From test results to a sentence."""

from collections.abc import Sequence
from dataclasses import dataclass

from hurstviz.estimators.estimate import Estimate
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.significance import JointTest

# If even the narrowest band reaches this far above its middle, an H of 0.7 is missed more often
# than it is found, and "no evidence" would say more about the length than about the series.
_WIDEST_USEFUL_BAND = 0.2
DIRECTION = {1: "persistence", -1: "mean reversion"}


@dataclass(frozen=True)
class Verdict:
    """`headline` answers, `dissent` says where methods differ, and `detail` what it rests on."""

    conclusion: str
    headline: str
    dissent: str
    detail: str


def show_p(pvalue: float) -> str:
    """Enough digits that a p-value is never rounded across 0.01, 0.05 or 0.10."""
    if pvalue < 0.001:
        return "< 0.001"
    digits = 2 if pvalue >= 0.105 else 3
    while round(pvalue, digits) in (0.01, 0.05, 0.1) and round(pvalue, digits) < pvalue:
        digits += 1
    return f"{pvalue:.{digits}f}"


def p_is(pvalue: float) -> str:
    shown = show_p(pvalue)
    return f"p {shown}" if shown.startswith("<") else f"p = {shown}"


def listed(words: Sequence[str]) -> str:
    return words[0] if len(words) == 1 else f"{', '.join(words[:-1])} and {words[-1]}"


def sides(test: JointTest) -> set[int]:
    """The sides of their bands on which estimates lie, if the null is rejected."""
    return {one.side for one in test.tests if one.side} if test.rejected else set()


def survives(rival: JointTest, first: JointTest) -> bool:
    """A rival also stands if it fails only by giving more of the effect than was seen."""
    return not sides(rival) & sides(first)


def judge(
    subject: str, estimates: Sequence[Estimate], tests: Sequence[JointTest], only_one: bool
) -> Verdict:
    """`tests` opens with the first null; any others are the tougher rivals."""
    first, *rivals = tests
    p = p_is(first.pvalue)
    if not first.rejected:
        return _not_rejected(subject, estimates, first)
    if len(sides(first)) == 2:
        return _mixed(subject, estimates, first, p)
    (side,) = sides(first)
    outside = _labels(estimates, first, side)
    dissent = ""
    if len(outside) < len(estimates):
        dissent = f"The methods disagree: only {_are_outside(outside)}."
    title = NULLS[first.null].title
    if only_one:
        headline = f"More {DIRECTION[side]} in {subject} than in {title} ({p})."
        return Verdict("rejected", headline, dissent, "No other explanation was tested.")

    claim = "long memory" if side > 0 else "mean reversion beyond short memory"
    for rival in rivals:
        if survives(rival, first):
            null = NULLS[rival.null]
            headline = f"No evidence of long memory in {subject}: {null.explanation} can explain"
            if rival.rejected:
                detail = f"{capital(null.title)} would show even more {DIRECTION[side]}."
            else:
                detail = f"Against {null.title}, {p_is(rival.pvalue)}."
            return Verdict(
                "explained",
                f"{headline} the {DIRECTION[side]} that rules out white noise ({p}).",
                dissent,
                f"{detail} That leaves long memory unproven, not disproven.",
            )
    for rival in rivals:
        if len(sides(rival)) == 2:
            return _mixed(subject, estimates, rival, p)
    ruled_out = listed([NULLS[test.null].title for test in tests])
    caveat = "A trend, a level shift" if side > 0 else "A cycle, a pull towards a fixed level"
    return Verdict(
        "long memory" if side > 0 else "mean reversion",
        f"Evidence of {claim} in {subject} ({p}).",
        dissent,
        f"Rejected: {ruled_out}. {caveat} or richer short memory can still look the same.",
    )


def _not_rejected(subject: str, estimates: Sequence[Estimate], test: JointTest) -> Verdict:
    against = "" if test.null == "white" else f" against {NULLS[test.null].title}"
    p = f"({p_is(test.pvalue)}{against})"
    outside = _labels(estimates, test, 1) + _labels(estimates, test, -1)
    dissent = ""
    if outside:
        dissent = (
            f"The methods disagree: {_are_outside(outside)}, but among {len(estimates)} tests "
            "chance can do that."
        )
    sharpest = min(test.tests, key=lambda one: one.high - one.low)
    spread = f"gives estimates from {sharpest.low:.2f} to {sharpest.high:.2f}"
    chance = f"even by the sharpest method, {NULLS[test.null].title} {spread}"
    if sharpest.high - sharpest.mean > _WIDEST_USEFUL_BAND:
        headline = f"Too short to tell whether there is long memory in {subject} {p}."
        detail = f"At this length and these cutoffs, {chance}."
        return Verdict("too short", headline, dissent, detail)
    detail = f"Weak memory could still go unseen: {chance}."
    return Verdict("no evidence", f"No evidence of long memory in {subject} {p}.", dissent, detail)


def _mixed(subject: str, estimates: Sequence[Estimate], test: JointTest, p: str) -> Verdict:
    above, below = (listed(_labels(estimates, test, side)) for side in (1, -1))
    return Verdict(
        "mixed",
        f"Mixed evidence on long memory in {subject} ({p}).",
        f"The methods disagree: against {NULLS[test.null].title}, H is too high by {above} and "
        f"too low by {below}.",
        "No single power law fits. Look for a bend in the log-log plots: a cycle makes one.",
    )


def _labels(estimates: Sequence[Estimate], test: JointTest, side: int) -> list[str]:
    pairs = zip(estimates, test.tests, strict=True)
    return [estimate.fit.label for estimate, one in pairs if one.side == side]


def _are_outside(labels: Sequence[str]) -> str:
    outside = "is outside its band" if len(labels) == 1 else "are outside their bands"
    return f"{listed(labels)} {outside}"


def capital(words: str) -> str:
    return words[0].upper() + words[1:]

"""Every sentence that a decision is told in."""

from collections.abc import Sequence
from typing import NamedTuple

from hurstviz.analysis.text import and_list, capital, p_is
from hurstviz.analysis.verdict import Conclusion, Decision, sharpest
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.significance import JointTest


class Sentences(NamedTuple):
    """`headline` answers, `dissent` says where methods differ, and `detail` what it rests on."""

    headline: str
    dissent: str
    detail: str


def sentences(
    decision: Decision, subject: str, labels: Sequence[str], tests: Sequence[JointTest]
) -> Sentences:
    """`labels` name the methods, in the order of each test."""
    test, null = decision.test, NULLS[decision.test.null]
    p, effect = p_is(tests[0].pvalue), _effect(tests[0])
    match decision.conclusion:
        case Conclusion.MIXED:
            above, below = (and_list(_on_side(labels, test, side)) for side in (1, -1))
            return Sentences(
                f"Mixed evidence on long memory in {subject} ({p}).",
                f"The methods disagree: against {null.title}, H is too high by {above} and "
                f"too low by {below}.",
                "No single power law fits. Look for a bend in the log-log plots: a cycle makes "
                "one.",
            )
        case Conclusion.NO_EVIDENCE | Conclusion.TOO_SHORT:
            p += "" if test.null == "white" else f" against {null.title}"
            spread = f"gives estimates from {sharpest(test).low:.2f} to {sharpest(test).high:.2f}"
            chance = f"even by the sharpest method, {null.title} {spread}"
            headline = f"No evidence of long memory in {subject} ({p})."
            detail = f"Weak memory could still go unseen: {chance}."
            if decision.conclusion is Conclusion.TOO_SHORT:
                headline = f"Too short to tell whether there is long memory in {subject} ({p})."
                detail = f"At this length and these cutoffs, {chance}."
        case Conclusion.REJECTED:
            headline = f"More {effect} in {subject} than in {null.title} ({p})."
            detail = "No other explanation was tested."
        case Conclusion.EXPLAINED:
            headline = (
                f"No evidence of long memory in {subject}: {null.explanation} can explain the "
                f"{effect} that rules out white noise ({p})."
            )
            detail = f"Against {null.title}, {p_is(test.pvalue)}."
            if test.rejected:
                detail = f"{capital(null.title)} would show even more {effect}."
            detail += " That leaves long memory unproven, not disproven."
        case _:
            persistent = decision.conclusion is Conclusion.LONG_MEMORY
            caveat = (
                "A trend, a level shift" if persistent else "A cycle, a pull towards a fixed level"
            )
            ruled_out = and_list([NULLS[one.null].title for one in tests])
            headline = f"{opening(decision)} {subject} ({p})."
            detail = (
                f"Rejected: {ruled_out}. {caveat} or richer short memory can still look the same."
            )
    return Sentences(headline, _dissent(labels, tests[0]), detail)


def finding(decision: Decision) -> str:
    """The conclusion in words that stand by themselves, for a table."""
    null = NULLS[decision.test.null]
    return {
        Conclusion.EXPLAINED: f"{null.explanation} can explain it",
        Conclusion.REJECTED: f"more {_effect(decision.test)} than {null.title}",
    }.get(decision.conclusion, str(decision.conclusion))


def opening(decision: Decision) -> str | None:
    """How a headline introduces the series with this decision, unless there is no evidence."""
    return {
        Conclusion.LONG_MEMORY: "Evidence of long memory in",
        Conclusion.MEAN_REVERSION: "Evidence of mean reversion beyond short memory in",
        Conclusion.REJECTED: f"{capital(finding(decision))} in",
        Conclusion.MIXED: "Mixed evidence on",
        Conclusion.TOO_SHORT: "Too short to tell:",
    }.get(decision.conclusion)


def _effect(test: JointTest) -> str:
    return "persistence" if 1 in test.sides else "mean reversion"


def _on_side(labels: Sequence[str], test: JointTest, side: int) -> list[str]:
    return [label for label, one in zip(labels, test.tests, strict=True) if one.side == side]


def _dissent(labels: Sequence[str], test: JointTest) -> str:
    outside = _on_side(labels, test, 1) + _on_side(labels, test, -1)
    if not outside or (test.rejected and len(outside) == len(labels)):
        return ""
    are = "is outside its band" if len(outside) == 1 else "are outside their bands"
    if test.rejected:
        return f"The methods disagree: only {and_list(outside)} {are}."
    chance = f"but among {len(labels)} tests chance can do that"
    return f"The methods disagree: {and_list(outside)} {are}, {chance}."

"""Describe in words the outcome of testing the estimates of H against a simulated null model."""

from collections.abc import Sequence
from functools import partial

from hurstviz.core.inference.significance import JointTest
from hurstviz.core.lo_and_qu import lo_test, qu_test
from hurstviz.core.simulation.nulls import NULLS
from hurstviz.errors import DataError
from hurstviz.models.deterministic import DeterministicPart
from hurstviz.models.evidence import Evidence
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import and_list, capital, p_is
from hurstviz.verdict.conclusion import Conclusion, conclusion_of, decide, sharpest
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.verdict import Sentences

_WHY_VERDICT_MAY_DIFFER = {
    "Lo": "as it allows for no trend, cycle or shift, and its lags absorb much of any long memory",
    "Qu": "as its one H may be 0.5, and it allows for none of the short memory that the models fit",
}
STARS_FOR_RETURNS = (
    "Calm and stormy spells alone can make returns differ from white noise. So they get stars only "
    "if the methods together reject both white noise and the same returns with random signs."
)
# From this many values on, the default cutoffs give a useful band. In a longer series, a wide band
# is due to the choice of scales or of the null model.
_LONG_ENOUGH = 500


def is_short(data: PreparedSeries) -> bool:
    """Return whether the length of a series explains a wide range of H under the null."""
    return len(data.sample) < _LONG_ENOUGH


def classical_tests_line(
    explanation: Explanation, test: JointTest, labels: Sequence[str], sign_test: JointTest | None
) -> str:
    """Return a sentence on whether the classical tests (R/S, DFA and so on) reject white noise.

    If that disagrees with the verdict of the models, a second sentence gives the likely reason.
    """
    tests = "the classical tests (Weron 2002)"
    tests = f"After the removal, {tests}" if explanation.removal else capital(tests)
    outcome = "reject" if test.rejected else "do not reject"
    why = _why_tests_differ_from_verdict(explanation, test, labels)
    if sign_test and not sign_test.rejected and not len(explanation.data.tidied.wrong_ticks):
        why = (
            f"But the same returns with random signs give as much ({p_is(sign_test.pvalue)}), so "
            "extreme values or volatility clustering may be the cause, and there are no stars."
        )
    return f"{tests} {outcome} white noise (joint {p_is(test.pvalue)}). {why}".strip()


def _why_tests_differ_from_verdict(
    explanation: Explanation, test: JointTest, labels: Sequence[str]
) -> str:
    """Return the likely reason why the classical tests contradict the models, or "" if none do."""
    data, result = explanation.data, explanation.selection
    verdict_sides = {1 if result.h > 0.5 else -1} if result.evidence is Evidence.STRONG else set()
    if test.sides == verdict_sides:
        return ""
    if len(data.tidied.wrong_ticks):
        return "They take the wrong ticks at face value."
    if len(test.sides) == 2:
        above, below = (and_list(_methods_on_side(labels, test, side)) for side in (1, -1))
        return f"H is too high by {above} and too low by {below}: their plots bend."
    if verdict_sides and result.model.deterministic.sinusoids and not explanation.removal:
        return "A cycle bends their plots."
    if verdict_sides:
        return "They use only the larger scales, so they see less."
    if conclusion_of(result) is Conclusion.NO_EVIDENCE:
        cause = "Volatility clustering" if result.fitted.volatility_clusters else "Chance alone"
        return f"{cause} can make them do that."
    part = result.rival.deterministic
    removed = explanation.removal.part if explanation.removal else DeterministicPart()
    other_causes = {
        "a shift in level": part.change_points and not removed.change_points,
        "a trend": part.degree and not removed.degree,
        "a cycle": part.sinusoids and not removed.sinusoids,
        "short memory": True,
    }
    return f"They cannot tell long memory from {next(filter(other_causes.get, other_causes))}."


def null_sentences(test: JointTest, data: PreparedSeries, labels: Sequence[str]) -> Sentences:
    """Return the verdict in words for a test against one null hypothesis.

    `labels` are the names of the methods, in the same order as their tests.
    """
    conclusion, null, subject = decide(test), test.hypothesis, data.description.subject
    p = p_is(test.pvalue)
    if conclusion is Conclusion.MIXED:
        above, below = (and_list(_methods_on_side(labels, test, side)) for side in (1, -1))
        return Sentences(
            f"Mixed evidence on long memory in {subject} ({p}).",
            "No single power law fits. Look for a bend in the log-log plots: a cycle makes one.",
            f"The methods disagree: against {null.title}, H is too high by {above} and too low "
            f"by {below}.",
        )
    if conclusion is Conclusion.REJECTED:
        headline = f"{capital(_direction_in_words(test))} in {subject} than in {null.title} ({p})."
        return Sentences(headline, "No other explanation was tested.", _disagreement(labels, test))
    if null.may_have_long_memory:
        return Sentences(
            f"The estimates for {subject} are consistent with {null.title} ({p}).",
            "Other processes may be consistent with them too; none was tested.",
            _disagreement(labels, test),
        )
    p += "" if test.null == "white" else f" against {null.title}"
    spread = f"gives estimates from {sharpest(test).low:.2f} to {sharpest(test).high:.2f}"
    chance = f"even by the sharpest method, {null.title} {spread}"
    headline = f"No evidence of long memory in {subject} ({p})."
    detail = f"Weak memory could still go unseen: {chance}."
    if conclusion is Conclusion.TOO_SHORT:
        opening = "Too short to tell" if is_short(data) else "This test cannot tell"
        headline = f"{opening} whether there is long memory in {subject} ({p})."
        detail = f"At this length and these cutoffs, {chance}."
    return Sentences(headline, detail, _disagreement(labels, test))


def null_finding(test: JointTest, data: PreparedSeries) -> str:
    """Return the outcome of a test against one null hypothesis as a phrase for a table."""
    conclusion, null = decide(test), test.hypothesis
    if null.may_have_long_memory and not test.rejected:
        return f"consistent with {null.title}"
    if conclusion is Conclusion.TOO_SHORT and not is_short(data):
        return "the test cannot tell"
    if conclusion is not Conclusion.REJECTED:
        return str(conclusion)
    return f"{_direction_in_words(test)} than {null.title}"


def _direction_in_words(test: JointTest) -> str:
    """Return how the series departs from a rejected null, such as "more persistence"."""
    if 1 in test.sides:
        return "more persistence"
    # Below a null that is itself persistent, a series need not be anti-persistent.
    usual_null = test.hypothesis in NULLS.values()
    return "more anti-persistence" if usual_null else "less persistence"


def _methods_on_side(labels: Sequence[str], test: JointTest, side: int) -> list[str]:
    """Return the names of the methods whose H is above (`side` 1) or below (−1) their null band."""
    return [
        label
        for label, method_test in zip(labels, test.tests, strict=True)
        if method_test.side == side
    ]


def _disagreement(labels: Sequence[str], test: JointTest) -> str:
    """Return a sentence if single methods contradict the joint test, or "" if all agree with it."""
    outside = _methods_on_side(labels, test, 1) + _methods_on_side(labels, test, -1)
    if not outside or (test.rejected and len(outside) == len(labels)):
        return ""
    are = "is outside its band" if len(outside) == 1 else "are outside their bands"
    if test.rejected:
        return f"The methods disagree: only {and_list(outside)} {are}."
    chance = f"but among {len(labels)} tests chance can do that"
    return f"The methods disagree: {and_list(outside)} {are}, {chance}."


def lo_and_qu_sentences(explanation: Explanation, seed: int) -> list[str]:
    """Run Lo's and Qu's tests, and return sentences that report their outcomes.

    Both tests use the series as it was before any trend, level shift or cycle was removed.
    """
    sentences = []
    if explanation.removal:
        sentences.append("Lo's and Qu's tests are of the series before the removal.")
    for name, test in (("Lo", lo_test), ("Qu", partial(qu_test, seed=seed))):
        try:
            sentence = test(explanation.data.sample, level=explanation.level).sentence
            sentences.append(
                f"{sentence} It may differ from the verdict, {_WHY_VERDICT_MAY_DIFFER[name]}."
            )
        except DataError as error:
            sentences.append(f"{name}'s test does not apply. {error}")
    return sentences

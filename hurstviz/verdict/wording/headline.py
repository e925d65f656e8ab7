"""Put the paper's question before the verdict on long memory: does the series persist or revert?"""

import math
from collections.abc import Sequence
from dataclasses import replace

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.estimators.registry import DEFAULT_METHODS
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.inference.significance import JointTest
from hurstviz.core.variance_ratio import VarianceRatio
from hurstviz.models.evidence import Evidence, Reason
from hurstviz.models.noise_models import WHITE_NOISE
from hurstviz.series.subject import period_of, title_of
from hurstviz.sources.tidy import name_span
from hurstviz.text import and_list, capital
from hurstviz.verdict.conclusion import Conclusion, conclusion_of
from hurstviz.verdict.removal import DeterministicRemoval
from hurstviz.verdict.structure import Structure
from hurstviz.verdict.wording.models import features_in_words, rounded
from hurstviz.verdict.wording.verdict import Sentences, VerdictWording, joined

# A verdict on volatility names its period if it rests on less than this share of the prices.
_NEARLY_ALL = 0.9
_SECOND_QUESTION = "The question of long memory"


def with_direction(wording: VerdictWording, direction: VarianceRatio) -> Sentences:
    """Return the verdict's sentences, with a headline that starts with the direction."""
    data, result, subject = wording.data, wording.result, wording.subject
    if result.reason is Reason.FEW_VALUES and not direction.rejected:
        return wording.sentences()  # so few values show no direction either, which says nothing
    if data.transform.differences:
        subject = joined("its", period_of(data.covered)[0], data.transform.quantity.short_noun)
    memory = replace(wording, subject=subject, question=_SECOND_QUESTION).sentences()
    lead, second, name = direction.sentence, memory.headline, capital(direction.subject)
    if direction.rejected:
        if not math.isnan(direction.half_life):
            lead += f" It comes back with a half-life of {half_life_in_words(direction)}."
        if (result.evidence, result.reason) == (Evidence.AGAINST, Reason.DELTA_BIC):
            # The direction has described the short memory, and better than its model would.
            features = features_in_words(wording.structure)
            second = f"No sign of long memory in {subject}"
            second += f", beside {and_list(features)}." if features else "."
            second += " Long memory is not ruled out." if result.not_ruled_out else ""
    elif conclusion_of(result) is Conclusion.NO_EVIDENCE and not result.not_ruled_out:
        nothing = f"no sign of trending, reversal or long memory in {subject}"
        lead, second = f"{capital(nothing)}: the values look like {wording.best_fit}.", ""
        if data.transform.differences:
            lead = f"{name} moves like a random walk: {nothing}."
    elif result.model.noise != WHITE_NOISE and result.reason is not Reason.UNIT_ROOT:
        lead = f"At no single horizon does {direction.subject} clearly trend or revert."
    return memory._replace(headline=joined(lead, second))


def half_life_in_words(direction: VarianceRatio) -> str:
    """Return the half-life of a reverting price with its unit, as in "11 days"."""
    if round(direction.half_life, 1) <= 1:
        return "one step or less"
    return f"{rounded(direction.half_life, 2)} {direction.unit}"


def with_persistence(
    wording: VerdictWording, estimates: Sequence[Fit], test: JointTest, name: str
) -> Sentences:
    """Return the sentences on a measure of volatility, led by the estimates of its H.

    `test` is their test against white noise. `name` is the subject, if not the series' own name.
    """
    data = wording.data
    measure = data.transform.quantity.short_noun
    if data.transform.needs_bars:
        measure = "log range of high and low"
    if len(data.series) < _NEARLY_ALL * len(data.original):
        measure += f", {len(data.series):,} values, {name_span(data.covered)}"
    name = name or f"the volatility of {title_of(data.provenance) or 'this series'}"
    if wording.result.reason is Reason.ROUNDED:
        return replace(wording, subject=f"{name} ({measure})").sentences()
    methods = and_list([estimate.estimator.label for estimate in estimates])
    if tuple(estimate.method for estimate in estimates) == DEFAULT_METHODS:
        methods = "the paper's three methods"
    finding, chance = persistence_in_words(test, conclusion_of(wording.result))
    lead = f"{capital(name)} ({measure}) {finding}: H is {_range_of(estimates)} by {methods}"
    memory = replace(wording, shows_h=False, question=_SECOND_QUESTION).sentences()
    return memory._replace(headline=f"{lead}, {chance}. {memory.headline}")


def persistence_in_words(test: JointTest, conclusion: Conclusion) -> tuple[str, str]:
    """Return what a test against white noise finds, such as ("persists", "above chance").

    One extreme value is enough to reject Gaussian white noise. The models resist such values, so
    nothing is claimed if their `conclusion` is that plain noise fits best.
    """
    if test.rejected and conclusion is Conclusion.NO_EVIDENCE:
        return (
            "shows no clear persistence",
            "unusual for white noise, but extreme values can do that",
        )
    if test.sides == {1}:
        is_far = all(each.side == 1 and each.stars == "***" for each in test.tests)
        return "persists", "far above chance" if is_far else "above chance"
    if test.rejected:
        return "differs from noise", "beyond chance"
    return "shows no clear persistence", "as chance allows"


def _range_of(estimates: Sequence[Fit]) -> str:
    """Return the lowest and the highest estimate of H, as in "0.82 to 0.86"."""
    values = [estimate.h for estimate in estimates]
    return " to ".join(dict.fromkeys(f"{h:z.2f}" for h in (min(values), max(values))))


def why_h(wording: VerdictWording, estimates: Sequence[Fit], test: JointTest | None) -> str:
    """Say why the model's H differs from the slopes' `estimates`, and what an H above 1 means.

    The result is empty if neither needs saying. `test` is that of the estimates, if there are any.
    """
    result = wording.result
    if not result.h_identified:
        return ""
    reason, above_one = "", ""
    is_far = test is not None and _is_far_from(result.h, estimates, test)
    is_volatility = wording.data.transform.measures_volatility
    allows_for_noise = result.fitted.h_allows_for_noise
    what = "volatility itself has" if is_volatility else "the model finds"
    if allows_for_noise and is_far and result.h > estimates[0].h:
        reason = f"Noise in the values lowers the slopes; behind it, {what} {wording.estimate}."
    elif allows_for_noise and is_volatility and not is_far:
        reason = f"Behind the noise of its measure, {what} {wording.estimate}."
    elif is_far:
        because = _because(wording, estimates[0].sample)
        reason = f"The model's H of {result.h:z.2f} differs from the slopes {because}."
    if round(result.h, 2) > 1:
        above_one = "With H above 1, a series wanders without a fixed level"
        if is_volatility and result.h < 1.5 and result.evidence is not Evidence.AGAINST:
            above_one += f": finance calls this rough volatility, of roughness {result.h - 1:.2f}"
        above_one += "."
    return joined(reason, above_one)


def _is_far_from(h: float, estimates: Sequence[Fit], test: JointTest) -> bool:
    """Return whether `h` is outside the estimates' range by more than the nearest one scatters."""
    values = [estimate.h for estimate in estimates]
    if min(values) <= h <= max(values):
        return False
    nearest = min(test.tests, key=lambda each: abs(each.statistic - h))
    return abs(nearest.statistic - h) > (nearest.high - nearest.low) / 2


def _because(wording: VerdictWording, tested: Sample) -> str:
    """Return a clause on what the model that gives H allows for, and the slopes do not."""
    fitted = wording.result.fitted
    model = fitted.h_model
    data = wording.data
    structure = Structure.of(data, fitted, model)
    if isinstance(tested.removal, DeterministicRemoval):
        structure = structure.less(Structure.of_part(data.series, data.clock, tested.removal.part))
    allowed = features_in_words(structure)
    allowed += ["short memory"] if model.noise.ar or model.noise.ma else []
    allowed += ["noise of measurement"] if model.noise.added else []
    if allowed:
        return f"because it allows for {and_list(allowed)}"
    return "because it rests mostly on short time scales, and they on long ones"

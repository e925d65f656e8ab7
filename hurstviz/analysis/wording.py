"""Every sentence that a decision is told in."""

from collections.abc import Sequence
from typing import NamedTuple

from hurstviz.analysis.prepare import PreparedSeries
from hurstviz.analysis.structure import Cycle, Structure
from hurstviz.analysis.text import and_list, capital, p_is, percent
from hurstviz.analysis.verdict import Conclusion, Decision, Ground, Ruling, sharpest, varied_values
from hurstviz.contest.conditioning import Scale
from hurstviz.contest.contest import Contest, Entry
from hurstviz.inference.nulls import NULLS
from hurstviz.inference.significance import JointTest

_STEPS = ("log returns", "simple returns", "differences")
_CALENDAR = {1.0: "a daily cycle", 7.0: "a weekly cycle", 365.25: "a yearly cycle"}


class Sentences(NamedTuple):
    """`headline` answers, `detail` says what it rests on, and `dissent` where methods differ."""

    headline: str
    detail: str
    dissent: str = ""


def contest_sentences(
    data: PreparedSeries, ruling: Ruling, structure: Structure, level: float
) -> Sentences:
    contest, subject = data.contest, data.subject
    fractional, lead = contest.fractional, contest.lead
    allowed = f"{percent(level)} interval {ruling.interval[0]:.2f} to {ruling.interval[1]:.2f}"
    memory, found = _memory(fractional), model_in_words(data, ruling.winner, structure)
    wandering = " so strong that the level wanders" * (fractional.h >= 1)
    supposing = f"With {memory}{wandering}, H would be {fractional.h:.2f} ({allowed})."
    match ruling.ground:
        case Ground.MEMORY:
            beside = _features(structure)
            on_top = f", on top of {and_list(beside)}" if beside else ""
            summed = ""
            if data.transform in _STEPS and fractional.h < 0.5:
                summed = " The levels themselves wander, but less than a random walk does."
            claim = f"{opening(ruling.conclusion)} {subject}{on_top}"
            return Sentences(
                f"{claim}: H = {_h(fractional)} ({allowed}).",
                f"It leads every simpler model by {lead:.1f} points or more; a claim needs "
                f"{ruling.margin:.1f}.{summed}",
            )
        case Ground.CHANCE | Ground.SIMPLER:
            low, high = ruling.interval
            room = f"H has the {allowed}." if low <= 0.5 <= high else supposing
            return Sentences(
                f"No evidence of long memory in {subject}: the better explanation, by "
                f"{-lead:.1f} points, is {found}.",
                f"That leaves it unproven, not disproven. {room}",
            )
        case Ground.UNDECIDED:
            short = f"leads by {lead:.1f} points and needs {ruling.margin:.1f}"
            standing = short if lead > 0 else f"trails by only {-lead:.1f} points"
            return Sentences(
                f"This length cannot tell {memory} in {subject} from {found}: the former "
                f"{standing}.",
                f"{supposing} More values might decide.",
            )
        case Ground.FEW_VALUES:
            count = varied_values(contest)
            few = "values" if count == len(contest.values) else "values that differ from the rest"
            return Sentences(
                f"Too short to tell whether there is long memory in {subject}: only {count} {few}.",
                f"It takes several hundred to see even strong memory. The simplest fit is {found}.",
            )
        case Ground.LEVELS:
            h = f" (H = {fractional.h:.2f})" if fractional.h >= 1 else ""
            advice = " Test their returns or differences instead." * (data.transform == "as is")
            return Sentences(
                f"No plain long memory in {subject}: these are levels that wander without "
                f"settling{h}.",
                f"Long memory means an H between 0.5 and 1, and a mean to return to.{advice}",
            )
        case Ground.OVERDIFFERENCED:
            return Sentences(
                f"No long memory in {subject}: these are changes in a level that does not wander "
                f"(H = {fractional.h:.2f}).",
                "An H of 0 or less means differenced once too often. Test the level as it is.",
            )
    return Sentences(
        f"No model fits the spectrum of {subject}, with or without long memory.",
        "Look for overlapping averages, a season that changes, or parts that behave differently.",
    )


def finalists(contest: Contest, margin: float) -> str:
    return (
        f"The best with long memory {'leads' if contest.lead > 0 else 'trails'} the best without "
        f"by {abs(contest.lead):.1f} points; a claim needs a lead of {margin:.1f}."
    )


def _h(entry: Entry) -> str:
    """Never rounded to 1, which would no longer be long memory."""
    return f"{min(entry.h, 0.99):.2f}"


def _memory(entry: Entry) -> str:
    return "long memory" if entry.h > 0.5 else "mean reversion"


def model_in_words(data: PreparedSeries, entry: Entry, structure: Structure) -> str:
    features, noise = _features(structure), entry.noise
    if noise.fractional:
        beyond = "a wandering level" if entry.h >= 1 else "overdifferenced noise"
        beyond = _memory(entry) if 0 < entry.h < 1 else beyond
        return and_list([f"{beyond} (H = {entry.h:.2f})", *features])
    if len(noise.free) and all(cycle.regular for cycle in structure.cycles):
        sizes = data.transform in ("absolute returns", "squared returns")
        features.append("volatility clustering" if sizes else "short memory")
    clusters = " with volatility clustering" if data.contest.clusters else ""
    return and_list(features) if features else f"uncorrelated noise{clusters}"


def _features(structure: Structure) -> list[str]:
    found = [_cycle(cycle, structure.clock.unit) for cycle in structure.cycles[:3]]
    if len(structure.cycles) > 3:
        found = [f"{len(structure.cycles)} cycles"]
    if structure.trend:
        direction = "rising" if structure.trend > 0 else "falling"
        found.append(f"a {'curved' if structure.curved else direction} trend")
    places = [structure.clock.place(place) for place in structure.shifts]
    if len(places) == 1:
        (jump,) = structure.shifts.values()
        found.append(f"a {'rise' if jump > 0 else 'drop'} in level around {places[0]}")
    elif places:
        found.append(
            f"{len(places)} shifts in level" + f" ({', '.join(places)})" * (len(places) < 4)
        )
    return found


def _cycle(cycle: Cycle, unit: str) -> str:
    if cycle.days:
        return _CALENDAR[cycle.days]
    period = f"{float(f'{cycle.period:.{3 if cycle.regular else 2}g}'):,g}"
    if unit in ("value", "unit"):
        return f"{'a' if cycle.regular else 'an irregular'} cycle of {period} {unit}s"
    vowel = period[0] == "8" or period.replace(",", ".").split(".")[0] in ("11", "18")
    return (
        f"{'an irregular' if not cycle.regular else 'an' if vowel else 'a'} {period}-{unit} cycle"
    )


def contest_notes(contest: Contest) -> list[str]:
    notes = []
    if contest.scale is not Scale.VALUES:
        notes.append(f"The models saw the ranks, as {contest.scale}, so that no few values decide.")
    if contest.stride > 1:
        notes.append(f"The series is smooth, so the models saw one value in {contest.stride}.")
    if contest.clusters:
        times = f"{contest.inflation:.1f} times less"
        notes.append(f"Volatility clusters, so the models' likelihoods count {times}.")
    return notes


def removal_note(data: PreparedSeries) -> str:
    if not data.removal:
        return f"No {' or '.join(data.recipe.remove)} were found to remove."
    removed = Structure.of_mean(data.series, data.clock, data.removal.mean)
    return (
        "Removed for the paper's tests, from the series and from every simulated path: "
        f"{and_list(_features(removed))}."
    )


def papers_line(
    data: PreparedSeries, ruling: Ruling, test: JointTest, labels: Sequence[str]
) -> str:
    """The joint test against white noise, and why it differs from the headline if it does."""
    tests = "After the removal, the paper's tests" if data.removal else "The paper's tests"
    outcome = "reject" if test.rejected else "do not reject"
    why = _why_they_differ(data, ruling, test, labels)
    return f"{tests} {outcome} white noise (joint {p_is(test.pvalue)}). {why}".strip()


def _why_they_differ(
    data: PreparedSeries, ruling: Ruling, test: JointTest, labels: Sequence[str]
) -> str:
    claimed = {1 if ruling.winner.h > 0.5 else -1} if ruling.ground is Ground.MEMORY else set()
    if test.sides == claimed:
        return ""
    if len(data.wrong_ticks):
        return "They take the wrong ticks at face value."
    if len(test.sides) == 2:
        above, below = (and_list(_on_side(labels, test, side)) for side in (1, -1))
        return f"H is too high by {above} and too low by {below}: their plots bend."
    if claimed and ruling.winner.mean.waves and not data.removal:
        return "A cycle bends their plots."
    if claimed:
        return "They use only the larger scales, so they see less."
    if ruling.ground is Ground.CHANCE:
        cause = "Volatility clustering" if data.contest.clusters else "Chance alone"
        return f"{cause} can make them do that."
    return "They cannot tell long memory from its rivals."


def null_sentences(decision: Decision, subject: str, labels: Sequence[str]) -> Sentences:
    """For a test against one null. `labels` name the methods, in the order of the test."""
    test, null = decision.test, NULLS[decision.test.null]
    p = p_is(test.pvalue)
    if decision.conclusion is Conclusion.MIXED:
        above, below = (and_list(_on_side(labels, test, side)) for side in (1, -1))
        return Sentences(
            f"Mixed evidence on long memory in {subject} ({p}).",
            "No single power law fits. Look for a bend in the log-log plots: a cycle makes one.",
            f"The methods disagree: against {null.title}, H is too high by {above} and too low "
            f"by {below}.",
        )
    if decision.conclusion is Conclusion.REJECTED:
        headline = f"More {_effect(test)} in {subject} than in {null.title} ({p})."
        return Sentences(headline, "No other explanation was tested.", _dissent(labels, test))
    p += "" if test.null == "white" else f" against {null.title}"
    spread = f"gives estimates from {sharpest(test).low:.2f} to {sharpest(test).high:.2f}"
    chance = f"even by the sharpest method, {null.title} {spread}"
    headline = f"No evidence of long memory in {subject} ({p})."
    detail = f"Weak memory could still go unseen: {chance}."
    if decision.conclusion is Conclusion.TOO_SHORT:
        headline = f"Too short to tell whether there is long memory in {subject} ({p})."
        detail = f"At this length and these cutoffs, {chance}."
    return Sentences(headline, detail, _dissent(labels, test))


def contest_finding(data: PreparedSeries, ruling: Ruling, structure: Structure) -> str:
    """The conclusion in words that stand by themselves, for a table."""
    found = model_in_words(data, ruling.winner, structure)
    return {
        Ground.MEMORY: found,
        Ground.SIMPLER: f"no evidence: {found}",
        Ground.UNDECIDED: f"cannot tell from {found}",
        Ground.LEVELS: "levels that wander",
        Ground.OVERDIFFERENCED: "differenced once too often",
        Ground.MISFIT: "no model fits",
    }.get(ruling.ground, str(ruling.conclusion))


def null_finding(decision: Decision) -> str:
    if decision.conclusion is not Conclusion.REJECTED:
        return str(decision.conclusion)
    return f"more {_effect(decision.test)} than {NULLS[decision.test.null].title}"


def opening(conclusion: Conclusion, finding: str = "") -> str | None:
    """How a headline introduces the series with this conclusion, unless there is no evidence."""
    if conclusion is Conclusion.REJECTED:
        return f"{capital(finding)} in"
    return {
        Conclusion.LONG_MEMORY: "Evidence of long memory in",
        Conclusion.MEAN_REVERSION: "Evidence of mean reversion beyond short memory in",
        Conclusion.MIXED: "Mixed evidence on",
        Conclusion.TOO_SHORT: "Too short to tell:",
    }.get(conclusion)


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

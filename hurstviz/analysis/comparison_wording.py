"""The headline of a comparison, which groups its series by what was found in them."""

from typing import NamedTuple

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording import is_short
from hurstviz.models.evidence import Evidence
from hurstviz.text import and_list, capital, percent, some_of
from hurstviz.verdict.conclusion import Conclusion


class Row(NamedTuple):
    """One analysis in a comparison, with its findings after the adjustment for multiple testing.

    `of_volatility` says whether it is the second row of a price.
    """

    name: str
    analysis: Analysis
    direction: str | None
    conclusion: Conclusion
    evidence: Evidence
    finding: str
    of_volatility: bool


class _Group(NamedTuple):
    """A group of compared rows that share a sentence of the headline.

    `sentence` has a place for their names. Claims have the lowest `rank`, and come first.
    """

    rank: int
    sentence: str


_NO_SIGN = _Group(2, "No sign of long memory in {}.")
_CLAIMS = {
    Conclusion.LONG_MEMORY: "Strong evidence of long memory in {}.",
    Conclusion.MEAN_REVERSION: "Strong evidence of anti-persistence in {}.",
    Conclusion.MIXED: "Mixed evidence on {}.",
}
_UNDECIDED = {
    Evidence.SUGGESTIVE: "Suggestive evidence of memory in {}.",
    Evidence.OPEN: "The question is open for {}.",
    Evidence.AGAINST: "The evidence is against long memory in {}, but does not rule it out.",
}
_VERBS = {
    "trends": ("trends", "trend"),
    "reverts": ("reverts", "revert"),
    "both": ("both trends and reverts", "both trend and revert"),
}


def headline(rows: list[Row]) -> tuple[str, str]:
    """Return sentences on the directions and the claims, and sentences on all other rows.

    If there is neither a direction nor a claim, the first part has the others' first sentence.
    """
    series, volatility = ([r for r in rows if r.of_volatility is flag] for flag in (False, True))
    on_memory = [*_memory_sentences(series), *_memory_sentences(volatility, "the volatility of ")]
    found = _direction_sentences(series) + [text for rank, text in on_memory if not rank]
    others = [text for rank, text in on_memory if rank]
    if not found:
        found, others = others[:1], others[1:]
    return " ".join(found), " ".join(others)


def _direction_sentences(rows: list[Row]) -> list[str]:
    """Return a sentence on what trends and what reverts, if any series is a price."""
    names: dict[str | None, list[str]] = {}
    for row in rows:
        names.setdefault(None if row.analysis.options.null else row.direction, []).append(row.name)
    clauses = [
        f"{some_of(names[direction])} {verbs[len(names[direction]) > 1]}"
        for direction, verbs in _VERBS.items()
        if direction in names
    ]
    if clauses:
        return [f"Beyond chance, {and_list(clauses)}."]
    if "neither" in names:
        return [f"No clear trending or reversal in {some_of(names['neither'])}."]
    return []


def _memory_sentences(rows: list[Row], part: str = "") -> list[_Group]:
    """Return a sentence for each group of rows with the same finding on long memory.

    `part` stands before the names, as in "the volatility of ".
    """
    groups: dict[_Group, list[str]] = {}
    for row in rows:
        measure = row.analysis.data.transform
        is_labelled = measure.measures_volatility and not row.of_volatility
        label = f"{row.name} ({measure.name})" if is_labelled else row.name
        groups.setdefault(_group_of(row), []).append(label)
    return [
        _Group(group.rank, group.sentence.replace("{}", part + some_of(groups[group])))
        for group in sorted(groups)
    ]


def _group_of(row: Row) -> _Group:
    """Return the group under which the headline lists a row, based on its finding."""
    conclusion, analysis = row.conclusion, row.analysis
    if conclusion is Conclusion.TOO_SHORT and analysis.options.null:
        opening = "Too short to tell:" if is_short(analysis.data) else "The test cannot tell for"
        return _Group(1, opening + " {}.")
    if conclusion is Conclusion.REJECTED:
        return _Group(0, capital(row.finding) + " in {}.")
    if analysis.options.null or row.evidence is Evidence.STRONG:
        return _Group(0, _CLAIMS[conclusion]) if conclusion in _CLAIMS else _NO_SIGN
    if row.evidence is Evidence.AGAINST and not analysis.explanation.outcome.not_ruled_out:
        return _NO_SIGN
    return _Group(1, _UNDECIDED[row.evidence])


def method_sentence(options: AnalysisOptions, count: int) -> str:
    """Return sentences on the level, the cutoffs and the adjustment for a `count` of rows."""
    largest = options.as_dict()["max_scale"]
    cutoffs = "chosen cutoffs" if options.cutoffs or options.for_methods else "default cutoffs"
    cutoffs = f"boxes of at most {largest:,}" if largest else cutoffs
    sentence = f"Tested at the {percent(options.level)} level with {cutoffs}."
    allowance = f"the bar for a finding is raised for {count:,} tests"
    if options.null:
        allowance = f"the p-values are adjusted by Holm's rule for the {count:,} rows of the table"
    if count > 1:
        sentence += f" Among many series some look special by chance, so {allowance}."
    return sentence

"""What best explains a series: long memory, or something simpler."""

from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from typing import Any, NamedTuple

import pandas as pd

from hurstviz.analysis import text, wording
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.prepare import PreparedSeries, prepare
from hurstviz.analysis.recipe import Recipe
from hurstviz.analysis.structure import Structure
from hurstviz.analysis.verdict import Conclusion, Ruling, rule
from hurstviz.contest.contest import Entry
from hurstviz.contest.removal import REMOVABLE
from hurstviz.inference.interval import Interval
from hurstviz.values import wanders


class Outcome(NamedTuple):
    """All that a row of a table needs of the contest."""

    conclusion: Conclusion
    finding: str
    h: float
    interval: tuple[float, float]
    lead: float
    margin: float


@dataclass(frozen=True, eq=False, repr=False)
class Explanation:
    """The answer of `explain`. It prints as a sentence and the ranked explanations.

    The `shifts`, `cycles` and `trend` are those of the model that won.

    Attributes
    ----------
    level : float
        Of the claim and of the `interval`.

    Examples
    --------
    >>> found = hv.explain("nile")
    >>> found.conclusion, found.shifts
    ('explained', (1898,))
    """

    data: PreparedSeries
    level: float

    @cached_property
    def ruling(self) -> Ruling:
        data = self.data
        prices = data.provenance.holds == "prices" and data.transform == "as is"
        levels = prices and wanders(data.whole.persistence, len(data.whole))
        return rule(data.contest, self.level, levels)

    @cached_property
    def structure(self) -> Structure:
        return self._structure(self.ruling.winner)

    @cached_property
    def outcome(self) -> Outcome:
        ruling, contest = self.ruling, self.data.contest
        finding = wording.contest_finding(self.data, ruling, self.structure)
        numbers = contest.fractional.h, ruling.interval, contest.lead, ruling.margin
        return Outcome(ruling.conclusion, finding, *numbers)

    def shed(self) -> None:
        """Keep only the `outcome`. The contest is run again if more is asked for."""
        self.outcome  # noqa: B018
        for name in ("ruling", "structure", "rows"):
            vars(self).pop(name, None)
        self.data.shed()

    def _structure(self, entry: Entry) -> Structure:
        return Structure.of(self.data.trusted, self.data.clock, self.data.contest, entry)

    @property
    def conclusion(self) -> Conclusion:
        """The verdict in a word or two, for programs; docs/verdict.md lists the values."""
        return self.outcome.conclusion

    @property
    def h(self) -> float:
        """H of the best model with long memory, whether or not that model won."""
        return self.outcome.h

    @property
    def interval(self) -> Interval:
        """(low, high) for H, allowing for short memory, cycles, a trend and shifts."""
        return Interval(*self.outcome.interval, self.h, "")

    @property
    def lead(self) -> float:
        """The score of the best model without long memory, less that of the best one with it."""
        return self.outcome.lead

    @property
    def margin(self) -> float:
        """The `lead` that a claim needs."""
        return self.outcome.margin

    @property
    def shifts(self) -> tuple[Any, ...]:
        """The last date, year or position before each shift in level."""
        return tuple(self.structure.shifts)

    @property
    def cycles(self) -> tuple[float, ...]:
        """The period of each cycle in `time_unit`, the slowest first."""
        return tuple(cycle.period for cycle in self.structure.cycles)

    @property
    def time_unit(self) -> str:
        """Such as "year", "month" or "day"; "value" for a series without dates."""
        return self.data.clock.unit

    @property
    def trend(self) -> float:
        """The trend's rise from the first value to the last, in their unit; 0 without one."""
        return self.structure.trend

    @property
    def removable(self) -> tuple[str, ...]:
        """What was found, as `remove=` names it."""
        mean = self.ruling.winner.mean
        return tuple(compress(REMOVABLE, (mean.waves, mean.degree, mean.shifts)))

    @property
    def finalists(self) -> str:
        return wording.finalists(self.data.contest, self.margin)

    @cached_property
    def sentences(self) -> wording.Sentences:
        return wording.contest_sentences(self.data, self.ruling, self.structure, self.level)

    @property
    def verdict(self) -> str:
        """The answer in a sentence."""
        return self.sentences.headline

    @property
    def notes(self) -> tuple[str, ...]:
        return (self.data.summary, *self.data.notes, *wording.contest_notes(self.data.contest))

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        best: dict[tuple[bool, ...], Entry] = {}
        for entry in self.data.contest.ranking:
            traits = (
                entry.noise.fractional,
                len(entry.noise.free),
                entry.mean.degree,
                entry.mean.shifts,
                entry.mean.waves,
            )
            best.setdefault(tuple(map(bool, traits)), entry)
        entries = sorted(best.values(), key=lambda entry: entry.score)
        return [self._row(entry, entry.score - entries[0].score) for entry in entries]

    def _row(self, entry: Entry, behind: float) -> dict[str, Any]:
        structure = self._structure(entry)
        fitted: dict[str, Any] = entry.noise.parameters(entry.vector)
        fitted |= {name: value for name, value in structure.as_dict().items() if value}
        return {
            "explanation": wording.model_in_words(self.data, entry, structure),
            "fractional": entry.noise.fractional,
            "noise": entry.noise.name,
            "h": entry.h,
            "parameters": fitted,
            "score": behind,
        }

    def to_frame(self) -> pd.DataFrame:
        """The best model of each kind, with its fitted `parameters`. The best `score` is 0."""
        return pd.DataFrame(self.rows)

    def table(self, most: int = 6) -> text.TextTable:
        finalists = [
            next(r for r in self.rows if r["fractional"] == kind) for kind in (True, False)
        ]
        others = [row for row in self.rows if row not in finalists][: most - 2]
        return [["Explanation", "Noise", "Points behind"]] + [
            [text.capital(row["explanation"]), row["noise"], f"{row['score']:.1f}"]
            for row in self.rows
            if row in finalists + others
        ]

    def as_record(self) -> dict[str, Any]:
        found = {"conclusion": str(self.conclusion), "lead": self.lead, "margin": self.margin}
        found |= {"h": self.h, "interval": list(self.interval), "time_unit": self.time_unit}
        return found | self.structure.as_dict() | {"models": self.rows}

    def plot(self) -> Any:
        """The series under what was found in it, and its spectrum, as one plotly Figure."""
        from hurstviz.plots import as_plotly
        from hurstviz.plots.explained import explanation_row

        return as_plotly(explanation_row(self))

    def __repr__(self) -> str:
        return text.summary_text(self.verdict, [self.sentences.detail], [self.table()], self.notes)

    def _repr_html_(self) -> str:
        return text.summary_html(self.verdict, [self.sentences.detail], [self.table()], self.notes)


def explain(
    data: Any,
    transform: str | None = Recipe.transform,
    *,
    level: float = AnalysisOptions.level,
    duplicates: str | None = None,
    every: str | None = None,
    aggregate: str | None = None,
) -> Explanation:
    """Let models with and without long memory compete for a series. Nothing is simulated.

    Both sides may have cycles, a trend and level shifts. This decides the verdict of `analyze`.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        Numbers, or anything that `load` takes. With dates, the day, week and year are tried first.
    transform : str
        As for `analyze`.
    level : float
        Of the claim and of the interval for H.
    duplicates : {None, "last", "first", "mean", "keep"}
        What to do with repeated dates; by default they are an error.
    every, aggregate
        Resampling, as for `analyze`.

    Returns
    -------
    Explanation

    References
    ----------
    The method is described in docs/verdict.md, and its error rates are in docs/validation.md.

    Examples
    --------
    >>> hv.explain(hv.simulate("fgn", 2500, h=0.7)).conclusion
    'long memory'
    >>> found = hv.explain(hv.simulate("cycle", 2500, period=12))
    >>> found.conclusion, found.cycles
    ('explained', (12.0,))
    """
    level = AnalysisOptions(level=level).level
    recipe = Recipe(transform or "as is", duplicates, every=every, aggregate=aggregate)
    found = Explanation(prepare(data, recipe), level)
    found.ruling  # noqa: B018  (any error belongs to this call)
    return found

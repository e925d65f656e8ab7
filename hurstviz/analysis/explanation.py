"""What best explains a series: long memory, or something simpler."""

import math
from dataclasses import dataclass
from functools import cached_property
from itertools import compress
from operator import attrgetter
from typing import Any, NamedTuple

import pandas as pd

from hurstviz import text
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.plots import explanation_row
from hurstviz.analysis.verdict import Conclusion, conclusion_of
from hurstviz.analysis.wording.models import fitting_notes, model_in_words
from hurstviz.analysis.wording.verdict import Sentences, VerdictWording
from hurstviz.errors import DataError
from hurstviz.implications.error_bars import ErrorBar, Risk
from hurstviz.implications.forecast import Forecast
from hurstviz.implications.summary import Implications
from hurstviz.inference.interval import Interval
from hurstviz.plots import as_plotly
from hurstviz.preparation.prepare import PreparedSeries, prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.removal import REMOVABLE
from hurstviz.preparation.structure import Structure
from hurstviz.preparation.subject import short_noun
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.selection import diagnostics
from hurstviz.selection.evidence import Evidence, Reason, SelectionResult
from hurstviz.selection.fitting import FittedModel
from hurstviz.text import Printed, Summary


class Outcome(NamedTuple):
    """All that a row of a table needs, so that the fitted models can be freed."""

    conclusion: Conclusion
    evidence: Evidence
    finding: str
    memory: str
    h: float
    h_identified: bool
    not_ruled_out: bool
    interval: tuple[float, float]
    lead: float
    margin: float
    half_life: float
    time_unit: str


@dataclass(frozen=True, eq=False, repr=False)
class Explanation(Printed):
    """The answer of `explain`. It prints as a sentence and the ranked explanations.

    The `shifts`, `cycles` and `trend` are those that clearly improve the model that describes the
    series. Unless the evidence is against long memory, that is the model with it.

    Attributes
    ----------
    level : float
        The confidence level of strong evidence and of the `interval`.

    Examples
    --------
    >>> found = hv.explain("nile")
    >>> found.conclusion, found.shifts
    ('explained', (1898,))
    """

    data: PreparedSeries
    level: float

    @cached_property
    def selection(self) -> SelectionResult:
        return self.data.models.select(self.level)

    @cached_property
    def structure(self) -> Structure:
        return Structure.of(self.data, self.selection.model)

    def _wording(self, subject: str) -> VerdictWording:
        return VerdictWording(self.data, self.selection, self.structure, self.level, subject)

    @cached_property
    def outcome(self) -> Outcome:
        selection, fitted, clock = self.selection, self.data.models.fitted, self.data.clock
        endless = selection.evidence is Evidence.STRONG or selection.reason is Reason.UNIT_ROOT
        half_life = math.inf if endless else diagnostics.half_life(fitted, selection.rival)
        wording = self._wording(self.data.subject)
        return Outcome(
            conclusion=conclusion_of(selection),
            evidence=selection.evidence,
            finding=wording.finding(),
            memory=wording.memory(),
            h=selection.h,
            h_identified=selection.h_identified,
            not_ruled_out=selection.not_ruled_out,
            interval=selection.interval,
            lead=fitted.delta_bic,
            margin=selection.threshold,
            half_life=clock.period(half_life),
            time_unit=clock.unit,
        )

    def free_memory(self) -> None:
        """Keep only the `outcome`. The models are fitted again if more is asked for."""
        self.outcome  # noqa: B018
        for name in ("selection", "structure", "rows", "implications", "volatility"):
            vars(self).pop(name, None)
        self.data.free_memory()

    @property
    def conclusion(self) -> Conclusion:
        """The verdict in a word or two, for programs."""
        return self.outcome.conclusion

    @property
    def evidence(self) -> Evidence:
        """The grade of evidence for long memory: "strong", "suggestive", "open" or "against"."""
        return self.outcome.evidence

    @property
    def h(self) -> float:
        """H of the analysed values in the best model with long memory, whether or not it won.

        For a measure of volatility, it is the H of the model with added observation noise.
        """
        return self.outcome.h

    @property
    def h_identified(self) -> bool:
        """Whether the data pin `h` down. If they do not, only the `interval` means anything."""
        return self.outcome.h_identified

    @property
    def finding(self) -> str:
        """The verdict in a phrase, such as "long memory (H = 0.74)", for a table."""
        return self.outcome.finding

    @property
    def d(self) -> float:
        """The memory parameter of the series as given: H − 0.5, and 1 more if it was differenced.

        Short memory has 0 and a random walk 1. From 0.5 on, a series is not stationary.
        """
        return self.h - 0.5 + self.data.differenced

    @property
    def half_life(self) -> float:
        """The time in which the slowest autocorrelation halves, in `time_unit`.

        It is infinite under strong evidence or a unit root. Otherwise it is that of the best model
        without long memory, and 0 for uncorrelated noise.
        """
        return self.outcome.half_life

    @property
    def interval(self) -> Interval:
        """(low, high) for H, allowing for short memory, cycles, a trend and shifts."""
        return Interval(*self.outcome.interval, self.h, "")

    @property
    def lead(self) -> float:
        """ΔBIC: the lowest BIC without long memory, less the lowest BIC with it."""
        return self.outcome.lead

    @property
    def margin(self) -> float:
        """The ΔBIC above which evidence is strong."""
        return self.outcome.margin

    @property
    def shifts(self) -> tuple[Any, ...]:
        """The label of the last value before each shift in level."""
        axis = self.data.series.index
        places = axis[axis.isin(list(self.structure.shifts))].unique()
        return tuple(self.data.labels_at(places).tolist())

    @property
    def cycles(self) -> tuple[float, ...]:
        """The period of each cycle in `time_unit`, the slowest first."""
        return tuple(cycle.period for cycle in self.structure.cycles)

    @property
    def time_unit(self) -> str:
        """The unit of `cycles` and `half_life`, such as "year" or "day"; "value" without dates."""
        return self.outcome.time_unit

    @property
    def trend(self) -> float:
        """The trend's rise from the first value to the last, in their unit; 0 without one."""
        return self.structure.trend

    @property
    def removable(self) -> tuple[str, ...]:
        """What was found, as `remove=` names it."""
        part = self.selection.model.deterministic
        return tuple(compress(REMOVABLE, (part.sinusoids, part.degree, part.change_points)))

    @cached_property
    def implications(self) -> Implications:
        """The error bars and the risk in words, and in a table with a column for each finalist."""
        return Implications(self.data, self.selection, self.level)

    @property
    def mean_interval(self) -> ErrorBar:
        """(low, high) for the mean of the analysed values; NaN, with a note, if they have none."""
        return self.implications.mean_interval

    @property
    def trend_interval(self) -> ErrorBar:
        """A confidence interval for the trend, in the data's unit per `time_unit`.

        It is the slope of a straight line through the analysed values, even if the verdict names no
        trend. If "auto" took returns or differences, it is the drift of the series that was given.
        """
        return self.implications.trend_interval

    @property
    def effective_length(self) -> float:
        """How many independent values would fix the mean as well, by the best fit that has one."""
        return self.implications.effective_length

    def risk(self, horizon: int) -> Risk:
        """The spread of a sum of `horizon` values, over √horizon times that of one value."""
        return self.implications.risk(horizon)

    def forecast(self, steps: int) -> Forecast:
        """Forecast the next `steps` analysed values, with intervals, on the labels that follow.

        The intervals are checked on the last fifth of the series. If they clearly failed there, the
        forecast says so in its `notes`, and a `HurstvizWarning` is issued.
        """
        return self.implications.forecast(steps)

    @cached_property
    def sentences(self) -> Sentences:
        return self._wording(self.data.subject).sentences()

    @property
    def verdict(self) -> str:
        """The answer in a sentence."""
        return self.sentences.headline

    @cached_property
    def volatility(self) -> "Explanation | None":
        """The explanation of a price's volatility; None for any other series.

        It is of the log range if there are highs and lows, and else of the absolute returns. The
        models are fitted when this is first read.
        """
        if self.data.is_volatility or not self.data.is_price:
            return None
        try:
            return Explanation(self.data.clearest_volatility(), self.level)
        except DataError:  # such as a price whose every step has the same size
            return None

    @property
    def volatility_verdict(self) -> str:
        """The verdict on a price's `volatility`, which names its measure; else empty."""
        if self.volatility is None:
            return ""
        data = self.volatility.data
        measure = "log range of high and low" if data.transform == LOG_RANGE else data.noun
        subject = f"the volatility ({short_noun(measure)})"
        return self.volatility._wording(subject).sentences().headline

    @property
    def notes(self) -> tuple[str, ...]:
        return (self.data.summary, *self.data.notes, *fitting_notes(self.data.models.fitted))

    @cached_property
    def rows(self) -> list[dict[str, Any]]:
        """The best model of each kind, and the one that H comes from, the lowest BIC first."""
        fitted = self.data.models.fitted
        best: dict[tuple[bool, ...], FittedModel] = {}
        for model in fitted.identified:
            noise, part = model.noise, model.deterministic
            traits = noise.fractional, len(noise.free), part.degree, part.change_points
            best.setdefault(tuple(map(bool, (*traits, part.sinusoids))), model)
        models = sorted(dict.fromkeys([*best.values(), fitted.h_model]), key=attrgetter("bic"))
        return [self._row(model, model.bic - models[0].bic) for model in models]

    def _row(self, model: FittedModel, behind: float) -> dict[str, Any]:
        structure = Structure.of(self.data, model)
        fitted: dict[str, Any] = model.noise.parameters(model.vector)
        fitted |= {name: value for name, value in structure.as_dict().items() if value}
        return {
            "explanation": model_in_words(self.data, self.selection, model, structure, brief=True),
            "fractional": model.noise.fractional,
            "noise": model.noise.name,
            "h": model.h,
            "parameters": fitted,
            "score": behind,
        }

    def to_frame(self) -> pd.DataFrame:
        """The best model of each kind with its `parameters`. `score` is BIC above the best."""
        return pd.DataFrame(self.rows)

    def table(self, most: int = 6) -> text.TextTable:
        finalists = [
            next(r for r in self.rows if r["fractional"] == kind) for kind in (True, False)
        ]
        finalists += [row for row in self.rows if row["h"] == self.h and row not in finalists][:1]
        others = [row for row in self.rows if row not in finalists][: most - len(finalists)]
        return [["Explanation", "Noise", "BIC above the best"]] + [
            [text.capital(row["explanation"]), row["noise"], f"{row['score']:.1f}"]
            for row in self.rows
            if row in finalists + others
        ]

    def as_record(self) -> dict[str, Any]:
        found: dict[str, Any] = {
            "conclusion": str(self.conclusion),
            "evidence": str(self.evidence),
            "lead": self.lead,
            "margin": self.margin,
            "h": self.h,
            "h_identified": self.h_identified,
            "interval": list(self.interval),
            "d": self.d,
            "half_life": self.half_life if math.isfinite(self.half_life) else None,
            "time_unit": self.time_unit,
        }
        return found | self.structure.as_dict() | {"models": self.rows}

    def volatility_record(self) -> dict[str, Any] | None:
        """The verdict on a price's volatility for an export, with its measure and its notes."""
        if self.volatility is None:
            return None
        return {
            "transform": self.volatility.data.transform,
            "length": len(self.volatility.data.whole),
            "verdict": self.volatility.verdict,
            "notes": self.volatility.notes,
        } | self.volatility.as_record()

    def plot(self) -> Any:
        """The series under what was found in it, and its spectrum, as one plotly Figure."""
        return as_plotly(explanation_row(self.data, self.structure, self.h_identified))

    def summary(self) -> Summary:
        lines = list(filter(None, [self.volatility_verdict, self.sentences.detail]))
        return Summary(self.verdict, lines, [self.table()], self.notes)


def explain(
    data: Any,
    transform: str | None = Recipe.transform,
    *,
    level: float = AnalysisOptions.level,
    duplicates: str | None = None,
    every: str | int | None = None,
    aggregate: str | None = None,
) -> Explanation:
    """Compare models with and without long memory by BIC. Nothing is simulated.

    Both sides may have cycles, a trend and level shifts. This decides the verdict of `analyze`.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        Numbers, or anything that `load` takes. With dates, the day, week and year are tried first.
    transform : str
        As for `analyze`.
    level : float
        The confidence level of strong evidence and of the interval for H.
    duplicates : {None, "last", "first", "mean", "keep"}
        What to do with repeated dates; by default they are an error.
    every, aggregate
        Resampling, as for `analyze`.

    Returns
    -------
    Explanation

    References
    ----------
    Kass and Raftery (1995), Journal of the American Statistical Association 90, 773, for the grades
    of ΔBIC; Zhang and Siegmund (2007), Biometrics, for the penalty on change points.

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
    found.selection  # noqa: B018  (any error belongs to this call)
    found.data.warn_if_misnamed()
    return found

"""Put the outcome of model selection into words: a headline, and the figures that support it."""

from dataclasses import dataclass, replace
from typing import NamedTuple

from hurstviz.models.constants import WEAK_MEMORY
from hurstviz.models.diagnostics import half_life
from hurstviz.models.evidence import Evidence, Reason, SelectionResult, informative_values
from hurstviz.models.fitting import FittedModel
from hurstviz.models.noise_models import HIGHEST_H, LOWEST_H, WHITE_NOISE
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import and_list, capital, percent, signed
from hurstviz.verdict.structure import Structure
from hurstviz.verdict.wording.checks import check_in_words
from hurstviz.verdict.wording.models import (
    duration,
    features_in_words,
    memory_in_words,
    model_in_words,
)

_NOTICEABLE_HALF_LIFE = 2  # in values; shorter memory is left out of the headline's claim
_SEVERAL_SHORT_MEMORIES = "though several short memories together would look the same"
_FINDINGS = {
    Reason.UNIT_ROOT: "levels with a unit root",
    Reason.OVERDIFFERENCED: "differenced once too often",
    Reason.ROUNDED: "open: rounding hides the answer",
    Reason.MISFIT: "open: no model fits",
    Reason.RAW_VALUES_DISAGREE: "open: depends on the few largest values",
    Reason.H_OUT_OF_RANGE: "open: H is outside the range of long memory",
}


class Sentences(NamedTuple):
    """The text of a verdict, in parts.

    `headline` states the verdict, and `detail` gives the figures that support it. `dissent` says so
    if the estimators disagree. `caveat` is a caution to show where there is no room for `detail`.
    """

    headline: str
    detail: str
    dissent: str = ""
    caveat: str = ""


@dataclass(frozen=True)
class VerdictWording:
    """Writes the sentences and phrases that report the verdict on long memory in one series.

    `structure` holds the cycles, trend and shifts that the text should mention. `subject` is the
    name of the analysed values in a sentence, and is empty if the sentence before has named them.
    Without `shows_h`, the headline leaves out the model's H.
    """

    data: PreparedSeries
    result: SelectionResult
    structure: Structure
    level: float
    subject: str
    shows_h: bool = True
    question: str = "The question"

    def sentences(self) -> Sentences:
        """Return the headline, detail and caveat that suit the grade of evidence."""
        match self.result.evidence:
            case Evidence.STRONG:
                return self._strong()
            case Evidence.SUGGESTIVE:
                return self._suggestive()
            case Evidence.OPEN:
                return self._open()
            case Evidence.AGAINST:
                return self._against()

    def finding(self) -> str:
        """Return the verdict as a short phrase for a table, such as "long memory (H = 0.74)"."""
        if self.result.reason is Reason.FEW_VALUES:
            return "open: too few values differ" if self._mostly_constant else "too short"
        if self.result.reason in _FINDINGS:
            return _FINDINGS[self.result.reason]
        if self.result.evidence is Evidence.OPEN:
            return f"open: {self._memory}, or {self._rival()}"
        if self.result.evidence is Evidence.AGAINST:
            reservation = "; long memory is not ruled out" if self.result.not_ruled_out else ""
            return self.best_fit + reservation
        memory = and_list([self._memory_with_h, *features_in_words(self.structure)])
        return memory if self.result.evidence is Evidence.STRONG else f"perhaps {memory}"

    def memory(self) -> str:
        """Return a table cell: H and its interval, or the half-life if short memory fits best."""
        if self.result.evidence is not Evidence.AGAINST:
            if not self.result.h_identified:
                return "H not identified"
            low, high = self.result.interval
            return f"H = {self.result.h:z.2f} ({low:z.2f} to {high:z.2f})"
        if self.result.reason in _FINDINGS:
            return "–"
        half_life_in_values = half_life(self.result.fitted, self.result.model)
        return (
            f"half-life {duration(self.data, half_life_in_values)}"
            if half_life_in_values
            else "none"
        )

    def _subject_after(self, preposition: str = "") -> str:
        """Return a phrase such as " in DJIA daily returns", or "" if there is no subject."""
        return f" {joined(preposition, self.subject)}" if self.subject else ""

    @property
    def _d(self) -> float:
        """The fractional differencing parameter d of the series before any differencing."""
        return self.result.h - 0.5 + self.data.transform.differences

    @property
    def _memory(self) -> str:
        """The name of the behaviour that the estimated H indicates, such as "long memory"."""
        return memory_in_words(self.result.h, self.result)

    @property
    def _memory_with_h(self) -> str:
        """A phrase such as "long memory (H = 0.74)", without H if the data do not determine it."""
        if not (self.result.h_identified and self.shows_h):
            return self._memory
        return f"{self._memory} (H = {self.result.h:z.2f})"

    @property
    def best_fit(self) -> str:
        """A phrase that describes the selected model."""
        return model_in_words(self.data, self.result, self.result.model, self.structure)

    @property
    def _features_clause(self) -> str:
        """A clause such as ", on top of a yearly cycle"; "" without cycles, trend or shifts."""
        features = features_in_words(self.structure)
        return f", on top of {and_list(features)}" if features else ""

    @property
    def _interval(self) -> str:
        """The confidence interval for H as a phrase, such as "95% interval 0.61 to 0.80".

        An end that only marks the limit of the range searched is left out, as in "up to 0.80".
        """
        low, high = self.result.interval
        ends = f"{low:z.2f} to {high:z.2f}"
        if low <= LOWEST_H:
            ends = "without bounds" if high >= HIGHEST_H else f"up to {high:z.2f}"
        elif high >= HIGHEST_H:
            ends = f"from {low:z.2f} upwards"
        return f"{percent(self.level)} interval {ends}"

    @property
    def estimate(self) -> str:
        """A phrase with H and its confidence interval, or only the interval if H is unclear."""
        if not self.result.h_identified:
            return f"the data do not pin H down ({self._interval})"
        return f"H = {self.result.h:z.2f} ({self._interval})"

    @property
    def _delta_bic(self) -> str:
        """A sentence with ΔBIC, the side that it favours and the threshold for strong evidence."""
        delta_bic = self.result.fitted.delta_bic
        side = f"in favour of {self._memory}" if delta_bic > 0 else "against long memory"
        needed = signed(self.result.threshold)
        return f"ΔBIC = {signed(delta_bic)} {side}; strong evidence needs {needed}."

    @property
    def _mostly_constant(self) -> bool:
        """Whether more than half of the series is one repeated value."""
        return informative_values(self.result.fitted) < len(self.result.fitted.values)

    def _structure_of(self, model: FittedModel) -> Structure:
        return Structure.of(self.data, self.result.fitted, model)

    def _strong(self) -> Sentences:
        """Return the sentences for strong evidence of long memory or anti-persistence."""
        claim = (
            f"Strong evidence of {self._memory}{self._subject_after('in')}{self._features_clause}"
        )
        claim += f": {self.estimate}" if self.shows_h else ""
        detail = joined(self._delta_bic, self._unnamed_features_note())
        if self.result.fitted.h_allows_for_noise:
            return Sentences(f"{claim}, {_SEVERAL_SHORT_MEMORIES}.", detail)
        return Sentences(joined(f"{claim}.", self._sentence_on_d()), detail)

    def _suggestive(self) -> Sentences:
        """Return the sentences for evidence that favours long memory without being strong."""
        estimate = capital(self.estimate)
        if self.result.h_identified:
            whose = "the levels have" if self.data.transform.differences else "so"
            estimate += f", and {whose} d = {self._d:z.2f}"
        return Sentences(
            f"{capital(self._memory_with_h)} fits{self._subject_after()} "
            f"best{self._features_clause}, but the data do not rule out {self._rival()}.",
            joined(
                self._delta_bic,
                f"{estimate}." if self.shows_h or not self.result.h_identified else "",
                self._unnamed_features_note(),
            ),
            caveat="Only strong evidence is a claim.",
        )

    def _sentence_on_d(self) -> str:
        """Return a sentence that interprets the differencing parameter d, or "" if none is needed.

        If returns or differences were analysed, it gives d of the original levels. If levels with d
        from 0.5 to 1 were analysed, it also gives the H of their steps.
        """
        if not (self.result.h_identified and self.shows_h):
            return ""
        d = self._d
        comes_back = "not stationary, but unlike a random walk"
        if self.data.transform.differences:
            meaning = f": they are {comes_back} they come back" if 0.5 <= d < 1 else ""
            return f"The levels have d = {d:.2f}{meaning}."
        if not 0.5 <= d < 1:
            return ""
        steps = f"its steps are anti-persistent (H = {self.result.h - 1:.2f})"
        if self.result.interval[0] < 1:
            return f"With d = {d:.2f} the series may not be stationary; {steps}."
        return f"With d = {d:.2f} the series is {comes_back} it comes back; {steps}."

    def _unnamed_features_note(self) -> str:
        """Return a sentence on the top model's cycles, trend or shifts that the headline omits."""
        top_model = self.result.fitted.identified[0]
        if top_model.deterministic == self.result.model.deterministic:
            return ""
        unnamed = features_in_words(self._structure_of(top_model).less(self.structure))
        if not unnamed:
            return ""
        return (
            f"The table ranks first a model with {and_list(unnamed)}; the verdict names only "
            "features that clearly improve the fit, also beside long memory."
        )

    def _rival(self) -> str:
        """Describe the best model without long memory in a phrase.

        If ΔBIC alone decided the verdict, features that the headline already names are left out.
        """
        structure = self._structure_of(self.result.rival)
        if self.result.reason is Reason.DELTA_BIC:
            structure = structure.less(self.structure)
        return model_in_words(self.data, self.result, self.result.rival, structure)

    def _open(self) -> Sentences:
        """Return the sentences for an undecided verdict, with the reason why it is undecided."""
        fitted, result = self.result.fitted, self.result
        numbers = f"{self._delta_bic} {capital(self.estimate)}."
        match result.reason:
            case Reason.FEW_VALUES:
                return self._too_few_values()
            case Reason.ROUNDED:
                return _without_numbers(
                    f"Rounding hides the answer{self._subject_after('for')}: the price moves by "
                    "only a few ticks.",
                    "Even constant volatility would look persistent, so no H here can be trusted. "
                    "Resample to longer periods.",
                )
            case Reason.MISFIT:
                why = "no model fits the spectrum, with or without long memory"
                if cycles := features_in_words(replace(self.structure, shifts={}, trend=0.0)):
                    why = f"beside {and_list(cycles)}, {why}"
                numbers = self._delta_bic
            case Reason.RAW_VALUES_DISAGREE:
                assert result.raw_delta_bic is not None
                why = "the answer depends on the few largest values"
                numbers = (
                    f"ΔBIC = {signed(fitted.delta_bic)} for the ranks, but "
                    f"{signed(result.raw_delta_bic)} for the raw values, in which the largest "
                    "weigh most."
                )
            case Reason.INTERVAL_DISAGREES:
                why = f"the best fit is {self._rival()}, but the interval for H excludes 0.5"
            case Reason.RIVAL_OUTLASTS_SERIES:
                why = f"the best fit is {self._rival()}, which is slow enough to act as long memory"
            case Reason.RIVAL_NEEDS_MOVING_LEVEL:
                table_first = self._structure_of(fitted.rival)
                best_fit = model_in_words(self.data, result, fitted.rival, table_first)
                why = (
                    f"the best fit is {best_fit}, but long memory moves the level in such ways too"
                )
            case Reason.H_OUT_OF_RANGE:
                why = "the best fit has an H outside the range of long memory, 0 to 1.5"
            case _:
                why = f"{self._memory_with_h} fits about as well as {self._rival()}"
                why += self._features_clause
        check = check_in_words(self.data, result.reason)
        headline = f"{self.question} is open{self._subject_after('for')}: {why}."
        return Sentences(headline, joined(numbers, check), caveat=check)

    def _too_few_values(self) -> Sentences:
        """Return the verdict's sentences for a series that is too short or mostly constant."""
        count = informative_values(self.result.fitted)
        length = len(self.result.fitted.values)
        needed = "It takes several hundred to see even strong memory"
        if self._mostly_constant:
            return _without_numbers(
                f"{self.question} is open{self._subject_after('for')}: only {count} of the "
                f"{length:,} values differ from the rest.",
                f"{needed}, whatever the table of models says. Try sums over longer periods.",
            )
        return _without_numbers(
            f"Too short to tell whether there is long memory{self._subject_after('in')}: only "
            f"{count} values.",
            f"{needed}. The best fit is {self.best_fit}.",
        )

    def _against(self) -> Sentences:
        """Return the sentences for evidence against long memory, naming what fits better."""
        data, model = self.data, self.result.model
        if self.result.reason is Reason.UNIT_ROOT:
            advice = "Test their returns or differences instead." if not data.transform.noun else ""
            return _without_numbers(
                f"A unit root fits{self._subject_after()} best: these are levels that drift like a "
                "random walk.",
                joined(
                    "Unlike long memory, such levels need never come back.",
                    check_in_words(data, Reason.UNIT_ROOT),
                    advice,
                ),
            )
        if self.result.reason is Reason.OVERDIFFERENCED:
            h = f" (H = {self.result.h:z.2f})" if self.result.h_identified else ""
            return _without_numbers(
                f"No sign of long memory{self._subject_after('in')}: these are the steps of a "
                f"stationary series{h}.",
                "An H of 0 or less means differenced once too often. Test the levels as they are.",
            )
        verb = "the best fit is"
        if model.noise == WHITE_NOISE and not features_in_words(self.structure):
            is_plural = (
                data.transform.noun and not data.transform.measures_volatility
            )  # the subject may be "the volatility"
            verb = "they look like" if is_plural else "the values look like"
        headline = f"No sign of long memory{self._subject_after('in')}: {verb} {self.best_fit}."
        if (half_life_in_values := half_life(self.result.fitted, model)) >= _NOTICEABLE_HALF_LIFE:
            half_life_phrase = f"with a half-life of {duration(data, half_life_in_values)}"
            headline = f"Short memory fits{self._subject_after()} best, {half_life_phrase}"
            headline += f"{self._features_clause}."

        if self.result.interval[1] <= WEAK_MEMORY:
            caveat = "Weak memory could still be missed."
            limits = f"Weak memory could still be missed: {self.estimate}."
        elif self.result.not_ruled_out:
            headline += " Long memory is not ruled out."
            caveat = limits = f"The data leave room for a high H ({self._interval})."
        else:
            caveat = "Every model with long memory fits clearly worse."
            limits = f"{caveat} Those models by themselves allow a high H ({self._interval})."
        detail = joined(self._delta_bic, limits, self._unnamed_features_note())
        return Sentences(headline, detail, caveat=caveat)


def joined(*sentences: str) -> str:
    """Join the non-empty sentences with spaces."""
    return " ".join(filter(None, sentences))


def _without_numbers(headline: str, detail: str) -> Sentences:
    """Return the sentences of a verdict whose detail gives no ΔBIC and so also serves as caveat."""
    return Sentences(headline, detail, caveat=detail)

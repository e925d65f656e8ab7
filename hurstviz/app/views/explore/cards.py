"""Explore's cards: the fitted models, and the tests that run only when someone unfolds them."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from hurstviz.analysis.explanation import Explanation
from hurstviz.analysis.plots import series_as_explained, spectrum_plot
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording.models import fitting_notes
from hurstviz.app.state.session import ViewContext, error_text
from hurstviz.app.widget.glossary import glossed
from hurstviz.app.widget.parts import (
    Control,
    Parts,
    button,
    card,
    controls,
    folded,
    hint_line,
    markup,
    plot,
    row,
    slot,
    tag,
)
from hurstviz.options import HasOptions, option, switch
from hurstviz.scaling.crossover import Crossover, crossover, two_slopes
from hurstviz.scaling.heart_rate import heart_rate_dfa
from hurstviz.scaling.lo_and_qu import both_tests
from hurstviz.scaling.multifractal import WidthTest, exponents_plot, mfdfa, singularity_plot
from hurstviz.text import and_list, list_html, table_html

MODELS_CARD = card(
    "What explains it best",
    row(slot("spectrum", "hv-plot"), slot("ranking", "hv-result hv-wrapping"), classes="hv-two"),
    hint="models with and without long memory, fitted to the spectrum",
)
_SCORES = (
    "BIC is a model's misfit plus a penalty for every parameter, so lower is better. ΔBIC is the "
    "lowest BIC without long memory, less the lowest with it."
)
_BEATS = re.compile(r"beat|(?<![a-z])(rri?|nni?|ibi|hrv|hrm)(?![a-z])", re.IGNORECASE)


def explained_parts(found: Explanation) -> Parts:
    detail = tag("p", found.sentences.detail)
    scores = tag("p", " ".join([_SCORES, *fitting_notes(found.data.models.fitted)]), "hv-hint")
    series = series_as_explained(found.data, found.structure, selectable=True)
    spectrum = spectrum_plot(found.data.models.fitted, found.h_identified)
    return {
        "series": plot(series, f"{found.data.subject} through time", select="range"),
        "spectrum": plot(spectrum, "The spectrum, with the best model of each kind"),
        "ranking": markup(glossed(detail + table_html(found.table()) + scores)),
    }


def removal_part(found: Explanation, offered: bool) -> Parts:
    """What has been removed can always be put back."""
    data, buttons = found.data, list[Control]()
    if data.recipe.remove:
        buttons.append(button("remove", f"Put back the {and_list(data.recipe.remove)}"))
    elif offered and found.removable:
        label = f"Remove the {and_list(found.removable)}"
        buttons.append(button("remove", label, ",".join(found.removable)))
    return {"removal": controls(*buttons)}


@dataclass(frozen=True)
class Unfolded(HasOptions):
    meaning: bool = option(False, switch())
    rivals: bool = option(False, switch())
    slopes: bool = option(False, switch())
    multifractal: bool = option(False, switch())


@dataclass(frozen=True)
class Card:
    """A card that unfolds. `fill` gives the part of its name, and any parts inside that."""

    title: str
    hint: str
    fill: Callable[[ViewContext, Analysis], Parts]


def _meaning(context: ViewContext, analysis: Analysis) -> Parts:
    found = analysis.explanation.implications
    sentences = "".join(tag("p", one) for one in found.sentences)
    numbers = table_html(found.table()) + "".join(map(hint_line, found.notes))
    outlook = found.outlook
    if outlook.failure:
        forecast, kind = markup(tag("p", outlook.failure, "hv-failure")), "hv-result"
    else:
        forecast, kind = (
            plot(outlook.figure(), "The end of the series, and its forecast"),
            "hv-plot",
        )
    remarks = [note for note in outlook.notes if note != outlook.failure]
    on_forecast = tag("p", " ".join([outlook.backtest.sentence, *remarks]))
    both = slot("forecast", kind), slot("meaning-table", "hv-result hv-wrapping")
    return {
        "meaning": markup(glossed(sentences + row(*both, classes="hv-two"))),
        "forecast": forecast,
        "meaning-table": markup(glossed(on_forecast + numbers)),
    }


def _rivals(context: ViewContext, analysis: Analysis) -> Parts:
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed
    why = "One null is chosen" if analysis.options.null else "White noise is not rejected"
    nulls = tag("p", f"{why}, so no other null is simulated.")
    if analysis.rivals:
        analysis.try_rivals(context.progress)
        nulls = table_html(analysis.nulls_table())
    tests = context.session.remember(
        "tests", (data, level, seed), lambda: both_tests(data, level, seed)
    )
    return {"rivals": markup(glossed(nulls + "".join(tag("p", one) for one in tests)))}


def _slopes(context: ViewContext, analysis: Analysis) -> Parts:
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed

    def make() -> Parts:
        found = crossover(data.whole, level=level, seed=seed, progress=context.progress)
        numbers = table_html(found.table())
        about = f"{data.subject} {data.provenance.column} {data.provenance.origin}"
        if data.transform == "as is" and _BEATS.search(about):
            heart = heart_rate_dfa(data.series, level)
            numbers += table_html(heart.table()) + "".join(map(hint_line, heart.notes))
        both = slot("two-slopes", "hv-plot"), slot("slopes-table", "hv-result hv-wrapping")
        return {
            "slopes": markup(_told(analysis, found, row(*both, classes="hv-two"))),
            "two-slopes": plot(two_slopes(found), "DFA's log-log plot with two lines"),
            "slopes-table": markup(glossed(numbers)),
        }

    return context.session.remember("slopes", (data, level, seed), make)


def _multifractal(context: ViewContext, analysis: Analysis) -> Parts:
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed

    def make() -> Parts:
        test = mfdfa(data.whole).test(level, None, seed, context.progress)
        plots = row(slot("moments", "hv-plot"), slot("singularities", "hv-plot"), classes="hv-two")
        return {
            "multifractal": markup(_told(analysis, test, plots + table_html(test.table()))),
            "moments": plot(exponents_plot(test.result, test), "MFDFA: h against the moment q"),
            "singularities": plot(singularity_plot(test.result, test), "The singularity spectrum"),
        }

    return context.session.remember("multifractal", (data, level, seed), make)


def _told(analysis: Analysis, found: Crossover | WidthTest, shown: str) -> str:
    before = ["This is of the series before the removal."] if analysis.data.removal else []
    notes = f'<div class="hv-hint">{list_html([*before, *found.notes])}</div>'
    return glossed(tag("p", found.sentence) + shown + notes)


_CARDS = {
    "meaning": Card("What it means", "error bars, risk over time and a forecast", _meaning),
    "rivals": Card("Other nulls", "what else gives such estimates; Lo's and Qu's tests", _rivals),
    "slopes": Card("Two slopes", "does the log-log plot bend?", _slopes),
    "multifractal": Card(
        "Many exponents", "MFDFA: do large and small moves differ?", _multifractal
    ),
}


def folded_cards(context: ViewContext) -> str:
    wanted = vars(context.settings.of(Unfolded))
    return "".join(
        folded(
            name, one.title, slot(name, "hv-result hv-further"), hint=one.hint, open=wanted[name]
        )
        for name, one in _CARDS.items()
    )


def waiting(context: ViewContext) -> Parts:
    """What an unfolded card shows until it is `filled`: the last numbers may be another series'."""
    wanted = [name for name, is_open in vars(context.settings.of(Unfolded)).items() if is_open]
    return dict.fromkeys(wanted, markup(hint_line("Computing…")))


def filled(context: ViewContext, analysis: Analysis, parts: Parts) -> Parts:
    """`parts` with those of the unfolded cards, each of which shows as soon as it is there."""
    for name in waiting(context):
        context.meanwhile(parts.copy)
        try:
            parts = parts | _CARDS[name].fill(context, analysis)
        except Exception as error:  # a fault in one card must not cost the page
            parts = parts | {name: markup(tag("p", error_text(error)))}
    return parts

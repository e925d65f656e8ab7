"""The Explore view's cards (boxes) for the fitted models and for further tests.

The further tests are in collapsible cards, and run only when the user opens one.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording import lo_and_qu_sentences
from hurstviz.app.state.session import ViewContext, error_text
from hurstviz.app.widget.glossary import with_tooltips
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
from hurstviz.scaling.multifractal import WidthTest, exponents_plot, mfdfa, singularity_plot
from hurstviz.series.transforms import AS_IS
from hurstviz.text import and_list, list_html, table_html
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.models import fitting_notes
from hurstviz.verdict.wording.verdict import joined

MODELS_CARD = card(
    "What explains it best",
    row(slot("spectrum", "hv-plot"), slot("ranking", "hv-result hv-wrapping"), classes="hv-two"),
    hint="models with and without long memory, fitted to the spectrum",
)
_BIC_HINT = (
    "BIC is a model's misfit plus a penalty for every parameter, so lower is better. ΔBIC is the "
    "lowest BIC without long memory, less the lowest with it."
)
# Words and abbreviations that suggest intervals between heartbeats.
_HEARTBEAT_WORDS = re.compile(r"beat|(?<![a-z])(rri?|nni?|ibi|hrv|hrm)(?![a-z])", re.IGNORECASE)


def explained_parts(explanation: Explanation) -> Parts:
    """Return the plots and table that show the fitted models: the series, spectrum and ranking."""
    detail = tag("p", joined(explanation.sentences.detail, explanation.why_h()))
    scores = tag("p", " ".join([_BIC_HINT, *fitting_notes(explanation.fitted)]), "hv-hint")
    series = explanation.series_figure(selectable=True)
    spectrum = explanation.spectrum_figure()
    return {
        "series": plot(
            series, f"{explanation.data.description.subject} through time", select="range"
        ),
        "spectrum": plot(spectrum, "The spectrum, with the best model of each kind"),
        "ranking": markup(with_tooltips(detail + table_html(explanation.table()) + scores)),
    }


def removal_part(explanation: Explanation, offered: bool) -> Parts:
    """Return a button that removes the detected trend, shifts or cycles, or that puts them back.

    Removal is offered only if `offered` is true. Putting back is always offered after a removal.
    """
    data, buttons = explanation.data, list[Control]()
    if data.recipe.remove:
        buttons.append(button("remove", f"Put back the {and_list(data.recipe.remove)}"))
    elif offered and explanation.removable:
        label = f"Remove the {and_list(explanation.removable)}"
        buttons.append(button("remove", label, ",".join(explanation.removable)))
    return {"removal": controls(*buttons)}


@dataclass(frozen=True)
class Unfolded(HasOptions):
    """Which collapsible cards of the Explore view are open, with a switch for each."""

    meaning: bool = option(False, switch())
    rivals: bool = option(False, switch())
    slopes: bool = option(False, switch())
    multifractal: bool = option(False, switch())


@dataclass(frozen=True)
class Card:
    """A collapsible box in the Explore view, whose content is computed only when it is open.

    `fill` returns that content: HTML stored under the card's own name, and any plots or tables that
    this HTML has placeholders for.
    """

    title: str
    hint: str
    fill: Callable[[ViewContext, Analysis], Parts]


def meaning(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the "What it means" card: the memory's effect on error bars, risk and forecasts."""
    implications = analysis.explanation.implications
    sentences = "".join(tag("p", sentence) for sentence in implications.sentences)
    numbers = table_html(implications.table()) + "".join(map(hint_line, implications.notes))
    outlook = implications.outlook
    if outlook.failure:
        forecast, classes = markup(tag("p", outlook.failure, "hv-failure")), "hv-result"
    else:
        forecast = plot(outlook.figure(), "The end of the series, and its forecast")
        classes = "hv-plot"
    remarks = [note for note in outlook.notes if note != outlook.failure]
    forecast_text = tag("p", " ".join([outlook.backtest.sentence, *remarks]))
    slots = slot("forecast", classes), slot("meaning-table", "hv-result hv-wrapping")
    return {
        "meaning": markup(with_tooltips(sentences + row(*slots, classes="hv-two"))),
        "forecast": forecast,
        "meaning-table": markup(with_tooltips(forecast_text + numbers)),
    }


def _rivals(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the "Other nulls" card: tests against further null models, and Lo's and Qu's tests."""
    analysis.try_rivals(context.progress)
    return rivals_so_far(context, analysis)


def rivals_so_far(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the "Other nulls" card with only those null models that have been simulated."""
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed
    reason = "One null is chosen" if analysis.options.null else "White noise is not rejected"
    nulls = tag("p", f"{reason}, so no other null is simulated.")
    if analysis.rivals:
        nulls = table_html(analysis.nulls_table(with_rivals=False))
    tests = context.session.remember(
        "tests", (data, level, seed), lambda: lo_and_qu_sentences(analysis.explanation, seed)
    )
    return {
        "rivals": markup(with_tooltips(nulls + "".join(tag("p", sentence) for sentence in tests)))
    }


def _slopes(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the "Two slopes" card: a test for a crossover (bend) in DFA's log-log plot.

    If the data's name suggests heartbeat intervals, the DFA exponents used in cardiology are added.
    """
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed

    def make() -> Parts:
        result = crossover(data.sample, level=level, seed=seed, progress=context.progress)
        numbers = table_html(result.table())
        description = (
            f"{data.description.subject} {data.provenance.column} {data.provenance.origin}"
        )
        if data.transform == AS_IS and _HEARTBEAT_WORDS.search(description):
            heart = heart_rate_dfa(data.series, level)
            numbers += table_html(heart.table()) + "".join(map(hint_line, heart.notes))
        slots = slot("two-slopes", "hv-plot"), slot("slopes-table", "hv-result hv-wrapping")
        return {
            "slopes": markup(_test_html(analysis, result, row(*slots, classes="hv-two"))),
            "two-slopes": plot(two_slopes(result), "DFA's log-log plot with two lines"),
            "slopes-table": markup(with_tooltips(numbers)),
        }

    return context.session.remember("slopes", (data, level, seed), make)


def _multifractal(context: ViewContext, analysis: Analysis) -> Parts:
    """Return the "Many exponents" card: multifractal DFA, with a test of its spectrum's width."""
    data, level, seed = analysis.data, analysis.options.level, analysis.options.seed

    def make() -> Parts:
        test = mfdfa(data.sample).test(level, None, seed, context.progress)
        plots = row(slot("moments", "hv-plot"), slot("singularities", "hv-plot"), classes="hv-two")
        return {
            "multifractal": markup(_test_html(analysis, test, plots + table_html(test.table()))),
            "moments": plot(exponents_plot(test.result, test), "MFDFA: h against the moment q"),
            "singularities": plot(singularity_plot(test.result, test), "The singularity spectrum"),
        }

    return context.session.remember("multifractal", (data, level, seed), make)


def _test_html(analysis: Analysis, result: Crossover | WidthTest, content: str) -> str:
    """Return the HTML of a test's card: its conclusion, then `content`, then its notes."""
    removal_note = (
        ["This is of the series before the removal."] if analysis.explanation.removal else []
    )
    notes = f'<div class="hv-hint">{list_html([*removal_note, *result.notes])}</div>'
    return with_tooltips(tag("p", result.sentence) + content + notes)


_CARDS = {
    "meaning": Card("What it means", "error bars, risk over time and a forecast", meaning),
    "rivals": Card("Other nulls", "what else gives such estimates; Lo's and Qu's tests", _rivals),
    "slopes": Card("Two slopes", "does the log-log plot bend?", _slopes),
    "multifractal": Card(
        "Many exponents", "MFDFA: do large and small moves differ?", _multifractal
    ),
}


def folded_cards(context: ViewContext) -> str:
    """Return the HTML of the Explore view's collapsible cards, with placeholders for content."""
    is_open = vars(context.settings.of(Unfolded))
    return "".join(
        folded(
            name,
            entry.title,
            slot(name, "hv-result hv-further"),
            hint=entry.hint,
            open=is_open[name],
        )
        for name, entry in _CARDS.items()
    )


def waiting(context: ViewContext) -> Parts:
    """Return a "Computing…" placeholder for each open card of the Explore view.

    It replaces the card's previous results, which may belong to another series.
    """
    open_cards = [name for name, is_open in vars(context.settings.of(Unfolded)).items() if is_open]
    return dict.fromkeys(open_cards, markup(hint_line("Computing…")))


def filled(context: ViewContext, analysis: Analysis, parts: Parts) -> Parts:
    """Compute the content of each open card of the Explore view, and return it added to `parts`.

    Each card is displayed as soon as it is ready. A card that fails shows its error message.
    """
    for name in waiting(context):
        context.meanwhile(parts.copy)
        try:
            parts = parts | _CARDS[name].fill(context, analysis)
        except Exception as error:  # an error in one card must not blank the whole page
            parts = parts | {name: markup(tag("p", error_text(error)))}
    return parts

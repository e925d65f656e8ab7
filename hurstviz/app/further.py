"""The cards of Explore that are worked out only when someone unfolds them."""

from collections.abc import Callable
from dataclasses import dataclass

from hurstviz.analysis.result import Analysis
from hurstviz.app.parts import Parts, folded, hint_line, markup, slot, table
from hurstviz.app.session import ViewContext, error_text
from hurstviz.errors import DataError
from hurstviz.options import HasOptions, option, switch


@dataclass(frozen=True)
class Unfolded(HasOptions):
    rivals: bool = option(False, switch())


@dataclass(frozen=True)
class Card:
    """`fill` gives the part that has the card's name, and any that this one holds."""

    title: str
    hint: str
    fill: Callable[[ViewContext, Analysis], Parts]


def _rivals(context: ViewContext, analysis: Analysis) -> Parts:
    if not analysis.rivals:
        why = "One null is chosen" if analysis.options.null else "White noise is not rejected"
        return {"rivals": markup(hint_line(f"{why}, so no other is tried."))}
    analysis.try_rivals(context.progress)
    return {"rivals": table(analysis.nulls_table())}


_CARDS = {"rivals": Card("Other nulls", "what else could give these estimates", _rivals)}


def cards(context: ViewContext) -> str:
    wanted = vars(context.settings.of(Unfolded))
    return "".join(
        folded(name, one.title, slot(name, "hv-result"), hint=one.hint, open=wanted[name])
        for name, one in _CARDS.items()
    )


def filled(context: ViewContext, analysis: Analysis, parts: Parts) -> Parts:
    """`parts` with those of the unfolded cards, each of which shows as soon as it is there."""
    wanted = [name for name, is_open in vars(context.settings.of(Unfolded)).items() if is_open]
    parts = parts | dict.fromkeys(wanted, markup(hint_line("Simulating…")))
    for name in wanted:
        context.meanwhile(parts.copy)
        try:
            parts = parts | _CARDS[name].fill(context, analysis)
        except DataError as error:
            parts = parts | {name: markup(hint_line(error_text(error)))}
    return parts

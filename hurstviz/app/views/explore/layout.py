"""The arrangement of the Explore view's cards, on the page and in a report."""

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.views.explore import cards, cutoffs
from hurstviz.app.widget.parts import (
    Part,
    card,
    hint_line,
    markup,
    row,
    slot,
    tag,
)
from hurstviz.core.estimators.registry import Method, method_of
from hurstviz.core.inference.lengths import PATHS_PER_LENGTH
from hurstviz.core.simulation.nulls import null_of
from hurstviz.text import percent

NOTES_CARD = card("What was done", slot("notes", "hv-result"))
_LENGTHS_TITLE = tag("p", "H of white noise, and of this series (◆)", "hv-hint hv-small")
_CUTOFFS_TITLE = tag("p", "Does H depend on the cutoff? Grey is noise", "hv-hint hv-small")
_READING_THE_TABLE = (
    "A null band is where the estimate falls without long memory. Stars mark the 90%, 95% and 99% "
    "levels. Published bands are Weron's (2002), made for dyadic box sizes and shown where their "
    "cutoffs apply; the verdict never rests on them."
)


def layout(options: AnalysisOptions, *further: str, selectable: bool = True) -> Part:
    """Return the HTML layout of the Explore view, with placeholders for its plots and tables.

    The `further` cards come last. `selectable` says whether a range can be chosen by dragging.
    """
    null = null_of(options.null or "white").title
    level, rows = percent(options.level), "hv-many" if len(options.methods) > 3 else ""
    return markup(
        row(
            card(
                "The series",
                slot("series", "hv-plot hv-low"),
                slot("prepared", "hv-result"),
                corner=f'<div class="hv-corner">{slot("removal")}{slot("drawn")}</div>',
                hint="drag to choose a range" if selectable else "",
                mouse_hint=True,
            ),
            card(
                "Every estimate of H",
                slot("forest", "hv-plot hv-low"),
                slot("reading-h", "hv-result"),
                hint=f"bars: {level} of {null}",
                corner=" ",
            ),
            classes="hv-lead",
        ),
        row(*map(_method_card, map(method_of, options.methods)), classes=rows),
        hint_line(
            cutoffs.WHY_THEY_DIFFER_WITHOUT_MODELS if options.null else cutoffs.WHY_THEY_DIFFER
        ),
        hint_line(
            f"Above each slider, solid points are fitted and grey holds {level} of {null}. Below "
            f"it are the mean and {level} band of white noise at each length, from "
            f"{PATHS_PER_LENGTH:,} paths, and then H at every cutoff over the band of white noise."
        ),
        "" if options.null else cards.MODELS_CARD,
        card("The numbers", slot("table", "hv-result"), footnote=_READING_THE_TABLE),
        *further,
    )


def _method_card(method: Method) -> str:
    """Return the HTML of one estimator's box: its log-log plot, cutoff slider and smaller plots."""
    lengths = _LENGTHS_TITLE + slot(f"lengths-{method.name}", "hv-plot hv-low hv-lengths")
    by_cutoff = _CUTOFFS_TITLE + slot(f"cutoffs-{method.name}", "hv-plot hv-low")
    return card(
        "",
        slot(f"loglog-{method.name}", "hv-plot hv-loglog"),
        slot(f"cutoff-{method.name}"),
        lengths,
        by_cutoff if method.cutoff_option else "",
    )

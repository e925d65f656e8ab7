"""The sheets of a report that have no controls: comparisons, rolling windows and tests."""

from collections.abc import Mapping, Sequence
from typing import Any

import pandas as pd

from hurstviz.analysis.comparison import Comparison, Key
from hurstviz.analysis.difference import HDifference
from hurstviz.analysis.rolling.wording import rolling_sentences
from hurstviz.app.report.document import Sheet, offline, settings_card
from hurstviz.app.widget.parts import answer, card, folded, markup, notes, plot, slot, table
from hurstviz.core.cross_correlation import CrossCorrelation
from hurstviz.core.plots.series import rolling_plot, series_plot
from hurstviz.core.plots.style import Figure
from hurstviz.series.prepare import PreparedSeries
from hurstviz.text import Summary, TextTable, some_of

FOREST_TITLE, SPLIT_TITLE = "Each H on its null band", "Before and after"
DCCA_TITLE = "Cross-correlation by box size"
MOST_DRAWN = 40


def summary_sheet(
    title: str,
    summary: Summary,
    figures: Mapping[str, Figure],
    settings: Mapping[str, Any],
    folded_tables: Mapping[str, TextTable] | None = None,
    details: Sequence[str] = (),
) -> Sheet:
    """Return a sheet with a summary's sentences and tables, then the figures, by title.

    The `folded_tables`, by title, and the summary's notes with the further `details` stay
    collapsed.
    """
    parts = {"answer": answer(summary.headline, *summary.lines)}
    parts |= {"table": table(*summary.tables), "notes": notes(*summary.notes, *details)}
    cards = [card("", slot("table", "hv-result hv-wrapping"), classes="hv-long-list")] * bool(
        summary.tables
    )
    for position, (label, figure) in enumerate(figures.items()):
        parts[f"plot-{position}"] = plot(figure, label)
        cards.append(card(label, slot(f"plot-{position}", "hv-plot"), corner=" "))
    for position, (label, rows) in enumerate((folded_tables or {}).items()):
        parts[f"table-{position}"] = table(rows)
        cards.append(folded(f"table-{position}", label, slot(f"table-{position}", "hv-result")))
    cards += [folded("done", "What was done", slot("notes", "hv-result")), settings_card(settings)]
    every_table = [*summary.tables, *(folded_tables or {}).values()]
    content = offline(title, parts | {"body": markup(*cards)})
    return Sheet(title, content, summary._replace(tables=every_table).html())


def comparison_sheet(
    title: str,
    comparison: Comparison,
    settings: Mapping[str, Any],
    classical: bool = False,
    keys: Sequence[Key] | None = None,
) -> Sheet:
    """Return the sheet of a comparison. Its figure has the rows with these `keys`, or all rows."""
    keys = list(comparison.analyses if keys is None else keys)
    first = f", the first {MOST_DRAWN} rows" if len(keys) > MOST_DRAWN else ""
    figures = {FOREST_TITLE + first: comparison.forest(keys[:MOST_DRAWN])} if keys else {}
    if comparison.before_after and comparison.changes:
        figures = {SPLIT_TITLE: comparison.before_after.figure(MOST_DRAWN)}
    summary = comparison.summary(classical)
    # A reader must meet the cautions and the failures without unfolding anything.
    summary = summary._replace(lines=[*summary.lines, *summary.notes], notes=())
    others = {"Each series": comparison.overview(), "The classical tests": comparison.table()}
    further = {label: rows for label, rows in others.items() if rows not in summary.tables}
    details = comparison.notes_on_rows(list(comparison.analyses))
    return summary_sheet(title, summary, figures, settings, further, details)


def sheet_of_comparison(comparison: Comparison, classical: bool = False) -> Sheet:
    """Return the sheet of a comparison, with a title and settings from its own rows."""
    names = [name for name, _ in comparison.volatility_rows] + list(comparison.failures)
    settings: dict[str, Any] = {}
    for first in list(comparison.analyses.values())[:1]:
        recipe = first.data.recipe
        settings = {"transform": recipe.transform, **recipe.steps(), **first.options.as_dict()}
    title = f"comparison of {some_of(names)}"
    return comparison_sheet(title, comparison, settings, classical)


def rolling_sheet(
    data: PreparedSeries,
    frame: pd.DataFrame,
    settings: Mapping[str, Any],
    change: HDifference | None = None,
) -> Sheet:
    """Return the sheet of a series' rolling H, and of any `change` at a date."""
    figures = {"The series": series_plot(data.series, data.transform.noun or "value")}
    figures["H through time"] = rolling_plot(frame, frame.attrs["color"], data.series.index)
    headline, *lines = rolling_sentences(data, frame)
    if change:
        lines += [change.sentence, *change.lines]
        figures[SPLIT_TITLE] = change.figure()
    done = [f"Origin: {data.provenance.origin}.", *frame.attrs["notes"]]
    settings = {"transform": data.transform.name, **data.recipe.steps(), **settings}
    summary = Summary(headline, lines, [change.table()] if change else [], done)
    return summary_sheet(data.description.subject, summary, figures, settings)


def difference_sheet(result: HDifference) -> Sheet:
    title = " against ".join(result.names)
    if result.split:
        title = f"{result.sides[0].description.subject}, split at {result.split}"
    return summary_sheet(title, result.summary(), {"The difference in H": result.figure()}, {})


def correlation_sheet(result: CrossCorrelation) -> Sheet:
    return summary_sheet(result.subject, result.summary(), {DCCA_TITLE: result.figure()}, {})

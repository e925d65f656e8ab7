"""Two ticked rows of the Compare view: their difference in H, rolling H and cross-correlation."""

import json
from dataclasses import dataclass, field, replace
from typing import Any

import pandas as pd

from hurstviz.analysis.comparison import Comparison
from hurstviz.analysis.dcca import correlation_between
from hurstviz.analysis.difference import HDifference, difference_between
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.rolling.estimates import usual_window
from hurstviz.analysis.rolling.table import roll
from hurstviz.app import snippets
from hurstviz.app.report.document import Sheet
from hurstviz.app.report.summaries import DCCA_TITLE, summary_sheet
from hurstviz.app.state.session import Loaded, State, ViewContext
from hurstviz.app.views.compare.selection import Compared
from hurstviz.app.widget.parts import Parts, card, finding, markup, plot, row, slot, without_python
from hurstviz.core.cross_correlation import CrossCorrelation
from hurstviz.core.plots.series import several_rolling_plot
from hurstviz.core.plots.style import Figure
from hurstviz.errors import DataError
from hurstviz.progress import Progress
from hurstviz.series.pairs import Pair
from hurstviz.text import Summary

_MOST_WINDOWS = 1000


@dataclass
class TwoRows:
    """What was found about two series. A result is None if one of the `problems` prevents it."""

    names: tuple[str, str]
    difference: HDifference | None = None
    correlation: CrossCorrelation | None = None
    figures: dict[str, Figure] = field(default_factory=dict)
    problems: list[str] = field(default_factory=list)

    @classmethod
    def of(
        cls, names: tuple[str, str], pair: Pair, options: AnalysisOptions, progress: Progress
    ) -> "TwoRows":
        result = cls(names)
        try:
            result.difference = difference_between(pair, options, progress, names)
            result._add_rolling_figure(result.difference.sides, options, progress)
        except DataError as error:
            result.problems.append(f"H could not be compared. {error}")
        try:
            simulation = options.level, None, options.seed, progress
            result.correlation = correlation_between(pair, None, *simulation, names)
            result.figures[DCCA_TITLE] = result.correlation.figure()
        except DataError as error:
            reason = "" if any(str(error) in each for each in result.problems) else error
            result.problems.append(f"The cross-correlation could not be measured. {reason}".strip())
        return result

    def _add_rolling_figure(self, pair: Pair, options: AnalysisOptions, progress: Progress) -> None:
        """Add a figure of both series' rolling H, if they have one kind of time axis."""
        if len({isinstance(data.series.index, pd.DatetimeIndex) for data in pair}) > 1:
            return
        lengths = [len(data.series) for data in pair]
        window, step = usual_window(min(lengths)), max(1, max(lengths) // _MOST_WINDOWS)
        paths = {}
        for name, data in zip(self.names, pair, strict=True):
            h = roll(data, window, step, options, progress)["h"]
            paths["h", name] = h.tz_localize(None) if isinstance(h.index, pd.DatetimeIndex) else h
        table = pd.concat(paths, axis=1, sort=True)
        table.attrs = {"label": "DFA"}
        self.figures[f"H in windows of {window:,} values"] = several_rolling_plot(table)

    @property
    def sentences(self) -> list[str]:
        difference = [self.difference.sentence, *self.difference.lines] if self.difference else []
        correlation = [self.correlation.sentence] if self.correlation else []
        return [*difference, *correlation, *map(without_python, self.problems)]

    def parts(self) -> Parts:
        """Return the card with the sentences, and the figures side by side."""
        figures = {f"pair_{at}": item for at, item in enumerate(self.figures.items())}
        cards = (
            card(title, slot(name, "hv-plot"), corner=" ") for name, (title, _) in figures.items()
        )
        text = card(" and ".join(self.names), slot("pair_text", "hv-result"))
        return {
            "pair": markup(text, row(*cards, classes="hv-two") if figures else ""),
            "pair_text": finding(self.sentences[0], self.sentences[1:]),
            **{name: plot(figure, title) for name, (title, figure) in figures.items()},
        }

    def sheet(self) -> Sheet:
        """Return the results as a sheet of a report."""
        results = [result for result in (self.difference, self.correlation) if result]
        notes = list(dict.fromkeys(note for result in results for note in result.notes))
        tables = [result.table() for result in results]
        summary = Summary(self.sentences[0], self.sentences[1:], tables, notes)
        return summary_sheet(" and ".join(self.names), summary, self.figures, {})

    def columns(self) -> dict[str, Any]:
        """Return the columns that the exported row of the second series gets."""
        columns: dict[str, Any] = {"compared_with": self.names[0]}
        if result := self.difference:
            columns |= {"difference": result.estimate, "difference_low": result.low}
            columns |= {"difference_high": result.high, "difference_pvalue": result.pvalue}
        if self.correlation:
            columns["dcca_pvalue"] = self.correlation.pvalue
            columns |= {f"rho_{n}": rho for n, rho in self.correlation.to_frame()["rho"].items()}
        return columns

    def code(self, arguments: dict[str, Any]) -> str:
        """Return the lines to add to the script of the comparison, which has the dict `series`."""
        both = ", ".join(f"series[{name!r}]" for name in self.names)
        calls = {"h_difference": self.difference, "dcca": self.correlation}
        return "".join(snippets.printed(call, both, arguments) for call in calls if calls[call])


def ticked_rows(context: ViewContext, comparison: Comparison) -> TwoRows | None:
    """Return the results for the two ticked rows, or None unless the comparison has both."""
    series = {key[0]: comparison.analyses[key].data for key in comparison.volatility_rows}
    names = [name for name in context.settings.of(Compared).paired if name in series]
    if len(names) < 2:
        return None
    chosen, (first, second) = context.settings.options(), names
    options = AnalysisOptions(level=chosen.level, seed=chosen.seed, methods=("dfa",))
    key = (first, second), (series[first], series[second]), options
    return context.session.remember("pair", key, lambda: TwoRows.of(*key, context.progress))


def toggle(state: State, name: str, _: Loaded | None) -> State:
    """Return the state with a row ticked or unticked. A third tick replaces the first."""
    names = state.settings.of(Compared).paired
    names = [other for other in names if other != name] if name in names else [*names, name][-2:]
    pair = json.dumps(names, ensure_ascii=False) if names else ""
    return replace(state, settings=state.settings.with_values(pair=pair))

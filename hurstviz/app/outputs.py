"""`show`: display text, plots and tables in a notebook, using the same widget as the dashboard."""

import io
import json
import re
from base64 import b64encode
from typing import Any

import pandas as pd

from hurstviz.app.widget import parts
from hurstviz.app.widget.parts import Control, Part, Parts
from hurstviz.app.widget.surface import Surface
from hurstviz.core.estimate import Estimate
from hurstviz.core.plots.saving import title_of
from hurstviz.core.plots.series import series_plot
from hurstviz.core.plots.style import GRID, INK
from hurstviz.sources.load import as_series
from hurstviz.text import table_html

_NEEDS_PYTHON = re.compile(r"\b(?!transform=)\w+=|hv\.|\w_\w|after loading")
_AXIS = {"gridcolor": GRID, "zerolinecolor": GRID, "automargin": True}
_THEME_NEUTRAL_TEMPLATE = {
    "layout": {"xaxis": _AXIS, "yaxis": _AXIS, "shapedefaults": {"line": {"color": INK}}}
}


class Outputs(Surface):
    """The widget that `show` returns: text, plots and tables that `update` can replace."""

    def update(self, *outputs: Any) -> None:
        """Replace the displayed outputs by new ones, given as for `show`. Plots redraw in place."""
        self.publish(page_of(outputs), state="done")

    def fade(self) -> None:
        """Dim the displayed outputs until the next `update`, to show that they are outdated."""
        self.publish(self.parts, state="outdated")


def show(*outputs: Any) -> Outputs:
    """Display text, plots, tables and hurstviz results in a widget for Jupyter or Voilà.

    Parameters
    ----------
    *outputs
        The things to display, one below the other. The items of a list are placed side by side.
        Each can be text, a plotly or matplotlib figure, a Series or one-dimensional array (drawn as
        a line), a DataFrame, an `Estimate` (drawn as its plot), or an `Analysis` or `Comparison`
        (shown as its table). An exception is shown as a warning for a visitor, without any advice
        that needs Python. Any other object is shown by its HTML representation, its `plot` method
        or its text, whichever it has first.

    Returns
    -------
    widget
        A widget that can be displayed alone or put in any ipywidgets box. Its method
        ``update(*outputs)`` replaces what it shows, and ``fade()`` dims it until then.

    Raises
    ------
    ValueError
        If a Series or array cannot be read as one column of numbers.

    Examples
    --------
    >>> noise = hv.simulate("white", 256)
    >>> shown = hv.show("Two methods on noise", [hv.rs(noise), hv.dfa(noise)])
    >>> shown.update("And a third", hv.gph(noise))
    """
    shown = Outputs()
    shown.update(*outputs)
    return shown


def page_of(outputs: Any, controls: list[Control] | None = None) -> Parts:
    """Lay out notebook outputs below optional controls, and return the widget's content by name.

    Each item of a tuple gets its own row, and the items of a list share a row.
    """
    shown: Parts = {}
    rows = []
    for group in outputs if isinstance(outputs, tuple) else (outputs,):
        slots = []
        for output in group if isinstance(group, list) else [group]:
            name = f"output-{len(shown)}"
            shown[name] = part = _part(output)
            slots.append(parts.slot(name, "hv-plot hv-fixed" if "figure" in part else "hv-result"))
        rows.append(parts.row(*slots))
    # The controls sit outside the HTML that is replaced, so that a slider drag is not interrupted.
    frame = parts.slot("controls", "hv-bar") + parts.slot("outputs", "hv-live")
    return {
        "root": parts.markup(f'<div class="hv-live">{frame}</div>'),
        "controls": parts.controls(*controls or []),
        "outputs": parts.markup("".join(rows)),
        **shown,
    }


def _part(output: Any) -> Part:
    """Convert one output (text, table, figure, series or result) into HTML or a plot to display."""
    if isinstance(output, str):
        return parts.markup(parts.tag("p", output, "hv-text"))
    if isinstance(output, Exception):
        return parts.markup(parts.tag("p", _for_visitors(str(output)), "hv-failure"))
    if isinstance(output, pd.DataFrame):
        named = output if output.index.names == [None] else output.reset_index()
        cells = [[_cell(value) for value in row] for row in named.itertuples(index=False)]
        return parts.markup(table_html([[str(name) for name in named.columns], *cells]))
    if hasattr(output, "to_plotly_json"):
        figure = json.loads(output.to_json())
        # The page supplies the height, the background and the colour of text, to suit its theme.
        clear = "rgba(0,0,0,0)"
        figure["layout"] = {"paper_bgcolor": clear, "plot_bgcolor": clear, **figure["layout"]}
        figure["layout"]["template"] = _THEME_NEUTRAL_TEMPLATE
        if figure["layout"].get("height") == 400:
            del figure["layout"]["height"]
        return parts.plot(figure, title_of(figure))
    for picture in (output, getattr(output, "figure", None)):  # a Figure, or its Axes
        if hasattr(picture, "savefig"):
            return _image_of(picture)
    if isinstance(output, pd.Series) or hasattr(output, "__array__"):
        series = pd.Series(output, dtype="float64")
        title = "" if series.name is None else str(series.name)
        return parts.plot(series_plot(as_series(series), title), title or "series")
    has_table = hasattr(output, "_repr_html_") and not isinstance(output, Estimate)
    if has_table and (html := output._repr_html_()):
        return parts.markup(html)
    if hasattr(output, "plot"):
        return _part(output.plot())
    return _part(str(output))


def _for_visitors(message: str) -> str:
    """Return an error's cause, and those of its further sentences that a page can follow."""
    cause, *advice = re.split(r"(?<=[.?]) (?=[A-Z])", message)
    followable = [sentence for sentence in advice if not _NEEDS_PYTHON.search(sentence)]
    return parts.without_python(" ".join([cause, *followable]))


def _image_of(figure: Any) -> Part:
    """Return a matplotlib figure as an SVG image in HTML.

    The background is white even in a dark theme, since the figure's text is black.
    """
    saved = io.BytesIO()
    figure.savefig(saved, format="svg", bbox_inches="tight", facecolor="white")
    source = f"data:image/svg+xml;base64,{b64encode(saved.getvalue()).decode()}"
    return parts.markup(f'<img alt="A matplotlib figure" style="max-width: 100%" src="{source}">')


def _cell(value: Any) -> str:
    """Format a table cell: a dash for a missing value, and four decimals for a float."""
    return "–" if pd.isna(value) else f"{value:.4f}" if isinstance(value, float) else str(value)

"""Sliders and plots for notebooks, on the same widget as the dashboard."""

import inspect
import json
from collections.abc import Callable
from typing import Any

import pandas as pd

from hurstviz.analysis.text import table_html
from hurstviz.app import parts
from hurstviz.app.parts import Control, Part, Parts
from hurstviz.app.session import error_text
from hurstviz.app.surface import Surface
from hurstviz.app.worker import Worker
from hurstviz.errors import OptionError
from hurstviz.plots.series import series_plot
from hurstviz.plots.style import GRID, INK

_AXIS = {"gridcolor": GRID, "zerolinecolor": GRID, "automargin": True}
_READS_ON_ANY_THEME = {
    "layout": {"xaxis": _AXIS, "yaxis": _AXIS, "shapedefaults": {"line": {"color": INK}}}
}


def show(*outputs: Any) -> Surface:
    """Draw results in Jupyter and Voilà alike, one below the other; a list makes a row.

    Parameters
    ----------
    *outputs
        Text, a plotly Figure, a Series or array, a DataFrame, an `Estimate` (drawn as its plot),
        or an `Analysis` or `Comparison` (shown as its table).

    Returns
    -------
    widget

    Examples
    --------
    >>> noise = hv.simulate("white", 256)
    >>> shown = hv.show("Two methods on noise", [hv.rs(noise), hv.dfa(noise)])
    """
    surface = Surface()
    surface.publish(_page(outputs), state="done")
    return surface


def live(function: Callable[..., Any], **choices: Any) -> "Live":
    """Show what `function` returns, as `show` does, with a control for each keyword.

    Parameters
    ----------
    function : callable
        Returns one output or a tuple of them. Its defaults are where the controls start.
    **choices
        For each argument: a list of numbers makes a slider, a list of strings a menu, a bool a
        checkbox and a string a text box.

    Returns
    -------
    Live

    Examples
    --------
    >>> hv.live(lambda h=0.7: hv.dfa(hv.simulate("fgn", 256, h=h)), h=[0.3, 0.5, 0.7]).values
    {'h': 0.7}
    """
    return Live(function, choices)


class Live(Surface):
    """The widget that `live` returns.

    Attributes
    ----------
    values : dict
        The arguments that its controls stand at.

    Examples
    --------
    >>> hv.live(lambda name: f"Hello, {name}", name="class").values
    {'name': 'class'}
    """

    def __init__(self, function: Callable[..., Any], choices: dict[str, Any]) -> None:
        super().__init__()
        self._function = function
        self._choices = {
            name: given if isinstance(given, bool | str) else [_python(one) for one in given]
            for name, given in choices.items()
        }
        self.values = {name: self._initial(name) for name in choices}
        self._asked: dict[str, Any] = {}
        self._worker = Worker(self._refresh)
        # The first run is in the open, so that a mistake in the function raises in its cell.
        self.publish(_page(function(**self.values), self._controls(self.values)), state="done")

    def _initial(self, name: str) -> Any:
        given = self._choices[name]
        if not isinstance(given, list):
            return given
        if not given:
            raise OptionError(f"{name} needs at least one choice.")
        parameter = inspect.signature(self._function).parameters.get(name)
        return parameter.default if parameter and parameter.default in given else given[0]

    def _controls(self, values: dict[str, Any]) -> list[Control]:
        made = []
        for name, value in values.items():
            label, given = name.replace("_", " "), self._choices[name]
            if isinstance(given, bool):
                made.append(parts.check(name, label, value))
            elif isinstance(given, str):
                made.append(parts.text(name, label, value))
            elif all(isinstance(one, int | float) for one in given):
                made.append(parts.slider(name, label, value, given))
            else:
                made.append(parts.select(name, label, value, given))
        return made

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        if message.get("type") != "set":
            return super().receive(message, buffers)
        values = dict(self.values)
        for name, sent in message["values"].items():
            given = self._choices[name]
            if isinstance(given, list):
                values[name] = next((one for one in given if str(one) == sent), values[name])
            else:
                values[name] = sent == "1" if isinstance(given, bool) else str(sent)
        self.values = values
        self._asked = {"page": message.get("page"), "answers": message.get("number")}
        self._worker.request()

    def wait(self, timeout: float | None = None) -> bool:
        return self._worker.wait(timeout)

    def _refresh(self) -> None:
        asked, values = self._asked, self.values
        try:
            self.publish(
                _page(self._function(**values), self._controls(values)), state="done", **asked
            )
        except Exception as error:
            page = _page("", self._controls(values))
            page["output-0"] = parts.markup(parts.tag("p", error_text(error), "hv-failure"))
            self.publish(page, state="done", **asked)


def _python(value: Any) -> Any:
    return value.item() if hasattr(value, "item") else value


def _page(outputs: Any, controls: list[Control] | None = None) -> Parts:
    shown: Parts = {}
    rows = []
    for group in outputs if isinstance(outputs, tuple) else (outputs,):
        slots = []
        for output in group if isinstance(group, list) else [group]:
            name = f"output-{len(shown)}"
            shown[name] = part = _part(output)
            slots.append(parts.slot(name, "hv-plot hv-fixed" if "figure" in part else "hv-result"))
        rows.append(parts.row(*slots))
    # The controls sit outside the part that changes, so that a drag is never interrupted.
    frame = parts.slot("controls", "hv-bar") + parts.slot("outputs", "hv-live")
    return {
        "root": parts.markup(f'<div class="hv-live">{frame}</div>'),
        "controls": parts.controls(*controls or []),
        "outputs": parts.markup("".join(rows)),
        **shown,
    }


def _part(output: Any) -> Part:
    if isinstance(output, str):
        return parts.markup(parts.tag("p", output, "hv-text"))
    if isinstance(output, pd.DataFrame):
        named = output if output.index.names == [None] else output.reset_index()
        cells = [[_cell(value) for value in row] for row in named.itertuples(index=False)]
        return parts.markup(table_html([[str(name) for name in named.columns], *cells]))
    if hasattr(output, "to_plotly_json"):
        figure = json.loads(output.to_json())
        # The page supplies the height, the background and the colour of text, to suit its theme.
        clear = "rgba(0,0,0,0)"
        figure["layout"] = {"paper_bgcolor": clear, "plot_bgcolor": clear, **figure["layout"]}
        figure["layout"]["template"] = _READS_ON_ANY_THEME
        if figure["layout"].get("height") == 400:
            del figure["layout"]["height"]
        return parts.plot(figure, figure["layout"].get("title", {}).get("text", "plot"))
    if isinstance(output, pd.Series) or hasattr(output, "__array__"):
        series = pd.Series(output, dtype="float64")
        title = "" if series.name is None else str(series.name)
        return parts.plot(series_plot(series, title), title or "series")
    if hasattr(output, "_repr_html_"):
        return parts.markup(output._repr_html_())
    if hasattr(output, "plot"):
        return _part(output.plot())
    return _part(str(output))


def _cell(value: Any) -> str:
    return "–" if pd.isna(value) else f"{value:.4f}" if isinstance(value, float) else str(value)

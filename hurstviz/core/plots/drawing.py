"""Turn a figure's dict into a plotly Figure, or redraw an existing Figure from it."""

import re
from typing import Any

from hurstviz.core.plots.style import Figure, Trace, plain
from hurstviz.errors import OptionError

_TRACE_TAG = "hurstviz"  # marks the traces that a redraw may replace; those a user has added stay
_HIDDEN_TRACE: Trace = {"type": "scatter", "x": [], "y": [], "visible": False}


def drawn(figure: Figure, traces: int, title: str | None, target: Any) -> Any:
    """Return the figure dict as a plotly Figure: a new one, or `target` updated in place.

    Hidden traces pad the figure to the given number of `traces`, so that a later update can show a
    shaded range without adding a trace.
    """
    import plotly.graph_objects as go
    from plotly.basedatatypes import BaseFigure

    unused = [_HIDDEN_TRACE] * (traces - len(figure["data"]))
    data = [_marked(trace) for trace in [*unused, *figure["data"]]]
    layout = {"annotations": [], "shapes": [], "title": {}, "meta": {}, **figure["layout"]}
    if title:
        layout["title"] = {"text": plain(str(title)), "x": 0, "xref": "paper"}
        layout["title"] |= {"y": 1, "yanchor": "top", "pad": {"t": 12}}
        layout["margin"] = layout["margin"] | {"t": layout["margin"]["t"] + 36}
    if target is None:
        return go.Figure({"data": data, "layout": {"template": "none", "height": 400, **layout}})
    if not isinstance(target, BaseFigure):
        raise OptionError(
            f"fig must be a plotly Figure or FigureWidget; got {type(target).__name__}."
        )
    _redraw(target, data, layout)
    return target


def _marked(trace: Trace) -> Trace:
    """Return a copy of the trace, tagged as drawn by hurstviz so that a redraw may replace it."""
    # Only the dashboard uses a trace's uid, and a FigureWidget needs to assign its own.
    return {key: value for key, value in trace.items() if key != "uid"} | {"uirevision": _TRACE_TAG}


def _redraw(target: Any, data: list[Trace], layout: dict[str, Any]) -> None:
    """Update a plotly Figure in place with new traces and layout, keeping traces the user added."""
    tagged = [trace for trace in target.data if trace.uirevision == _TRACE_TAG]
    if len(data) > len(tagged):  # the first drawing in this figure
        target.add_traces(data[len(tagged) :])
    padded = [*data, *[_marked(_HIDDEN_TRACE)] * (len(tagged) - len(data))]
    with target.batch_update():
        for trace, replacement in zip(tagged, padded, strict=False):
            for key in (trace.to_plotly_json() | replacement).keys() - {"type", "uid"}:
                trace[key] = replacement.get(key)
        for key, value in layout.items():
            target.layout[key] = value


def recoloured(figure: Figure, old: str, new: str | None) -> Figure:
    """Return the figure with the hex colour `old` replaced by the CSS colour `new`.

    Translucent uses of `old` keep their opacity. If `new` is None, the figure is unchanged.
    """
    if new is None:
        return figure
    import plotly.graph_objects as go

    try:
        go.scatter.Line(color=new)
    except ValueError:
        raise OptionError(f'color must be such as "teal" or "#0F7FC4"; got {new!r:.40}.') from None
    faint_old = "rgba({},{},{},".format(*bytes.fromhex(old[1:]))

    def with_new(content: Any) -> Any:
        if isinstance(content, dict):
            return {key: with_new(value) for key, value in content.items()}
        is_old = isinstance(content, str) and (content == old or content.startswith(faint_old))
        return new if is_old else content

    data = []
    for trace in figure["data"]:
        colors = f"{trace.get('fillcolor')} {trace.get('marker')}"
        opacity = re.search(rf"{re.escape(faint_old)}([\d.]+)", colors)
        data.append(with_new(trace) | ({"opacity": float(opacity[1])} if opacity else {}))
    annotations = [with_new(label) for label in figure["layout"].get("annotations", [])]
    return {"data": data, "layout": figure["layout"] | {"annotations": annotations}}

"""Turn a figure's dict into a plotly Figure, or redraw an existing Figure from it."""

import re
from typing import Any

from hurstviz.errors import OptionError
from hurstviz.plots.style import Figure, Trace, plain

_OURS = "hurstviz"  # marks the traces that a redraw may replace; those a user has added stay
_UNUSED: Trace = {"type": "scatter", "x": [], "y": [], "visible": False}


def drawn(figure: Figure, traces: int, title: str | None, target: Any) -> Any:
    """A plotly Figure of the `figure`: a new one, or the `target` redrawn in one batch.

    Hidden traces make up the number of `traces`, so that a later redraw with a band adds none.
    """
    import plotly.graph_objects as go
    from plotly.basedatatypes import BaseFigure

    unused = [_UNUSED] * (traces - len(figure["data"]))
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
    # Only the page uses a trace's uid, and a FigureWidget needs to assign its own.
    return {key: value for key, value in trace.items() if key != "uid"} | {"uirevision": _OURS}


def _redraw(target: Any, data: list[Trace], layout: dict[str, Any]) -> None:
    ours = [trace for trace in target.data if trace.uirevision == _OURS]
    if len(data) > len(ours):  # the first drawing in this figure
        target.add_traces(data[len(ours) :])
    padded = [*data, *[_marked(_UNUSED)] * (len(ours) - len(data))]
    with target.batch_update():
        for trace, wanted in zip(ours, padded, strict=False):
            for key in (trace.to_plotly_json() | wanted).keys() - {"type", "uid"}:
                trace[key] = wanted.get(key)
        for key, value in layout.items():
            target.layout[key] = value


def recoloured(figure: Figure, old: str, new: str | None) -> Figure:
    """The figure with the colour `new`, as CSS names it, wherever it had the hex colour `old`."""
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

"""Turn a figure's dict into a plotly Figure, or redraw an existing Figure from it."""

from typing import Any

from hurstviz.core.plots.style import HIDDEN, Figure, Trace, plain
from hurstviz.errors import OptionError

_TRACE_TAG = "hurstviz"  # marks the traces that a redraw may replace; those a user has added stay


def as_plotly(figure: Figure, title: str | None = None, target: Any = None) -> Any:
    """Return the figure dict as a plotly Figure: a new one, or `target` updated in place."""
    import plotly.graph_objects as go
    from plotly.basedatatypes import BaseFigure

    data = [_marked(trace) for trace in figure["data"]]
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
    padded = [*data, *[_marked(HIDDEN)] * (len(tagged) - len(data))]
    with target.batch_update():
        for trace, replacement in zip(tagged, padded, strict=False):
            for key in (trace.to_plotly_json() | replacement).keys() - {"type", "uid"}:
                trace[key] = replacement.get(key)
        for key, value in layout.items():
            target.layout[key] = value


def checked_color(color: str | None) -> str | None:
    """Return the CSS colour that a user gave, if any, or raise `OptionError` if it is none."""
    import plotly.graph_objects as go

    try:
        go.scatter.Line(color=color)
    except ValueError:
        raise OptionError(
            f'color must be such as "teal" or "#0F7FC4"; got {color!r:.40}.'
        ) from None
    return color

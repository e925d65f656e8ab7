"""Turn a figure's dict into a plotly Figure, or draw it into a Figure that the user has."""

from typing import Any

from hurstviz.core.plots.style import HIDDEN, Figure, Trace, plain
from hurstviz.errors import OptionError

_TAG = "hurstviz"  # marks the traces, shapes and annotations that a redraw may replace
_ITEMS = ("annotations", "shapes")
_AXES = ("xaxis", "yaxis")


def as_plotly(
    figure: Figure,
    title: str | None = None,
    target: Any = None,
    row: int | None = None,
    col: int | None = None,
) -> Any:
    """Return the figure dict as a plotly Figure: a new one, or `target` updated in place.

    `row` and `col` choose among the subplots of `target`.
    """
    import plotly.graph_objects as go
    from plotly.basedatatypes import BaseFigure

    if target is not None and not isinstance(target, BaseFigure):
        raise OptionError(
            f"fig must be a plotly Figure or FigureWidget; got {type(target).__name__}."
        )
    axes, layout = _axes_of(target, row, col), dict(figure["layout"])
    data = [_marked(trace) for trace in figure["data"]]
    if axes:
        data, layout = _in_subplot(data, layout, axes, title)
    elif title:
        layout["title"] = {"text": plain(str(title)), "x": 0, "xref": "paper"}
        layout["title"] |= {"y": 1, "yanchor": "top", "pad": {"t": 12}}
        layout["margin"] = layout["margin"] | {"t": layout["margin"]["t"] + 36}
    if target is not None:
        _redraw(target, data, layout, axes)
        return target
    items = {key: _named(layout.pop(key, []), "x") for key in _ITEMS}
    of_axes = {name: _remembering(layout.pop(name)) for name in _AXES}
    layout = {"template": "none", "height": 400, **_remembering(layout), **of_axes, **items}
    return go.Figure({"data": data, "layout": layout})


def _axes_of(target: Any, row: int | None, col: int | None) -> tuple[str, str] | None:
    """Return the axes of a subplot, such as ("x2", "y2"); None for a figure without subplots."""
    has_grid = target is not None and target._has_subplots()
    if not has_grid and row is None and col is None:
        return None
    if not has_grid:
        raise OptionError("row and col need fig=, with a figure from plotly's make_subplots.")
    try:
        subplot = target.get_subplot(1 if row is None else row, 1 if col is None else col)
        x, y = (axis.plotly_name.replace("axis", "") for axis in (subplot.xaxis, subplot.yaxis))
    except (ValueError, AttributeError):
        raise OptionError(f"The figure has no x–y subplot at row {row}, col {col}.") from None
    return x, y


def _in_subplot(
    data: list[Trace], layout: dict[str, Any], axes: tuple[str, str], title: str | None
) -> tuple[list[Trace], dict[str, Any]]:
    """Return the traces and the layout moved to a subplot, without settings of the whole."""

    def moved(item: dict[str, Any]) -> dict[str, Any]:
        references = {}
        for letter, axis in zip("xy", axes, strict=True):
            on_data = item.get(f"{letter}ref", letter) == letter
            references[f"{letter}ref"] = axis if on_data else f"{axis} domain"
        return item | references

    items = {key: list(layout.get(key, [])) for key in _ITEMS}
    if title:
        at_top_right = {"x": 1, "y": 1, "xref": "paper", "yref": "paper", "yanchor": "bottom"}
        items["annotations"].append({"text": plain(str(title)), "showarrow": False} | at_top_right)
    placed = {"xaxis": axes[0], "yaxis": axes[1]} | (
        {} if layout["showlegend"] else {"showlegend": False}
    )
    of_axes = {name: layout[name] | {"automargin": True} for name in _AXES}
    return [trace | placed for trace in data], of_axes | {k: [*map(moved, items[k])] for k in items}


def _marked(trace: Trace) -> Trace:
    """Return a copy of the trace, tagged as drawn by hurstviz so that a redraw may replace it."""
    # Only the dashboard uses a trace's uid, and a FigureWidget needs to assign its own.
    return {key: value for key, value in trace.items() if key != "uid"} | {"uirevision": _TAG}


def _named(items: list[dict[str, Any]], x: str) -> list[dict[str, Any]]:
    """Return shapes or annotations tagged as drawn by hurstviz in the subplot with the axis `x`."""
    return [item | {"name": f"{_TAG} {x}"} for item in items]


def _remembering(settings: dict[str, Any]) -> dict[str, Any]:
    """Return settings with a copy of themselves, by which a redraw tells them from the user's."""
    return settings | {"uirevision": settings}


def _update(part: Any, settings: dict[str, Any]) -> None:
    """Give a layout or an axis new settings, except where the user has made their own."""
    current = part.to_plotly_json()
    earlier = current["uirevision"] if isinstance(current.get("uirevision"), dict) else {}
    as_stored = type(part)(earlier).to_plotly_json()
    for key in earlier.keys() | settings.keys():
        if not current.get(key) or current[key] == as_stored.get(key):
            part[key] = settings.get(key)
    part.uirevision = settings


def _redraw(
    target: Any, data: list[Trace], layout: dict[str, Any], axes: tuple[str, str] | None
) -> None:
    """Replace what hurstviz drew in a plotly Figure, or in one of its subplots."""
    x, y = axes or ("x", "y")
    tagged = [t for t in target.data if t.uirevision == _TAG and (t.xaxis or "x") == x]
    if len(data) > len(tagged):  # the first drawing in this figure
        target.add_traces(data[len(tagged) :])
    padded = [*data, *[_marked(HIDDEN) | {"xaxis": x, "yaxis": y}] * (len(tagged) - len(data))]
    with target.batch_update():
        for trace, replacement in zip(tagged, padded, strict=False):
            for key in (trace.to_plotly_json() | replacement).keys() - {"type", "uid"}:
                trace[key] = replacement.get(key)
        for key in _ITEMS:
            others = [item for item in target.layout[key] if item.name != f"{_TAG} {x}"]
            target.layout[key] = [*others, *_named(layout.pop(key, []), x)]
        for name, axis in zip(_AXES, (x, y), strict=True):
            _update(target.layout[name + axis[1:]], layout.pop(name))
        if target.layout.title.text and "title" not in (target.layout.uirevision or ()):
            layout.pop("margin", None)  # ours has no room for the user's title
        if not axes:
            _update(target.layout, layout)
    if hasattr(target, "_widget_data"):
        # A FigureWidget refreshes what a new view is sent only when it is a cell's own result.
        target._repr_mimebundle_()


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

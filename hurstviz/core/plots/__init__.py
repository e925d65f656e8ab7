"""Figures of results. They are built as plain dicts in plotly's schema, which is fast."""

from typing import Any

from hurstviz.core.plots.style import Figure


def as_plotly(figure: Figure) -> Any:
    """Convert a figure from a plain dict to a `plotly.graph_objects.Figure`."""
    import plotly.graph_objects as go

    layout = {"template": "none", "height": 400, **figure["layout"]}
    return go.Figure({"data": figure["data"], "layout": layout})

"""Results to figures. A figure here is a plain dict in plotly's schema, which is quick to make."""

from typing import Any

from hurstviz.plots.style import Figure


def as_plotly(figure: Figure) -> Any:
    import plotly.graph_objects as go

    layout = {"template": "none", "height": 400, **figure["layout"]}
    return go.Figure({"data": figure["data"], "layout": layout})

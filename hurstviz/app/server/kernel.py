"""An IPython extension for the kernels that serve a notebook other than the dashboard.

It sends tracebacks to the server's terminal, and draws plotly figures by `show`.
"""

from typing import Any

import plotly.graph_objects as go
import plotly.io
from ipykernel.kernelapp import IPKernelApp
from IPython.display import display
from plotly.io.base_renderers import ExternalRenderer

from hurstviz.app.outputs import show


class _InOurWidget(ExternalRenderer):  # type: ignore[misc]
    """Takes the place of plotly's own renderer, which the server leaves out for its size."""

    def render(self, fig_dict: dict[str, Any]) -> None:
        display(show(go.Figure(fig_dict)))  # type: ignore[no-untyped-call]


def load_ipython_extension(shell: Any) -> None:
    plotly.io.renderers["hurstviz"] = _InOurWidget()
    plotly.io.renderers.default = "hurstviz"
    plotly.io.renderers.render_on_display = True
    show_in_notebook = shell._showtraceback

    # Errors of cells and of widgets' callbacks both pass through here. Visitors see neither.
    def show_in_terminal_too(kind: Any, error: Any, lines: list[str]) -> None:
        IPKernelApp.instance().log.error("The notebook raised an error.\n%s", "\n".join(lines))
        show_in_notebook(kind, error, lines)

    shell._showtraceback = show_in_terminal_too

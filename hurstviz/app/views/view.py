"""What a view is, and the pieces that several views share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from hurstviz.analysis.prepare import PreparedSeries
from hurstviz.app.parts import Control, Part, Parts, plot
from hurstviz.app.session import Loaded, State, ViewContext
from hurstviz.options import HasOptions
from hurstviz.plots.series import series_plot


@dataclass(frozen=True)
class View:
    """`exports` labels the files that `render` offers; `tunable` adds the methods' options.

    The view's own `options` become URL parameters. `actions` answer its buttons and clicks.
    """

    title: str
    render: Callable[[ViewContext], Parts]
    sidebar: Callable[[ViewContext], list[Control]]
    exports: dict[str, str] = field(default_factory=dict)
    tunable: bool = False
    reads_data: bool = True
    options: type[HasOptions] = HasOptions
    actions: dict[str, Callable[[State, str, Loaded | None], State]] = field(default_factory=dict)


def series_part(context: ViewContext, data: PreparedSeries) -> Part:
    def make() -> Part:
        figure = series_plot(data.series, data.noun or data.provenance.unit or "value", True)
        return plot(figure, f"{data.subject} through time", select="range")

    return context.session.remember("series plot", data, make)

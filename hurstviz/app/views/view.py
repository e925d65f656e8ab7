"""What a view is, and the pieces that several views share."""

from collections.abc import Callable
from dataclasses import dataclass, field

from hurstviz.analysis.prepare import Prepared
from hurstviz.app.parts import Control, Part, Parts, plot
from hurstviz.app.session import Pass
from hurstviz.plots.series import series_plot


@dataclass(frozen=True)
class View:
    """`exports` labels the files that `render` offers; `tunable` adds the methods' options."""

    title: str
    render: Callable[[Pass], Parts]
    sidebar: Callable[[Pass], list[Control]]
    exports: dict[str, str] = field(default_factory=dict)
    tunable: bool = False


def series_part(this: Pass, data: Prepared) -> Part:
    def make() -> Part:
        figure = series_plot(data.series, data.noun or data.provenance.unit or "value", True)
        return plot(figure, f"{data.subject} through time", select="range")

    return this.session.remember("series plot", data, make)

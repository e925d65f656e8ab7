"""The `View` class, which describes a tab of the dashboard, and helpers that several tabs share."""

from collections.abc import Callable
from dataclasses import dataclass, field, replace

from hurstviz.app.state.session import Export, Loaded, State, ViewContext
from hurstviz.app.state.settings import Settings
from hurstviz.app.widget.parts import Control, Part, Parts, plot
from hurstviz.core.plots.saving import file_stem
from hurstviz.core.plots.series import series_plot
from hurstviz.options import HasOptions
from hurstviz.series.prepare import PreparedSeries

_ENDINGS = {"csv": ".csv", "json": ".json", "report": "-report.html", "python": ".py"}


def _try_one_series(context: ViewContext) -> None:
    context.requested_data(context.settings.recipe())


@dataclass(frozen=True)
class View:
    """The definition of one tab of the dashboard.

    Attributes
    ----------
    title
        The text on the tab.
    render
        Computes the results, and returns the HTML, plots and controls that show them.
    sidebar
        Returns the main controls of the sidebar.
    exports
        The formats that the view can export, such as "csv".
    folded
        Returns further controls, for a section of the sidebar that starts collapsed.
    reads_data
        Whether the view analyses data that the user selects.
    many
        Whether it analyses many series at once.
    span
        The names of the two settings that hold the start and the end of its range.
    options
        The class that declares the view's own options, which become URL parameters.
    actions
        Handlers for its buttons and plot clicks, by name. Each takes the state, the value sent and
        the series on screen, and returns the new state.
    try_source
        Reads and prepares the selected data, and raises an error if the view cannot use them.
    """

    title: str
    render: Callable[[ViewContext], Parts]
    sidebar: Callable[[ViewContext], list[Control]]
    exports: tuple[str, ...] = ()
    folded: Callable[[Settings], list[Control]] | None = None
    reads_data: bool = True
    many: bool = False
    span: tuple[str, str] = ("start", "end")
    options: type[HasOptions] = HasOptions
    actions: dict[str, Callable[[State, str, Loaded | None], State]] = field(default_factory=dict)
    try_source: Callable[[ViewContext], None] = _try_one_series


def exports(subject: str, **writers: Callable[[], str]) -> dict[str, Export]:
    """Return a view's downloads: for each format, a file name and the function that writes it."""
    return {kind: (file_stem(subject) + _ENDINGS[kind], write) for kind, write in writers.items()}


def opened_in_explore(state: State, settings: Settings) -> State:
    """Return the state switched to the Explore view with `settings`.

    The previous settings are recorded, so that they can be restored when the user goes back.
    """
    settings = settings.with_values(view="explore")
    return replace(state, settings=settings, opened=(state.settings, settings))


def series_part(context: ViewContext, data: PreparedSeries) -> Part:
    """Return the time plot of the analysed series, on which dragging selects a range."""

    def make() -> Part:
        figure = series_plot(
            data.series, data.transform.noun or data.provenance.unit or "value", True
        )
        return plot(figure, f"{data.description.subject} through time", select="range")

    return context.session.remember("series plot", data, make)

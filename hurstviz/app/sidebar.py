"""The controls in the dashboard's sidebar: the data source, the analysis options and exports."""

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.state.session import ViewContext
from hurstviz.app.state.settings import Settings, process_options
from hurstviz.app.widget.parts import (
    Control,
    button,
    check,
    control_name,
    note,
    select,
    slider,
    text,
)
from hurstviz.core.estimators.registry import METHODS, method_options
from hurstviz.options import HasOptions, Option, declared
from hurstviz.series.recipe import Recipe
from hurstviz.sources.examples import STORIES
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.sources.files.layouts.stacks import EVERY_ROW
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.resample import PERIODS
from hurstviz.sources.tidy import format_label
from hurstviz.text import percent

MAX_UPLOAD = 50 * 2**20
# An undated series of more than this many values can be resampled, in blocks of these sizes.
_LONG_SIGNAL, _BLOCKS = 10_000, (5, 25, 125)
_MOST_TICKERS = 2000  # the most that the menu lists; any other ticker can be typed
_EXPORTS = {"csv": "CSV", "json": "JSON", "report": "Report", "python": "Python"}


def control(settings: Settings, option: Option) -> Control:
    """Return the form control for an option, set to its current value.

    It is a slider, menu, checkbox or text box, depending on the values that the option allows.
    """
    name, label, domain, value = option.parameter, option.label, option.on_page, settings[option]
    if domain.stops:
        return slider(name, label, value, domain.stops)
    if domain.menu:
        chosen = domain.write(value)
        return select(name, label, chosen, {**domain.menu, chosen: domain.menu.get(chosen, chosen)})
    if domain.is_switch:
        return check(name, label, bool(value))
    return text(name, label, domain.write(value), option.placeholder)


def controls_for(settings: Settings, group: type[HasOptions], *names: str) -> list[Control]:
    """Return a form control for each named option of the class `group`; by default for all."""
    return [control(settings, declared(group)[name]) for name in names or declared(group)]


def source_controls(context: ViewContext) -> list[Control]:
    """Return the sidebar controls that choose the data, its range, resampling and transform."""
    settings = context.settings
    controls = [control(settings, declared(Settings)["source"]) | {"type": "tabs"}]
    if settings.source == "example":
        controls += [*controls_for(settings, Settings, "example"), note(STORIES[settings.example])]
    elif settings.source == "ticker":
        controls += controls_for(settings, Settings, "ticker", "interval")
    elif settings.source == "file":
        controls += _file_controls(context)
    else:
        controls += [
            *controls_for(settings, Settings, "process"),
            *parameter_controls(settings, settings.process),
        ]
        controls += [
            *controls_for(settings, Settings, "length"),
            button("draw", "Draw another path", str(settings.draw + 1)),
        ]

    first = last = ""
    if (
        context.loaded
        and context.loaded.request.source == settings.source
        and len(context.loaded.series)
    ):
        index = context.loaded.series.index
        first, last = format_label(index[0]), format_label(index[-1])
    wide = {"wide": max(map(len, (first, last, settings.start, settings.end))) > len("1999-12-30")}
    controls += [
        text("start", "From", settings.start, first) | wide,
        text("end", "To", settings.end, last) | wide,
    ]
    series = context.loaded.series if context.loaded else None
    dated = series is None or series.index.dtype.kind == "M"
    if settings.recipe().every or (series is not None and (dated or len(series) > _LONG_SIGNAL)):
        controls += resampling_controls(settings, dated)
    return [*controls, *controls_for(settings, Recipe, "transform")]


def leading_controls(settings: Settings) -> list[Control]:
    """Return the controls shown above the result on a phone, where the sidebar is collapsed.

    They are the menu of examples, or the parameters of the simulated process.
    """
    if settings.source == "simulate":
        return parameter_controls(settings, settings.process)
    return controls_for(settings, Settings, "example") if settings.source == "example" else []


def resampling_controls(settings: Settings, dated: bool = True) -> list[Control]:
    """Return the menu of resampling periods and, once a period is chosen, of aggregation rules.

    A series without dates is offered block sizes instead of calendar periods.
    """
    recipe = settings.recipe()
    menu: dict[str | int, str] = {"none": "no"}
    for every in filter(None, [*(PERIODS if dated else _BLOCKS), recipe.every]):
        menu[every] = f"each {every}" if every in PERIODS else f"blocks of {every:,}"
    period = select("every", "Resample", recipe.every or "none", menu)
    if not recipe.every or recipe.requested.needs_bars:  # a range always takes the extremes
        return [period]
    return [period, *controls_for(settings, Recipe, "aggregate")]


def parameter_controls(settings: Settings, process: str) -> list[Control]:
    """Return a control for each parameter of a simulated process, such as its Hurst exponent."""
    return [control(settings, option) for option in process_options(process)]


def upload_control() -> Control:
    """Return the control for uploading a data file or pasting a table."""
    label = f"Drop a data file, up to {MAX_UPLOAD // 2**20} MB"
    return {"type": "file", "name": "upload", "label": label, "limit": MAX_UPLOAD}


def _file_controls(context: ViewContext) -> list[Control]:
    """Return the upload control, and menus for the file's column and ticker if it has several."""
    controls = [upload_control()]
    if context.loaded and context.loaded.request.subject is context.state.upload:
        loaded = context.loaded
        provenance = context.session.remember(
            "provenance", loaded, lambda: provenance_of(loaded.series)
        )
        if provenance and len(provenance.columns) > 1:
            controls.append(select("read.column", "Column", provenance.column, provenance.columns))
        if (
            provenance
            and provenance.column
            and (dataset := loaded.request.subject.already_read(context.state.reading))
        ):
            column = provenance.column
            tickers = context.session.remember(
                "tickers", (dataset, column), lambda: dataset.tickers(column)
            )
            if tickers:
                every_row = {} if provenance.title in tickers else {EVERY_ROW: "every row"}
                menu = {name: name for name in tickers[:_MOST_TICKERS]} | every_row
                chosen = EVERY_ROW if every_row else provenance.title
                controls.append(select("read.ticker", "Series", chosen, {chosen: chosen} | menu))
    return controls


def reading_controls(context: ViewContext) -> list[Control]:
    """Return a text box for each option of the file reader, except the choice of column.

    The user can thus set any option that an error message names, and clear a wrong choice.
    """
    chosen = dict(context.state.reading)
    return [
        text(f"read.{name}", control_name(name), str(chosen.get(name, "")), "automatic")
        | {"help": option.help}
        for name, option in READ_OPTIONS.items()
        if name != "column"
    ]


def level_control(settings: Settings) -> Control:
    """Return the menu of confidence levels: 80%, 90%, 95%, 99% and the current one."""
    level = settings.options().level
    return select(
        "level", "Level", level, {x: percent(x) for x in sorted({0.8, 0.9, 0.95, 0.99, level})}
    )


def test_controls(settings: Settings, *switches: str) -> list[Control]:
    """Return the sidebar controls for the significance tests, and then those for the estimators.

    The controls for the tests choose the null hypothesis, the confidence level and the paper's
    preset. Each of `switches` names a further analysis option that gets a checkbox.
    """
    null, *checks = controls_for(settings, AnalysisOptions, "null", "preset", *switches)
    return [null, level_control(settings), *checks, *method_controls(settings)]


def method_controls(settings: Settings) -> list[Control]:
    """Return a checkbox for each estimator of H, and controls for their options and the seed."""
    options = settings.options()
    offered = [
        option
        for name, option in method_options().items()
        if option.label and not (options.preset and name == "scales")
    ]
    return [
        *(
            check(f"method.{name}", method.title, name in options.methods)
            for name, method in METHODS.items()
        ),
        *(control(settings, option) for option in offered),
        *controls_for(settings, AnalysisOptions, "seed"),
    ]


def export_controls(kinds: tuple[str, ...], query: str) -> list[Control]:
    """Return a download button for each export format in `kinds`, and a link to this view."""
    link = {"type": "link", "name": "link", "label": "Link to this view", "value": query}
    return [*(button("export", _EXPORTS[kind], kind) for kind in kinds), link]

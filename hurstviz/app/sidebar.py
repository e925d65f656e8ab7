"""The controls beside the views: where the data come from, how they are analysed, the exports."""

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
from hurstviz.estimators.registry import METHODS, method_options
from hurstviz.options import SWITCH, HasOptions, Option, declared
from hurstviz.preparation.recipe import Recipe
from hurstviz.sources.examples import STORIES
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.sources.files.layouts.stacks import EVERY_ROW
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.resample import PERIODS
from hurstviz.sources.tidy import name_place
from hurstviz.text import percent

MAX_UPLOAD = 50 * 2**20
_LONG_SIGNAL, _BLOCKS = 10_000, (5, 25, 125)  # undated values that are worth block means
_MOST_TICKERS = 2000  # in a menu; any other can be typed
_EXPORTS = {"csv": "CSV", "json": "JSON", "report": "Report", "python": "Python"}


def control(settings: Settings, option: Option) -> Control:
    """The kind of control follows from the option's domain."""
    name, label, domain, value = option.parameter, option.label, option.on_page, settings[option]
    if domain.stops:
        return slider(name, label, value, domain.stops)
    if domain.menu:
        return select(name, label, domain.write(value), domain.menu)
    if domain.expects == SWITCH:
        return check(name, label, bool(value))
    return text(name, label, domain.write(value), option.placeholder)


def controls_for(settings: Settings, group: type[HasOptions], *names: str) -> list[Control]:
    return [control(settings, declared(group)[name]) for name in names or declared(group)]


def source_controls(context: ViewContext) -> list[Control]:
    s = context.settings
    made = [control(s, declared(Settings)["source"]) | {"type": "tabs"}]
    if s.source == "example":
        made += [*controls_for(s, Settings, "example"), note(STORIES[s.example])]
    elif s.source == "ticker":
        made += controls_for(s, Settings, "ticker", "interval")
    elif s.source == "file":
        made += _file_controls(context)
    else:
        made += [*controls_for(s, Settings, "process"), *parameter_controls(s, s.process)]
        made += [
            *controls_for(s, Settings, "length"),
            button("draw", "Draw another path", str(s.draw + 1)),
        ]

    first = last = ""
    if context.loaded and context.loaded.request.source == s.source and len(context.loaded.series):
        index = context.loaded.series.index
        first, last = name_place(index[0]), name_place(index[-1])
    wide = {"wide": max(map(len, (first, last, s.start, s.end))) > len("1999-12-30")}
    made += [text("start", "From", s.start, first) | wide, text("end", "To", s.end, last) | wide]
    series = context.loaded.series if context.loaded else None
    dated = series is None or series.index.dtype.kind == "M"
    if s.recipe().every or (series is not None and (dated or len(series) > _LONG_SIGNAL)):
        made += resampling_controls(s, dated)
    return [*made, *controls_for(s, Recipe, "transform")]


def leading_controls(settings: Settings) -> list[Control]:
    """What a phone shows above the answer, where the sidebar is folded away."""
    if settings.source == "simulate":
        return parameter_controls(settings, settings.process)
    return controls_for(settings, Settings, "example") if settings.source == "example" else []


def resampling_controls(settings: Settings, dated: bool = True) -> list[Control]:
    """The period to resample to, and the rule once there is one."""
    recipe = settings.recipe()
    menu: dict[str | int, str] = {"none": "no"}
    for every in filter(None, [*(PERIODS if dated else _BLOCKS), recipe.every]):
        menu[every] = f"each {every}" if every in PERIODS else f"blocks of {every:,}"
    period = select("every", "Resample", recipe.every or "none", menu)
    return [period, *controls_for(settings, Recipe, "aggregate")] if recipe.every else [period]


def parameter_controls(settings: Settings, process: str) -> list[Control]:
    return [control(settings, one) for one in process_options(process)]


def upload_control() -> Control:
    label = f"Drop a data file, up to {MAX_UPLOAD // 2**20} MB"
    return {"type": "file", "name": "upload", "label": label, "limit": MAX_UPLOAD}


def _file_controls(context: ViewContext) -> list[Control]:
    made = [upload_control()]
    if context.loaded and context.loaded.request.subject is context.state.upload:
        loaded = context.loaded
        read = context.session.remember("provenance", loaded, lambda: provenance_of(loaded.series))
        if read and len(read.columns) > 1:
            made.append(select("read.column", "Column", read.column, read.columns))
        if (
            read
            and read.column
            and (dataset := loaded.request.subject.already_read(context.state.reading))
        ):
            column = read.column
            tickers = context.session.remember(
                "tickers", (dataset, column), lambda: dataset.tickers(column)
            )
            if tickers:
                every_row = {} if read.title in tickers else {EVERY_ROW: "every row"}
                menu = {name: name for name in tickers[:_MOST_TICKERS]} | every_row
                chosen = EVERY_ROW if every_row else read.title
                made.append(select("read.ticker", "Series", chosen, {chosen: chosen} | menu))
    return made


def reading_controls(context: ViewContext) -> list[Control]:
    """Every option that a reading error can name, and the way to undo a wrong choice."""
    chosen = dict(context.state.reading)
    return [
        text(f"read.{name}", control_name(name), str(chosen.get(name, "")), "automatic")
        | {"help": option.help}
        for name, option in READ_OPTIONS.items()
        if name != "column"
    ]


def level_control(settings: Settings) -> Control:
    level = settings.options().level
    return select(
        "level", "Level", level, {x: percent(x) for x in sorted({0.8, 0.9, 0.95, 0.99, level})}
    )


def test_controls(settings: Settings, *switches: str) -> list[Control]:
    """The null, the level, the paper's settings and any more `switches`; then the methods."""
    null, *checks = controls_for(settings, AnalysisOptions, "null", "preset", *switches)
    return [null, level_control(settings), *checks, *method_controls(settings)]


def method_controls(settings: Settings) -> list[Control]:
    options = settings.options()
    offered = [
        one
        for name, one in method_options().items()
        if one.label and not (options.preset and name == "scales")
    ]
    return [
        *(
            check(f"method.{name}", one.title, name in options.methods)
            for name, one in METHODS.items()
        ),
        *(control(settings, one) for one in offered),
        *controls_for(settings, AnalysisOptions, "seed"),
    ]


def export_controls(kinds: tuple[str, ...], query: str) -> list[Control]:
    link = {"type": "link", "name": "link", "label": "Link to this view", "value": query}
    return [*(button("export", _EXPORTS[kind], kind) for kind in kinds), link]

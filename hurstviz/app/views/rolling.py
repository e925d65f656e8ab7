"""The Rolling view: the Hurst exponent in a moving window, plotted under the series."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.before_after import change_columns
from hurstviz.analysis.difference import TOO_EAGER, HDifference, change_at
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.result import source_columns
from hurstviz.analysis.rolling.estimates import WINDOWS, usual_window
from hurstviz.analysis.rolling.table import roll, with_simultaneous_band
from hurstviz.analysis.rolling.wording import rolling_sentences
from hurstviz.app import sidebar, snippets
from hurstviz.app.report.document import document
from hurstviz.app.report.summaries import rolling_sheet
from hurstviz.app.state.session import Loaded, Notice, State, ViewContext, error_text, notice_of
from hurstviz.app.state.settings import Settings
from hurstviz.app.views.view import View, exports, opened_in_explore, series_part
from hurstviz.app.widget.parts import (
    Control,
    Parts,
    answer,
    button,
    card,
    controls,
    finding,
    markup,
    notes,
    plot,
    select,
    slider,
    slot,
    tag,
)
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.estimators.sample import MIN_LENGTH
from hurstviz.core.plots.series import places, rolling_plot
from hurstviz.core.plots.style import ACCENT, rule
from hurstviz.errors import CutoffError, DataError
from hurstviz.export import rows_to_csv
from hurstviz.options import HasOptions, among, declared, option, size, words
from hurstviz.series.prepare import PreparedSeries, prepare
from hurstviz.series.transforms import fixed_name
from hurstviz.sources.load import restrict
from hurstviz.sources.resample import start_of
from hurstviz.text import and_list

_STEPS = tuple(digit * 10**power for power in range(6) for digit in (1, 2, 5))
_LAYOUT = markup(
    card(
        "The series",
        slot("series", "hv-plot hv-low"),
        hint="drag to choose a range",
        mouse_hint=True,
        corner=" ",
    ),
    card(
        "H in the window that ends at each date",
        slot("rolling", "hv-plot hv-tall"),
        slot("windows", "hv-bar"),
        hint="click to open that window in Explore",
        corner=" ",
    ),
    card(
        "Before and after a date",
        slot("split_date", "hv-bar"),
        slot("change", "hv-result"),
        footnote=TOO_EAGER,
    ),
    card("What was done", slot("notes", "hv-result")),
    snippets.CARD,
)
_WITHOUT_RESULT = markup(card("", slot("windows", "hv-bar")))


@dataclass(frozen=True)
class Windows(HasOptions):
    """The options of the Rolling view: the windows, the estimator, and a date to split at."""

    window: int | None = option(None, size(), per_series=True)
    step: int | None = option(None, size(), per_series=True)
    rolled: str = option(
        "dfa", among({name: method.title for name, method in METHODS.items()}), "Method"
    )
    split: str = option("", words(40), "Split at", per_series=True, placeholder="such as 2020-03")


def _window_and_step(chosen: Windows, length: int) -> tuple[int, int]:
    """Return the rolling window's length and step, filling in defaults for a series of `length`.

    The default step keeps the computing time to about that of DFA on ten years of daily data at a
    step of 1.
    """
    window = chosen.window or usual_window(length)
    enough = METHODS[chosen.rolled].cost * (length - window) * window / 1_100_000
    return window, chosen.step or next((step for step in _STEPS if step >= enough), _STEPS[-1])


def _with_default_estimators(settings: Settings) -> Settings:
    """Return the settings with the analysis options reset, apart from the level and the methods.

    The Rolling view has no controls for the estimators' options, so it uses their defaults.
    """
    return settings.with_defaults(AnalysisOptions.declared().keys() - {"level", "methods"})


def _band_null(settings: Settings) -> str | None:
    """Return the null model for the rolling plot's simultaneous band: "white" or None.

    None stands for a model with the series' own short memory and volatility.
    """
    return "white" if settings.options().null == "white" else None


def render(context: ViewContext) -> Parts:
    """Compute rolling estimates of H and their bands, and return the Rolling view's content."""
    data = context.data(lambda settings: _with_default_estimators(settings).recipe())
    window_settings = _with_default_estimators(context.settings)
    window, step = _window_and_step(window_settings.of(Windows), len(data.series))
    options = window_settings.options(
        methods=(window_settings.of(Windows).rolled,), null=_band_null(context.settings)
    )
    method_options = [
        option
        for option in declared(METHODS[window_settings.of(Windows).rolled]).values()
        if option.label
    ]
    if changed := [
        f"“{option.label}”"
        for option in method_options
        if context.settings[option] != option.default
    ]:
        message = (
            f"Windows use the method's defaults, whatever Explore has for {and_list(changed)}."
        )
        context.notices.append(Notice(message, grave=False))
    key = data, window, step, options
    try:
        frame = context.session.remember(
            "rolling", key, lambda: roll(data, window, step, options, context.progress)
        )
    except CutoffError as error:  # keep the sliders, since another window can fix the error
        context.notices.append(notice_of(error))
        sliders = controls(*_window_controls(window_settings, len(data.series), window, step))
        return {"body": _WITHOUT_RESULT, "windows": sliders}
    context.meanwhile(lambda: _parts(context, data, frame, window, step))
    banded = with_simultaneous_band(frame, data, window, step, options, context.progress)

    change, change_parts = _change_at_split(context, data, options)

    def as_csv() -> str:
        """Return the rolling estimates as CSV, with the settings and data source in every row."""
        about: dict[str, Any] = {"method": options.methods[0], "window": window}
        about["level"] = options.level
        table = banded.set_axis(places(banded.index)).rename_axis("end").reset_index()
        rows: list[Any] = table.to_dict("records")
        source = source_columns(data)
        about |= {"seed": options.seed, "series": data.provenance.title, "column": source["column"]}
        about |= {"data_start": source["start"], "data_end": source["end"]}
        about |= {"transform": data.transform.name} | (change_columns(change) if change else {})
        return rows_to_csv(row | about for row in rows)

    parts = _parts(context, data, banded, window, step) | change_parts
    if change:
        boundary = places(change.sides[1].series.index[:1])[0]
        parts["rolling"]["figure"]["layout"]["shapes"].append(rule("x", boundary, ACCENT, "dash"))
    chosen = {"window": window, "step": step, "method": options.methods[0]}
    chosen |= {name: value for name, value in options.changed().items() if name != "methods"}
    assert context.loaded
    code = snippets.of_one(context.loaded, data, "rolling", "path", **chosen)
    if change:
        of_windows = "window", "step", "null"
        arguments = {name: value for name, value in chosen.items() if name not in of_windows}
        arguments["split"] = window_settings.of(Windows).split
        code += snippets.further_call(context.loaded, data, "h_difference", **arguments)

    def report() -> str:
        """Return the rolling results as a standalone HTML report."""
        settings = chosen | {"level": options.level, "seed": options.seed}
        return document(rolling_sheet(data, banded, settings, change))

    subject = f"{data.description.subject} rolling"
    context.exports = exports(subject, csv=as_csv, report=report, python=lambda: code)
    return parts | snippets.snippet_part(code)


def _change_at_split(
    context: ViewContext, data: PreparedSeries, options: AnalysisOptions
) -> tuple[HDifference | None, Parts]:
    """Test H before against after the chosen date, if any; return the result and its content."""
    if not (split := context.settings.of(Windows).split):
        return None, {}
    try:
        change = context.session.remember(
            "change",
            (data, split, options),
            lambda: change_at(data, split, options, context.progress),
        )
    except DataError as error:
        return None, {"change": markup(tag("p", error_text(error), "hv-failure"))}
    lines = [line for line in change.lines if line != TOO_EAGER]  # the card always says that
    return change, {"change": finding(change.sentence, lines, change.table())}


def _window_controls(settings: Settings, length: int, window: int, step: int) -> list[Control]:
    """Return the menu of estimators, and the sliders for the rolling window's length and step."""
    method = METHODS[settings.of(Windows).rolled]
    least_step = method.cost * length * window / 20_000_000  # smaller steps can take minutes
    windows = [size for size in (MIN_LENGTH, *WINDOWS) if size < length]
    return [
        *sidebar.controls_for(settings, Windows, "rolled"),
        slider("window", "Window", window, windows[1:] or windows, method.color),
        slider(
            "step", "Step", step, [n for n in _STEPS if least_step <= n <= window], method.color
        ),
    ]


def _parts(
    context: ViewContext, data: PreparedSeries, frame: pd.DataFrame, window: int, step: int
) -> Parts:
    """Return the Rolling view's summary, plots and controls for the estimates in `frame`."""
    settings = context.settings
    method = METHODS[settings.of(Windows).rolled]
    furthest = int((frame["h"] - (frame["low"] + frame["high"]) / 2).abs().fillna(0).argmax())
    inputs = controls(
        *_window_controls(settings, len(data.series), window, step),
        button("open", "Open the most extreme window", str(places(frame.index[[furthest]])[0])),
    )
    figure = rolling_plot(frame, method.color, data.series.index)
    headline, *lines = rolling_sentences(data, frame, pending=True)
    lines[:1] = [f"{line} The Explore view tests for long memory." for line in lines[:1]]
    return {
        "body": _LAYOUT,
        "answer": answer(headline, *lines),
        "series": series_part(context, data),
        "rolling": plot(figure, "H through time, with its bands", click="open", urgent=True),
        "windows": inputs,
        "split_date": controls(*sidebar.controls_for(settings, Windows, "split")),
        "notes": notes(*frame.attrs["notes"]),
    }


def _open_window(state: State, end: str, loaded: Loaded | None) -> State:
    """Return the state that opens, in the Explore view, the rolling window ending nearest `end`."""
    if not loaded:
        return state
    settings, chosen = _with_default_estimators(state.settings), state.settings.of(Windows)
    recipe = settings.recipe()
    data = prepare(loaded.series, recipe)
    window, step = _window_and_step(chosen, len(data.series))
    index = data.covered
    lost = len(index) - len(data.series)  # a return needs the price before it
    ends = np.arange(window - 1 + lost, len(index), step)
    dated = isinstance(index, pd.DatetimeIndex)
    times: Any = pd.DatetimeIndex(index[ends]).tz_localize(None) if dated else index[ends]
    last = int(ends[np.abs(times - (pd.Timestamp(end) if dated else float(end))).argmin()])
    first = index[last + 1 - window - lost]
    first = start_of(first, recipe.every, loaded.series.index) if recipe.every else first
    start, end = (str(places(pd.Index([place]))[0]) for place in (first, index[last]))
    # Seen alone, a window may suggest other steps than the whole series did.
    alone = prepare(restrict(loaded.series, start, end), recipe)
    if (transform := fixed_name(data.transform)) != fixed_name(alone.transform):
        settings = settings.with_values(transform=transform)
    if data.tidied.aggregate != alone.tidied.aggregate:
        settings = settings.with_values(aggregate=data.tidied.aggregate)
    opened = settings.with_defaults(["window", "step", "split", "remove", "one_of"]).with_values(
        start=start,
        end=end,
        picked=True,
        methods=tuple(m for m in METHODS if m in (*settings.options().methods, chosen.rolled)),
    )
    return opened_in_explore(state, opened)


def _band_controls(settings: Settings) -> list[Control]:
    """Return the menus for the null model and the confidence level of the rolling plot's bands."""
    bands = {"auto": "its own", "white": "white noise"}
    null = select("null", "Whole path's band", _band_null(settings) or "auto", bands)
    return [null, sidebar.level_control(settings)]


VIEW = View(
    "Rolling",
    render,
    sidebar.source_controls,
    ("csv", "report", "python"),
    _band_controls,
    options=Windows,
    actions={"open": _open_window},
)

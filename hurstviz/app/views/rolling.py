"""Rolling: H through time, under the series."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.analysis.export import rows_to_csv
from hurstviz.analysis.prepare import Prepared, prepare
from hurstviz.analysis.rolling import roll, with_simultaneous_band
from hurstviz.analysis.tables import list_html, percent
from hurstviz.app import sidebar
from hurstviz.app.parts import (
    Control,
    Parts,
    answer,
    button,
    card,
    controls,
    markup,
    plot,
    select,
    slider,
    slot,
)
from hurstviz.app.session import Loaded, Pass
from hurstviz.app.settings import Settings
from hurstviz.app.views.view import View, series_part
from hurstviz.estimators.registry import METHODS
from hurstviz.estimators.sample import MIN_LENGTH
from hurstviz.plots.series import places, rolling_plot
from hurstviz.sources.tidy import name_place

_WINDOWS = (50, 100, 150, 250, 375, 500, 750, 1000, 1500, 2000, 5000, 10_000, 50_000)
_STEPS = tuple(digit * 10**power for power in range(6) for digit in (1, 2, 5))
_LAYOUT = "".join(
    [
        card("The series", slot("series", "hv-plot hv-low"), hint="drag to choose a range"),
        card(
            "H in the window that ends at each date",
            slot("rolling", "hv-plot hv-tall"),
            slot("windows", "hv-bar"),
            hint="click to open that window in Explore",
        ),
        card("What was done", slot("notes", "hv-result")),
    ]
)


def _window_and_step(settings: Settings, length: int) -> tuple[int, int]:
    """By default the step keeps the work near that of ten daily years at step 1."""
    window = settings.window or max(
        [MIN_LENGTH, *(n for n in _WINDOWS if n <= min(500, length / 2))]
    )
    enough = (length - window) * window / 1_100_000
    return window, settings.step or next((step for step in _STEPS if step >= enough), _STEPS[-1])


def _for_windows(settings: Settings) -> Settings:
    """Cutoffs chosen for the whole series need not fit a window, so windows use the defaults."""
    return replace(settings, cutoffs=(), max_scale=0, null="auto", intervals=False)


def render(this: Pass) -> Parts:
    data, s = this.data(), this.settings
    window, step = _window_and_step(s, len(data.series))
    options = replace(_for_windows(s), methods=(s.rolled,)).options()
    key = data, window, step, repr(options)
    frame = this.session.remember(
        "rolling", key, lambda: roll(data, window, step, options, this.progress)
    )
    this.meanwhile(lambda: _parts(this, data, frame, window, step))
    banded = with_simultaneous_band(frame, data, window, step, options, this.progress)

    def as_csv() -> str:
        about: dict[str, Any] = {
            "method": s.rolled,
            "window": window,
            "level": s.level,
            "seed": s.seed,
        }
        table = banded.set_axis(places(banded.index)).rename_axis("end").reset_index()
        rows: list[Any] = table.assign(**about).to_dict("records")
        return rows_to_csv(rows)

    this.exports = {"csv": ("hurstviz-rolling.csv", as_csv)}
    return _parts(this, data, banded, window, step)


def _parts(this: Pass, data: Prepared, frame: pd.DataFrame, window: int, step: int) -> Parts:
    s, length = this.settings, len(data.series)
    method = METHODS[s.rolled]
    furthest = (frame["h"] - (frame["low"] + frame["high"]) / 2).abs().fillna(0).to_numpy().argmax()
    least_step = (
        length * window / 20_000_000
    )  # finer steps would keep a shared server busy for minutes
    inputs = controls(
        select("rolled", "Method", s.rolled, {name: one.title for name, one in METHODS.items()}),
        slider("window", "Window", window, [n for n in _WINDOWS if n < length], method.color),
        slider(
            "step", "Step", step, [n for n in _STEPS if least_step <= n <= window], method.color
        ),
        button(
            "open", "Open the most extreme window", str(places(frame.index[[int(furthest)]])[0])
        ),
    )
    figure = rolling_plot(frame, method.color, data.series.index)
    return {
        "body": markup(_LAYOUT),
        "answer": answer(*_sentences(data, frame, window, s.level)),
        "series": series_part(this, data),
        "rolling": plot(figure, "H through time, with its bands", click="open", urgent=True),
        "windows": inputs,
        "notes": markup(list_html(frame.attrs["notes"])),
    }


def _sentences(data: Prepared, frame: pd.DataFrame, window: int, level: float) -> list[str]:
    h = frame["h"]
    share = ((h < frame["low"]) | (h > frame["high"])).mean()
    detail = (
        f"{len(frame):,} windows of {window:,} values ({frame.attrs['label']}, "
        f"{frame.attrs['setting']}); "
        f"{share:.1%} lie outside the band for one window. White noise puts "
        f"{percent(round(1 - level, 6))} "
        "there on average, so judge the path by the dashed band."
    )
    if "simultaneous_low" not in frame:
        return [f"Finding the band for the whole path of {data.subject}…", detail]
    beyond = frame.index[(h < frame["simultaneous_low"]) | (h > frame["simultaneous_high"])]
    if not len(beyond):
        return [
            f"H of {data.subject} stays within what white noise gives over a path this long.",
            detail,
        ]
    return [
        f"H of {data.subject} goes beyond white noise in {len(beyond):,} of "
        f"{len(frame):,} windows, "
        f"first in the one ending {name_place(beyond[0])}.",
        detail,
        "Short memory or volatility clustering can do that too: open a window to test them.",
    ]


def open_window(settings: Settings, loaded: Loaded, end: str) -> Settings:
    """The settings under which Explore analyses exactly the window that ends nearest to `end`."""
    data = prepare(loaded.series, settings.transform, preset=settings.options().preset)
    window, step = _window_and_step(settings, len(data.series))
    index = data.original.index
    lost = len(index) - len(data.series)  # a return needs the price before it
    ends = np.arange(window - 1 + lost, len(index), step)
    if isinstance(index, pd.DatetimeIndex):
        distances = np.abs(
            (index[ends].tz_localize(None) - pd.Timestamp(end)).total_seconds().to_numpy()
        )
    else:
        distances = np.abs(index[ends].to_numpy() - float(end))
    last = int(ends[distances.argmin()])
    methods = tuple(name for name in METHODS if name in (*settings.methods, settings.rolled))
    return replace(
        _for_windows(settings),
        view="explore",
        start=str(places(index[[last + 1 - window - lost]])[0]),
        end=str(places(index[[last]])[0]),
        transform=data.transform,
        methods=methods,
        window=0,
        step=0,
    )


def _sidebar(this: Pass) -> list[Control]:
    return [*sidebar.source_controls(this), sidebar.level_control(this.settings)]


VIEW = View("Rolling", render, _sidebar, {"csv": "CSV"})

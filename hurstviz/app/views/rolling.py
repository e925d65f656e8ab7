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
from hurstviz.sources.load import restrict
from hurstviz.sources.tidy import counted, name_place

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
    """Windows use the default estimators: this view has no controls for the other options."""
    hidden = [
        "cutoffs",
        "max_scale",
        "null",
        "intervals",
        "paper",
        "scales",
        "correction",
        "order",
        "average",
        "seed",
    ]
    return settings.with_defaults(hidden)


def render(this: Pass) -> Parts:
    s = _for_windows(this.settings)
    data = this.data(s)
    window, step = _window_and_step(s, len(data.series))
    options = replace(s, methods=(s.rolled,)).options()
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
        f"{counted(len(frame), 'window')} of {window:,} values ({frame.attrs['label']}, "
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
    data = prepare(loaded.series, settings.transform)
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
    start, end = map(str, places(index[[last + 1 - window - lost, last]]))
    # Seen alone, a window may suggest another transform than the whole series did.
    alone = prepare(restrict(loaded.series, start, end), settings.transform).transform
    return replace(
        _for_windows(settings),
        view="explore",
        start=start,
        end=end,
        picked=True,
        transform=settings.transform if alone == data.transform else data.transform,
        methods=tuple(name for name in METHODS if name in (*settings.methods, settings.rolled)),
        window=0,
        step=0,
    )


def _sidebar(this: Pass) -> list[Control]:
    return [*sidebar.source_controls(this), sidebar.level_control(this.settings)]


VIEW = View("Rolling", render, _sidebar, {"csv": "CSV"})

"""One visitor's data, and one pass of a view over it. Nothing here touches a widget."""

import logging
from collections.abc import Callable, Hashable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field
from typing import Any, TypeVar

import pandas as pd

from hurstviz.analysis.result import Analysis
from hurstviz.app.state.request import Arguments, NothingChosen, Request, SeveralTickers, Upload
from hurstviz.app.state.settings import Settings
from hurstviz.app.widget.parts import Parts
from hurstviz.errors import ChoiceNeeded, CutoffError, DataError, DownloadError
from hurstviz.preparation.prepare import PreparedSeries, prepare
from hurstviz.preparation.recipe import Recipe
from hurstviz.text import and_list
from hurstviz.threads import in_background

Value = TypeVar("Value")
Export = tuple[str, Callable[[], str]]  # a file's name, and what writes its content
_KEPT_FETCHES = 24


@dataclass(frozen=True)
class State:
    """The settings, and what a link cannot carry. `attempt` goes up at each retry.

    `ticked` are the upload's series to compare, once the visitor has said. `opened` holds the
    settings before and after a window or a row was opened in Explore. `set_aside` holds the
    transform and resampling of Compare under True, and those of the other views under False.
    """

    settings: Settings
    upload: Upload | None = None
    reading: Arguments = ()
    stale: bool = False
    attempt: int = 0
    fresh_study: tuple[str, Arguments] | None = None
    complaints: tuple[str, ...] = ()
    ticked: tuple[str, ...] | None = None
    opened: tuple[Settings, Settings] | None = None
    set_aside: tuple[tuple[bool, Arguments], ...] = ()

    @property
    def series(self) -> Hashable:
        """Which series and ranges are asked for, whatever is done with them."""
        s, others = self.settings, dict(self.settings.others)
        named = {"example": s.example, "ticker": s.ticker, "simulate": s.process}.get(s.source)
        compared = [others.get(name) for name in ("names", "since", "until")]
        return s.source, named, s.start, s.end, self.upload, self.reading, *compared


@dataclass(frozen=True)
class Notice:
    """A message to the visitor. `offers` maps a button's label to the name and value it sends."""

    text: str
    offers: dict[str, tuple[str, str]] = field(default_factory=dict)
    grave: bool = True


def error_text(error: Exception) -> str:
    if isinstance(error, DataError | DownloadError | NothingChosen):
        return str(error)
    logging.getLogger("hurstviz").error("A view failed", exc_info=error)
    return (
        f"Something went wrong in hurstviz ({type(error).__name__}: {error}). Other "
        "settings may still work."
    )


def notice_of(error: Exception, afterword: str = "") -> Notice:
    offers = {}
    if isinstance(error, ChoiceNeeded):
        name = error.option if error.option == "transform" else f"read.{error.option}"
        offers = {label: (name, str(value)) for label, value in list(error.choices.items())[:40]}
    elif isinstance(error, SeveralTickers):
        offers = {"Compare them": ("compare", error.names)}
    elif isinstance(error, CutoffError):
        offers = {"Go back to the defaults": ("reset", "")}
    elif isinstance(error, DownloadError):
        offers = {"Try again": ("retry", "")}
        if error.cached_on:
            offers[f"Use the prices saved on {error.cached_on}"] = ("stale", "")
    text = error_text(error).replace(" with stale=True", "")  # a button offers that
    return Notice(f"{text} {afterword}".strip(), offers, not isinstance(error, NothingChosen))


@dataclass(frozen=True, eq=False)
class Loaded:
    request: Request
    series: pd.Series


class Session:
    def __init__(self) -> None:
        self.last_good: Loaded | None = None
        self.last_good_settings = Settings()
        self.results: Parts = {}
        self._fetches: dict[tuple[Request, int], Future[pd.Series]] = {}
        self._remembered: dict[str, tuple[Hashable, Any]] = {}

    def remember(self, name: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """The value kept under this name, which is made again when its key changes."""
        if name not in self._remembered or self._remembered[name][0] != key:
            self._remembered[name] = key, make()
        value: Value = self._remembered[name][1]
        return value

    def fetch(self, request: Request, attempt: int) -> Future[pd.Series]:
        """Load in the background. A failure is kept too, so that a slider repeats no download."""
        key = request, attempt if request.source == "ticker" else 0
        future = self._fetches.pop(key, None) or in_background(request.fetch)
        kept = [
            (other, result)
            for other, result in self._fetches.items()
            if other[0].source != "file"
            or (request.source == "file" and other[0].subject is request.subject)
        ]
        self._fetches = dict([*kept[-_KEPT_FETCHES:], (key, future)])
        return future


@dataclass
class ViewContext:
    """What a view works with while it makes one page.

    A view returns its finished parts. Before anything that may be slow it says, by `meanwhile`,
    what to show if there is a wait; `progress` shows that, and ends the pass if it is outdated.
    """

    state: State
    session: Session
    progress: Callable[[str, float | None], None]
    interim: Callable[[], Parts] | None = None
    loaded: Loaded | None = None
    notices: list[Notice] = field(default_factory=list)
    exports: dict[str, Export] = field(default_factory=dict)
    subject: str = ""  # names the files that are saved
    caption: str = ""  # stands under a saved plot's title
    analysis: Analysis | None = None
    fell_back: bool = False  # the series asked for failed, and the last good one is shown
    again_in: float | None = None  # seconds until the view wants another pass

    @property
    def settings(self) -> Settings:
        """The settings of what is shown: after a failed load, those of the last good series."""
        asked = self.state.settings
        return (
            asked.with_series_settings_of(self.session.last_good_settings)
            if self.fell_back
            else asked
        )

    def meanwhile(self, parts: Callable[[], Parts]) -> None:
        self.interim = parts

    def fetch(self, request: Request) -> pd.Series:
        future = self.session.fetch(request.whole, self.state.attempt)
        while not wait([future], timeout=0.05).done:
            self.progress(request.task, None)
        return request.cut(future.result())

    def data(self, recipe_of: Callable[[Settings], Recipe] = Settings.recipe) -> PreparedSeries:
        """The chosen series, transformed. If it cannot be had, the last good one, with a notice."""
        session, state = self.session, self.state
        request = Request.of(self.settings, state.upload, state.reading, state.stale)
        try:
            self.loaded = session.remember(
                "loaded", (request, state.attempt), lambda: Loaded(request, self.fetch(request))
            )
        except Exception as error:
            if session.last_good is None:
                raise
            self.loaded, self.fell_back = session.last_good, True
            data = self._prepared(self.loaded, recipe_of(self.settings))
            self.notices.append(notice_of(error, f"Below is still the analysis of {data.subject}."))
        else:
            data = self._prepared(self.loaded, recipe_of(self.settings))
            session.last_good, session.last_good_settings = self.loaded, self.settings
        if not data.recipe.remove and (removed := self.settings.recipe(removing=True).remove):
            told = (
                f"This view shows the whole series: only Explore removes the {and_list(removed)}."
            )
            self.notices.append(Notice(told, grave=False))
        return data

    def _prepared(self, loaded: Loaded, recipe: Recipe) -> PreparedSeries:
        data = self.session.remember(
            "prepared", (loaded, recipe), lambda: prepare(loaded.series, recipe)
        )
        self.subject = data.subject
        self.caption = f"{data.subject}: {data.summary}"
        return data

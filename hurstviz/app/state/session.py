"""One user's dashboard state and cached data, and the context in which a view is rendered.

Nothing in this module depends on a widget.
"""

import logging
from collections.abc import Callable, Hashable, Iterable
from concurrent.futures import Future, wait
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import pandas as pd

from hurstviz.analysis.result import Analysis
from hurstviz.app.state.request import Arguments, NothingChosen, Request, SeveralTickers, Upload
from hurstviz.app.state.settings import Settings
from hurstviz.app.widget.parts import Parts
from hurstviz.errors import ChoiceNeeded, CutoffError, DataError, DownloadError
from hurstviz.series.prepare import PreparedSeries, prepare
from hurstviz.series.recipe import Recipe
from hurstviz.text import and_list
from hurstviz.threads import in_background

Value = TypeVar("Value")
Export = tuple[str, Callable[[], str]]  # a file's name, and a function that returns its content
_KEPT_FETCHES = 24


@dataclass(frozen=True)
class State:
    """The complete, immutable state of a dashboard: its settings, and what a URL cannot hold.

    Attributes
    ----------
    settings
        Everything that can be written in the URL.
    upload, reading
        The user's own data, and the options for reading it.
    stale
        Whether older cached prices are accepted when a download fails.
    attempt
        A counter that goes up at each retry, so that a failed download is not served from the
        cache.
    fresh_study
        The process and parameters of the simulation study requested in the Calibration view.
    complaints
        Messages about the user's last input, such as an invalid value.
    ticked
        The uploaded series ticked in the Compare view, or None until the user has chosen.
    opened
        The settings before and after a rolling window or a comparison row was opened in Explore.
    set_aside
        Saved transform and resampling settings: those of Compare under the key True, and those of
        the other views under False.
    before
        While a new file, ticker or way of reading is on trial, the last state whose source was
        good.
    to_reset
        The settings that return to their defaults once the source on trial has proved good.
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
    before: "State | None" = None
    to_reset: frozenset[str] = frozenset()

    def on_trial(self, before: "State", to_reset: Iterable[str] = ()) -> "State":
        """Return this state with its new source on trial, so that `before` can be restored."""
        reset = before.to_reset.union(to_reset)
        return replace(self, before=before.before or before, to_reset=reset)

    def accepted(self) -> "State":
        """Return the state in which the source on trial has taken effect."""
        settings = self.settings.with_defaults(self.to_reset)
        return replace(self, settings=settings, before=None, to_reset=frozenset())

    def withdrawn(self) -> "State":
        """Return the state with the last good source in place of the one on trial, if any."""
        if not (good := self.before):
            return self
        source = {name: getattr(good.settings, name) for name in ("source", "ticker", "uploaded")}
        restored = replace(self, upload=good.upload, reading=good.reading, ticked=good.ticked)
        settings = self.settings.with_values(**source)
        return replace(restored, settings=settings, before=None, to_reset=frozenset())

    @property
    def series(self) -> Hashable:
        """A key that identifies the selected series and dates, ignoring how they are analysed."""
        settings, others = self.settings, dict(self.settings.others)
        named = {
            "example": settings.example,
            "ticker": settings.ticker,
            "simulate": settings.process,
        }.get(settings.source)
        compared = [others.get(name) for name in ("names", "since", "until")]
        return (
            settings.source,
            named,
            settings.start,
            settings.end,
            self.upload,
            self.reading,
            *compared,
        )


@dataclass(frozen=True)
class Notice:
    """A message displayed to the user at the top of the dashboard.

    `offers` adds buttons: it maps each label to the control name and value that a click sends.
    `grave` is true for an error, and false for information, which is styled more gently.
    """

    text: str
    offers: dict[str, tuple[str, str]] = field(default_factory=dict)
    grave: bool = True


def error_text(error: Exception) -> str:
    """Return the message to show the user for an exception. An unexpected one is also logged."""
    if isinstance(error, DataError | DownloadError | NothingChosen):
        return str(error)
    logging.getLogger("hurstviz").error("A view failed", exc_info=error)
    return (
        f"Something went wrong in hurstviz ({type(error).__name__}: {error}). Other "
        "settings may still work."
    )


def notice_of(error: Exception, afterword: str = "") -> Notice:
    """Convert an exception into a message for the user, with buttons for any ways to recover.

    `afterword` is appended to the text.
    """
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
    text = error_text(error).replace(" with stale=True", "")  # a button replaces the keyword
    return Notice(f"{text} {afterword}".strip(), offers, not isinstance(error, NothingChosen))


@dataclass(frozen=True, eq=False)
class Loaded:
    """A series that has been loaded, with the request that describes where it came from."""

    request: Request
    series: pd.Series


class Session:
    """One user's caches: loaded series, computed values and the results last displayed.

    `last_good` is the last series that loaded and was prepared without error. It stays on screen if
    a later one fails to load.
    """

    def __init__(self) -> None:
        self.last_good: Loaded | None = None
        self.results: Parts = {}
        self._fetches: dict[tuple[Request, int], Future[pd.Series]] = {}
        self._remembered: dict[str, tuple[Hashable, Any]] = {}

    def remember(self, name: str, key: Hashable, make: Callable[[], Value]) -> Value:
        """Return the value cached under `name`; recompute it with `make` if `key` has changed."""
        if name not in self._remembered or self._remembered[name][0] != key:
            self._remembered[name] = key, make()
        value: Value = self._remembered[name][1]
        return value

    def fetch(self, request: Request, attempt: int) -> Future[pd.Series]:
        """Start loading a series on a background thread, or return the cached future for it.

        Failures are cached too, so that moving a slider does not repeat a failed download. A new
        `attempt` number does repeat it.
        """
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
    """The inputs of one render of a dashboard view, and a place for its notices and exports.

    A view's render function returns its finished content. Before a step that may be slow, it calls
    `meanwhile` to register partial results. Calling `progress` displays those with a progress bar,
    and abandons the render if the settings have changed.
    """

    state: State
    session: Session
    progress: Callable[[str, float | None], None]
    interim: Callable[[], Parts] | None = None
    loaded: Loaded | None = None
    notices: list[Notice] = field(default_factory=list)
    exports: dict[str, Export] = field(default_factory=dict)
    subject: str = ""  # the start of the names of exported files
    caption: str = ""  # printed under the title of an exported plot
    analysis: Analysis | None = None
    fell_back: bool = False  # the requested series failed to load, so the previous one is shown
    source_error: Exception | None = None  # why the source on trial has not taken effect
    overrides: dict[str, Any] = field(default_factory=dict)  # for settings that do not fit
    again_in: float | None = None  # seconds until the view should be rendered again

    @property
    def settings(self) -> Settings:
        """The settings of the results on screen: those asked for, apart from any `overrides`."""
        return self.state.settings.with_values(**self.overrides)

    def meanwhile(self, parts: Callable[[], Parts]) -> None:
        """Register a function that builds partial results, to display if the next step is slow."""
        self.interim = parts

    def fetch(self, request: Request) -> pd.Series:
        """Load the requested range of a series, reporting progress while waiting for it."""
        future = self.session.fetch(request.whole, self.state.attempt)
        while not wait([future], timeout=0.05).done:
            self.progress(request.task, None)
        return request.cut(future.result())

    def data(self, recipe_of: Callable[[Settings], Recipe] = Settings.recipe) -> PreparedSeries:
        """Load the selected series, and return it transformed and ready for analysis.

        If that fails, the last good series is returned instead, and a notice explains why. If there
        is none, the error is raised. `recipe_of` derives the preparation steps from the settings.
        """
        recipe = recipe_of(self.settings)
        try:
            if self.source_error:
                raise self.source_error
            data = self.requested_data(recipe)
            self.session.last_good = self.loaded
        except Exception as error:
            data = self._last_good_data(recipe, error)
        if not data.recipe.remove and (removed := self.settings.recipe(removing=True).remove):
            message = (
                f"This view shows the whole series: only Explore removes the {and_list(removed)}."
            )
            self.notices.append(Notice(message, grave=False))
        return data

    def requested_data(self, recipe: Recipe) -> PreparedSeries:
        """Load and prepare the selected series, or raise the reason why that cannot be done."""
        state = self.state
        request = Request.of(self.settings, state.upload, state.reading, state.stale)
        self.loaded = self.session.remember(
            "loaded", (request, state.attempt), lambda: Loaded(request, self.fetch(request))
        )
        return self._prepared(self.loaded, recipe)

    def _last_good_data(self, recipe: Recipe, error: Exception) -> PreparedSeries:
        """Return the last good series with a notice of `error`, or else raise that error."""
        if not (good := self.session.last_good):
            raise error
        try:
            data = self._prepared(good, recipe)
        except DataError:
            raise error from None
        self.loaded, self.fell_back = good, True
        self.overrides |= {"start": good.request.start, "end": good.request.end}
        self.add_failure(error, f"Below is still the analysis of {data.description.subject}.")
        return data

    def add_failure(self, error: Exception, what_is_shown: str) -> None:
        """Add a notice that a new source failed. It offers to discard a file that is on trial."""
        notice, good = notice_of(error, what_is_shown), self.state.before
        if good and good.upload is not self.state.upload:
            notice = replace(notice, offers=notice.offers | {"Discard this file": ("discard", "")})
        self.notices.append(notice)

    def _prepared(self, loaded: Loaded, recipe: Recipe) -> PreparedSeries:
        """Apply the preparation steps to a series, with caching, and set the names for exports."""
        data = self.session.remember(
            "prepared", (loaded, recipe), lambda: prepare(loaded.series, recipe)
        )
        self.subject = data.description.subject
        self.caption = f"{data.description.subject}: {data.description.summary}"
        return data

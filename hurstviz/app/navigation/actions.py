"""Update the dashboard's state when the user changes a control, clicks, or drags on a plot."""

import math
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.navigation.links import followed, parameters, updated
from hurstviz.app.navigation.scopes import after_change_of_view, with_new_series, without_upload
from hurstviz.app.state.session import Loaded, State
from hurstviz.app.state.settings import Settings
from hurstviz.app.views import VIEWS
from hurstviz.app.views.compare.selection import with_names_ticked, without_words_of_file
from hurstviz.core.estimators.registry import method_options
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.sources.tidy import format_label

_READ = "read."
_LONGEST_CHOICE = 200_000  # more than a quoted cell may hold, so any offered name fits
_NESTED = ("member", "part", "sheet", "column")  # each is chosen within those before it
# Changing one of these settings selects a different series.
_NEW_SERIES = ("source", "example", "process", "length")
# Changing one of these changes the box sizes, so the chosen cutoffs may no longer exist.
_NEW_GRID = ("paper", "scales")


def apply(state: State, values: Mapping[str, str], shown: Loaded | None = None) -> State:
    """Return the dashboard's state after the user has changed controls or clicked buttons.

    `values` maps each control's name to its new value as text. `shown` is the series on screen, to
    which the position of a drag or click on a plot refers.
    """
    state = replace(state, complaints=())
    # Switch views first: Compare has its own transform, which the other values may then set.
    for name, text in sorted(values.items(), key=lambda item: item[0] != "view"):
        before = state
        if action := VIEWS[state.settings.view].actions.get(name):
            clicked = action(state.withdrawn(), text, shown)  # a click is on what is shown
            state = after_change_of_view(before, clicked, row_opened=True)
            continue
        state = _apply(state, name, text, shown)
        if option := parameters().get(name):  # what the user has just chosen is not reset
            state = replace(state, to_reset=state.to_reset - {option.name})
        if state.series != before.series:
            settings = state.settings.with_defaults(["picked", "one_of"])
            state = replace(state, settings=settings, opened=None)
        elif state.settings.view != before.settings.view:
            state = _back_from_explore(state)
        state = after_change_of_view(before, state, row_opened=False)
    return state


def opened_link(state: State, query: str, start: Settings, has_file: bool) -> State:
    """Return the state that a URL query string describes; it changes the settings `start`.

    `has_file` says whether a file that the link refers to can be the one that is open.
    """
    settings, problems = followed(start, query, has_file)
    opened = replace(state, settings=settings, complaints=tuple(problems))
    return without_words_of_file(state, with_names_ticked(opened))


def _back_from_explore(state: State) -> State:
    """Restore a view's settings when the user returns to it from the Explore view.

    Opening a rolling window or a comparison row in Explore changes settings such as the range.
    Those changes are undone, except for settings that the user has changed again since.
    """
    current = state.settings
    if state.opened and state.opened[0].view == current.view:
        before, after = state.opened
        to_restore = {
            option.name: before[option]
            for option in parameters().values()
            if current[option] == after[option]
        }
        were_default = [
            option.name for option in parameters().values() if before[option] == option.default
        ]
        restored = current.with_values(**to_restore).with_defaults(to_restore.keys() & were_default)
        return replace(state, settings=restored, opened=None)
    if current.picked and current.view == "rolling":  # the window was opened from a URL
        return replace(state, settings=current.with_defaults(["start", "end", "picked"]))
    return state


def _apply(state: State, name: str, text: str, shown: Loaded | None) -> State:
    """Return the dashboard's state after one control or button has sent the value `text`.

    Settings that depend on the changed one are reset: a new series resets the range, for example.
    """
    settings = state.settings
    if name == "retry":
        return replace(state, attempt=state.attempt + 1)
    if name == "stale":
        return replace(state, stale=True)
    if name == "reset":
        return replace(
            state, settings=settings.with_defaults([*_per_series_option_names(), "window"])
        )
    if name == "discard":
        return state.withdrawn()
    if name == "compare":
        state = state.withdrawn()
        compare_settings = state.settings.with_values(view="compare")
        if state.settings.source == "ticker" and state.settings.ticker.upper() == text.upper():
            compare_settings = compare_settings.with_defaults(["source", "ticker"])
        return replace(state, settings=updated(compare_settings, {"names": text})[0])
    if name == "drop":
        return State(without_upload(settings).with_defaults(["source"]))
    if name == "whole":
        return replace(state, settings=settings.with_defaults(VIEWS[settings.view].span))
    if name == "range" and shown is not None:
        state = state.withdrawn()
        return replace(
            state, settings=_with_dragged_range(state.settings, text, shown.series.index)
        )
    if name.startswith(_READ):
        return _with_reading(state, name.removeprefix(_READ), text)

    if name.startswith("method.") and text == "0" and len(settings.options().methods) == 1:
        return replace(state, complaints=("At least one method must stay ticked.",))

    changed, problems = updated(settings, {name: text})
    if changed != settings:
        if name in _NEW_SERIES:
            state = with_new_series(state, changed)
            changed = state.settings
        if name == "ticker":
            state = state.on_trial(state)
        if name == "length":
            changed = changed.with_values(transform=settings.recipe().transform)
        if name in _NEW_GRID:
            changed = changed.with_defaults(_per_series_option_names())
        if name == "paper" and changed.options().preset:
            changed = changed.with_defaults(method_options().keys() - {"scales"})
        if name in ("source", "ticker"):
            state = replace(state, stale=False)
    if name == "ticker":  # pressing Enter again is a retry
        state = replace(state, attempt=state.attempt + 1)
    return replace(state, settings=changed, complaints=(*state.complaints, *problems))


def _per_series_option_names() -> list[str]:
    """Return the names of the analysis options that are reset for a new series, such as cutoffs."""
    return [name for name, option in AnalysisOptions.declared().items() if option.per_series]


def _with_reading(state: State, option: str, text: str) -> State:
    """Return the state with a file-reading option set to `text`, or cleared if `text` is empty.

    Choices that depend on it are cleared too: choosing another sheet clears the column.
    """
    if option not in READ_OPTIONS:
        return state
    outdated = _NESTED[_NESTED.index(option) :] if option in _NESTED else (option,)
    reading = {name: value for name, value in state.reading if name not in outdated}
    if text:
        reading[option] = text[:_LONGEST_CHOICE]
    return replace(state, reading=tuple(reading.items())).on_trial(state)


def _with_dragged_range(settings: Settings, text: str, shown: pd.Index) -> Settings:
    """Return the settings with the range that the user selected by dragging across a plot.

    `text` holds the two x coordinates, separated by "|". They are rounded inwards to whole days,
    seconds or positions, depending on `shown`, the index of the plotted series.
    """
    ends = text.split("|")
    if isinstance(shown, pd.DatetimeIndex):
        unit = "D" if shown.is_normalized else "s"
        first, last = sorted(pd.Timestamp(end) for end in ends)
        start, end = format_label(first.ceil(unit)), format_label(last.floor(unit))
    else:
        low, high = sorted(map(float, ends))
        start, end = str(math.ceil(low)), str(math.floor(high))
    return replace(settings, start=start, end=end)

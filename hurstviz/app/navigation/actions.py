"""How a visitor's gestures change the state."""

import math
from collections.abc import Mapping
from dataclasses import replace

import pandas as pd

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.navigation.links import parameters, updated
from hurstviz.app.navigation.scopes import after_change_of_view, for_new_series, without_upload
from hurstviz.app.state.session import Loaded, State
from hurstviz.app.state.settings import Settings
from hurstviz.app.views import VIEWS
from hurstviz.estimators.registry import method_options
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.sources.tidy import name_place

_READ = "read."
_LONGEST_CHOICE = 200_000  # more than a quoted cell may hold, so any offered name fits
_NESTED = ("member", "part", "sheet", "column")  # each lies within those before it
_NEW_SERIES = ("source", "example", "process", "length")
_NEW_GRID = ("paper", "scales")


def apply(state: State, values: Mapping[str, str], shown: Loaded | None = None) -> State:
    """The state after these controls changed. A drag or click refers to the `shown` series."""
    state = replace(state, complaints=())
    # The view comes first, since it decides whose transform the other values set.
    for name, text in sorted(values.items(), key=lambda item: item[0] != "view"):
        before = state
        if action := VIEWS[state.settings.view].actions.get(name):
            state = after_change_of_view(before, action(state, text, shown), row_opened=True)
            continue
        state = _apply(state, name, text, shown)
        if state.series != before.series:
            settings = state.settings.with_defaults(["picked", "one_of"])
            state = replace(state, settings=settings, opened=None)
        elif state.settings.view != before.settings.view:
            state = _back_from_explore(state)
        state = after_change_of_view(before, state, row_opened=False)
    return state


def _back_from_explore(state: State) -> State:
    """What opening a window or a row changed is undone on the way back, unless changed since."""
    now = state.settings
    if state.opened and state.opened[0].view == now.view:
        before, after = state.opened
        kept = {one.name: before[one] for one in parameters().values() if now[one] == after[one]}
        usual = [one.name for one in parameters().values() if before[one] == one.default]
        undone = now.with_values(**kept).with_defaults(kept.keys() & usual)
        return replace(state, settings=undone, opened=None)
    if now.picked and now.view == "rolling":  # the window came by a link
        return replace(state, settings=now.with_defaults(["start", "end", "picked"]))
    return state


def _apply(state: State, name: str, text: str, shown: Loaded | None) -> State:
    settings = state.settings
    if name == "retry":
        return replace(state, attempt=state.attempt + 1)
    if name == "stale":
        return replace(state, stale=True)
    if name == "reset":
        return replace(state, settings=settings.with_defaults([*_cutoffs(), "window"]))
    if name == "compare":
        listed = settings.with_defaults(["source", "ticker"]).with_values(view="compare")
        if not state.upload:  # these names are typed tickers, whatever file a link spoke of
            listed = without_upload(listed)
        return replace(state, settings=updated(listed, {"names": text})[0])
    if name == "drop":
        return State(without_upload(settings).with_defaults(["source"]))
    if name == "whole":
        return replace(state, settings=settings.with_defaults(VIEWS[settings.view].span))
    if name == "range" and shown is not None:
        return replace(state, settings=_dragged(settings, text, shown.series.index))
    if name.startswith(_READ):
        return _with_reading(state, name.removeprefix(_READ), text)

    if name.startswith("method.") and text == "0" and len(settings.options().methods) == 1:
        return replace(state, complaints=("At least one method must stay ticked.",))

    changed, problems = updated(settings, {name: text})
    if changed != settings:
        if name in _NEW_SERIES:
            changed = for_new_series(changed)
        if name == "length":
            changed = changed.with_values(transform=settings.recipe().transform)
        if name in _NEW_GRID:
            changed = changed.with_defaults(_cutoffs())
        if name == "paper" and changed.options().preset:
            changed = changed.with_defaults(method_options().keys() - {"scales"})
        if name in ("source", "ticker"):
            state = replace(state, stale=False)
    if name == "ticker":  # pressing Enter again is a retry
        state = replace(state, attempt=state.attempt + 1)
    return replace(state, settings=changed, complaints=(*state.complaints, *problems))


def _cutoffs() -> list[str]:
    return [name for name, one in AnalysisOptions.declared().items() if one.per_series]


def _with_reading(state: State, option: str, text: str) -> State:
    if option not in READ_OPTIONS:
        return state
    outdated = _NESTED[_NESTED.index(option) :] if option in _NESTED else (option,)
    reading = {name: value for name, value in state.reading if name not in outdated}
    if text:
        reading[option] = text[:_LONGEST_CHOICE]
    settings = state.settings
    if option not in ("column", "ticker"):  # the columns may now have other names
        settings = settings.with_defaults(["names"])
    return replace(state, settings=settings, reading=tuple(reading.items()))


def _dragged(settings: Settings, text: str, shown: pd.Index) -> Settings:
    ends = text.split("|")
    if isinstance(shown, pd.DatetimeIndex):
        unit = "D" if shown.is_normalized else "s"
        first, last = sorted(pd.Timestamp(end) for end in ends)
        start, end = name_place(first.ceil(unit)), name_place(last.floor(unit))
    else:
        low, high = sorted(map(float, ends))
        start, end = str(math.ceil(low)), str(math.floor(high))
    return replace(settings, start=start, end=end)

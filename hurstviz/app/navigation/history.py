"""The steps that Back and Forward move through: views, series, ranges, transforms and removals."""

import secrets
import weakref
from collections.abc import Callable, Hashable
from dataclasses import replace

from hurstviz.app.navigation import links
from hurstviz.app.state.request import Upload
from hurstviz.app.state.session import State
from hurstviz.app.state.settings import Settings

_MOST_STEPS = 200


class History:
    """The browser keeps each step's name and link. What a link cannot carry is kept here."""

    def __init__(self) -> None:
        self._step = ""
        self._place: Hashable = None
        self._states: dict[str, tuple[State, Callable[[], Upload | None] | None]] = {}

    def record(self, state: State) -> str:
        """The name of the step that `state` belongs to."""
        if self._place != (place := _place_of(state)):
            self._step, self._place = secrets.token_hex(4), place
        # Held weakly, or every file that a visitor has tried would stay in memory.
        upload = weakref.ref(state.upload) if state.upload else None
        self._states[self._step] = replace(state, upload=None, complaints=()), upload
        if len(self._states) > _MOST_STEPS:
            del self._states[next(iter(self._states))]
        return self._step

    def revisit(self, step: str, query: str, now: State) -> State:
        if step not in self._states:  # from before the page was reloaded
            settings, problems = links.followed(Settings(), query)
            state = replace(now, settings=settings, complaints=tuple(problems), opened=None)
        else:
            state, upload = self._states[step]
            state = replace(state, upload=now.upload, attempt=now.attempt)
            gone = upload is not None and (not now.upload or upload() is not now.upload)
            if gone or (now.upload and not upload):
                state = replace(state, reading=now.reading, ticked=now.ticked if gone else ())
            if gone:  # the names of its columns must not be taken for tickers
                state = replace(state, settings=state.settings.with_defaults(["names"]))
                if now.upload and state.settings.source == "file":
                    told = f"This step showed an earlier file. Here is {now.upload.name} instead."
                    state = replace(state, complaints=(told,))
        self._step, self._place = step or secrets.token_hex(4), _place_of(state)
        return state


def _place_of(state: State) -> Hashable:
    recipe = state.settings.recipe(removing=True)
    return state.settings.view, state.series, recipe.transform, recipe.remove

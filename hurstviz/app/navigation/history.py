"""Support for the browser's Back and Forward buttons in the dashboard.

A change of view, series, range, transform or removed components makes a new history entry.
"""

import secrets
import weakref
from collections.abc import Callable, Hashable
from dataclasses import replace

from hurstviz.app.navigation.actions import opened_link
from hurstviz.app.state.request import Upload
from hurstviz.app.state.session import State
from hurstviz.app.state.settings import Settings

_MOST_STEPS = 200


class History:
    """The dashboard's state for each recent entry (step) of the browser's history.

    The browser stores only each entry's id and URL. State that a URL cannot hold, such as how an
    uploaded file is read, is stored here.
    """

    def __init__(self) -> None:
        self._step = ""
        self._step_key: Hashable = None
        self._states: dict[str, tuple[State, Callable[[], Upload | None] | None]] = {}

    def record(self, state: State) -> str:
        """Store `state` in the history, and return the id of its entry.

        A new entry begins if the view, series, range, transform or removed components have changed.
        Otherwise the current entry is overwritten.
        """
        if self._step_key != (key := _step_key_of(state)):
            self._step, self._step_key = secrets.token_hex(4), key
        # Held weakly, or every file that a visitor has tried would stay in memory.
        upload = weakref.ref(state.upload) if state.upload else None
        self._states[self._step] = replace(state, upload=None, before=None, complaints=()), upload
        if len(self._states) > _MOST_STEPS:
            del self._states[next(iter(self._states))]
        return self._step

    def revisit(self, step: str, query: str, now: State) -> State:
        """Return the dashboard's state for the history entry that Back or Forward has reached.

        `step` is the entry's id, `query` its URL query string, and `now` the current state. An
        unknown entry is rebuilt from `query`. Only the latest good upload is kept, so it replaces
        any earlier file.
        """
        if step not in self._states:  # from before the page was reloaded
            now = now.withdrawn()
            state, upload = (
                replace(opened_link(now, query, Settings(), has_file=False), opened=None),
                None,
            )
        else:
            state, upload = self._states[step]
            if not upload or upload() is not now.upload:
                now = now.withdrawn()
            state = replace(state, upload=now.upload, attempt=now.attempt)
            if state.to_reset:
                state = state.on_trial(now)
        if upload is None:  # after a reload, a step can refer to a file that this page never had
            upload_replaced = bool(now.upload and state.settings.uploaded)
        else:
            upload_replaced = not now.upload or upload() is not now.upload
        if upload_replaced or (now.upload and not upload):
            state = replace(
                state, reading=now.reading, ticked=now.ticked if upload_replaced else ()
            )
        if upload_replaced and now.upload and state.settings.source == "file":
            message = f"This step showed an earlier file. Here is {now.upload.name} instead."
            state = replace(state, complaints=(message,))
        self._step, self._step_key = step or secrets.token_hex(4), _step_key_of(state)
        return state


def _step_key_of(state: State) -> Hashable:
    """Return the parts of the state whose change starts a new entry in the browser's history."""
    recipe = state.settings.recipe(removing=True)
    return state.settings.view, state.series, recipe.transform, recipe.remove

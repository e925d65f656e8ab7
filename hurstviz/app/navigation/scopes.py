"""Rules for which dashboard settings are reset when the series, the upload or the view changes.

- The range, transform, resampling, cutoffs and rolling window belong to one series. These options
  are marked `per_series`, and return to their defaults for a new series.
  A new file or ticker resets them only once it has been read and prepared.
- The file-reading options belong to one upload, as do the series ticked in the Compare view.
- The Compare view has its own range, transform, resampling and interval of prices, separate from
  those of the views that show a single series.
- All other settings, such as the confidence level, the null hypothesis and the methods, are never
  reset.
"""

from dataclasses import replace

from hurstviz.app.navigation.links import parameters
from hurstviz.app.state.request import Upload
from hurstviz.app.state.session import State
from hurstviz.app.state.settings import Settings
from hurstviz.app.views import VIEWS

_SEPARATE_IN_COMPARE = ("transform", "every", "aggregate", "interval")
_RESET_WITH_UPLOAD = ("columns", "find")


def _per_series() -> list[str]:
    """Return the settings that may not suit another series, such as range, window and cutoffs."""
    return [option.name for option in parameters().values() if option.per_series]


def with_new_series(before: State, settings: Settings) -> State:
    """Return the state in which `settings` select another series than `before` did.

    A ticker or a file can fail, so it goes on trial, and nothing is reset yet.
    """
    if settings.source in ("ticker", "file"):
        return replace(before, settings=settings).on_trial(before, _per_series())
    good = before.withdrawn()
    if not good.upload:  # a file that still has an open question displaces no other, so it stays
        good = replace(before, before=None, to_reset=frozenset())
    settings = settings.with_values(uploaded=good.settings.uploaded)
    return replace(good, settings=settings.with_defaults(_per_series()))


def with_new_upload(before: State, upload: Upload) -> State:
    """Return the state in which an uploaded file is on trial."""
    state = State(before.settings.with_values(source="file", uploaded=True), upload)
    return state.on_trial(before, [*_per_series(), *_RESET_WITH_UPLOAD])


def without_upload(settings: Settings) -> Settings:
    """Reset the settings that refer to an uploaded file."""
    return settings.with_defaults([*_RESET_WITH_UPLOAD, "uploaded"])


def with_upload_marked(state: State) -> State:
    """Return the state with the setting `uploaded` switched on if a file is open.

    The setting goes into the URL, so that a reloaded page can say that the file is missing.
    """
    if state.upload and not state.settings.uploaded:
        return replace(state, settings=state.settings.with_values(uploaded=True))
    return state


def after_change_of_view(before: State, after: State, row_opened: bool) -> State:
    """Swap the transform and resampling settings when the user enters or leaves the Compare view.

    Compare keeps these settings separate from the single-series views. The outgoing values are
    saved in the returned state, and the incoming ones restored. If `row_opened` is true, a row of
    the comparison is being opened in Explore, and it keeps Compare's values.
    """
    was_many, is_many = (VIEWS[state.settings.view].many for state in (before, after))
    if was_many == is_many:
        return after
    set_aside = dict(after.set_aside)
    shows_a_row = before.opened is not None and VIEWS[before.opened[0].view].many
    if was_many or not shows_a_row:
        values = ((name, before.settings[parameters()[name]]) for name in _SEPARATE_IN_COMPARE)
        set_aside[was_many] = tuple(
            pair for pair in values if pair[1] != parameters()[pair[0]].default
        )
    settings = after.settings
    if not row_opened:
        settings = settings.with_defaults(_SEPARATE_IN_COMPARE).with_values(
            **dict(set_aside.get(is_many, ()))
        )
    return replace(after, settings=settings, set_aside=tuple(set_aside.items()))

"""Which settings belong to what, and so where each of them ends.

- A **source** has its range, its transform and resampling, its cutoffs and its window. They are
  the options marked `per_series`, and go back to their defaults for a new series.
- An **upload** has the way it is read, and the names typed in Compare, which may be its columns.
  They end with the upload or its reading, so that they are never taken for tickers.
- **Compare** has its own range, transform and resampling, apart from the views of one series.
- The **page** has the rest, such as the level, the null and the methods.
"""

from dataclasses import replace

from hurstviz.app.navigation.links import parameters
from hurstviz.app.state.session import State
from hurstviz.app.state.settings import Settings
from hurstviz.app.views import VIEWS

_OF_A_TABLE = ("transform", "every", "aggregate")
_OF_AN_UPLOAD = ("names", "columns", "find", "since", "until", "sort")


def for_new_series(settings: Settings) -> Settings:
    """The settings without a range, window or cutoff, which may not fit another series."""
    return settings.with_defaults([one.name for one in parameters().values() if one.per_series])


def without_upload(settings: Settings) -> Settings:
    """The settings without anything that may have come from an uploaded file."""
    return settings.with_defaults([*_OF_AN_UPLOAD, "uploaded"])


def after_change_of_view(before: State, after: State, row_opened: bool) -> State:
    """On the way to or from Compare, swap the transform and resampling for the other side's.

    A row that is opened takes those of the table along.
    """
    was_many, is_many = (VIEWS[state.settings.view].many for state in (before, after))
    if was_many == is_many:
        return after
    set_aside = dict(after.set_aside)
    shows_a_row = before.opened is not None and VIEWS[before.opened[0].view].many
    if was_many or not shows_a_row:
        values = ((name, before.settings[parameters()[name]]) for name in _OF_A_TABLE)
        set_aside[was_many] = tuple(
            pair for pair in values if pair[1] != parameters()[pair[0]].default
        )
    settings = after.settings
    if not row_opened:
        settings = settings.with_defaults(_OF_A_TABLE).with_values(
            **dict(set_aside.get(is_many, ()))
        )
    return replace(after, settings=settings, set_aside=tuple(set_aside.items()))

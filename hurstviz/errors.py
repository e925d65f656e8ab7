"""The errors and warnings that hurstviz raises on purpose."""

from collections.abc import Mapping


class DataError(ValueError):
    """The input cannot be analysed. The text names the cause and the way out."""


class OptionError(DataError):
    """An option is invalid whatever the data."""


class CutoffError(DataError):
    """A cutoff or a list of box sizes does not fit a series of this length."""


class ChoiceNeeded(DataError):
    """The data allow several readings, and `option` settles which one is meant.

    `choices` maps a label for people to the value to pass as that option.
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, object]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.option, self.choices)


class DownloadError(Exception):
    """Prices could not be downloaded.

    `reason` is "unknown-ticker", "rate-limit", "offline", "outage", "timeout" or "empty-range".
    `cached_on` is the ISO date of an older copy that `load(..., stale=True)` would return.
    """

    def __init__(self, message: str, reason: str = "outage", cached_on: str | None = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.cached_on = cached_on


class HurstvizWarning(UserWarning):
    """A result was computed, but it probably does not mean what the caller expects."""

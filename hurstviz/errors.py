"""The errors and warnings that hurstviz raises on purpose."""

import inspect
import warnings
from collections.abc import Mapping


class DataError(ValueError):
    """The input cannot be analysed. The text names the cause and the way out.

    Examples
    --------
    >>> hv.dfa([1.0] * 50)
    Traceback (most recent call last):
    hurstviz.errors.DataError: The series is constant (every value is 1), so it has no ...
    """


class OptionError(DataError):
    """An option is invalid whatever the data."""


class CutoffError(DataError):
    """A cutoff or a list of box sizes does not fit a series of this length."""


class ChoiceNeeded(DataError):
    """The data allow several readings, and `option` settles which one is meant.

    Attributes
    ----------
    option : str
    choices : dict
        A label for people, and the value to pass as that option.

    Examples
    --------
    >>> try:
    ...     hv.load(b"Rhine,Elbe\\n2.5,1.5\\n1.5,3.5\\n3.5,2.5")
    ... except hv.ChoiceNeeded as question:
    ...     print(question.option, list(question.choices))
    column ['Rhine', 'Elbe']
    """

    def __init__(self, message: str, option: str, choices: Mapping[str, object]) -> None:
        super().__init__(message)
        self.option = option
        self.choices = dict(choices)

    def __reduce__(self) -> tuple[type, tuple[object, ...]]:
        return type(self), (str(self), self.option, self.choices)


class UserFunctionError(DataError):
    """A function that was passed as a method or a process failed, or broke the rules for one.

    The text names the function. If it raised an error, that is the `__cause__`.

    Examples
    --------
    >>> hv.analyze("nile", methods=[lambda values: float("nan")])
    Traceback (most recent call last):
    hurstviz.errors.UserFunctionError: Your function "lambda" returned nan on a series of ...
    """


class DownloadError(Exception):
    """Prices could not be downloaded.

    Attributes
    ----------
    reason : str
        "unknown-ticker", "rate-limit", "offline", "outage", "timeout" or "empty-range".
    cached_on : str or None
        The ISO date of an older copy that ``load(..., stale=True)`` would return.

    Examples
    --------
    >>> try:
    ...     hv.load("yahoo:NOSUCH")
    ... except hv.DownloadError as error:
    ...     print(error.reason)
    unknown-ticker
    """

    def __init__(self, message: str, reason: str = "outage", cached_on: str | None = None) -> None:
        super().__init__(message)
        self.reason = reason
        self.cached_on = cached_on


class HurstvizWarning(UserWarning):
    """A result was computed, but it probably does not mean what the caller expects.

    Examples
    --------
    >>> import warnings
    >>> with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
    ...     hv.dfa(hv.load("djia")).h > 1  # prices, where returns belong
    True
    """


def warn(message: str) -> None:
    """Issue a `HurstvizWarning` that points at the first caller outside this package."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == "hurstviz":
        frame, level = frame.f_back, level + 1
    warnings.warn(message, HurstvizWarning, stacklevel=level)

"""The exception and warning classes of hurstviz."""

import errno
import inspect
import warnings
from collections.abc import Iterator, Mapping
from contextlib import contextmanager


class DataError(ValueError):
    """The data or the options cannot be analysed. The message gives the cause and a remedy.

    This is a subclass of `ValueError`, and the base class of `ChoiceNeeded` and
    `UserFunctionError`. Invalid options and cutoffs raise subclasses of it too.

    Examples
    --------
    >>> hv.dfa([1.0] * 50)
    Traceback (most recent call last):
    hurstviz.errors.DataError: The series is constant (every value is 1), so it has no ...
    """


class OptionError(DataError):
    """An option has a value that would be invalid for any data."""


class CutoffError(DataError):
    """A cutoff or a list of box sizes does not fit a series of this length."""


class ChoiceNeeded(DataError):
    r"""The data are ambiguous, and the caller must pass an option to say what is meant.

    It is raised, for example, when a file has several numeric columns and none was named.

    Attributes
    ----------
    option : str
        The name of the keyword argument that resolves the ambiguity, such as "column".
    choices : dict
        The alternatives. Each key is a label to show to a person, and each value is what to pass as
        `option` to choose that alternative.

    Examples
    --------
    >>> try:
    ...     hv.load(b"Rhine,Elbe\n2.5,1.5\n1.5,3.5\n3.5,2.5")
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
    """A function that the user passed as an estimator or a simulator did not work.

    The function raised an exception, returned an unusable result or modified its input. The message
    names the function. If it raised an exception, that is the `__cause__` of this one.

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
        Why the download failed. It is one of "unknown-ticker", "rate-limit", "offline", "outage",
        "timeout" and "empty-range".
    cached_on : str or None
        The ISO date of an older, cached copy of the prices, which ``load(..., stale=True)`` would
        return. None if there is no such copy.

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


@contextmanager
def within_memory() -> Iterator[None]:
    """Turn the failure to allocate a simulation into a `DataError`. It is also a decorator."""
    try:
        yield
    except (MemoryError, OSError, ValueError) as error:
        is_too_big = isinstance(error, MemoryError) or getattr(error, "errno", 0) == errno.ENOMEM
        if not (is_too_big or str(error).startswith(("array is too big", "Maximum allowed"))):
            raise
        raise DataError(
            "This simulation does not fit in memory. Ask for fewer paths or shorter series."
        ) from None

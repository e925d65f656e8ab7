"""A function's results under controls for its arguments."""

import inspect
from collections.abc import Callable, Iterable
from decimal import Decimal
from typing import Any

import ipywidgets

from hurstviz.app.outputs import page_of
from hurstviz.app.widget import parts
from hurstviz.app.widget.parts import Control, Parts
from hurstviz.app.widget.surface import Surface
from hurstviz.app.widget.worker import Worker
from hurstviz.errors import DataError, DownloadError, OptionError

_MOST_STOPS = 10_000


def live(function: Callable[..., Any], **choices: Any) -> "Live":
    """Show what `function` returns, as `show` does, with a control for each keyword.

    Parameters
    ----------
    function : callable
        Returns one output or a tuple of them. Its defaults are where the controls start.
    **choices
        For each argument: an ipywidgets control; ``(low, high, step)`` or a list of numbers for a
        slider; a list of strings for a menu; a bool for a checkbox; or a string for a text box.
        A tuple is a list of choices unless its third number fits twice between the first two.

    Returns
    -------
    Live

    Examples
    --------
    >>> hv.live(lambda h=0.7: hv.dfa(hv.simulate("fgn", 256, h=h)), h=(0.1, 0.9, 0.05)).values
    {'h': 0.7}
    """
    return Live(function, choices)


class Live(ipywidgets.VBox):  # type: ignore[misc]
    """The widget that `live` returns: a box of any ipywidgets controls, and then the results.

    Attributes
    ----------
    values : dict
        The arguments that its controls stand at.

    Examples
    --------
    >>> hv.live(lambda name: f"Hello, {name}", name="class").values
    {'name': 'class'}
    """

    def __init__(self, function: Callable[..., Any], choices: dict[str, Any]) -> None:
        super().__init__()
        self._function = function
        self._choices: dict[str, Any] = {}
        self.values: dict[str, Any] = {}
        self._asked: dict[str, Any] = {}
        self._worker = Worker(self._refresh)
        defaults = {n: one.default for n, one in inspect.signature(function).parameters.items()}
        for name, given in choices.items():
            if hasattr(given, "get_interact_value"):
                self._follow(name, given)
            else:
                self._choices[name], self.values[name] = _offered(name, given, defaults.get(name))
        # The first run is in the open, so that a mistake in the function raises in its cell.
        first = page_of(function(**self.values), self._controls(self.values))
        self._surface = Surface()
        self._surface.on_msg(lambda _, message, buffers: self.receive(message))
        self._surface.publish(first, state="done")
        widgets = [one for one in choices.values() if isinstance(one, ipywidgets.Widget)]
        self.children = [*widgets, self._surface]

    @property
    def parts(self) -> Parts:
        return self._surface.parts

    def _follow(self, name: str, control: Any) -> None:
        def changed(_: Any) -> None:
            self.values = self.values | {name: control.get_interact_value()}
            self._surface.publish(self.parts, state="outdated")
            self._worker.request()

        if getattr(control, "description", None) == "":
            control.description = name.replace("_", " ")
        self.values[name] = control.get_interact_value()
        control.observe(changed, "value")

    def _controls(self, values: dict[str, Any]) -> list[Control]:
        made = []
        for name, given in self._choices.items():
            label, value = name.replace("_", " "), values[name]
            if isinstance(given, bool):
                made.append(parts.check(name, label, value))
            elif isinstance(given, str):
                made.append(parts.text(name, label, value))
            elif all(isinstance(one, int | float) for one in given):
                made.append(parts.slider(name, label, value, given))
            else:
                made.append(parts.select(name, label, value, given))
        return made

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        if message.get("type") != "set":
            return
        values = dict(self.values)
        for name, sent in message["values"].items():
            given = self._choices[name]
            if isinstance(given, list):
                values[name] = next((one for one in given if str(one) == sent), values[name])
            else:
                values[name] = sent == "1" if isinstance(given, bool) else str(sent)
        self.values = values
        self._asked = {"page": message.get("page"), "answers": message.get("number")}
        self._worker.request()

    def wait(self, timeout: float | None = None) -> bool:
        return self._worker.wait(timeout)

    def _refresh(self) -> None:
        asked, values = self._asked, self.values
        try:
            page = page_of(self._function(**values), self._controls(values))
            self._surface.publish(page, state=self._state_of(values), **asked)
        except (Exception, SystemExit) as error:
            page = page_of("", self._controls(values))
            page["output-0"] = parts.markup(parts.tag("p", _in_words(error), "hv-failure"))
            self._surface.publish(page, state=self._state_of(values), **asked)

    def _state_of(self, values: dict[str, Any]) -> str:
        return "done" if values is self.values else "outdated"


def _in_words(error: BaseException) -> str:
    """The message for an error in the user's function. Those of hurstviz speak for themselves."""
    if isinstance(error, DataError | DownloadError):
        return str(error)
    return f"Your function raised {type(error).__name__}: {error}"


def _offered(name: str, given: Any, default: Any) -> tuple[Any, Any]:
    """The choices for an argument, and the one to start from."""
    if isinstance(given, bool | str):
        return given, given
    if not isinstance(given, Iterable):
        raise OptionError(f"Give {name} a control, a list or (low, high, step); got {given!r}.")
    listed = [one.item() if hasattr(one, "item") else one for one in given]
    if not listed:
        raise OptionError(f"{name} needs at least one choice.")
    if not (isinstance(given, tuple) and _is_range(listed)):
        return listed, default if default in listed else listed[0]
    low, high, step = (Decimal(str(one)) for one in listed)  # so that 0.1 + 0.2 is 0.3
    if (count := int((high - low) / step)) > _MOST_STOPS:
        raise OptionError(f"{name} would have {count:,} steps. Choose a larger step.")
    kind = int if all(isinstance(one, int) for one in listed) else float
    stops = [kind(low + n * step) for n in range(count + 1)]
    if isinstance(default, int | float) and listed[0] <= default <= listed[1]:
        start = stops[stops.index(default)] if default in stops else default
        return sorted({*stops, start}), start
    return stops, stops[count // 2]  # where `interact` starts


def _is_range(listed: list[Any]) -> bool:
    if len(listed) != 3 or not all(isinstance(one, int | float) for one in listed):
        return False
    low, high, step = listed
    return bool(0 < 2 * step <= (high - low) * (1 + 1e-9))

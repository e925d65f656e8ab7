"""`live`: interactive controls for a function's arguments, with its results shown below them."""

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
    """Show a function's results in a notebook, with an interactive control for each keyword.

    The function is called once straight away. After that it is called on a background thread
    whenever a control changes, and its results are drawn as by `show`. An error in one of these
    later calls is displayed in place of the results.

    Parameters
    ----------
    function : callable
        Called with one keyword argument for each control. It returns anything that `show` accepts,
        or a tuple of such outputs. A slider or menu made from a range or list starts at the
        function's default for that argument, if the range or list includes it.
    **choices
        The control for each argument of `function`. Give ``(low, high, step)`` or a list of numbers
        for a slider, a list of strings for a menu, a bool for a checkbox, a string for a text box,
        or any ipywidgets control. A tuple of three numbers is read as ``(low, high, step)`` only if
        `step` is positive and at most half of ``high - low``. Any other tuple is read as a list of
        choices.

    Returns
    -------
    Live
        A widget with the controls above the results.

    Raises
    ------
    DataError
        If a keyword has none of these forms, is an empty list, or is a range of more than 10,000
        steps. An exception from the first call of `function` is passed on unchanged.

    Examples
    --------
    >>> hv.live(lambda h=0.7: hv.dfa(hv.simulate("fgn", 256, h=h)), h=(0.1, 0.9, 0.05)).values
    {'h': 0.7}
    """
    return Live(function, choices)


class Live(ipywidgets.VBox):  # type: ignore[misc]
    """The widget that `live` returns: controls for a function's arguments, above its results.

    It is an ipywidgets `VBox`. Its children are any ipywidgets controls that were given, followed
    by one widget that draws the other controls and the results. Create it by calling `live`.

    Parameters
    ----------
    function : callable
        The function whose results are shown.
    choices : dict
        The control for each argument, by name, in any form that `live` accepts.

    Attributes
    ----------
    values : dict
        The current value of each control, by the name of its argument.

    Raises
    ------
    DataError
        If an entry of `choices` does not describe a control; see `live`.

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
        # Which browser message the next update answers: the page's id and the message's number.
        self._reply_to: dict[str, Any] = {}
        self._worker = Worker(self._refresh)
        defaults = {
            name: parameter.default
            for name, parameter in inspect.signature(function).parameters.items()
        }
        for name, given in choices.items():
            if hasattr(given, "get_interact_value"):
                self._bind_control(name, given)
            else:
                self._choices[name], self.values[name] = _choices_and_initial_value(
                    name, given, defaults.get(name)
                )
        # The first call is on this thread, so that a mistake in the function raises in its cell.
        first_page = page_of(function(**self.values), self._controls(self.values))
        self._surface = Surface()
        self._surface.on_msg(lambda _, message, buffers: self.receive(message))
        self._surface.publish(first_page, state="done")
        widgets = [
            control for control in choices.values() if isinstance(control, ipywidgets.Widget)
        ]
        self.children = [*widgets, self._surface]

    @property
    def parts(self) -> Parts:
        """The HTML, plots and controls that the widget now displays, as a dict by name."""
        return self._surface.parts

    def _bind_control(self, name: str, control: Any) -> None:
        """Bind an ipywidgets control to the argument `name`: a change reruns the function."""

        def changed(_: Any) -> None:
            self.values = self.values | {name: control.get_interact_value()}
            self._surface.publish(self.parts, state="outdated")
            self._worker.request()

        if getattr(control, "description", None) == "":
            control.description = name.replace("_", " ")
        self.values[name] = control.get_interact_value()
        control.observe(changed, "value")

    def _controls(self, values: dict[str, Any]) -> list[Control]:
        """Return a checkbox, text box, slider or menu for each argument, set to `values`.

        Arguments that were given their own ipywidgets control are left out.
        """
        controls = []
        for name, given in self._choices.items():
            label, value = name.replace("_", " "), values[name]
            if isinstance(given, bool):
                controls.append(parts.check(name, label, value))
            elif isinstance(given, str):
                controls.append(parts.text(name, label, value))
            elif all(isinstance(choice, int | float) for choice in given):
                controls.append(parts.slider(name, label, value, given))
            else:
                controls.append(parts.select(name, label, value, given))
        return controls

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        """Take new control values from a browser message, and rerun the function with them."""
        if message.get("type") != "set":
            return
        values = dict(self.values)
        for name, sent in message["values"].items():
            given = self._choices[name]
            if isinstance(given, list):
                values[name] = next(
                    (choice for choice in given if str(choice) == sent), values[name]
                )
            else:
                values[name] = sent == "1" if isinstance(given, bool) else str(sent)
        self.values = values
        self._reply_to = {"page": message.get("page"), "answers": message.get("number")}
        self._worker.request()

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the results are up to date. Return False if `timeout` seconds pass first."""
        return self._worker.wait(timeout)

    def _refresh(self) -> None:
        """Call the function with the current control values, and show its results or error."""
        reply_to, values = self._reply_to, self.values
        try:
            page = page_of(self._function(**values), self._controls(values))
            self._surface.publish(page, state=self._state_of(values), **reply_to)
        except (Exception, SystemExit) as error:
            page = page_of("", self._controls(values))
            page["output-0"] = parts.markup(parts.tag("p", _error_message(error), "hv-failure"))
            self._surface.publish(page, state=self._state_of(values), **reply_to)

    def _state_of(self, values: dict[str, Any]) -> str:
        """Return "done" if `values` are still the current control values, and else "outdated"."""
        return "done" if values is self.values else "outdated"


def _error_message(error: BaseException) -> str:
    """Return the message to display for an error raised by the user's function.

    Data and download errors from hurstviz are shown as they are. Others also name their type.
    """
    if isinstance(error, DataError | DownloadError):
        return str(error)
    return f"Your function raised {type(error).__name__}: {error}"


def _choices_and_initial_value(name: str, given: Any, default: Any) -> tuple[Any, Any]:
    """Return the values that the control for an argument offers, and its initial value.

    `given` is the keyword passed to `live`, and `default` is the function's default for it.
    """
    if isinstance(given, bool | str):
        return given, given
    if not isinstance(given, Iterable):
        raise OptionError(f"Give {name} a control, a list or (low, high, step); got {given!r}.")
    choices = [value.item() if hasattr(value, "item") else value for value in given]
    if not choices:
        raise OptionError(f"{name} needs at least one choice.")
    if not (isinstance(given, tuple) and _is_range(choices)):
        return choices, default if default in choices else choices[0]
    low, high, step = (Decimal(str(value)) for value in choices)  # so that 0.1 + 0.2 is 0.3
    if (count := int((high - low) / step)) > _MOST_STOPS:
        raise OptionError(f"{name} would have {count:,} steps. Choose a larger step.")
    kind = int if all(isinstance(value, int) for value in choices) else float
    stops = [kind(low + n * step) for n in range(count + 1)]
    if isinstance(default, int | float) and choices[0] <= default <= choices[1]:
        start = stops[stops.index(default)] if default in stops else default
        return sorted({*stops, start}), start
    return stops, stops[count // 2]  # start in the middle, as `ipywidgets.interact` does


def _is_range(values: list[Any]) -> bool:
    """Return whether a list is (low, high, step): three numbers that span two steps or more."""
    if len(values) != 3 or not all(isinstance(value, int | float) for value in values):
        return False
    low, high, step = values
    return bool(0 < 2 * step <= (high - low) * (1 + 1e-9))

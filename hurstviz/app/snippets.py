"""Generate Python scripts that reproduce the results shown in the dashboard."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from hurstviz.app.state.request import Request
from hurstviz.app.state.session import Loaded
from hurstviz.app.widget.parts import Parts, folded, markup, slot, tag
from hurstviz.core.plots.series import places
from hurstviz.core.simulation.catalogue import BAR_PROCESSES
from hurstviz.series.kind import SeriesKind
from hurstviz.series.prepare import PreparedSeries
from hurstviz.series.quantity import Quantity
from hurstviz.series.transforms import ABSOLUTE_RETURNS, AS_IS
from hurstviz.sources.load import YAHOO
from hurstviz.sources.provenance import Provenance

CARD = folded("code", "The same in Python", slot("snippet", "hv-result"))


def snippet_part(code: str) -> Parts:
    """Return the page content that displays a generated Python script as a code block."""
    return {"snippet": markup(tag("pre", code))}


def of_one(loaded: Loaded, data: PreparedSeries, call: str, result: str, **arguments: Any) -> str:
    """Return a script that loads one series, passes it to ``hv.<call>`` and prints the result.

    `result` is the name of the variable that holds it, and `arguments` are keywords for the call.
    """
    loading, steps = _loading_and_steps(loaded, data)
    call_code = _call(call, "data", steps | arguments)
    lines = [*_preamble(loaded.request), f"data = {loading}", f"{result} = {call_code}"]
    return _script(lines, result)


def further_call(loaded: Loaded, data: PreparedSeries, call: str, **arguments: Any) -> str:
    """Return a line to add to the script of `of_one`, which prints another call on its series."""
    return printed(call, "data", _loading_and_steps(loaded, data)[1] | arguments)


def printed(call: str, first: str, arguments: Mapping[str, Any]) -> str:
    """Return a line of code that prints ``hv.<call>(<first>, name=value, ...)``."""
    return f"print({_call(call, first, arguments)})\n"


def _loading_and_steps(loaded: Loaded, data: PreparedSeries) -> tuple[str, dict[str, Any]]:
    """Return the code that loads a series, and the keywords that prepare it as on the page."""
    request, transform = loaded.request, data.transform.name
    loading = _load_expression(request, loaded.series.index)
    expressions = {Quantity(size="absolute"): "abs({})", Quantity(size="squared"): "{} ** 2"}
    if (
        request.source == "simulate"
        and data.transform.quantity in expressions
        and _could_be_levels(loaded.series)
    ):
        loading, transform = expressions[data.transform.quantity].format(loading), AS_IS.name
    return loading, {"transform": transform, **data.recipe.steps()}


def _could_be_levels(increments: pd.Series) -> bool:
    """Return whether the library would mistake these increments for levels, such as prices.

    The dashboard knows that a simulated series holds increments. A script passes only the values,
    so the library has to guess, and might difference them before taking absolute values.
    """
    guess = SeriesKind(Provenance("", ""), increments.reset_index(drop=True))
    return guess.first_step(ABSOLUTE_RETURNS).transform != AS_IS


def of_many(loaded: Mapping[str, tuple[Request, pd.Index]], **arguments: Any) -> str:
    """Return a script that loads several series and compares them, reading their file only once."""
    lines, entries = [], []
    for name, (request, index) in loaded.items():
        loading = _load_expression(request, index)
        if request.source == "file" and not isinstance(request.subject.content, pd.Series):
            reading = dict(request.arguments)
            pick = {key: reading.pop(key) for key in ("column", "ticker") if key in reading}
            lines = [*_preamble(request), f"table = {_call('load_table', _file(request), reading)}"]
            loading = _call("load", "table", pick | _span(request))
        entries.append(f"    {name!r}: {loading},")
        lines = lines or _preamble(request)
    call_code = f"comparison = {_call('compare', 'series', arguments)}"
    return _script([*lines, "series = {", *entries, "}", call_code], "comparison")


def _script(lines: list[str], result: str) -> str:
    """Join lines of code into a script that imports hurstviz and prints the variable `result`."""
    return "\n".join(["import hurstviz as hv", "", *lines, f"print({result})", ""])


def _preamble(request: Request) -> list[str]:
    """Return the comment or import, if any, that a script needs before it loads uploaded data."""
    if request.source != "file":
        return []
    if isinstance(request.subject.content, bytes):
        return ["# With the file in the working folder:"]
    needs_pandas = isinstance(request.subject.content, pd.Series) and _span(request)
    return ["import pandas as pd"] if needs_pandas else []


def _load_expression(request: Request, index: pd.Index) -> str:
    """Return a Python expression that loads the requested series.

    `index` is the index of the series as it was loaded; its first and last labels are enough.
    """
    arguments, span = dict(request.arguments), _span(request)
    if request.source == "simulate" and request.subject in BAR_PROCESSES:
        return _call("load", _call("simulate", repr(request.subject), arguments), span)
    if request.source == "simulate":
        cut = f"[{index[0]}:{index[-1] + 1}]" if span else ""
        return _call("simulate", repr(request.subject), arguments) + cut
    if request.source == "ticker":  # the default range would move with today's date
        span = {"start": request.start or str(index[0].date()), "end": str(index[-1].date())}
        return _call("load", repr(YAHOO + request.subject), arguments | span)
    if request.source == "example":
        return _call("load", repr(request.subject), span)
    if not isinstance(request.subject.content, pd.Series):
        return _call("load", _file(request), arguments | span)
    first, last = places(index[[0, -1]])
    return f"pd.Series(your_data).loc[{first!r}:{last!r}]" if span else "your_data"


def _file(request: Request) -> str:
    """Return the code that refers to an upload: its quoted file name, or the name `your_data`."""
    name = request.subject.name
    if not isinstance(request.subject.content, bytes):
        return "your_data"
    return repr(name if "." in name else f"./{name}")


def _span(request: Request) -> dict[str, str]:
    """Return the request's range as `start` and `end` keyword arguments, leaving out empty ones."""
    return {name: end for name, end in (("start", request.start), ("end", request.end)) if end}


def _call(function: str, first: str, arguments: Mapping[str, Any]) -> str:
    """Return the source code of the call ``hv.<function>(<first>, name=value, ...)``."""
    return f"hv.{function}({', '.join([first, *(f'{n}={x!r}' for n, x in arguments.items())])})"

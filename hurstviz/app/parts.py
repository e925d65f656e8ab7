"""Descriptions of what a page shows: markup, plots and controls. static/ draws them."""

from collections.abc import Iterable, Mapping
from html import escape
from typing import Any

from hurstviz.analysis.text import without_mathjax
from hurstviz.plots.style import Figure

Part = dict[str, Any]
Parts = dict[str, Part]
Control = dict[str, Any]


def markup(*html: str) -> Part:
    return {"html": "".join(html)}


def as_markup(text: str) -> str:
    return without_mathjax(escape(text))


def tag(name: str, text: str, classes: str = "") -> str:
    """An element that holds `text` as text."""
    return without_mathjax(f'<{name} class="{classes}">{escape(text)}</{name}>')


def slot(name: str, classes: str = "", role: str = "") -> str:
    spoken = f' role="{role}"' if role else ""
    return f'<div data-slot="{name}" class="{classes}"{spoken}></div>'


def card(title: str, *content: str, hint: str = "") -> str:
    heading = f"<h3>{escape(title)}{tag('small', f' {hint}') if hint else ''}</h3>" if title else ""
    return f'<section class="hv-card">{heading}{"".join(content)}</section>'


def row(*content: str, classes: str = "") -> str:
    return f'<div class="hv-row {classes}">{"".join(content)}</div>'


def answer(headline: str, *lines: str, lead: str = "") -> Part:
    """The sentence at the top of a view. `lead` opens the first line below it, in bold."""
    heading = tag("h2", headline, "hv-long" if len(headline) > 95 else "")
    texts = list(map(as_markup, lines))
    if lead:
        texts[0] = f"{tag('b', lead)} {texts[0]}"
    return markup(heading + "".join(f"<p>{text}</p>" for text in texts))


def plot(figure: Figure, label: str, **behaviour: str | bool) -> Part:
    """`select` and `click` name the message that a gesture sends; `urgent` plots draw first."""
    return {"figure": figure, "label": label, **behaviour}


def controls(*items: Control) -> Part:
    return {"controls": list(items)}


def select(
    name: str, label: str, value: Any, options: Mapping[Any, str] | Iterable[Any]
) -> Control:
    pairs = options.items() if isinstance(options, Mapping) else ((one, one) for one in options)
    texts = [(str(choice), str(caption)) for choice, caption in pairs]
    return {"type": "select", "name": name, "label": label, "value": str(value), "options": texts}


def slider(name: str, label: str, value: float, stops: Iterable[float], color: str = "") -> Control:
    """`value` becomes a stop if it is none already, so the slider never misstates it."""
    options = {stop: f"{stop:,.10g}" for stop in sorted({value, *stops})}
    return select(name, label, value, options) | {"type": "slider", "color": color}


def text(name: str, label: str, value: str, hint: str = "") -> Control:
    return {"type": "text", "name": name, "label": label, "value": value, "hint": hint}


def check(name: str, label: str, value: bool) -> Control:
    return {"type": "check", "name": name, "label": label, "value": value}


def button(name: str, label: str, value: str = "") -> Control:
    return {"type": "button", "name": name, "label": label, "value": value}

"""Builders for the content of a page, as dicts that the JavaScript in static/ draws.

A page is a dict of named parts. Each part is a piece of HTML, a plot, or a list of form controls.
HTML can contain slots: placeholders that the browser fills with the part of the same name.
"""

import re
from collections.abc import Container, Iterable, Mapping
from html import escape
from typing import Any

from hurstviz.app.widget.glossary import meaning, with_tooltips
from hurstviz.core.plots.saving import file_stem
from hurstviz.core.plots.style import Figure
from hurstviz.models.evidence import Evidence
from hurstviz.sources.files import READ_OPTIONS
from hurstviz.text import TextTable, list_html, table_html, without_mathjax

Part = dict[str, Any]
Parts = dict[str, Part]
Control = dict[str, Any]
_OPTIONS = "|".join([*READ_OPTIONS, "transform", "every", "aggregate", "volatility"])
_KEYWORD = re.compile(rf'\b(?P<name>{_OPTIONS})=(?:"(?P<quoted>[^"]+)"|(?P<bare>\w+))?')


def markup(*html: str) -> Part:
    """Return a piece of page content that consists of the given HTML strings, joined."""
    return {"html": "".join(html)}


def as_markup(text: str) -> str:
    """Escape plain text for use in HTML, and keep MathJax from reading it as a formula."""
    return without_mathjax(escape(text))


def tag(name: str, text: str, classes: str = "") -> str:
    """Return the HTML element `name`, with `text` escaped as its content."""
    return without_mathjax(f'<{name} class="{classes}">{escape(text)}</{name}>')


def control_name(option: str) -> str:
    """Return the label of an option's control, such as "Date format" for date_format."""
    return "Resample" if option == "every" else option.replace("_", " ").capitalize()


def without_python(message: str) -> str:
    """Reword a library message for the dashboard, replacing keyword arguments by control labels.

    For example, ``sheet="Daily"`` becomes “Sheet: daily”.
    """

    def as_control(match: re.Match[str]) -> str:
        value = (match["quoted"] or match["bare"] or "").lower()
        return f"“{control_name(match['name'])}{f': {value}' if value else ''}”"

    return _KEYWORD.sub(as_control, message)


def notes(*lines: str) -> Part:
    """Return an HTML list of library notes, with keyword arguments replaced by control labels."""
    return markup(list_html(map(without_python, lines)))


def slot(name: str, classes: str = "", role: str = "") -> str:
    """Return an HTML placeholder, which the browser fills with the page content called `name`."""
    role_attribute = f' role="{role}"' if role else ""
    return f'<div data-slot="{name}" class="{classes}"{role_attribute}></div>'


def card(
    title: str,
    *content: str,
    hint: str = "",
    mouse_hint: bool = False,
    corner: str = "",
    footnote: str = "",
    classes: str = "",
) -> str:
    """Return the HTML of a box with a title, an optional `hint` beside it and a `footnote` below.

    `corner` is HTML for the top right corner. If it is given, the toolbar of the box's plot also
    moves up beside the title. Set `mouse_hint` if the hint describes a drag with the mouse: it is
    then hidden in print and on touch screens, where a drag scrolls.
    """
    heading = f"<h3>{_heading_html(title, hint, mouse_hint)}</h3>" if title else ""
    heading = f'<div class="hv-titled">{heading}{corner}</div>' if corner else heading
    below = hint_line(footnote) if footnote else ""
    return f'<section class="hv-card {classes}">{heading}{"".join(content)}{below}</section>'


def folded(name: str, title: str, *content: str, hint: str = "", open: bool | None = None) -> str:
    """Return the HTML of a collapsible box with a title.

    If `open` is given, opening or closing the box also switches the boolean setting called `name`.
    """
    setting = "" if open is None else f' data-unfolds="{name}"{" open" if open else ""}'
    summary = f"<summary>{escape(title)}{tag('small', f' {hint}') if hint else ''}</summary>"
    return f'<details class="hv-card hv-{name}"{setting}>{summary}{"".join(content)}</details>'


def _heading_html(title: str, hint: str, mouse_hint: bool) -> str:
    """Return the HTML inside a card's heading: the title, its hint, and glossary tooltips."""
    small = tag("small", f" {hint}", "hv-mouse hv-on-screen" if mouse_hint else "")
    return with_tooltips(escape(title) + (small if hint else ""))


def hint_line(text: str) -> str:
    """Return `text` as an HTML paragraph of small print, with tooltips on glossary terms."""
    return with_tooltips(tag("p", text, "hv-hint"))


def table(*tables: TextTable) -> Part:
    """Return page content that shows tables of text, with tooltips on glossary terms."""
    return markup(with_tooltips("<br>".join(map(table_html, tables))))


def row(*content: str, classes: str = "") -> str:
    """Return HTML that places the given pieces of HTML side by side."""
    return f'<div class="hv-row {classes}">{"".join(content)}</div>'


def grade_scale(evidence: Evidence) -> str:
    """Return the HTML of a scale of the four grades of evidence, with `evidence` highlighted."""
    steps = "".join(tag("b" if grade is evidence else "i", grade) for grade in reversed(Evidence))
    aria_attributes = f'role="img" aria-label="{evidence}, on a scale from against to strong"'
    return f'<span class="hv-scale" {aria_attributes}>{steps}</span>'


def answer(headline: str, *lines: str, lead: str = "") -> Part:
    """Return the summary at the top of a view: a headline, with a paragraph for each of `lines`.

    `lead` is HTML to put at the start of the first paragraph.
    """
    heading = tag("h2", headline, "hv-long" if len(headline) > 95 else "")
    texts = list(map(as_markup, lines))
    if lead:
        texts[0] = f"{lead} {texts[0]}"
    return markup(heading + with_tooltips("".join(f"<p>{text}</p>" for text in texts)))


def finding(sentence: str, lines: Iterable[str], *tables: TextTable) -> Part:
    """Return the result inside a card: a sentence in bold, further lines, and any tables."""
    paragraphs = tag("p", sentence, "hv-finding"), *(tag("p", line) for line in lines)
    return markup(with_tooltips("".join([*paragraphs, *map(table_html, tables)])))


def plot(figure: Figure, label: str, **behaviour: str | bool) -> Part:
    """Return page content that shows a plotly figure. `label` is its title and accessible name.

    In `behaviour`, `select` and `click` give the control name under which a drag or a click on the
    plot is sent to Python. ``urgent=True`` has the plot drawn before the others.
    """
    return {"figure": figure, "label": label, "file": file_stem(label), **behaviour}


def about(subject: str, caption: str, parts: Parts) -> Parts:
    """Return the page content with a file name and a caption added to each plot, for downloads."""
    return parts | {
        name: part | {"file": file_stem(subject, name), "caption": caption}
        for name, part in parts.items()
        if "figure" in part
    }


def with_help(parts: Parts) -> Parts:
    """Return the page content with a tooltip from the glossary added to each control.

    The tooltip explains the control's label and, for a menu, the selected entry.
    """

    def with_tooltip(control: Control) -> Control:
        names = control["label"].split(": ")
        if control["type"] == "select":
            names.append(dict(control["options"]).get(control["value"], ""))
        explanation = meaning(*names)
        return {"help": explanation} | control if explanation else control

    return parts | {
        name: controls(*map(with_tooltip, part["controls"]))
        for name, part in parts.items()
        if "controls" in part
    }


def controls(*items: Control) -> Part:
    """Return a piece of page content that consists of the given form controls."""
    return {"controls": list(items)}


def select(
    name: str, label: str, value: Any, options: Mapping[Any, str] | Iterable[Any]
) -> Control:
    """Return a drop-down menu. `options` lists its values, or maps each value to a caption."""
    pairs = (
        options.items()
        if isinstance(options, Mapping)
        else ((choice, choice) for choice in options)
    )
    texts = [(str(choice), str(caption)) for choice, caption in pairs]
    return {"type": "select", "name": name, "label": label, "value": str(value), "options": texts}


def slider(name: str, label: str, value: float, stops: Iterable[float], color: str = "") -> Control:
    """Return a slider that moves over the values in `stops`.

    The current `value` is added to them if it is missing, so that the slider shows it exactly.
    """
    options = {stop: f"{stop:,.10g}" for stop in sorted({value, *stops})}
    return select(name, label, value, options) | {"type": "slider", "color": color}


def text(name: str, label: str, value: str, hint: str = "") -> Control:
    """Return a text box, with `hint` as its placeholder."""
    return {"type": "text", "name": name, "label": label, "value": value, "hint": hint}


def check(name: str, label: str, value: bool) -> Control:
    """Return a checkbox, which is ticked if `value` is true."""
    return {"type": "check", "name": name, "label": label, "value": value}


def checks(name: str, label: str, options: list[str], ticked: Container[str]) -> Control:
    """Return a searchable list of checkboxes, of which those in `ticked` are on."""
    on = [position for position, option in enumerate(options) if option in ticked]
    return select(name, label, "", options) | {"type": "checks", "value": on}


def note(text: str) -> Control:
    """Return a line of plain text that can be placed among form controls."""
    return {"type": "note", "name": "note", "label": text}


def button(name: str, label: str, value: str = "") -> Control:
    """Return a button that sends `name` and `value` to Python when it is clicked."""
    return {"type": "button", "name": name, "label": label, "value": value}

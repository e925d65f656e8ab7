"""Pack recorded pages, plotly.js and the dashboard's JavaScript into one HTML file."""

import gzip
import json
from base64 import b64encode
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from pathlib import Path
from typing import Any

import jinja2

from hurstviz._version import __version__
from hurstviz.app.widget import assets
from hurstviz.app.widget.parts import (
    Part,
    Parts,
    about,
    card,
    controls,
    markup,
    select,
    slot,
    tag,
    with_help,
)
from hurstviz.core.plots.saving import figure_csv
from hurstviz.core.plots.style import packed_plotly
from hurstviz.export import FORMAT
from hurstviz.text import capital

_MOST_CSV_POINTS = 100_000  # for each plotted line, since its CSV is embedded in the report
_ROOT = markup(
    f"""<div class="hv-app"><header class="hv-head"><h1>hurstviz</h1>{slot("sheets")}</header>
<section class="hv-top" aria-label="Answer">{slot("intro")}{slot("answer", "hv-answer", "status")}
{slot("volatility", "hv-callout hv-result")}</section>{slot("body", "hv-body", "main")}</div>"""
)


@dataclass(frozen=True)
class Sheet:
    """One result in a report.

    Attributes
    ----------
    title
        Its name in the report's menu.
    parts
        The content of the page when it opens.
    text
        The HTML of its findings, for a reader without JavaScript.
    positions
        For each control, and each other value that it can take, what then changes on the page.
    """

    title: str
    parts: Parts
    text: str
    positions: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)


def offline(subject: str, parts: Parts) -> Parts:
    """Return page content whose plots need no Python: no drag or click, and their CSV at hand."""

    def recorded(part: Part) -> Part:
        figure = part["figure"]
        still = figure | {"layout": figure["layout"] | {"dragmode": False}}
        kept = {name: value for name, value in part.items() if name not in ("select", "click")}
        return kept | {"figure": still, "csv": figure_csv(figure, _MOST_CSV_POINTS)}

    named = with_help(about(subject, subject, parts))
    return {name: recorded(part) if "figure" in part else part for name, part in named.items()}


def settings_card(settings: Mapping[str, Any]) -> str:
    """Return the HTML of a card that lists the options in words; empty if there are none.

    An option that is None is left out, except `correction`, where None means no correction of R/S.
    """
    listed = [
        f"{name}: {_in_words(value)}"
        for name, value in settings.items()
        if value is not None or name == "correction"
    ]
    return card("Settings", tag("p", " · ".join(listed), "hv-hint")) if listed else ""


def _in_words(value: Any) -> str:
    """Format an option's value for the report, such as "yes" for True or "rs, dfa" for a list."""
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {item}" for name, item in value.items())
    if isinstance(value, tuple | list):
        return ", ".join(map(str, value))
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return str(value)


def document(*sheets: Sheet) -> str:
    """Return the HTML of a report of these sheets, with a menu if there are several."""
    titles = [
        capital(sheet.title) if sheet.title.startswith("the ") else sheet.title for sheet in sheets
    ]
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    source = Path(__file__).with_name("document.html.j2").read_text(encoding="utf-8")
    return environment.from_string(source).render(
        titles=titles,
        sheets=[_packed(sheet, position, titles) for position, sheet in enumerate(sheets)],
        texts=[sheet.text for sheet in sheets],
        plotly=b64encode(packed_plotly(level=6)).decode(),
        script=assets.script("report.js"),
        style=assets.styles("report.css"),
        format=FORMAT,
        version=__version__,
        today=date.today(),
    )


def _packed(sheet: Sheet, position: int, titles: Sequence[str]) -> str:
    """Return a sheet as JSON, compressed and in base64, so that no text in it can act as HTML."""
    menu = [select("sheet", "Show", position, dict(enumerate(titles)))] if titles[1:] else []
    parts = {"root": _ROOT, "sheets": controls(*menu), **sheet.parts}
    content = json.dumps(
        {"parts": parts, "positions": sheet.positions}, allow_nan=False, separators=(",", ":")
    )
    return b64encode(gzip.compress(content.encode(), compresslevel=6, mtime=0)).decode()

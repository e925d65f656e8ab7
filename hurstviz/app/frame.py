"""The page layout shared by all dashboard views: header, sidebar, notices and progress bar."""

from dataclasses import replace
from html import escape

from hurstviz.app import sidebar
from hurstviz.app.navigation.links import link_to
from hurstviz.app.preview import preview_parts
from hurstviz.app.state.session import Notice, ViewContext
from hurstviz.app.views import VIEWS
from hurstviz.app.widget.parts import (
    Part,
    Parts,
    as_markup,
    button,
    controls,
    markup,
    select,
    slot,
    tag,
    without_python,
)
from hurstviz.resources import lessons_nearby

_ROOT = markup(
    f"""<div class="hv-app">
<header class="hv-head"><h1>hurstviz</h1>
<nav>{slot("views")}</nav>{slot("status", "hv-status")}</header>
<section class="hv-top" aria-label="Answer">
{slot("intro")}{slot("notices", role="alert")}{slot("on-phone", "hv-bar hv-on-phone")}
<div class="hv-lede">{slot("chip", "hv-chip")}{slot("answer", "hv-answer", "status")}</div>
{slot("volatility", "hv-callout hv-result")}{slot("truth", "hv-callout hv-result")}
{slot("preview")}</section>
<aside aria-label="Data and settings">
<details class="hv-side" open><summary>Data and settings</summary>
{slot("settings", "hv-form")}{slot("unfolding")}
<details class="hv-export"><summary>Export and share</summary>{slot("exports", "hv-form")}</details>
{slot("lessons")}</details></aside>
{slot("body", "hv-body", "main")}</div>"""
)


def _collapsible_section(name: str, title: str) -> str:
    """Return the HTML of a collapsible sidebar section that holds the controls called `name`."""
    return f'<details class="hv-{name}"><summary>{title}</summary>{slot(name, "hv-form")}</details>'


def _lessons() -> Part:
    """Return the sidebar's list of links to the lesson notebooks; empty if none is available."""
    links = "".join(
        f'<li><a href="{address}" target="_blank">{escape(title)}</a></li>'
        for address, title in lessons_nearby().items()
    )
    fold = f'<details class="hv-lessons"><summary>Lessons</summary><ul>{links}</ul></details>'
    return markup(fold if links else "")


def _range_chip(start: str, end: str) -> Part:
    """Return a small button that shows the selected range of the series and clears it on a click.

    The result is empty if no range is selected.
    """
    if not (start or end):
        return markup()
    span = f"{start} to {end}" if start and end else f"From {start}" if start else f"Until {end}"
    return markup(
        f'<button type="button" data-send="whole" title="Back to the whole series">'
        f'{as_markup(span)}<span aria-hidden="true">✕</span>'
        '<span class="hv-unseen">: back to the whole series</span></button>'
    )


def frame(context: ViewContext) -> Parts:
    """Return the page content around the current view: tabs, sidebar, file preview and notices.

    The controls show the settings that the user asked for. If a new series has failed to load, the
    earlier results stay on screen, and the button that clears the date range keeps their dates.
    """
    shown_settings, context = context.settings, replace(context, overrides={})
    settings, view = context.settings, VIEWS[context.settings.view]
    titles = {name: tab.title for name, tab in VIEWS.items()}
    parts = {
        "root": _ROOT,
        "views": controls(select("view", "View", settings.view, titles) | {"type": "tabs"}),
        "settings": controls(*view.sidebar(context)),
        "exports": controls(*sidebar.export_controls(view.exports, link_to(settings))),
        "lessons": _lessons(),
    }
    if view.reads_data:
        shown_values = (
            vars(shown_settings) | dict(shown_settings.others) if context.session.results else {}
        )
        parts["chip"] = _range_chip(*(shown_values.get(name, "") for name in view.span))
    if view.reads_data and not view.many:
        parts["on-phone"] = controls(*sidebar.leading_controls(settings))
    folds = ""
    if (settings.source == "file" or view.many) and context.state.upload and view.reads_data:
        folds += _collapsible_section("reading", "How the file is read")
        parts["reading"] = controls(*sidebar.reading_controls(context))
        parts |= preview_parts(context, choosing=not view.many)
    if view.folded:
        folds += _collapsible_section("more", "Methods and options")
        parts["more"] = controls(*view.folded(settings))
    parts["unfolding"] = markup(folds)
    if notices := [*map(Notice, context.state.complaints), *context.notices]:
        texts = "".join(tag("p", without_python(notice.text)) for notice in notices)
        tone = "" if any(notice.grave for notice in notices) else "hv-gentle"
        box = f'<div class="hv-notice {tone}">{texts}{slot("offers", "hv-bar")}</div>'
        offers = [
            button(name, label, value)
            for notice in notices
            for label, (name, value) in notice.offers.items()
        ]
        requested_values = vars(settings) | dict(settings.others)
        has_range = any(map(requested_values.get, view.span)) and not context.source_error
        if has_range and any(notice.grave for notice in context.notices):
            offers.append(button("whole", "Take the whole series"))
        parts |= {"notices": markup(box), "offers": controls(*offers)}
    return parts


def status(task: str, done: float | None) -> Parts:
    """Return a progress bar labelled `task`. `done` is the fraction finished; None if unknown."""
    value = "" if done is None else f'value="{done:.2f}"'
    return {
        "status": markup(f'{tag("span", task)}<progress aria-label="Progress" {value}></progress>')
    }

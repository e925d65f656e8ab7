"""What surrounds every view: the header, the sidebar, notices and the progress bar."""

from hurstviz.app import sidebar
from hurstviz.app.links import link_to
from hurstviz.app.parts import Parts, button, controls, markup, select, slot, tag
from hurstviz.app.preview import preview_parts
from hurstviz.app.session import Notice, ViewContext
from hurstviz.app.views import VIEWS

_ROOT = markup(
    f"""<div class="hv-app">
<header class="hv-head"><h1>hurstviz</h1>
<nav>{slot("views")}</nav>{slot("status", "hv-status")}</header>
<div class="hv-top">
{slot("notices", role="alert")}
{slot("answer", "hv-answer", "status")}{slot("preview")}</div>
<details class="hv-side" open><summary>Data and settings</summary>
{slot("settings", "hv-form")}{slot("unfolding")}
<details class="hv-export"><summary>Export and share</summary>{slot("exports", "hv-form")}</details>
</details>
{slot("body", "hv-body", "main")}</div>"""
)


def _folded(name: str, title: str) -> str:
    return f'<details class="hv-{name}"><summary>{title}</summary>{slot(name, "hv-form")}</details>'


def frame(context: ViewContext) -> Parts:
    settings, view = context.settings, VIEWS[context.settings.view]
    titles = {name: one.title for name, one in VIEWS.items()}
    parts = {
        "root": _ROOT,
        "views": controls(select("view", "View", settings.view, titles) | {"type": "tabs"}),
        "settings": controls(*view.sidebar(context)),
        "exports": controls(*sidebar.export_controls(view.exports, link_to(settings))),
    }
    folds = ""
    if settings.source == "file" and context.state.upload and view.reads_data:
        folds += _folded("reading", "How the file is read")
        parts["reading"] = controls(*sidebar.reading_controls(context))
        parts |= preview_parts(context)
    if view.tunable:
        folds += _folded("more", "Methods and options")
        parts["more"] = controls(*sidebar.more_controls(settings))
    parts["unfolding"] = markup(folds)
    if notices := [*map(Notice, context.state.complaints), *context.notices]:
        texts = "".join(tag("p", one.text) for one in notices)
        tone = "" if any(one.grave for one in notices) else "hv-gentle"
        box = f'<div class="hv-notice {tone}">{texts}{slot("offers", "hv-bar")}</div>'
        offers = [
            button(name, label, value)
            for one in notices
            for label, (name, value) in one.offers.items()
        ]
        parts |= {"notices": markup(box), "offers": controls(*offers)}
    return parts


def status(task: str, done: float | None) -> Parts:
    value = "" if done is None else f'value="{done:.2f}"'
    return {
        "status": markup(f'{tag("span", task)}<progress aria-label="Progress" {value}></progress>')
    }

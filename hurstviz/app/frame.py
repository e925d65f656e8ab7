"""What surrounds every view: the header, the sidebar, notices and the progress bar."""

from hurstviz.app import sidebar
from hurstviz.app.parts import Parts, button, controls, markup, slot, tabs, tag
from hurstviz.app.session import Notice, Pass
from hurstviz.app.views import VIEWS

_ROOT = markup(
    f"""<div class="hv-app">
<header class="hv-head"><h1>hurstviz</h1>
<nav>{slot("views")}</nav>{slot("status", "hv-status")}</header>
<div class="hv-top">
{slot("notices", role="alert")}
{slot("answer", "hv-answer", "status")}</div>
<details class="hv-side" open><summary>Data and settings</summary>
{slot("settings", "hv-form")}{slot("unfolding")}
<details class="hv-export"><summary>Export and share</summary>{slot("exports", "hv-form")}</details>
</details>
{slot("body", "hv-body", "main")}</div>"""
)


def _folded(name: str, title: str) -> str:
    return f'<details class="hv-{name}"><summary>{title}</summary>{slot(name, "hv-form")}</details>'


def frame(this: Pass) -> Parts:
    settings, view = this.settings, VIEWS[this.settings.view]
    titles = {name: one.title for name, one in VIEWS.items()}
    parts = {
        "root": _ROOT,
        "views": controls(tabs("view", "View", settings.view, titles)),
        "settings": controls(*view.sidebar(this)),
        "exports": controls(*sidebar.export_controls(this, view.exports)),
    }
    folds = ""
    if settings.source == "file" and this.state.upload and settings.view != "calibration":
        folds += _folded("reading", "How the file is read")
        parts["reading"] = controls(*sidebar.reading_controls(this))
    if view.tunable:
        folds += _folded("more", "Methods and options")
        parts["more"] = controls(*sidebar.more_controls(settings))
    parts["unfolding"] = markup(folds)
    if notices := [*map(Notice, this.state.complaints), *this.notices]:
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

"""Compare: several series, as a forest plot and a table."""

import re
from dataclasses import replace

import pandas as pd

from hurstviz.analysis.compare import Comparison, compare_named
from hurstviz.analysis.tables import list_html, percent, table_html
from hurstviz.analysis.verdict import listed
from hurstviz.app import sidebar
from hurstviz.app.parts import Control, Parts, answer, card, check, markup, plot, select, slot, text
from hurstviz.app.request import NothingChosen, Request
from hurstviz.app.session import Notice, Pass
from hurstviz.app.views.view import View
from hurstviz.errors import ChoiceNeeded, DataError, DownloadError
from hurstviz.plots.forest import comparison_forest
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.transforms import TRANSFORMS

MOST_SERIES = 20
_LAYOUT = "".join(
    [
        card(
            "Each H on its null band",
            slot("forest", "hv-plot"),
            hint="a dot off its bar is significant alone",
        ),
        card(
            "The numbers",
            slot("table", "hv-result"),
            hint="stars are each method's own, at 90%, 95% and 99%",
        ),
        card("What was done", slot("notes", "hv-result")),
    ]
)


def render(this: Pass) -> Parts:
    s = this.settings
    requests = _requests(this)
    if not requests:
        raise NothingChosen(
            f"List tickers or examples to compare. The examples are {', '.join(EXAMPLES)}."
        )
    if len(requests) > MOST_SERIES:
        raise DataError(
            f"The page compares at most {MOST_SERIES} series, and there are {len(requests)}. "
            "Name the ones that you want, or use hv.compare."
        )
    this.meanwhile(lambda: {"answer": answer(f"Comparing {listed(list(requests))}…")})
    named: dict[str, pd.Series] = {}
    failures = {}
    for name, request in requests.items():
        try:
            named[name] = this.fetch(request)
        except (DataError, DownloadError) as error:
            failures[name] = str(error)
    options = replace(s, cutoffs=(), intervals=False).options()
    key = tuple(requests.items()), this.state.attempt, s.transform, s.absolute, repr(options)
    found = this.session.remember(
        "comparison",
        key,
        lambda: compare_named(named, s.transform, s.absolute, options, progress=this.progress),
    )
    comparison = replace(found, failures=failures | found.failures)
    for at, problem in enumerate(comparison.problems()):
        this.notices.append(
            Notice(problem, {"Try again": ("retry", "")} if failures and not at else {})
        )
    if not comparison.analyses:
        return {}
    this.exports = {
        "csv": ("hurstviz-comparison.csv", comparison.to_csv),
        "json": ("hurstviz-comparison.json", comparison.to_json),
    }
    notes = [
        f"{comparison.label(key)}: {' '.join(one.notes)}"
        for key, one in comparison.analyses.items()
    ]
    return {
        "body": markup(_LAYOUT),
        "answer": answer(*_sentences(comparison, s.level)),
        "forest": plot(comparison_forest(comparison), "Each estimate of H on its null band"),
        "table": markup(table_html(comparison.table())),
        "notes": markup(list_html(notes)),
    }


def _requests(this: Pass) -> dict[str, Request]:
    """A name is an uploaded column, an example or else a ticker; never a file on the server."""
    s = this.settings
    columns = _columns(this) if this.state.upload else {}
    requests = {}
    for entry in map(str.strip, re.split("[,;]", s.names)):
        for name in [entry] if entry in columns else entry.split():
            if name in columns:
                requests[name] = columns[name]
            elif name in EXAMPLES:
                requests[name] = Request("example", name)
            else:
                ticker = name.upper().removeprefix(YAHOO.upper()) or name
                requests[ticker] = Request("ticker", ticker, (("interval", s.interval),))
    return requests | columns if s.columns else requests


def _columns(this: Pass) -> dict[str, Request]:
    """The series in the upload: its measured columns, or the tickers that are stacked in it."""
    upload, option = this.state.upload, "column"
    assert upload
    reading = this.state.reading if this.settings.source == "file" else ()
    kept = tuple(item for item in reading if item[0] not in ("column", "ticker"))
    whole = Request("file", upload, kept)
    try:
        read = provenance_of(this.fetch(whole))
        choices: dict[str, object] = {column: column for column in (read.columns if read else ())}
    except DataError as error:
        if not isinstance(error, ChoiceNeeded) or error.option not in ("column", "ticker"):
            return {upload.name: whole}  # it will be listed among the failures
        option, choices = error.option, error.choices
    found = {
        name: Request("file", upload, (*kept, (option, value)))
        for name, value in choices.items()
        if value != "*"
    }
    return found or {upload.name: whole}


def _sentences(comparison: Comparison, level: float) -> list[str]:
    findings = []
    for conclusion in ("long memory", "mean reversion"):
        keys = [key for key in comparison.analyses if comparison.conclusion(key) == conclusion]
        if keys:
            names = [
                name if kind != "absolute returns" else f"{name} (absolute returns)"
                for name, kind in keys
            ]
            beyond = " beyond short memory" * (conclusion == "mean reversion")
            findings.append(f"Evidence of {conclusion}{beyond} in {listed(names)}.")
    count = len(comparison.analyses)
    return [
        " ".join(findings)
        or f"No evidence of long memory in {'any of these' if count > 1 else 'this'} series.",
        f"Tested at the {percent(level)} level with default cutoffs. The p-values are "
        "adjusted by Holm's "
        f"rule for the number of series in the table ({count}), since among many some look "
        "special by chance.",
    ]


def _sidebar(this: Pass) -> list[Control]:
    s, upload = this.settings, this.state.upload
    made = [text("names", "Tickers, examples or columns", s.names, "AAPL, MSFT, djia")]
    made.append(sidebar.upload_control())
    if upload:
        made.append(check("columns", f"Every column of {upload.name}", s.columns))
    made.append(check("absolute", "Absolute returns as well", s.absolute))
    return [
        *made,
        select("transform", "Transform", s.transform, TRANSFORMS),
        *sidebar.test_controls(s),
    ]


VIEW = View("Compare", render, _sidebar, {"csv": "CSV", "json": "JSON"}, tunable=True)

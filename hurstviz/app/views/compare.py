"""Compare: several series, as a forest plot and a table."""

import re
from dataclasses import replace

import pandas as pd

from hurstviz.analysis.compare import Comparison, Key, compare_named
from hurstviz.analysis.tables import list_html, percent, table_html
from hurstviz.analysis.verdict import capital, listed
from hurstviz.app import sidebar
from hurstviz.app.parts import Control, Parts, answer, card, check, markup, plot, select, slot, text
from hurstviz.app.request import NothingChosen, Request
from hurstviz.app.session import Notice, Pass, notice_of
from hurstviz.app.settings import Settings
from hurstviz.app.views.view import View
from hurstviz.errors import ChoiceNeeded, DataError, DownloadError
from hurstviz.plots.forest import comparison_forest
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.transforms import TRANSFORMS
from hurstviz.sources.yahoo import INTERVALS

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
        f"{comparison.label(key)}: {' '.join(one.notes)} Origin: {one.data.provenance.origin}."
        for key, one in comparison.analyses.items()
    ]
    return {
        "body": markup(_LAYOUT),
        "answer": answer(*_sentences(comparison, s)),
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
            elif name.lower() in EXAMPLES:
                requests[name.lower()] = Request("example", name.lower())
            else:
                ticker = name.upper().removeprefix(YAHOO.upper()) or name
                requests[ticker] = Request("ticker", ticker, (("interval", s.interval),))
    return requests | columns if s.columns else requests


def _columns(this: Pass) -> dict[str, Request]:
    """The series in the upload: its measured columns, or the tickers that are stacked in it."""
    upload, option = this.state.upload, "column"
    assert upload
    kept = tuple(item for item in this.state.reading if item[0] not in ("column", "ticker"))
    whole = Request("file", upload, kept)
    try:
        read = provenance_of(this.fetch(whole))
        choices: dict[str, object] = {column: column for column in (read.columns if read else ())}
    except DataError as error:
        if not isinstance(error, ChoiceNeeded) or error.option not in ("column", "ticker"):
            if this.settings.columns:
                this.notices.append(notice_of(error))
            return {}
        option, choices = error.option, error.choices
    found = {
        name: Request("file", upload, (*kept, (option, value)))
        for name, value in choices.items()
        if value != "*"
    }
    return found or {upload.name: whole}


def _sentences(comparison: Comparison, settings: Settings) -> list[str]:
    groups: dict[str, list[str]] = {}
    for key in comparison.analyses:
        name = f"{key[0]} (absolute returns)" if key[1] == "absolute returns" else key[0]
        if opening := _opening(comparison, key):
            groups.setdefault(opening, []).append(name)
    count = len(comparison.analyses)
    findings = " ".join(f"{opening} {listed(names)}." for opening, names in sorted(groups.items()))
    cutoffs = (
        f"boxes of at most {settings.max_scale:,}" if settings.max_scale else "default cutoffs"
    )
    return [
        findings
        or f"No evidence of long memory in {'any of these' if count > 1 else 'this'} series.",
        f"Tested at the {percent(settings.level)} level with {cutoffs}. The p-values are adjusted "
        f"by Holm's rule for the number of rows in the table ({count}), since among many series "
        "some look special by chance.",
    ]


def _opening(comparison: Comparison, key: Key) -> str | None:
    """How the headline introduces this row, unless it is one with no evidence."""
    return {
        "long memory": "Evidence of long memory in",
        "mean reversion": "Evidence of mean reversion beyond short memory in",
        "rejected": f"{capital(comparison.finding(key))} in",
        "mixed": "Mixed evidence on",
        "too short": "Too short to tell:",
    }.get(comparison.conclusion(key))


def _sidebar(this: Pass) -> list[Control]:
    s, upload = this.settings, this.state.upload
    made = [text("names", "Tickers, examples or columns", s.names, "AAPL, MSFT, djia")]
    made.append(select("interval", "Tickers' prices", s.interval, INTERVALS))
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

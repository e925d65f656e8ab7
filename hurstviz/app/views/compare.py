"""Compare: several series, as a forest plot and a table."""

import re
from dataclasses import dataclass, replace

import pandas as pd

from hurstviz.analysis.compare import Comparison, compare_named
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.recipe import Recipe
from hurstviz.analysis.text import and_list, list_html, percent, table_html
from hurstviz.analysis.wording import opening
from hurstviz.app import sidebar
from hurstviz.app.parts import Control, Parts, answer, card, markup, plot, slot
from hurstviz.app.request import NothingChosen, Request
from hurstviz.app.session import Notice, ViewContext, notice_of
from hurstviz.app.settings import Settings
from hurstviz.app.views.view import View
from hurstviz.errors import DataError, DownloadError
from hurstviz.options import HasOptions, option, switch, words
from hurstviz.plots.forest import comparison_forest
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO

MOST_SERIES = 20
_LAYOUT = markup(
    card(
        "Each H on its null band",
        slot("forest", "hv-plot"),
        hint="a dot off its bar is not white noise, which need not be long memory",
    ),
    card(
        "The numbers",
        slot("table", "hv-result hv-findings"),
        hint="p-values and stars (90%, 95%, 99%) are the paper's tests",
    ),
    card("What was done", slot("notes", "hv-result")),
)


@dataclass(frozen=True)
class Compared(HasOptions):
    names: str = option(
        "djia, nile, sunspots",
        words(400),
        "Tickers, examples or columns",
        placeholder="AAPL, MSFT, djia",
    )
    absolute: bool = option(True, switch(), "Absolute returns as well")
    columns: bool = option(False, switch())


def render(context: ViewContext) -> Parts:
    recipe, absolute = context.settings.recipe(), context.settings.of(Compared).absolute
    requests = _requests(context)
    if not requests:
        raise NothingChosen(
            f"List tickers or examples to compare. The examples are {', '.join(EXAMPLES)}."
        )
    if len(requests) > MOST_SERIES:
        raise DataError(
            f"The page compares at most {MOST_SERIES} series, and there are {len(requests)}. "
            "Name the ones that you want, or use hv.compare."
        )
    context.meanwhile(lambda: {"answer": answer(f"Comparing {and_list(list(requests))}…")})
    named: dict[str, pd.Series] = {}
    failures = {}
    for name, request in requests.items():
        try:
            named[name] = context.fetch(request)
        except (DataError, DownloadError) as error:
            failures[name] = str(error)
    options = context.settings.options(cutoffs=(), intervals=False)
    key = tuple(requests.items()), context.state.attempt, recipe, absolute, options
    found = context.session.remember(
        "comparison",
        key,
        lambda: compare_named(named, recipe, absolute, options, progress=context.progress),
    )
    comparison = replace(found, failures=failures | found.failures)
    for at, problem in enumerate(comparison.problems()):
        retry = {"Try again": ("retry", "")} if failures and not at else {}
        context.notices.append(Notice(problem, retry))
    if not comparison.analyses:
        return {}
    context.exports = {
        "csv": ("hurstviz-comparison.csv", comparison.to_csv),
        "json": ("hurstviz-comparison.json", comparison.to_json),
    }
    notes = [
        f"{comparison.label(key)}: {' '.join(one.notes)} Origin: {one.data.provenance.origin}."
        for key, one in comparison.analyses.items()
    ]
    return {
        "body": _LAYOUT,
        "answer": answer(*_sentences(comparison, options)),
        "forest": plot(comparison_forest(comparison), "Each estimate of H on its null band"),
        "table": markup(table_html(comparison.table())),
        "notes": markup(list_html(notes)),
    }


def _requests(context: ViewContext) -> dict[str, Request]:
    """A name is an uploaded column, an example or else a ticker; never a file on the server."""
    s = context.settings.of(Compared)
    columns = _columns(context)
    requests, interval = {}, (("interval", context.settings.interval),)
    for entry in map(str.strip, re.split("[,;]", s.names)):
        for name in [entry] if entry in columns else entry.split():
            if name in columns:
                requests[name] = columns[name]
            elif name.lower() in EXAMPLES:
                requests[name.lower()] = Request("example", name.lower())
            else:
                ticker = name.upper().removeprefix(YAHOO.upper()) or name
                requests[ticker] = Request("ticker", ticker, interval)
    return requests | columns if s.columns else requests


def _columns(context: ViewContext) -> dict[str, Request]:
    """The series in the upload: its measured columns, or the tickers that are stacked in it."""
    upload = context.state.upload
    kept = tuple(item for item in context.state.reading if item[0] not in ("column", "ticker"))
    if not upload or isinstance(upload.content, pd.Series):
        return {upload.name: Request("file", upload, kept)} if upload else {}
    try:
        dataset = upload.dataset(kept)
        if not dataset.needs_choice:  # so that bad rows make one notice, with its buttons
            context.fetch(Request("file", upload, kept))
    except DataError as error:
        context.notices += [notice_of(error)] * context.settings.of(Compared).columns
        return {}
    picks = dataset.choices().items()
    return {name: Request("file", upload, (*kept, *pick.items())) for name, pick in picks}


def _sentences(comparison: Comparison, options: AnalysisOptions) -> list[str]:
    groups: dict[str, list[str]] = {}
    for key in comparison.analyses:
        name = f"{key[0]} (absolute returns)" if key[1] == "absolute returns" else key[0]
        if begun := opening(comparison.conclusion(key), comparison.finding(key)):
            groups.setdefault(begun, []).append(name)
    count = len(comparison.analyses)
    findings = " ".join(f"{begun} {and_list(names)}." for begun, names in sorted(groups.items()))
    largest = options.as_dict()["max_scale"]
    cutoffs = f"boxes of at most {largest:,}" if largest else "default cutoffs"
    allowance = f"the lead that a claim needs grows with the {count} rows"
    if options.null:
        allowance = f"the p-values are adjusted by Holm's rule for the {count} rows of the table"
    if findings and (rest := count - sum(map(len, groups.values()))):
        findings += f" No evidence of long memory in the other{f' {rest}' if rest > 1 else ''}."
    which = "any of these" if count > 1 else "this"
    return [
        findings or f"No evidence of long memory in {which} series.",
        f"Tested at the {percent(options.level)} level with {cutoffs}."
        + f" Among many series some look special by chance, so {allowance}." * (count > 1),
        *comparison.notes,
    ]


def _sidebar(context: ViewContext) -> list[Control]:
    s, upload = context.settings, context.state.upload
    names, absolute, columns = sidebar.controls_for(s, Compared)
    return [
        names,
        sidebar.controls_for(s, Settings, "interval")[0] | {"label": "Tickers' prices"},
        sidebar.upload_control(),
        *([columns | {"label": f"Every column of {upload.name}"}] if upload else []),
        absolute,
        sidebar.resampling_control(s),
        *sidebar.controls_for(s, Recipe, "transform"),
        *sidebar.test_controls(s),
    ]


VIEW = View(
    "Compare", render, _sidebar, {"csv": "CSV", "json": "JSON"}, tunable=True, options=Compared
)

"""The layout, headline, sidebar and click handlers of the dashboard's Compare view."""

import json
import math
import time
from dataclasses import replace
from typing import Any

import pandas as pd

from hurstviz.analysis.compare import compare_named
from hurstviz.analysis.comparison import MEASURES, Comparison
from hurstviz.app import sidebar, snippets
from hurstviz.app.report.document import document
from hurstviz.app.report.summaries import FOREST_TITLE, MOST_DRAWN, SPLIT_TITLE, comparison_sheet
from hurstviz.app.state.request import NothingChosen, Request
from hurstviz.app.state.session import Loaded, Notice, State, ViewContext, notice_of
from hurstviz.app.state.settings import Settings
from hurstviz.app.views.compare.pair import ticked_rows, toggle
from hurstviz.app.views.compare.queue import Outcome, SeriesQueue
from hurstviz.app.views.compare.selection import (
    FIRST_ROWS,
    MOST_SERIES,
    Compared,
    UploadedSeries,
    names_of,
    selected,
)
from hurstviz.app.views.compare.table import ComparisonTable
from hurstviz.app.views.view import View, exports, opened_in_explore
from hurstviz.app.widget.parts import (
    Control,
    Parts,
    answer,
    button,
    card,
    checks,
    controls,
    folded,
    hint_line,
    markup,
    note,
    notes,
    plot,
    select,
    slot,
    without_python,
)
from hurstviz.app.widget.parts import table as text_table
from hurstviz.errors import DataError
from hurstviz.series.prepare import prepare
from hurstviz.series.recipe import Recipe
from hurstviz.series.transforms import LOG_RANGE
from hurstviz.sources.examples import EXAMPLES
from hurstviz.text import counted, some_of

Tables = dict[bool, ComparisonTable]  # with and without the classical tests
_MOST_PROBLEMS = 5
_CLICK_HINT = (
    "Click a row, or its volatility, to open it in Explore. Tick two rows to compare them."
)
_CLASSICAL_HINT = (
    "The classical tests ask only whether a series is white noise. A dot off its bar, a small p or "
    "stars (90%, 95%, 99%) say that it is not, which need not mean long memory."
)
_NOT_DOWNLOADED = "Not downloaded yet."
_NO_FILE = "This comparison is of a file, and links do not carry files. Choose the file again."
_WITHOUT_FILE = {"Go on without the file": ("drop", "")}
_SPLIT_CARD = card(
    SPLIT_TITLE, slot("changes", "hv-result"), slot("change_plot", "hv-plot"), corner=" "
)
_LAYOUT = markup(
    slot("split", "hv-stack"),
    card(
        "",
        slot("filter", "hv-bar"),
        slot("table", "hv-result hv-screener"),
        slot("rest", "hv-bar"),
        slot("footnote"),
        classes="hv-long-list",
    ),
    slot("pair", "hv-stack"),
    card(FOREST_TITLE, slot("forest", "hv-plot"), hint=f"up to {MOST_DRAWN} rows", corner=" "),
    folded("done", "What was done", slot("notes", "hv-result")),
    snippets.CARD,
)


def render(context: ViewContext) -> Parts:
    """Analyse the selected series, showing rows as they finish, and return the Compare view."""
    choices, recipe = context.settings.of(Compared), context.settings.recipe()
    options = context.settings.options(cutoffs=(), intervals=False)
    if not (requests := _requests(context)):
        return {}
    queue = context.session.remember("queue", None, SeriesQueue)
    queue.retarget(requests, (recipe, choices.measure, options), context.state.attempt)
    finished, next_update, shown_count = queue.finished(requests), 0.0, -1

    def progress(*_: Any) -> None:
        context.progress(
            f"{len(finished):,} of {len(requests):,} series", len(finished) / len(requests)
        )

    def analyse(name: str, series: pd.Series) -> Comparison:
        return compare_named({name: series}, recipe, choices.measure, options, progress=progress)

    def gathered() -> tuple[Comparison, Tables]:
        """Return the comparison of the series finished so far, and its table."""
        key = tuple(finished.values()), len(requests) - len(finished), 1 + choices.absolute
        return context.session.remember("rows", key, lambda: _gather(*key))

    def partial_results() -> Parts:
        """Return the table so far, and delay the next update so as not to slow the analysis."""
        nonlocal next_update
        began = time.monotonic()
        parts = _table(context.settings, gathered()[1]) if finished else {}
        next_update = time.monotonic() + max(0.4, 10 * (time.monotonic() - began))
        count = f"{len(finished):,} of {len(requests):,} are done."
        return parts | {"answer": answer(f"Comparing {some_of(list(requests))}…", count)}

    while len(finished) < len(requests):
        if len(finished) > shown_count and time.monotonic() > next_update:
            shown_count = len(finished)
            context.meanwhile(partial_results)
        progress()
        if not queue.advance(requests, analyse):
            break
        finished = queue.finished(requests)

    comparison, tables = gathered()
    waiting = [name for name in requests if name not in finished]
    _add_problem_notices(context, comparison, finished, waiting, queue.pause)
    if not comparison.analyses:
        return {}
    comparison = _with_split(context, comparison)
    context.subject = _subject(requests)
    two_rows, arguments = ticked_rows(context, comparison), _arguments(context.settings, comparison)
    loaded = {
        name: (requests[name], outcome.ends)
        for name, outcome in finished.items()
        if outcome.ends is not None
    }
    code = snippets.of_many(loaded, **arguments, **options.changed())
    if two_rows:
        of_tests = {name: x for name, x in options.changed().items() if name in ("level", "seed")}
        code += two_rows.code({"transform": recipe.transform, **recipe.steps(), **of_tests})
    summary = comparison.summary(choices.classical)
    more = f" {len(waiting):,} more to come." if waiting else ""
    sentences = [summary.headline + more, *summary.lines, *comparison.notes]
    table = tables[_shows_classical_tests(context.settings)]
    keys = [key for row in table.arranged(choices.sort, choices.find) for key in row.keys]
    forest = comparison.forest(keys[:MOST_DRAWN])
    exported = replace(
        comparison,
        failures=comparison.failures | dict.fromkeys(waiting, _NOT_DOWNLOADED),
        further_columns={two_rows.names[1]: two_rows.columns()} if two_rows else {},
    )

    def report() -> str:
        """Return the comparison as a standalone HTML report."""
        span = {"from": choices.since or None, "to": choices.until or None}
        settings = span | arguments | options.as_dict()
        whole = comparison_sheet(context.subject, exported, settings, choices.classical, keys)
        return document(whole, *([two_rows.sheet()] if two_rows else []))

    context.exports = exports(
        context.subject,
        csv=exported.to_csv,
        json=lambda: exported.to_json(context.progress),
        report=report,
        python=lambda: code,
    )
    return {
        **_table(context.settings, tables),
        **_split_parts(comparison),
        **(two_rows.parts() if two_rows else {}),
        "answer": answer(sentences[0], *map(without_python, sentences[1:])),
        "forest": plot(forest, FOREST_TITLE),
        "notes": notes(*comparison.notes_on_rows(keys[: choices.most_rows])),
        **snippets.snippet_part(code),
    }


def _arguments(settings: Settings, comparison: Comparison) -> dict[str, Any]:
    """Return the keywords of `compare` that say what was compared, and how it was prepared."""
    choices, recipe = settings.of(Compared), settings.recipe()
    arguments = {"transform": recipe.transform, "absolute": choices.absolute, **recipe.steps()}
    if choices.measure == LOG_RANGE:
        arguments["volatility"] = choices.volatility
    return arguments | ({"split": choices.split_at} if comparison.before_after else {})


def _with_split(context: ViewContext, comparison: Comparison) -> Comparison:
    """Return the comparison split at the chosen date, if any, and add notices of what failed."""
    if not (split := context.settings.of(Compared).split_at):
        return comparison
    try:
        result = context.session.remember(
            "split", (comparison, split), lambda: comparison.split_at(split, context.progress)
        )
    except DataError as error:
        context.notices.append(notice_of(error))
        return comparison
    assert result.before_after
    failures = result.before_after.summary().notes
    context.notices += [Notice(text, grave=False) for text in failures[:_MOST_PROBLEMS]]
    if more := len(failures[_MOST_PROBLEMS:]):
        context.notices.append(Notice(f"{more:,} more cannot be split there.", grave=False))
    return result if result.changes else comparison


def _split_parts(comparison: Comparison) -> Parts:
    """Return the card with the before-and-after table and its figure, if there is a split."""
    if not (result := comparison.before_after):
        return {}
    return {
        "split": markup(_SPLIT_CARD),
        "changes": text_table(result.table()),
        "change_plot": plot(result.figure(MOST_DRAWN), SPLIT_TITLE),
    }


def _requests(context: ViewContext) -> dict[str, Request]:
    """Return a load request for each series to compare, by name.

    A file that fails its trial leaves the comparison as it was. If the upload is missing or
    unreadable, a notice is added. Selecting no series, or too many, raises an error.
    """
    state = context.state.withdrawn()
    if context.source_error:
        context.add_failure(context.source_error, "Below is still the earlier comparison.")
    if not state.upload and state.settings.uploaded:
        context.notices.append(Notice(_NO_FILE, _WITHOUT_FILE, grave=False))
        if not state.settings.of(Compared).names:
            return {}
    try:
        uploaded = UploadedSeries.of(state)
    except DataError as error:
        notice = notice_of(error)
        context.notices.append(replace(notice, offers=notice.offers | _WITHOUT_FILE))
        return {}
    requests = selected(state, uploaded)
    if not requests:
        or_tick = ", or tick columns" if uploaded.requests else ""
        raise NothingChosen(
            f"List tickers or examples to compare{or_tick}. The examples are {', '.join(EXAMPLES)}."
        )
    if len(requests) > MOST_SERIES:
        raise DataError(
            f"The page compares at most {MOST_SERIES} series, and there are {len(requests):,}. "
            "Choose fewer; the Python library takes any number."
        )
    left_out = [name for name in uploaded.leading if name not in requests]
    if left_out and state.ticked is None and len(requests) == MOST_SERIES:
        message = (
            f"The page takes {MOST_SERIES} series, which leaves out {some_of(left_out)} "
            "of the file."
        )
        context.notices.append(Notice(message, grave=False))
    return requests


def _try_upload(context: ViewContext) -> None:
    """Raise an error unless the uploaded file, if any, has a series that can be analysed."""
    uploaded, errors = UploadedSeries.of(context.state), []
    for name in dict.fromkeys([*uploaded.leading, *uploaded.requests]):
        context.progress("Reading the data", None)
        try:
            prepare(uploaded.requests[name].load(), Recipe())
            return
        except DataError as error:
            errors.append(error)
    if errors:
        raise errors[0]
    if context.state.upload:
        context.fetch(Request("file", context.state.upload, context.state.reading))  # says why


def _gather(
    outcomes: tuple[Outcome, ...], pending: int, rows_each: int
) -> tuple[Comparison, Tables]:
    """Merge the results for single series into one comparison, and return it with its tables.

    `pending` series of `rows_each` rows are still to come, and count in the adjustment for multiple
    testing.
    """
    analyses = {
        key: analysis
        for outcome in outcomes
        for key, analysis in outcome.comparison.analyses.items()
    }
    failures = {
        name: reason for outcome in outcomes for name, reason in outcome.comparison.failures.items()
    }
    comparison = Comparison.of(analyses, failures, pending * rows_each, pending)
    return comparison, {each: ComparisonTable.of(comparison, each) for each in (False, True)}


def _shows_classical_tests(settings: Settings) -> bool:
    """Return whether the table has each method's estimate, as it must with a chosen null."""
    return settings.of(Compared).classical or bool(settings.options().null)


def _table(settings: Settings, tables: Tables) -> Parts:
    """Return the sorted and filtered comparison table, with its controls and footnote."""
    choices, classical = settings.of(Compared), _shows_classical_tests(settings)
    table = tables[classical]
    rows = table.arranged(choices.sort, choices.find)
    shown = rows[: choices.most_rows]
    find, switch = sidebar.controls_for(settings, Compared, "find", "classical")
    count = f"{len(shown):,} of " if len(shown) < len(table.rows) else ""
    more = button("most_rows", f"Show the first {FIRST_ROWS}", str(FIRST_ROWS))
    if len(shown) < len(rows):
        more = button("most_rows", f"Show all {len(rows):,} rows", str(2 * MOST_SERIES))
    return {
        "body": _LAYOUT,
        "filter": controls(
            find | {"instant": True},
            note(count + counted(len(table.rows), "row")),
            *([] if settings.options().null else [switch]),
        ),
        "table": markup(table.html(shown, choices.sort, classical, choices.paired)),
        "footnote": markup(
            hint_line(f"{_CLICK_HINT} {_CLASSICAL_HINT}" if classical else _CLICK_HINT)
        ),
        "rest": controls(more) if len(rows) > FIRST_ROWS else controls(),
    }


def _add_problem_notices(
    context: ViewContext,
    comparison: Comparison,
    finished: dict[str, Outcome],
    waiting: list[str],
    pause: float,
) -> None:
    """Add notices about series that failed, and about downloads paused by Yahoo's rate limit.

    `waiting` names the series not yet downloaded. The view is rendered again after `pause` seconds,
    if that is finite.
    """
    failed: dict[str, list[str]] = {}
    for name, reason in comparison.failures.items():
        failed.setdefault(reason, []).append(name)
    problems = [f"{some_of(names)}: {reason}" for reason, names in failed.items()]
    if len(problems) > _MOST_PROBLEMS:
        where = "the table says why" if comparison.analyses else "none is left"
        more = len(comparison.failures) - len(next(iter(failed.values())))
        problems = [problems[0], f"{more:,} more failed; {where}."]
    errors = [outcome.error for outcome in finished.values() if outcome.error]
    offers = {label: offer for error in errors for label, offer in notice_of(error).offers.items()}
    context.notices += [
        Notice(text, {} if position else offers) for position, text in enumerate(problems)
    ]
    if waiting:
        context.again_in = pause if math.isfinite(pause) else None
        text = (
            "Yahoo Finance has had too many requests from this network, so downloads are paused. "
            f"What has arrived is kept. Still to come: {some_of(waiting)}."
        )
        if context.again_in:
            minutes = counted(math.ceil(pause / 60), "minute")
            text += f" They go on by themselves in about {minutes}."
        context.notices.append(Notice(text, {"Go on now": ("retry", "")}, grave=False))


def _subject(requests: dict[str, Request]) -> str:
    """Return a title for the comparison, which names its file or else some of its series."""
    files = {
        request.subject.name if request.source == "file" else "" for request in requests.values()
    }
    return f"comparison of {files.pop() if '' not in files else some_of(list(requests))}"


def _uploaded_so_far(state: State) -> UploadedSeries:
    """Return the series in the uploaded file, or none if it has not been parsed yet.

    This never parses the file, so that handling a click stays fast.
    """
    upload = state.upload
    ready = upload and (isinstance(upload.content, pd.Series) or upload.already_read(state.reading))
    return UploadedSeries.of(state) if ready else UploadedSeries()


def _sidebar(context: ViewContext) -> list[Control]:
    """Return the sidebar controls of the Compare view."""
    settings, state = context.settings, context.state.withdrawn()
    names, absolute, measure, *span = sidebar.controls_for(
        settings, Compared, "names", "absolute", "volatility", "since", "until", "split_at"
    )
    inputs = [names | {"value": names_of(state)}]
    if state.upload and (uploaded := _uploaded_so_far(state)).requests:
        label, chosen = f"Series in {state.upload.name}", selected(state, uploaded)
        inputs.append(checks("ticked", label, list(uploaded.requests), chosen))
        dataset = state.upload.already_read(state.reading)
        if dataset and dataset.choice_needed == "ticker" and len(dataset.columns) > 1:
            menu = {"": "automatic"} | {column: column for column in dataset.columns}
            column = dict(state.reading).get("column", "")
            inputs.append(select("read.column", "Column", column, menu))
    return [
        *inputs,
        sidebar.upload_control(),
        *span,
        absolute,
        *([measure] if settings.of(Compared).absolute else []),
        sidebar.controls_for(settings, Settings, "interval")[0] | {"label": "Tickers' prices"},
        *sidebar.resampling_controls(settings),
        *sidebar.controls_for(settings, Recipe, "transform"),
    ]


def _tick(state: State, positions: str, _: Loaded | None) -> State:
    """Return the state with the uploaded series at the comma-separated `positions` ticked."""
    wanted = set(positions.split(","))
    ticked = tuple(
        name
        for position, name in enumerate(_uploaded_so_far(state).requests)
        if str(position) in wanted
    )
    return replace(state, ticked=ticked, settings=state.settings.with_defaults(["columns"]))


def _open_row(state: State, key: str, _: Loaded | None) -> State:
    """Return the state that opens a clicked row of the comparison in the Explore view.

    `key` is the row's series name and transform, as a JSON list.
    """
    name, transform = json.loads(key)
    requests = selected(state, _uploaded_so_far(state))
    if not (request := requests.get(name)):
        return state
    changes = {"source": request.source, "start": request.start, "end": request.end}
    if request.source != "file":
        changes[request.source] = request.subject
    if transform in MEASURES:
        changes["transform"] = transform
    settings = state.settings.with_defaults(["cutoffs", "remove", "window", "step", "picked"])
    opened = opened_in_explore(state, settings.with_values(**changes, one_of=len(requests)))
    return replace(opened, reading=request.arguments) if request.source == "file" else opened


VIEW = View(
    "Compare",
    render,
    _sidebar,
    ("csv", "json", "report", "python"),
    sidebar.test_controls,
    many=True,
    span=("since", "until"),
    options=Compared,
    actions={"ticked": _tick, "tick_row": toggle, "open": _open_row},
    try_source=_try_upload,
)

"""Compare's layout and headline, and what its controls do."""

import json
import math
import time
from dataclasses import replace
from typing import Any

import pandas as pd

from hurstviz.analysis.compare import MEASURES, Comparison, Key, compare_named
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.analysis.report import Section, report_of, settings_of
from hurstviz.analysis.verdict import Conclusion
from hurstviz.app import sidebar, snippets
from hurstviz.app.state.request import NothingChosen, Request
from hurstviz.app.state.session import Loaded, Notice, State, ViewContext, notice_of
from hurstviz.app.state.settings import Settings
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
    slot,
)
from hurstviz.errors import DataError
from hurstviz.preparation.recipe import Recipe
from hurstviz.preparation.transforms import LOG_RANGE
from hurstviz.selection.evidence import Evidence
from hurstviz.sources.examples import EXAMPLES
from hurstviz.text import capital, counted, percent, some_of

_MOST_PROBLEMS = 5
_MOST_DRAWN = 40
_FOREST = "Each H on its null band"
_OPENS = "Click a row to open it in Explore."
_CLASSICAL = (
    "The classical tests ask only whether a series is white noise. A dot off its bar, a small p or "
    "stars (90%, 95%, 99%) say that it is not, which need not mean long memory."
)
_NOT_YET = "Not downloaded yet."
_NO_FILE = "This comparison is of a file, and links do not carry files. Choose the file again."
_WITHOUT_FILE = {"Go on without the file": ("drop", "")}
_OPENINGS = {
    Conclusion.LONG_MEMORY: "Strong evidence of long memory in",
    Conclusion.MEAN_REVERSION: "Strong evidence of anti-persistence in",
    Conclusion.MIXED: "Mixed evidence on",
}
_UNDECIDED = {
    Evidence.SUGGESTIVE: "Suggestive evidence in",
    Evidence.OPEN: "The question is open for",
    Evidence.AGAINST: "Long memory is neither seen nor ruled out in",
}
_LAYOUT = markup(
    card(
        "",
        slot("filter", "hv-bar"),
        slot("table", "hv-result hv-screener"),
        slot("rest", "hv-bar"),
        slot("footnote"),
        classes="hv-long-list",
    ),
    folded("figure", "As a figure", slot("forest", "hv-plot"), hint=f"up to {_MOST_DRAWN} rows"),
    folded("done", "What was done", slot("notes", "hv-result")),
    snippets.CARD,
)


def render(context: ViewContext) -> Parts:
    s, recipe = context.settings.of(Compared), context.settings.recipe()
    options = context.settings.options(cutoffs=(), intervals=False)
    if not (requests := _requests(context)):
        return {}
    queue = context.session.remember("queue", None, SeriesQueue)
    queue.aim(requests, (recipe, s.measure, options), context.state.attempt)
    finished, due, shown = queue.finished(requests), 0.0, -1

    def progress(*_: Any) -> None:
        context.progress(
            f"{len(finished):,} of {len(requests):,} series", len(finished) / len(requests)
        )

    def analyse(name: str, series: pd.Series) -> Comparison:
        return compare_named({name: series}, recipe, s.measure, options, progress=progress)

    def gathered() -> tuple[Comparison, ComparisonTable]:
        pending = (len(requests) - len(finished)) * (1 + s.absolute)
        done = tuple(finished.values())
        return context.session.remember("rows", (done, pending), lambda: _gather(done, pending))

    def so_far() -> Parts:
        nonlocal due
        began = time.monotonic()
        parts = _table(context.settings, gathered()[1]) if finished else {}
        due = time.monotonic() + max(0.4, 10 * (time.monotonic() - began))
        count = f"{len(finished):,} of {len(requests):,} are done."
        return parts | {"answer": answer(f"Comparing {some_of(list(requests))}…", count)}

    while len(finished) < len(requests):
        if len(finished) > shown and time.monotonic() > due:
            shown = len(finished)
            context.meanwhile(so_far)
        progress()
        if not queue.advance(requests, analyse):
            break
        finished = queue.finished(requests)

    comparison, table = gathered()
    waiting = [name for name in requests if name not in finished]
    _tell_of_problems(context, comparison, finished, waiting, queue.pause)
    if not comparison.analyses:
        return {}
    loaded = {n: (requests[n], one.ends) for n, one in finished.items() if one.ends is not None}
    arguments = {"transform": recipe.transform, "absolute": s.absolute, **recipe.steps()}
    if s.measure == LOG_RANGE:
        arguments["volatility"] = s.measure
    code = snippets.of_many(loaded, **arguments, **options.changed())
    sentences = _sentences(comparison, options, len(waiting))
    keys = [row.key for row in table.arranged(s.sort, s.find) if row.key]
    forest = comparison.forest(keys[:_MOST_DRAWN])
    context.subject = _subject(requests)
    whole = replace(comparison, failures=comparison.failures | dict.fromkeys(waiting, _NOT_YET))

    def report() -> str:
        first = f", the first {_MOST_DRAWN} rows" if len(keys) > _MOST_DRAWN else ""
        done = [*whole.problems(), *_notes(whole, list(whole.analyses))]
        span = {"from": s.since or None, "to": s.until or None}
        settings = settings_of(span | arguments | options.as_dict())
        figures, tables = {_FOREST + first: forest}, [whole.table()]
        return report_of(Section(context.subject, sentences, figures, tables, done, settings))

    context.exports = exports(
        context.subject,
        csv=whole.to_csv,
        json=lambda: whole.to_json(context.progress),
        report=report,
        python=lambda: code,
    )
    return {
        **_table(context.settings, table),
        "answer": answer(*sentences),
        "forest": plot(forest, _FOREST),
        "notes": notes(*_notes(comparison, keys[: s.most_rows])),
        **snippets.snippet_part(code),
    }


def _requests(context: ViewContext) -> dict[str, Request]:
    state = context.state
    if not state.upload and (state.settings.uploaded or state.settings.source == "file"):
        context.notices.append(Notice(_NO_FILE, _WITHOUT_FILE, grave=False))
        return {}
    try:
        uploaded = UploadedSeries.of(state)
    except DataError as error:  # to go on would download a name that was meant for its column
        notice = notice_of(error)
        context.notices.append(replace(notice, offers=notice.offers | _WITHOUT_FILE))
        return {}
    requests = selected(state, uploaded).requests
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
    left = [name for name in uploaded.leading if name not in requests]
    if left and state.ticked is None and len(requests) == MOST_SERIES:
        cut = f"The page takes {MOST_SERIES} series, which leaves out {some_of(left)} of the file."
        context.notices.append(Notice(cut, grave=False))
    return requests


def _gather(outcomes: tuple[Outcome, ...], pending: int) -> tuple[Comparison, ComparisonTable]:
    analyses = {key: one for outcome in outcomes for key, one in outcome.found.analyses.items()}
    failures = {name: why for outcome in outcomes for name, why in outcome.found.failures.items()}
    comparison = Comparison.of(analyses, failures, pending)
    return comparison, ComparisonTable.of(comparison)


def _table(settings: Settings, table: ComparisonTable) -> Parts:
    s = settings.of(Compared)
    rows = table.arranged(s.sort, s.find)
    shown = rows[: s.most_rows]
    find, switch = sidebar.controls_for(settings, Compared, "find", "classical")
    by_null = bool(settings.options().null)  # then the classical tests give the findings
    classical = s.classical or by_null
    count = f"{len(shown):,} of " if len(shown) < len(table.rows) else ""
    toggle = button("most_rows", f"Show the first {FIRST_ROWS}", str(FIRST_ROWS))
    if len(shown) < len(rows):
        toggle = button("most_rows", f"Show all {len(rows):,} rows", str(2 * MOST_SERIES))
    return {
        "body": _LAYOUT,
        "filter": controls(
            find | {"instant": True},
            note(count + counted(len(table.rows), "row")),
            *([] if by_null else [switch]),
        ),
        "table": markup(table.html(shown, s.sort, classical)),
        "footnote": markup(hint_line(f"{_OPENS} {_CLASSICAL}" if classical else _OPENS)),
        "rest": controls(toggle) if len(rows) > FIRST_ROWS else controls(),
    }


def _tell_of_problems(
    context: ViewContext,
    comparison: Comparison,
    finished: dict[str, Outcome],
    waiting: list[str],
    pause: float,
) -> None:
    failed: dict[str, list[str]] = {}
    for name, why in comparison.failures.items():
        failed.setdefault(why, []).append(name)
    problems = [f"{some_of(names)}: {why}" for why, names in failed.items()]
    if len(problems) > _MOST_PROBLEMS:
        where = "the table says why" if comparison.analyses else "none is left"
        more = len(comparison.failures) - len(next(iter(failed.values())))
        problems = [problems[0], f"{more:,} more failed; {where}."]
    errors = [one.error for one in finished.values() if one.error]
    offers = {label: offer for error in errors for label, offer in notice_of(error).offers.items()}
    context.notices += [Notice(text, {} if at else offers) for at, text in enumerate(problems)]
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
    files = {one.subject.name if one.source == "file" else "" for one in requests.values()}
    return f"comparison of {files.pop() if '' not in files else some_of(list(requests))}"


def _notes(comparison: Comparison, keys: list[Any]) -> list[str]:
    analyses = {comparison.label(key): comparison.analyses[key] for key in keys}
    return [
        f"{label}: {' '.join(one.notes)} Origin: {one.data.provenance.origin}."
        for label, one in analyses.items()
    ]


def _sentences(comparison: Comparison, options: AnalysisOptions, waiting: int) -> list[str]:
    groups: dict[str, list[str]] = {}
    marked = [*MEASURES, "as is"] if comparison.mixes_transforms else MEASURES
    for key in comparison.analyses:
        begun = _opening(comparison, key)
        groups.setdefault(begun, []).append(f"{key[0]} ({key[1]})" if key[1] in marked else key[0])
    count, rest = len(comparison.analyses), groups.pop("", [])
    among = f"of the {count:,} rows"
    order = sorted(groups, key=lambda begun: (begun in _UNDECIDED.values(), begun))
    findings = [f"{begun} {some_of(groups[begun], among)}." for begun in order]
    if rest:
        many = f"the other {len(rest):,} rows" if groups else f"any of these {len(rest):,} rows"
        findings.append(f"No sign of long memory in {many if rest[1:] else rest[0]}.")
    largest = options.as_dict()["max_scale"]
    cutoffs = f"boxes of at most {largest:,}" if largest else "default cutoffs"
    rows = f"{count + comparison.pending:,} rows"
    allowance = f"the bar for strong evidence is raised for {rows}"
    if options.null:
        allowance = f"the p-values are adjusted by Holm's rule for the {rows} of the table"
    if waiting:
        findings.append(f"{waiting:,} more to come.")
    how = f"Tested at the {percent(options.level)} level with {cutoffs}."
    if count + waiting > 1:
        how += f" Among many series some look special by chance, so {allowance}."
    return [" ".join(findings), how, *comparison.notes]


def _opening(comparison: Comparison, key: Key) -> str:
    """How the headline introduces this row; empty if there is no sign of long memory in it."""
    conclusion = comparison.conclusion(key)
    if conclusion is Conclusion.TOO_SHORT and comparison.analyses[key].options.null:
        is_short = comparison.analyses[key].data.is_short
        return "Too short to tell:" if is_short else "The test cannot tell for"
    if conclusion is Conclusion.REJECTED:
        return f"{capital(comparison.finding(key))} in"
    if comparison.analyses[key].options.null or comparison.evidence(key) is Evidence.STRONG:
        return _OPENINGS.get(conclusion, "")
    outcome = comparison.analyses[key].explanation.outcome
    if outcome.evidence is Evidence.AGAINST and not outcome.not_ruled_out:
        return ""
    return _UNDECIDED[comparison.evidence(key)]


def _uploaded_so_far(state: State) -> UploadedSeries:
    """The upload's series if it has been read, and else none, so that no click waits for it."""
    upload = state.upload
    ready = upload and (isinstance(upload.content, pd.Series) or upload.already_read(state.reading))
    return UploadedSeries.of(state) if ready else UploadedSeries()


def _sidebar(context: ViewContext) -> list[Control]:
    s, state = context.settings, context.state
    names, absolute, measure, *span = sidebar.controls_for(
        s, Compared, "names", "absolute", "volatility", "since", "until"
    )
    made = [names | {"value": names_of(state)}]
    if state.upload and (uploaded := _uploaded_so_far(state)).requests:
        now = selected(state, uploaded)
        label = f"Series in {state.upload.name}"
        made.append(checks("ticked", label, list(uploaded.requests), now.requests, now.typed))
    return [
        *made,
        sidebar.upload_control(),
        *span,
        absolute,
        *([measure] if s.of(Compared).absolute else []),
        sidebar.controls_for(s, Settings, "interval")[0] | {"label": "Tickers' prices"},
        *sidebar.resampling_controls(s),
        *sidebar.controls_for(s, Recipe, "transform"),
    ]


def _tick(state: State, positions: str, _: Loaded | None) -> State:
    wanted = set(positions.split(","))
    ticked = tuple(
        name for at, name in enumerate(_uploaded_so_far(state).requests) if str(at) in wanted
    )
    return replace(state, ticked=ticked, settings=state.settings.with_defaults(["columns"]))


def _open_row(state: State, key: str, _: Loaded | None) -> State:
    name, transform = json.loads(key)
    requests = selected(state, _uploaded_so_far(state)).requests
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
    actions={"ticked": _tick, "open": _open_row},
)

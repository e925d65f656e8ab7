"""The `Dashboard` widget, which connects the browser to the dashboard's views (tabs).

A message from the browser changes the settings. A background thread then renders the current view
and sends the changed HTML, plots and controls back.
"""

import os
import threading
import time
from dataclasses import replace
from pathlib import Path
from typing import Any

from hurstviz.app.frame import frame, status
from hurstviz.app.navigation import actions, links, scopes
from hurstviz.app.navigation.history import History
from hurstviz.app.navigation.traits import Observable
from hurstviz.app.sidebar import MAX_UPLOAD
from hurstviz.app.state.request import Upload
from hurstviz.app.state.session import Notice, Session, State, ViewContext, error_text, notice_of
from hurstviz.app.state.settings import SOURCE_OF, Settings, process_options
from hurstviz.app.views import VIEWS
from hurstviz.app.views.compare.selection import with_names_ticked, without_words_of_file
from hurstviz.app.widget.parts import Parts, about, with_help
from hurstviz.app.widget.worker import Worker
from hurstviz.errors import DataError, OptionError
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO, is_example, is_ticker

_PROGRESS_INTERVAL = 0.25  # seconds; Jupyter drops messages that come too fast


class Dashboard(Observable):
    """The interactive hurstviz dashboard, as a widget for Jupyter or Voilà.

    Display it as the last expression of a cell, or put it in an ipywidgets box. Results are
    computed on a background thread, so the constructor returns before they are ready. Call `wait`
    before reading `analysis`.

    Parameters
    ----------
    data : str, path, Series, DataFrame or array_like, default "djia"
        The series to show first: the name of a bundled example, a ticker written as "yahoo:TICKER",
        the path of a data file, or the values themselves.
    **settings
        Initial settings, named like the parameters in the dashboard's URL, such as
        ``view="rolling"`` or ``transform="absolute returns"``. The methods' cutoffs can be given
        singly, as in ``cutoff_dfa=20``, or as a `cutoffs` dict, as for `analyze`.

    Attributes
    ----------
    analysis : Analysis or None
        The latest result of the Explore view. It is None before the first result, in other views,
        and if the requested series could not be loaded or analysed. It is a read-only trait, so
        `observe` can watch it; its observers run on the background thread.
    settings : object
        All current settings as one immutable value, also a read-only trait. Each setting is a trait
        of its own too, such as `example` or `cutoff_dfa`, which can be read, assigned, observed and
        linked to another widget.

    Raises
    ------
    DataError
        If `data` names neither an example nor an existing file, or if a setting is unknown or has
        an invalid value. Problems found later, such as a failed download or an unreadable file, are
        shown in the dashboard and are not raised.

    Examples
    --------
    >>> page = hv.Dashboard("nile", view="how")
    >>> page.set(explained="dfa")
    >>> page.wait()
    True
    >>> page.view = "explore"
    >>> page.wait(), page.analysis.conclusion
    (True, 'explained')
    """

    def __init__(self, data: Any = "djia", **settings: Any) -> None:
        state = _first_state(data, settings)
        super().__init__(addressed=True)
        self._state = state
        # Which browser message the next update answers: the page's id and the message's number.
        self._reply_to: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._session = Session()
        self._partial_upload = bytearray()
        self._wanted_export: tuple[str, Any] | None = None
        self._history = History()
        self._worker = Worker(self._refresh)
        self.announce(state.settings)
        if not os.environ.get("QUERY_STRING"):  # otherwise wait for the URL's settings
            self._worker.request()

    def set(self, **settings: Any) -> None:
        """Change settings of the dashboard, and start updating its results in the background.

        Parameters
        ----------
        **settings
            The same keywords as for the constructor. Giving `ticker`, `example` or `process` also
            switches `source` to that kind of data, unless `source` is given too. So does a
            parameter of the simulated process, except in the Calibration view.

        Raises
        ------
        DataError
            If a setting is unknown or has an invalid value. No setting is then changed.
        """
        given = _with_source(settings, _validated_settings(self._state.settings, settings))
        self.receive({"type": "set", "values": _as_url_parameters(given), "from_python": True})

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the dashboard has finished computing the results for its current settings.

        Parameters
        ----------
        timeout : float, optional
            The longest time to wait, in seconds. By default there is no limit.

        Returns
        -------
        bool
            True if the dashboard is up to date, and False if the time ran out first.
        """
        return self._worker.wait(timeout)

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        """Handle a message from the browser: update the state, and request a new render if needed.

        An error is shown to the user as a notice, not raised.
        """
        with self._lock:
            state, reply_to, kind = self._state, self._reply_to, message.get("type")
            try:
                self._state = scopes.with_upload_marked(self._state_after(message, buffers))
            except Exception as error:  # Voilà would hide the error, even from its log
                self._state = replace(state, complaints=(error_text(error),))
            if "number" in message and not self._partial_upload:
                self._reply_to = {"page": message.get("page"), "answers": message["number"]}
            if kind == "hello" and self._state != state:
                # A user who opens a link must not see the default series, even as a fallback.
                self._session = Session()
                self.publish({}, state="outdated")
            if self._state is not state or self._reply_to is not reply_to or kind == "hello":
                self._worker.request()
        super().receive(message, buffers)
        self.announce(self._state.settings)

    def _state_after(self, message: dict[str, Any], buffers: Any) -> State:
        """Return the dashboard's state after applying a message from the browser.

        The message is "hello" (a page has loaded, perhaps with settings in its URL), "return" (Back
        or Forward was pressed), "upload" (a chunk of a file) or "set" (controls changed). Any other
        message leaves the state as it is.
        """
        state, kind = self._state, message.get("type")
        if kind == "hello" and message.get("query"):
            query, has_file = str(message["query"]), state.upload is not None
            return actions.opened_link(state, query, state.settings, has_file)
        if kind == "return":
            return self._history.revisit(str(message["step"]), str(message["query"]), state)
        if kind == "upload":
            return self._with_upload_chunk(message, buffers[0])
        if kind != "set":
            return state
        self._partial_upload = bytearray()
        values = {str(name): str(value) for name, value in message["values"].items()}
        if "export" in values:
            self._wanted_export = values.pop("export"), message.get("page")
        changed = actions.apply(state, values, self._session.last_good)
        if message.get("from_python") and "names" in values:
            changed = with_names_ticked(changed)
        return without_words_of_file(state, changed)

    def _with_upload_chunk(self, message: dict[str, Any], chunk: memoryview) -> State:
        """Append a chunk to the file being uploaded, and return the dashboard's state.

        The state changes only with the last chunk, when the file goes on trial. Raises
        `DataError` if the file is too large or a chunk is missing.
        """
        arrived, self._partial_upload = (
            self._partial_upload if message["at"] else bytearray(),
            bytearray(),
        )
        if max(message["size"], len(arrived) + len(chunk)) > MAX_UPLOAD:
            raise DataError(f"An upload may have at most {MAX_UPLOAD // 2**20} MB.")
        if message["at"] != len(arrived):
            raise DataError("The upload was interrupted. Choose the file again.")
        arrived += chunk
        if len(arrived) < message["size"]:
            self._partial_upload = arrived
            return self._state
        upload = Upload(str(message["name"])[:200], bytes(arrived))
        return scopes.with_new_upload(self._state, upload)

    def _refresh(self) -> None:
        """Render the current view and send it to the browser, with progress updates on the way.

        This runs on the background thread, and is abandoned if the settings change meanwhile.
        """
        with self._lock:
            state, reply_to, session = self._state, self._reply_to, self._session
            # A source on trial gets its entry in the history once the outcome is known.
            address = {} if state.before else self._address(state)
        stage, reported_at = "outdated", 0.0

        def show(stage: str, extra: Parts) -> None:
            """Send the page layout, the latest results and any `extra` content to the browser."""
            page = with_help(frame(context) | session.results | extra)
            with self._lock:
                if session is self._session:
                    self.publish(page, state=stage, **address, **reply_to)

        def keep(parts: Parts) -> None:
            """Store the view's output as the latest results, with file names for its plots."""
            session.results = about(context.subject or state.settings.view, context.caption, parts)
            context.interim = None

        def report(task: str, done: float | None) -> None:
            """Show progress and any partial results; abandon the render if it is out of date."""
            nonlocal reported_at, stage
            self._worker.check()
            if context.interim:
                keep(context.interim())
                stage, reported_at = "working", 0.0
            if time.monotonic() - reported_at > _PROGRESS_INTERVAL:
                reported_at = time.monotonic()
                show(stage, status(task, done))

        context = ViewContext(state, session, report)
        try:
            if not self.parts:
                show(stage, status("Starting (the first start compiles, for 15 s)", None))
            if state.before:
                state = self._after_trial(context)
                with self._lock:
                    address = self._address(state)
            keep(VIEWS[state.settings.view].render(context))
            self._export(context)
        except Exception as error:
            session.results, self._wanted_export = {}, None
            context.notices.append(notice_of(error))
        show("done", {})
        if context.again_in is not None:
            self._worker.request_in(context.again_in)
        try:
            if self._state is state:
                self.announce_result(None if context.fell_back else context.analysis)
        except Exception as error:  # raised by a user's observer; it would go unseen otherwise
            context.notices.append(Notice(f"An observer of this page failed: {error!r}"))
            show("done", {})

    def _address(self, state: State) -> dict[str, str]:
        """Record a state in the history; return its URL query and the id of its entry."""
        return {"query": links.link_to(state.settings), "step": self._history.record(state)}

    def _after_trial(self, context: ViewContext) -> State:
        """Let the source on trial take effect if it can be read and prepared; return the state.

        Otherwise nothing changes, and `context` gets the reason.
        """
        state, view = context.state, VIEWS[context.state.settings.view]
        accepted = state.accepted()
        if not view.reads_data:
            return state
        try:
            view.try_source(ViewContext(accepted, context.session, context.progress))
        except Exception as error:
            context.source_error = error
            return state
        with self._lock:
            if self._state is state:
                self._state = accepted
        self.announce(self._state.settings)
        context.state = accepted
        return accepted

    def _export(self, context: ViewContext) -> None:
        """Send the browser the export file that the user asked for, if a request is pending.

        If the settings have changed since this render began, the request waits for the next one.
        """
        with self._lock:
            if self._state is not context.state or not self._wanted_export:
                return
            (kind, page), self._wanted_export = self._wanted_export, None
        if kind not in context.exports:
            context.notices.append(Notice("There is no result to export yet.", grave=False))
            return
        name, write = context.exports[kind]
        self.send_file(name, write(), page)


def _first_state(source: Any, given: dict[str, Any]) -> State:
    """Return a new dashboard's initial state, from its constructor's data and keywords."""
    settings, upload = Settings(source="file", uploaded=True), None
    if is_example(source):
        settings = Settings(example=source.lower())
    elif is_ticker(source):
        settings = Settings(source="ticker", ticker=source[len(YAHOO) :])
    elif isinstance(source, str | os.PathLike):
        path = Path(source).expanduser()
        if not path.is_file():
            raise DataError(
                f"There is no file or example named {source}. The examples are "
                f"{', '.join(EXAMPLES)}."
            )
        upload = Upload(path.name, path.read_bytes())
    else:
        upload = Upload.of_values(source)
    if settings == Settings():  # no other data were given
        given = _with_source(given, _validated_settings(settings, given))
    state = with_names_ticked(State(_validated_settings(settings, given), upload))
    return without_words_of_file(State(settings, upload), state)


def _with_source(given: dict[str, Any], after: Settings) -> dict[str, Any]:
    """Return the `given` settings plus the data `source` that they imply, if any.

    For example, ``ticker="AAPL"`` implies ``source="ticker"``. An explicit `source` is kept.
    `after` is the dashboard's settings with `given` applied.
    """
    sources = dict(SOURCE_OF)
    if VIEWS[after.view].reads_data:  # Calibration uses process parameters without a source
        sources |= {option.parameter: "simulate" for option in process_options(after.process)}
    implied = [sources[name] for name, value in given.items() if name in sources and value]
    return {"source": implied[0]} | given if implied else given


def _as_url_parameters(given: dict[str, Any]) -> dict[str, str]:
    """Convert settings given as Python keywords into URL parameters with string values."""
    texts = {
        links.dotted(n): _as_url_value(n, value) for n, value in given.items() if n != "cutoffs"
    }
    return texts | {f"cutoff.{method}": str(n) for method, n in given.get("cutoffs", {}).items()}


def _as_url_value(name: str, value: Any) -> str:
    """Format the Python value of a setting as it is written in a URL, such as True as "1"."""
    option = links.parameters().get(name)
    if option and value is None:
        return option.on_page.write(value) if option.on_page.write is not str else ""
    if isinstance(value, tuple | list):
        return ",".join(map(str, value))
    return str(int(value) if isinstance(value, bool) else value)


def _validated_settings(settings: Settings, given: dict[str, Any]) -> Settings:
    """Return `settings` with the `given` keywords applied; raise if one is unknown or invalid."""
    settings, problems = links.updated(
        settings, _as_url_parameters(given), problem_prefix="Invalid"
    )
    problems += [
        f"There is no setting {name}."
        for name in given
        if links.dotted(name) not in links.parameters() and name != "cutoffs"
    ]
    if problems:
        raise OptionError(" ".join(problems))
    return settings

"""The page as a widget: messages in, one pass of the current view, parts out."""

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
from hurstviz.app.widget.parts import Parts, about, with_help
from hurstviz.app.widget.worker import Worker
from hurstviz.errors import DataError, OptionError
from hurstviz.sources.examples import EXAMPLES
from hurstviz.sources.load import YAHOO, is_example, is_ticker

_PROGRESS_INTERVAL = 0.25  # seconds; Jupyter drops messages that come too fast


class Dashboard(Observable):
    """The hurstviz page, in any notebook.

    Parameters
    ----------
    data : str, path, Series, DataFrame or array_like
        An example's name, "yahoo:TICKER", a file, or the values.
    **settings
        The page's URL parameters, such as ``view="rolling"`` or
        ``transform="absolute returns"``; and `cutoffs` as for `analyze`.

    Attributes
    ----------
    analysis : Analysis or None
        Explore's, if the series asked for has one. Like the others it is a trait, to `observe`.
    settings
        All settings as one value. Each is also a trait of its own that can be set, such as
        `example` or `cutoff_dfa`.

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
        self._asked: dict[str, Any] = {}
        self._lock = threading.Lock()
        self._session = Session()
        self._arriving = bytearray()
        self._wanted_export: tuple[str, Any] | None = None
        self._history = History()
        self._worker = Worker(self._refresh)
        self.announce(state.settings)
        if not os.environ.get("QUERY_STRING"):  # else a link's settings are on their way
            self._worker.request()

    def set(self, **settings: Any) -> None:
        """Change the constructor's settings. A ticker, example or process brings its `source`."""
        given = _with_source(settings, _checked(self._state.settings, settings))
        self.receive({"type": "set", "values": _texts(given)})

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the page is up to date. False if `timeout` seconds ran out first."""
        return self._worker.wait(timeout)

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        with self._lock:
            state, asked, kind = self._state, self._asked, message.get("type")
            try:
                self._state = self._after(message, buffers)
            except Exception as error:  # Voilà would show it nowhere, not even in its log
                self._state = replace(state, complaints=(error_text(error),))
            if "number" in message and not self._arriving:
                self._asked = {"page": message.get("page"), "answers": message["number"]}
            if kind == "hello" and self._state != state:
                # Whoever follows a link must not see the default's results, even as a fallback.
                self._session = Session()
                self.publish({}, state="outdated")
            if self._state is not state or self._asked is not asked or kind == "hello":
                self._worker.request()
        super().receive(message, buffers)
        self.announce(self._state.settings)

    def _after(self, message: dict[str, Any], buffers: Any) -> State:
        state, kind = self._state, message.get("type")
        if kind == "hello" and message.get("query"):
            settings, problems = links.followed(state.settings, str(message["query"]))
            return replace(state, settings=settings, complaints=tuple(problems))
        if kind == "return":
            return self._history.revisit(str(message["step"]), str(message["query"]), state)
        if kind == "upload":
            return self._with_piece(message, buffers[0])
        if kind != "set":
            return state
        self._arriving = bytearray()
        values = {str(name): str(value) for name, value in message["values"].items()}
        if "export" in values:
            self._wanted_export = values.pop("export"), message.get("page")
        return actions.apply(state, values, self._session.last_good)

    def _with_piece(self, message: dict[str, Any], piece: memoryview) -> State:
        arrived, self._arriving = self._arriving if message["at"] else bytearray(), bytearray()
        if max(message["size"], len(arrived) + len(piece)) > MAX_UPLOAD:
            raise DataError(f"An upload may have at most {MAX_UPLOAD // 2**20} MB.")
        if message["at"] != len(arrived):
            raise DataError("The upload was interrupted. Choose the file again.")
        arrived += piece
        if len(arrived) < message["size"]:
            self._arriving = arrived
            return self._state
        settings = scopes.without_upload(scopes.for_new_series(self._state.settings))
        settings = settings.with_values(source="file", uploaded=True)
        return State(settings, Upload(str(message["name"])[:200], bytes(arrived)))

    def _refresh(self) -> None:
        with self._lock:
            state, asked, session = self._state, self._asked, self._session
            address = {"query": links.link_to(state.settings), "step": self._history.record(state)}
        stage, reported_at = "outdated", 0.0

        def show(stage: str, extra: Parts) -> None:
            page = with_help(frame(context) | session.results | extra)
            with self._lock:
                if session is self._session:
                    self.publish(page, state=stage, **address, **asked)

        def keep(parts: Parts) -> None:
            session.results = about(context.subject or state.settings.view, context.caption, parts)
            context.interim = None

        def report(task: str, done: float | None) -> None:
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
        except Exception as error:  # an observer's, which would otherwise be seen nowhere
            context.notices.append(Notice(f"An observer of this page failed: {error!r}"))
            show("done", {})

    def _export(self, context: ViewContext) -> None:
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
        given = _with_source(given, _checked(settings, given))
    return State(_checked(settings, given), upload)


def _with_source(given: dict[str, Any], after: Settings) -> dict[str, Any]:
    """The settings, with the `source` that a given ticker, example or process implies."""
    sources = dict(SOURCE_OF)
    if VIEWS[after.view].reads_data:  # Calibration has these too
        sources |= {one.parameter: "simulate" for one in process_options(after.process)}
    implied = [sources[name] for name, value in given.items() if name in sources and value]
    return {"source": implied[0]} | given if implied else given


def _texts(given: dict[str, Any]) -> dict[str, str]:
    texts = {links.dotted(n): _spelled(n, value) for n, value in given.items() if n != "cutoffs"}
    return texts | {f"cutoff.{method}": str(n) for method, n in given.get("cutoffs", {}).items()}


def _spelled(name: str, value: Any) -> str:
    one = links.parameters().get(name)
    if one and value is None:
        return one.on_page.write(value) if one.on_page.write is not str else ""
    if isinstance(value, tuple | list):
        return ",".join(map(str, value))
    return str(int(value) if isinstance(value, bool) else value)


def _checked(settings: Settings, given: dict[str, Any]) -> Settings:
    settings, problems = links.updated(settings, _texts(given))
    problems += [
        f"There is no setting {name}."
        for name in given
        if links.dotted(name) not in links.parameters() and name != "cutoffs"
    ]
    if problems:
        raise OptionError(" ".join(problems).replace("Ignored", "Invalid"))
    return settings

"""The web server behind ``hurstviz serve``.

It is Voilà with kernels started in advance, a limit on simultaneous visitors, and no access to
other files.
"""

import asyncio
import errno
import logging
import os
import re
import shutil
import signal
import socket
import tempfile
import threading
import webbrowser
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from datetime import UTC, datetime
from importlib.metadata import version
from pathlib import Path
from typing import Any

import nbformat
from jupyter_client.kernelspec import KernelSpec, KernelSpecManager
from jupyter_core.paths import jupyter_data_dir, jupyter_runtime_dir
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado import httpserver, ioloop, netutil, web
from traitlets import Unicode
from traitlets.config import Config
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler

from hurstviz.app.server.handlers import (
    FarewellHandler,
    LessonHandler,
    PageHandler,
    PlotlyHandler,
    lean_plotly,
    pools,
)
from hurstviz.errors import DataError
from hurstviz.options import HasOptions, option, whole_number, words
from hurstviz.resources import EXPLORER, LESSONS, shipped
from hurstviz.text import shorten

DEFAULT_PORT = 8866
_PLOTLY_PATH = f"plotly-{version('plotly')}.js"
# Runs a module like python -m, but blocks the debugger that each kernel would needlessly load.
_WITHOUT_DEBUGGER = (
    "import runpy, sys; sys.modules['debugpy'] = None; "
    "runpy.run_module(sys.argv.pop(1), run_name='__main__', alter_sys=True)"
)
_DEBUGGER_OPTIONAL_FROM = (6, 17)  # some earlier versions of ipykernel cannot start without it
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_RESERVED = (errno.EACCES, getattr(errno, "WSAEACCES", errno.EACCES))


@dataclass(frozen=True)
class Serving(HasOptions):
    """The options of ``hurstviz serve``: address, visitor limit, kernel handling and notebook."""

    host: str = "127.0.0.1"
    port: int | None = option(None, whole_number(0, 65_535), help="the first free one from 8866")
    browser: bool = True
    max_visitors: int = option(20, whole_number(1, 10_000), help="pages open at once")
    preheat: int = option(2, whole_number(0, 100), help="kernels kept ready")
    cull_after: int = option(
        120, whole_number(1, 86_400), help="seconds until an orphaned kernel ends"
    )
    base_url: str = option("/", words(1000), help="path under which a proxy offers the page")
    notebook: str | None = None


class _CurrentPythonKernelSpecs(KernelSpecManager):
    """A kernel spec manager that starts kernels with the Python interpreter running the server.

    The user's own "python3" kernel may not have hurstviz installed.
    """

    extension = Unicode(help="an IPython extension for each kernel to load").tag(config=True)

    def _kernel_dirs_default(self) -> list[str]:
        return []

    def get_kernel_spec(self, kernel_name: str) -> KernelSpec:
        """Return the kernel's launch settings, without the debugger if ipykernel allows that."""
        spec = super().get_kernel_spec(kernel_name)
        if tuple(map(int, version("ipykernel").split(".")[:2])) >= _DEBUGGER_OPTIONAL_FROM:
            at = spec.argv.index("-m")
            spec.argv = [*spec.argv[:at], "-c", _WITHOUT_DEBUGGER, *spec.argv[at + 1 :]]
        if self.extension:
            spec.argv = [*spec.argv, f"--ext={self.extension}"]
        return spec


class _Kernels(AsyncMappingKernelManager):
    """Jupyter's kernel manager, adapted to kernels that are started before a visitor arrives."""

    async def start_kernel(self, **arguments: Any) -> str:  # type: ignore[override]
        # Voilà would leak the URL that one visitor requested into the next visitor's kernel.
        given = arguments.pop("env", os.environ)
        env = {name: value for name, value in given.items() if name != "VOILA_REQUEST_URL"}
        return await super().start_kernel(env=env, **arguments)

    async def cull_kernel_if_idle(self, kernel_id: str) -> None:
        """Shut down a kernel that has been idle too long, not counting its time as a spare."""
        # This is never called for spare kernels. A kernel that has just left their pool may have
        # been idle for hours, and its visitor needs time to connect.
        kernel: Any = self.get_kernel(kernel_id)
        if not getattr(kernel, "had_a_visitor", False):
            kernel.had_a_visitor, kernel.last_activity = True, datetime.now(UTC)
        await super().cull_kernel_if_idle(kernel_id)  # type: ignore[no-untyped-call]


class _Server(Voila):  # type: ignore[misc]
    """The Voilà application, with hurstviz's request handlers, sockets and shutdown procedure."""

    serving: Serving
    sockets: list[socket.socket]
    announce: Callable[[str], None]

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """Ignore configuration files: a voila.json for another app must not relax our limits."""

    def init_handlers(self) -> list[Any]:
        """Return the URL routes: Voilà's without its unsafe ones, plus plotly.js and lessons."""
        replacements = {
            TornadoVoilaHandler: PageHandler,
            VoilaShutdownKernelHandler: FarewellHandler,
        }
        voila_routes = super().init_handlers()
        page_arguments = next(
            arguments[0]
            for _, handler, *arguments in voila_routes
            if handler is TornadoVoilaHandler
        )
        # Lessons link to each other and to the dashboard by file name, as they do on Binder.
        extra_routes: dict[str, tuple[Any, Any]] = {_PLOTLY_PATH: (PlotlyHandler, {})}
        served = Path(self.notebook_path)
        if served.parent == shipped("notebooks"):
            names = ["dashboard.ipynb", EXPLORER, *LESSONS]
            extra_routes |= {
                name: (LessonHandler, page_arguments | {"notebook_path": name}) for name in names
            }
        extra_routes[served.name] = web.RedirectHandler, {"url": self.base_url, "permanent": False}
        return [
            (self.base_url + re.escape(name), *route) for name, route in extra_routes.items()
        ] + [
            (pattern, replacements.get(handler, handler), *arguments)
            for pattern, handler, *arguments in voila_routes
            # The first would serve the notebook's folder; the second replays visitors' requests.
            if "/voila/files/" not in pattern and "/voila/query/" not in pattern
        ]

    def listen(self) -> None:
        """Accept connections, announce the URL, open a browser if asked, and run until stopped."""
        httpserver.HTTPServer(self.app, xheaders=True).add_sockets(self.sockets)
        self.ioloop: Any = ioloop.IOLoop.current()
        for name in ("SIGINT", "SIGTERM", "SIGHUP", "SIGBREAK"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._stop_soon)
        # On Windows a signal does not wake the loop, and its handler waits until something does.
        ioloop.PeriodicCallback(lambda: None, 500).start()
        host = "127.0.0.1" if self.ip in ("0.0.0.0", "::") else self.ip
        url = f"http://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_url}"
        self.announce(f"hurstviz is running at {url} (Ctrl-C stops it)")
        if self.serving.browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        self.ioloop.start()

    def _stop_soon(self, *_: Any) -> None:
        """Handle a termination signal by scheduling the shutdown on the event loop."""
        self.ioloop.asyncio_loop.call_soon_threadsafe(self.ioloop.add_callback, self._shut_down)

    async def _shut_down(self) -> None:
        """Stop all kernels, delete their connection files and stop the event loop."""
        kernels = self.kernel_manager
        for pool in pools(kernels):
            for task in pool:
                task.cancel()
            pool.clear()
        try:
            await asyncio.wait_for(kernels.shutdown_all(now=True), 20)
        finally:
            shutil.rmtree(self.connection_dir, ignore_errors=True)
            self.ioloop.stop()


def _bind(host: str, port: int | None) -> list[socket.socket]:
    """Open listening sockets on `host`, at `port` or else the first free port from 8866.

    If none of the first 50 ports is free, the system picks one. Raises `DataError` on failure.
    """
    if port is None:
        for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 50):
            try:
                return netutil.bind_sockets(candidate, host)
            except OSError as error:
                if error.errno not in (errno.EADDRINUSE, *_RESERVED):
                    break
    try:
        # Windows reserves ports by the hundred, so the last resort is one that the system picks.
        return netutil.bind_sockets(port or 0, host)
    except OSError as error:
        advice = "Choose another with --port, or leave that out."
        if port and error.errno == errno.EADDRINUSE:
            raise DataError(f"Port {port} is in use. {advice}") from None
        if port and error.errno in _RESERVED:
            raise DataError(f"Port {port} is reserved by the system. {advice}") from None
        where = f"{host}, port {port}" if port else host
        raise DataError(f"Cannot listen on {where}: {error.strerror}.") from None


def _can_use_socket_files() -> bool:
    """Return whether kernels can use Unix socket files, which unlike TCP keep other users out.

    A socket's path is limited to about 100 bytes, so the temporary folder's path must be short.
    """
    return os.name == "posix" and len(tempfile.gettempdir()) < 30


def _configuration(serving: Serving, port: int) -> Config:
    """Return the Voilà and Jupyter configuration for serving on `port` with the given options."""
    is_dashboard = serving.notebook in (None, "dashboard")
    return Config(
        {
            "Voila": {
                "ip": serving.host,
                "port": port,
                "base_url": f"/{serving.base_url.strip('/')}/".replace("//", "/"),
                "log_level": logging.WARNING,
                "tornado_settings": {
                    "max_visitors": serving.max_visitors,
                    # On loopback, refuse other Host headers, to prevent DNS rebinding attacks.
                    "allow_remote_access": serving.host not in _LOOPBACK,
                },
            },
            "VoilaConfiguration": {
                "template": "hurstviz",
                "resources": {"plotly_path": _PLOTLY_PATH},
                "allow_template_override": "NO",
                "allow_theme_override": "NO",
                "preheat_kernel": serving.preheat > 0,
                "default_pool_size": serving.preheat,
                "multi_kernel_manager_class": _Kernels,
                "kernel_spec_manager_class": _CurrentPythonKernelSpecs,
                "extension_allowlist": [
                    "anywidget",
                    "@jupyter-widgets/jupyterlab-manager",
                    "@voila-dashboards/widgets-manager7",
                    "@voila-dashboards/widgets-manager8",
                ],
            },
            "KernelSpecManager": {
                "extension": "" if is_dashboard else "hurstviz.app.server.kernel"
            },
            "VoilaExecutor": {
                "cell_error_instruction": "The terminal that runs hurstviz serve has the traceback."
            },
            # A new kernel's start-up would slow the page that has just been opened.
            "VoilaKernelManager": {"fill_delay": 4},
            "MappingKernelManager": {
                "cull_idle_timeout": serving.cull_after,
                "cull_interval": max(1, serving.cull_after // 4),
                "cull_busy": True,
            },
            "KernelManager": {
                "autorestart": False,
                "transport": "ipc" if _can_use_socket_files() else "tcp",
            },
        }
    )


def _notebook_to_serve(name: str | None) -> Path:
    """Return the path of the notebook to serve: "dashboard" (the default), "explorer" or a file."""
    if name in (None, "dashboard", "explorer"):
        return shipped("notebooks") / f"{name or 'dashboard'}.ipynb"
    path = Path(str(name)).expanduser().resolve()
    if path.suffix != ".ipynb" or not path.is_file():
        raise DataError(
            f"There is no notebook {name}. Give the path of an .ipynb file, or explorer."
        )
    try:
        nbformat.read(path, as_version=4)  # type: ignore[no-untyped-call]
    except Exception as error:  # nbformat raises many kinds
        raise DataError(
            f"{name} cannot be read as a notebook: {shorten(str(error), 200)}"
        ) from None
    return path


def serve(serving: Serving, announce: Callable[[str], None]) -> None:
    """Serve the dashboard, or another notebook, until Ctrl-C. `announce` prints status messages."""
    notebook = _notebook_to_serve(serving.notebook)
    sockets = _bind(serving.host, serving.port)
    if serving.host not in _LOOPBACK:
        announce("Anyone who can reach this address can use the page: it has no login of its own.")
    folders = [str(Path(__file__).parents[1] / "jupyter"), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
    # Extra malloc arenas and unused BLAS threads would cost memory in every visitor's kernel.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    with _writable_jupyter_folders():
        _start(serving, notebook, sockets, announce)


@contextmanager
def _writable_jupyter_folders() -> Iterator[None]:
    """Point Jupyter and IPython at temporary folders if their usual ones are not writable."""
    usual = {"JUPYTER_DATA_DIR": jupyter_data_dir(), "JUPYTER_RUNTIME_DIR": jupyter_runtime_dir()}
    usual["IPYTHONDIR"] = os.environ.get("IPYTHONDIR") or os.path.expanduser("~/.ipython")
    with ExitStack() as temporary:
        for variable, folder in usual.items():
            try:
                os.makedirs(folder, mode=0o700, exist_ok=True)
                tempfile.TemporaryFile(dir=folder).close()
            except OSError:
                substitute = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
                os.environ[variable] = temporary.enter_context(substitute)
        yield


def _start(
    serving: Serving, notebook: Path, sockets: list[socket.socket], announce: Callable[[str], None]
) -> None:
    """Configure Voilà for `notebook`, and run it on the open `sockets` until it is stopped."""
    server = _Server(config=_configuration(serving, sockets[0].getsockname()[1]))
    server.serving, server.sockets, server.announce = serving, sockets, announce
    server.initialize([str(notebook)])
    # The notebook has no stored output, so its signature is of no consequence.
    server.log.addFilter(lambda record: "is not trusted" not in str(record.msg))
    # Jupyter's default ping settings draw this harmless complaint from Tornado.
    logging.getLogger("tornado.general").addFilter(lambda r: "ping_timeout" not in str(r.msg))
    lean_plotly()
    PageHandler.notebook, PageHandler.saved_at = notebook, notebook.stat().st_mtime_ns
    server.start()

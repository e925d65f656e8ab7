"""The served page: Voilà with preheated kernels, a cap on visitors and nothing else on offer."""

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
from collections.abc import Callable
from dataclasses import dataclass
from importlib.metadata import version
from pathlib import Path
from typing import Any

from jupyter_client.kernelspec import KernelSpecManager
from jupyter_server.services.kernels.kernelmanager import AsyncMappingKernelManager
from tornado import httpserver, ioloop, netutil, web
from traitlets.config import Config
from voila.app import Voila
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler

from hurstviz.errors import DataError
from hurstviz.plots.style import packed_plotly, plotly_script
from hurstviz.resources import shipped

DEFAULT_PORT = 8866
_PLOTLY_PATH = f"plotly-{version('plotly')}.js"
_LOOPBACK = ("localhost", "127.0.0.1", "::1")
_NOTICE = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>hurstviz</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
{head}
<body style="font: 18px/1.5 sans-serif; max-width: 34em; margin: 20vh auto; padding: 1em">
<h1>{title}</h1><p>{text}</p></html>"""


@dataclass(frozen=True)
class Serving:
    """Without a `port`, the first free one from 8866 is taken."""

    host: str = "127.0.0.1"
    port: int | None = None
    browser: bool = True
    max_visitors: int = 20
    preheat: int = 2
    cull_after: int = 120
    base_url: str = "/"


class _OwnPython(KernelSpecManager):
    """A "python3" kernel that the user has installed may be an environment without hurstviz."""

    def _kernel_dirs_default(self) -> list[str]:
        return []


class _Kernels(AsyncMappingKernelManager):
    async def start_kernel(self, **arguments: Any) -> str:  # type: ignore[override]
        # Voilà leaves the address that one visitor asked for in the next visitor's kernel.
        private = ("VOILA_REQUEST_URL", "QUERY_STRING")
        given = arguments.pop("env", os.environ)
        env = {name: value for name, value in given.items() if name not in private}
        return await super().start_kernel(env=env, **arguments)


def _pools(kernels: Any) -> list[list[asyncio.Task[Any]]]:
    """Voilà's preheated kernels. A task is done once its kernel has started."""
    return list(getattr(kernels, "_pools", {}).values())


class _Page(TornadoVoilaHandler):  # type: ignore[misc]
    arriving = 0

    async def get(self, path: str | None = None) -> None:
        kernels = self.kernel_manager
        spare = sum(task.done() for pool in _pools(kernels) for task in pool)
        if len(kernels) - spare + _Page.arriving >= self.settings["max_visitors"] and not path:
            self.set_header("Retry-After", "20")
            return self._notice(
                503,
                "hurstviz is full just now",
                "Every seat on this server is taken. One frees up when someone closes their page, "
                "and this page tries again by itself every 20 seconds.",
                '<meta http-equiv="refresh" content="20">',
            )
        if path:
            return self._notice(404, "Nothing here", "This server has only the hurstviz page.")
        _Page.arriving += 1
        try:
            page = self.get_generator(path=path)
            self.write(await anext(page))
        finally:
            _Page.arriving -= 1
        async for html in page:
            self.write(html)
            self.flush()

    def should_use_rendered_notebook(self, *_: Any) -> bool:
        """In a crowd, a new kernel is quicker than a place in the queue for a preheated one."""
        return any(pool and pool[0].done() for pool in _pools(self.kernel_manager))

    def _notice(self, status: int, title: str, text: str, head: str = "") -> None:
        self.set_status(status)
        self.finish(_NOTICE.format(title=title, text=text, head=head))

    def write_error(self, status_code: int, **_: Any) -> None:
        self.finish(
            _NOTICE.format(title="hurstviz could not start", text="Please reload.", head="")
        )


class _Plotly(web.RequestHandler):
    def get(self) -> None:
        packed = "gzip" in self.request.headers.get("Accept-Encoding", "")
        if packed:
            self.set_header("Content-Encoding", "gzip")
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Cache-Control", "max-age=31536000, immutable")  # its name has the version
        self.finish(packed_plotly() if packed else plotly_script())


class _Farewell(VoilaShutdownKernelHandler):  # type: ignore[misc]
    """Voilà's own handler answers 403, and so leaks a kernel with every visit."""

    def check_xsrf_cookie(self) -> None:
        """The kernel's id, which only its page knows, is proof enough."""


class _Server(Voila):  # type: ignore[misc]
    serving: Serving
    sockets: list[socket.socket]
    announce: Callable[[str], None]

    def load_config_file(self, *_: Any, **__: Any) -> None:
        """A voila.json meant for other apps must not loosen this one."""

    def init_handlers(self) -> list[Any]:
        ours = {TornadoVoilaHandler: _Page, VoilaShutdownKernelHandler: _Farewell}
        return [(self.base_url + re.escape(_PLOTLY_PATH), _Plotly)] + [
            (pattern, ours.get(handler, handler), *more)
            for pattern, handler, *more in super().init_handlers()
            # The first would serve the notebook's folder; the second replays visitors' requests.
            if "/voila/files/" not in pattern and "/voila/query/" not in pattern
        ]

    def listen(self) -> None:
        httpserver.HTTPServer(self.app, xheaders=True).add_sockets(self.sockets)
        self.ioloop: Any = ioloop.IOLoop.current()
        for name in ("SIGINT", "SIGTERM", "SIGHUP"):
            if hasattr(signal, name):
                signal.signal(getattr(signal, name), self._stop_soon)
        host = "127.0.0.1" if self.ip in ("0.0.0.0", "::") else self.ip
        url = f"http://{f'[{host}]' if ':' in host else host}:{self.port}{self.base_url}"
        self.announce(f"hurstviz is running at {url} (Ctrl-C stops it)")
        if self.serving.browser:
            threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
        self.ioloop.start()

    def _stop_soon(self, *_: Any) -> None:
        self.ioloop.asyncio_loop.call_soon_threadsafe(self.ioloop.add_callback, self._shut_down)

    async def _shut_down(self) -> None:
        kernels = self.kernel_manager
        for pool in _pools(kernels):
            for task in pool:
                task.cancel()
            pool.clear()
        try:
            await asyncio.wait_for(kernels.shutdown_all(now=True), 20)
        finally:
            shutil.rmtree(self.connection_dir, ignore_errors=True)
            self.ioloop.stop()


def _bind(host: str, port: int | None) -> list[socket.socket]:
    for candidate in range(DEFAULT_PORT, DEFAULT_PORT + 50) if port is None else [port]:
        try:
            return netutil.bind_sockets(candidate, host)
        except OSError as error:
            if error.errno != errno.EADDRINUSE:
                raise DataError(
                    f"Cannot listen on {host}, port {candidate}: {error.strerror}."
                ) from None
    raise DataError(f"Port {candidate} is in use. Choose another with --port, or leave that out.")


def _has_short_sockets() -> bool:
    """Socket files keep other local users out, but their paths are limited to about 100 bytes."""
    return os.name == "posix" and len(tempfile.gettempdir()) < 30


def _configuration(serving: Serving, port: int) -> Config:
    return Config(
        {
            "Voila": {
                "ip": serving.host,
                "port": port,
                "base_url": f"/{serving.base_url.strip('/')}/".replace("//", "/"),
                "log_level": logging.WARNING,
                "tornado_settings": {
                    "max_visitors": serving.max_visitors,
                    # On loopback, refuse other Host headers, so no outside page can rebind to us.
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
                "kernel_spec_manager_class": _OwnPython,
                "extension_allowlist": [
                    "anywidget",
                    "@jupyter-widgets/jupyterlab-manager",
                    "@voila-dashboards/widgets-manager8",
                ],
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
                "transport": "ipc" if _has_short_sockets() else "tcp",
            },
        }
    )


def serve(serving: Serving, announce: Callable[[str], None]) -> None:
    """Serve the page until Ctrl-C."""
    sockets = _bind(serving.host, serving.port)
    if serving.host not in _LOOPBACK:
        announce("Anyone who can reach this address can use the page: it has no login of its own.")
    folders = [str(Path(__file__).with_name("jupyter")), os.environ.get("JUPYTER_PATH", "")]
    os.environ["JUPYTER_PATH"] = os.pathsep.join(filter(None, folders))
    # Many arenas keep freed memory, and BLAS threads are never used: both cost every visitor.
    os.environ.setdefault("MALLOC_ARENA_MAX", "2")
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")
    os.environ.setdefault("PYDEVD_DISABLE_FILE_VALIDATION", "1")
    server = _Server(config=_configuration(serving, sockets[0].getsockname()[1]))
    server.serving, server.sockets, server.announce = serving, sockets, announce
    server.initialize([str(shipped("notebooks/dashboard.ipynb"))])
    # The notebook has no stored output, so its signature is of no consequence.
    server.log.addFilter(lambda record: "is not trusted" not in str(record.msg))
    packed_plotly()
    server.start()

"""The HTTP request handlers that replace or add to Voilà's own."""

import asyncio
import gzip
import re
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

from tornado import web
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler

from hurstviz.core.plots.style import plotly_script

_NOTICE = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>hurstviz</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
{head}
<body style="font: 18px/1.5 sans-serif; max-width: 34em; margin: 20vh auto; padding: 1em">
<h1>{title}</h1><p>{text}</p></html>"""


def pools(kernels: Any) -> list[list[asyncio.Task[Any]]]:
    """Return Voilà's pools of spare (preheated) kernels, each as a list of asyncio tasks.

    A task is done once its kernel has started.
    """
    return list(getattr(kernels, "_pools", {}).values())


async def _replace_spares(kernels: Any, outdated: bool) -> None:
    """Replace the spare kernels in Voilà's pools that are dead, or all if they are `outdated`."""
    for notebook, pool in list(getattr(kernels, "_pools", {}).items()):
        if outdated and pool:
            await asyncio.wait(pool)  # one that is still starting may have read the old notebook
        for task in [task for task in pool if task.done()]:
            kernel_id = None if task.cancelled() or task.exception() else task.result()["kernel_id"]
            known = kernel_id in kernels
            is_usable = known and not outdated and await kernels.get_kernel(kernel_id).is_alive()
            if is_usable or task not in pool:
                continue
            pool.remove(task)
            if known:
                await kernels.shutdown_kernel(kernel_id, now=True)
        kernels.fill_if_needed(notebook_name=notebook)


class PageHandler(TornadoVoilaHandler):  # type: ignore[misc]
    """Serves the dashboard's page, or a "server is full" page once the visitor limit is reached."""

    arriving = 0  # visitors who were admitted, but whose page has not begun to be sent
    notebook: Path
    saved_at: int  # when the version of it that the spare kernels ran was saved

    async def get(self, path: str | None = None) -> None:
        if path:
            text = "This server has only hurstviz and its lessons."
            return self._notice(404, "Nothing here", text)
        kernels = self.kernel_manager
        await _replace_spares(kernels, self._notebook_was_edited())
        spare = sum(task.done() for pool in pools(kernels) for task in pool)
        visitors = len(kernels) - spare + PageHandler.arriving
        if visitors >= self.settings["max_visitors"]:
            self.set_header("Retry-After", "20")
            return self._notice(
                503,
                "hurstviz is full just now",
                "Every seat on this server is taken. One frees up when someone closes their page, "
                "and this page tries again by itself every 20 seconds.",
                '<meta http-equiv="refresh" content="20">',
            )
        PageHandler.arriving += 1
        try:
            page = self.get_generator(path=path)
            self.write(await anext(page))
        finally:
            PageHandler.arriving -= 1
        async for html in page:
            self.write(html)
            self.flush()

    def _notebook_was_edited(self) -> bool:
        """Return whether the served notebook has been saved since the last request."""
        earlier = PageHandler.saved_at
        with suppress(OSError):  # an editor may be replacing the file just now
            PageHandler.saved_at = self.notebook.stat().st_mtime_ns
        return PageHandler.saved_at != earlier

    def should_use_rendered_notebook(self, *_: Any) -> bool:
        """Return whether a spare kernel is ready. If not, Voilà starts one for the visitor."""
        heads = [pool[0] for pool in pools(self.kernel_manager) if pool and pool[0].done()]
        return any(not head.exception() and head.result()["task"].done() for head in heads)

    def _notice(self, status: int, title: str, text: str, head: str = "") -> None:
        """Finish the request with an HTTP `status` and a plain HTML page that shows a message."""
        self.set_status(status)
        self.finish(_NOTICE.format(title=title, text=text, head=head))

    def write_error(self, status_code: int, **_: Any) -> None:
        self.finish(
            _NOTICE.format(title="hurstviz could not start", text="Please reload.", head="")
        )


class LessonHandler(PageHandler):
    """Serves a lesson notebook as a page, under the same visitor limit as the dashboard."""

    def should_use_rendered_notebook(self, *_: Any) -> bool:
        """Return False, so that a lesson gets a new kernel: spares run only the dashboard."""
        return False


@cache
def lean_plotly() -> bytes:
    """Return plotly.js, gzipped and patched to start faster by registering fewer trace types.

    Only scatter, bar, box, heatmap and histogram are kept. Registering maps and 3-D plots, which no
    served page draws, takes longer than all the rest. If the bundle does not have the expected
    form, it is returned unpatched.
    """
    long_list = rb"(\.register\(\[(?:[\w$]+\(\),){4})(?:[\w$]+\(\),?){30,}\]\)"
    script = re.sub(long_list, rb"\1])", plotly_script(), count=1)
    return gzip.compress(script, compresslevel=3, mtime=0)


class PlotlyHandler(web.RequestHandler):
    """Serves plotly.js, gzipped if the browser accepts that, to be cached for a year."""

    def get(self) -> None:
        accepts_gzip = "gzip" in self.request.headers.get("Accept-Encoding", "")
        if accepts_gzip:
            self.set_header("Content-Encoding", "gzip")
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Cache-Control", "max-age=31536000, immutable")  # its name has the version
        self.finish(lean_plotly() if accepts_gzip else gzip.decompress(lean_plotly()))


class FarewellHandler(VoilaShutdownKernelHandler):  # type: ignore[misc]
    """Shuts down the kernel of a browser tab that was closed.

    Voilà's own handler answers that request with 403 Forbidden, and so leaves the kernel running.
    """

    def check_xsrf_cookie(self) -> None:
        """Skip the XSRF check: the request holds the kernel's id, which only its own page knows."""

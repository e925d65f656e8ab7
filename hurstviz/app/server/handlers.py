"""The requests that the server answers differently from Voilà."""

import asyncio
import gzip
import re
from functools import cache
from typing import Any

from tornado import web
from voila.shutdown_kernel_handler import VoilaShutdownKernelHandler
from voila.tornado.handler import TornadoVoilaHandler

from hurstviz.plots.style import plotly_script

_NOTICE = """<!DOCTYPE html><html lang="en"><meta charset="utf-8"><title>hurstviz</title>
<meta name="viewport" content="width=device-width, initial-scale=1"><link rel="icon" href="data:,">
{head}
<body style="font: 18px/1.5 sans-serif; max-width: 34em; margin: 20vh auto; padding: 1em">
<h1>{title}</h1><p>{text}</p></html>"""


def pools(kernels: Any) -> list[list[asyncio.Task[Any]]]:
    """Voilà's preheated kernels. A task is done once its kernel has started."""
    return list(getattr(kernels, "_pools", {}).values())


async def _replace_dead_spares(kernels: Any) -> None:
    """Take the preheated kernels that have died out of their pools, and start others."""
    for notebook, pool in list(getattr(kernels, "_pools", {}).items()):
        for task in [task for task in pool if task.done()]:
            kernel_id = None if task.cancelled() or task.exception() else task.result()["kernel_id"]
            known = kernel_id in kernels
            if (known and await kernels.get_kernel(kernel_id).is_alive()) or task not in pool:
                continue
            pool.remove(task)
            if known:
                await kernels.shutdown_kernel(kernel_id, now=True)
        kernels.fill_if_needed(notebook_name=notebook)


class PageHandler(TornadoVoilaHandler):  # type: ignore[misc]
    arriving = 0

    async def get(self, path: str | None = None) -> None:
        if path:
            text = "This server has only hurstviz and its lessons."
            return self._notice(404, "Nothing here", text)
        kernels = self.kernel_manager
        await _replace_dead_spares(kernels)
        spare = sum(task.done() for pool in pools(kernels) for task in pool)
        seated = len(kernels) - spare + PageHandler.arriving
        if seated >= self.settings["max_visitors"]:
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

    def should_use_rendered_notebook(self, *_: Any) -> bool:
        """Whether a preheated kernel is ready. If none is, the visitor gets a new one."""
        heads = [pool[0] for pool in pools(self.kernel_manager) if pool and pool[0].done()]
        return any(not head.exception() and head.result()["task"].done() for head in heads)

    def _notice(self, status: int, title: str, text: str, head: str = "") -> None:
        self.set_status(status)
        self.finish(_NOTICE.format(title=title, text=text, head=head))

    def write_error(self, status_code: int, **_: Any) -> None:
        self.finish(
            _NOTICE.format(title="hurstviz could not start", text="Please reload.", head="")
        )


class LessonHandler(PageHandler):
    def should_use_rendered_notebook(self, *_: Any) -> bool:
        """Never for a lesson: only the dashboard is preheated."""
        return False


@cache
def lean_plotly() -> bytes:
    """plotly.js, gzipped, and set to start only its first few kinds of trace beside scatter.

    Those are bar, box, heatmap and histogram. Starting its maps and 3-D plots, which no served
    page draws, takes longer than all the rest. A bundle of another form is served whole.
    """
    long_list = rb"(\.register\(\[(?:[\w$]+\(\),){4})(?:[\w$]+\(\),?){30,}\]\)"
    script = re.sub(long_list, rb"\1])", plotly_script(), count=1)
    return gzip.compress(script, compresslevel=3, mtime=0)


class PlotlyHandler(web.RequestHandler):
    def get(self) -> None:
        packed = "gzip" in self.request.headers.get("Accept-Encoding", "")
        if packed:
            self.set_header("Content-Encoding", "gzip")
        self.set_header("Content-Type", "text/javascript; charset=utf-8")
        self.set_header("Vary", "Accept-Encoding")
        self.set_header("Cache-Control", "max-age=31536000, immutable")  # its name has the version
        self.finish(lean_plotly() if packed else gzip.decompress(lean_plotly()))


class FarewellHandler(VoilaShutdownKernelHandler):  # type: ignore[misc]
    """Ends the kernel of a closed page. Voilà's own handler answers 403, and so leaks it."""

    def check_xsrf_cookie(self) -> None:
        """The kernel's id, which only its page knows, is proof enough."""

"""The widget that draws a whole page, and sends the browser only the content that has changed."""

import json
import threading
from typing import Any

import anywidget
import traitlets

from hurstviz.app.widget import assets
from hurstviz.app.widget.parts import Part, Parts
from hurstviz.core.plots.saving import figure_csv
from hurstviz.core.plots.style import packed_plotly


class Surface(anywidget.AnyWidget):
    """A widget that draws a whole page of HTML, plots and controls.

    One widget draws all the plots, because each plotly `FigureWidget` would carry its own 5 MB copy
    of plotly.js.
    """

    _esm = assets.script("surface.js")
    _css = assets.styles()
    addressed = traitlets.Bool(False).tag(sync=True)  # whether it keeps its settings in the URL

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.parts: Parts = {}
        self.layout.width = "100%"
        self._header: dict[str, Any] = {"state": "outdated"}
        self._sending = threading.Lock()
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def publish(self, parts: Parts, **header: Any) -> None:
        """Replace the page's content by `parts`, sending the browser only what has changed.

        `header` is sent along. It says whether the results are up to date, and which browser
        message they answer.
        """
        with self._sending:
            patch: dict[str, Part | None] = dict.fromkeys(self.parts.keys() - parts.keys())
            patch |= {name: part for name, part in parts.items() if self.parts.get(name) != part}
            self._send_parts(patch, header)
            self.parts, self._header = parts, header

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        """Answer a browser message: a ping, or a request for the whole page or a plot's CSV."""
        if message.get("type") == "ping":
            self.send({"type": "pong"})
        elif message.get("type") == "hello":
            with self._sending:
                header = self._header | {"whole_page_for": message.get("page")}
                self._send_parts(dict(self.parts), header)
            if message.get("plotly"):
                self.send({"type": "plotly"}, [packed_plotly()])
        elif message.get("type") == "data" and (part := self.parts.get(message["part"])):
            self.send_file(message["file"], figure_csv(part["figure"]), message["page"])

    def send_file(self, name: str, content: str, page: Any) -> None:
        """Send a file for the browser to download.

        The same widget may be displayed in several places, so `page` is the id of the one that
        asked.
        """
        self.send({"type": "file", "name": name, "page": page}, [content.encode()])

    def _send_parts(self, parts: dict[str, Part | None], header: dict[str, Any]) -> None:
        content = json.dumps(parts, allow_nan=False, separators=(",", ":")).encode()
        self.send({"type": "parts", **header}, [content])

    def close(self) -> None:
        self.layout.close()
        super().close()

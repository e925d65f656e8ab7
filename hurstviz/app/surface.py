"""The one widget: a page of named parts, of which only the changed ones are sent."""

import json
import re
import threading
from base64 import b64encode
from pathlib import Path
from typing import Any

import anywidget
import traitlets

from hurstviz.app.parts import Part, Parts
from hurstviz.plots.style import packed_plotly

_STATIC = Path(__file__).with_name("static")


def _module(name: str) -> bytes:
    """anywidget loads one text, which has no folder, so "./a.js" becomes a URL that holds a.js."""
    return re.sub(
        rb'(?<=from ")\./([^"]+)',
        lambda file: b"data:text/javascript;base64," + b64encode(_module(file[1].decode())),
        (_STATIC / name).read_bytes() + f"//# sourceURL=hurstviz/{name}".encode(),
    )


class Surface(anywidget.AnyWidget):
    """Several plotly FigureWidgets would each carry 5 MB of plotly.js, and time out frozen."""

    _esm = _module("surface.js").decode()
    _css = (_STATIC / "surface.css").read_text(encoding="utf-8")
    addressed = traitlets.Bool(False).tag(sync=True)  # whether it keeps its settings in the URL

    def __init__(self, **traits: Any) -> None:
        super().__init__(**traits)
        self.parts: Parts = {}
        self.layout.width = "100%"
        self._header: dict[str, Any] = {"state": "outdated"}
        self._sending = threading.Lock()
        self.on_msg(lambda _, message, buffers: self.receive(message, buffers))

    def publish(self, parts: Parts, **header: Any) -> None:
        """Show exactly these parts. `header` carries the state and which message is answered."""
        with self._sending:
            patch: dict[str, Part | None] = dict.fromkeys(self.parts.keys() - parts.keys())
            patch |= {name: part for name, part in parts.items() if self.parts.get(name) != part}
            self._send_parts(patch, header)
            self.parts, self._header = parts, header

    def receive(self, message: dict[str, Any], buffers: Any = ()) -> None:
        if message.get("type") == "ping":
            self.send({"type": "pong"})
        elif message.get("type") == "hello":
            with self._sending:
                self._send_parts(dict(self.parts), self._header)
            if message.get("plotly"):
                self.send({"type": "plotly"}, [packed_plotly()])

    def _send_parts(self, parts: dict[str, Part | None], header: dict[str, Any]) -> None:
        content = json.dumps(parts, allow_nan=False, separators=(",", ":")).encode()
        self.send({"type": "parts", **header}, [content])

    def close(self) -> None:
        self.layout.close()
        super().close()

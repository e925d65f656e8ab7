"""Time the served page in Chromium, which shares the machine with the server."""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

import psutil
from playwright.sync_api import sync_playwright

from benchmarks.report import Row
from hurstviz.resources import shipped
from tests.harness import Server, Visitor, eventually, launch, served

# Each runs in the page and returns milliseconds, up to the frame in which the result is painted.
_HELPERS = """
const frame = () => new Promise(requestAnimationFrame);
const part = (name) => document.querySelector(`[data-part="${name}"]`);
const drawn = (name) => part(name)?.firstChild?.dataset.drawn === "true";
const state = () => document.querySelector(".hv").dataset.state;
const painted = async (start, condition) => {
    do await frame(); while (!condition());
    await new Promise((resolve) => setTimeout(resolve));
    return performance.now() - start;
};
const slide = (name, value) => {
    const input = document.querySelector(`[name="${name}"]`);
    input.value = value;
    input.dispatchEvent(new Event("input"));
    return performance.now();
};
const redrawn = (method) => state() === "done"
    && [`loglog-${method}`, `lengths-${method}`, "forest"].every(drawn);
"""
_STEP = "return painted(slide(`cutoff.${method}`, value), () => redrawn(method));"
_DRAG = """
let released;
for (let step = 0; step < 40; step += 1) {
    await new Promise((resolve) => setTimeout(resolve, 16));
    released = slide("cutoff.gph", value + step);
}
dispatchEvent(new PointerEvent("pointerup"));
return painted(released, () => redrawn("gph"));
"""
_FOLLOW = """
const drawing = () => [
    part(`loglog-${method}`).querySelector(".traceline .js-line").getAttribute("d"),
    part(`loglog-${method}`).querySelector(".annotation-text").textContent,
    part(`cutoffs-${method}`).querySelector(".tracemarker .point").getAttribute("transform"),
];
const delays = [], began = performance.now();
for (let step = 0; step < 12; step += 1) {
    // A hand does not wait for the page, so each delay counts from when the move was due.
    const due = began + 60 * (step + 1);
    await new Promise((resolve) => setTimeout(resolve, due - performance.now()));
    const before = drawing();
    slide(`cutoff.${method}`, value + step);
    await frame();
    if (drawing().every((now, at) => now !== before[at])) delays.push(performance.now() - due);
}
return delays;
"""
_EXPLORER_STEP = """
const canvases = () => [...document.querySelectorAll(".hv-canvas")].slice(2, 4);
const drawing = () => canvases().map((canvas) => JSON.stringify(canvas.data));
const before = drawing(), start = performance.now();
const handle = document.querySelectorAll(".noUi-handle")[1];
handle.dispatchEvent(new KeyboardEvent("keydown", { key: "ArrowRight" }));
return painted(start, () => drawing().every((now, at) => now !== before[at])
    && canvases().every((canvas) => canvas.dataset.drawn === "true"));
"""
_NEW_SERIES = """
const input = document.querySelector('[name="end"]');
input.value = value;
input.dispatchEvent(new KeyboardEvent("keydown", { key: "Enter" }));
const start = performance.now();
const headline = () => part("answer").firstChild.textContent;
const plots = ["series", "loglog-rs", "loglog-dfa", "loglog-gph"];
return Promise.all([
    painted(start, () => state() !== "outdated" && plots.every(drawn)),
    painted(start, () => state() !== "outdated" && !headline().endsWith("…")),
    painted(start, () => state() === "done" && drawn("forest")),
]);
"""


def _timed(visitor: Visitor, script: str, value: object, method: str = "") -> Any:
    function = f"async ([value, method]) => {{ {_HELPERS} {script} }}"
    result = visitor.page.evaluate(function, [value, method])
    visitor.settle()
    return result


def _until_quiet() -> None:
    eventually(lambda: all(psutil.cpu_percent(0.7) < 15 for _ in range(3)), "a quiet machine")


def _opening(browser: Any, server: Server, selector: str) -> float:
    _until_quiet()
    visitor = Visitor(browser, server.url)
    visitor.page.wait_for_function(
        "(selector) => document.querySelector(selector)?.checkVisibility()", arg=selector
    )
    seconds = visitor.page.evaluate("performance.now()") / 1000
    time.sleep(1)
    visitor.close()
    return float(seconds)


def _first_plot(browser: Any, server: Server) -> Row:
    with tempfile.TemporaryDirectory() as folder:
        notebook = json.loads(shipped("notebooks/dashboard.ipynb").read_text())
        notebook["cells"][0]["source"] = "print('ready')"
        (Path(folder) / "empty.ipynb").write_text(json.dumps(notebook))
        # Our template, or the stock page would wait for its CDN; and no plotly extension to load.
        flags = ["--template=hurstviz", "--VoilaConfiguration.extension_denylist=jupyterlab-plotly"]
        voila = [sys.executable, "-m", "voila", "empty.ipynb", "--no-browser", "--port={port}"]
        with Server(*voila, *flags, cwd=folder) as empty:
            pairs = [
                (
                    _opening(browser, server, ".hv-canvas[data-drawn=true]"),
                    _opening(browser, empty, "#main #rendered_cells pre"),
                )
                for _ in range(5)
            ]
    ours, theirs = (statistics.median(times) for times in zip(*pairs, strict=True))
    return (
        "Opening the served app, to the first plot",
        "1.5× an empty Voilà page",
        f"{ours / theirs:.2f}× ({ours:.1f} s)",
    )


def _explorer(browser: Any, server: Server) -> Row:
    visitor = Visitor(browser, server.url + "explorer.ipynb", size=(1440, 1200))
    visitor.page.locator(".hv-canvas[data-drawn=true]").nth(5).wait_for()
    _until_quiet()
    steps = [_timed(visitor, _EXPLORER_STEP, None) for _ in range(10)]
    visitor.close()
    work = "A new cutoff in the explorer notebook, to both plots"
    return work, "150 ms", f"{statistics.median(steps):.0f} ms"


def _sliders(browser: Any, server: Server) -> list[Row]:
    """Time the page's response to a cutoff slider.

    Three visitors take turns, because the few seconds of a single visit are sensitive to changes in
    the machine's load.
    """
    steps, drags, follows = [], [], []
    for _ in range(3):
        visitor = Visitor(browser, server.url, size=(1440, 1200)).settle()
        _until_quiet()
        for method in ("rs", "dfa", "gph"):
            steps += [_timed(visitor, _STEP, value, method) for value in range(2, 15)]
        drags += [_timed(visitor, _DRAG, first) for first in range(5, 40, 5)]
        for method in ("rs", "dfa", "gph"):
            follows += _timed(visitor, _FOLLOW, 1, method)
        visitor.close()
    return [
        (
            "During a drag, to the fitted line, its H and the marker",
            "33 ms",
            f"median {statistics.median(follows):.0f} ms, "
            f"nine in ten within {statistics.quantiles(follows, n=10)[-1]:.0f} ms",
        ),
        (
            "Cutoff slider to plot, bands and curves, all in view",
            "median under 100 ms",
            f"{statistics.median(steps):.0f} ms",
        ),
        ("A 40-step drag, from release", "within 300 ms", f"{statistics.median(drags):.0f} ms"),
    ]


def _new_series(visitor: Visitor, ends: list[str], kind: str) -> Row:
    """Time the page's response to a new series.

    Each series has a length that the kernel has not seen, so that no stored simulation helps.
    """
    times = [_timed(visitor, _NEW_SERIES, f"1999-11-{day}") for day in ends]
    plots, verdict, bands = (statistics.median(column) for column in zip(*times, strict=True))
    measured = f"plots {plots:.0f} ms, headline {verdict:.0f} ms, bands {bands / 1000:.2f} s"
    return f"New 2,500-value series, {kind}", "plots 300 ms, bands 1.5 s", measured


def _memory(browser: Any) -> Row:
    with served("--preheat=0") as server:
        visitor = Visitor(browser, server.url).settle()
        (kernel,) = server.kernels()
        sizes = [kernel.memory_info().rss]
        for lap in range(20):  # 25 interactions each, with a new length and every view
            visitor.type("end", f"{1995 + lap % 5}-0{1 + lap // 5}")
            visitor.choose("transform", "absolute returns" if lap % 2 else "log returns")
            for method in ("rs", "dfa", "gph"):
                for step in range(6):
                    _timed(visitor, _STEP, 2 + (lap + step) % 10, method)
            for view in ("how", "calibration", "compare", "rolling", "explore"):
                visitor.tab("view", view)
            sizes.append(kernel.memory_info().rss)
        visitor.close()
    course = ", ".join(f"{size / 2**20:.0f}" for size in sizes[::4])
    measured = f"{course} MB after 0, 100, … 500 interactions; at most {max(sizes) / 2**20:.0f} MB"
    return "Memory per visitor", "under 350 MB, and flat", measured


def run() -> list[Row]:
    with sync_playwright() as playwright:
        browser = launch(playwright)
        with served() as server:
            rows = [_first_plot(browser, server), *_sliders(browser, server)]
            rows.append(_explorer(browser, server))
            visitor = Visitor(browser, server.url, size=(1440, 1200)).settle()
            _until_quiet()
            rows.append(_new_series(visitor, ["15", "16", "17", "18", "19"], "returns"))
            visitor.choose("transform", "absolute returns")
            rows.append(_new_series(visitor, ["08", "09", "10", "11", "12"], "absolute returns"))
            visitor.close()
        return [*rows, _memory(browser)]

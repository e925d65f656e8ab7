import os
import signal
import socket
import subprocess
import sys
from pathlib import Path

import numpy as np
import psutil
import pytest

import hurstviz as hv
from hurstviz.app.server import application as server_module
from tests.browser.checks import dated_csv
from tests.harness import Visitor, eventually, served, with_fake_yahoo

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """With preheated kernels, which the other tests' server does without to save time."""
    with served(env=with_fake_yahoo(tmp_path_factory.mktemp("yahoo"))) as running:
        yield running


def test_ten_visitors_at_once_each_see_only_their_own(browser, server):
    visitors = [Visitor(browser, f"{server.url}?source=file&seed={9000 + n}") for n in range(10)]
    for visitor in visitors:
        visitor.settle()
    series = [hv.simulate("white", 200 + n, seed=n) for n in range(10)]
    for n, visitor in enumerate(visitors):
        content = {
            "name": f"private-{n}.csv",
            "mimeType": "text/csv",
            "buffer": dated_csv(value=series[n]),
        }
        visitor.control("upload").set_input_files(content)
    for n, visitor in enumerate(visitors):
        visitor.part("forest").wait_for()
        expected = hv.dfa(series[n])
        drawn = visitor.settle().traces("forest")
        test = expected.null_test(seed=9000 + n)
        assert drawn["DFA"]["x"] == pytest.approx([expected.h])
        assert drawn["DFA null band"]["x"][:2] == [test.low, test.high]
        page = visitor.page.content()
        assert [m for m in range(10) if f"private-{m}" in page] == [n]
        assert [m for m in range(10) if f"seed={9000 + m}" in page] == [n]
        assert visitor.complaints == []
    for n in range(10):
        assert sum(f"seed={9000 + n}" in str(kernel.environ()) for kernel in server.kernels()) <= 1
    for visitor in visitors:  # the browser outlives the page, and so does the page's goodbye
        visitor.page.goto("about:blank")
    eventually(
        lambda: len(server.kernels()) <= server_module.Serving.preheat,
        "the closed pages' kernels to end",
    )
    for visitor in visitors:
        visitor.close()


def test_twenty_loads_in_a_row_leave_no_plot_frozen(visit):
    visitor = visit("?v=1&example=nile")
    address = visitor.page.url
    for _ in range(20):
        visitor.page.goto(address)
        plots = visitor.settle().page.locator(".hv-canvas")
        # A line is placed by its outline, and a marker by its transform.
        drawing = """(all) => all.map((plot) => plot.querySelector('.scatterlayer path'))
            .map((path) => path.getAttribute('d') + path.getAttribute('transform'))"""
        before = plots.evaluate_all(drawing)
        visitor.choose("example", "sunspots")
        assert len(before) == 12
        assert all(old != new for old, new in zip(before, plots.evaluate_all(drawing), strict=True))


def test_no_parameter_control_or_address_reaches_a_server_file(visit, server):
    secret = server.folder / "secret.csv"
    secret.write_bytes(dated_csv(classified=np.arange(100.0) ** 2))
    names = ["source", "example", "ticker", "upload", "path", "read.column", "template", "theme"]
    visitor = visit("?" + "&".join(f"{name}={secret}" for name in names))
    seen = visitor.page.content()
    seen += visitor.tab("source", "ticker").type("ticker", "secret.csv").page.content()
    visitor.tab("source", "file").page.get_by_label("Pasted table").fill(str(secret))
    seen += visitor.upload(str(secret), str(secret).encode()).page.content()
    seen += visitor.tab("view", "compare").type("names", f"secret.csv {secret}").page.content()
    assert "classified" not in seen
    assert visitor.page.locator(".hv-canvas").count() == 0
    for path in [
        "8-private.ipynb",
        "voila/files/dashboard.ipynb",
        "api/contents",
        "api/kernels",
        "voila/tree",
    ]:
        assert server.status(path) == 404
    assert server.status("", Host="elsewhere.example") == 403


def test_a_full_server_refuses_politely_and_culls_an_abandoned_kernel(browser):
    with served("--max-visitors=1", "--cull-after=8", "--preheat=0") as server:
        first = Visitor(browser, f"{server.url}?example=nile").settle()
        second = Visitor(browser, server.url)
        assert second.response.status == 503
        assert "is full just now" in second.page.inner_text("body")
        second.close()
        first.close()
        # This page is fetched but never run, so it says no goodbye.
        eventually(lambda: server.status("") == 200, "the seat to be freed")
        eventually(server.kernels, "its kernel to start")
        eventually(lambda: not server.kernels(), "the kernel to be culled")


def test_a_dead_kernel_is_announced_and_ctrl_c_leaves_no_process(browser):
    with served("--base-url=/memory") as server:
        visitor = Visitor(browser, f"{server.url}memory/?example=nile").settle()
        assert visitor.complaints == []
        own = visitor.page.evaluate("jupyterapp.widgetManager.kernel.id")
        kernel = next(kernel for kernel in server.kernels() if own in kernel.cmdline()[-1])
        if psutil.LINUX:
            assert [
                mapped.path for mapped in kernel.memory_maps() if "debugpy" in mapped.path
            ] == []
        kernel.suspend()  # results that await an answer fade, until it comes
        visitor.control("cutoff.dfa").press("ArrowRight")
        opacity = "getComputedStyle(document.querySelector('.hv-answer')).opacity"
        visitor.page.wait_for_function(f"{opacity} < 0.5")
        kernel.resume()
        assert visitor.settle().page.evaluate(opacity) == "1"
        kernel.kill()
        with visitor.page.expect_navigation():
            visitor.page.get_by_role("button", name="Reload").click()
        assert "Nile" in visitor.settle().headline

        listening = {
            connection.laddr.ip
            for connection in psutil.Process(server.process.pid).net_connections()
            if connection.status == "LISTEN"
        }
        assert listening == {"127.0.0.1"}
        family = psutil.Process(server.process.pid).children(recursive=True)
        server.process.send_signal(signal.SIGINT)
        assert server.process.wait(60) == 0
        assert family
        assert psutil.wait_procs(family, timeout=5)[1] == []
        assert "Traceback" not in server.log
        visitor.close()


def test_the_oldest_allowed_versions_serve_the_page(browser):
    packages = Path(sys.prefix) / "oldest"
    if not packages.is_dir() and not os.environ.get("CI"):
        pytest.skip("python3 run.py test installs the old versions")
    with served("--preheat=0", env={"PYTHONPATH": str(packages)}) as server:
        visitor = Visitor(browser, server.url).settle()
        assert "DJIA" in visitor.headline
        assert "Nile" in visitor.choose("example", "nile").headline
        [kernel] = server.kernels()
        asked = [sys.executable, "-c", "import ipykernel; print(ipykernel.__file__)"]
        assert str(packages) in subprocess.check_output(asked, env=kernel.environ(), text=True)
        visitor.close()


def test_a_busy_port_is_reported_or_passed_over(monkeypatch):
    with socket.create_server(("127.0.0.1", 0)) as busy:
        port = busy.getsockname()[1]
        refused = subprocess.run(
            [sys.executable, "-m", "hurstviz", "--port", str(port)], capture_output=True, text=True
        )
        assert (refused.returncode, f"Port {port} is in use" in refused.stderr) == (1, True)
        monkeypatch.setattr(server_module, "DEFAULT_PORT", port)
        (bound,) = server_module._bind("127.0.0.1", None)
        with bound:
            assert bound.getsockname()[1] > port


def test_a_widget_that_arrives_as_the_manager_gives_up_is_still_found(visit):
    found = visit("?example=nile").page.evaluate(
        """async () => {
            const manager = jupyterapp.widgetManager, start = Date.now();
            const looking = manager.get_model("late");
            while (Date.now() - start < 2200);  // a busy page, for longer than the manager waits
            manager._models.late = Promise.resolve("found");
            return looking;
        }"""
    )
    assert found == "found"

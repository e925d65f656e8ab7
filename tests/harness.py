"""Real servers and a real Chromium, for the browser tests and the benchmarks."""

import contextlib
import os
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
import urllib.error
import urllib.request
from pathlib import Path
from urllib.parse import urlsplit

import psutil

ROOT = Path(__file__).parents[1]
PATIENCE = 120  # seconds; only a failing test waits this long
FIREFOX = os.environ.get("HURSTVIZ_FIREFOX")
DOWNLOADS = FIREFOX and tempfile.TemporaryDirectory(prefix="hurstviz-test-")
LOCAL = urllib.request.build_opener(urllib.request.ProxyHandler({}))


def find_chromium():
    names = [
        os.environ.get("HURSTVIZ_CHROMIUM", ""),
        "chromium-headless-shell",  # the same engine without a window, and far lighter
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    return next(filter(None, map(shutil.which, filter(None, names))), None)


def launch(playwright):
    if FIREFOX:
        # A proxy that nothing listens on keeps it on the machine; loopback goes round it.
        closed = {"network.proxy.type": 1, "network.proxy.socks": "127.0.0.1"}
        closed |= {"network.proxy.socks_port": free_port(), "network.proxy.socks5_remote_dns": True}
        return playwright.firefox.launch(
            channel="moz-firefox",
            executable_path=FIREFOX,
            firefox_user_prefs=closed,
            downloads_path=DOWNLOADS.name,
        )
    quiet = ["--disable-background-networking", "--disable-component-update", "--disable-quic"]
    quiet.append("--disable-gpu")  # or a GPU is emulated, at great cost
    # No name resolves, so nothing can leave the machine; attempts still show up as requests.
    closed = "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"
    return playwright.chromium.launch(executable_path=find_chromium(), args=[*quiet, closed])


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(condition, what):
    deadline = time.monotonic() + PATIENCE
    while not (result := condition()):
        assert time.monotonic() < deadline, f"gave up waiting for {what}"
        time.sleep(0.1)
    return result


class Server:
    """Runs a command in which {port} stands for a free port, until the `with` block ends."""

    def __init__(self, *command, env=None, cwd=None):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}/"
        self.folder = Path(tempfile.mkdtemp(prefix="hurstviz-test-"))
        private = ["HURSTVIZ_CACHE", "IPYTHONDIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR"]
        own = {name: str(self.folder / name) for name in private}
        with (self.folder / "log").open("w") as log:
            self.process = subprocess.Popen(
                [str(part).replace("{port}", str(self.port)) for part in command],
                env={**os.environ, **own, **(env or {})},
                cwd=cwd or self.folder,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
            )

    @property
    def log(self):
        return (self.folder / "log").read_text()

    def kernels(self):
        found = []
        for child in psutil.Process(self.process.pid).children(recursive=True):
            with contextlib.suppress(psutil.Error):
                found += [child] * ("ipykernel_launcher" in child.cmdline())
        return found

    def status(self, path, **headers):
        try:
            with LOCAL.open(urllib.request.Request(self.url + path, headers=headers)) as reply:
                return reply.status
        except urllib.error.HTTPError as error:
            return error.code

    def _listening(self):
        assert self.process.poll() is None, self.log
        with socket.socket() as probe:
            return probe.connect_ex(("127.0.0.1", self.port)) == 0

    def __enter__(self):
        try:
            eventually(self._listening, "the server")
        except BaseException:
            self.__exit__()
            raise
        return self

    def __exit__(self, *_):
        if self.process.poll() is None:
            family = psutil.Process(self.process.pid).children(recursive=True)
            self.process.send_signal(signal.SIGTERM)
            with contextlib.suppress(subprocess.TimeoutExpired):
                self.process.wait(30)
            for member in [*family, self.process]:
                with contextlib.suppress(psutil.Error):
                    member.kill()
            self.process.wait()
        shutil.rmtree(self.folder, ignore_errors=True)


def served(*flags, python=sys.executable, **options):
    return Server(
        python, "-m", "hurstviz", "serve", "--port={port}", "--no-browser", *flags, **options
    )


def jupyter(folder, *flags, token="", **options):
    """JupyterLab with Voilà as a server extension, which is how Binder runs both."""
    offline = ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    offline.append("--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate")
    listening = ["--ip=127.0.0.1", "--port={port}", "--allow-root"]
    listening.append(f"--IdentityProvider.token={token}")
    command = [sys.executable, "-m", "jupyterlab", "--no-browser", f"--ServerApp.root_dir={folder}"]
    return Server(*command, *listening, *offline, *flags, **options)


def binder_settings():
    """What binder/start sets, but for the CPU: that would compile every kernel a second time."""
    names = ["JUPYTER_CONFIG_PATH", "HURSTVIZ_THREADS"]
    values = subprocess.check_output([ROOT / "binder/start", "printenv", *names], text=True)
    return dict(zip(names, values.splitlines(), strict=True))


def with_fake_yahoo(folder):
    """Environment variables under which every kernel talks to the fake Yahoo."""
    startup = Path(folder) / "profile_default/startup"
    startup.mkdir(parents=True)
    (startup / "fake.py").write_text(
        f"import sys\nsys.path.append({str(ROOT)!r})\n"
        "from tests import fake_yahoo\nfake_yahoo.install()\n"
    )
    return {"IPYTHONDIR": str(folder), "FAKE_YAHOO_DOWN": str(Path(folder) / "down")}


SETTLED = """() => {
    const pages = [...document.querySelectorAll(".hv")];
    return pages.length > 0 && pages.every((page) => page.dataset.state === "done")
        && !document.querySelector('.hv-canvas:not([data-drawn="true"])');
}"""


def _finished_download():
    """Until it is whole, Firefox keeps an empty file and a .part beside it."""
    files = list(Path(DOWNLOADS.name).iterdir())
    return len(files) == 1 and files[0].suffix != ".part" and files[0].stat().st_size and files[0]


class Visitor:
    """One person in a browser. `complaints` are console errors and outside requests."""

    def __init__(self, browser, url, size=(1440, 900), **context):
        self.context = browser.new_context(
            viewport={"width": size[0], "height": size[1]}, **context
        )
        self.context.set_default_timeout(PATIENCE * 1000)
        self.page = self.context.new_page()
        self.complaints = []
        self.page.on("pageerror", lambda error: self.complaints.append(str(error)))
        self.page.on("console", self._note_message)
        self.page.on("request", self._note_request)
        self.response = self.page.goto(url)

    def _note_message(self, message):
        if message.type == "error":
            self.complaints.append(f"{message.text} ({message.location.get('url')})")

    def _note_request(self, request):
        address = urlsplit(request.url)
        if address.scheme.startswith("http") and address.hostname != "127.0.0.1":
            self.complaints.append(f"outside request: {request.url}")

    def settle(self):
        try:
            self.page.wait_for_function(SETTLED, polling=50)
        except Exception as error:
            error.add_note(f"The page says {self.page.inner_text('body')[:300]!r}")
            error.add_note(f"Its complaints: {self.complaints}")
            raise
        return self

    def part(self, name):
        return self.page.locator(f'[data-part="{name}"]')

    def control(self, name):
        named = self.page.locator(f'.hv [name="{name}"]')
        shown = named.locator("visible=true")  # a phone has its own copy of some sliders
        return (shown if shown.count() else named).first

    @property
    def headline(self):
        return self.part("answer").locator("h2").text_content()

    @property
    def notices(self):
        return self.part("notices").text_content()

    def reach(self, name):
        """A control, after unfolding "Methods and options" if it lies there."""
        if self.page.locator(f'.hv-more:not([open]) [name="{name}"]').count():
            self.unfold("Methods and options")
        return self.control(name)

    def choose(self, name, value):
        self.reach(name).select_option(value)
        return self.settle()

    def tab(self, name, value):
        self.page.locator(f'[data-control="{name}"] input[value="{value}"]').check()
        return self.settle()

    def type(self, name, text):
        self.control(name).clear()
        self.control(name).press_sequentially(text)
        self.control(name).press("Enter")
        return self.settle()

    def press(self, label):
        self.page.get_by_role("button", name=label).click()
        return self.settle()

    def tick(self, name):
        self.reach(name).click()
        return self.settle()

    def nudge(self, name, steps):
        """Move a slider by keyboard, and return the number that it then shows."""
        for _ in range(abs(steps)):
            self.control(name).press("ArrowRight" if steps > 0 else "ArrowLeft")
        self.settle()
        value = float(self.control(name).get_attribute("aria-valuetext").replace(",", ""))
        return int(value) if value.is_integer() else value

    def upload(self, name, content):
        chosen = {"name": name, "mimeType": "application/octet-stream", "buffer": content}
        self.control("upload").set_input_files(chosen)
        self.page.wait_for_function("document.querySelector('.hv [name=upload]').value === ''")
        return self.settle()

    def unfold(self, summary):
        self.page.locator("summary", has_text=summary).click()
        self.page.evaluate("new Promise((done) => setTimeout(done, 50))")  # toggle events are late
        return self.settle()

    def download(self, label):
        return self.saved(self.page.get_by_role("button", name=label, exact=True))[1].decode()

    def saved(self, button):
        """The name and content of the file that a click gives."""
        if FIREFOX:  # it saves the file, but Playwright does not hear of that
            button.click()
            file = eventually(_finished_download, "the download")
            content = file.read_bytes()
            file.unlink()
            return file.name, content
        with self.page.expect_download() as download:
            button.click()
        return download.value.suggested_filename, Path(download.value.path()).read_bytes()

    def save_plot(self, plot, label):
        plot.locator("summary").click()
        return self.saved(plot.get_by_role("button", name=label))

    def drag(self, plot, first, last):
        """Across a plot, between two shares of its width."""
        plot.scroll_into_view_if_needed()
        area, mouse = plot.locator(".nsewdrag").bounding_box(), self.page.mouse
        middle = area["y"] + area["height"] / 2
        mouse.move(area["x"] + first * area["width"], middle)
        mouse.down()
        mouse.move(area["x"] + last * area["width"], middle, steps=5)
        mouse.up()

    def traces(self, name):
        """What plotly has drawn in a plot, by trace name, with the count of shapes in its SVG."""
        return (
            self.part(name)
            .locator(".hv-canvas")
            .evaluate(
                """(plot) => Object.fromEntries(plot._fullData
                .filter((trace) => trace.visible).map((trace) => [trace.name, {
                x: [...trace.x], y: [...trace.y],
                shapes: plot.querySelectorAll(`.trace${trace.uid} path`).length,
            }]))"""
            )
        )

    def table(self, name):
        return (
            self.part(name)
            .locator("table")
            .first.evaluate(
                "({ rows }) => [...rows].map("
                "(row) => [...row.cells].map((cell) => cell.textContent))"
            )
        )

    def close(self):
        self.page.goto("about:blank")  # as a person leaves, so that the page says goodbye
        self.context.close()

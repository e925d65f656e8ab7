"""What Windows does differently, imitated here. None of this has run on Windows itself."""

import errno
import os
import signal
import subprocess
import sys

import pytest

from hurstviz.app.server import application
from hurstviz.errors import DataError
from tests.harness import ROOT, Server, eventually

posix_only = pytest.mark.skipif(os.name != "posix", reason="the imitation needs POSIX signals")

# As on Windows, this marks the signal as pending but interrupts no system call.
QUIET_CTRL_C = """
import _thread, threading
from hurstviz.app.server.application import Serving, serve

def press_soon(_):
    threading.Timer(1, _thread.interrupt_main).start()

serve(Serving(port={port}, browser=False, preheat=0), press_soon)
"""
SLOW_TO_STOP = """
import time
try:
    print("ready", flush=True)
    time.sleep(60)
except KeyboardInterrupt:
    time.sleep(0.6)
    print("kernels ended")
    raise SystemExit(7)
"""


def reserve(monkeypatch, ports):
    def bind(port, host):
        if port in ports:
            raise OSError(errno.EACCES, "Forbidden by its access permissions")
        return [port]

    monkeypatch.setattr(application.netutil, "bind_sockets", bind)


@pytest.mark.parametrize(
    ("reserved", "chosen"), [(range(8860, 8869), 8869), (range(8800, 9000), 0)]
)
def test_the_search_passes_over_reserved_ports(monkeypatch, reserved, chosen):
    reserve(monkeypatch, reserved)
    assert application._bind("127.0.0.1", None) == [chosen]


@pytest.mark.parametrize(
    ("port", "message"), [(8866, "8866 is reserved.*--port"), (None, "Cannot listen on 127.0.0.1:")]
)
def test_a_refusal_is_explained(monkeypatch, port, message):
    reserve(monkeypatch, range(65_536))
    with pytest.raises(DataError, match=message):
        application._bind("127.0.0.1", port)


@pytest.mark.slow
def test_ctrl_c_stops_an_idle_server():
    with Server(sys.executable, "-c", QUIET_CTRL_C) as idle:
        eventually(lambda: idle.process.poll() is not None, "the server to stop")
        assert (idle.process.returncode, "Traceback" in idle.log) == (0, False)


def interrupt_run_py(setup):
    """Like a console, this sends Ctrl-C to run.py and to whatever it has started."""
    script = (
        "import run, signal, sys; signal.signal(signal.SIGINT, signal.default_int_handler)\n"
        f"run.WINDOWS, run.PYTHON, program = True, sys.executable, {SLOW_TO_STOP!r}\n"
        f"{setup}\nsys.exit(run.main(['lab']))"
    )
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with subprocess.Popen([sys.executable, "-c", script], cwd=ROOT, process_group=0, **pipes) as it:
        assert it.stdout.readline() == "ready\n"
        os.killpg(it.pid, signal.SIGINT)
        return (*it.communicate(timeout=60), it.returncode)


@posix_only
def test_run_py_lets_its_program_finish_after_ctrl_c():
    setup = "run.install = lambda *_: None; run.TASKS['lab'] = [], [['-c', program]]"
    assert interrupt_run_py(setup) == ("kernels ended\n", "", 7)


@posix_only
def test_ctrl_c_during_the_installation_prints_no_traceback():
    setup = "run.install = lambda *_: run.subprocess.run([sys.executable, '-c', program])"
    assert interrupt_run_py(setup)[1:] == ("Interrupted.\n", 130)

import io
import sys
from concurrent.futures import ThreadPoolExecutor

import pytest
from jupyter_client.manager import start_new_kernel

import hurstviz as hv
from hurstviz import progress
from hurstviz.core.simulation.store import forget_simulations

NOISE = hv.simulate("white", 200)
CALLS = {
    "analyze": lambda: hv.analyze(NOISE, paths=99),
    "compare": lambda: hv.compare({"\x1b[2Ja": NOISE}, paths=99),
    "rolling": lambda: hv.rolling(NOISE, 100, 50, paths=99),
    "estimate": lambda: hv.estimate(NOISE.reshape(100, 2), "gph"),
    "null": lambda: hv.dfa(NOISE).null_test(paths=99),
    "interval": lambda: hv.dfa(NOISE).confidence_interval(paths=99),
}


class Terminal(io.StringIO):
    def isatty(self):
        return True


def shown(monkeypatch, call, out=Terminal, error=Terminal, delay=0):
    forget_simulations()
    monkeypatch.setattr(progress, "DELAY", delay)
    monkeypatch.setattr(sys, "stdout", out())
    monkeypatch.setattr(sys, "stderr", error())
    call()
    assert not sys.stdout.getvalue()
    return sys.stderr.getvalue()


@pytest.mark.parametrize("call", CALLS.values(), ids=CALLS)
def test_a_long_call_draws_a_bar_and_wipes_it(monkeypatch, call):
    text = shown(monkeypatch, call)
    assert "%|" in text
    assert not {"\n", "\x1b"} & set(text)
    assert text.split("\r")[-2].isspace()


def test_no_bar_if_quick_or_piped_or_on_a_thread_or_unwanted(monkeypatch):
    call = CALLS["null"]
    assert not shown(monkeypatch, call, delay=3600)
    assert not shown(monkeypatch, call, out=io.StringIO)
    assert not shown(monkeypatch, call, error=io.StringIO)
    with ThreadPoolExecutor() as pool:
        assert not shown(monkeypatch, lambda: pool.submit(call).result())
    monkeypatch.setenv("HURSTVIZ_PROGRESS", "0")
    assert not shown(monkeypatch, call)


@pytest.mark.slow
def test_a_notebook_shows_a_bar_and_keeps_nothing():
    code = (
        "import hurstviz as hv; from hurstviz import progress; progress.DELAY = 0\n"
        "_ = hv.dfa(hv.simulate('white', 200)).null_test(seed={})"
    )
    manager, client = start_new_kernel()
    try:
        watched, unwatched = [], []
        for seed, messages in enumerate([unwatched, watched]):
            client.execute_interactive(
                code.format(seed), allow_stdin=bool(seed), output_hook=messages.append, timeout=120
            )
    finally:
        client.stop_channels()
        manager.shutdown_kernel(now=True)
    assert {message["msg_type"] for message in unwatched} == {"status", "execute_input"}
    displays = [message for message in watched if "display" in message["msg_type"]]
    assert [message["msg_type"] for message in displays].count("display_data") == 1
    assert "%|" in displays[0]["content"]["data"]["text/plain"]
    assert displays[-1]["content"]["data"] == {}

"""How long do common tasks take, compared with an earlier release?

`python -m benchmarks.against_release COMMIT` writes its table into docs/performance.md. It needs
the project's git history. The two versions run in separate processes and take turns, so that a
change in the machine's load affects them alike.
"""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.report import markdown, publish

ROOT = Path(__file__).parents[1]
# Each task as a Python expression, and how often it is timed.
TASKS = {
    "`dfa`, `rs` and `gph`": (
        "[(hv.dfa(noise), hv.rs(noise), hv.gph(noise)) for _ in range(20)]",
        15,
    ),
    "The verdict on white noise": ("hv.explain(noise, 'as is').verdict", 15),
    "The verdict on a price": ("hv.explain(prices[0]).verdict", 15),
    "The verdict on its absolute returns": (
        "hv.explain(prices[0], 'absolute returns').verdict",
        15,
    ),
    "A verdict and a forecast": ("hv.explain(noise, 'as is').forecast(100).backtest", 15),
    "The page's headline for a price": ("headline(prices[0])", 25),
    "`compare` of 30 prices": ("hv.compare(prices).to_frame()", 3),
}
# Reads a task from each line, and answers with its time in seconds. Each turn has new series.
TIMER = """
import os, sys, time, warnings
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads spin, and would slow the other version
import numpy as np, pandas as pd, hurstviz as hv
warnings.simplefilter("ignore")
rng, days, pages = np.random.default_rng(0), pd.bdate_range("2010", periods=2500), []

def headline(price):
    pages.append(page := hv.Dashboard(price))
    while "answer" not in page.parts:
        time.sleep(0.002)

for line in sys.stdin:
    noise = rng.normal(size=2500)
    walks = 100 * np.exp(0.01 * rng.standard_t(4, (30, 2500)).cumsum(axis=1))
    prices = {at: pd.Series(walk, days, name="Close") for at, walk in enumerate(walks)}
    start = time.perf_counter()
    eval(line)
    seconds = time.perf_counter() - start
    while pages:
        pages.pop().wait()
    print(seconds, flush=True)
"""
Timer = subprocess.Popen[str]


def _seconds(timer: Timer, task: str) -> float:
    assert timer.stdin
    assert timer.stdout
    print(task, file=timer.stdin, flush=True)
    return float(timer.stdout.readline())


def _row(name: str, earlier: Timer, current: Timer) -> list[str]:
    task, repeats = TASKS[name]
    ratios = [_seconds(current, task) / _seconds(earlier, task) for _ in range(1 + repeats)]
    return [name, f"{statistics.median(ratios[1:]):.2f}"]  # the first turn loads and compiles


def main(commit: str) -> None:
    archive = subprocess.check_output(["git", "archive", commit], cwd=ROOT)
    with tempfile.TemporaryDirectory() as folder, ExitStack() as processes:
        with tarfile.open(fileobj=io.BytesIO(archive)) as files:
            files.extractall(folder, filter="data")
        pipe, command = subprocess.PIPE, [sys.executable, "-c", TIMER]
        earlier, current = (
            processes.enter_context(
                subprocess.Popen(command, cwd=checkout, stdin=pipe, stdout=pipe, text=True)
            )
            for checkout in (folder, ROOT)
        )
        rows = [_row(name, earlier, current) for name in TASKS]
    table = markdown(["Task", f"Time, as a multiple of that at {commit}"], rows)
    publish("against-release", table, "performance.md")


if __name__ == "__main__":
    main(sys.argv[1])

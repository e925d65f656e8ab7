"""How long do `explain`, a forecast and the estimators take, compared with an earlier release?

`python -m benchmarks.against_release COMMIT` prints a table. It needs the
project's git history. The two versions run in separate processes and take turns, so that a change
in the machine's load affects them alike.
"""

import io
import statistics
import subprocess
import sys
import tarfile
import tempfile
from contextlib import ExitStack
from pathlib import Path

from benchmarks.report import markdown

ROOT = Path(__file__).parents[1]
REPEATS = 15
# Each series of 2,500 values, as Python that gives the arguments of `explain`.
SERIES = {
    "white noise": "hv.simulate('white', 2500), 'as is'",
    "fGn 0.7": "hv.simulate('fgn', 2500, h=0.7), 'as is'",
    "returns of a price": "hv.load('djia').iloc[:2501], 'auto'",
    "its absolute returns": "hv.load('djia').iloc[:2501], 'absolute returns'",
    "random walk": "hv.simulate('white', 2500).cumsum(), 'as is'",
    "parabola + noise": "np.linspace(0, 8, 2500) ** 2 + hv.simulate('white', 2500), 'as is'",
}
# Reads one series' arguments from each line, and answers with the three times in seconds.
TIMER = """
import os, sys, time, warnings
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # idle threads spin, and would slow the other version
import numpy as np, hurstviz as hv
warnings.simplefilter("ignore")
for line in sys.stdin:
    arguments, start = eval(line), time.perf_counter()
    explanation = hv.explain(*arguments)
    explanation.verdict
    explained = time.perf_counter()
    explanation.forecast(100).backtest
    forecast, noise = time.perf_counter(), np.sin(np.arange(2500.0) ** 2)
    for _ in range(20):
        hv.dfa(noise), hv.rs(noise), hv.gph(noise)
    print(explained - start, forecast - explained, time.perf_counter() - forecast, flush=True)
"""


def _times(timer: subprocess.Popen[str], arguments: str) -> list[float]:
    assert timer.stdin
    assert timer.stdout
    print(arguments, file=timer.stdin, flush=True)
    return [float(seconds) for seconds in timer.stdout.readline().split()]


def _row(name: str, earlier: subprocess.Popen[str], current: subprocess.Popen[str]) -> list[str]:
    turns = [
        zip(_times(current, SERIES[name]), _times(earlier, SERIES[name]), strict=True)
        for _ in range(REPEATS)
    ]
    ratios = ([now / before for now, before in turn] for turn in turns)
    return [name, *(f"{statistics.median(column):.2f}" for column in zip(*ratios, strict=True))]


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
        rows = [_row(name, earlier, current) for name in SERIES]
    print(markdown(["Series", "`explain`", "`forecast(100)`", "`dfa`, `rs` and `gph`"], rows))


if __name__ == "__main__":
    main(sys.argv[1])

"""Is the verdict on volatility right, and does its interval cover?

`python -m benchmarks.volatility [FOLDER]` writes its tables into docs/validation.md. The folder
holds a CSV file of price bars for each real market.
"""

import sys
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from itertools import product
from pathlib import Path
from typing import NamedTuple

import numpy as np

import hurstviz as hv
from benchmarks.real_series import distinct_files
from benchmarks.report import markdown, publish
from benchmarks.verdicts import drawn
from tests.price_bars import PROCESSES, TRUE_H, UNTUNED, bars

COUNT = 400
LENGTHS = (1000, 2500, 5000)
MEASURES = ("log range", "absolute returns")
LONG_MEMORY = [name for name in PROCESSES if TRUE_H[name] > 0.5 and name not in UNTUNED]
SHORT_MEMORY = [name for name in PROCESSES if TRUE_H[name] == 0.5]


class Cell(NamedTuple):
    """The results for one process, length and measure of volatility.

    `covered` is the share of series whose interval holds the true H, `median_h` their median
    estimate, and `strong` the share with strong evidence of long memory.
    """

    covered: float
    median_h: float
    strong: float


def measured(name: str, length: int, count: int = COUNT) -> dict[str, Cell]:
    """The result for each measure of volatility, on the same simulated price bars."""
    outcomes: dict[str, list[tuple[bool, float, bool]]] = {measure: [] for measure in MEASURES}
    for table in drawn(name, lambda rng, days: bars(name, days, rng), length, count):
        prices = hv.load(table)
        for measure in MEASURES:
            explanation = hv.explain(prices, measure)
            low, high = explanation.interval
            covered = low <= TRUE_H[name] <= high
            outcomes[measure].append((covered, explanation.h, explanation.evidence == "strong"))
    cells = {}
    for measure, rows in outcomes.items():
        covers, estimates, claims = np.array(rows).T
        cells[measure] = Cell(covers.mean(), float(np.median(estimates)), claims.mean())
    return cells


def simulated_tables() -> None:
    jobs = list(product(PROCESSES, LENGTHS))
    with ProcessPoolExecutor() as pool:
        cells = dict(zip(jobs, pool.map(measured, *zip(*jobs, strict=True)), strict=True))
    columns = list(product(MEASURES, LENGTHS))
    headings = ["Process", *(f"{measure.capitalize()}, {length:,}" for measure, length in columns)]

    def table(names: list[str], form: str) -> str:
        rows = [
            [name, *(form.format(cells[name, length][measure]) for measure, length in columns)]
            for name in names
        ]
        return markdown(headings, rows)

    coverage = partial(table, form="{0.covered:.1%} ({0.median_h:.2f})")
    publish("volatility-coverage", coverage(LONG_MEMORY))
    publish("volatility-untuned", coverage(list(UNTUNED)))
    publish("volatility-strong", table(LONG_MEMORY + SHORT_MEMORY, "{0.strong:.1%}"))


def market_table(folder: Path) -> None:
    rows = []
    for path in distinct_files(folder):
        row = [f"`{path.stem}`", str(hv.explain(path, "absolute returns").evidence)]
        try:
            by_range = hv.explain(path, "log range")
        except hv.DataError:
            rows.append([*row, "no range", "–", "–"])
            continue
        days = f"{len(by_range.data.series):,}"
        rows.append([*row, str(by_range.evidence), days, by_range.outcome.memory])
    headings = ["Market", "Absolute returns", "Log range", "Days with a range", "Its memory"]
    publish("volatility-markets", markdown(headings, rows))


if __name__ == "__main__":
    shared = Path(__file__).parents[2] / "shared" / "volatility" / "prices"
    market_table(Path(sys.argv[1]) if sys.argv[1:] else shared)
    simulated_tables()

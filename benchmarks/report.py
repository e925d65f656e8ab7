"""Timing and printing, shared by the benchmarks."""

import re
import statistics
import time
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

DOCS = Path(__file__).parents[1] / "docs"

Row = tuple[str, str, str]  # the work, its target, and what was measured


def seconds(work: Callable[[], object], calls: int = 1) -> float:
    start = time.perf_counter()
    for _ in range(calls):
        work()
    return (time.perf_counter() - start) / calls


def medians(*works: Callable[[], object], repeats: int, calls: int = 1) -> list[float]:
    """Return the median time of each function, in seconds.

    The functions take turns, so that a change in the machine's load affects them alike.
    """
    times = [[seconds(work, calls) for work in works] for _ in range(repeats)]
    return [statistics.median(column) for column in zip(*times, strict=True)]


def markdown(header: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    lines = [header, ["---"] * len(header), *rows]
    return "".join(f"| {' | '.join(line)} |\n" for line in lines)


def publish(name: str, table: str, page: str = "validation.md") -> None:
    """Print a table, and put it under the comment `<!-- name -->` on a page of the manual."""
    print(f"{name}\n\n{table}", flush=True)
    marker = f"<!-- {name} -->\n\n"
    before, after = (DOCS / page).read_text(encoding="utf-8").split(marker)
    rest = re.sub(r"\A(\|.*\n)*", "", after)
    (DOCS / page).write_text(before + marker + table + rest, encoding="utf-8")

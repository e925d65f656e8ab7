"""Seeded paths, drawn and measured block by block on several threads."""

import os
from collections import deque
from collections.abc import Callable, Generator, Hashable, Iterable, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, TypeVar

import numpy as np

from hurstviz.estimators.estimator import Curve, CurveEstimator, Estimator
from hurstviz.estimators.lanes import WIDTH
from hurstviz.estimators.sample import Removal
from hurstviz.inference.processes import Process
from hurstviz.values import Floats

# Called with what is being done and the share finished. It may raise to abandon the work.
Progress = Callable[[str, float], None]
Result = TypeVar("Result")

# Part of what a seed means: changing it changes every simulated number.
_VALUES_PER_STREAM = 2**17


def silent(task: str, done: float) -> None:
    """The `Progress` that reports nowhere."""


@dataclass(frozen=True)
class Simulation:
    """Each block of paths has a random stream of its own, so it can be made anywhere, any time."""

    process: Process
    length: int
    paths: int
    seed: int
    removal: Removal | None = None

    @property
    def key(self) -> Hashable:
        """Its value, without the sample that a resampling process would keep alive."""
        return replace(self, process=getattr(self.process, "digest", self.process))

    @property
    def block_size(self) -> int:
        if self.length > _VALUES_PER_STREAM:
            return 1
        return WIDTH * max(1, _VALUES_PER_STREAM // self.length // WIDTH)

    @property
    def blocks(self) -> range:
        return range(-(-self.paths // self.block_size))

    def rows(self, block: int) -> slice:
        return slice(block * self.block_size, min((block + 1) * self.block_size, self.paths))

    def measure(self, curves: Sequence[Curve], block: int) -> list[Floats]:
        stream = np.random.SeedSequence(self.seed, spawn_key=(self.length, block))
        rng = np.random.Generator(np.random.SFC64(stream))
        paths = self.process.draw(rng, self.block_size, self.length)
        paths = self.removal(paths) if self.removal else paths
        wanted = self.paths - block * self.block_size
        return [curve.measure(paths)[:wanted] for curve in curves]


@dataclass(frozen=True)
class Exponents:
    """A `Curve` of nothing but each estimator's H, where no curve is worth keeping."""

    estimators: tuple[Estimator, ...]

    @property
    def width(self) -> int:
        return len(self.estimators)

    def measure(self, paths: Floats) -> Floats:
        measured = cache(lambda curve, length: curve.measure(paths[:, :length]))
        return np.column_stack(
            [
                one.exponents(measured(one.curve, one.length))
                if isinstance(one, CurveEstimator)
                else one.estimate(paths[:, : one.length])
                for one in self.estimators
            ]
        )


def thread_count() -> int:
    setting = os.environ.get("HURSTVIZ_THREADS", "")
    if setting.isdecimal() and int(setting):
        return int(setting)
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def in_order(
    function: Callable[[Any], Result], items: Iterable[Any], executor: Executor | None = None
) -> Generator[Result, None, None]:
    """Like `Executor.map`, but few tasks are queued, and closing it cancels them."""
    queued: deque[Future[Result]] = deque()
    with ExitStack() as cleanup:
        ahead = 512 if executor else 2 * thread_count()
        pool = executor or cleanup.enter_context(ThreadPoolExecutor(thread_count()))
        cleanup.callback(lambda: [future.cancel() for future in queued])
        for item in items:
            queued.append(pool.submit(function, item))
            if len(queued) > ahead:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()

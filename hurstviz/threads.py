"""Run functions on other threads: one call in the background, or an ordered parallel map."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from typing import Any, TypeVar

Result = TypeVar("Result")


def in_background(function: Callable[[], Result], name: str | None = None) -> Future[Result]:
    """Call the function on a new daemon thread, and return a future for its result."""
    future: Future[Result] = Future()

    def run() -> None:
        try:
            future.set_result(function())
        except Exception as error:
            future.set_exception(error)

    threading.Thread(target=run, name=name, daemon=True).start()
    return future


def thread_count() -> int:
    """Return the number of worker threads: HURSTVIZ_THREADS, or else the usable CPUs up to 8."""
    setting = os.environ.get("HURSTVIZ_THREADS", "")
    if setting.isdecimal() and int(setting):
        return int(setting)
    usable = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return min(usable or 1, 8)


def in_order(
    function: Callable[[Any], Result],
    items: Iterable[Any],
    executor: Executor | None = None,
    threaded: bool = True,
) -> Generator[Result, None, None]:
    """Apply the function to each item in parallel, and yield the results in the items' order.

    Unlike `Executor.map`, this submits only a limited number of tasks ahead, and closing the
    generator cancels those that have not started. Without an `executor` the tasks run on a new
    thread pool, or on the calling thread if `threaded` is False.
    """
    if not (executor or threaded):
        yield from map(function, items)
        return
    queued: deque[Future[Result]] = deque()
    with ExitStack() as cleanup:
        most_queued = 512 if executor else 2 * thread_count()
        pool = executor or cleanup.enter_context(ThreadPoolExecutor(thread_count()))
        cleanup.callback(lambda: [future.cancel() for future in queued])
        for item in items:
            queued.append(pool.submit(function, item))
            if len(queued) > most_queued:
                yield queued.popleft().result()
        while queued:
            yield queued.popleft().result()

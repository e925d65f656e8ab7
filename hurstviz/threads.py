"""Run functions on other threads: one call in the background, or an ordered parallel map."""

import os
import threading
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import BrokenExecutor, Executor, Future, ThreadPoolExecutor
from contextlib import ExitStack
from pickle import PickleError
from typing import Any, TypeVar

from hurstviz.errors import DataError, UserFunctionError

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
                yield _result_of(queued.popleft())
        while queued:
            yield _result_of(queued.popleft())


def _result_of(task: Future[Result]) -> Result:
    """Wait for a task's result. Raise `DataError` if it was not sent, or its worker died."""
    try:
        return task.result()
    except Exception as error:
        cannot_be_sent = isinstance(error, PickleError) or (
            isinstance(error, AttributeError | TypeError) and "pickle" in str(error).lower()
        )
        if cannot_be_sent:
            raise UserFunctionError(
                f"Your function cannot be sent to the executor's workers ({error}). Define it at "
                "the top level of a module, or leave out executor=."
            ) from None
        if isinstance(error, BrokenExecutor):
            raise DataError(
                "A worker of the executor stopped. It may have run out of memory, or have been "
                "unable to import a function of yours, as happens to one defined in a notebook."
            ) from None
        raise

"""Slow work off the kernel's main thread, where the latest request wins."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable

# glibc keeps what a long job has freed, which a server would pay for with every visitor.
_trim_heap = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_LONG = 0.1  # seconds


class Superseded(BaseException):
    """The user has moved on. Not an `Exception`, so that no error handler mistakes it for one."""


class Worker:
    """Runs `job` after each request. Requests that pile up meanwhile cause one further run."""

    def __init__(self, job: Callable[[], None]) -> None:
        self._job = job
        self._lock = threading.Lock()
        self._requested = False
        self._idle = threading.Event()
        self._idle.set()
        self._timer: threading.Timer | None = None

    def request(self) -> None:
        with self._lock:
            self._requested = True
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._work, daemon=True).start()

    def request_in(self, seconds: float) -> None:
        """Request a run after this delay, in place of any earlier delayed request."""
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(seconds, self.request)
        self._timer.daemon = True
        self._timer.start()

    def check(self) -> None:
        """Raise `Superseded` if a newer request waits. The job calls this wherever it can stop."""
        if self._requested:
            raise Superseded

    def wait(self, timeout: float | None = None) -> bool:
        return self._idle.wait(timeout)

    def _work(self) -> None:
        while self._take_request():
            began = time.monotonic()
            try:
                self._job()
            except Superseded:
                continue
            except BaseException:
                self._idle.set()  # the next request must find a worker to start
                raise
            if _trim_heap and time.monotonic() - began > _LONG:
                _trim_heap(0)

    def _take_request(self) -> bool:
        with self._lock:
            requested, self._requested = self._requested, False
            if not requested:
                self._idle.set()
            return requested

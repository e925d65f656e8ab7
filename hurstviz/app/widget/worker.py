"""Run slow work on a background thread, and abandon it when a newer request arrives."""

import ctypes
import sys
import threading
import time
from collections.abc import Callable

# glibc holds on to memory that a job has freed, which on a server adds up over all visitors.
_trim_heap = getattr(ctypes.CDLL(None), "malloc_trim", None) if sys.platform == "linux" else None
_TRIM_AFTER = 0.1  # seconds; after a longer job, freed memory is returned to the system


class Superseded(BaseException):
    """Raised inside a background job to abandon it, because a newer request is waiting.

    It does not derive from `Exception`, so that ``except Exception`` does not catch it.
    """


class Worker:
    """Runs `job` on a background thread whenever that is requested.

    Any number of requests that arrive during a run cause just one further run.
    """

    def __init__(self, job: Callable[[], None]) -> None:
        self._job = job
        self._lock = threading.Lock()
        self._requested = False
        self._idle = threading.Event()
        self._idle.set()
        self._timer: threading.Timer | None = None

    def request(self) -> None:
        """Ask for a run of the job, and start the background thread if it is not running."""
        with self._lock:
            self._requested = True
            if self._idle.is_set():
                self._idle.clear()
                threading.Thread(target=self._work, daemon=True).start()

    def request_in(self, seconds: float) -> None:
        """Ask for a run of the job after `seconds`, replacing any earlier delayed request."""
        if self._timer:
            self._timer.cancel()
        self._timer = threading.Timer(seconds, self.request)
        self._timer.daemon = True
        self._timer.start()

    def check(self) -> None:
        """Raise `Superseded` if a newer request waits. The job calls this where it can stop."""
        if self._requested:
            raise Superseded

    def wait(self, timeout: float | None = None) -> bool:
        """Block until the job is finished. Return False if `timeout` seconds pass first."""
        return self._idle.wait(timeout)

    def _work(self) -> None:
        """Run the job repeatedly until no request is pending. This is the thread's main loop."""
        while self._take_request():
            began = time.monotonic()
            try:
                self._job()
            except Superseded:
                continue
            except BaseException:
                self._idle.set()  # so that the next request starts a new thread
                raise
            if _trim_heap and time.monotonic() - began > _TRIM_AFTER:
                _trim_heap(0)

    def _take_request(self) -> bool:
        """Clear the pending request and return True, or mark the worker idle and return False."""
        with self._lock:
            requested, self._requested = self._requested, False
            if not requested:
                self._idle.set()
            return requested

"""Progress callbacks for long computations, and a progress bar for terminals and notebooks."""

import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from hurstviz.errors import OptionError

# A callback that receives a description of the current task and the fraction done, from 0 to 1.
# It may raise an exception to cancel the computation.
Progress = Callable[[str, float], None]
DELAY = 1.5  # seconds before the bar first appears
_BETWEEN_DRAWINGS = 0.2  # seconds
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"

# A function that displays a line of text in place of the previous one. An empty line erases it.
Screen = Callable[[str], None]


def silent(task: str, done: float) -> None:
    """Ignore a progress report. This is the callback to use when no progress is to be shown."""


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """Yield a progress callback that draws a bar, and erase the bar on leaving the context.

    The bar appears only once the work has taken `DELAY` seconds.
    """
    if not (screen := _screen()):
        yield silent
        return
    bar = _Bar(screen)
    try:
        yield bar.report
    finally:
        if bar.drawn:
            screen("")


def reporter(given: Any) -> Progress:
    """Turn a user's `progress` argument into a progress callback.

    A function is returned as it is, and False or None gives a callback that does nothing. Any true
    value that is not a function raises `OptionError`.
    """
    if callable(given):
        callback: Progress = given
        return callback
    if given:
        raise OptionError(
            f"progress must be a function of a task and its share; got {given!r:.40}."
        )
    return silent


def stage(progress: Progress, start: float, end: float) -> Progress:
    """Return a progress callback for one stage of a longer computation.

    The stage's own progress, from 0 to 1, is passed to `progress` rescaled to run from `start` to
    `end`.
    """
    return lambda task, done: progress(task, start + done * (end - start))


def part(progress: Progress, at: int, count: int, name: str) -> Progress:
    """Return a progress callback for job number `at`, from 0, of `count` equally long jobs.

    It passes on the fraction done of all the jobs together, and puts the job's `name` before the
    description of each task.
    """
    return lambda task, done: progress(f"{name}: {task[:1].lower()}{task[1:]}", (at + done) / count)


class _Bar:
    """A one-line progress bar that appears after a delay and is redrawn at a limited rate."""

    def __init__(self, screen: Screen) -> None:
        self._screen, self._began, self._done = screen, monotonic(), 1.0
        self._due = self._began + DELAY
        self.drawn = False

    def report(self, task: str, done: float) -> None:
        """Record the fraction done, and redraw the bar if it is time to."""
        now = monotonic()
        if done < self._done:  # a new task has begun, so restart the estimate of time left
            self._began = now
        self._done = done
        if now < self._due:
            return
        from tqdm import tqdm

        self._due, self.drawn = now + _BETWEEN_DRAWINGS, True
        width = min(100, shutil.get_terminal_size().columns - 1)
        # A column's name must not be able to send commands to the terminal.
        task = "".join(filter(str.isprintable, task))[: max(0, width - 26)]
        line = tqdm.format_meter(done, 1, now - self._began, width, task, bar_format=_LAYOUT)
        self._screen(line)


def _screen() -> Screen | None:
    """Return the function that displays the progress bar, or None if no bar should be shown.

    Only the main thread shows a bar. Other threads compute for the dashboard, which has its own
    progress display.
    """
    disabled = os.environ.get("HURSTVIZ_PROGRESS") == "0"
    if disabled or threading.current_thread() is not threading.main_thread():
        return None
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if kernel := getattr(shell, "kernel", None):
        # A kernel that allows no input is being run by a program, so nobody is watching.
        return _notebook() if getattr(kernel, "_allow_stdin", True) else None
    return _terminal if _is_terminal(sys.stdout) and _is_terminal(sys.stderr) else None


def _is_terminal(stream: Any) -> bool:
    return hasattr(stream, "isatty") and bool(stream.isatty())


def _terminal(line: str) -> None:
    """Overwrite the current line of the terminal with `line`, on standard error."""
    width = min(100, shutil.get_terminal_size().columns - 1)
    print(f"\r{line:{width}}\r", end="", file=sys.stderr, flush=True)


def _notebook() -> Screen:
    """Return a function that shows a line of text in a notebook, replacing the previous line.

    tqdm's widget is not used, because it would stay in the saved notebook.
    """
    handle: Any = None

    def show(line: str) -> None:
        nonlocal handle
        content = {"text/plain": line} if line else {}
        if handle:
            handle.update(content, raw=True)
        else:
            handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)

    return show

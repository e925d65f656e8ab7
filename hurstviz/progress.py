"""How long work reports its progress, and a bar for a person who is waiting for it."""

import os
import shutil
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from time import monotonic
from typing import Any

from hurstviz.errors import OptionError

# Called with what is being done and the share finished. It may raise to abandon the work.
Progress = Callable[[str, float], None]
DELAY = 1.5  # seconds
_BETWEEN_DRAWINGS = 0.2
_LAYOUT = "{desc} {percentage:3.0f}%|{bar}| {remaining} left"

Screen = Callable[[str], None]  # shows one line in place of the last; an empty one leaves nothing


def silent(task: str, done: float) -> None:
    """The `Progress` that reports nowhere."""


@contextmanager
def progress_bar() -> Iterator[Progress]:
    """A `Progress` that shows itself once the work has taken a while, and is gone afterwards."""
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
    """The `Progress` for a user's argument: their function, or silence for False and None."""
    if callable(given):
        callback: Progress = given
        return callback
    if given:
        raise OptionError(
            f"progress must be a function of a task and its share; got {given!r:.40}."
        )
    return silent


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The progress of a stage that takes the whole work from one share to another."""
    return lambda task, done: progress(task, start + done * (end - start))


def part(progress: Progress, at: int, count: int, name: str) -> Progress:
    """The progress of one of `count` named pieces of work, as a share of them all."""
    return lambda task, done: progress(f"{name}: {task[:1].lower()}{task[1:]}", (at + done) / count)


class _Bar:
    def __init__(self, screen: Screen) -> None:
        self._screen, self._began, self._done = screen, monotonic(), 1.0
        self._due = self._began + DELAY
        self.drawn = False

    def report(self, task: str, done: float) -> None:
        now = monotonic()
        if done < self._done:  # the first stage, or the next, has begun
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
    """Where to draw the bar, if anywhere. Other threads work for a page, which has its own."""
    unwanted = os.environ.get("HURSTVIZ_PROGRESS") == "0"
    if unwanted or threading.current_thread() is not threading.main_thread():
        return None
    shell = getattr(sys.modules.get("IPython"), "get_ipython", lambda: None)()
    if kernel := getattr(shell, "kernel", None):
        # Where a notebook is run by a program, nobody can answer a prompt or watch a bar.
        return _notebook() if getattr(kernel, "_allow_stdin", True) else None
    return _terminal if _is_terminal(sys.stdout) and _is_terminal(sys.stderr) else None


def _is_terminal(stream: Any) -> bool:
    return hasattr(stream, "isatty") and bool(stream.isatty())


def _terminal(line: str) -> None:
    width = min(100, shutil.get_terminal_size().columns - 1)
    print(f"\r{line:{width}}\r", end="", file=sys.stderr, flush=True)


def _notebook() -> Screen:
    """A display that is updated in place. tqdm's widget would stay in the saved notebook."""
    handle: Any = None

    def show(line: str) -> None:
        nonlocal handle
        content = {"text/plain": line} if line else {}
        if handle:
            handle.update(content, raw=True)
        else:
            handle = sys.modules["IPython"].display.display(content, raw=True, display_id=True)

    return show

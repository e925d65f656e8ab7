"""The work queue of the Compare view, which analyses series one by one while others download."""

import time
from collections.abc import Callable, Hashable, Mapping
from concurrent.futures import FIRST_COMPLETED, Future, wait
from dataclasses import dataclass

import pandas as pd

from hurstviz.analysis.comparison import Comparison
from hurstviz.app.state.request import Request
from hurstviz.errors import DataError, DownloadError
from hurstviz.threads import in_background

DOWNLOADS_AT_ONCE = 3
PAUSES = (60, 120, 240)  # seconds after each rate limit in a row; then the user must retry

Analyse = Callable[[str, pd.Series], Comparison]


@dataclass(frozen=True, eq=False)
class Outcome:
    """The result of loading and analysing one series in the Compare view.

    `comparison` holds its rows, or its failure message. `ends` holds the first and last index
    labels of the loaded series, and `error` the exception if it failed.
    """

    comparison: Comparison
    ends: pd.Index | None = None
    error: Exception | None = None


class SeriesQueue:
    """Downloads and analyses the series of a comparison in small steps, and caches the results.

    A few tickers download at once. Downloads pause when Yahoo Finance reports a rate limit.
    """

    def __init__(self) -> None:
        self._outcomes: dict[tuple[str, Request], Outcome] = {}
        self._downloads: dict[Request, Future[pd.Series]] = {}
        self._refused: list[Request] = []
        self._resume_at = 0.0
        self._pauses = 0
        self._key_and_attempt: tuple[Hashable, int] = None, 0

    @property
    def pause(self) -> float:
        """The seconds until downloads resume: 0 if not paused, infinite if the user must retry."""
        return max(0.0, self._resume_at - time.monotonic())

    def retarget(
        self, requests: Mapping[str, Request], analysis_key: Hashable, attempt: int
    ) -> None:
        """Set the series to analyse, and drop cached results and downloads that no longer apply.

        `analysis_key` identifies the analysis settings; if it changes, all results are dropped. A
        new `attempt` number drops the failures and ends any pause, so that they are tried again.
        """
        same_analysis = analysis_key == self._key_and_attempt[0]
        retry = attempt != self._key_and_attempt[1]
        self._key_and_attempt = analysis_key, attempt
        self._outcomes = {
            (name, request): outcome
            for (name, request), outcome in self._outcomes.items()
            if same_analysis and requests.get(name) == request and not (retry and outcome.error)
        }
        wanted = set(requests.values())
        self._downloads = {
            request: download for request, download in self._downloads.items() if request in wanted
        }
        if retry:
            self._resume_at, self._pauses = 0.0, 0

    def finished(self, requests: Mapping[str, Request]) -> dict[str, Outcome]:
        """Return the results of those requested series that have finished or failed, by name."""
        return {key[0]: self._outcomes[key] for key in requests.items() if key in self._outcomes}

    def advance(self, requests: Mapping[str, Request], analyse: Analyse) -> bool:
        """Analyse one series that is ready, or else wait briefly for a download.

        Return False if nothing can be done now: all series are finished, or downloads are paused.
        """
        lacking = [key for key in requests.items() if key not in self._outcomes]
        self._start_downloads([request for _, request in lacking if request.source == "ticker"])
        for name, request in lacking:
            download = self._downloads.get(request)
            if request.source != "ticker" or (download and download.done()):
                self._load_and_analyse(
                    name, request, download.result if download else request.load, analyse
                )
                return True
        wait(self._downloads.values(), 0.05, FIRST_COMPLETED)
        return bool(self._downloads)

    def _start_downloads(self, tickers: list[Request]) -> None:
        """Start background downloads up to the concurrency limit, unless a rate limit was hit."""
        errors = [download.exception() for download in self._downloads.values() if download.done()]
        if self.pause or any(map(_is_rate_limit, errors)):
            return
        # A ticker that was refused goes last, so that it cannot block the others for ever.
        for request in sorted(tickers, key=self._refused.count):
            if len(self._downloads) < DOWNLOADS_AT_ONCE and request not in self._downloads:
                self._downloads[request] = in_background(request.load)

    def _load_and_analyse(
        self, name: str, request: Request, load: Callable[[], pd.Series], analyse: Analyse
    ) -> None:
        """Load and analyse one series, and store its result or its error.

        A rate-limit error is not stored. It pauses the downloads, and the series is tried again
        later.
        """
        try:
            series = load()
            self._outcomes[name, request] = Outcome(analyse(name, series), series.index[[0, -1]])
            if request.source == "ticker" and not self.pause:
                self._pauses = 0
        except (DataError, DownloadError) as error:
            if not _is_rate_limit(error):
                failure = Comparison.of({}, {name: str(error)})
                self._outcomes[name, request] = Outcome(failure, error=error.with_traceback(None))
            else:
                self._refused.append(request)
                if not self.pause:
                    self._resume_at = time.monotonic() + (*PAUSES, float("inf"))[self._pauses]
                    self._pauses += 1
        self._downloads.pop(request, None)


def _is_rate_limit(error: BaseException | None) -> bool:
    """Return whether `error` is Yahoo Finance refusing a download because of its rate limit."""
    return isinstance(error, DownloadError) and error.reason == "rate-limit"

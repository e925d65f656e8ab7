"""Closing prices, highs and lows from Yahoo Finance, through yfinance and a disk cache.

Only daily bars are downloaded. Weekly and monthly series are drawn from them, because Yahoo
adjusts its own longer bars wrongly for dividends; one download also serves all three intervals.
"""

import logging
import re
import threading
import time
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from datetime import UTC, date, datetime, timedelta
from typing import Any

import numpy as np
import pandas as pd

from hurstviz.errors import DownloadError, OptionError
from hurstviz.sources import price_cache
from hurstviz.sources.bars import COLUMNS, OF_LONGER_PERIODS, period_extremes, without_range
from hurstviz.sources.price_cache import Snapshot
from hurstviz.sources.provenance import Provenance, as_loaded
from hurstviz.sources.resample import starts_late
from hurstviz.sources.tidy import date_bounds, format_label, name_span, tidy
from hurstviz.threads import in_background
from hurstviz.values import edges_of

_INTERVAL_ALIASES = {"1d": "daily", "1wk": "weekly", "1mo": "monthly"}
_PERIODS = {"daily": ("D", "day"), "weekly": ("W", "week"), "monthly": ("M", "month")}
INTERVALS = tuple(_PERIODS)
_DEFAULT_SPAN = pd.DateOffset(years=10)
_EARLIEST = date(1900, 1, 1)
_LONGEST_SPAN = timedelta(days=100 * 365 - 7)  # under Yahoo's 100 years, however it counts them
_SPAN_REFUSED = 422
_REQUEST_SECONDS = 10.0
_SECONDS_BEFORE_STALE_COPY = 5.0
_THREAD_NAME = "hurstviz-yahoo"
# yfinance's state is process-wide, so the caller's own use of yfinance shares it with ours.
_YFINANCE_LOCK = threading.Lock()
# The value of yfinance's `hide_exceptions` before each running download; the first is the user's.
_EARLIER_SETTINGS: list[bool] = []

# yfinance puts the ticker into the URL's path unescaped.
_TICKER = re.compile(r"\^?[A-Z0-9][A-Z0-9.&=_-]{0,31}", re.ASCII | re.IGNORECASE)
# yfinance would swap one of these for the first hit of a search.
_ISIN = re.compile(r"[A-Z]{2}[A-Z0-9]{9}[0-9]")
_ADJUSTED_CLOSES = re.compile(rb'"adjclose"\s*:\s*\[(\s*null\s*,)*\s*-?\d')

_MESSAGES = {
    "unknown-ticker": (
        "Yahoo Finance does not know the ticker {ticker}; it may be misspelt or delisted. Look it "
        "up on finance.yahoo.com: indices start with ^ (^GSPC) and most exchanges outside the US "
        "add a suffix (7203.T)."
    ),
    "rate-limit": (
        "Yahoo Finance refused {ticker} because too many requests came from this network. "
        "Wait a few minutes and try again, or use an example or a file."
    ),
    "offline": (
        "Could not reach Yahoo Finance to download {ticker}. Check the internet connection and "
        "any proxy, then try again; examples and files work offline."
    ),
    "outage": (
        "Yahoo Finance sent no usable answer for {ticker}. It may be down, or this network may "
        "want you to sign in. Try again later; if it lasts, upgrade yfinance or use a file."
    ),
    "timeout": (
        "Yahoo Finance took too long to send {ticker}. Try again, or use an example or a file."
    ),
    "empty-range": (
        "Yahoo Finance has no prices for {ticker} in that range. "
        "Choose other dates, or check the ticker."
    ),
}


def clean_ticker(text: str) -> str:
    """Return the ticker in capitals, or raise `OptionError` if `text` cannot be a ticker."""
    if not isinstance(text, str) or not _TICKER.fullmatch(text.strip()):
        raise OptionError(
            f"{text!r} is not a ticker. Give one Yahoo Finance symbol, such as AAPL, ^GSPC, "
            "BRK-B, EURUSD=X or 7203.T."
        )
    ticker = text.strip().upper()
    if _ISIN.fullmatch(ticker):
        raise OptionError(
            f"{ticker} looks like an ISIN, which can stand for several listings. "
            "Search for it on finance.yahoo.com and give the ticker of the one you mean."
        )
    return ticker


def download(
    ticker: str,
    *,
    start: Any = None,
    end: Any = None,
    interval: str = "daily",
    stale: bool = False,
    deadline: float = 30.0,
    with_range: bool = False,
) -> pd.Series:
    """Return a ticker's closing prices from Yahoo Finance or from the disk cache, oldest first.

    The prices run from `start` to `end` inclusive, on the exchange's dates. They are adjusted for
    splits and dividends where Yahoo offers that, and carry their highs and lows. With `with_range`,
    a cached copy that lacks highs and lows is downloaded again.

    Without `start` the range is the ten years up to `end` or today. A weekly or monthly value is
    the last close of its period, dated on the day of that close. Where Yahoo refuses to go back
    more than 100 years, the range starts there, with a note.

    Raises `DownloadError` if Yahoo fails or `deadline` seconds pass. With `stale=True` an older
    cached copy, if there is one, is returned instead, after giving Yahoo at most five seconds.
    """
    ticker, interval = clean_ticker(ticker), _clean_interval(interval)
    if not isinstance(deadline, int | float) or not 0 < deadline < threading.TIMEOUT_MAX:
        raise OptionError(f"deadline must be a positive number of seconds; got {deadline!r}.")
    wanted = _Range.parse(start, end)

    stored = price_cache.read(ticker)
    if stored and _is_current(stored, wanted, with_range):
        return _to_series(stored, wanted, interval)
    fallback = stored if stored and wanted.select(stored.closes).notna().any() else None
    lacks_range = with_range and fallback is not None and fallback.bars is None
    if stale and fallback and not lacks_range:
        deadline = min(deadline, _SECONDS_BEFORE_STALE_COPY)
    try:
        snapshot = _refresh(ticker, wanted, deadline, with_range)
    except DownloadError as error:
        if fallback is None:
            raise
        if lacks_range:
            raise DownloadError(
                f"{error} The copy downloaded on {fallback.downloaded_on} has closes but no highs "
                'and lows, so it can give transform="absolute returns" but no log range.',
                error.reason,
            ) from error.__cause__
        if stale:
            return _to_series(fallback, wanted, interval, _stale_note(fallback, wanted))
        raise DownloadError(
            f"{error} A copy downloaded on {fallback.downloaded_on} is available with stale=True.",
            error.reason,
            cached_on=fallback.downloaded_on.isoformat(),
        ) from error.__cause__
    return _to_series(snapshot, wanted, interval)


def _clean_interval(interval: str) -> str:
    """Return "daily", "weekly" or "monthly" for any accepted spelling, or raise `OptionError`."""
    name = str(interval).strip().lower()
    name = _INTERVAL_ALIASES.get(name, name)
    if name not in INTERVALS:
        raise OptionError(f"interval must be one of {', '.join(INTERVALS)}; got {interval!r}.")
    return name


def _now() -> datetime:
    return datetime.now(UTC)


def _today() -> pd.Timestamp:
    return pd.Timestamp(_now().astimezone().date())


@dataclass(frozen=True)
class _Range:
    """The range of dates that the user asked for, both ends inclusive.

    By default it has no end, rather than ending today, because the exchange's date may be a day
    ahead of the local one.
    """

    first: pd.Timestamp
    last: pd.Timestamp

    @classmethod
    def parse(cls, start: Any, end: Any) -> "_Range":
        """Build the range from the user's `start` and `end`; without `start` it spans ten years."""
        last = pd.Timestamp(datetime.max) if end is None else date_bounds(end, "end")[1]
        last = last.tz_localize(None)
        if start is None:
            until = min(last.normalize(), _today())
            return cls(max(until, pd.Timestamp(_EARLIEST)) - _DEFAULT_SPAN, last)
        first = date_bounds(start, "start")[0].tz_localize(None)
        if first > last:
            raise OptionError(f"The start ({start}) is after the end ({end}). Swap them.")
        return cls(first, last)

    @property
    def first_day(self) -> date:
        """The first date to request from Yahoo, which is never before 1900."""
        return max(self.first.date(), _EARLIEST)

    def select(self, closes: pd.Series) -> pd.Series:
        return closes[(closes.index >= self.first) & (closes.index <= self.last)]


def _is_current(snapshot: Snapshot, wanted: _Range, with_range: bool) -> bool:
    """Return whether a cached download is fresh and goes back far enough for the wanted dates.

    With `with_range`, it must also have high and low prices.
    """
    complete = snapshot.start <= wanted.first_day and not (with_range and snapshot.bars is None)
    return complete and snapshot.is_fresh(_now())


def _refresh(ticker: str, wanted: _Range, deadline: float, with_range: bool) -> Snapshot:
    """Download and cache a ticker within `deadline` seconds, unless another caller just did."""
    expires = time.monotonic() + deadline
    # Half the time is kept back in case the download being waited for hangs. The lock belongs
    # to this thread rather than the downloading one, so it is released at the deadline.
    with price_cache.turn_to_download(ticker, patience=deadline / 2):
        stored = price_cache.read(ticker)
        if stored and _is_current(stored, wanted, with_range):
            return stored
        # The new copy replaces the old one, so it must not cover less.
        start = min(wanted.first_day, _Range.parse(None, None).first_day)
        if stored:
            start = min(start, stored.start)
        snapshot = _fetch_within(ticker, start, expires - time.monotonic())
        price_cache.write(snapshot)
        return snapshot


def _to_series(snapshot: Snapshot, wanted: _Range, interval: str, *remarks: str) -> pd.Series:
    """Turn a download into the series that `load` returns, for the wanted dates and interval.

    The record of its origin is attached, with the `remarks` as its first notes.
    """
    table = wanted.select(snapshot.closes).to_frame("value")
    table, notes = tidy(table if snapshot.bars is None else table.join(snapshot.bars))
    if table.empty:
        known = name_span(snapshot.closes.dropna().index)
        detail = " ".join([f"It sent prices from {known}.", *_cut_notes(snapshot, wanted)])
        raise _failure("empty-range", snapshot.ticker, detail)
    days = pd.DatetimeIndex(table.index)
    frequency, period_name = _PERIODS[interval]
    periods, about_bars = days.to_period(frequency), ""
    ends = table[~periods.duplicated(keep="last")].rename_axis("date")
    if snapshot.bars is None:
        about_bars = (
            f"The copy downloaded on {snapshot.downloaded_on} was saved without them; load the "
            "ticker with with_range=True to download it again."
        )
    elif not periods.is_unique:
        ends[COLUMNS], about_bars = period_extremes(table, periods).to_numpy(), OF_LONGER_PERIODS
        if starts_late(days, edges_of(periods[:1])[0]):
            ends = without_range(ends, 0)
            about_bars += f" The first {period_name}'s range is left out as partial."
    if _may_be_unfinished(periods[-1], snapshot, wanted):
        notes.append(
            f"The last {period_name} may be unfinished: its price, from {format_label(days[-1])}, "
            f"need not be the {period_name}'s close."
        )
        if snapshot.bars is not None:
            ends = without_range(ends, -1)
            about_bars = f"{about_bars} The last {period_name}'s range is left out as unfinished."
    kind = "adjusted closes" if snapshot.adjusted else "closes"
    provenance = Provenance(
        title=snapshot.ticker,
        origin=f"Yahoo Finance, {kind}, downloaded {snapshot.downloaded_on}",
        unit=snapshot.currency,
        holds="prices",
        notes=(*remarks, *_cut_notes(snapshot, wanted), *notes),
        about_bars=about_bars.strip(),
    )
    return as_loaded(ends, provenance, snapshot.ticker)


def _cut_notes(snapshot: Snapshot, wanted: _Range) -> list[str]:
    """Return a note if Yahoo's limit of 100 years cut off the start of the wanted range."""
    if snapshot.cut_at is None or wanted.first_day >= snapshot.cut_at:
        return []
    return [
        f"Yahoo Finance gives at most the last 100 years of {snapshot.ticker}, so nothing before "
        f"{snapshot.cut_at} was asked for."
    ]


def _may_be_unfinished(period: pd.Period, snapshot: Snapshot, wanted: _Range) -> bool:
    """Return whether the last price of this day, week or month may not be its final close.

    That is so if the wanted range ends before the period's last trading day, or if that day was not
    over at the time of the download.
    """
    closing_day = period.end_time.date()
    trades_at_weekends = (pd.DatetimeIndex(snapshot.closes.index[-30:]).day_of_week > 4).any()
    if not trades_at_weekends:
        closing_day -= timedelta(days=max(closing_day.weekday() - 4, 0))  # back to Friday
    cut_short = wanted.last.date() < closing_day
    return cut_short or closing_day >= snapshot.exchange_day


def _stale_note(snapshot: Snapshot, wanted: _Range) -> str:
    """Return a note that an old cached copy was used, with its dates if it covers too few."""
    note = f"The download failed, so this is the copy downloaded on {snapshot.downloaded_on}."
    until = min(wanted.last, _today())
    if snapshot.start > wanted.first_day or snapshot.downloaded_on < until.date():
        covered = name_span(wanted.select(snapshot.closes).dropna().index)
        note += f" It covers less than was asked for: {covered}."
    return note


def _failure(reason: str, ticker: str, detail: str = "") -> DownloadError:
    """Build the `DownloadError` for a reason code such as "timeout", with its standard message."""
    return DownloadError(f"{_MESSAGES[reason].format(ticker=ticker)} {detail}".strip(), reason)


def _fetch_within(ticker: str, start: date, seconds: float) -> Snapshot:
    """Download a ticker's prices, and raise `DownloadError` if that takes more than `seconds`.

    The download runs in a daemon thread, because yfinance limits the time of each request but not
    the number of requests.
    """
    if seconds <= 0:  # curl reads a time-out of zero as none at all
        raise _failure("timeout", ticker)
    outcome = in_background(
        lambda: _fetch(ticker, start, min(seconds, _REQUEST_SECONDS)), _THREAD_NAME
    )
    try:
        return outcome.result(seconds)
    except TimeoutError:
        raise _failure("timeout", ticker) from None


def _new_session() -> Any:
    from curl_cffi.requests import Session

    return Session(impersonate="chrome")  # as yfinance does; Yahoo throttles other clients


def _fetch(ticker: str, start: date, request_seconds: float) -> Snapshot:
    """Download a ticker's daily closes, highs and lows since `start`, or raise `DownloadError`.

    If Yahoo refuses a span of over 100 years, the last 100 years are requested instead.
    """
    with _quiet_and_raising(), closing(_new_session()) as session:
        replies = _record_chart_replies(session)
        statuses = replies.statuses
        began, cut_at = _now(), None
        try:
            try:
                frame, currency = _history(ticker, session, start, request_seconds)
            except Exception:
                # Some tickers, such as ^GSPC, are exempt from the limit, so all is asked for first.
                cut_at = began.date() - _LONGEST_SPAN
                if statuses[-1:] != [_SPAN_REFUSED] or start >= cut_at:
                    raise
                frame, currency = _history(ticker, session, cut_at, request_seconds)
            prices = frame[["Close", "High", "Low"]].astype("float64")
        except Exception as error:  # an odd reply can raise anything from yfinance's parsing
            raise _failure(_diagnose(error, statuses), ticker) from error
    prices = prices.where(np.isfinite(prices) & (prices != 0))  # Yahoo pads some days with zeros
    if prices["Close"].isna().all():
        raise _failure("empty-range", ticker)
    days = pd.DatetimeIndex(prices.index)
    # Through NumPy to shed yfinance's `freq`, which a copy read from the cache would lack.
    prices.index = pd.DatetimeIndex(days.tz_localize(None).normalize().as_unit("us").to_numpy())
    prices = prices[~prices.index.duplicated(keep="last")].sort_index()
    return Snapshot(
        ticker=ticker,
        closes=prices["Close"],
        currency=currency,
        start=start,
        downloaded=began,
        exchange_day=began.astimezone(days.tz).date(),
        cut_at=cut_at,
        bars=prices[["High", "Low"]].set_axis(COLUMNS, axis=1),
        adjusted=replies.had_adjusted_closes,
    )


def _history(ticker: str, session: Any, start: date, timeout: float) -> tuple[pd.DataFrame, str]:
    """Return yfinance's table of daily prices since `start`, and their currency.

    If yfinance's own SQLite caches fail, the request is repeated without them.
    """
    from yfinance import cache

    def ask() -> tuple[pd.DataFrame, str]:
        client = _private_ticker(ticker, session)
        frame = client.history(
            start=start.isoformat(), interval="1d", auto_adjust=True, keepna=True, timeout=timeout
        )
        return frame, str(client.history_metadata.get("currency") or "")

    try:
        return ask()
    except Exception as error:
        if type(error).__module__ not in ("peewee", "sqlite3"):
            raise
    # yfinance does without its databases if their folder is unwritable, but not if they are
    # damaged, locked or read-only. This is the switch it uses in the first case.
    cache.get_tz_cache().dummy = cache.get_cookie_cache().dummy = True
    return ask()


@dataclass
class _ChartReplies:
    """Facts from Yahoo's HTTP replies that yfinance hides: status codes, and price adjustment.

    They are needed because yfinance reports a server error as a missing ticker, and silently
    substitutes plain closes where adjusted ones are missing.
    """

    statuses: list[int] = field(default_factory=list)
    had_adjusted_closes: bool = False


def _record_chart_replies(session: Any) -> _ChartReplies:
    """Wrap the HTTP session's `get` to record Yahoo's price replies, and return that record."""
    replies, get = _ChartReplies(), session.get

    def recording_get(url: str, **options: Any) -> Any:
        response = get(url, **options)
        if "/finance/chart/" in url:
            replies.statuses.append(response.status_code)
            asked = options.get("params") or {}
            if "period1" in asked and asked.get("interval") == "1d":
                replies.had_adjusted_closes = bool(_ADJUSTED_CLOSES.search(response.content))
        return response

    session.get = recording_get
    return replies


def _diagnose(error: Exception, chart_statuses: list[int]) -> str:
    """Classify a failed download from its exception and HTTP statuses, as "offline" for example."""
    from curl_cffi.requests import exceptions as curl
    from yfinance import exceptions as yahoo

    status = chart_statuses[-1] if chart_statuses else None
    if isinstance(error, yahoo.YFRateLimitError):
        return "rate-limit"
    if isinstance(error, curl.Timeout | TimeoutError):
        return "timeout"
    # After a 404 yfinance may ask a second service about the ticker, and raise its HTTP error.
    if status == 404 and isinstance(error, yahoo.YFTickerMissingError | curl.HTTPError):
        return "unknown-ticker"
    if status == 200 and isinstance(error, yahoo.YFTzMissingError):
        return "unknown-ticker"
    if status in (200, 400) and isinstance(error, yahoo.YFPricesMissingError):
        return "empty-range"
    if isinstance(error, OSError) and not isinstance(error, curl.HTTPError | ValueError):
        return "offline"
    return "outage"


@contextmanager
def _quiet_and_raising() -> Iterator[None]:
    """Make yfinance raise its errors instead of logging them, and silence its logs and warnings.

    The user's own setting for raising errors is restored when the last running download ends.
    """
    import yfinance

    debug = yfinance.config.debug
    with _YFINANCE_LOCK:
        logging.getLogger("yfinance").addFilter(_is_from_another_thread)
        warnings.filterwarnings("ignore", module=r"yfinance\b")
        _EARLIER_SETTINGS.append(debug.hide_exceptions)
        debug.hide_exceptions = False
    try:
        yield
    finally:
        with _YFINANCE_LOCK:
            debug.hide_exceptions = _EARLIER_SETTINGS.pop()


def _private_ticker(ticker: str, session: Any) -> Any:
    """Create a yfinance Ticker with its own HTTP client instead of yfinance's shared singleton.

    The singleton remembers error replies, so a retry would not retry. It also holds a lock while it
    fetches cookies, so one hung request would stall every later download.
    """
    from yfinance import Ticker
    from yfinance.data import YfData

    singletons = YfData._instances
    with _YFINANCE_LOCK:
        shared = singletons.pop(YfData, None)
        try:
            return Ticker(ticker, session=session)
        finally:
            singletons.pop(YfData, None)
            if shared is not None:
                singletons[YfData] = shared


def _is_from_another_thread(record: logging.LogRecord) -> bool:
    """Return whether a log record comes from outside our download threads, and so is kept."""
    return record.threadName != _THREAD_NAME

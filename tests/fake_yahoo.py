"""A stand-in for Yahoo's servers underneath the real yfinance. All prices are made up.

After `install()`, in any process:

- AAPL, MSFT, ^GSPC and 7203.T have prices on every weekday from 1980 until today;
- LIMITED, OFFLINE, OUTAGE, EMPTY and SLOW fail in that way (SLOW once its request times out);
- FLAKY is offline during the first download and then works;
- every other ticker is unknown;
- a request for more than 100 years gets HTTP 422, unless it is for ^GSPC;
- every request fails as offline while the file named by FAKE_YAHOO_DOWN exists;
- each price request appends its ticker to the file named by FAKE_YAHOO_LOG.
"""

import json
import os
import time
import zlib
from dataclasses import replace
from datetime import timedelta
from pathlib import Path
from urllib.parse import unquote, urlsplit

import numpy as np
import pandas as pd
import yfinance
from curl_cffi import Curl
from curl_cffi.requests import Response, Session, exceptions

from hurstviz.sources import price_cache, yahoo

NEW_YORK = ("America/New_York", "USD")
LISTINGS = {
    "AAPL": NEW_YORK,
    "MSFT": NEW_YORK,
    "^GSPC": NEW_YORK,
    "7203.T": ("Asia/Tokyo", "JPY"),
    "EMPTY": NEW_YORK,
    "FLAKY": NEW_YORK,
}
# Early enough that Tokyo's bars fall on the day before in UTC.
OPENING_TIME = pd.Timedelta(hours=8)
LONGEST_SPAN = timedelta(days=100 * 365).total_seconds()


def install():
    """Send all downloads of this process to a new FakeYahoo, and return it."""
    server = FakeYahoo()
    Curl.perform = _refuse_connection
    yahoo._new_session = lambda: FakeSession(server)
    # A folder that cannot exist, so that nothing made up reaches yfinance's real cache.
    yfinance.set_tz_cache_location(os.path.join(os.devnull, "yfinance"))
    return server


def adjusted_closes(ticker):
    """The ticker's whole history. A day's price does not depend on when it is asked for."""
    opened = pd.Timestamp.now(LISTINGS[ticker][0]).tz_localize(None) - OPENING_TIME
    days = pd.date_range("1980-01-01", opened.normalize(), unit="us")
    days = days[days.day_of_week < 5]
    steps = np.random.default_rng(zlib.crc32(ticker.encode())).normal(2e-4, 0.012, len(days))
    return pd.Series((20 * np.exp(steps.cumsum())).round(6), index=days)


def ranges(days):
    """ln high − ln low on these days: random, but the same for every ticker and request."""
    every_day = np.random.default_rng(0).lognormal(np.log(0.015), 0.4, 2**16)
    return every_day[(days - pd.Timestamp("1900")).days]


def age_cached_copy(ticker, days):
    """Make the cached download of `ticker` look as if it had been made `days` ago."""
    snapshot, age = price_cache.read(ticker), timedelta(days=days)
    then = snapshot.exchange_day - age
    prices = {name: getattr(snapshot, name)[: pd.Timestamp(then)] for name in ("closes", "bars")}
    price_cache.write(
        replace(snapshot, **prices, downloaded=snapshot.downloaded - age, exchange_day=then)
    )


def reply(body, status=200):
    response = Response()
    response.status_code, response.ok = status, status < 400
    response.content = (body if isinstance(body, str) else json.dumps(body)).encode()
    return response


def chart_error(status, code, description):
    error = {"code": code, "description": description}
    return reply({"chart": {"result": None, "error": error}}, status)


class FakeYahoo:
    """`requests` lists every URL asked for and `downloads` the ticker of each price request.

    `intercept(url, params)` may block, raise, return a reply, or return None to carry on.
    """

    def __init__(self):
        self.requests = []
        self.downloads = []
        self.intercept = lambda url, params: None
        self.closes = adjusted_closes
        self._flaky_session = None

    def answer(self, session, url, params, timeout):
        self.requests.append(url)
        if (response := self.intercept(url, params)) is not None:
            return response
        if os.path.exists(os.environ.get("FAKE_YAHOO_DOWN", "")):
            raise _offline()
        path = urlsplit(url).path
        if path.endswith("/getcrumb"):
            return reply("made-up-crumb")
        if path.endswith("/finance/quote"):
            return reply({"quoteResponse": {"result": [], "error": None}})
        if "/finance/chart/" not in path:
            return reply("<html></html>", 404)

        ticker = unquote(path.rpartition("/")[2])
        if ticker == "FLAKY" and self._flaky_session is None:
            self._flaky_session = session  # each download has a session of its own
        if ticker == "OFFLINE" or (ticker == "FLAKY" and session is self._flaky_session):
            raise _offline()
        if ticker == "SLOW":
            time.sleep(timeout)
            raise exceptions.Timeout("Operation timed out", 28)
        if ticker == "LIMITED":
            return reply("Too Many Requests", 429)
        if ticker == "OUTAGE":
            return reply("<html><h1>Will be right back...</h1></html>", 503)
        if ticker not in LISTINGS:
            return chart_error(404, "Not Found", "No data found, symbol may be delisted")
        first, last = params.get("period1", 0), params.get("period2", 0)
        if last - first > LONGEST_SPAN and ticker != "^GSPC":
            description = (
                f"1d data not available for startTime={first} and endTime={last}. Only 100 years "
                "worth of day granularity data are allowed to be fetched per request."
            )
            return chart_error(422, "Unprocessable Entity", description)
        return self._chart(ticker, params)

    def _chart(self, ticker, params):
        zone, currency = LISTINGS[ticker]
        meta = {
            "symbol": ticker,
            "currency": currency,
            "exchangeTimezoneName": zone,
            "instrumentType": "EQUITY",
            "priceHint": 2,
            "validRanges": ["1d", "5d", "1mo", "1y", "10y", "max"],
        }
        result = {"meta": meta, "indicators": {"quote": [{}], "adjclose": [{}]}}
        if "period1" in params:
            self._count_download(ticker)
            closes = self.closes(ticker)
            seconds = (closes.index + OPENING_TIME).tz_localize(zone).as_unit("s").asi8
            inside = (seconds >= params["period1"]) & (seconds < params["period2"])
            if ticker != "EMPTY" and inside.any():
                result |= _bars(seconds[inside], closes[inside])
        return reply({"chart": {"result": [result], "error": None}})

    def _count_download(self, ticker):
        self.downloads.append(ticker)
        if log := os.environ.get("FAKE_YAHOO_LOG"):
            with Path(log).open("a") as file:
                print(ticker, file=file)


class FakeSession(Session):
    def __init__(self, server):
        super().__init__()
        self.server = server

    def request(self, method, url, params=None, timeout=None, **options):
        response = self.server.answer(self, url, dict(params or {}), timeout)
        response.url = url
        return response


def _bars(seconds, closes):
    adjusted = [None if np.isnan(close) else close for close in closes.tolist()]
    # Unadjusted prices differ, so that reading the wrong column shows.
    traded = [None if close is None else round(close + 5, 6) for close in adjusted]
    quote = dict.fromkeys(("open", "close"), traded)
    for field, side in ("high", 1), ("low", -1):
        extremes = (closes + 5) * np.exp(side * ranges(closes.index) / 2)
        quote[field] = [None if np.isnan(price) else price for price in extremes.tolist()]
    quote["volume"] = [None if close is None else 1000 for close in adjusted]
    return {
        "timestamp": seconds.tolist(),
        "indicators": {"quote": [quote], "adjclose": [{"adjclose": adjusted}]},
    }


def _offline():
    return exceptions.DNSError("Could not resolve host", 6)


def _refuse_connection(*args, **kwargs):
    raise AssertionError("A test tried to make a real connection.")

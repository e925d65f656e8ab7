"""All that hurstviz assumes of yfinance's replies.

This runs against the stand-in. With HURSTVIZ_LIVE_YAHOO=1, and this file alone, it asks Yahoo.
"""

import os
from datetime import date

import numpy as np
import pandas as pd
import pytest

from hurstviz.errors import DownloadError
from hurstviz.sources import yahoo
from tests import fake_yahoo

SECONDS = 20


def failure(ticker, start):
    with pytest.raises(DownloadError) as caught:
        yahoo._fetch(ticker, start, SECONDS)
    return caught.value.reason


def test_what_we_assume_of_yahoo():
    if os.environ.get("HURSTVIZ_LIVE_YAHOO") != "1":
        fake_yahoo.install()
    today = pd.Timestamp.now().normalize()

    for ticker, currency in ("AAPL", "USD"), ("7203.T", "JPY"):
        reply = yahoo._fetch(ticker, date(2019, 1, 7), SECONDS)
        closes, days = reply.closes.dropna(), reply.closes.index
        assert (reply.currency, reply.adjusted, reply.cut_at) == (currency, True, None)
        # One bar for each trading day, dated at the exchange: in UTC, Tokyo would trade on Sundays.
        assert days[0] == pd.Timestamp("2019-01-07")
        assert days.day_of_week.max() == 4
        assert 235 < len(closes["2023":"2023"]) < 263
        assert today - closes.index[-1] < pd.Timedelta(days=11)
        assert reply.exchange_day >= days[-1].date()
        # Apple split four for one in 2020, and Toyota five for one in 2021.
        assert np.log(closes).diff().abs().max() < 0.4
        # Highs and lows are adjusted like the closes.
        high, low = (reply.bars[side][closes.index] for side in ("high", "low"))
        assert closes.between(low * 0.9999, high * 1.0001).mean() > 0.99

    # A request for more than 100 years is either served, or refused so that we ask for less.
    for ticker in "AAPL", "^GSPC":
        assert yahoo._fetch(ticker, date(1900, 1, 1), SECONDS).closes.index[0].year <= 1980

    assert failure("NOSUCHTICKER0", date(2019, 1, 7)) == "unknown-ticker"
    assert failure("AAPL", (today + pd.Timedelta(days=30)).date()) == "empty-range"

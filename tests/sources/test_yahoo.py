import os
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from datetime import UTC, date, datetime, timedelta
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import yfinance
from curl_cffi import Curl, CurlError
from curl_cffi.requests import exceptions
from yfinance.data import YfData

from hurstviz.errors import DownloadError, OptionError
from hurstviz.sources import price_cache, yahoo
from hurstviz.sources.provenance import provenance_of
from hurstviz.sources.yahoo import clean_ticker, download
from tests import fake_yahoo
from tests.fake_yahoo import adjusted_closes, age_cached_copy, chart_error, reply

ROOT = Path(__file__).parents[2]
REAL_SESSION = yahoo._new_session


@pytest.fixture(autouse=True)
def server():
    yield fake_yahoo.install()
    for thread in threading.enumerate():
        if thread.name == "hurstviz-yahoo":
            thread.join(30)


@pytest.fixture
def go_offline(tmp_path, monkeypatch):
    monkeypatch.setenv("FAKE_YAHOO_DOWN", str(tmp_path / "down"))
    return (tmp_path / "down").touch


def failure(ticker, **options):
    with pytest.raises(DownloadError) as caught:
        download(ticker, **options)
    return caught.value


def notes(series):
    return " ".join(provenance_of(series).notes)


def days(series):
    return list(series.index.strftime("%Y-%m-%d"))


def start_python(script):
    prelude = (
        "from tests import fake_yahoo; server = fake_yahoo.install()\n"
        "from hurstviz.sources.yahoo import DownloadError, download\n"
    )
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    command = [sys.executable, "-c", prelude + textwrap.dedent(script)]
    return subprocess.Popen(command, cwd=ROOT, text=True, **pipes)


def finish(process):
    try:
        output = process.communicate(timeout=120)
    finally:
        process.kill()
    return process.returncode, *output


class TestOptions:
    @pytest.mark.parametrize("ticker", ["^GSPC", "BRK-B", "EURUSD=X", "7203.T", "M&M.NS", "F"])
    def test_tickers_are_trimmed_and_capitalised(self, ticker):
        assert clean_ticker(f" {ticker.lower()}\n") == ticker

    @pytest.mark.parametrize(
        "text",
        ["", "..", "A/B", "A\\B", "A?x=1", "A#", "A%2F", "A B", "A\nB", "A,B", "ß", "A" * 40, None],
    )
    def test_what_is_no_ticker_is_never_sent(self, text, server):
        with pytest.raises(OptionError, match="is not a ticker"):
            download(text)
        assert server.requests == []

    @pytest.mark.parametrize(
        ("options", "message"),
        [
            ({"ticker": "US0378331005"}, "ISIN"),
            ({"interval": "1h"}, "daily, weekly, monthly"),
            ({"start": "01/02/2020"}, "start must be a date"),
            ({"start": "2021", "end": "2020"}, "Swap them"),
            ({"deadline": 0}, "positive"),
            ({"deadline": float("nan")}, "positive"),
        ],
    )
    def test_bad_options(self, options, message, server):
        with pytest.raises(OptionError, match=message):
            download(**{"ticker": "AAPL"} | options)
        assert server.requests == []


class TestPrices:
    @pytest.mark.parametrize(("ticker", "currency"), [("^GSPC", "USD"), ("7203.T", "JPY")])
    def test_ten_years_of_adjusted_closes_on_the_exchanges_dates(self, ticker, currency, server):
        prices = download(ticker.lower())
        expected = adjusted_closes(ticker)[pd.Timestamp(date.today()) - pd.DateOffset(years=10) :]
        expected = expected.rename(ticker).rename_axis("date")
        pd.testing.assert_series_equal(prices, expected, check_exact=True, check_freq=False)
        record = provenance_of(prices)
        assert (record.title, record.unit, record.holds) == (ticker, currency, "prices")
        assert record.origin == f"Yahoo Finance, adjusted closes, downloaded {date.today()}"
        # One for the time zone and one for the prices; none for the currency.
        assert sum("/chart/" in url for url in server.requests) == 2

    @pytest.mark.parametrize(
        ("start", "end", "first", "last"),
        [
            ("2020-03-02", date(2020, 3, 6), "2020-03-02", "2020-03-06"),
            (1999, "1999", "1999-01-01", "1999-12-31"),
            (None, "2005-06", "1995-06-30", "2005-06-30"),
            ("1950", "1980", "1980-01-01", "1980-12-31"),
        ],
    )
    def test_the_range_is_inclusive(self, start, end, first, last):
        prices = download("7203.T", start=start, end=end)
        assert (days(prices)[0], days(prices)[-1]) == (first, last)
        assert notes(prices) == ""

    @pytest.mark.parametrize(
        ("interval", "end", "expected", "unfinished"),
        [
            ("weekly", "2020-01-17", ["2020-01-03", "2020-01-10", "2020-01-17"], False),
            ("1wk", "2020-01-15", ["2020-01-03", "2020-01-10", "2020-01-15"], True),
            ("monthly", "2020-02-28", ["2020-01-31", "2020-02-28"], False),
            ("1mo", "2020-02-27", ["2020-01-31", "2020-02-27"], True),
            ("1d", "2020-01-02", ["2020-01-01", "2020-01-02"], False),
        ],
    )
    def test_a_period_is_its_last_close(self, interval, end, expected, unfinished):
        prices = download("AAPL", start="2020", end=end, interval=interval)
        assert days(prices) == expected
        assert prices.tolist() == adjusted_closes("AAPL")[expected].tolist()
        assert ("may be unfinished" in notes(prices)) is unfinished

    @pytest.mark.parametrize(("ticker", "unfinished"), [("AAPL", True), ("7203.T", False)])
    def test_today_at_the_exchange_may_be_unfinished(self, ticker, unfinished, monkeypatch):
        monkeypatch.setattr(yahoo, "_now", lambda: datetime(2020, 3, 4, 18, tzinfo=UTC))
        prices = download(ticker, start="2020", end="2020-03-04")
        assert ("The last day may be unfinished" in notes(prices)) is unfinished

    def test_days_without_a_price_are_dropped_and_named(self, server):
        closes = adjusted_closes("AAPL")
        closes[["2020-03-03", "2020-03-04", "2020-03-05"]] = [np.nan, 0.0, -37.0]
        server.closes = lambda ticker: closes
        prices = download("AAPL", start="2020-03-02", end="2020-03-06")
        assert days(prices) == ["2020-03-02", "2020-03-05", "2020-03-06"]
        assert "Dropped 2 rows" in notes(prices)
        assert notes(download("AAPL", start="2021", end="2021")) == ""


class TestMoreThanACentury:
    def test_what_is_allowed_is_fetched_with_a_note(self):
        prices = download("7203.T", start="1700", end="1980")
        assert (days(prices)[0], days(prices)[-1]) == ("1980-01-01", "1980-12-31")
        cut_at = price_cache.read("7203.T").cut_at
        assert 99.8 < (date.today() - cut_at).days / 365.25 < 100
        assert f"last 100 years of 7203.T, so nothing before {cut_at}" in notes(prices)

    def test_the_cached_copy_says_so_to_those_who_ask_for_as_much(self, server, go_offline):
        first = download("AAPL", start="1900", end="2020")
        server.requests.clear()
        assert notes(download("AAPL", start="1910", end="2020")) == notes(first) != ""
        assert notes(download("AAPL", start="1970", end="2020")) == ""
        assert server.requests == []
        age_cached_copy("AAPL", days=3)
        go_offline()
        assert "100 years" in notes(download("AAPL", start="1900", stale=True))

    def test_a_ticker_without_the_limit_loses_nothing(self, server):
        server.closes = lambda ticker: pd.Series(1.5, pd.bdate_range("1905-01-02", periods=9))
        prices = download("^GSPC", start="1900")
        assert (days(prices)[0], notes(prices)) == ("1905-01-02", "")

    def test_a_range_that_lies_wholly_before(self):
        error = failure("AAPL", start="1900", end="1910")
        assert (error.reason, "100 years" in str(error)) == ("empty-range", True)

    @pytest.mark.parametrize("start", ["1900", "2000"])
    def test_another_refusal_is_still_an_outage(self, start, server):
        refusal = chart_error(422, "Unprocessable Entity", "No")
        server.intercept = lambda url, params: refusal if "period1" in params else None
        assert failure("AAPL", start=start).reason == "outage"


class TestFailures:
    @pytest.mark.parametrize(
        ("ticker", "reason", "advice"),
        [
            ("NOSUCH", "unknown-ticker", "Look it up"),
            ("LIMITED", "rate-limit", "Wait a few minutes"),
            ("OFFLINE", "offline", "Check the internet connection"),
            ("OUTAGE", "outage", "Try again later"),
            ("EMPTY", "empty-range", "Choose other dates"),
        ],
    )
    def test_each_failure_keeps_its_own_message(self, ticker, reason, advice):
        for stale in (False, False, True):  # yfinance changes course after two failures
            error = failure(ticker, stale=stale)
            assert (error.reason, error.cached_on) == (reason, None)
            assert ticker in str(error)
            assert advice in str(error)
            assert "stale" not in str(error)

    def test_the_deadline(self):
        error = failure("SLOW", deadline=0.1)
        assert error.reason == "timeout"
        assert "took too long" in str(error)

    @pytest.mark.parametrize("at_prices", [False, True], ids=["time zone", "prices"])
    @pytest.mark.parametrize(
        ("answer", "reason"),
        [
            (reply("<html>Sign in to the guest network</html>"), "outage"),
            (reply("<html>Not found</html>", 404), "outage"),
            (chart_error(500, "Internal Server Error", "Try later"), "outage"),
            (chart_error(401, "Unauthorized", "Invalid Crumb"), "outage"),
            (chart_error(404, "Not Found", "No data found"), "unknown-ticker"),
            (reply("Too Many Requests", 429), "rate-limit"),
            (exceptions.Timeout("timed out", 28), "timeout"),
            (exceptions.ProxyError("no proxy", 5), "offline"),
        ],
    )
    def test_diagnosis_and_a_retry_that_retries(self, answer, reason, at_prices, server):
        def intercept(url, params):
            if "/chart/" not in url or at_prices != ("period1" in params):
                return None
            if isinstance(answer, Exception):
                raise answer
            return answer

        server.intercept = intercept
        assert failure("AAPL", start="2020", end="2020").reason == reason
        server.intercept = lambda url, params: None
        assert len(download("AAPL", start="2020", end="2020")) == 262

    def test_an_unknown_ticker_when_the_second_lookup_is_refused(self, server, monkeypatch):
        monkeypatch.setattr("yfinance.base._tz_info_fetch_ctr", 0)
        server.intercept = lambda url, params: reply("{}", 401) if "/quote" in url else None
        assert failure("NOSUCH").reason == "unknown-ticker"
        assert any("/quote" in url for url in server.requests)

    @pytest.mark.parametrize(("code", "reason"), [(6, "offline"), (7, "offline"), (28, "timeout")])
    def test_curls_error_codes_through_the_real_session(self, code, reason, monkeypatch):
        def fail_without_connecting(*args, **kwargs):
            raise CurlError("failed", code)

        monkeypatch.setattr(Curl, "perform", fail_without_connecting)
        monkeypatch.setattr(yahoo, "_new_session", REAL_SESSION)
        assert failure("AAPL").reason == reason

    def test_flaky_works_the_second_time(self):
        assert failure("FLAKY").reason == "offline"
        assert download("FLAKY").name == "FLAKY"

    @pytest.mark.parametrize(
        "dates", [{"end": "1970"}, {"start": "2200"}, {"start": "2020-03-07", "end": "2020-03-08"}]
    )
    def test_an_empty_range_says_which_dates_exist(self, dates):
        error = failure("AAPL", **dates)
        assert error.reason == "empty-range"
        assert f"to {days(adjusted_closes('AAPL'))[-1]}" in str(error)


class TestCache:
    def test_sub_ranges_and_other_intervals_need_no_request(self, server):
        first = download("AAPL", start="2010")
        server.requests.clear()
        pd.testing.assert_series_equal(download("AAPL", start="2010"), first, check_exact=True)
        assert download("AAPL", start="2012", end="2013").equals(first["2012":"2013"])
        assert len(download("AAPL", start="2012", end="2013", interval="monthly")) == 24
        assert server.requests == []

    def test_downloads_are_never_spliced(self, server):
        download("AAPL")
        server.closes = lambda ticker: adjusted_closes(ticker) / 2  # a split
        download("AAPL", start="2000", end="2001")
        halved = adjusted_closes("AAPL")["2000":] / 2
        assert download("AAPL", start="2000").tolist() == halved.tolist()
        assert server.downloads == ["AAPL", "AAPL"]

    @pytest.mark.parametrize("stale", [False, True])
    def test_an_old_copy_is_renewed_and_does_not_shrink(self, stale, server):
        download("AAPL", start="2005")
        age_cached_copy("AAPL", days=3)
        assert "copy" not in notes(download("AAPL", stale=stale))
        download("AAPL", start="2005")
        assert server.downloads == ["AAPL", "AAPL"]

    def test_a_corrupt_file_is_replaced(self, server):
        prices = download("AAPL")
        price_cache.path_of("AAPL").write_text("{")
        assert download("AAPL").equals(prices)
        assert download("AAPL").equals(prices)
        assert server.downloads == ["AAPL", "AAPL"]

    def test_an_unwritable_folder_is_done_without(self, tmp_path, monkeypatch):
        (tmp_path / "file").touch()  # permissions would not stop root
        monkeypatch.setenv("HURSTVIZ_CACHE", str(tmp_path / "file" / "cache"))
        assert len(download("AAPL", start="2020", end="2020")) == 262


class TestOlderCopy:
    def test_days_later_it_is_offered_but_not_substituted(self, go_offline, monkeypatch):
        original = download("AAPL")
        go_offline()
        monkeypatch.setattr(yahoo, "_now", lambda: datetime.now(UTC) + timedelta(days=9))
        error = failure("AAPL")
        assert (error.reason, error.cached_on) == ("offline", str(date.today()))
        assert "stale=True" in str(error)

        copy = download("AAPL", stale=True)
        assert copy.equals(original[-len(copy) :])
        assert len(original) - 9 < len(copy) < len(original)
        assert f"copy downloaded on {date.today()}. It covers less" in notes(copy)

    @pytest.mark.parametrize(("start", "covers_less"), [("2019", False), ("2000", True)])
    def test_it_says_when_it_starts_too_late(self, start, covers_less, go_offline):
        download("AAPL", start="2015")
        age_cached_copy("AAPL", days=3)
        go_offline()
        copy = download("AAPL", start=start, end="2020", stale=True)
        assert f"copy downloaded on {date.today() - timedelta(days=3)}" in notes(copy)
        assert ("covers less" in notes(copy)) is covers_less

    def test_other_dates_and_other_tickers_are_not_offered(self, go_offline):
        download("AAPL")
        go_offline()
        assert failure("AAPL", end="1999", stale=True).cached_on is None
        assert failure("MSFT", stale=True).cached_on is None

    def test_an_empty_answer_does_not_destroy_it(self, server):
        download("AAPL")
        age_cached_copy("AAPL", days=3)
        server.closes = lambda ticker: adjusted_closes(ticker) * np.nan
        assert failure("AAPL").reason == "empty-range"
        assert len(download("AAPL", stale=True)) > 2500


class TestSharing:
    def test_threads_share_one_download_per_ticker(self, server):
        tickers = ["AAPL", "MSFT"] * 4
        with ThreadPoolExecutor(len(tickers)) as pool:
            results = list(pool.map(download, tickers))
        assert sorted(server.downloads) == ["AAPL", "MSFT"]
        assert [prices.iloc[-1] for prices in results] == [
            adjusted_closes(ticker).iloc[-1] for ticker in tickers
        ]

    def test_processes_share_one_download(self, tmp_path, monkeypatch):
        monkeypatch.setenv("FAKE_YAHOO_LOG", str(tmp_path / "log"))
        script = """
            import time
            server.intercept = lambda url, params: time.sleep(0.1)
            print("ready", flush=True)
            input()
            print(download("AAPL", start="2020", end="2020").size)
        """
        pupils = [start_python(script) for _ in range(3)]
        assert [pupil.stdout.readline() for pupil in pupils] == ["ready\n"] * 3
        for pupil in pupils:
            print(file=pupil.stdin, flush=True)
        assert [finish(pupil) for pupil in pupils] == [(0, "262\n", "")] * 3
        assert (tmp_path / "log").read_text() == "AAPL\n"

    @pytest.mark.parametrize("hanging_url", ["fc.yahoo.com", "/chart/"])
    def test_a_hung_download_does_not_block_the_next(self, hanging_url, server):
        hung, release = threading.Event(), threading.Event()

        def hang_once(url, params):
            if hanging_url in url and not hung.is_set():
                hung.set()
                release.wait()

        server.intercept = hang_once
        try:
            assert failure("AAPL", deadline=0.1).reason == "timeout"
            assert hung.wait(30)
            assert download("AAPL").name == "AAPL"
        finally:
            release.set()

    def test_a_lock_that_is_never_released_only_delays(self):
        with price_cache.turn_to_download("AAPL", patience=1), ThreadPoolExecutor(1) as pool:
            assert pool.submit(download, "AAPL", deadline=4).result().name == "AAPL"

    def test_the_callers_own_yfinance_is_left_as_it_was(self):
        shared = YfData()
        session = shared._session
        download("AAPL")
        assert YfData() is shared
        assert shared._session is session
        assert yfinance.config.debug.hide_exceptions is True


class TestProcess:
    def test_silence_a_damaged_yfinance_cache_and_exit_despite_a_hang(self, tmp_path):
        for name in ("tkr-tz.db", "cookies.db"):
            (tmp_path / name).write_text("not a database" * 100)
        script = f"""
            import logging, os, threading, yfinance
            logging.basicConfig(level=logging.INFO)
            yfinance.set_tz_cache_location({str(tmp_path)!r})

            def report(ticker, **options):
                try:
                    print(download(ticker, **options).name)
                except DownloadError as error:
                    print(error.reason)

            for ticker in ["AAPL", "NOSUCH", "LIMITED", "OUTAGE", "EMPTY"]:
                report(ticker)
            os.environ["FAKE_YAHOO_DOWN"] = {str(tmp_path)!r}
            report("MSFT")
            server.intercept = lambda url, params: threading.Event().wait()
            report("MSFT", deadline=0.2)
        """
        printed = "AAPL\nunknown-ticker\nrate-limit\noutage\nempty-range\noffline\ntimeout\n"
        assert finish(start_python(script)) == (0, printed, "")

    def test_with_yfinances_own_cache_working(self, tmp_path):
        script = f"""
            import yfinance
            yfinance.set_tz_cache_location({str(tmp_path)!r})
            for start in ["2015", "2000"]:
                download("AAPL", start=start)
            print(sum("/chart/" in url for url in server.requests))
        """
        assert finish(start_python(script)) == (0, "3\n", "")  # the time zone is asked for once

    def test_yfinance_is_not_imported_with_the_module_or_for_a_cached_copy(self):
        download("AAPL")
        script = (
            "import sys; sys.modules['yfinance'] = sys.modules['curl_cffi'] = None\n"
            "from hurstviz.sources.yahoo import download; print(download('AAPL').name)"
        )
        run = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True)
        assert (run.stdout.strip(), run.stderr) == (b"AAPL", b"")

    def test_the_fake_blocks_curl_and_has_no_yfinance_cache_folder(self):
        with pytest.raises(AssertionError, match="real connection"):
            Curl().perform()
        assert not os.path.exists(yfinance.cache._TzDBManager.get_location())

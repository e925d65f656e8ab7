"""Compare as a screener, without a browser."""

import json
import re
import threading

import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from hurstviz.app.state.settings import Settings
from hurstviz.app.views.compare import queue
from hurstviz.app.views.compare.selection import MOST_SERIES, Compared
from tests import fake_yahoo
from tests.app.test_dashboard import PRICES, said, send, take_offer, upload
from tests.browser.checks import bars_csv, dated_csv
from tests.harness import ROOT, eventually

YEAR = {"view": "compare", "absolute": False, "since": "2020", "until": "2020"}


@pytest.fixture(autouse=True)
def yahoo(monkeypatch):
    for n in range(8):
        monkeypatch.setitem(fake_yahoo.LISTINGS, f"T{n}", fake_yahoo.NEW_YORK)
    return fake_yahoo.install()


def rows(page):
    assert page.wait(120)
    labels = page.parts["forest"]["figure"]["layout"]["meta"]["rows"]
    return [re.sub(", (returns|changes|as is)$", "", label) for label in labels]


def with_file(name, content, **settings):
    page = hv.Dashboard("nile", view="compare", names="", absolute=False, **settings)
    upload(page, name, content)
    return page


def test_a_real_download_of_five_tickers_opens_on_its_closes(yahoo):
    path = ROOT.parent / "shared/files/yfinance_multi.csv"
    if not path.exists():
        pytest.skip("needs ../shared")
    page = with_file(path.name, path.read_bytes())
    assert rows(page) == [f"Close / {name}" for name in ("AAPL", "BA", "MSFT", "ORCL", "TSLA")]
    page.set(names="AAPL, ba")
    assert rows(page) == ["Close / AAPL", "Close / BA"]
    assert yahoo.requests == []


@pytest.mark.parametrize("label", ["AAPL", "aapl", "AAPL.Close", "close_AAPL", "AAPL US Equity"])
def test_a_column_goes_before_a_download_unless_yahoo_is_named(yahoo, label):
    page = with_file("two.csv", dated_csv(**{label: PRICES, "AAPLE": PRICES[::-1]}))
    page.set(names="AAPL")
    assert (rows(page), yahoo.requests) == ([label], [])
    page.set(names="AAPL yahoo:AAPL", since="2021", until="2021")
    assert (len(rows(page)), yahoo.downloads) == (2, ["AAPL"])


@pytest.mark.parametrize(
    ("typed", "found"),
    [
        ("yahoo:T1", ["T1"]),
        ("brk.t1, Rhine, upper; 7203", ["BRK.T1", "Rhine, upper", "7203.T1"]),
    ],
)
def test_the_end_of_a_ticker_names_no_column_and_a_comma_may_be_in_one(typed, found):
    columns = dict.fromkeys(["7203.T1", "BRK.T1", "Rhine, upper"], PRICES)
    page = with_file("odd.csv", dated_csv(**columns), since="2021")
    page.set(names=typed, columns=False, since="2021", until="2021")
    assert rows(page)[: len(found)] == found


def test_a_word_that_fits_several_columns_takes_them_all():
    page = with_file("bars.csv", bars_csv("A", "B"))
    page.set(names="high")
    assert rows(page) == ["High / A", "High / B"]


def test_the_columns_of_a_replaced_file_are_not_downloaded(yahoo):
    page = with_file("old.csv", dated_csv(T1=PRICES, T2=PRICES[::-1]))
    page.set(names="T1")
    assert rows(page) == ["T1"]
    step, query = page._header["step"], page._header["query"]
    upload(page, "new.csv", dated_csv(Rhine=PRICES, Elbe=PRICES[::-1]))
    assert page.wait(120)
    page.receive({"type": "return", "step": step, "query": query})
    assert (rows(page), yahoo.requests) == (["Rhine", "Elbe"], [])


def test_a_link_says_that_it_brings_no_file(yahoo):
    page = hv.Dashboard(view="how")
    page.receive({"type": "hello", "query": "v=1&view=compare&source=file&names=T1"})
    assert "Choose the file again" in said(page, "notices")
    assert yahoo.requests == []


def test_one_cause_is_told_once_and_the_row_that_is_left_is_named():
    page = with_file("three.csv", dated_csv(a=1.5, b=hv.load("djia").to_numpy(), c=1.5))
    page.set(columns=True)
    assert said(page, "notices").count("constant") == 1
    assert said(page, "notices").startswith("a and c: ")
    assert said(page, "answer").startswith("No clear trending or reversal in b.")


def test_a_name_that_pushes_a_column_out_says_so(monkeypatch):
    monkeypatch.setattr("hurstviz.app.views.compare.selection.MOST_SERIES", 2)
    monkeypatch.setattr("hurstviz.app.views.compare.page.MOST_SERIES", 2)
    page = with_file("bars.csv", bars_csv("A", "B"))
    page.set(names="nile")
    assert "leaves out Close / B of the file" in said(page, "notices")


def test_other_names_join_the_files_series_and_columns_takes_them_all():
    page = with_file("bars.csv", bars_csv("A", "B"))
    page.set(names="sunspots")
    assert rows(page) == ["sunspots", "Close / A", "Close / B"]
    page.set(names="", columns=True)
    assert len(rows(page)) == 10


def test_an_unreadable_file_downloads_nothing_and_can_be_put_aside(yahoo):
    page = with_file("noise.bin", bytes(range(256)) * 20, since="2020")
    assert "binary" in said(page, "notices")
    take_offer(page, "Discard this file")
    assert yahoo.requests == []
    page.set(names="AAPL")
    assert rows(page) == ["AAPL"]


def test_too_many_names_are_refused_before_any_download(yahoo):
    page = hv.Dashboard(view="compare", names=" ".join(f"T{n}" for n in range(MOST_SERIES + 1)))
    assert "at most 500 series, and there are 501" in said(page, "notices")
    assert yahoo.requests == []


def test_a_few_download_at_a_time(yahoo):
    together, active, most = threading.Barrier(queue.DOWNLOADS_AT_ONCE), set(), []

    def intercept(url, params):
        if "period1" in params:
            active.add(url)
            most.append(len(active))
            if url[-2:] in ("T0", "T1", "T2"):
                together.wait(60)
            active.remove(url)

    yahoo.intercept = intercept
    page = hv.Dashboard(names=" ".join(f"T{n}" for n in range(8)), **YEAR)
    assert rows(page) == [f"T{n}" for n in range(8)]
    assert max(most) == queue.DOWNLOADS_AT_ONCE


def test_a_rate_limit_pauses_keeps_the_rows_and_ends_by_itself(yahoo, monkeypatch):
    def refuse(url, params):
        if "/chart/T" in url and not url.endswith("T0"):
            return fake_yahoo.reply("Too Many Requests", 429)

    yahoo.intercept = refuse
    page = hv.Dashboard(names=" ".join(f"T{n}" for n in range(8)), **YEAR)
    assert rows(page) == ["T0"]
    assert "7 more to come" in said(page, "answer")
    assert "is raised for 8 tests" in said(page, "answer")
    assert "in about 1 minute" in said(page, "notices")
    asked = len(yahoo.requests)
    assert not any(url.endswith("T7") for url in yahoo.requests)
    page.set(sort="dfa")
    assert (rows(page), len(yahoo.requests)) == (["T0"], asked)

    monkeypatch.setattr(queue, "PAUSES", (0.5,) * 1000)
    take_offer(page, "Go on now")
    page.wait(120)
    yahoo.intercept = lambda url, params: None
    eventually(lambda: "notices" not in page.parts and len(rows(page)) == 8, "the rest")
    assert sorted(yahoo.downloads) == [f"T{n}" for n in range(8)]


def test_a_row_opens_with_its_range_and_transform_and_going_back_undoes_that():
    page = hv.Dashboard("nile", view="compare", names="djia treering", until="1995")
    before, table = page.settings, said(page, "table")
    send(page, open=json.dumps(["djia", "absolute returns"]))
    page.wait(120)
    alone = hv.analyze(hv.load("djia", end="1995"), "absolute returns")
    assert page.analysis.rows()[1]["h"] == alone.rows()[1]["h"]
    page.set(view="compare")
    assert (page.settings, said(page, "table")) == (before, table)

    send(page, open=json.dumps(["treering", "as is"]))
    assert "picked from 2" in said(page, "notices")
    page.set(start="0")
    assert said(page, "notices") == ""


def test_the_page_measures_volatility_as_explore_does_and_a_released_link_as_it_did():
    fresh, _ = links.followed(Settings(), "view=compare")
    released, _ = links.followed(Settings(), "v=1&view=compare")
    assert [s.of(Compared).volatility for s in (fresh, released)] == [
        "log range",
        "absolute returns",
    ]
    assert links.link_to(fresh) == "v=1&view=compare&volatility=log+range"

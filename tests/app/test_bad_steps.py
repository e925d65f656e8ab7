"""A bad step never costs the good state, and nothing from a file reaches Yahoo."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from tests import fake_yahoo
from tests.app.test_dashboard import PRICES, said, send, take_offer, upload
from tests.app.test_scopes import address_of, control
from tests.app.test_screener import rows
from tests.browser.checks import dated_csv

GOOD = dated_csv(Close=PRICES)
BAD = {
    "constant": dated_csv(Close=np.ones(300)),
    "short": dated_csv(Close=PRICES[:10]),
    "empty": b"",
    "words": b"no numbers here",
}


@pytest.fixture(autouse=True)
def yahoo():
    return fake_yahoo.install()


@pytest.mark.parametrize("bad", BAD)
def test_a_bad_upload_leaves_the_analysis_and_its_settings(bad):
    page = hv.Dashboard("nile")
    upload(page, "good.csv", GOOD)
    assert page.wait(120)
    send(page, every="week")
    before, good_step = said(page, "table"), address_of(page)
    upload(page, "bad.csv", BAD[bad])
    assert "Below is still the analysis" in said(page, "notices")
    assert said(page, "table") == before
    assert control(page, "settings", "every")["value"] == "week"

    page.receive(good_step)
    assert (said(page, "notices"), said(page, "table")) == ("", before)


def test_a_bad_upload_can_be_discarded_and_a_good_one_resets_the_series_settings():
    page = hv.Dashboard("djia", every="month")
    before = said(page, "table")
    upload(page, "bad.csv", BAD["constant"])
    take_offer(page, "Discard this file")
    assert (said(page, "notices"), said(page, "table")) == ("", before)
    upload(page, "good.csv", GOOD)
    assert page.wait(120)
    assert len(page.analysis.data.series) == len(PRICES) - 1


@pytest.mark.parametrize("bad", BAD)
def test_compare_keeps_its_table_tickers_and_dates_through_uploads(bad):
    page = hv.Dashboard(view="compare", names="MSFT, djia", since="1995", absolute=False)
    before = said(page, "table")
    upload(page, "bad.csv", BAD[bad])
    assert "still the earlier comparison" in said(page, "notices")
    assert said(page, "table") == before
    upload(page, "good.csv", GOOD)
    assert rows(page) == ["MSFT", "djia", "Close"]
    assert control(page, "settings", "since")["value"] == "1995"


def test_choosing_file_without_an_upload_leaves_compare_working():
    page = hv.Dashboard(view="compare", names="nile")
    send(page, view="explore", source="file")
    assert page.wait(120)
    send(page, view="compare")
    assert (rows(page), said(page, "notices")) == (["nile"], "")


def test_a_stacked_files_headers_and_tickers_are_never_downloaded(yahoo):
    days = pd.bdate_range("2020", periods=len(PRICES), name="Date")
    bars = pd.DataFrame({"High": PRICES + 1, "Low": PRICES - 1, "Close": PRICES, "Volume": 7}, days)
    stacked = pd.concat(dict.fromkeys(["MSFT", "SECRET"], bars), names=["Ticker"])
    page = hv.Dashboard(view="compare", names="", absolute=False)
    upload(page, "stacked.csv", stacked.to_csv().encode())
    send(page, names="Volume, low, secret MSFT")
    assert "Not sent to Yahoo Finance" in said(page, "notices")
    assert rows(page) == ["MSFT", "SECRET"]
    assert yahoo.requests == []
    send(page, names="yahoo:MSFT")
    assert rows(page) == ["yahoo:MSFT", "MSFT", "SECRET"]
    assert yahoo.downloads == ["MSFT"]


def test_a_link_made_beside_a_file_keeps_its_tickers_and_none_of_the_files_names():
    page = hv.Dashboard(view="compare", names="nile", absolute=False)
    upload(page, "two.csv", dated_csv(north=PRICES, south=PRICES[::-1]))
    assert page.wait(120)
    send(page, ticked="1")
    assert rows(page) == ["nile", "south"]
    link = links.link_to(page.settings)
    assert "south" not in link
    reloaded = hv.Dashboard(view="how")
    reloaded.receive({"type": "hello", "query": link})
    assert rows(reloaded) == ["nile"]


def test_the_ticker_box_takes_the_prefix_that_python_needs():
    page = hv.Dashboard("nile")
    send(page, source="ticker", ticker="yahoo:msft")
    assert "MSFT" in said(page, "answer")
    assert said(page, "notices") == ""


def test_a_cutoff_too_large_for_a_short_range_is_set_aside_and_comes_back():
    page = hv.Dashboard("djia", cutoffs={"dfa": 400})
    before = said(page, "table")
    send(page, start="1999")
    assert "the default is used" in said(page, "notices")
    assert said(page, "table") not in ("", before)
    send(page, start="")
    assert said(page, "table") == before


def test_a_clicked_window_opens_the_same_values_although_the_price_passes_zero_elsewhere():
    prices = 100 * np.exp(0.01 * hv.simulate("white", 900).cumsum())
    prices[100] = -3
    page = hv.Dashboard("nile")
    upload(page, "oil.csv", dated_csv(Close=prices))
    assert page.wait(120)
    send(page, transform="absolute returns")
    assert page.wait(120)
    whole = page.analysis.data.series
    send(page, view="rolling", window="250")
    assert page.wait(120)
    send(page, open=str(whole.index[-1].date()))
    assert page.wait(120)
    assert page.analysis.data.series.to_dict() == whole[-250:].to_dict()

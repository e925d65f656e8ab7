"""The second line under a price's headline, and the click that opens it."""

import re

import pytest

import hurstviz as hv

pytestmark = pytest.mark.slow


def test_the_first_screen_gives_the_verdict_on_volatility_and_opens_it(visit):
    visitor = visit()
    line = visitor.part("volatility")
    assert hv.explain("djia").volatility_verdict in line.text_content()
    assert line.bounding_box()["y"] < 250
    visitor.press("Open the absolute returns")
    assert visitor.headline == hv.explain("djia", "absolute returns").verdict
    assert visitor.press("Back to the returns").headline == hv.explain("djia").verdict
    visitor.page.go_back()
    line.get_by_role("button", name="Back to the returns").wait_for()


def test_simulated_bars_open_on_their_range_and_survive_a_reload(visit):
    visitor = visit("?v=1&source=simulate&process=long-memory-bars&h=0.8")
    visitor.press("Open the log range")
    expected = hv.explain(hv.simulate("long-memory-bars", 2048, h=0.8), "log range")
    assert f"H = {expected.h:.2f}" in visitor.part("reading-h").text_content()
    assert re.search(r"true H[^.]* is 0.80", visitor.part("prepared").text_content())
    headline = visitor.headline
    visitor.page.reload()
    assert visitor.settle().headline == headline


def test_a_ticker_has_its_range_and_a_series_without_one_offers_absolute_returns(visit):
    visitor = visit("?ticker=AAPL")
    visitor.press("Open the log range")
    assert "The volatility of AAPL (log range" in visitor.headline
    visitor = visit("?v=1&transform=log+range")
    assert "needs highs and lows" in visitor.notices
    visitor.press("Use absolute returns")
    assert "The volatility of DJIA (absolute returns)" in visitor.headline


def test_compare_can_take_the_range_and_opens_that_row(visit):
    visitor = visit("?v=1&view=compare&names=AAPL")
    visitor.choose("volatility", "log range")
    visitor.press("(log range)")
    assert "The volatility of AAPL (log range" in visitor.headline

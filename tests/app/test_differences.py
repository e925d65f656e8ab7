"""Splits and pairs on the page, in its links and in its exports."""

import io

import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from tests import fake_yahoo
from tests.app.test_dashboard import said, send


@pytest.fixture(autouse=True)
def yahoo():
    return fake_yahoo.install()


def exported(page, kind):
    sent = []
    page.send_file = lambda name, content, page: sent.append(content)
    send(page, export=kind)
    assert page.wait(120)
    return sent[0]


def reopened(page):
    other = hv.Dashboard(view="how")
    other.receive({"type": "hello", "query": links.link_to(page.settings)})
    return other


def test_the_rolling_view_tests_a_date(capsys):
    page, expected = (
        hv.Dashboard("djia", view="rolling", step=50),
        hv.h_difference("djia", split="1995"),
    )
    assert "too eager" in said(page, "body")
    send(page, split="1995")
    assert expected.sentence in said(page, "change")
    assert expected.sentence in said(reopened(page), "change")
    assert pd.read_csv(io.StringIO(exported(page, "csv")))["change"][0] == pytest.approx(
        expected.estimate
    )
    exec(said(page, "snippet"), {})
    assert expected.sentence in capsys.readouterr().out

    send(page, split="2020")
    assert "outside the data" in said(page, "change")
    assert "The latest H" in said(page, "answer")


def test_compare_splits_at_a_date_and_compares_two_ticked_rows(capsys):
    span = {"start": "1991", "end": "1999"}
    page = hv.Dashboard(
        view="compare", names="djia MSFT AAPL", since="1991", until="1999", absolute=False
    )
    send(page, split_at="1995")
    assert "H changed" in said(page, "answer")
    assert "H before" in said(page, "changes")
    for name in ("AAPL", "djia", "MSFT"):  # the third tick replaces the first
        send(page, tick_row=name)
    both = hv.load("djia", **span), hv.load("yahoo:MSFT", **span)
    difference, correlation = hv.h_difference(*both), hv.dcca(*both)
    for shown in (page, reopened(page)):
        assert difference.interval_in_words in said(shown, "pair_text")
        assert shown.parts["pair_1"]["figure"]["data"][1]["y"] == pytest.approx(correlation.rho)
    row = pd.read_csv(io.StringIO(exported(page, "csv"))).set_index("series").loc["MSFT"]
    assert row[["difference", "dcca_pvalue"]].tolist() == pytest.approx(
        [difference.estimate, correlation.pvalue]
    )
    assert difference.interval_in_words in exported(page, "report")
    exec(said(page, "snippet"), {})
    assert difference.interval_in_words in capsys.readouterr().out

    send(page, tick_row="MSFT")
    assert said(page, "pair") == ""


def test_two_rows_that_cannot_be_compared_say_why():
    page = hv.Dashboard(view="compare", names="djia nile", absolute=False, pair='["djia", "nile"]')
    assert said(page, "pair_text").count("sampling intervals differ") == 1

"""The page's logic, without a browser."""

import dataclasses
import json
import re
import threading
from html import unescape

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app import views
from hurstviz.app.navigation import links
from hurstviz.app.sidebar import MAX_UPLOAD
from hurstviz.app.state import request
from hurstviz.app.state.settings import Settings
from tests import fake_yahoo
from tests.browser.checks import dated_csv

PRICES = 100 * np.exp(0.01 * np.cumsum(hv.simulate("white", 300, seed=1)))


@pytest.fixture(autouse=True)
def offline():
    fake_yahoo.install()


def said(page, part):
    assert page.wait(120)
    return unescape(re.sub("<[^>]+>", "", page.parts.get(part, {}).get("html", "")))


def send(page, **values):
    page.receive({"type": "set", "values": values})


def upload(page, name, content):
    page.receive(
        {"type": "upload", "name": name, "size": len(content), "at": 0}, [memoryview(content)]
    )


def take_offer(page, label):
    assert page.wait(120)
    (offer,) = (
        control for control in page.parts["offers"]["controls"] if label in control["label"]
    )
    send(page, **{offer["name"]: offer["value"]})


def assert_the_snippet_reproduces(page, **names):
    exec(said(page, "snippet"), names)
    drawn = {trace["name"]: trace["x"] for trace in page.parts["forest"]["figure"]["data"]}
    for row in names["analysis"].rows():
        assert drawn[row["label"]] == [row["h"]]
        assert drawn[f"{row['label']} null band"][:2] == [row["low"], row["high"]]


@pytest.mark.parametrize(
    "settings",
    [
        {"example": "djia", "start": "1998", "paper": True, "level": 0.9, "cutoffs": {"dfa": 20}},
        {"example": "sunspots", "end": 1950, "order": 2, "correction": "none", "scales": "dyadic"},
        {
            "source": "simulate",
            "length": 100,
            "h": 0.99,
            "transform": "squared returns",
            "start": 10,
        },
        {
            "source": "simulate",
            "process": "spiky",
            "length": 250,
            "transform": "absolute returns",
            "end": 200,
        },
        {"example": "nile", "remove": "shifts,trend"},
        {"source": "simulate", "process": "arfima", "ar": 0.9, "length": 250},
        {"source": "ticker", "ticker": "MSFT", "interval": "monthly", "null": "ar1", "seed": 3},
    ],
)
def test_the_snippet_reproduces_the_page(settings):
    page = hv.Dashboard("nile")
    page.receive(
        {"type": "hello", "query": links.link_to(hv.Dashboard("nile", **settings).settings)}
    )
    assert_the_snippet_reproduces(page)


def test_the_snippet_reproduces_a_file_and_a_series(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "it's.csv").write_bytes(dated_csv(Close=PRICES, Open=PRICES[::-1]))
    page = hv.Dashboard(tmp_path / "it's.csv", start="2021-03")
    send(page, **{"read.column": "Open"})
    assert_the_snippet_reproduces(page)
    assert_the_snippet_reproduces(hv.Dashboard(PRICES, start=20), your_data=PRICES)


def test_settings_survive_a_link():
    settings, problems = links.updated(
        Settings(),
        {
            "ticker": "M&M.NS",
            "names": "a, b#c",
            "paper": "1",
            "absolute": "0",
            "methods": "gph,rs",
            "cutoff.rs": "20",
            "h": "0.35",
        },
    )
    assert problems == []
    assert links.followed(Settings(example="nile"), links.link_to(settings)) == (settings, [])


@pytest.mark.parametrize(
    "query",
    [
        "level=nan",
        "level=2",
        "length=99999999",
        "example=../x",
        "methods=",
        "cutoff.dfa=-3",
        "seed=1.5",
        "ticker=%00",
        "v=2&example=wti",
    ],
)
def test_an_invalid_parameter_is_reported_and_changes_nothing(query):
    settings, problems = links.followed(Settings(), query)
    assert dataclasses.replace(settings, source="example") == Settings()
    assert len(problems) == 1


def test_invalid_arguments_raise():
    with pytest.raises(hv.DataError, match="no setting colour"):
        hv.Dashboard("nile", colour="red")
    with pytest.raises(hv.DataError, match="no file or example"):
        hv.Dashboard("nil")


def test_a_fault_in_a_view_is_shown_and_survived(monkeypatch):
    page = hv.Dashboard("nile")
    monkeypatch.setitem(
        views.VIEWS, "how", dataclasses.replace(views.VIEWS["how"], render=lambda context: 1 / 0)
    )
    page.set(view="how")
    assert "ZeroDivisionError" in said(page, "notices")
    page.set(view="explore")
    assert "Nile" in said(page, "answer")
    assert said(page, "notices") == ""


def test_a_slow_download_blocks_nothing_and_is_dropped(monkeypatch):
    started, release, load = threading.Event(), threading.Event(), request.load

    def slow(source, **options):
        if source.startswith("yahoo:"):
            started.set()
            release.wait()
            source, options = "wti", {}
        return load(source, **options)

    monkeypatch.setattr(request, "load", slow)
    page = hv.Dashboard("yahoo:AAPL")
    assert started.wait(120)
    page.set(source="example", example="nile")
    assert "Nile" in said(page, "answer")
    release.set()


def test_cached_prices_are_offered_with_their_date(tmp_path, monkeypatch):
    hv.load("yahoo:AAPL")
    fake_yahoo.age_cached_copy("AAPL", 3)
    monkeypatch.setenv("FAKE_YAHOO_DOWN", str(tmp_path))
    page = hv.Dashboard("yahoo:AAPL", interval="monthly")
    assert "Could not reach" in said(page, "notices")
    assert said(page, "answer") == ""
    take_offer(page, "Use the prices saved on")
    assert said(page, "answer").startswith("AAPL")
    assert "its monthly returns" in said(page, "answer")


def test_the_ways_out_of_negative_prices_and_duplicate_dates_are_offered():
    page = hv.Dashboard("nile")
    rows = dated_csv(Close=np.where(np.arange(300) == 9, -37, PRICES)).splitlines(keepends=True)
    upload(page, "oil.csv", b"".join([*rows, rows[-1][:11] + b"99.5\n"]))
    assert "2022-02-25" in said(page, "notices")
    take_offer(page, "last")
    page.set(transform="log returns")
    assert "2021-01-15" in said(page, "notices")
    take_offer(page, "differences")
    assert "299 differences" in said(page, "prepared")


def test_a_cutoff_that_does_not_fit_a_series_gives_way_to_the_default():
    page = hv.Dashboard("nile", cutoffs={"gph": 80})
    assert "80 for GPH does not fit 100 values" in said(page, "notices")
    assert "Nile" in said(page, "answer")


def test_the_kernel_enforces_the_upload_limit_too():
    page = hv.Dashboard("nile")
    page.receive(
        {"type": "upload", "name": "x", "size": MAX_UPLOAD + 1, "at": 0}, [memoryview(b"1")]
    )
    assert "at most 50 MB" in said(page, "notices")


@pytest.mark.parametrize("view", ["explore", "rolling", "how"])
@pytest.mark.parametrize(
    "index",
    [
        None,
        pd.date_range("2020-03-20", periods=300, freq="90min", tz="Europe/Warsaw"),
        [f"row {n}" for n in range(300)],
    ],
)
def test_every_kind_of_index_works_in_every_view(view, index):
    page = hv.Dashboard(pd.Series(PRICES, index), view=view)
    assert said(page, "notices") == ""
    json.dumps(page.parts, allow_nan=False)
    if view == "rolling":
        path = page.parts["rolling"]["figure"]["data"][1]
        send(page, open=str(path["x"][40]))
        assert said(page, "notices").startswith("This window was picked")
        drawn = {trace["name"]: trace["x"] for trace in page.parts["forest"]["figure"]["data"]}
        assert drawn["DFA"] == pytest.approx([path["y"][40]], abs=1e-10)


def test_a_link_that_fails_does_not_fall_back_on_the_default_series():
    page = hv.Dashboard("nile")
    assert "Nile" in said(page, "answer")
    page.receive({"type": "hello", "query": "?v=1&source=ticker&ticker=NOSUCH"})
    assert "does not know the ticker" in said(page, "notices")
    assert said(page, "answer") == ""


def test_a_link_of_format_1_keeps_its_meaning():
    link = "?v=1&view=rolling&example=wti&transform=absolute+returns"
    link += "&level=0.9&cutoff.dfa=20&window=250"
    expected = Settings().with_values(
        view="rolling", example="wti", transform="absolute returns", level=0.9, window=250
    )
    assert links.followed(Settings(), link) == (expected.with_values(cutoffs=(("dfa", 20),)), [])


def test_compare_takes_the_columns_of_an_upload_all_or_by_name():
    page = hv.Dashboard("nile", view="compare", names="", absolute=False)
    upload(page, "rates.csv", dated_csv(**{"US dollar": PRICES, "Yen": PRICES[::-1]}))
    assert all(name in said(page, "table") for name in ("US dollar", "Yen"))
    page.set(columns=False, names="nile, US dollar")
    assert [name in said(page, "table") for name in ("nile", "US dollar", "Yen")] == [
        True,
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("settings", "headline"),
    [
        ({"names": "Sunspots", "null": "white"}, "More persistence than white noise in sunspots."),
        ({"names": "nile", "level": 0.99, "null": "white"}, "Too short to tell: nile."),
        ({}, "No clear trending or reversal in djia. Strong evidence of long memory in campito."),
        ({"names": "nile treering", "seed": 1}, "Strong evidence of long memory in treering."),
    ],
)
def test_the_headline_of_a_comparison_agrees_with_its_table(settings, headline):
    assert said(hv.Dashboard(view="compare", **settings), "answer").startswith(headline)


def test_an_opened_window_warns_of_cherry_picking_and_leaves_the_transform_alone():
    page = hv.Dashboard("djia", view="rolling", start="1999", order=3)
    assert "by DFA" in said(page, "answer")
    assert "n = 10" in said(page, "notes")
    send(page, open="1999-10-01")
    assert "picked from many" in said(page, "notices")
    assert page.settings.recipe().transform == "auto"
    send(page, whole="")
    assert said(page, "notices") == ""


def test_rolling_tells_a_changing_h_from_a_steady_one():
    steady = hv.simulate("fgn", 2500, h=0.8)
    changing = np.concatenate([hv.simulate("fgn", 1250, h=h) for h in (0.3, 0.9)])
    for values, headline in ((steady, "No sign that H changes"), (changing, "H seems to change")):
        answer = said(hv.Dashboard(values, view="rolling", step=20), "answer")
        h = hv.rolling(values, 500, 20, simultaneous=False)["h"]
        assert answer.startswith(headline)
        assert f"from {h.min():.2f} to {h.max():.2f}" in answer
        assert f"The latest H is {h.iloc[-1]:.2f}" in answer


def test_choices_about_a_file_outlast_a_look_at_another_source():
    page = hv.Dashboard("nile")
    upload(page, "two.csv", dated_csv(Rhine=PRICES, Elbe=PRICES[::-1]))
    take_offer(page, "Elbe")
    page.set(source="example")
    page.set(source="file")
    assert "two.csv (Elbe)" in said(page, "answer")


def test_an_upload_is_read_once_for_all_its_columns(monkeypatch):
    reads, read = [], request.load_table
    monkeypatch.setattr(request, "load_table", lambda *a, **k: reads.append(k) or read(*a, **k))
    page = hv.Dashboard("nile", view="compare", names="", absolute=False)
    upload(page, "two.csv", dated_csv(Rhine=PRICES, Elbe=PRICES[::-1]))
    assert "Elbe" in said(page, "table")
    send(page, view="explore", **{"read.column": "Rhine"})
    assert "Rhine" in said(page, "answer")
    assert len(reads) == 1


def test_the_headline_arrives_before_any_band():
    page, seen = hv.Dashboard("nile"), []
    page.wait()
    page.publish = lambda parts, **header: seen.append(parts)
    page.set(example="sunspots", seed=12345)
    page.wait()
    first = next(parts for parts in seen if "11-year cycle" in parts["answer"]["html"])
    assert "forest" not in first
    assert "being simulated" in first["answer"]["html"]
    assert "spectrum" in first


def test_a_removal_is_shown_only_where_it_can_be_undone():
    page = hv.Dashboard("nile", remove="shifts", view="how")
    assert f"H = {hv.rs(hv.load('nile')).h:.3f}" in said(page, "words-3")
    page.set(view="explore", null="white")
    page.wait()
    assert page.parts["removal"]["controls"][0]["label"] == "Put back the shifts"
    page.set(example="sunspots")
    assert "remove" not in links.link_to(page.settings)


def test_a_window_from_a_link_is_not_rolled_inside_either():
    page = hv.Dashboard("sunspots", start=1800, end=1899, picked=True)
    page.set(view="rolling")
    assert page.settings == Settings(view="rolling", example="sunspots")


def test_a_step_back_to_a_replaced_file_says_so():
    page, sent = hv.Dashboard("nile"), []
    page.send = lambda message, buffers=None: sent.append(message)
    upload(page, "first.csv", dated_csv(Close=PRICES))
    page.wait(120)
    step = {"step": sent[-1]["step"], "query": sent[-1]["query"]}
    upload(page, "second.csv", dated_csv(Close=PRICES[::-1]))
    page.wait(120)
    page.receive({"type": "return", **step})
    assert "earlier file. Here is second.csv" in said(page, "notices")


def test_other_nulls_are_tried_when_their_card_is_unfolded():
    page = hv.Dashboard("nile")
    assert said(page, "rivals") == ""
    page.set(rivals=True)
    assert "a fitted AR(1)0.67survives" in said(page, "rivals")
    for sentence in (test(hv.load("nile")).sentence for test in (hv.lo_test, hv.qu_test)):
        assert sentence in said(page, "rivals")
        assert sentence in unescape(hv.report(page.analysis))


def test_a_card_that_needs_more_values_says_so_and_heartbeats_get_their_two_exponents():
    page = hv.Dashboard("nile", multifractal=True, slopes=True)
    assert "needs at least 128 values" in said(page, "multifractal")
    page.set(example="heartbeat", end=999, multifractal=False)
    found = hv.heart_rate_dfa(hv.load("heartbeat", end=999))
    assert f"α14 to 16{found.alpha1:.3f}" in said(page, "slopes-table")
    page.set(example="sunspots")
    assert "α1" not in said(page, "slopes-table")


def test_a_false_claim_about_simulated_volatility_is_called_false_and_tallied():
    # Two short memories of volatility pass for long memory in most paths of this length.
    page = hv.Dashboard(process="two-factor-bars", length=8192)
    assert page.wait(120)
    truths = [said(page, "truth")]
    send(page, draw="1")
    truths.append(truth := said(page, "truth"))
    assert "of the volatility (log range) is 0.50, so this claim is false" in " ".join(truths)
    assert "Verdicts on the volatility (log range) of the 2 paths drawn so far: " in truth
    assert "strong" in truth.rpartition("so far: ")[2]
    assert "Verdicts on the returns of the 2 paths" in truth


def test_the_volatility_has_a_way_back_and_the_first_card_a_variance_ratio():
    page = hv.Dashboard(transform="absolute returns")
    assert "Back to the returns" in said(page, "volatility")
    send(page, transform="auto", drawn="ratio")
    page.wait()
    assert page.parts["series"]["figure"]["data"][1]["y"] == page.analysis.direction.ratios.tolist()

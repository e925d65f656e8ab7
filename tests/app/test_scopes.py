"""What is shown is what was asked for: no setting leaks to a place that it does not belong to."""

import io
import json
import re

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from tests import fake_yahoo
from tests.app.test_dashboard import said, send, upload


@pytest.fixture(autouse=True)
def yahoo():
    return fake_yahoo.install()


def table_of(*names):
    return (
        pd.DataFrame(hv.simulate("white", 200, paths=len(names)), columns=names)
        .to_csv(index=False)
        .encode()
    )


def control(page, part, name):
    assert page.wait(120)
    return next(control for control in page.parts[part]["controls"] if control["name"] == name)


@pytest.fixture
def comparing_columns():
    page = hv.Dashboard(view="compare")
    upload(page, "first.csv", table_of("MSFT", "AAPL", "other"))
    send(page, names="MSFT, AAPL")
    assert "MSFT" in said(page, "table")
    return page


@pytest.mark.parametrize("view", ["compare", "explore"])
def test_a_files_column_names_end_with_the_file(comparing_columns, yahoo, view):
    send(comparing_columns, view=view)
    upload(comparing_columns, "second.csv", table_of("north", "south"))
    send(comparing_columns, view="compare")
    assert "north" in said(comparing_columns, "table")
    assert control(comparing_columns, "settings", "names")["value"] == ""
    assert yahoo.requests == []


@pytest.mark.parametrize("change", [{"read.skip_rows": "1"}, {"drop": ""}])
def test_they_end_with_its_reading_too(comparing_columns, yahoo, change):
    send(comparing_columns, **change)
    assert "MSFT" not in said(comparing_columns, "table")
    assert yahoo.requests == []


@pytest.mark.parametrize("source", ["file", "example"])
def test_a_reload_asks_for_the_file_again(comparing_columns, yahoo, source):
    send(comparing_columns, source=source)
    reloaded = hv.Dashboard(view="how")
    reloaded.receive({"type": "hello", "query": links.link_to(comparing_columns.settings)})
    assert "Choose the file again" in said(reloaded, "notices")
    assert said(reloaded, "table") == ""
    send(reloaded, drop="")
    assert "nile" in said(reloaded, "table")
    assert yahoo.requests == []


@pytest.mark.parametrize("meanwhile", [{}, {"end": "1995"}, {"view": "rolling"}, {"every": "week"}])
def test_an_opened_rows_transform_stays_out_of_the_table(meanwhile):
    page = hv.Dashboard(view="compare", names="djia, nile")
    before = said(page, "table")
    send(page, open=json.dumps(["djia", "absolute returns"]))
    send(page, **meanwhile)
    assert page.transform == "absolute returns"
    send(page, view="compare")
    assert said(page, "table") == before


def test_explore_and_compare_each_keep_their_own_transform():
    page = hv.Dashboard(transform="absolute returns")
    send(page, view="compare")
    assert page.transform == "auto"
    send(page, transform="differences")
    send(page, view="how")
    assert page.transform == "absolute returns"
    send(page, view="compare")
    assert page.transform == "differences"


@pytest.mark.parametrize("view", ["rolling", "how"])
def test_a_view_that_ignores_a_removal_says_so(view):
    page = hv.Dashboard("nile", remove="shifts", view=view)
    assert "only Explore removes the shifts" in said(page, "notices")


def test_a_failed_load_leaves_exactly_the_analysis_that_was_there():
    page = hv.Dashboard("djia", transform="absolute returns", end="1995", cutoffs={"dfa": 40})
    before = [said(page, part) for part in ("answer", "table", "chip")]
    page.set(ticker="NOSUCH")
    assert "still the analysis of DJIA absolute" in said(page, "notices")
    assert [said(page, part) for part in ("answer", "table", "chip")] == before


@pytest.mark.parametrize("start", ["2050", "1999-12-20"])
def test_a_refused_range_is_not_in_the_chip(start):
    page = hv.Dashboard("djia")
    assert page.wait(120)
    send(page, start=start)
    assert said(page, "chip") == ""
    assert control(page, "offers", "whole")["label"] == "Take the whole series"


def test_a_study_goes_when_its_process_is_changed():
    page = hv.Dashboard(view="calibration")
    send(page, run="1")
    assert "AR(1)" in said(page, "rates")
    send(page, study_process="garch")
    assert "outside the simulated band" not in said(page, "rates")


def test_calibration_names_no_h_that_needs_a_longer_series():
    answer = said(hv.Dashboard(view="calibration", study_length=4096), "answer")
    assert "H ≥ 0.61" in answer
    assert "about 4,700. That is with the paper's box sizes" in answer


def test_rolling_dates_its_last_window_and_keeps_the_slider_for_one_too_long():
    page = hv.Dashboard("djia", view="rolling", step=1000)
    assert "ends at 1999-11-22, 26 values before the series does" in said(page, "answer")
    assert page.parts["rolling"]["figure"]["layout"]["xaxis"]["hoverformat"] == "%Y-%m-%d"
    send(page, window="5000")
    assert "longer than the series" in said(page, "notices")
    assert control(page, "windows", "window")["value"] == "5000"


def test_a_missed_truth_is_said_with_its_rate_and_the_tally_survives_a_slider():
    page = hv.Dashboard(process="fgn")
    assert said(page, "truth") == ""
    send(page, draw="1")
    assert "The true H of the values is 0.70, so the verdict missed" in said(page, "truth")
    assert "Of 100 other paths like it" in said(page, "truth")
    send(page, draw="2")
    tally = said(page, "truth")
    assert "Verdicts on the values of the 3 paths drawn so far" in tally
    send(page, **{"cutoff.dfa": "40"})
    assert said(page, "truth") == tally
    ticks = next(t for t in page.parts["forest"]["figure"]["data"] if t["name"] == "DFA, earlier")
    paths = (hv.simulate("fgn", 2048, seed=seed) for seed in (0, 1))
    assert ticks["x"] == pytest.approx([hv.dfa(path, min_scale=40).h for path in paths])


def test_a_stacked_file_has_a_menu_of_its_series_and_exports_name_column_and_range():
    days = pd.bdate_range("2020", periods=100, name="Date")
    tables = {name: pd.DataFrame({"Flow": hv.simulate("white", 100)}, days) for name in "AB"}
    page = hv.Dashboard()
    upload(page, "rivers.csv", pd.concat(tables, names=["Station"]).to_csv().encode())
    send(page, **{"read.ticker": "B"}, every="day")
    menu = control(page, "settings", "read.ticker")
    assert (menu["value"], sorted(dict(menu["options"]))) == ("B", ["A", "B"])
    assert "None" not in dict(control(page, "settings", "aggregate")["options"]).values()
    row = pd.read_csv(io.StringIO(page.analysis.to_csv())).iloc[0]
    assert row[["column", "start", "end"]].tolist() == ["Flow", "2020-01-01", "2020-05-19"]


def test_the_comparisons_headline_tells_returns_from_volatility_and_gives_the_caution():
    page = hv.Dashboard(view="compare", volatility="log range")
    # The range is itself fractional noise, with no noise of measurement, so the evidence is clear.
    half_range = 0.005 * np.exp(0.4 * hv.simulate("fgn", 8000, h=0.85))
    close = 100 * np.exp(0.01 * hv.simulate("white", 8000, seed=1).cumsum())
    prices = {"High": close * np.exp(half_range), "Low": close / np.exp(half_range), "Close": close}
    days = pd.bdate_range("1990", periods=8000, name="Date")
    upload(page, "bars.csv", pd.DataFrame(prices, days).to_csv().encode())
    answer = said(page, "answer")
    assert "Strong evidence of long memory in the volatility of Close." in answer
    assert "several short memories together would look the same" in answer
    assert "No sign of long memory in Close." in answer


def address_of(page):
    """The message that Back sends on returning to the page as it is now."""
    assert page.wait(120)
    step = page._history.record(page._state)
    return {"type": "return", "step": step, "query": links.link_to(page.settings)}


@pytest.mark.parametrize("visited_after_reload", [False, True])
def test_going_back_past_a_reload_and_a_new_file_sends_no_column_name(
    comparing_columns, yahoo, visited_after_reload
):
    earlier = address_of(comparing_columns)
    reloaded = hv.Dashboard(view="how")
    reloaded.receive({"type": "hello", "query": earlier["query"]})
    earlier = address_of(reloaded) if visited_after_reload else earlier
    upload(reloaded, "second.csv", table_of("north", "south"))
    assert reloaded.wait(120)
    reloaded.receive(earlier)
    assert "This step showed an earlier file" in said(reloaded, "notices")
    assert "north" in said(reloaded, "table")
    assert yahoo.requests == []


def test_names_typed_after_going_back_to_before_the_upload_stay_private(yahoo):
    page = hv.Dashboard(view="compare", names="nile")
    before_the_upload = address_of(page)
    upload(page, "first.csv", table_of("MSFT", "AAPL"))
    assert page.wait(120)
    page.receive(before_the_upload)
    send(page, names="MSFT")
    reloaded = hv.Dashboard(view="how")
    reloaded.receive({"type": "hello", "query": links.link_to(page.settings)})
    assert "Choose the file again" in said(reloaded, "notices")
    assert yahoo.requests == []


def test_explore_and_compare_each_keep_their_own_interval_of_prices():
    page = hv.Dashboard("yahoo:MSFT", interval="weekly")
    send(page, view="compare")
    assert page.interval == "daily"
    send(page, interval="monthly")
    send(page, view="explore")
    assert page.interval == "weekly"


def test_an_exported_table_records_resampling_and_removal():
    analysis = hv.analyze("djia", every="week", remove=["trend", "cycles"], paths=99)
    row = pd.read_csv(io.StringIO(analysis.to_csv())).iloc[0]
    assert (row["every"], sorted(row["remove"].split())) == ("week", ["cycles", "trend"])


@pytest.mark.parametrize("view", ["explore", "rolling", "compare", "calibration", "how"])
def test_no_python_object_is_printed_on_the_page(view):
    page = hv.Dashboard("nile", view=view)
    assert page.wait(120)
    without_code = {name: part for name, part in page.parts.items() if name != "snippet"}
    assert re.findall(r"[A-Z]\w+\(\w+=.{20}|<\w+ .{,40} at 0x", str(without_code)) == []


@pytest.mark.parametrize("transform", ["auto", "absolute log changes"])
def test_the_menu_of_transforms_names_the_one_in_use(transform):
    menu = control(hv.Dashboard("djia", transform=transform), "settings", "transform")
    assert dict(menu["options"])[menu["value"]] == transform

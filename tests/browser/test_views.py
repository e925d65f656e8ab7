import io
import json

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.core.inference.significance import band
from tests import literal
from tests.browser.checks import assert_screens

pytestmark = pytest.mark.slow


def test_rolling_draws_both_bands_and_a_click_opens_that_window(visit):
    visitor = visit("?view=rolling&start=1997")
    window = visitor.nudge("window", -1)
    expected = hv.rolling(hv.load("djia", start="1997"), window, transform="auto")
    drawn = visitor.traces("rolling")
    assert drawn["H by DFA"]["y"] == list(expected["h"])
    assert drawn["band for one window"]["y"][0] == expected["high"].iloc[0]
    assert drawn["band for the whole path"]["y"][0] == expected["simultaneous_low"].iloc[0]
    exported = pd.read_csv(io.StringIO(visitor.unfold("Export").download("CSV")))
    assert list(exported["h"]) == pytest.approx(list(expected["h"]))

    area = visitor.part("rolling").locator(".nsewdrag").bounding_box()
    visitor.page.mouse.move(
        area["x"] + 0.7 * area["width"], area["y"] + area["height"] / 2, steps=3
    )
    visitor.part("rolling").locator(".hovertext").wait_for()
    visitor.page.mouse.down()
    visitor.page.mouse.up()
    visitor.part("forest").wait_for()
    end = visitor.settle().control("end").input_value()
    assert visitor.traces("lengths-dfa")["this series"]["x"] == [window]
    assert visitor.traces("forest")["DFA"]["x"] == pytest.approx(
        [expected.loc[end, "h"]], abs=1e-10
    )


def test_compare_reports_a_failing_series_and_shows_the_rest(visit):
    visitor = visit("?view=compare&names=nile&classical=1").type("names", "nile, NOSUCH sunspots")
    expected = hv.compare(["nile", "sunspots"])
    assert "NOSUCH" in visitor.notices
    assert_screens(visitor, expected)
    assert visitor.traces("forest")["GPH"]["x"] == list(expected.to_frame()["gph"])
    assert visitor.traces("forest")["GPH"]["shapes"] == 2
    rows = json.loads(visitor.unfold("Export").download("JSON"))["comparison"]
    assert [row["series"] for row in rows] == ["nile", "sunspots", "NOSUCH"]
    assert len(pd.read_csv(io.StringIO(visitor.download("CSV")))) == 3


def test_calibration_follows_its_controls_and_runs_a_fresh_study(visit):
    visitor = visit("?view=calibration")
    assert visitor.nudge("study_dfa", 2) == 50
    visitor.choose("level", "0.9").tick("thumb").tick("asymptotic")
    values = hv.shipped_study().estimates[256, "dfa50"]
    drawn = visitor.traces("band-dfa")
    assert (drawn["simulated band"]["y"][-1], drawn["simulated band"]["y"][0]) == band(values, 0.9)
    assert drawn["published"]["y"][0] == hv.published_band("dfa", 256, 0.9, 50)[0]
    assert drawn["rule of thumb"]["y"][0] == 0.5 - 1 / 16
    assert visitor.traces("band-gph")["asymptotic"]["shapes"] == 2
    assert sum(visitor.traces("histogram")["paths"]["y"]) == 10_000
    assert len(visitor.traces("power")) == 4
    simulated, published = (float(cell[:-1]) for cell in visitor.table("rates")[2][2:4])
    assert published > 25 > 11 > simulated > 9

    visitor.press("Run a study")
    fresh = hv.study([256], 1000, process="ar1", phi=0.5).estimates[256, "dfa50"]
    means = visitor.traces("band-dfa")["mean of AR(1), phi = 0.5"]
    assert (means["y"][0], means["shapes"]) == (pytest.approx(fresh.mean(), abs=1e-6), 7)


def test_how_it_works_opens_a_box_and_rings_its_point(visit, djia_returns):
    visitor, returns = visit("?view=how"), djia_returns.to_numpy()
    size, number = visitor.nudge("box_size", -2), visitor.nudge("box", 2)
    box = returns[(number - 1) * size : number * size]
    assert visitor.traces("step-2")["cumulated values"]["y"] == pytest.approx(
        np.cumsum(box - box.mean())
    )
    assert (
        f"R/S = {literal.rescaled_range(box, size):.4g}" in visitor.part("words-2").text_content()
    )

    ring = visitor.tab("explained", "dfa").traces("step-3")["this point"]
    assert (ring["x"], ring["y"]) == ([size], pytest.approx([literal.fluctuation(returns, size)]))
    assert visitor.traces("step-2")["trend"]["shapes"] >= 1

    wave = visitor.tab("explained", "gph").nudge("frequency", 1)
    assert visitor.traces("step-3")["this point"]["y"] == pytest.approx(
        literal.periodogram(returns, wave)[-1:]
    )


def test_how_it_works_adds_up_the_verdict(visit):
    visitor, found = visit("?view=how&example=treering&explained=verdict"), hv.explain("treering")
    assert visitor.traces("step-1")["without"]["shapes"] == 1
    with_memory, without = ([*map(float, row[1:])] for row in visitor.table("words-2")[1:])
    assert with_memory[0] + with_memory[1] == pytest.approx(with_memory[2], abs=0.11)
    assert without[2] - with_memory[2] == pytest.approx(found.lead, abs=0.11)


def test_several_tickers_typed_into_explore_can_be_compared(visit):
    visitor = visit("?source=ticker&absolute=0").type("ticker", "AAPL, MSFT")
    rows = visitor.press("Compare them").table("table")
    assert rows[0][:3] == ["Series", "Direction", "Evidence"]
    assert [row[0] for row in rows[1:]] == ["AAPL, returns", "MSFT, returns"]


def test_a_split_and_two_ticked_rows_draw_the_librarys_results(visit):
    visitor = visit("?v=1&view=compare&names=djia,wti&absolute=0&since=1990&until=1999")
    djia, wti = (hv.load(name, start="1990", end="1999") for name in ("djia", "wti"))
    for name in ("djia", "wti"):
        # A click on the box's label must tick it, and not open the row.
        label = visitor.part("table").locator(".hv-name", has_text=name).locator("label")
        label.click(position={"x": 2, "y": 1})
        visitor.settle()
    assert f"p = {hv.h_difference(djia, wti).pvalue:.2f}" in visitor.part("pair_text").inner_text()
    drawn = [trace["y"] for trace in visitor.traces("pair_1").values() if trace["shapes"]]
    assert pytest.approx(list(hv.dcca(djia, wti).to_frame()["rho"])) in drawn
    change = hv.h_difference(djia, split="1995")
    assert f"p = {change.pvalue:.2f}" in (
        visit("?v=1&view=rolling").type("split", "1995").page.inner_text(".hv-body")
    )
    assert f"{change.pvalue:.2f}" in visitor.type("split_at", "1995").table("changes")[1]

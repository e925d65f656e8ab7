import io
import runpy

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from tests.browser.checks import assert_screens, assert_shows, bars_csv, dated_csv

pytestmark = pytest.mark.slow


def series(visitor):
    return [row[0] for row in visitor.table("table")[1:]]


def test_a_file_of_bars_opens_on_its_closes_and_a_row_opens_in_explore(
    visit, tmp_path, monkeypatch
):
    content = bars_csv("AAPL", "BA", "MSFT")
    visitor = visit("?view=compare&absolute=0&classical=1").upload("bars.csv", content)
    assert series(visitor) == [f"Close / {name}, returns" for name in ("AAPL", "BA", "MSFT")]
    visitor.page.get_by_role("checkbox", name="Close / MSFT", exact=True).uncheck()
    visitor.page.get_by_role("checkbox", name="Open / BA", exact=True).check()
    visitor.settle().type("since", "2021-03")
    names = ["Close / AAPL", "Close / BA", "Open / BA"]
    loaded = {name: hv.load(content, name, "2021-03", name="bars.csv") for name in names}
    assert_screens(visitor, hv.compare(loaded, absolute=False))

    monkeypatch.chdir(tmp_path)
    (tmp_path / "bars.csv").write_bytes(content)
    (tmp_path / "snippet.py").write_text(visitor.unfold("Export").download("Python"))
    assert_screens(visitor, runpy.run_path("snippet.py")["comparison"])

    visitor.part("table").locator("tbody tr:last-child td:last-child").click()
    assert_shows(visitor.settle(), hv.analyze(loaded["Open / BA"]))
    visitor.page.go_back()
    visitor.part("filter").wait_for()
    assert len(series(visitor.settle())) == 3


def test_many_rows_appear_as_they_finish_and_can_be_sorted_and_filtered(visit):
    columns = {f"S{n:03}": pd.Series(hv.simulate("white", 400, seed=n)) for n in range(140)}
    columns["MEMORY"] = pd.Series(hv.simulate("fgn", 5000, h=0.8))  # 400 seldom earn a claim
    visitor = visit("?view=compare&absolute=0&classical=1")
    visitor.page.evaluate(
        """() => {
        window.counts = new Set();
        const note = () => counts.add(document.querySelector("[data-control=note]")?.textContent);
        new MutationObserver(note).observe(document.body, { subtree: true, childList: true });
    }"""
    )
    visitor.upload("many.csv", dated_csv(**columns))
    counts = visitor.page.evaluate("[...counts]")
    assert counts[-1] == "100 of 141 rows"
    assert set(counts[:-1]) - {None, "4 rows"}

    exported = pd.read_csv(io.StringIO(visitor.unfold("Export").download("CSV")))
    visitor.page.get_by_role("button", name="DFA", exact=True).click()
    by_dfa = list(exported.sort_values("dfa", ascending=False)["series"])
    assert series(visitor.settle()) == by_dfa[:100]
    assert series(visitor.press("Show all 141 rows")) == by_dfa

    table = visitor.part("table")
    assert table.evaluate(
        "(box) => (box.scrollIntoView(false), box.scrollTo(0, 1e6), box.scrollTop)"
    )
    axis = table.locator("th.hv-marks").bounding_box()
    assert 0 <= axis["y"] == pytest.approx(table.bounding_box()["y"], abs=1)
    half = table.locator("th text", has_text="0.5").bounding_box()
    line = table.locator(".hv-half").last.bounding_box()
    assert half["x"] + half["width"] / 2 == pytest.approx(line["x"], abs=1.5)
    dots = table.locator("tbody circle:nth-of-type(2)").evaluate_all(
        "(all) => all.map((dot) => dot.getBoundingClientRect().x)"
    )
    assert np.corrcoef(dots, exported["dfa"].sort_values(ascending=False))[0, 1] > 0.999

    visitor.control("find").press_sequentially("strong")
    assert series(visitor.settle()) == ["MEMORY"]


def test_a_rate_limit_pauses_the_downloads_and_keeps_the_rows(visit):
    visitor = visit("?view=compare&absolute=0&since=2020&until=2020&names=AAPL+LIMITED+MSFT")
    assert series(visitor) == ["AAPL, returns", "MSFT, returns"]
    assert "Still to come: LIMITED" in visitor.notices
    assert "paused" in visitor.press("Go on now").notices
    assert len(series(visitor)) == 2

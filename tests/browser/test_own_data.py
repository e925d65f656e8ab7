import numpy as np
import pytest

import hurstviz as hv
from hurstviz.app.sidebar import MAX_UPLOAD
from tests import fake_yahoo
from tests.browser.checks import assert_shows, dated_csv

pytestmark = pytest.mark.slow

CLOSE, OPEN = (
    100 * np.exp(0.01 * np.cumsum(hv.simulate("white", 300, seed=seed))) for seed in (1, 2)
)
PRICES = dated_csv(Open=OPEN, Close=CLOSE)


def test_upload_then_choose_another_column(visit):
    visitor = visit("?source=file")
    assert "Choose a file" in visitor.notices
    assert_shows(visitor.upload("acme.csv", PRICES), hv.analyze(hv.load(PRICES, name="acme.csv")))
    assert visitor.control("read.column").input_value() == "Close"
    visitor.choose("read.column", "Open")
    assert_shows(visitor, hv.analyze(hv.load(PRICES, "Open", name="acme.csv")))


def test_the_reading_is_shown_and_a_click_on_a_column_chooses_it(visit):
    name = '<i>"Elbe" in $</i>'
    table = dated_csv(Rhine=OPEN, **{name: CLOSE})
    visitor = visit("?source=file").upload("rivers.csv", b"# <b>Gauges</b>\n" + table)
    preview = visitor.part("preview")
    assert "# <b>Gauges</b>" in preview.locator(".hv-skipped").text_content()
    assert preview.locator(".hv-values, b, i").count() == 0

    preview.locator("tbody tr:last-child td:last-child").click()
    drawn = visitor.settle().traces("series")["log changes"]["y"]
    assert drawn == pytest.approx(np.diff(np.log(CLOSE)))
    marked = preview.locator(".hv-values").all_text_contents()
    assert marked[0] == f"{name}values"
    assert [float(marked[1]), float(marked[-1])] == pytest.approx([CLOSE[0], CLOSE[-1]])

    preview.get_by_role("button", name="Rhine").press("Enter")
    assert visitor.settle().control("read.column").input_value() == "Rhine"
    assert visitor.page.evaluate("document.activeElement.textContent") == "Rhine"


def test_pasted_text_and_a_choice_that_the_page_offers(visit):
    visitor = visit("?source=file")
    visitor.page.get_by_label("Pasted table").fill(dated_csv(Rhine=OPEN, Elbe=CLOSE).decode())
    visitor.page.get_by_role("button", name="Read pasted text").click()
    visitor.part("offers").get_by_role("button", name="Elbe").click()
    visitor.settle()
    assert visitor.traces("series")["log changes"]["y"] == pytest.approx(np.diff(np.log(CLOSE)))


def test_an_oversized_upload_is_refused_in_the_browser_and_the_next_one_works(visit, tmp_path):
    visitor = visit("?source=file")
    with (tmp_path / "huge.csv").open("wb") as huge:
        huge.truncate(MAX_UPLOAD + 1)
    visitor.control("upload").set_input_files(tmp_path / "huge.csv")
    assert "huge.csv was not sent" in visitor.page.locator(".hv-refusal:not(:empty)").text_content()
    assert "binary" in visitor.upload("noise.bin", np.random.default_rng(0).bytes(5000)).notices

    padded = dated_csv(Close=CLOSE, Comment=["x" * 90_000] * 300)
    assert len(padded) > 25 * 2**20
    visitor.upload("large.csv", padded)
    assert visitor.traces("series")["log returns"]["y"] == pytest.approx(np.diff(np.log(CLOSE)))


def test_names_stay_text(visit):
    name = "<img src=x onerror=alert(1)>$a$"
    visitor = visit("?source=file").upload(f"{name}.csv", dated_csv(**{"<b>Close</b>": CLOSE}))
    assert name in visitor.part("notes").text_content()
    visitor.tab("view", "compare")
    assert "<b>Close</b>" in visitor.part("forest").locator(".ytick").first.text_content()
    assert visitor.page.locator(".hv img, .hv td b").count() == 0


def test_a_ticker_change_updates_every_plot_and_each_failure_keeps_the_last_analysis(visit):
    fake_yahoo.install()
    visitor = visit("?ticker=aapl&start=2020&end=2021")
    assert_shows(visitor, hv.analyze(hv.load("yahoo:AAPL", start="2020", end="2021")))
    microsoft = hv.analyze(hv.load("yahoo:MSFT", start="2020", end="2021"))
    assert_shows(visitor.type("ticker", "MSFT"), microsoft)
    failures = {
        "NOSUCH": "does not know the ticker",
        "LIMITED": "too many requests",
        "OFFLINE": "Could not reach",
        "OUTAGE": "no usable answer",
        "EMPTY": "no prices",
        "FLAKY": "Could not reach",
    }
    for ticker, message in failures.items():
        assert message in visitor.type("ticker", ticker).notices
        assert "still the analysis of MSFT" in visitor.notices
        assert_shows(visitor, microsoft)
    assert "FLAKY moves like" in visitor.press("Try again").headline

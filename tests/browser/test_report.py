"""A report, opened from a file without a network."""

import re
from contextlib import closing

import pandas as pd
import pytest

import hurstviz as hv
from tests.harness import Visitor

pytestmark = pytest.mark.slow

HOSTILE = "</script><img src=x onerror=alert(1)> $a$"


@pytest.fixture(scope="module")
def address(tmp_path_factory):
    path, named = (
        tmp_path_factory.mktemp("report") / "r.html",
        pd.Series(hv.simulate("white", 300), name=HOSTILE),
    )
    hv.report(hv.analyze("treering"), hv.analyze("djia"), hv.analyze(named), path=path)
    return path.as_uri()


def test_the_sliders_give_what_python_gives(browser, address):
    with closing(Visitor(browser, address, offline=True).settle()) as reader:
        steps = {"rs": -2, "dfa": 5, "gph": 7}
        cutoffs = {method: reader.nudge(f"cutoff.{method}", n) for method, n in steps.items()}
        expected = hv.analyze("treering", cutoffs=cutoffs)
        assert reader.table("table") == expected.estimates_table()
        for estimate, test in expected.tested():
            line = reader.traces(f"loglog-{estimate.method}")[f"H = {estimate.h:.3f}"]
            assert (line["y"], line["shapes"]) == (pytest.approx(estimate.line), 1)
            drawn, (band, mean, _) = (
                reader.traces(f"lengths-{estimate.method}"),
                hv.plot_bands_by_length(estimate).data,
            )
            assert drawn["mean"]["y"] == pytest.approx(mean.y)
            assert drawn[band.name]["y"] == pytest.approx(band.y)
            on_forest = reader.traces("forest")[f"{estimate.label} null band"]
            assert on_forest["x"][:2] == pytest.approx([test.low, test.high])
        reader.nudge("cutoff.dfa", -5)
        assert reader.table("table")[2] == hv.analyze("treering").estimates_table()[2]
        assert reader.complaints == []


def test_the_menu_a_phone_and_paper(browser, address):
    with closing(Visitor(browser, address, (390, 844), offline=True).settle()) as reader:
        reader.nudge("cutoff.dfa", 2)
        assert reader.choose("sheet", "1").headline == hv.explain("djia").verdict
        assert reader.table("table") == hv.analyze("djia").estimates_table()
        assert reader.choose("drawn", "ratio").traces("series")["variance ratio"]["shapes"] > 0
        assert reader.page.evaluate("document.documentElement.scrollWidth") <= 390
        assert len(re.findall(rb"/Type /Page\b", reader.page.pdf(format="A4"))) <= 4
        assert HOSTILE in reader.choose("sheet", "2").headline
        assert (reader.page.locator("img").count(), reader.complaints) == (0, [])

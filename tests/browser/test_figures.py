"""Figures leave the page: as files, in reports and on paper."""

import io
import re
import runpy
import struct
from contextlib import closing
from xml.etree import ElementTree

import pandas as pd
import pytest

import hurstviz as hv
from tests.harness import Visitor

pytestmark = pytest.mark.slow


def words_of(svg):
    return " ".join(ElementTree.fromstring(svg).itertext())


def x_range(plot):
    return plot.locator(".hv-canvas").evaluate("(plot) => plot._fullLayout.xaxis.range")


def test_a_plot_is_saved_with_its_title_and_its_data(visit):
    visitor, estimate = visit("?example=sunspots"), hv.dfa(hv.load("sunspots"))
    page, plot = visitor.page, visitor.part("loglog-dfa")
    assert page.locator(".hv-tools summary").count() == page.locator(".hv-canvas").count()

    name, svg = visitor.save_plot(plot, "SVG")
    assert name == "sunspot-numbers-loglog-dfa.svg"
    assert f"DFA log-log plot, H = {estimate.h:.3f}" in words_of(svg)
    assert "sunspot numbers: 309 values, 1700 to 2008" in words_of(svg)

    name, png = visitor.save_plot(plot, "PNG")
    assert (name[-4:], png[1:4], struct.unpack(">I", png[16:20])) == (".png", b"PNG", (3200,))

    table = pd.read_csv(io.BytesIO(visitor.save_plot(plot, "CSV")[1])).set_index("series")
    assert list(table.loc["fitted", "fluctuation F(n)"]) == pytest.approx(list(estimate.y))
    report = visitor.unfold("Export").page.get_by_role("button", name="Report")
    assert visitor.saved(report)[0] == "sunspot-numbers-report.html"


def test_a_control_character_in_a_name_leaves_the_svg_valid(visit):
    rows = "\n".join(map(str, hv.simulate("white", 300)))
    visitor = visit("?source=file").upload("gauge\x02.csv", f"flow\x01rate\n{rows}".encode())
    assert "gauge" in words_of(visitor.save_plot(visitor.part("series"), "SVG")[1])


def test_time_plots_zoom_together_and_leave_the_analysis_alone(visit):
    visitor = visit("?view=rolling&example=sunspots")
    series, rolling, headline = visitor.part("series"), visitor.part("rolling"), visitor.headline
    whole = x_range(rolling)
    series.get_by_role("button", name="Zoom").click()
    visitor.settle().drag(series, 0.5, 0.75)
    visitor.settle()
    assert x_range(series) == x_range(rolling) == pytest.approx([1854, 1931], abs=3)
    assert (visitor.headline, visitor.control("start").input_value()) == (headline, "")
    rolling.get_by_role("button", name="Zoom").click()
    visitor.settle()
    assert x_range(rolling) == whole


@pytest.mark.parametrize(
    ("link", "file", "title"),
    [
        ("view=rolling&example=sunspots&rolled=rs", "sunspot-numbers-rolling", "H through time"),
        ("view=compare&names=nile,sunspots", "comparison-of-nile-and-sunspots", "Each H on its"),
    ],
)
def test_rolling_and_compare_have_a_report_and_a_snippet(
    visit, browser, tmp_path, link, file, title
):
    visitor = visit(f"?{link}").unfold("Export")
    for label in ("Report", "Python"):
        name, content = visitor.saved(visitor.page.get_by_role("button", name=label, exact=True))
        (tmp_path / name).write_bytes(content)
    made = runpy.run_path(tmp_path / f"{file}.py")
    exported = pd.read_csv(io.StringIO(visitor.download("CSV")))
    frame = made["path"] if "path" in made else made["comparison"].to_frame()
    numbers = list(frame.select_dtypes("float"))
    assert exported[numbers].to_numpy() == pytest.approx(frame[numbers].to_numpy())

    address = (tmp_path / f"{file}-report.html").as_uri()
    with closing(Visitor(browser, address, offline=True)) as reader:
        assert reader.settle().headline == visitor.headline
        plot = reader.page.locator(".hv-plot").last
        plot.locator(".trace path").first.wait_for(state="attached")
        assert title in words_of(reader.save_plot(plot, "SVG")[1])
        assert len(pd.read_csv(io.BytesIO(reader.save_plot(plot, "CSV")[1]))) > 10
        assert reader.complaints == []


def test_on_paper_explore_has_the_answer_every_plot_and_the_table_but_no_sidebar(visit):
    visitor = visit()
    page = visitor.page
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format="A4"))) == 2
    page.emulate_media(media="print")
    page.evaluate(
        "document.documentElement.style.maxWidth = '718px'"
    )  # paper sends no resize event
    assert not page.locator("aside").is_visible()
    assert all(visitor.part(name).is_visible() for name in ("answer", "table"))
    drawings = page.locator(".hv-canvas").evaluate_all(
        """(all) => all.map((plot) => [plot, plot.querySelector(".cartesianlayer")]
            .map((node) => node.getBoundingClientRect().toJSON()))"""
    )
    assert len(drawings) == 12
    for frame, drawn in drawings:
        assert drawn["width"] > 150
        assert frame["left"] - 1 <= drawn["left"] < drawn["right"] <= frame["right"] + 1 < 718

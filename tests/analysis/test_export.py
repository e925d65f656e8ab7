import csv
import io
import json

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.core.plots.series import MOST_POINTS, thinned

NOISE = hv.simulate("white", 200, seed=1)


def test_json_and_csv_hold_the_frames_numbers_and_a_format_version():
    analysis = hv.analyze(NOISE)
    record = json.loads(analysis.to_json())
    table = pd.read_csv(io.StringIO(analysis.to_csv()), converters={"h": float})
    assert (
        [row["h"] for row in record["estimates"]]
        == list(table["h"])
        == list(analysis.to_frame()["h"])
    )
    assert record["estimates"][0]["published_low"] is None
    assert record["format"] == table["format"][0] == 1
    assert hv.analyze(NOISE, record["transform"], **record["options"]).pvalue == record["pvalue"]


@pytest.mark.parametrize("name", ["=1+1", "+A1", "-A1", "@SUM(A1)", "\t=1", " =1", "a;=1", "a\r=1"])
def test_no_name_becomes_a_formula(name):
    for text in (
        hv.analyze(pd.Series(NOISE, name=name)).to_csv(),
        hv.compare({name: NOISE}).to_csv(),
    ):
        for separator in ",;\t":
            firsts = [row[:2] for row in csv.reader(io.StringIO(text), delimiter=separator)]
            assert not any(cell.startswith(tuple("=+-@")) for row in firsts for cell in row)


def test_names_stay_text_in_html_and_plots():
    name = "<img src=x>$a$"
    analysis, comparison = hv.analyze(pd.Series(NOISE, name=name)), hv.compare({name: NOISE})
    for shown in (
        analysis._repr_html_(),
        comparison._repr_html_(),
        comparison.plot().layout.yaxis.ticktext[0],
    ):
        assert "&lt;img src=x&gt;" in shown
        assert "$a$" not in shown
    assert "<img src=x>" not in hv.report(analysis)


def test_plots_are_plotly_figures_of_the_results():
    estimate = hv.dfa(NOISE)
    traces = {trace.name: trace for trace in estimate.plot().data}
    assert list(traces["fitted"].y) == list(estimate.y)
    line = traces[f"H = {estimate.h:.3f}"]
    assert np.polyfit(np.log(line.x), np.log(line.y), 1)[0] == pytest.approx(estimate.h)
    assert [trace.name for trace in hv.analyze(NOISE).plot().data].count("fitted") == 3


@pytest.mark.parametrize("length", [3000, MOST_POINTS + 1, 1_000_000])
def test_a_thinned_series_keeps_its_ends_and_extremes(length):
    values = hv.simulate("t", length)
    kept = thinned(values)
    assert len(kept) <= MOST_POINTS
    assert {0, length - 1, values.argmin(), values.argmax()} <= set(kept)
    assert (np.diff(kept) > 0).all()

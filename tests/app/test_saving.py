import io

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest

import hurstviz as hv
from hurstviz.core.plots.saving import figure_csv, file_stem
from hurstviz.core.plots.series import series_plot


def saved(widget, part):
    sent = []
    widget.send = lambda message, buffers: sent.append(buffers[0])
    widget.receive({"type": "data", "part": part, "file": "a.csv", "page": "1"})
    return pd.read_csv(io.BytesIO(sent[-1]))


def test_a_thinned_line_is_saved_whole_or_says_that_it_is_not():
    values = pd.Series(hv.simulate("white", 50_000), name="=flow")
    table = saved(hv.show(values), "output-0")
    assert list(table.iloc[:, 2]) == list(values)
    assert set(table["series"]) == {"'=flow"}
    assert "flow (highs and lows only)" in figure_csv(series_plot(values, "flow"), 20_000)


def test_a_band_is_saved_as_its_two_edges():
    page = hv.Dashboard("sunspots", view="rolling", step=50)
    page.wait(120)
    path = hv.rolling("sunspots", 150, 50).iloc[0]
    edges = saved(page, "rolling").groupby("series")["H"].first()
    for name, prefix in (("band for one window", ""), ("band for the whole path", "simultaneous_")):
        for end in ("low", "high"):
            assert edges[f"{name}, {end}"] == path[prefix + end]


def test_a_teachers_own_figure_is_saved_too():
    figure = go.Figure([go.Scatter(x=np.arange(3), y=np.array([0.5, 1, 2]), name="mine")])
    table = saved(hv.show(figure), "output-0")
    assert table[["x", "y"]].to_numpy().tolist() == [[0, 0.5], [1, 1], [2, 2]]


@pytest.mark.parametrize(
    ("words", "stem"),
    [
        ("../^GSPC returns", "gspc-returns"),
        ("Łódź: 2", "łódź-2"),
        ("?", "hurstviz"),
        ("the returns of big.csv", "big-returns"),
    ],
)
def test_a_file_name_holds_only_words(words, stem):
    assert file_stem(words) == stem


def test_the_report_states_its_settings_in_words():
    page = hv.report(hv.analyze("nile", cutoffs={"dfa": 12}, remove="shifts"))
    settings = page[page.index("<h3>Settings") :].split("</p>")[0]
    assert all(said in settings for said in ("methods: rs, dfa, gph", "cutoffs: dfa 12"))
    assert not set("({[") & set(settings)

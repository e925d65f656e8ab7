"""The public plots, and the thin core behind them."""

import subprocess
import sys

import numpy as np
import pandas as pd
import plotly.graph_objects as go
import pytest
from plotly.subplots import make_subplots

import hurstviz as hv
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import forget_simulations

NOISE = hv.simulate("fgn", 700, h=0.7)
HELPERS = [hv.plot_loglog, hv.plot_bands_by_length, hv.plot_cutoffs, hv.plot_null_distribution]
LOADED = """
import sys, numpy, hurstviz as hv
estimate = hv.dfa(numpy.random.default_rng(0).normal(size=500))
ours = lambda: [module for name, module in sys.modules.items() if name.startswith("hurstviz")]
print(sum(len(open(module.__file__, encoding="utf-8").readlines()) for module in ours()))
estimate.plot(), hv.plot_cutoffs(estimate), estimate.null_test()
print(*{module.__name__.split(".")[1] for module in ours()[1:] if "." in module.__name__})
"""


def named(figure, name):
    (trace,) = [trace for trace in figure.data if trace.name == name]
    return trace


def without_ids(figure):
    return [{**trace.to_plotly_json(), "uid": None} for trace in figure.data]


def test_an_estimate_loads_little_and_its_plots_no_reader_verdict_or_page():
    printed = subprocess.check_output([sys.executable, "-c", LOADED], text=True)
    lines, *packages = printed.split()
    assert int(lines) <= 5000
    assert not {"sources", "series", "models", "verdict", "analysis", "app"} & set(packages)


@pytest.mark.parametrize("kind", [go.Figure, go.FigureWidget])
@pytest.mark.parametrize("helper", HELPERS)
def test_a_redraw_gives_the_new_figure_in_one_batch_without_new_traces(helper, kind, monkeypatch):
    figure = kind(helper(hv.rs(NOISE), band=False, title="first", color="teal", paths=99))
    figure.add_scatter(x=[1], y=[1], name="the user's own")
    count, messages = len(figure.data), []
    for name in ("_send_update_msg", "_send_restyle_msg", "_send_relayout_msg"):
        monkeypatch.setattr(kind, name, lambda *_, name=name, **__: messages.append(name))
    assert helper(hv.gph(NOISE), fig=figure, paths=99) is figure
    fresh = helper(hv.gph(NOISE), paths=99)
    assert messages == ["_send_update_msg"]
    assert (len(figure.data), figure.data[-1].name) == (count, "the user's own")
    assert without_ids(figure)[:-1] == without_ids(fresh)
    for part in ("xaxis", "yaxis", "annotations", "title"):
        assert figure.layout[part] == fresh.layout[part]


def test_an_empty_figure_is_filled_once():
    figure = go.Figure()
    counts = [len(hv.plot_loglog(hv.dfa(NOISE), fig=figure, band=on).data) for on in (False, True)]
    assert counts[0] == counts[1] > 0


@pytest.mark.parametrize("helper", [hv.plot_loglog, hv.plot_cutoffs])
def test_without_the_band_nothing_is_simulated(helper, monkeypatch):
    forget_simulations()
    monkeypatch.delattr(Simulation, "measure")
    assert not any(trace.fill for trace in helper(hv.dfa(NOISE), band=False).data)


@pytest.mark.parametrize(
    ("method", "option"), [("rs", "min_scale"), ("dfa", "min_scale"), ("gph", "k")]
)
def test_the_plot_of_cutoffs_has_each_cutoffs_own_estimate_and_band(method, option):
    estimator = getattr(hv, method)
    estimate = estimator(NOISE)
    figure = hv.plot_cutoffs(estimate, level=0.9)
    _, line, marker = figure.data
    assert (marker.x, marker.y) == ((estimate.cutoff,), (estimate.h,))
    outline = named(figure, "white noise")
    for at in (0, len(line.x) // 2, len(line.x) - 1):
        alone = estimator(NOISE, **{option: line.x[at]})
        test = alone.null_test(level=0.9)
        drawn = line.y[at], outline.y[-1 - at], outline.y[at]
        assert drawn == pytest.approx((alone.h, test.low, test.high))


@pytest.mark.parametrize("method", [hv.local_whittle, hv.exact_local_whittle, hv.wavelet])
def test_the_later_methods_have_that_plot_too(method):
    _, line, marker = hv.plot_cutoffs(method(NOISE), paths=99).data
    assert line.y[line.x.index(marker.x[0])] == pytest.approx(method(NOISE).h)


def test_what_cannot_be_drawn_is_refused_by_name():
    for call, words in [
        (lambda: hv.plot_cutoffs(hv.whittle(NOISE)), "Whittle has no cutoff"),
        (lambda: hv.plot_loglog(NOISE), "takes an Estimate"),
        (lambda: hv.plot_loglog(hv.dfa(NOISE), fig="x"), "fig must be"),
        (lambda: hv.plot_loglog(hv.dfa(NOISE), color="no colour"), "color must be"),
        (lambda: hv.plot_rolling(pd.DataFrame({"a": [1]})), "hv.rolling"),
    ]:
        with pytest.raises(hv.DataError, match=words):
            call()


def test_the_options_reach_the_figure():
    figure = hv.plot_loglog(hv.dfa(NOISE), title="<b>mine</b>", color="teal")
    assert figure.layout.title.text == "&lt;b&gt;mine&lt;/b&gt;"
    assert named(figure, "fitted").marker.color == figure.data[-1].line.color == "teal"
    narrow, wide = (hv.plot_null_distribution(hv.dfa(NOISE), level=x).data[0] for x in (0.5, 0.99))
    assert np.ptp(narrow.x) < np.ptp(wide.x) / 3


def test_an_estimates_table_has_its_points_and_their_least_squares_line():
    estimate = hv.dfa(NOISE, min_scale=20)
    table = estimate.to_frame()
    fitted = table[table["fitted"]]
    slope, intercept = np.polyfit(np.log(fitted["x"]), np.log(fitted["y"]), 1)
    assert slope == pytest.approx(estimate.h)
    np.testing.assert_allclose(fitted["line"], np.exp(intercept) * fitted["x"] ** slope)
    assert table["line"][~table["fitted"]].isna().all()
    assert len(table) > len(fitted)


def test_a_study_of_any_method_draws_its_means():
    study = hv.study([256, 512], 100, methods=["whittle", "gph"])
    assert len(study.plot().data) == 4
    means = study.to_frame().query("method == 'whittle'")["mean"]
    np.testing.assert_allclose(hv.plot_bands_by_length(study, "whittle").data[-1].y, means)


def test_rolling_tables_are_drawn_on_their_own_labels():
    months = pd.Series(NOISE, pd.period_range("1960", periods=700, freq="M"))
    table = hv.rolling(months, 300, 50, paths=99)
    line = named(hv.plot_rolling(table), "H by DFA")
    assert (line.x[0], list(line.y)) == ("1984-12-01", table["h"].tolist())
    several = hv.rolling({"a": NOISE, "b": NOISE[::-1]}, 300, 50, simultaneous=False)
    assert [trace.name for trace in hv.plot_rolling(several).data] == ["a", "b"]


def test_the_table_for_a_paper_escapes_the_users_text():
    analysis = hv.analyze(pd.Series(NOISE, name=r"50% of a_b & \input{x} $#"), paths=99)
    latex = analysis.to_latex()
    assert r"50\% of a\_b \& \textbackslash{}input\{x\} \$\#" in latex
    assert f"& {analysis.estimates['dfa'].h:.3f} &" in latex
    assert latex.isascii()


def test_the_methods_paragraph_says_how_to_repeat_the_analysis():
    options = {"null": "shuffle", "paths": 199, "seed": 7, "order": 2, "cutoffs": {"gph": 30}}
    text = hv.analyze("djia", every="week", **options).methods_text()
    for words in ("DJIA", "log returns", "each week", "K = 30", "order = 2", "199 simulated"):
        assert words in text
    for words in ("shuffled", "seed 7", hv.__version__, "Physica A 312", "Physical Review E"):
        assert words in text


@pytest.mark.parametrize("kind", [go.Figure, go.FigureWidget])
def test_subplots_keep_their_grid_and_each_is_redrawn_alone(kind):
    figure = kind(make_subplots(1, 2, subplot_titles=["left", "right"]))
    domain = figure.layout.xaxis2.domain
    hv.plot_loglog(hv.rs(NOISE), fig=figure, band=False)
    left = without_ids(figure)
    for method in (hv.dfa, hv.gph):
        hv.plot_loglog(method(NOISE), fig=figure, row=1, col=2, band=False)
    assert without_ids(figure)[: len(left)] == left
    assert {trace.xaxis for trace in figure.data[len(left) :]} == {"x2"}
    assert (figure.layout.xaxis2.domain, figure.layout.yaxis2.title.text) == (domain, "periodogram")
    labels = [(label.text[:6], label.xref) for label in figure.layout.annotations]
    assert labels == [
        ("left", "paper"),
        ("right", "paper"),
        ("<b>R/S", "x domain"),
        ("<b>GPH", "x2 domain"),
    ]
    with pytest.raises(hv.DataError, match="subplot at row 3"):
        hv.plot_loglog(hv.rs(NOISE), fig=figure, row=3, band=False)


def test_a_redraw_keeps_the_users_lines_and_titles():
    figure = hv.plot_loglog(hv.dfa(NOISE), band=False).add_hline(1).add_annotation(text="mine")
    figure.update_layout(title="My title", xaxis_title="days", height=250)
    for _ in range(2):
        layout = hv.plot_loglog(hv.rs(NOISE), fig=figure, band=False).layout
    assert (layout.title.text, layout.xaxis.title.text, layout.height) == ("My title", "days", 250)
    assert (len(layout.shapes), layout.annotations[0].text, len(layout.annotations)) == (
        1,
        "mine",
        2,
    )
    assert layout.yaxis.title.text == "rescaled range"


def test_an_empty_widget_sends_what_was_drawn_into_it():
    figure = hv.plot_loglog(hv.dfa(NOISE), fig=go.FigureWidget(), band=False)
    assert len(figure.get_state()["_widget_data"]) == len(figure.data) > 0


def test_an_estimate_can_be_moved_to_another_cutoff():
    assert hv.dfa(NOISE).at_cutoff(30).h == hv.dfa(NOISE, min_scale=30).h
    assert hv.gph(NOISE).at_cutoff(30).h == hv.gph(NOISE, k=30).h
    with pytest.raises(hv.DataError, match="has no cutoff"):
        hv.whittle(NOISE).at_cutoff(30)

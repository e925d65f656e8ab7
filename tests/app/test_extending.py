"""What docs/architecture.md says about adding an option, a method and a view is true."""

import json
from dataclasses import dataclass

import numpy as np
import pytest

import hurstviz as hv
import hurstviz.app.dashboard  # its traits are fixed on import, so before anything is registered
from hurstviz.app import sidebar, views
from hurstviz.app.navigation import links
from hurstviz.app.views.view import View
from hurstviz.app.widget import parts
from hurstviz.cli import main
from hurstviz.core.estimators import registry
from hurstviz.core.estimators.classical.periodogram_regression import PeriodogramRegression
from hurstviz.core.estimators.estimator import Estimator, Observation
from hurstviz.options import HasOptions, option, whole_number
from hurstviz.paper.study import Column
from tests.app.test_dashboard import said, send

NOISE = hv.simulate("white", 200, seed=1)


@dataclass(frozen=True)
class VarianceRatio(Estimator):
    """No cutoff and no curve: it reads the series itself, and finds more than one H."""

    name, title, color = "ratio", "Ratio", "#336699"

    lag: int = option(2, whole_number(2, 50), "Ratio's lag", "of the variance ratio")

    def estimate(self, paths):
        walks = paths.cumsum(axis=1)
        sums = walks[:, self.lag :] - walks[:, : -self.lag]
        return np.log(sums.std(axis=1) / paths.std(axis=1)) / np.log(self.lag)

    def observe(self, values):
        by_lag = {lag: self.plan(self.length, lag=lag).estimate(values[None])[0] for lag in (2, 4)}
        return Observation(super().observe(values).h, details={"by lag": by_lag})


@pytest.fixture
def ratio(monkeypatch):
    monkeypatch.setitem(registry.METHODS, "ratio", VarianceRatio)


def test_a_new_method_needs_only_its_class_and_a_registration(monkeypatch):
    class Wide(PeriodogramRegression):
        name, title, default_exponent = "wide", "Wide", 0.6

    monkeypatch.setitem(registry.METHODS, "wide", Wide)
    page = hv.Dashboard("nile", intervals=True)
    send(page, **{"method.wide": "1", "cutoff.wide": "12"})
    assert f"WideK = 12{hv.gph(hv.load('nile'), 12).h:.3f}" in said(page, "table")
    assert "lengths-wide" in page.parts
    assert Column("wide", 0.6).label == "Wide, K = L^0.6"


def test_a_method_without_cutoff_or_curve_gets_nulls_intervals_and_windows(ratio):
    analysis = hv.analyze(NOISE, methods=["ratio", "dfa"], intervals=True, paths=399)
    estimate, test = analysis.estimates["ratio"], analysis.test.tests[0]
    assert estimate.details["by lag"][2] == estimate.h
    assert test.mean == pytest.approx(0.5, abs=0.02)
    assert analysis.intervals["ratio"].low < 0.5 < analysis.intervals["ratio"].high
    assert hv.rolling(NOISE, 200, method="ratio")["h"].iloc[0] == pytest.approx(estimate.h)
    drawn = [trace.name for trace in estimate.plot().data if trace.visible is not False]
    assert drawn == ["null band", "Ratio"]
    assert "Ratio" in hv.report(analysis)
    with pytest.raises(hv.DataError, match="Ratio has no cutoff"):
        hv.analyze(NOISE, methods="ratio", cutoffs={"ratio": 5})


def test_one_declaration_makes_the_check_flag_parameter_control_and_reset(ratio, capsys):
    assert main(["analyze", "nile", "--methods", "ratio", "--lag", "4", "--json"]) == 0
    (record,) = json.loads(capsys.readouterr().out)
    assert record["options"]["lag"] == 4
    assert main(["analyze", "nile", "--lag", "1"]) == 2
    assert "lag must be a whole number from 2 to 50" in capsys.readouterr().err

    page = hv.Dashboard("nile", methods="ratio", lag=4)
    assert f"{record['estimates'][0]['h']:.3f}" in said(page, "table")
    assert "lag=4" in said(page, "snippet")
    assert "lag=4" in links.link_to(page.settings)
    assert "Ratio's lag" in [control["label"] for control in page.parts["more"]["controls"]]
    page.set(paper=True)
    assert "lag=" not in said(page, "snippet") + links.link_to(page.settings)


def test_a_new_view_brings_its_own_parameters(monkeypatch):
    @dataclass(frozen=True)
    class Head(HasOptions):
        rows: int = option(3, whole_number(1, 9), "Rows")

    def render(context):
        values = context.data().series[: context.settings.of(Head).rows]
        return {"answer": parts.answer(" ".join(f"{value:g}" for value in values))}

    view = View(
        "Head", render, lambda context: sidebar.controls_for(context.settings, Head), options=Head
    )
    monkeypatch.setitem(views.VIEWS, "head", view)
    page = hv.Dashboard()
    page.receive({"type": "hello", "query": "?v=1&view=head&example=nile&rows=2"})
    assert said(page, "answer") == "1120 1160"
    assert page.parts["settings"]["controls"][0]["value"] == "2"


def test_a_method_that_names_no_setting_shows_its_cutoff_and_no_format_string():
    class Lagged(VarianceRatio):
        cutoff_option, cutoff_format = "lag", "lag {:g}"

    assert (VarianceRatio(200).setting, Lagged(200, lag=5).setting) == ("no cutoff", "lag = 5")

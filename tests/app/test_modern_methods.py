"""Whittle, exact local Whittle and the wavelet estimator on the page."""

import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from hurstviz.core.inference.significance import band
from hurstviz.paper import shipped
from tests.app.test_dashboard import assert_the_snippet_reproduces, said, send


@pytest.mark.parametrize(
    ("name", "option", "cutoff"), [("wavelet", "min_scale", 4), ("exact_local_whittle", "k", 12)]
)
def test_a_checkbox_adds_the_method_and_its_slider_moves_it(name, option, cutoff):
    page = hv.Dashboard("nile", methods="gph", null="white")
    send(page, **{f"method.{name}": "1", f"cutoff.{name}": str(cutoff)})
    estimate = getattr(hv, name)(hv.load("nile"), **{option: cutoff})
    assert f"{estimate.estimator.setting}{estimate.h:.3f}" in said(page, "table")
    assert page.parts[f"cutoff-{name}"]["controls"][0]["name"] == f"cutoff.{name}"
    assert {f"loglog-{name}", f"lengths-{name}"} <= page.parts.keys()


def test_whittles_terms_are_not_the_simulators_coefficients():
    page = hv.Dashboard(source="simulate", process="arfima", length=250, ar=0.6, null="white")
    page.set(methods="whittle", model="arfima", ar_terms=1)
    fit = hv.whittle(hv.simulate("arfima", 250, ar=0.6), "arfima", ar=1)
    assert f"Whittle ARFIMA(1,d,0)all frequencies{fit.h:.3f}" in said(page, "table")
    assert {"ar=0.6", "ar_terms=1"} <= {*links.link_to(page.settings).split("&")}
    assert_the_snippet_reproduces(page)


def test_calibration_simulates_a_method_that_is_not_shipped(monkeypatch):
    monkeypatch.setattr(shipped, "SMALL_LENGTHS", (256, 512))
    page = hv.Dashboard(view="calibration", study_method="wavelet", study_length=512)
    study = hv.study([512], shipped.SMALL_PATHS, shipped.SEED, methods="wavelet")
    low, high = band(study.estimates[512, "wavelet"], 0.95)
    assert f"Wavelet gives an H from {low:.2f} to {high:.2f}" in said(page, "answer")
    assert "simulated here, up to L = 512" in said(page, "answer")
    assert "over 512" in said(page, "needs")
    assert {"band-wavelet", "band-dfa", "histogram"} <= page.parts.keys()
    page.set(study_length=1024)
    assert "Lower the length" in said(page, "answer")
    assert "Wavelet" not in said(page, "rates")

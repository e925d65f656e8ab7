import numpy as np
import pytest

import hurstviz as hv
from benchmarks import validation
from hurstviz.text import show_p

FEW = {"paths": 1999}


def test_djia_returns_show_no_evidence_and_no_proof_of_absence():
    analysis = hv.analyze(hv.load("djia"))
    assert analysis.verdict.startswith("DJIA moves like a random walk: no sign of trending")
    assert "Weak memory could still be missed" in str(analysis)
    assert "could still go unseen" in str(hv.analyze("djia", null="white"))
    assert list(analysis.tests) == ["white"]
    assert "10,000 simulated paths" in analysis.notes[-1]


def test_against_the_independent_band_for_the_papers_starred_dfa_value():
    analysis = hv.analyze("djia", preset="paper")
    row = analysis.to_frame().loc["dfa"]
    assert (row["low"], row["high"]) == pytest.approx((0.39, 0.60), abs=0.01)
    assert row["pvalue"] == pytest.approx(0.19, abs=0.02)
    assert row["h"] < row["published_low"]
    assert "half as wide" in analysis.notes[-1]


def test_absolute_djia_returns_reject_every_null_which_is_not_enough():
    analysis = hv.analyze("djia", "absolute returns")
    assert analysis.conclusion == "too short"
    assert list(analysis.tests) == ["white", "shuffle", "ar1"]
    assert analysis.surviving == ()


def test_the_nile_is_explained_and_a_blunt_method_is_no_dissent():
    analysis = hv.analyze("nile")
    assert (analysis.length, analysis.conclusion, analysis.surviving) == (
        100,
        "explained",
        ("ar1",),
    )
    assert "a drop in level" in analysis.verdict
    assert "disagree" not in str(analysis)


def test_short_memory_is_seldom_called_long():
    found = [hv.explain(x).conclusion for x in validation.series("ar1", 1024, 150, phi=0.5)]
    assert found.count("long memory") <= 0.08 * 150
    assert found.count("explained") > 0.32 * 150  # the share that DFA alone takes for long memory


def test_volatility_clustering_is_named_where_it_is_the_explanation():
    analyses = (hv.analyze(x, paths=399) for x in validation.series("garch", 1024, 100))
    named = [analysis for analysis in analyses if analysis.surviving[:1] == ("sign-flip",)]
    assert named
    assert all("volatility clustering" in str(analysis).lower() for analysis in named)
    assert any("look like noise with calm and stormy spells." in each.verdict for each in named)


def test_mean_reversion_beyond_short_memory():
    analysis = hv.analyze(hv.simulate("fgn", 4096, h=0.15), **FEW)
    assert "Strong evidence of anti-persistence" in analysis.verdict
    assert (
        hv.analyze(hv.simulate("spiky", 2048), **FEW).conclusion == "explained"
    )  # it has short memory


def test_a_rival_that_overshoots_is_no_ground_for_long_memory():
    noise = hv.simulate("white", 4097)
    analysis = hv.analyze(
        noise[1:] + noise[:-1], cutoffs={"dfa": 4}, max_scale=64, methods="dfa", **FEW
    )
    assert analysis.tests["ar1"].rejected
    assert analysis.conclusion == "explained"


def test_methods_on_opposite_sides_are_reported():
    cycle = np.sin(np.arange(2000) * 2 * np.pi / 90.3) + 0.3 * hv.simulate("white", 2000)
    assert "too high by" in hv.analyze(cycle, "as is", **FEW).lines[1]
    analysis = hv.analyze(cycle, "as is", null="white", **FEW)
    assert analysis.conclusion == "mixed"
    assert "too high by" in analysis.verdict


def test_a_short_series_is_too_short_to_tell():
    analyses = [
        hv.analyze(x, "as is", null=null)
        for x in validation.series("white", 45, 20)
        for null in (None, "white")
    ]
    quiet = [analysis.verdict for analysis in analyses if not analysis.test.rejected]
    assert len(quiet) > 10
    assert all("Too short to tell" in verdict for verdict in quiet)
    assert not any("no sign" in verdict for verdict in quiet)


def test_an_explicit_null_is_the_only_one_tested():
    analysis = hv.analyze("djia", "absolute returns", null="ar1", **FEW)
    assert list(analysis.tests) == ["ar1"]
    assert analysis.conclusion == "rejected"
    assert "long memory" not in analysis.verdict


def test_an_analysis_agrees_with_the_single_estimators(djia_returns):
    frame = hv.analyze(djia_returns, cutoffs={"dfa": 30}, k=70, seed=3, **FEW).to_frame()
    singles = [hv.rs(djia_returns), hv.dfa(djia_returns, min_scale=30), hv.gph(djia_returns, 70)]
    for row, estimate in zip(frame.itertuples(), singles, strict=True):
        test = estimate.null_test(seed=3, **FEW)
        assert (row.h, row.low, row.high, row.pvalue) == (
            estimate.h,
            test.low,
            test.high,
            test.pvalue,
        )


def test_a_shown_p_value_never_crosses_a_threshold():
    assert [show_p(p) for p in (0.0004, 0.0504, 0.0496, 0.1004, 0.3)] == [
        "< 0.001",
        "0.0504",
        "0.050",
        "0.1004",
        "0.30",
    ]


def test_the_papers_preset_takes_returns_of_calpx(shared):
    analysis = hv.analyze(shared / "series/calpx.csv", preset="paper")
    assert (analysis.transform, analysis.length) == ("log returns", 720)
    assert (analysis.to_frame()["h"] < 0.4).all()
    # The independent p-value is DFA's on all 728 returns, which the paper kept.
    every_return = hv.dfa(analysis.data.series, scales=[52, 56, 91, 104, 182, 364])
    assert every_return.null_test().pvalue == pytest.approx(0.02, abs=0.01)

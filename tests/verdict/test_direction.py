"""The verdict starts with the paper's question, and tells one story about H."""

import json
import math

import numpy as np
import pytest
from statsmodels.tsa.stattools import acf

import hurstviz as hv
from benchmarks import direction as measured
from benchmarks.direction import price_of

NOISE = hv.simulate("white", 2500)


@pytest.mark.parametrize(("phi", "direction"), [(0.2, "trends"), (-0.2, "reverts")])
def test_momentum_and_reversal_read_differently(phi, direction):
    analysis = hv.analyze(price_of(hv.simulate("ar1", 2500, phi=phi)), paths=199)
    assert analysis.direction.direction == direction
    assert f" {direction} over 2 to " in analysis.verdict.split(":")[0]
    assert math.isnan(analysis.direction.half_life)
    assert json.loads(analysis.to_json())["direction"]["direction"] == direction
    assert f",{direction},{direction} over 2 to " in analysis.to_csv()


def test_a_reverting_price_gets_its_own_half_life():
    explanation = hv.explain(price_of(np.diff(hv.simulate("ar1", 10_000, phi=0.5**0.1))))
    assert explanation.direction.half_life == pytest.approx(10, rel=0.2)
    assert "It comes back with a half-life of" in explanation.verdict
    assert "Short memory fits" not in explanation.verdict


def test_only_prices_returns_and_steps_have_a_direction(djia_returns):
    alone = hv.variance_ratio(djia_returns)
    for arguments in [("djia",), ("djia", "as is"), (djia_returns.to_numpy(),)]:
        assert hv.explain(*arguments).direction.ratios == pytest.approx(alone.ratios)
    assert hv.explain("nile", "differences").direction.direction == "reverts"
    for arguments in [("nile",), ("treering",), ("djia", "absolute returns")]:
        assert hv.explain(*arguments).direction is None


def test_a_weekly_pattern_and_a_misprint_are_no_reversal():
    pattern = np.diff(np.resize([0, 2, 3, 1, -2], 2501))
    assert hv.variance_ratio(NOISE + pattern).rejected
    assert hv.explain(price_of(NOISE + pattern)).direction.direction == "neither"
    clean, misprinted = price_of(NOISE), price_of(NOISE)
    misprinted.iloc[1000] *= 100
    ratios = [hv.explain(price).direction.ratios for price in (clean, misprinted)]
    assert ratios[1] == pytest.approx(ratios[0], abs=0.02)


def test_the_papers_series(shared):
    sp500 = shared / "real/sp500_1950_close.csv"
    for data, finding in [
        (shared / "series/calpx.csv", "reverts over 4 to 64 days"),
        (hv.load(sp500, end="1985"), "trends over 2 to 32 trading days"),
        (hv.load(sp500, start="2000"), "reverts over 2 to 8 trading days"),
        (shared / "series/wig20.csv", "neither"),
    ]:
        assert hv.explain(data).direction.finding == finding


def test_volatility_leads_with_the_estimates_on_the_screen_and_explains_the_models_h():
    analysis = hv.analyze("djia", "absolute returns", preset="paper", paths=399)
    assert "persists: H is 0.78 to 0.91 by the paper's three methods" in analysis.verdict
    assert "1.21" not in analysis.verdict + hv.explain("djia").volatility_verdict
    for words in ("Noise in the values lowers the slopes", "H = 1.21", "With H above 1"):
        assert words in analysis.why_h
    assert analysis.why_h in repr(analysis)
    assert hv.analyze("treering", paths=199).why_h == ""


@pytest.mark.parametrize("rows", [slice(700, None), slice(700, 702)], ids=["split", "misprint"])
def test_one_jump_in_a_price_is_no_persistence_of_its_volatility(rows):
    price = price_of(NOISE)
    price.iloc[rows] /= 4
    assert hv.analyze(price, "absolute returns", paths=199).test.rejected
    assert "shows no clear persistence" in hv.explain(price).volatility_verdict
    assert "persists" not in str(hv.compare({"a": price}, paths=199))


def test_returns_get_stars_only_if_random_signs_are_rejected_too():
    # One long stormy spell widens the scatter of every estimator.
    stormy = np.where(np.arange(1000) // 100 == 4, 8, 1)
    analyses = [
        hv.analyze(price_of(stormy * hv.simulate("white", 1000, seed=seed)), paths=399)
        for seed in range(60)
    ]
    assert np.mean([each.test.rejected for each in analyses]) > 0.2
    assert np.mean([any(each.stars) for each in analyses]) < 0.12
    for each in analyses:
        if each.test.rejected and not each.sign_test.rejected:
            assert "there are no stars" in each.lines[-1]
            assert "*" not in str(each.estimates_table())
            assert each.to_frame()["stars"].any()


def test_real_memory_keeps_its_stars_and_a_chosen_test_is_left_alone():
    price = price_of(hv.simulate("fgn", 2000, h=0.75))
    assert hv.analyze(price, paths=399).stars[1] == "***"
    for options in ({"preset": "paper"}, {"null": "white"}):
        assert hv.analyze(price, paths=399, **options).sign_test is None


def test_the_autocorrelation_is_statsmodels_and_the_right_model_follows_it():
    values = hv.simulate("ar1", 5000, phi=0.8)
    observed, _, rival = hv.plot_autocorrelation(values).data
    assert observed.y == pytest.approx(acf(values, nlags=100)[1:])
    assert rival.y[:10] == pytest.approx(0.8 ** np.arange(1, 11), abs=0.05)
    assert hv.plot_autocorrelation("treering", log=True).layout.yaxis.type == "log"


def test_a_comparison_names_the_directions_that_hold_among_many():
    prices = {f"walk {n}": price_of(hv.simulate("white", 400, seed=n)) for n in range(60)}
    prices["Up"] = price_of(hv.simulate("ar1", 400, phi=0.4))
    prices["Down"] = price_of(hv.simulate("ar1", 400, phi=-0.4))
    comparison = hv.compare(prices, absolute=False, paths=199)
    assert comparison.verdict.startswith("Beyond chance, Up trends and ")
    table = comparison.to_frame().set_index("series")
    assert list(table["direction"][-2:]) == ["trends", "reverts"]
    # One comparison in twenty names a random walk, and about one in 800 names two.
    assert (table["direction"][:-2] != "neither").sum() <= 1
    by_chance = table[(table["direction_pvalue"] <= 0.05) & (table["direction"] == "neither")]
    assert (
        by_chance["direction_finding"].str.startswith("perhaps").tolist().count(True)
        == len(by_chance)
        > 0
    )
    latest = hv.rolling(prices["Up"], 150, simultaneous=False)["h"].iloc[-1]
    assert table.loc["Up", "latest_h"] == pytest.approx(latest)


def test_a_price_has_one_line_in_a_comparison_and_the_headline_agrees_with_it():
    bars = hv.simulate("garch-bars", 600)
    comparison = hv.compare({"bars": bars, "nile": "nile"}, paths=199)
    header, *lines = comparison.overview()
    assert len(lines) == 2 == len(comparison.to_frame()) - 1
    assert dict(zip(header, lines[1], strict=True))["Evidence"] == "against"
    assert "The evidence is against long memory in nile" in comparison.verdict
    assert 'volatility="log range"' in " ".join(comparison.notes)


def test_sentences_that_once_misled():
    monthly = repr(hv.explain("djia", every="month").implications)
    assert "230 with anti-persistence" in monthly
    assert "with long memory" not in monthly.lower()
    assert "leaving aside a drop in level around 1898" in repr(hv.explain("nile").risk(10))
    assert "cycle" not in hv.analyze("sunspots", remove="cycles", paths=199).lines[-1]


@pytest.mark.slow
@pytest.mark.parametrize("name", ["GARCH", "t₃", "a weekly pattern"])
def test_false_directions_and_stars_are_rare(name):
    found = measured.simulated(name, 500)
    assert (found["direction"] != "neither").mean() <= 0.08
    if name != "a weekly pattern":  # stars judge the returns with the pattern left in
        assert found["stars"].mean() <= 0.07

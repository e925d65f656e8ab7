"""Every figure is possible, names what it is of, and is declined where it failed its check."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from benchmarks.implications import held_out
from hurstviz.verdict.implications.summary import Implications
from tests.app.test_dashboard import said
from tests.app.test_report import sheets_of
from tests.known_series import BENDING, arma, fgn, garch

pytestmark = pytest.mark.filterwarnings("ignore:Do not rely")

NEVER_NEGATIVE = {
    "counts": lambda rng, n: rng.poisson(3, n),
    "rain": lambda rng, n: np.maximum(0, arma(rng, n, [0.6])),
    "price": lambda rng, n: np.exp(0.05 * rng.normal(size=n).cumsum()),
    "falling line": lambda rng, n: np.abs(np.linspace(20, 2, n) + 0.5 * rng.normal(size=n)),
    "skewed memory": lambda rng, n: np.exp(fgn(rng, n, 0.9)),
    "cycle down to zero": lambda rng, n: np.abs(2 * np.sin(np.arange(n) / 4) + rng.normal(size=n)),
}
MOVING = {
    "summed twice": lambda rng, n: rng.normal(size=n).cumsum().cumsum(),
    "parabola": lambda rng, n: 1e-4 * np.arange(n) ** 2 + 0.3 * arma(rng, n, [0.8]),
    "growth by factors": lambda rng, n: np.exp(0.01 * np.arange(n) + 0.1 * rng.normal(size=n)),
    "skewed about a line": lambda rng, n: 0.02 * np.arange(n) + rng.exponential(size=n),
    "growth by factors, with memory": BENDING["growth by factors"],
    "S-curve": BENDING["S-curve"],
    "summed twice, with noise": BENDING["summed twice, with noise"],
}
# Each series with the lowest and the highest value that it can take.
BOUNDED = {
    "humidity": (lambda rng, n: np.minimum(92 + 4 * arma(rng, n, [0.8]), 100), 0, 100),
    "wet or dry": (lambda rng, n: 1.0 * (arma(rng, n, [0.8]) > 0), 0, 1),
    "dice": (lambda rng, n: rng.integers(1, 7, n), 1, 6),
    "depth": (lambda rng, n: -np.exp(arma(rng, n, [0.8])), -np.inf, 0),
}


def figures(explanation):
    forecast = explanation.forecast(30)
    bars = explanation.mean_interval, explanation.trend_interval
    return np.concatenate([*bars, forecast.to_frame().to_numpy().ravel(), forecast.backtest[:3]])


@pytest.mark.parametrize("name", NEVER_NEGATIVE)
@pytest.mark.parametrize("seed", range(4))
def test_no_figure_is_impossible(name, seed):
    values = NEVER_NEGATIVE[name](np.random.default_rng(seed), 300)
    explanation = hv.explain(values, "as is")
    forecast, mean = explanation.forecast(200), explanation.mean_interval
    assert (forecast.low >= 0).all()
    assert ((forecast.low <= forecast.mean) & (forecast.mean <= forecast.high)).all()
    assert not mean.low < values.min()
    assert not mean.high > values.max()


@pytest.mark.parametrize("name", BOUNDED)
@pytest.mark.parametrize("seed", range(3))
def test_a_forecast_stays_within_the_limits_that_the_values_show(name, seed):
    draw, lowest, highest = BOUNDED[name]
    table = hv.explain(draw(np.random.default_rng(seed), 300), "as is").forecast(50).to_frame()
    assert lowest <= table.to_numpy().min() < table.to_numpy().max() <= highest


def test_a_rate_that_is_held_at_its_record_may_still_rise():
    rate = np.repeat(np.random.default_rng(0).integers(0, 3, 40).cumsum() / 4, 10)
    assert hv.explain(rate, "as is").forecast(50).high.iloc[-1] > rate.max()


def test_a_rounded_rise_is_not_bounded_by_its_latest_record():
    readings = np.round(np.linspace(0, 5, 400) + 0.1 * hv.simulate("white", 400))
    assert hv.explain(readings, "as is").forecast(200).mean.iloc[-1] > readings.max() + 1


@pytest.mark.parametrize("seed", range(6))
def test_no_sum_spreads_further_than_one_of_identical_values(seed):
    risk = hv.explain(arma(np.random.default_rng(seed), 150, [0.97]), "as is").risk(10)
    assert risk.interval[0] <= risk <= risk.interval[1] <= np.sqrt(10) + 1e-12


@pytest.mark.parametrize("name", NEVER_NEGATIVE | MOVING)
@pytest.mark.parametrize("unit", [1e-6, 1e4, 1e100])
def test_a_change_of_unit_scales_every_figure(name, unit):
    values = (NEVER_NEGATIVE | MOVING)[name](np.random.default_rng(0), 300)
    plain, scaled = (figures(hv.explain(factor * values, "as is")) for factor in (1.0, unit))
    np.testing.assert_allclose(scaled / unit, plain, rtol=1e-3, atol=1e-4 * values.std())


@pytest.mark.parametrize("name", MOVING)
def test_intervals_hold_where_the_level_moves(name):
    held = []
    for seed in range(20):
        values = MOVING[name](np.random.default_rng(seed), 440)
        forecast = hv.explain(values[:400], "as is").forecast(40)
        held.append((forecast.low <= values[400:]) & (values[400:] <= forecast.high))
    assert np.mean(held) >= 0.88


def test_an_interval_that_says_nothing_is_a_sentence():
    explanation = hv.explain(hv.load("heartbeat").iloc[2400:2700], "as is")
    assert not explanation.mean_interval.informative
    for printed in (str(explanation.mean_interval), explanation.implications.sentences[0]):
        assert "hardly fix the mean" in printed
        assert not any(character.isdigit() for character in printed)


@pytest.mark.parametrize("example", ["djia", "wti"])
@pytest.mark.parametrize("measure", ["absolute returns", "squared returns"])
@pytest.mark.parametrize("length", [1000, 2500])
def test_no_printed_trend_of_volatility_runs_below_zero(example, measure, length):
    explanation = hv.explain(hv.load(example).iloc[-length:], measure)
    values, trend = explanation.data.series, explanation.trend_interval
    days = (values.index[-1] - values.index[0]).days
    if trend.informative and trend.low < 0 < trend.high:
        assert values.mean() - max(-trend.low, trend.high) * days / 2 >= 0
    assert (
        "could be almost anything" in explanation.implications.sentences[1]
    ) != trend.informative


def test_the_niles_narrow_interval_for_the_mean_is_explained():
    assert "narrower than the one for independent values" in str(hv.explain("nile").implications)


def test_the_trend_under_auto_is_that_of_the_series_given():
    steps = 0.5 + hv.simulate("white", 500)
    level = pd.Series(steps.cumsum() - 20, pd.date_range("1980", periods=500, freq="MS"))
    trend = hv.explain(level.rename("level")).trend_interval
    assert trend.estimate == pytest.approx(steps[1:].mean())
    assert trend.low < 0.5 < trend.high
    assert str(trend).startswith("The trend of level (per month) lies from")
    assert "differences of level" in str(
        hv.explain(level.rename("level"), "differences").trend_interval
    )

    prices, trend = hv.load("djia"), hv.explain("djia").trend_interval
    days = (prices.index[-1] - prices.index[0]).days
    assert trend.estimate == pytest.approx((prices.iloc[-1] - prices.iloc[0]) / days)
    assert trend.unit == "index points per day"


def test_risk_says_whether_it_is_of_values_or_of_steps():
    shocks = hv.simulate("white", 2000, seed=1)
    weaker, stronger = (hv.explain(hv.fracdiff(shocks, -d), "as is").risk(100) for d in (0.3, 0.7))
    assert str(weaker).startswith("A sum of 100 values")
    assert "a sum of its steps, not of its values" in str(stronger)
    assert "100 values (144 days)" in str(hv.explain("djia").risk(100))


@pytest.mark.parametrize("data", [hv.simulate("white", 2000), "djia", "wti"], ids=range(3))
def test_no_skill_is_claimed_where_the_mean_does_as_well(data):
    assert "% better" not in hv.explain(data).forecast(10).backtest.sentence


def test_the_plain_rules_are_what_they_are_called():
    values = np.tile(np.arange(12.0), 50) + 0.1 * hv.simulate("white", 600)
    backtest = hv.explain(values, "as is").forecast(1).backtest
    later = np.arange(480, 600)
    expected = {
        "the last value": values[later - 1],
        "the mean": values.cumsum()[later - 1] / later,
        "the same time last season": values[later - 12],
    }
    errors = {
        rule: np.sqrt(np.mean((guess - values[later]) ** 2)) for rule, guess in expected.items()
    }
    assert backtest.plain_rules == pytest.approx(errors)
    assert "(the same time last season)" in backtest.sentence
    assert len(backtest) == 4


def test_a_forecast_of_calm_volatility_has_a_note():
    returns = garch(np.random.default_rng(0), 2000)
    for last_month, is_calm in (0.3, True), (6, False):
        scaled = pd.Series(
            returns * np.where(np.arange(2000) < 1975, 1, last_month), name="returns"
        )
        notes = hv.explain(scaled, "squared returns").forecast(1).notes
        assert any("calm periods" in note for note in notes) == is_calm


@pytest.mark.parametrize(("level", "spread"), [(50, 0.002), (101_325, 20), (0, 1e-13)])
def test_the_table_has_the_digits_to_show_the_interval(level, spread):
    forecast = hv.explain(level + spread * hv.simulate("fgn", 1000, seed=2)).forecast(1)
    row = forecast.summary().tables[0][1][1:]
    shown = [float(cell.replace(",", "").replace("−", "-")) for cell in row]
    assert shown == pytest.approx(forecast.to_frame().iloc[0].tolist(), abs=0.2 * spread, rel=0)


STORMY_END = hv.simulate("white", 600) * np.where(np.arange(600) < 480, 1, 8)


def test_intervals_that_failed_are_noted_printed_and_warned_of():
    with pytest.warns(hv.HurstvizWarning, match="Do not rely on this forecast"):
        forecast = hv.explain(STORMY_END, "as is").forecast(10)
    assert forecast.notes[0] in str(forecast)
    assert f"held only {forecast.backtest.coverage:.0%}" in forecast.notes[0]
    assert hv.explain("treering").forecast(10).notes == ()


def test_the_page_and_the_report_give_the_reason_in_place_of_the_plot():
    page = hv.Dashboard(STORMY_END, meaning=True)
    assert "Do not rely on this forecast" in said(page, "forecast")
    report = hv.report(page.analysis)
    assert "Do not rely on this forecast" in report
    assert "figure" not in sheets_of(report)[0]["parts"]["forecast"]


def test_the_card_names_its_series_and_agrees_with_the_headline():
    page = hv.Dashboard("sunspots", meaning=True, remove="trend")
    assert "The mean of sunspot numbers" in said(page, "meaning")
    assert "names no trend" not in said(page, "meaning")  # its interval excludes 0
    assert "before the removal" in said(page, "meaning-table")


def test_a_fault_in_the_card_costs_nothing_else(monkeypatch):
    monkeypatch.setattr(Implications, "outlook", property(lambda _: 1 / 0))
    page = hv.Dashboard("nile", meaning=True)
    assert "ZeroDivisionError" in said(page, "meaning")
    assert page.analysis.verdict in said(page, "answer")
    report = hv.report(page.analysis)
    assert "could not be worked out" in report
    assert "loglog-dfa" in sheets_of(report)[0]["parts"]


@pytest.mark.slow
def test_real_series_are_covered_or_declined(shared):
    paths = [*shared.glob("real/*.csv"), *shared.glob("more-real/*.csv")]
    shares, declined, impossible = np.array([held_out(path) for path in paths]).T
    assert shares.mean() >= 0.92
    assert declined[shares < 0.5].all()
    assert not impossible.any()

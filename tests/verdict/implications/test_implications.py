"""Error bars, risk and forecasts, as users call them."""

import math
import pickle

import numpy as np
import pandas as pd
import pytest
from scipy.stats import linregress

import hurstviz as hv
from benchmarks.implications import coverage
from tests import known_series as known

MEMORY = hv.simulate("fgn", 2500, h=0.8)
NOISE = hv.simulate("white", 600)


@pytest.mark.slow
@pytest.mark.parametrize("name", known.KNOWN_LEVELS)
@pytest.mark.parametrize(("length", "least"), [(1000, 0.90), (150, 0.85)])
def test_intervals_hold_the_truth(name, length, least):
    count = 150
    (*ours, share_with_note), naive = coverage(name, length, count)
    assert min(ours) > least - 2 * math.sqrt(least * (1 - least) / count)
    assert np.mean(ours) < 0.985
    assert share_with_note <= 0.10
    assert name == "white" or naive[:2].max() < 0.75


def test_fractional_noise_has_its_known_error_bar_length_and_risk():
    found = hv.explain(MEMORY)
    low, high = found.mean_interval
    assert (high - low) / 2 == pytest.approx(1.96 * 2500 ** (found.h - 1), rel=0.15)
    assert found.effective_length == pytest.approx(2500 ** (2 - 2 * found.h), rel=1e-3)
    risk = found.risk(100)
    assert risk == pytest.approx(100 ** (found.h - 0.5), rel=1e-3)
    assert risk.interval[0] < 100**0.3 < risk.interval[1]
    assert found.risk(1) == 1
    assert list(found.mean_interval.finalists) == ["with long memory"]


def test_an_autoregression_has_its_known_effective_length():
    found = hv.explain(hv.simulate("ar1", 20_000, phi=0.7))
    assert found.effective_length == pytest.approx(20_000 * 0.3 / 1.7, rel=0.1)


def test_the_slope_is_per_unit_of_real_time_and_the_naive_interval_is_the_textbook_one():
    years = np.r_[1400:1700, 1750:2050]
    values = NOISE + years / 100
    bar = hv.explain(pd.Series(values, pd.Index(years, name="year"))).trend_interval
    line = linregress(years, values)
    assert bar.estimate == pytest.approx(line.slope)
    assert bar.naive == pytest.approx(line.slope + np.array([-1.96, 1.96]) * line.stderr, rel=1e-4)
    assert 0 < bar.low < 0.01 < bar.high


def test_results_follow_the_unit_of_the_data():
    plain, scaled = hv.explain(MEMORY, "as is"), hv.explain(1e6 * MEMORY + 3e6, "as is")
    assert scaled.mean_interval == pytest.approx(1e6 * np.array(plain.mean_interval) + 3e6)
    assert scaled.trend_interval == pytest.approx(1e6 * np.array(plain.trend_interval), rel=1e-5)
    expected = 1e6 * plain.forecast(5).to_frame() + 3e6
    pd.testing.assert_frame_equal(scaled.forecast(5).to_frame(), expected)


def test_a_walk_has_no_mean_and_its_changes_follow_the_square_root_rule():
    walk = hv.simulate("fbm", 2500, h=0.5)
    found = hv.explain(walk, "as is")
    assert np.isnan([*found.mean_interval, found.effective_length]).all()
    assert "has no mean" in repr(found.mean_interval)
    risk, forecast = found.risk(100), found.forecast(100)
    assert risk.of_steps
    assert risk.interval[0] < 1 < risk.interval[1]
    assert forecast.mean.iloc[0] == pytest.approx(walk[-1], abs=0.3)
    assert (forecast.high - forecast.low).iloc[[0, -1]].tolist() == pytest.approx(
        [3.9, 39], rel=0.2
    )


def test_an_open_question_shows_both_finalists_and_spans_them():
    found = hv.explain(hv.simulate("fgn", 250, h=0.7))
    assert found.evidence in ("open", "suggestive")
    lows, highs = zip(*found.mean_interval.finalists.values(), strict=True)
    assert (len(lows), found.mean_interval) == (2, (min(lows), max(highs)))
    assert list(found.forecast(3).finalists) == ["with long memory", "without long memory"]
    header = found.implications.table()[0]
    assert header[1:] == ["With long memory", "Without long memory", "If independent"]


def test_the_season_and_the_last_level_are_carried_forward():
    months = pd.date_range("1970", periods=624, freq="MS")
    signal = 5 * np.cos(2 * np.pi * months.month / 12) + 3 * (months.year >= 2000)
    forecast = hv.explain(pd.Series(signal[:600] + NOISE, months[:600]), "as is").forecast(24)
    assert forecast.mean.index.equals(months[600:])
    assert forecast.mean.to_numpy() == pytest.approx(signal[600:], abs=0.3)


def test_a_straight_trend_goes_on():
    forecast = hv.explain(NOISE + np.arange(600) / 100, "as is").forecast(300)
    assert forecast.mean.iloc[-1] == pytest.approx(9, abs=0.4)


def test_a_skewed_series_is_forecast_on_its_own_scale():
    values = np.exp(hv.simulate("ar1", 5000, phi=0.7))
    mean, low, high = hv.explain(values, "as is").forecast(200).to_frame().iloc[-1]
    assert mean == pytest.approx(values.mean(), rel=0.05)
    assert (low, high) == pytest.approx(np.exp([-1.96, 1.96]), rel=0.15)


def test_a_smooth_series_is_forecast_from_its_last_value():
    values = np.interp(np.arange(5990) / 10, np.arange(600), NOISE)
    found = hv.explain(values, "as is")
    widths = np.diff(found.forecast(50).to_frame()[["low", "high"]], axis=1)
    assert found.fitted.stride > 1
    assert widths[0] < widths[-1] / 3
    assert 300 < found.effective_length < 1000


@pytest.mark.parametrize(
    "index",
    [
        pd.RangeIndex(200, 1410, 2),
        pd.Index(np.arange(605) / 4, name="seconds"),
        pd.bdate_range("2020", periods=605, name="date"),
        pd.date_range("1970", periods=605, freq="ME"),
        pd.date_range("2019-08-05", periods=605, tz="Europe/Warsaw"),
        pd.date_range("2020", periods=605, freq="h", tz="UTC"),
        pd.period_range("1800", periods=605, freq="Q"),
        pd.timedelta_range(0, periods=605, freq="5min"),
    ],
    ids=lambda index: str(index.dtype),
)
def test_a_forecast_stands_on_the_labels_that_follow(index):
    forecast = hv.explain(pd.Series(NOISE, index[:600])).forecast(5)
    assert list(forecast.mean.index) == list(forecast.low.index) == list(index[600:])
    assert len(forecast.plot().data) >= 3


def test_trading_days_go_on_past_holidays_without_weekends():
    assert hv.explain("djia").forecast(30).mean.index.day_of_week.max() == 4


def test_the_backtest_says_who_won_and_fits_on_the_earlier_values_alone():
    errors = hv.explain(MEMORY).forecast(1).backtest
    assert "% better than the best plain rule (the last value)" in errors.sentence
    assert errors.no_change == pytest.approx(math.sqrt(4 - 2**1.6), rel=0.15)
    assert (
        "no better than the best model without it"
        in hv.explain(NOISE).forecast(5).backtest.sentence
    )
    with pytest.warns(hv.HurstvizWarning, match="Do not rely"):
        shifted = hv.explain(NOISE + 10 * (np.arange(600) >= 480), "as is").forecast(1).backtest
    # It cannot have seen the shift, so it forecasts the mean of the last 480 values.
    misses = 10 * (1 - np.arange(120) / 480)
    assert shifted.rival == pytest.approx(math.sqrt(1 + np.mean(misses**2)), rel=0.02)
    assert "no better than the best model without it or the best plain" in shifted.sentence


@pytest.mark.parametrize(
    "values",
    [
        NOISE[:32],
        np.arange(200.0),
        np.sin(np.arange(500)),
        NOISE > 2,
        np.r_[np.zeros(500), NOISE[:99]],
    ],
    ids=["short", "line", "sine", "rare", "flat at first"],
)
def test_odd_series_get_finite_answers(values):
    found = hv.explain(values, "as is")
    forecast = found.forecast(7)
    assert np.isfinite([*found.trend_interval, found.risk(7), *forecast.low, *forecast.high]).all()
    assert "nan" not in repr(found.implications) + repr(forecast)


def test_bad_horizons_are_named_and_results_can_be_stored():
    found = hv.explain(NOISE)
    with pytest.raises(ValueError, match="horizon must be a whole number"):
        found.risk(0)
    with pytest.raises(ValueError, match="steps must be a whole number"):
        found.forecast(2.5)
    bar, risk = pickle.loads(pickle.dumps((found.mean_interval, found.risk(5))))
    assert (bar.naive, risk.interval) == (found.mean_interval.naive, found.risk(5).interval)


def test_a_rising_price_is_not_said_to_have_no_trend_because_its_returns_have_none():
    found = hv.explain("djia")
    assert found.trend_interval.low > 0
    mean, trend, _ = found.implications.sentences
    assert "DJIA daily returns" in mean
    assert "drift of the series itself. The rise is more than chance" in trend


def test_the_report_says_what_it_means():
    analysis = hv.analyze("nile", paths=399)
    page = hv.report(analysis)
    assert all(
        sentence in page
        for sentence in [*analysis.explanation.implications.sentences, "Forecasting the last"]
    )

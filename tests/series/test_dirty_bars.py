"""Price bars as vendors deliver them: filled in, adjusted below zero, rounded or incomplete."""

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import hurstviz as hv
from tests.price_bars import bars
from tests.series.test_log_range import analysed, assert_same, literal, notes

BARS = bars("AR .95", 1200, np.random.default_rng(0))[["Open", "High", "Low", "Close"]]
HALF_LIFE = np.log(0.5) / np.log(0.9)  # in bars


def bars_at(times, pattern, rng):
    """Bars whose log volatility is an AR(1) of 0.9, on top of a fixed pattern."""
    volatility = (
        0.002 * pattern * np.exp(0.13 * lfilter([1], [1, -0.9], rng.normal(size=len(times))))
    )
    steps = rng.normal(size=(len(times), 40)) * volatility[:, None] / np.sqrt(40)
    path = 50 * np.exp(steps.cumsum().reshape(steps.shape))
    return pd.DataFrame({"High": path.max(1), "Low": path.min(1), "Close": path[:, -1]}, times)


@pytest.mark.parametrize("transform", ["log range", "log returns", "absolute returns"])
def test_closed_days_that_were_filled_in_are_left_out(transform):
    traded = BARS.drop(BARS.index[50::100])  # holidays
    filled = hv.explain(traded.asfreq("D").ffill(), transform)
    assert_same(filled.data.series, hv.explain(traded, transform).data.series)
    assert "closed days are filled in" in " ".join(filled.notes)


@pytest.mark.parametrize("fill", [pd.Series.ffill, pd.Series.interpolate])
def test_filled_weekends_are_left_out_of_closes_alone(fill):
    filled = hv.explain(fill(BARS["Close"].asfreq("D")))
    assert_same(filled.data.series, np.log(BARS["Close"]).diff().dropna())


def test_a_coarse_price_that_repeats_by_chance_keeps_its_rows():
    coarse = (BARS / BARS["Close"].median() * 0.4).round(2)
    assert (coarse["Close"].diff() == 0).mean() > 0.2
    assert len(hv.explain(coarse).data.series) == len(BARS) - 1


def test_prices_through_zero_give_the_range_in_points():
    adjusted = BARS - BARS["Close"].median()
    assert_same(analysed(adjusted), np.log(BARS["High"] - BARS["Low"]))
    assert "in points" in notes(adjusted)


@pytest.mark.parametrize("transform", ["log range", "absolute returns"])
def test_a_range_of_a_few_ticks_gets_no_verdict(transform):
    steady = bars("constant", 2500, np.random.default_rng(0))
    cheap = (steady / steady["Close"].median() * 0.4)[["High", "Low", "Close"]]
    rounded = hv.explain(cheap.round(2), transform)
    assert (rounded.evidence, rounded.h_identified) == ("open", False)
    assert "Rounding hides" in rounded.verdict
    assert "Rounding" not in hv.explain(cheap.round(4), transform).verdict


def test_a_half_life_within_the_day_is_counted_in_trading_time():
    session = pd.timedelta_range("9:30:00", periods=26, freq="15min")
    times = pd.DatetimeIndex(
        [day + bar for day in pd.bdate_range("2023", periods=200) for bar in session]
    )
    busy_at_the_open = np.tile(1 + 2 * np.exp(-np.arange(26) / 2), 200)
    result = hv.explain(bars_at(times, busy_at_the_open, np.random.default_rng(0)), "log range")
    assert result.time_unit == "minute"
    assert "trading" in result.verdict
    assert result.half_life == pytest.approx(15 * HALF_LIFE, rel=0.3)
    assert "daily cycle" in result.verdict
    assert "-minute cycle" not in result.verdict


def test_missing_days_do_not_hide_a_weekly_cycle():
    rng, days = np.random.default_rng(0), pd.date_range("2012", periods=3500)
    days = days[days.day_of_week != 5]
    whole = bars_at(days, np.where(days.day_of_week == 6, 0.25, 1), rng)
    holed = hv.explain(whole[rng.random(len(days)) > 0.025], "log range")
    assert holed.half_life == pytest.approx(hv.explain(whole, "log range").half_life, rel=0.2)


def test_todays_range_is_left_out():
    running = BARS.set_axis(pd.date_range(end=pd.Timestamp.now().normalize(), periods=len(BARS)))
    assert_same(analysed(running), literal(running)[:-1])
    assert "unfinished" in notes(running)


def test_ranges_that_stop_early_are_used_as_far_as_they_go():
    stopped = BARS.copy()
    stopped.loc[BARS.index[400] :, ["High", "Low"]] = np.nan
    assert_same(analysed(stopped), literal(BARS)[:400])
    assert f"ends at {BARS.index[399].date()}" in notes(stopped)


def test_a_slice_by_date_keeps_its_highs_and_lows_and_changed_values_do_not():
    loaded, (start, end) = hv.load(BARS), BARS.index[[300, 900]]
    assert_same(analysed(loaded[start:end]), literal(BARS)[start:end])
    assert_same(analysed(hv.load(loaded, start=start, end=end)), literal(BARS)[start:end])
    for changed in (loaded[::2], 2 * loaded):
        with pytest.raises(hv.DataError, match="high"):
            analysed(changed)


def test_a_partial_first_period_is_named_when_it_is_summed():
    rain = pd.Series(
        np.random.default_rng(0).gamma(2, size=1500), pd.date_range("2000-01-12", periods=1500)
    )
    summed = hv.explain(rain, "as is", every="month", aggregate="sum")
    assert "first month" in " ".join(summed.notes)


@pytest.mark.parametrize("name", ["Close", "ACME"])
@pytest.mark.parametrize("rows", [[200, 700, 701], slice(100), slice(-60, None), slice(4, None, 5)])
def test_a_price_of_zero_is_no_quote_and_no_reversal(name, rows):
    marked = BARS["Close"].rename(name).copy()
    marked.iloc[rows] = 0
    result, clean = hv.explain(marked), hv.explain(marked[marked > 0])
    assert_same(result.data.series, clean.data.series)
    assert result.verdict == clean.verdict
    assert f"Left out {(marked == 0).sum()} prices of 0" in " ".join(result.notes)


def test_zeros_that_a_series_really_reaches_are_kept():
    walk = hv.simulate("white", 2000).cumsum()
    floored = pd.Series(np.maximum(walk - np.quantile(walk, 0.01), 0), name="Price")
    rain = np.maximum(hv.simulate("ar1", 2000), 0)
    for series in floored, rain:
        assert len(hv.explain(series, "as is").data.series) == len(series)

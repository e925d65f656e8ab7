"""A forecast's labels carry on the calendar of its series."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.verdict.implications.future_times import following
from tests.app.test_report import sheets_of


def sessions(days, first, last, step):
    times = pd.timedelta_range(first, last, freq=step)
    return pd.DatetimeIndex((days.to_numpy()[:, None] + times.to_numpy()).ravel())


WEEKDAYS = pd.bdate_range("2023-01-02", periods=700)
HOURS = pd.date_range("2023-01-02", periods=24 * 400, freq="h")
CALENDARS = {
    "days": pd.date_range("2022", periods=700),
    "weekdays": WEEKDAYS,
    "weekdays at the close, in New York": (WEEKDAYS + pd.Timedelta("16h")).tz_localize(
        "America/New_York"
    ),
    "Sunday to Thursday": pd.bdate_range(
        "2022", periods=700, freq="C", weekmask="Sun Mon Tue Wed Thu"
    ),
    "Mondays in Berlin": pd.date_range("2015", periods=400, freq="W-MON", tz="Europe/Berlin"),
    "fortnights": pd.date_range("2010", periods=300, freq="14D"),
    "month starts": pd.date_range("1990", periods=300, freq="MS"),
    "month ends": pd.date_range("1990", periods=300, freq="ME"),
    "middles of months": pd.date_range("1990", periods=300, freq="MS") + pd.Timedelta("14D"),
    "last weekdays of months": pd.date_range("1990", periods=300, freq="BME"),
    "first weekdays of months": pd.date_range("1990", periods=300, freq="BMS"),
    "quarter ends": pd.date_range("1950", periods=300, freq="QE"),
    "year ends": pd.date_range("1800", periods=300, freq="YE"),
    "hours in Berlin": HOURS.tz_localize("UTC").tz_convert("Europe/Berlin"),
    "six hours of local time": HOURS[::6].tz_localize("Europe/Berlin"),
    "six hours of universal time": HOURS[::6].tz_localize("UTC").tz_convert("Europe/Berlin"),
    "half hours of a session": sessions(WEEKDAYS[:200], "9:30:00", "15:30:00", "30min"),
    "minutes of a few sessions": sessions(WEEKDAYS[:9], "9:30:00", "16:00:00", "min"),
    "hours from Sunday night to Friday night": HOURS[(HOURS + pd.Timedelta("2h")).day_of_week < 5],
    "tenths of a second": pd.date_range("2024", periods=3000, freq="100ms"),
}


@pytest.mark.parametrize("name", CALENDARS)
@pytest.mark.parametrize("seed", range(5))
def test_the_next_labels_are_those_that_really_came(name, seed):
    whole, rng = CALENDARS[name], np.random.default_rng(seed)
    end = int(rng.integers(len(whole) // 2, len(whole) - 60))
    holidays = rng.choice(end - 1, end // 30, replace=False)
    assert list(following(whole[:end].delete(holidays), 60)) == list(whole[end : end + 60])


@pytest.mark.parametrize("zone", ["Europe/Berlin", "America/Sao_Paulo", "Australia/Lord_Howe"])
def test_a_change_of_the_clocks_fails_at_no_hour(zone):
    for hour in range(24):
        days = pd.date_range("2016-06-01", periods=60) + pd.Timedelta(hours=hour, minutes=15)
        later = following(days.tz_localize(zone), 400)
        assert len(later) == 400
        assert later.is_monotonic_increasing
        assert np.mean(later.hour == hour) > 0.99


@pytest.mark.parametrize(
    "name", ["half hours of a session", "hours from Sunday night to Friday night"]
)
def test_opening_hours_keep_to_the_local_clock_past_its_first_change(name):
    whole = CALENDARS[name].tz_localize("America/New_York")
    in_winter = np.count_nonzero(whole < "2023-03-11")
    assert list(following(whole[:in_winter], 200)) == list(whole[in_winter : in_winter + 200])


@pytest.mark.parametrize("name", ["Mondays in Berlin", "month ends", "fortnights"])
def test_a_last_value_that_came_a_day_early_stands_for_its_period(name):
    whole = CALENDARS[name]
    early = whole[:199].append(whole[199:200] - pd.DateOffset(days=1))
    assert list(following(early, 5)) == list(whole[200:205])


def test_times_closer_than_a_microsecond_get_no_wrong_labels():
    assert following(pd.date_range("2020", periods=400, freq="250ns"), 5) is None


def test_irregular_times_get_step_numbers_and_still_a_plot_and_a_report():
    waits = pd.to_timedelta(np.random.default_rng(0).exponential(5, 300).cumsum(), unit="h")
    series = pd.Series(hv.simulate("white", 300), pd.Timestamp("2020") + waits)
    forecast = hv.explain(series).forecast(3)
    assert forecast.mean.index.tolist() == [1, 2, 3]
    assert "no clear calendar" in str(forecast)
    assert forecast.plot().data[-1].x == (1, 2, 3)
    assert "figure" in sheets_of(hv.report(hv.analyze(series, paths=99)))[0]["parts"]["forecast"]


def test_a_forecast_within_sessions_stays_among_the_values():
    times = CALENDARS["half hours of a session"][:780]
    shape = 100 + 60 * np.tile(np.linspace(-1, 1, 13), 60) ** 2
    volume = pd.Series(shape + 8 * hv.simulate("ar1", 780), times, name="volume")
    np.testing.assert_allclose(hv.explain(volume, "as is").forecast(26).mean, shape[:26], atol=15)

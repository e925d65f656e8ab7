import json

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.app.navigation import links
from hurstviz.cli import main
from tests.app.test_dashboard import assert_the_snippet_reproduces, said, send

HOURS = pd.date_range("2021-01-01", periods=24 * 200, freq="h", name="Date")
PRICES = pd.Series(hv.simulate("spiky", len(HOURS)).to_numpy(), HOURS, name="Price")
BY_DAY = PRICES.to_numpy().reshape(-1, 24)
FEW = {"paths": 99}


def resampled(data, **options):
    return hv.explain(data, **options).data.original


@pytest.fixture
def hourly_file(tmp_path):
    PRICES.to_csv(tmp_path / "hourly.csv")
    return tmp_path / "hourly.csv"


def test_prices_keep_their_last_returns_their_sum_and_others_their_mean(hourly_file, tmp_path):
    returns = pd.Series(hv.simulate("white", len(HOURS)), HOURS, name="Return")
    returns.to_csv(tmp_path / "returns.csv")
    for data, expected in [
        (hourly_file, BY_DAY[:, -1]),
        (PRICES, BY_DAY[:, -1]),
        (tmp_path / "returns.csv", returns.to_numpy().reshape(-1, 24).sum(axis=1)),
        (PRICES.rename("load"), BY_DAY.mean(axis=1)),
    ]:
        assert resampled(data, every="day").tolist() == pytest.approx(expected)
    assert resampled(PRICES, every="day", aggregate="mean").tolist() == pytest.approx(
        BY_DAY.mean(axis=1)
    )


@pytest.mark.parametrize(("every", "rule"), [("week", "W"), ("month", "ME"), ("year", "YE")])
def test_against_pandas(every, rule):
    expected = hv.load("wti").resample(rule).last().dropna()
    found = resampled("wti", every=every, transform="as is")
    assert found.tolist() == expected.tolist()
    # Unlike pandas, an unfinished last period is dated on the last value, not after it.
    assert list(found.index) == [*expected.index[:-1], hv.load("wti").index[-1]]


def test_a_price_under_its_tickers_name_keeps_its_last_value():
    prices = pd.Series(hv.load("djia").to_numpy(), hv.load("djia").index, name="XYZ")
    assert resampled(prices, every="week").tolist() == prices.resample("W").last().tolist()


def test_days_are_those_of_the_series_own_clock():
    local = PRICES.tz_localize("UTC").tz_convert("Europe/Warsaw")
    found = hv.explain(local, every="day", aggregate="mean")
    assert found.data.original["2021-03-28"] == pytest.approx(local["2021-03-28"].mean())
    assert "4,800 values were resampled to the mean of each day." in found.notes
    assert "Under half the usual number of values went into 1 day (2021-07-20)." in found.notes


def test_hour_24_belongs_to_its_own_day():
    days = HOURS.strftime("%Y-%m-%d")
    file = pd.DataFrame({"Date": days, "Hour": HOURS.hour + 1, "Price": PRICES.to_numpy()})
    cut_short = hv.load(file[:-5].to_csv(index=False).encode())
    for data in (cut_short, PRICES.shift(freq="h")):
        means = resampled(data, every="day", aggregate="mean")
        assert means.iloc[:199].tolist() == pytest.approx(BY_DAY.mean(axis=1)[:199])
        assert str(means.index[0].date()) == "2021-01-01"


def test_a_wrong_tick_does_not_get_into_a_mean():
    prices = hv.load("djia").rename("Close")
    prices.iloc[700] *= 100
    data = hv.explain(prices, every="week", aggregate="mean").data
    assert data.trusted.abs().max() < 0.2 < data.series.abs().max()


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        ("nile", {"every": "year"}, "needs dates"),
        ("djia", {"every": "year"}, "has 10 years"),
        ("djia", {"every": "hour"}, "every must be one of"),
        ("djia", {"aggregate": "mean"}, "needs every="),
    ],
)
def test_what_cannot_be_resampled_names_its_cause(data, options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.analyze(data, **options)


def test_a_series_that_is_coarse_already_is_left_alone():
    found = hv.explain("djia", every="day")
    assert found.lead == hv.explain("djia").lead
    assert "nothing was resampled" in " ".join(found.notes)


def test_every_entry_point_agrees(hourly_file, capsys):
    how = {"every": "day", "aggregate": "mean"}
    expected = hv.dfa(np.diff(np.log(BY_DAY.mean(axis=1)))).h
    analysis = hv.analyze(hourly_file, **how, **FEW)
    assert (
        main(["analyze", str(hourly_file), "--every", "day", "--aggregate", "mean", "--json"]) == 0
    )
    (record,) = json.loads(capsys.readouterr().out)
    found = [
        analysis.estimates["dfa"].h,
        record["estimates"][1]["h"],
        hv.analyze(hourly_file, **record["options"]).estimates["dfa"].h,
        hv.analyze(hv.load(hourly_file, **how), **FEW).estimates["dfa"].h,
        hv.compare([hourly_file], **how, **FEW).to_frame()["dfa"][0],
        hv.rolling(hourly_file, 199, simultaneous=False, **how)["h"].iloc[0],
    ]
    assert found == pytest.approx([expected] * 6)
    assert analysis.verdict.startswith("The price in hourly.csv reverts")
    assert "its daily returns" in analysis.verdict


def test_a_period_and_a_rule_make_daily_means_and_a_window_opens_exactly(hourly_file, monkeypatch):
    monkeypatch.chdir(hourly_file.parent)
    page = hv.Dashboard(hourly_file)
    send(page, every="day")
    send(page, aggregate="mean")
    assert "199 log returns" in said(page, "prepared")
    assert "every=day&aggregate=mean" in links.link_to(page.settings)
    assert_the_snippet_reproduces(page)

    page = hv.Dashboard("djia", view="rolling", every="week", aggregate="mean", window=100)
    page.wait()
    path = page.parts["rolling"]["figure"]["data"][1]
    send(page, open=path["x"][40])
    page.wait()
    drawn = {trace["name"]: trace["x"] for trace in page.parts["forest"]["figure"]["data"]}
    assert drawn["DFA"] == pytest.approx([path["y"][40]], abs=1e-10)

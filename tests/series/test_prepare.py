import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.series import prepare as preparation
from hurstviz.series.recipe import Recipe
from hurstviz.sources.examples import EXAMPLES

NOISE = hv.simulate("white", 400, seed=1)
PRICES = 100 * np.exp(0.01 * np.cumsum(NOISE))
DAYS = pd.bdate_range("2020-01-01", periods=400)
LOG = np.diff(np.log(PRICES))


def prepare(data, *steps, **named):
    return preparation.prepare(data, Recipe(*steps, **named))


@pytest.mark.parametrize(
    ("transform", "expected"),
    [
        ("log returns", LOG),
        ("simple-returns", PRICES[1:] / PRICES[:-1] - 1),
        ("differences", np.diff(PRICES)),
        ("absolute_returns", abs(LOG)),
        ("squared returns", LOG**2),
        ("as is", PRICES),
    ],
)
def test_transforms_against_their_definitions(transform, expected):
    np.testing.assert_allclose(prepare(PRICES, transform).series, expected, rtol=1e-9, atol=1e-14)


@pytest.mark.parametrize("name", EXAMPLES)
def test_auto_finds_each_examples_natural_transform_from_the_numbers_alone(name):
    natural = "log returns" if name in ("djia", "wti") else "as is"
    assert prepare(hv.load(name)).transform.name == natural
    assert prepare(hv.load(name).to_numpy()).transform.name == natural


@pytest.mark.parametrize("length", [100, 1000, 20_000])
def test_auto_tells_random_walks_from_stationary_series(length):
    for seed in range(30):
        walk = np.cumsum(hv.simulate("white", length, seed=seed))
        assert prepare(walk - walk.mean()).transform.name == "differences"
        assert prepare(50 * np.exp(walk / 100)).transform.name == "log returns"
        assert prepare(10 + hv.simulate("fgn", length, h=0.85, seed=seed)).transform.name == "as is"


def test_what_auto_did_is_always_said():
    assert "so log returns were taken" in prepare(PRICES).description.notes[0]
    assert "taken as it is" in prepare(NOISE).description.notes[0]
    assert "look like prices" in prepare(PRICES, "as is").description.notes[-1]


def test_returns_made_from_loaded_prices_are_not_differenced_again():
    prices = hv.load("djia")
    assert prepare(np.log(prices).diff()).transform.name == "as is"
    assert prepare(prices.pct_change().abs().rename("Close")).transform.name == "as is"
    assert prepare(NOISE, "absolute returns").series.tolist() == abs(NOISE).tolist()


def test_negative_prices_are_named_with_their_dates():
    oil = pd.Series(PRICES, DAYS, name="Close")
    oil["2020-04-20"] = -37
    with pytest.raises(hv.ChoiceNeeded, match=r"2020-04-20.*differences") as caught:
        prepare(oil, "log returns")
    assert "differences" in caught.value.choices.values()
    assert prepare(oil).transform.name == "differences"
    assert "2020-04-20" in prepare(oil).description.notes[0]


def test_order_missing_rows_and_gaps_are_mended_or_reported():
    series = pd.Series(PRICES, DAYS).drop(DAYS[100:130])
    series.iloc[5] = np.nan
    for index in (series.index, series.index.date, series.index.astype(str)):
        data = prepare(series.set_axis(index)[::-1])
        notes = " ".join(data.description.notes)
        assert data.original.tolist() == series.dropna().tolist()
        assert "Dropped 1 row without a value (2020-01-08)" in notes
        assert "newest first" in notes
        assert "1 long gap, the longest from 2020-05-19 to 2020-07-01" in notes


def test_duplicate_dates_need_a_decision():
    series = pd.Series(PRICES, DAYS[[0, *range(399)]])
    with pytest.raises(hv.ChoiceNeeded, match="2020-01-01"):
        prepare(series)
    assert prepare(series, duplicates="last").original.tolist() == PRICES[1:].tolist()


@pytest.mark.parametrize(
    ("data", "transform", "cause"),
    [
        (np.full(100, 5.0), "auto", "constant"),
        (1e6 + 0.1 * np.arange(100), "differences", "constant"),
        (1.0001 ** np.arange(100), "log returns", "constant"),
        ([np.inf, *NOISE], "auto", "infinite"),
        ([np.nan] * 100, "auto", "has 0"),
        (NOISE, "cube", "transform must"),
    ],
)
def test_unusable_data_name_their_cause(data, transform, cause):
    with pytest.raises(hv.DataError, match=cause):
        prepare(data, transform)


def test_ranges_are_inclusive_and_keep_the_origin():
    part = hv.load("djia", start="1995", end="1996-06")
    assert [str(day.date()) for day in part.index[[0, -1]]] == ["1995-01-03", "1996-06-28"]
    assert "djia" in prepare(part).provenance.origin
    assert list(hv.load("nile", start=1900, end="1902").index) == [1900, 1901, 1902]
    assert len(hv.load("djia", start=pd.Timestamp("1999-12-29"), end="1999-12-30")) == 2


@pytest.mark.parametrize(
    ("source", "options", "cause"),
    [
        ("djia", {"start": "2005"}, "runs from 1990-01-02"),
        ("djia", {"start": "1996", "end": "1995"}, "after the end"),
        ("djia", {"start": "01/02/1995"}, "such as 1999-12-30"),
        ("djia", {"sheet": 2}, "no option sheet"),
        ("nile", {"start": "1900-01-01"}, "no dates"),
        ("AAPL", {}, "yahoo:AAPL"),
        ("https://example.invalid/prices.csv", {}, "no file or example"),
    ],
)
def test_bad_loads_name_their_cause(source, options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.load(source, **options)


def test_the_djia_example_is_the_papers():
    prices = hv.load("djia")
    assert (len(prices), prices.iloc[0], prices.iloc[-1]) == (2527, 2810.15, 11452.86)
    assert prices.equals(prices.round(2))


def test_absolute_returns_of_a_mean_reverting_price_are_not_the_price_itself():
    price = hv.simulate("spiky", 2000).to_numpy()
    assert prepare(price, "absolute returns").series.tolist() == pytest.approx(
        abs(np.diff(np.log(price)))
    )


def test_a_mistyped_price_is_pointed_out():
    prices = pd.Series(PRICES, DAYS, name="Close")
    assert not any("variance" in note for note in prepare(prices).description.notes)
    prices["2020-06-01"] *= 100
    assert (
        "variance comes from 2 values (2020-06-01, 2020-06-02)"
        in prepare(prices).description.notes[2]
    )
    assert "wrong ticks (2020-06-01)" in prepare(prices).description.notes[1]


@pytest.mark.parametrize(
    ("name", "subject"), [("big.csv", "the returns of big.csv"), ("IBM.csv", "IBM returns")]
)
def test_a_file_is_named_in_full_unless_its_name_could_be_a_ticker(name, subject):
    prices = 100 * np.exp(0.01 * np.cumsum(hv.simulate("white", 100)))
    content = "\n".join(["Close", *map(str, prices)]).encode()
    assert hv.explain(hv.load(content, name=name)).data.description.subject == subject

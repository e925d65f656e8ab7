"""No H depends on a value that came after it."""

import warnings

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import hurstviz as hv

TRANSFORMS = ["log returns", "simple returns", "differences", "absolute returns", "as is"]


def rolled(data, window=60, **options):
    with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
        return hv.rolling(data, window, simultaneous=False, paths=99, **options)["h"]


def damaged_prices(rng, length=400):
    """Prices with wrong ticks, lasting jumps and halts, and the places where those begin."""
    returns = rng.normal(0, 0.01, length) * np.where(np.arange(length) > 300, 8, 1)
    places = rng.choice(length - 30, 7, replace=False)
    returns[places[0] : places[0] + 50] = 0
    returns[places[1]] = np.log(10)
    prices = 100 * np.exp(returns.cumsum())
    for first in places[2:]:
        prices[first : first + rng.choice([1, 1, 3, 20, 25])] *= rng.choice([100, 0.01, 4])
    return pd.Series(prices, pd.bdate_range("2015", periods=length), name="Close"), places


@pytest.mark.parametrize("seed", range(20))
def test_appending_rows_never_changes_an_earlier_h(seed):
    rng = np.random.default_rng(seed)
    prices, places = damaged_prices(rng)
    options = {"transform": TRANSFORMS[seed % 5], "step": int(rng.choice([1, 1, 3]))}
    options |= {"window": 32, "every": 3} if seed % 4 == 3 else {}
    whole = rolled(prices, **options)
    for end in [end for ahead in (1, 2, 10, 21) for end in places + ahead if end > 100]:
        live = rolled(prices[:end], **options)
        np.testing.assert_allclose(live, whole[live.index], atol=1e-9)


def test_a_later_negative_price_changes_no_earlier_h():
    prices = damaged_prices(np.random.default_rng(0))[0]
    live = rolled(prices[:350], transform="differences")
    prices.iloc[380] = -5
    np.testing.assert_allclose(live, rolled(prices, transform="differences")[live.index])


def test_auto_warns_if_later_values_decided_it():
    noise = np.random.default_rng(0).normal(size=2000)
    days = pd.bdate_range("2012", periods=1500)
    spread = pd.Series(lfilter([1], [1, -(0.5 ** (1 / 20))], noise)[500:], days, name="spread")
    assert hv.explain(spread[:250]).data.transform.name == "differences"
    with pytest.warns(hv.HurstvizWarning, match='first window alone.*transform="as is"'):
        hv.rolling(spread, 250, simultaneous=False)
    hv.rolling(spread, 250, transform="differences", simultaneous=False)  # and this does not


def test_windows_that_are_mostly_a_halt_have_no_h():
    returns = np.random.default_rng(0).normal(0, 0.01, 1500)
    returns[500:800] = 0
    path = hv.rolling(pd.Series(100 * np.exp(returns.cumsum()), name="Close"), 250)
    assert path["h"].loc[625:920].isna().all()
    assert path["h"].loc[:620].notna().all()
    assert path["h"].min() > path["simultaneous_low"].iloc[0]


def test_rolling_takes_the_option_that_it_advises():
    series = pd.Series(hv.simulate("white", 200), pd.bdate_range("2020", periods=100).repeat(2))
    for data in (series, series.to_frame(), series.rename("x").reset_index()):
        with pytest.raises(hv.ChoiceNeeded, match="duplicates="):
            rolled(data)
        np.testing.assert_array_equal(rolled(data, duplicates="last"), rolled(series[1::2]))

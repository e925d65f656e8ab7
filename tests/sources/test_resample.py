"""Resampling gives what pandas gives, for the values and for the highs and lows."""

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

import hurstviz as hv
from hurstviz.sources.provenance import table_of

RULES = {"day": "D", "week": "W", "month": "ME", "year": "YE"}


@given(
    st.dates(pd.Timestamp("1950").date(), pd.Timestamp("2050").date()),
    st.lists(st.integers(1, 400), min_size=40, max_size=80),
    st.sampled_from(list(RULES)),
    st.sampled_from(["mean", "last", "sum"]),
)
def test_resampling_agrees_with_pandas(first_day, hours_apart, every, aggregate):
    # At half past, no time can be taken for the end of the day before.
    times = pd.Timestamp(first_day) + pd.to_timedelta(np.cumsum(hours_apart) + 0.5, "h")
    closes = 100 + np.sin(np.arange(len(times)))
    bars = pd.DataFrame({"High": closes + 1, "Low": closes - 2, "Close": closes}, times)
    groups = bars.resample(RULES[every])
    expected = groups.agg({"Close": aggregate, "High": "max", "Low": "min"})[groups.size() > 0]

    table = table_of(hv.load(bars, every=every, aggregate=aggregate))

    assert table["value"].to_numpy() == pytest.approx(expected["Close"].to_numpy())
    # The first and the last period have no range if the data cover only a part of them.
    has_range = table["high"].notna().to_numpy()
    assert has_range[1:-1].all()
    ranges, expected_ranges = (
        table[["high", "low"]].to_numpy(),
        expected[["High", "Low"]].to_numpy(),
    )
    assert ranges[has_range] == pytest.approx(expected_ranges[has_range])
    if len(table) < len(bars):
        assert list(table.index[:-1]) == list(expected.index[:-1])

"""Results come back on the labels that they came with, whatever kind of index that is."""

import warnings

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv

LENGTH = 260
DAYS = pd.bdate_range("2019-01-01", periods=LENGTH, name="Date")
HOURS = pd.date_range("2021-10-25", periods=LENGTH, freq="h", tz="Europe/Warsaw")
TIMES = {
    "dates": DAYS,
    "zone": DAYS.tz_localize("Asia/Tokyo"),
    "end of summer time": HOURS,
    "periods": pd.period_range("1990-01", periods=LENGTH, freq="M"),
    "durations": pd.to_timedelta(np.arange(LENGTH) * 4, "ms"),
    "date objects": pd.Index(DAYS.date),
    "ISO text": DAYS.strftime("%Y-%m-%d"),
    "American text": DAYS.strftime("%m/%d/%Y"),
    "packed dates": DAYS.strftime("%Y%m%d").astype(int),
    "years": pd.Index(range(1700, 1700 + LENGTH), name="Year"),
    "unnamed years": pd.Index(np.arange(1700, 1700 + LENGTH)),
    "seconds": pd.Index(np.arange(LENGTH) / 250, name="time"),
    "year and month": pd.MultiIndex.from_product(
        [range(1990, 2012), range(1, 13)], names=["year", "month"]
    )[:LENGTH],
}
NAMES = {
    "sliced": pd.RangeIndex(200, 200 + LENGTH),
    "filtered": pd.Index(np.arange(LENGTH) * 3 + 5000),
    "left by a sort": pd.RangeIndex(LENGTH)[::-1],
    "ids": pd.Index(np.random.default_rng(0).permutation(LENGTH), name="id"),
    "words": pd.Index([f"trial {n}" for n in range(LENGTH)]),
}
CASES = [(kind, order) for kind in TIMES for order in ("rising", "falling", "shuffled")]
CASES += [(kind, "rising") for kind in NAMES]
QUICK = {"paths": 99, "transform": "as is"}
ROLLING = {"window": 100, "step": 7, "simultaneous": False, **QUICK}
ESTIMATORS = [hv.rs, hv.dfa, hv.gph, hv.local_whittle, hv.whittle, hv.wavelet]
ESTIMATORS += [hv.exact_local_whittle, hv.mfdfa, hv.crossover, hv.heart_rate_dfa]
ESTIMATORS += [hv.lo_test, hv.qu_test]

pytestmark = pytest.mark.filterwarnings("ignore::hurstviz.HurstvizWarning")


def drawn(kind, order, gaps=False):
    """A series with a drop in level, in time order and as the user has it."""
    rng = np.random.default_rng([len(kind), len(order), gaps])
    # The drop is so large that its place is beyond doubt.
    values = rng.normal(size=LENGTH) - 10 * (np.arange(LENGTH) >= 150)
    if gaps:
        values[rng.choice(140, 12, replace=False)] = np.nan
    series = pd.Series(values, (TIMES | NAMES)[kind], name="level")
    rows = {"rising": slice(None), "falling": slice(None, None, -1)}
    return series, series.iloc[rows.get(order, rng.permutation(LENGTH))]


def forms(series):
    frame = series.to_frame()
    return series, frame, frame.assign(comment="checked")


@pytest.mark.parametrize("gaps", [False, True])
@pytest.mark.parametrize(("kind", "order"), CASES)
def test_a_series_and_its_frame_give_the_same_on_their_own_labels(kind, order, gaps):
    in_order, given = drawn(kind, order, gaps)
    known = in_order.dropna()
    plain = hv.rolling(known.to_numpy(), **ROLLING)["h"]
    expected = pd.Series(plain.to_numpy(), known.index[plain.index]).reindex(given.index)
    alone = hv.explain(given, "as is")
    assert alone.shifts == (in_order.index[149],)
    for data in forms(given):
        table = given.to_frame()
        table["h"] = hv.rolling(data, **ROLLING)["h"]
        np.testing.assert_array_equal(table["h"], expected)
        found = hv.analyze(data, **QUICK)
        assert found.estimates["dfa"].h == hv.dfa(known.to_numpy()).h
        assert found.explanation.outcome == alone.outcome
        assert found.explanation.shifts == alone.shifts
        np.testing.assert_array_equal(hv.load(data), known)
    pair = given.to_frame().assign(twin=given)
    for data in (pair, hv.load_table(pair), dict(pair.items())):
        rolled = hv.rolling(data, **ROLLING)["h"]
        np.testing.assert_array_equal(rolled["twin"].reindex(given.index), expected)
        compared = hv.compare(data, absolute=False, **QUICK)
        assert compared.analyses["twin", "as is"].explanation.shifts == alone.shifts


@pytest.mark.parametrize("kind", [*TIMES, *NAMES])
def test_blocks_keep_the_label_of_their_last_value(kind):
    series = drawn(kind, "rising")[0]
    for data in forms(series):
        rolled = hv.rolling(data, 40, every=5, simultaneous=False, **QUICK)
        assert rolled.index.tolist() == series.index[199::5].tolist()


@pytest.mark.parametrize(("kind", "order"), CASES)
def test_estimators_warn_exactly_when_times_are_out_of_order(kind, order):
    given = drawn(kind, order)[1]
    chosen = ESTIMATORS if kind in ("periods", "years") else [hv.dfa]
    for function, data in [
        *((entry_point, given) for entry_point in chosen),
        (hv.estimate, given.to_frame()),
    ]:
        with warnings.catch_warnings(record=True, action="always") as caught:
            function(data)
        assert any("do not rise" in str(warning.message) for warning in caught) == (
            order != "rising"
        )


def test_a_column_of_dates_as_text_is_checked_for_order_too():
    with pytest.warns(hv.HurstvizWarning, match="do not rise"):
        hv.estimate(drawn("American text", "falling")[1].reset_index())


def test_a_slice_of_prices_leaks_no_future():
    prices = 100 * np.exp(hv.simulate("white", 1000).cumsum() / 100)
    table = pd.DataFrame({"Close": prices, "Volume": np.arange(1000) % 7 + 10**5}).iloc[200:]
    table = table.assign(h=hv.rolling(table, 250, simultaneous=False)["h"])
    assert table["h"].first_valid_index() == 450
    assert table["h"][450] == pytest.approx(hv.dfa(np.diff(np.log(prices[200:451]))).h)


def test_numbers_in_memory_are_kept_with_a_note_where_a_file_would_have_codes():
    series = drawn("dates", "rising")[0]
    series.iloc[50] = -999
    for data in forms(series):
        found = hv.explain(data)
        assert len(found.data.series) == LENGTH
        assert "-999 may be a code for a missing value (2019-03-12)" in " ".join(found.notes)


def test_the_nile_newest_first_still_drops():
    assert "drop in level around 1898" in hv.explain(hv.load("nile")[::-1]).verdict


@pytest.mark.parametrize("zone", ["Europe/Warsaw", "America/Sao_Paulo", "Australia/Sydney"])
def test_days_follow_the_local_clock_through_summer_time(zone):
    hours = pd.date_range("2017-01-01", "2017-12-31 23:00", freq="h", tz=zone, name="time")
    series = pd.Series(hv.simulate("white", len(hours)), hours, name="load")
    expected = series.groupby(hours.date).mean().to_numpy()
    table = series.reset_index()
    texts = table.to_csv(index=False), table.to_json(orient="table", double_precision=15)
    for data in (series, series.to_frame(), table):
        found = hv.explain(data, every="day").data.series
        np.testing.assert_allclose(found, expected)
        assert found.index.tz == hours.tz
    for source in (table, *(text.encode() for text in texts)):
        np.testing.assert_allclose(hv.load(source, every="day"), expected, atol=1e-12)
        later = hv.explain(hv.load(source, start="2017-01-02 12:00"), every="day").data.series
        np.testing.assert_allclose(later[-360:], expected[-360:], atol=1e-12)


def test_an_array_of_channels_by_time_draws_a_warning_and_takes_an_axis():
    channels = hv.simulate("fgn", 600, h=0.8, paths=40).T
    with pytest.warns(hv.HurstvizWarning, match="axis=1"):
        hv.estimate(channels)
    with warnings.catch_warnings(action="error"):
        np.testing.assert_array_equal(hv.estimate(channels, axis=1), hv.estimate(channels.T))
        assert hv.rolling(channels[:3], axis=1, **ROLLING)["h"].shape[1] == 3
        assert len(hv.compare(channels[:3], axis=1, absolute=False, **QUICK).analyses) == 3

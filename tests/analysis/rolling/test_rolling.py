import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from benchmarks import validation
from tests.browser.checks import bars_csv
from tests.literal import within_simulation_error

NOISE = hv.simulate("white", 600, seed=1)


@pytest.mark.parametrize("method", ["rs", "dfa", "gph", "local_whittle"])
def test_each_window_equals_the_estimator_on_the_values_up_to_its_date(djia_returns, method):
    frame = hv.rolling(djia_returns, 502, 97, method, simultaneous=False)
    alone = [getattr(hv, method)(djia_returns[:end].iloc[-502:]) for end in frame.index]
    assert frame.index[0] == djia_returns.index[501]
    assert list(frame["h"]) == pytest.approx([estimate.h for estimate in alone], abs=1e-10)
    test = alone[0].null_test()
    assert (frame["low"].iloc[0], frame["high"].iloc[-1]) == (test.low, test.high)


def test_windows_see_nothing_later():
    altered = np.concatenate([NOISE[:400], 1e12 * NOISE[400:]])
    before, after = (hv.rolling(x, 200, simultaneous=False)["h"] for x in (NOISE, altered))
    assert before.loc[:399].equals(after.loc[:399])
    assert before.loc[400] != after.loc[400]


def test_the_simultaneous_band_holds_the_whole_path():
    pointwise, simultaneous = validation.paths_leaving(600, 100, 2, count=800)
    assert pointwise > 0.5
    assert within_simulation_error(simultaneous, 0.05, 800, 1000)


def test_flat_windows_hold_nan_and_are_reported():
    frame = hv.rolling(np.concatenate([NOISE, np.full(150, 0.1)]), 100, 10, simultaneous=False)
    assert frame["h"].isna().sum() == 10  # those that are more than half flat
    assert "10 windows have no H" in " ".join(frame.attrs["notes"])


def test_prices_and_missing_values_draw_warnings():
    with pytest.warns(hv.HurstvizWarning, match="looks like prices"):
        hv.rolling(np.cumsum(NOISE), 100, 50, transform="as is", simultaneous=False)
    with pytest.warns(hv.HurstvizWarning, match="Dropped 1 row"):
        hv.rolling(pd.Series(NOISE).shift(), 100, 50, simultaneous=False)


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"window": 601}, "longer than"),
        ({"window": 10}, "at least 32"),
        ({"step": 0}, "step"),
        ({"size": 1}, "option"),
        ({"null": "pink"}, "null must be"),
    ],
)
def test_bad_options_name_their_cause(options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.rolling(NOISE, **options)


def test_names_files_and_prices_are_prepared_as_in_analyze(djia_returns, tmp_path):
    prices = hv.load("djia")
    prices.rename("Close").to_csv(tmp_path / "prices.csv")
    expected = list(hv.rolling(djia_returns, 250, 100, simultaneous=False)["h"])
    for data in ("djia", tmp_path / "prices.csv", prices, prices.to_numpy()):
        assert list(hv.rolling(data, 250, 100, simultaneous=False)["h"]) == pytest.approx(expected)


def test_the_default_band_keeps_the_series_own_short_memory():
    values = hv.simulate("ar1", 1500, phi=0.7)
    own, white = (hv.rolling(values, 300, 50, null=null, paths=399) for null in (None, "white"))
    assert own["h"].between(own["simultaneous_low"], own["simultaneous_high"]).all()
    assert (white["h"] > white["simultaneous_high"]).any()
    assert "AR(1)" in own.attrs["notes"][-1]


def test_wrong_ticks_do_not_bend_the_path():
    prices = hv.load("djia").rename("Close")
    clean = hv.rolling(prices, 250, 100, simultaneous=False)["h"]
    prices.iloc[1000] /= 100
    with pytest.warns(hv.HurstvizWarning, match="wrong ticks|of the variance"):
        mended = hv.rolling(prices, 250, 100, simultaneous=False)["h"]
    assert list(mended) == pytest.approx(list(clean), abs=0.02)


QUICK = {"window": 100, "step": 10, "simultaneous": False, "paths": 99}
DAYS = pd.bdate_range("2020", periods=600)


@pytest.mark.parametrize("index", [DAYS, pd.RangeIndex(600)])
def test_each_column_of_a_table_is_rolled_at_its_own_rows(index):
    frame = pd.DataFrame(hv.simulate("white", 600, paths=2), index, [7, "late"]).assign(flat=1.5)
    frame.iloc[:205, 1] = np.nan
    with pytest.warns(hv.HurstvizWarning, match="flat: Left out. The series is constant"):
        rolled = hv.rolling(frame, **QUICK)
    assert list(rolled["h"]) == [7, "late"]
    for name in rolled["h"]:
        alone = hv.rolling(frame[name].dropna(), **QUICK)
        assert rolled.xs(name, axis=1, level=1).dropna().to_dict() == alone.to_dict()
    assert any(note.startswith("late: Dropped 205 rows") for note in rolled.attrs["notes"])


def test_arrays_and_mappings_are_tables_too():
    paths = hv.simulate("white", 300, paths=2)
    rolled = hv.rolling(paths, 100, 10, paths=99)
    assert rolled.equals(hv.rolling(dict(enumerate(paths.T)), 100, 10, paths=99))
    assert rolled.xs(1, axis=1, level=1).equals(hv.rolling(paths[:, 1], 100, 10, paths=99))
    assert hv.rolling(paths[:, :1], **QUICK).equals(hv.rolling(paths[:, 0], **QUICK))
    with pytest.raises(hv.DataError, match=r"No series can be rolled. 0: .*longer than"):
        hv.rolling(paths, 400)
    with pytest.raises(hv.DataError, match="different kinds of time axis"):
        hv.rolling({"dated": "djia", "bare": NOISE}, **QUICK)


def test_a_stacked_table_or_a_file_is_rolled_series_by_series(tmp_path):
    wide = pd.DataFrame(hv.simulate("white", 600, paths=2), DAYS.rename("Date"), ["A", "B"])
    wide.to_csv(path := tmp_path / "wide.csv")
    expected = hv.rolling(wide, **QUICK)["h"]
    for table in (path, wide.rename_axis(columns="Ticker").stack().to_frame("Return")):
        found = hv.rolling(table, **QUICK)["h"]
        assert (list(found), found.to_numpy()) == (["A", "B"], pytest.approx(expected.to_numpy()))


def test_the_first_of_several_closes_is_not_taken_in_silence(tmp_path):
    (path := tmp_path / "bars.csv").write_bytes(bars_csv("A", "B"))
    with pytest.warns(hv.HurstvizWarning, match='Only "Close / A" of 2.*load_table'):
        first = hv.rolling(path, **QUICK)
    both = hv.rolling(hv.load_table(path), **QUICK)["h"]
    assert list(both) == ["Close / A", "Close / B"]
    assert list(both["Close / A"]) == list(first["h"])


def test_a_table_with_an_obvious_column_is_one_series():
    prices = hv.load("djia")
    bars = pd.DataFrame({"Open": prices.shift().bfill(), "Close": prices, "Volume": prices**2})
    assert hv.rolling(bars, **QUICK).to_dict() == hv.rolling(prices, **QUICK).to_dict()


@pytest.mark.parametrize("window", ["364D", pd.Timedelta(weeks=52), np.timedelta64(364, "D")])
def test_a_duration_is_its_usual_number_of_values(window):
    series = pd.Series(NOISE, DAYS.tz_localize("UTC"))
    rolled = hv.rolling(series, window, "14D", paths=99)
    assert rolled.equals(hv.rolling(series, 260, 10, paths=99))
    assert "260 values, its usual number. The windows cover from 36" in str(rolled.attrs["notes"])


def test_windows_that_cover_very_different_times_draw_a_warning():
    series = pd.Series(NOISE, DAYS[:500].append(pd.bdate_range("2024", periods=100)))
    with pytest.warns(hv.HurstvizWarning, match="cover from 138 days to 899 days"):
        hv.rolling(series, **QUICK | {"window": "140D"})


@pytest.mark.parametrize(
    ("index", "window", "cause"),
    [
        (None, "365D", "no dates"),
        (DAYS, "1Y", "fixed duration"),
        (DAYS, "500", "fixed duration"),
        (DAYS, "-9D", "fixed duration"),
        (DAYS, pd.offsets.MonthEnd(6), "fixed duration"),
        (DAYS, "14D", "holds 10 values"),
        (DAYS, "3000D", "longer than"),
    ],
)
def test_bad_durations_name_their_cause(index, window, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.rolling(pd.Series(NOISE, index), window)


def test_an_option_of_another_method_is_pointed_out():
    with pytest.warns(hv.HurstvizWarning, match="No chosen method uses ar or model"):
        hv.rolling(NOISE, model="arfima", ar=1, **QUICK)
    notes = hv.analyze(NOISE, methods="dfa", cutoffs={"rs": 20}, paths=99).notes
    assert "No chosen method uses the cutoff of rs, which had no effect." in notes

"""H for each column of a table, and the estimators among pandas' own tools."""

import numpy as np
import pandas as pd
import polars as pl
import pytest

import hurstviz as hv
from hurstviz.core.estimators.registry import METHODS, function_name

PATHS = hv.simulate("fgn", 600, h=0.6, paths=43)


def table():
    return pd.DataFrame(PATHS[:, :4].copy(), pd.bdate_range("2020", periods=600), list("abcd"))


@pytest.mark.parametrize("method", METHODS)
def test_each_column_gets_what_the_method_gives_it_alone(method):
    alone = [getattr(hv, function_name(method))(column).h for column in PATHS.T]
    assert list(hv.estimate(PATHS, method)) == pytest.approx(alone, abs=1e-7)


@pytest.mark.parametrize("options", [{"order": 2, "min_scale": 20}, {"scales": "divisors"}])
def test_options_and_names_are_kept(options):
    frame = table().iloc[:599]
    h = hv.estimate(frame, **options)
    assert h.to_dict() == pytest.approx({n: hv.dfa(frame[n], **options).h for n in frame})
    assert h.attrs["notes"] == [f"Every column: {n}" for n in hv.dfa(frame["a"], **options).notes]


def test_every_container_gives_the_same():
    expected = list(hv.estimate(table()))
    values = np.ascontiguousarray(PATHS[:, :4])
    others = table().astype("Float64"), table().astype(object), pl.DataFrame(values), values
    for other in others:
        assert list(hv.estimate(other)) == expected


def test_each_column_is_taken_from_its_first_value_to_its_last():
    frame = table()
    frame.iloc[0] = frame.iloc[:200, 1] = frame.iloc[-50:, 2] = np.nan
    h = hv.estimate(frame)
    assert list(h) == pytest.approx([hv.dfa(frame[name].dropna()).h for name in frame])
    assert [note[:44] for note in h.attrs["notes"]][:2] == [
        "Columns a, d: Dropped missing values: 1 at t",
        "Column b: Dropped missing values: 200 at the",
    ]
    for array in (frame.to_numpy(), np.ma.masked_equal(frame.fillna(-9).to_numpy(), -9)):
        with pytest.warns(hv.HurstvizWarning, match="Column 2: Dropped .* 50 at the end"):
            assert list(hv.estimate(array)) == list(h)


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize(
    ("bad", "cause"),
    [
        (1.5, "constant"),
        ("word", "not a number"),
        (np.nan, "no values"),
        (pd.Timestamp("2020"), "dates"),
        (np.r_[np.nan, PATHS[:99, 9], np.nan, PATHS[:499, 8]], "position 100"),
        (np.r_[PATHS[:599, 9], np.inf], "infinite"),
        (np.r_[PATHS[:20, 9], [np.nan] * 580], "at least 32"),
    ],
)
def test_a_column_without_an_h_is_named_and_loses_no_other(method, bad, cause):
    with pytest.warns(hv.HurstvizWarning, match=f"Column bad: .*{cause}"):
        h = hv.estimate(table().assign(bad=bad), method)
    assert np.isnan(h["bad"])
    assert list(h[:4]) == pytest.approx(list(hv.estimate(table(), method)))


def test_prices_flat_boxes_and_unordered_dates_are_pointed_out():
    frame = table()
    frame.iloc[100:200, 0] = 0
    assert hv.estimate(frame).attrs["notes"] == [f"Column a: {hv.dfa(frame['a']).notes[0]}"]
    with pytest.warns(hv.HurstvizWarning, match="Column b: This series looks like prices") as got:
        hv.estimate(frame.assign(b=frame["b"].cumsum()))
    assert got[0].filename == __file__
    with pytest.warns(hv.HurstvizWarning, match="dates do not rise"):
        hv.estimate(frame.sample(frac=1, random_state=0))


def test_many_bad_columns_make_one_short_warning_and_full_notes():
    frame = table().assign(**{f"flat{n}": n for n in range(30)})
    with pytest.warns(hv.HurstvizWarning, match="and 17 more") as caught:
        notes = hv.estimate(frame).attrs["notes"]
    assert (len(caught), str(caught[0].message).count("\n"), len(notes)) == (1, 5, 30)


@pytest.mark.parametrize(
    ("data", "options", "cause"),
    [
        (PATHS[:, 0], {}, "use hv.dfa"),
        (list(PATHS.T), {}, "2-D array"),
        (pd.DataFrame(), {}, "2-D array"),
        (PATHS.T[:5], {"axis": 0}, "No column has an H.*at least 32"),
        (PATHS, {"method": "best"}, "method must be"),
        (PATHS, {"k": 20}, "option"),
        (PATHS, {"min_scale": 400}, "two box sizes"),
    ],
)
def test_bad_calls_name_their_cause(data, options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.estimate(data, **options)


def test_an_estimate_is_a_number_to_pandas(djia_returns):
    returns = djia_returns[:280]
    applied = returns.rolling(250).apply(hv.dfa).dropna()
    assert applied.to_dict() == pytest.approx(
        hv.rolling(returns, 250, simultaneous=False)["h"].to_dict()
    )


@pytest.mark.parametrize("method", METHODS)
def test_the_leading_nan_of_returns_is_dropped_with_a_note(method):
    returns, function = hv.load("djia").pct_change(), getattr(hv, function_name(method))
    found = function(returns)
    assert float(found) == function(returns[1:]).h
    assert found.notes[0] == "Dropped 1 missing value (NaN) at the start."
    with pytest.raises(hv.DataError, match="position 70"):
        function(returns.mask(np.arange(len(returns)) == 70))
    with pytest.raises(hv.DataError, match="100 missing"):
        function([np.nan] * 100)


@pytest.mark.parametrize("call", [hv.dfa, hv.whittle, hv.lo_test, hv.mfdfa])
def test_one_series_out_of_order_or_stacked_draws_a_warning(call):
    for data in (table()["a"].sample(frac=1, random_state=0), table().stack()):
        with pytest.warns(hv.HurstvizWarning, match="dates do not rise"):
            call(data)


def test_a_wavelet_fit_of_two_points_says_so():
    assert "only two scales" in repr(hv.wavelet(table()["a"], min_scale=2, max_scale=6))

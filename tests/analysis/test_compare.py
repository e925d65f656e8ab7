import math

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.core.inference.significance import holm
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import WhiteNoise
from hurstviz.core.simulation.store import forget_simulations
from tests.browser.checks import bars_csv, dated_csv

SERIES = {name: hv.simulate("white", 300, seed=seed) for seed, name in enumerate("abc")}


def test_rows_equal_single_analyses_with_holm_adjustment():
    frame = hv.compare(SERIES).to_frame()
    assert list(frame["transform"]) == ["as is", "absolute returns"] * 3
    for row in frame.itertuples():
        alone = hv.analyze(SERIES[row.series], row.transform)
        assert (row.dfa, row.pvalue) == (alone.estimates["dfa"].h, alone.pvalue)
    assert list(frame["adjusted_pvalue"]) == holm(list(frame["pvalue"]))


def test_series_of_equal_length_share_one_null(monkeypatch):
    forget_simulations()
    blocks, measure = [], Simulation.measure

    def recording(simulation, curves, block, *others):
        if isinstance(simulation.process, WhiteNoise):
            blocks.append(block)
        return measure(simulation, curves, block, *others)

    monkeypatch.setattr(Simulation, "measure", recording)
    hv.compare(pd.DataFrame(SERIES), null="white")
    assert len(blocks) == len(set(blocks)) > 0


def test_a_failing_series_loses_nothing_else():
    comparison = hv.compare(
        {"flat": [1.0] * 99, "gone": "no.csv", "nile": "nile", "a": SERIES["a"]}, min_scale=60
    )
    assert list(comparison.analyses) == [("a", "as is"), ("a", "absolute returns")]
    assert "constant" in comparison.failures["flat"]
    assert "no file" in comparison.failures["gone"]
    assert "two box sizes" in comparison.failures["nile"]
    assert comparison.to_frame()["error"].notna().sum() == 3
    assert "flat: The series is constant" in str(comparison)


def test_a_finding_that_the_adjustment_removes_is_withdrawn():
    comparison = hv.compare({"nile": "nile", **SERIES}, null="white")
    assert comparison.analyses["nile", "as is"].test.rejected
    assert comparison.conclusion(("nile", "as is")) == "no evidence after adjustment"


@pytest.mark.parametrize("series", [{}, ["nile", "nile"], list(SERIES.values())])
def test_series_need_names_of_their_own(series):
    with pytest.raises(hv.DataError, match="name"):
        hv.compare(series)


def test_a_dataframe_is_read_as_carefully_as_a_file():
    frame = pd.DataFrame({"Date": pd.bdate_range("2020", periods=300).astype(str), **SERIES})[::-1]
    frame.loc[100, "a"] = -999
    comparison = hv.compare(frame, absolute=False)
    assert [name for name, _ in comparison.analyses] == ["a", "b", "c"]
    assert comparison.failures == {}
    assert comparison.analyses["a", "as is"].length == 299
    assert comparison.analyses["b", "as is"].estimates["dfa"].h == hv.dfa(SERIES["b"]).h


@pytest.mark.parametrize("names", [[0, 1, 2], [2, 1, 0], ["Close", "Volume", "x"]])
def test_every_column_of_a_bare_dataframe_is_compared_under_its_own_name(names):
    comparison = hv.compare(
        pd.DataFrame(dict(zip(names, SERIES.values(), strict=True))), absolute=False
    )
    found = {key[0]: analysis.estimates["dfa"].h for key, analysis in comparison.analyses.items()}
    assert found == {str(name): hv.dfa(x).h for name, x in zip(names, SERIES.values(), strict=True)}


def test_a_wide_dataframe_loses_no_column():
    frame = pd.DataFrame(
        {f"s{n}": hv.simulate("white", 64, seed=n) for n in range(70)} | {"flat": 1.5}
    )
    comparison = hv.compare(frame, absolute=False, null="white", paths=1500)
    assert (len(comparison.analyses), list(comparison.failures)) == (70, ["flat"])


def test_the_lead_that_a_claim_needs_grows_with_the_rows():
    weak = (hv.simulate("fgn", 1000, h=0.62, seed=seed) for seed in range(50))
    marginal = next(x for x in weak if 0 < (found := hv.explain(x)).lead - found.margin < 3)
    strong = hv.simulate("fgn", 5000, h=0.8)
    assert hv.compare({"m": marginal}, absolute=False).conclusion(("m", "as is")) == "long memory"
    frame = hv.compare({"m": marginal, "s": strong, **SERIES}, absolute=False, paths=399).to_frame()
    assert list(frame["conclusion"][:2]) == ["no evidence after adjustment", "long memory"]
    assert frame["margin"][0] == pytest.approx(hv.explain(marginal).margin + 2 * math.log(5))


def test_too_few_paths_for_any_row_are_pointed_out():
    assert "That takes paths=120 or more" in str(hv.compare(SERIES, paths=99))
    assert hv.compare(SERIES, paths=120).notes == []
    with pytest.warns(hv.HurstvizWarning, match="no adjusted p-value among 6 rows"):
        hv.compare(SERIES, paths=99, null="white")


def test_rows_share_their_null_and_keep_no_fitted_models():
    comparison = hv.compare({name: np.exp(0.01 * x.cumsum()) for name, x in SERIES.items()})
    str(comparison), comparison.to_csv()
    first, *others = comparison.analyses.values()
    assert all(
        analysis.test.tests[0].distribution is first.test.tests[0].distribution
        for analysis in others
    )
    assert not any(
        {"fitted", "selection"} & set(vars(analysis.explanation)) for analysis in [first, *others]
    )


def test_a_row_works_out_again_what_it_has_shed():
    comparison = hv.compare(["djia"], paths=199)
    for (name, transform), row in comparison.analyses.items():
        alone = hv.analyze(name, "auto" if transform == "log returns" else transform, paths=199)
        assert (str(row), row.to_json()) == (str(alone), alone.to_json())


def test_an_array_is_compared_by_column_and_text_is_named():
    frame = pd.DataFrame(SERIES)
    expected = hv.compare(SERIES, paths=199).to_frame().drop(columns="series")
    by_column = hv.compare(frame.to_numpy(), paths=199).to_frame()
    assert list(by_column.pop("series")[::2]) == ["0", "1", "2"]
    assert by_column.equals(expected)
    with pytest.warns(hv.HurstvizWarning, match="no measured numbers: remark"):
        assert len(hv.compare(frame.assign(remark="fine"), paths=199).analyses) == 6


QUICK = {"absolute": False, "paths": 99}
WIDE = pd.DataFrame(SERIES, pd.bdate_range("2020", periods=300, name="Date"))
STACKED = WIDE.rename_axis(columns="Ticker").stack().rename("Return")


def dfa_by_name(comparison):
    assert comparison.failures == {}
    return {key[0]: analysis.estimates["dfa"].h for key, analysis in comparison.analyses.items()}


def test_wide_and_stacked_tables_and_their_files_give_the_same_rows(tmp_path):
    expected = pytest.approx(dfa_by_name(hv.compare(SERIES, **QUICK)))
    WIDE.to_csv(wide := tmp_path / "wide.csv")
    STACKED.to_csv(long := tmp_path / "long.csv")
    for table in (STACKED.to_frame(), STACKED.reset_index(), wide, str(long), hv.load_table(long)):
        assert dfa_by_name(hv.compare(table, **QUICK)) == expected


def test_a_stacked_index_is_never_read_as_one_series():
    with pytest.raises(hv.DataError, match="stacks several series"):
        hv.analyze(STACKED)
    for table in (STACKED.to_frame(), STACKED.reset_index()):
        with pytest.warns(hv.HurstvizWarning, match="stacks several series"):
            hv.estimate(table)
    hours = pd.MultiIndex.from_product([pd.date_range("2020", periods=12), range(24)])
    assert hv.analyze(pd.Series(SERIES["a"][:288], hours), paths=99).length == 288


def test_a_file_of_bars_gives_its_closes_and_in_a_list_says_what_it_leaves(tmp_path):
    (path := tmp_path / "bars.csv").write_bytes(bars_csv("A", "B"))
    assert list(dfa_by_name(hv.compare(path, **QUICK))) == ["Close / A", "Close / B"]
    with pytest.warns(hv.HurstvizWarning, match='Only "Close / A" of 2 series'):
        assert list(dfa_by_name(hv.compare([path], **QUICK))) == [str(path)]


def test_a_repeated_column_name_is_refused():
    with pytest.raises(hv.DataError, match="Several columns are called a"):
        hv.compare(WIDE.set_axis(["a", "b", "a"], axis=1))


def test_repeated_dates_take_the_option_of_analyze(tmp_path):
    repeated = pd.concat([WIDE, WIDE[-1:]])
    failed = hv.compare(repeated, **QUICK).to_frame()
    assert (failed["error"].notna().all(), failed["conclusion"].isna().all()) == (True, True)
    expected = dfa_by_name(hv.compare(WIDE, **QUICK))
    for table in (repeated, dict(repeated.items())):
        assert dfa_by_name(hv.compare(table, duplicates="last", **QUICK)) == expected


def test_a_price_that_was_left_as_it_is_stands_out():
    walk = 100 * np.exp(0.01 * SERIES["a"].cumsum())
    table = hv.load_table(dated_csv(walk=walk, pegged=100 + hv.simulate("ar1", 300, phi=0.65)))
    mixed = str(hv.compare(table, **QUICK))
    assert "pegged, as is" in mixed
    assert "unlike the prices among these: pegged." in mixed
    assert "as is" not in str(hv.compare(table, "log returns", **QUICK))


def test_a_column_called_value_hides_no_other(tmp_path):
    WIDE.set_axis(["value", "momentum", "size"], axis=1).to_csv(path := tmp_path / "factors.csv")
    assert list(dfa_by_name(hv.compare(path, **QUICK))) == ["value", "momentum", "size"]


def test_rows_that_name_no_ticker_are_a_series_of_their_own():
    long = STACKED.reset_index().replace({"b": None})
    found = dfa_by_name(hv.compare(long, **QUICK))
    assert found["(no name)"] == pytest.approx(hv.dfa(SERIES["b"]).h)


def test_a_wrong_price_is_told_under_the_table():
    prices = hv.load("djia").rename("Close")
    prices["1994-03-01"] *= 100
    notes = hv.compare({"a": "djia", "b": prices}, paths=199).notes
    assert (len(notes), notes[0][:2], "1994-03-01" in notes[0]) == (1, "b:", True)
    many = hv.compare(dict.fromkeys("abc", prices), paths=199).notes
    assert many == ["Check for wrong values in a, b and c; their notes give the dates."]

"""Does H differ between two series, or before and after a date?"""

import io

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from benchmarks import differences
from benchmarks.direction import price_of
from hurstviz.cli import main
from hurstviz.core.simulation.fractional import fractional_difference
from tests.app.test_dashboard import said

FEW = {"paths": 199}
NOISE, OTHER_NOISE = hv.simulate("white", 1500, paths=2).T
MEMORY = hv.simulate("fgn", 1500, h=0.95, seed=1)
CHANGING, STEADY = price_of(np.append(NOISE, MEMORY)), price_of(np.append(NOISE, OTHER_NOISE))
MIDDLE = str(CHANGING.index[1501].date())


def test_the_fractional_filter_is_the_binomial_sum_and_undoes_itself():
    values = NOISE[:4]
    weights = [1, -0.3, -0.105, -0.0595]
    assert fractional_difference(values, 0.3) == pytest.approx(np.convolve(values, weights)[:4])
    assert fractional_difference(fractional_difference(NOISE, 0.3), -0.3) == pytest.approx(NOISE)


def test_the_longer_side_gets_the_box_sizes_of_the_shorter():
    short = hv.dfa(MEMORY[:400])
    result = hv.h_difference(NOISE, MEMORY[:400], transform="as is", **FEW)
    assert result.h_second == pytest.approx(short.h)
    assert result.h_first == pytest.approx(hv.dfa(NOISE, scales=short.estimator.sizes).h)
    assert result.estimate == result.h_second - result.h_first


@pytest.mark.parametrize(
    "method", ["rs", "gph", "local_whittle", "wavelet", "ghe", lambda x: hv.dfa(x).h]
)
def test_every_kind_of_method_gives_an_interval_that_agrees_with_its_test(method):
    result = hv.h_difference(NOISE[:900], MEMORY, method=method, transform="as is", **FEW)
    assert result.low < result.estimate < result.high
    assert result.rejected == (result.low > 0)


def test_a_split_cuts_the_returns_at_its_date_and_gives_each_sides_direction():
    result = hv.h_difference(CHANGING, split=MIDDLE)
    assert [result.h_first, result.h_second] == pytest.approx([hv.dfa(NOISE).h, hv.dfa(MEMORY).h])
    assert result.sentence.startswith("H rose in ")
    assert [each.direction for each in result.directions] == ["neither", "trends"]
    assert f"From {MIDDLE}, the price trends" in str(result)
    assert "too eager" in str(result)
    assert result.plot().data[0].x[:2] == (result.low, result.high)


def test_finding_nothing_says_what_could_have_been_missed():
    result = hv.h_difference(STEADY, split=MIDDLE)
    assert result.low < 0 < result.high
    assert f"to +{result.high:.2f} could have been missed" in result.sentence


def test_the_sentence_names_the_series_with_the_higher_h():
    sentence = hv.h_difference(MEMORY, NOISE, transform="as is", **FEW).sentence
    assert sentence.startswith("H is higher in the first series than in the second series")


def test_series_that_share_dates_share_signs_and_so_get_a_narrower_interval():
    first, second = price_of(NOISE), price_of(0.95 * NOISE + 0.3 * OTHER_NOISE)[20:]
    in_tokyo = second.tz_localize("Asia/Tokyo")
    together = hv.h_difference(first, in_tokyo, **FEW)
    apart = hv.h_difference(first, second.shift(520, "7D"), **FEW)
    assert together.high - together.low < 0.6 * (apart.high - apart.low)


def test_beside_a_price_that_passes_zero_both_are_differenced():
    result = hv.h_difference(STEADY, STEADY - STEADY.median(), **FEW)
    assert (result.estimate, result.pvalue) == (pytest.approx(0), pytest.approx(1, abs=0.9))
    assert [side.transform.name for side in result.sides] == ["differences"] * 2


@pytest.mark.parametrize(
    ("arguments", "options", "message"),
    [
        ([STEADY], {"split": "1990"}, "outside the data, which run from 2000-01-04"),
        ([STEADY], {"split": "2000-01-20"}, "before the split at 2000-01-20 is too short"),
        ([STEADY], {"split": "soon"}, "split must be a date"),
        ([STEADY, STEADY.resample("W").last()], {}, "intervals differ.*every day.*every week"),
        (["djia", "nile"], {}, "intervals differ"),
        ([STEADY, 50 + np.abs(NOISE)], {}, "Choose one for both with transform="),
        ([STEADY], {}, "either two series"),
        ([STEADY, STEADY], {"split": MIDDLE}, "either two series"),
    ],
)
def test_what_cannot_be_compared_is_refused_with_its_cause(arguments, options, message):
    with pytest.raises(hv.DataError, match=message):
        hv.h_difference(*arguments, **options)


def test_years_and_positions_can_be_split():
    assert hv.h_difference("nile", split=1920, **FEW).split == "1920"
    assert [len(side.series) for side in hv.h_difference(NOISE, split=600, **FEW).sides] == [
        600,
        900,
    ]


def test_a_comparison_is_split_and_adjusted():
    series = {"changing": CHANGING, "steady": STEADY, "early": STEADY[:500]}
    comparison = hv.compare(series, split=MIDDLE, absolute=False)
    table, alone = (
        comparison.to_frame().set_index("series"),
        hv.h_difference(CHANGING, split=MIDDLE),
    )
    assert table.loc["changing", ["change", "change_low"]].tolist() == [alone.estimate, alone.low]
    assert table.loc["changing", "change_adjusted_pvalue"] == pytest.approx(2 * alone.pvalue)
    assert table["change_finding"][:2].tolist() == ["rose", "no sign"]
    assert "outside the data" in table.loc["early", "change_error"]
    assert comparison.verdict.startswith(f"At {MIDDLE}, H rose in changing. No clear sign")
    assert comparison.plot().layout.meta["rows"] == ["changing", "steady"]


def test_a_clear_change_survives_among_more_series_than_the_default_paths_allow():
    short = np.append(NOISE[:150], hv.simulate("fgn", 150, h=0.05))
    series = {f"s{n}": np.roll(NOISE, 31 * n)[:300] for n in range(26)} | {"changing": short}
    comparison = hv.compare(series, "as is", split=150, absolute=False)
    assert comparison.changes["changing"].paths > 999
    assert comparison.to_frame()["change_finding"].iloc[-1] == "fell"


def test_the_command_prints_the_same_table(tmp_path, capsys):
    CHANGING.rename_axis("Date").to_csv(path := tmp_path / "changing.csv")
    assert main(["compare", str(path), "--split", MIDDLE, "--no-absolute", "--csv"]) == 0
    row = pd.read_csv(io.StringIO(capsys.readouterr().out)).iloc[0]
    assert row["change"] == pytest.approx(hv.h_difference(CHANGING, split=MIDDLE).estimate)
    assert main(["compare", str(path), "--split", "2050"]) == 1
    assert "outside the data" in capsys.readouterr().err


def test_rolling_windows_can_end_on_common_dates():
    series = {"a": STEADY[:900], "b": CHANGING[7:900].drop(CHANGING.index[10:890:13])}
    few = {"window": 250, "simultaneous": False, "paths": 199}
    assert hv.rolling(series, step=10, **few)["h"].isna().any(axis=None)
    common = hv.rolling(series, step=10, common_dates=True, **few)["h"]
    assert len(common) > 50
    for name, prices in series.items():
        every_window = hv.rolling(prices, **few)["h"]
        assert common[name].tolist() == pytest.approx(every_window[common.index].tolist())


@pytest.mark.slow
def test_the_error_rates_on_a_smaller_sample():
    assert differences.difference_shares("White noise and a crisis", 100)[0] <= 0.11
    found, covers = differences.difference_shares("H = 0.5 and 0.65", 100)
    assert found >= 0.55
    assert covers >= 0.88


@pytest.mark.parametrize("method", ["whittle", "wavelet", "rs"])
def test_the_interval_covers_whichever_memory_the_method_assumes(method):
    pairs = (
        (hv.simulate("white", 1000, seed=100 + n), hv.simulate("fgn", 1000, h=0.85, seed=n))
        for n in range(30)
    )
    results = [hv.h_difference(*pair, method=method, transform="as is", **FEW) for pair in pairs]
    assert all(result.low < result.estimate < result.high for result in results)
    assert sum(result.low < 0.35 < result.high for result in results) >= 25  # 95% less 3 s.e.


def test_only_a_price_is_called_a_price_and_a_removal_is_not_claimed():
    (line,) = hv.h_difference(NOISE, OTHER_NOISE, **FEW).lines
    assert line.startswith("The running sum of the first series")
    assert "the price" in hv.h_difference(STEADY, split=MIDDLE, **FEW).lines[0]
    table = hv.compare({"z": NOISE}, split=700, absolute=False, remove="trend", **FEW)
    assert "This test does not remove the trend." in str(table)


def test_two_rows_that_cannot_be_compared_are_no_finding():
    page = hv.Dashboard(view="compare", names="djia, nile", pair='["djia", "nile"]', absolute=False)
    assert "H could not be compared." in said(page, "pair_text")
    assert "“Resample”" in said(page, "pair_text")

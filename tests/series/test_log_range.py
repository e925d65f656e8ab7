"""The log range: from files, DataFrames, tickers and the simulator, through every entry point."""

import html
import io
import json
import shutil
from dataclasses import replace
from datetime import UTC, datetime
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.cli import main
from hurstviz.sources import price_cache
from hurstviz.sources.provenance import provenance_of
from tests import fake_yahoo
from tests.price_bars import bars

BARS = bars("long memory 0.9", 600, np.random.default_rng(0))
OTHER = bars("AR .95", 600, np.random.default_rng(1))
FEW = {"paths": 99}


def literal(table):
    return np.log(np.log(table["High"]) - np.log(table["Low"]))


def analysed(data, **options):
    return hv.explain(data, "log range", **options).data.series


def assert_same(series, expected):
    assert list(series.index) == list(expected.index)
    np.testing.assert_allclose(series, expected, rtol=1e-7)


def as_file(table, **how):
    return table.to_csv(**how).encode()


def notes(data, **options):
    return " ".join(hv.explain(data, "log range", **options).notes)


@pytest.fixture
def path(tmp_path):
    (tmp_path / "bars.csv").write_bytes(as_file(BARS))
    return tmp_path / "bars.csv"


def test_every_entry_point_analyses_the_same_values(path, capsys):
    assert main(["analyze", str(path), "--transform", "log-range", "--json", "--paths", "99"]) == 0
    (record,) = json.loads(capsys.readouterr().out)
    page = hv.Dashboard(path, transform="log range")
    assert page.wait(120)
    estimates = [
        record["estimates"][1]["h"],
        page.analysis.estimates["dfa"].h,
        *(
            hv.analyze(data, "log range", **FEW).estimates["dfa"].h
            for data in (path, BARS, BARS.reset_index(), BARS[["High", "Low"]], hv.load(path))
        ),
        *hv.compare(BARS, "log range", **FEW).to_frame()["dfa"],
        *hv.compare([path], "log range", **FEW).to_frame()["dfa"],
        *hv.rolling(BARS, 600, transform="log range", simultaneous=False)["h"],
        *hv.rolling(BARS[["High", "Low"]], 600, transform="log range", simultaneous=False)["h"],
    ]
    assert estimates == pytest.approx([hv.dfa(literal(BARS)).h] * 11)
    assert record["transform"] == "log range"


@pytest.mark.parametrize(
    "header",
    [
        ["Otwarcie", "Najwyzszy", "Najnizszy", "Zamkniecie"],
        ["1. open", "2. high", "3. low", "4. close"],
        ["Open Price", "High Price", "Low Price", "Close Price"],
        ["AAPL.Open", "AAPL.High", "AAPL.Low", "AAPL.Close"],
        ["PX_OPEN", "PX_HIGH", "PX_LOW", "PX_LAST"],
        ["Ouverture", "Plus haut", "Plus bas", "Dernier"],
        ["Erster", "Hoch", "Tief", "Schlusskurs"],
        ["始値", "高値", "安値", "終値"],
        ["o", "h", "l", "c"],
        False,
    ],
    ids=str,
)
def test_highs_and_lows_are_found_under_vendors_headers(header):
    assert_same(analysed(hv.load(as_file(BARS, header=header))), literal(BARS))


def test_the_highs_and_lows_of_a_year_are_not_taken_for_a_days():
    yearly = {"52 week high": BARS["High"].cummax(), "52 week low": BARS["Low"].cummin()}
    with pytest.raises(hv.ChoiceNeeded, match=r"needs highs and lows.*absolute returns"):
        analysed(BARS[["Close"]].assign(**yearly))
    assert_same(analysed(pd.DataFrame(yearly).join(BARS)), literal(BARS))


def test_the_user_can_name_the_columns():
    renamed = BARS.drop(columns="Open").rename(columns={"High": "top", "Low": "bottom"})
    for table in (renamed, renamed[["top", "bottom"]]):
        assert_same(analysed(hv.load(table, high="top", low="bottom")), literal(BARS))
    with pytest.raises(hv.ChoiceNeeded, match="both a high and a low"):
        hv.load(renamed, high="top")
    with pytest.raises(hv.ChoiceNeeded, match="none of the 600 days"):
        analysed(hv.load(renamed, high="bottom", low="top"))


@pytest.mark.parametrize("fields_first", [True, False])
def test_each_ticker_of_a_download_gets_its_own_range(fields_first):
    tables = {"LOW": BARS, "AAPL": OTHER}
    wide = pd.concat(tables, axis=1)
    wide = wide.swaplevel(axis=1).sort_index(axis=1) if fields_first else wide
    stacked = pd.concat(tables, names=["Ticker"]).reset_index().sort_values("Date")
    for ticker, table in tables.items():
        assert_same(analysed(hv.load(wide, ticker=ticker)), literal(table))
        assert_same(analysed(hv.load(stacked, ticker=ticker)), literal(table))
    expected = sorted(hv.dfa(literal(table)).h for table in tables.values())
    for several in (wide, stacked):
        frame = hv.compare(several, "log range", **FEW).to_frame()
        assert sorted(frame["dfa"]) == pytest.approx(expected)


def test_bars_stay_with_their_dates_through_sorting_gaps_repeats_and_ranges():
    untidy = pd.concat([OTHER[100:110], BARS]).sample(frac=1, random_state=0)
    untidy = untidy.sort_values("Close", key=lambda closes: closes.isin(BARS["Close"]))
    untidy.loc[BARS.index[50], "Close"] = np.nan
    expected = literal(BARS).drop(BARS.index[50])
    assert_same(analysed(untidy, duplicates="last"), expected)
    assert_same(analysed(BARS[::-1]), literal(BARS))
    loaded = hv.load(as_file(untidy), duplicates="last", start="2000-02", end="2001")
    assert_same(analysed(loaded), expected["2000-02":"2001"])
    with pytest.raises(hv.ChoiceNeeded, match="changed after loading"):
        analysed(loaded[::2])


def test_a_loaded_series_still_saves_as_parquet():
    saved = io.BytesIO(hv.load(BARS).to_frame().to_parquet())
    np.testing.assert_array_equal(pd.read_parquet(saved)["Close"], BARS["Close"])


@pytest.mark.parametrize("every", ["week", 5])
def test_a_period_has_its_highest_high_and_lowest_low(every):
    groups = BARS.resample("W") if every == "week" else BARS.groupby(np.arange(600) // 5)
    expected = literal(groups.agg({"High": "max", "Low": "min"}))
    np.testing.assert_allclose(analysed(BARS, every=every), expected)
    np.testing.assert_allclose(analysed(hv.load(BARS, every=every)), expected)
    assert "highest high and lowest low" in notes(BARS, every=every)


def test_a_split_widens_no_weeks_range():
    split = BARS.assign(**{"Adj Close": BARS["Close"]})
    split.loc[: BARS.index[302], ["Open", "High", "Low", "Close"]] *= 2
    for every in (None, "week"):
        assert_same(analysed(split, every=every), analysed(BARS, every=every))


def test_days_without_a_range_are_left_out_and_counted():
    dirty = BARS.copy()
    dirty.iloc[[10, 20], 1] = dirty["Low"].iloc[[10, 20]]
    dirty.iloc[30, 1], dirty.iloc[40, 2], dirty.iloc[50, 2] = 1.0, -3.0, np.nan
    assert_same(analysed(dirty), literal(BARS).drop(BARS.index[[10, 20, 30, 40, 50]]))
    assert "Left out 5 days without a positive range" in notes(dirty)
    assert "2 with high = low, 1 without a high or low and 2 with a high below" in notes(dirty)
    path = hv.rolling(dirty, 100, transform="log range", simultaneous=False)
    assert path["h"].iloc[0] == pytest.approx(hv.dfa(analysed(dirty)[:100]).h)
    assert path.index[0] == BARS.index[104]


def test_an_unreadable_high_costs_only_that_days_range():
    table = BARS.astype(object)
    table.iloc[7, 1] = "oops"
    prices = hv.load(as_file(table))
    assert len(prices) == 600
    assert_same(analysed(prices), literal(BARS).drop(BARS.index[7]))


def test_a_record_starts_after_its_years_of_closes_alone():
    early = BARS.copy()
    flat = np.setdiff1d(np.arange(300), [17, 120])
    early.iloc[flat, 1] = early.iloc[flat, 2] = early["Close"].iloc[flat]
    assert_same(analysed(early), literal(BARS)[300:])
    assert f"starts at {BARS.index[300].date()}: of the 300 days before, 298" in notes(early)
    assert analysed(early, every="week").index[0] > BARS.index[300]


def test_without_a_range_the_error_suggests_absolute_returns():
    fund = BARS.assign(High=BARS["Close"], Low=BARS["Close"], Open=BARS["Close"])
    for data in (fund, "djia", BARS["Close"], np.arange(100.0) % 7):
        with pytest.raises(hv.ChoiceNeeded, match='transform="absolute returns"'):
            analysed(data)
    assert "(absolute returns)" in hv.explain(fund).volatility_verdict


def test_a_price_gets_a_second_line_everywhere(path, capsys):
    analysis = hv.analyze(path, **FEW)
    volatility, line = analysis.explanation.volatility, analysis.explanation.volatility_verdict
    assert volatility.verdict == hv.explain(path, "log range").verdict
    assert "Its volatility (log range of high and low) persists" in line
    estimates = [method(volatility.data.series).h for method in (hv.rs, hv.dfa, hv.gph)]
    assert f"{min(estimates):.2f} to {max(estimates):.2f}" in line
    assert main(["analyze", str(path), "--paths", "99"]) == 0
    for printed in (str(analysis), str(analysis.explanation), capsys.readouterr().out):
        assert printed.splitlines()[1] == line
    assert line in html.unescape(hv.report(analysis))
    assert json.loads(analysis.to_json())["volatility"]["h"] == volatility.h
    assert volatility.volatility is hv.explain("nile").volatility is None


def test_the_headline_does_not_wait_for_the_second_line(path):
    explanation = hv.explain(path)
    assert explanation.verdict
    assert "volatility" not in vars(explanation)


def test_a_comparison_takes_the_range_where_there_is_one(path, capsys):
    comparison = hv.compare({"bars": BARS, "dow": "djia"}, volatility="log range", **FEW)
    assert list(comparison.analyses)[1::2] == [("bars", "log range"), ("dow", "absolute returns")]
    assert main(["compare", str(path), "--volatility", "log-range", "--paths", "99"]) == 0
    assert "(log range)" in capsys.readouterr().out
    with pytest.raises(hv.DataError, match="volatility must be one of"):
        hv.compare([path], volatility="differences")


@pytest.mark.parametrize("process", ["long-memory-bars", "garch-bars", "two-factor-bars"])
def test_simulated_bars_are_bars_with_uncorrelated_returns(process):
    table = hv.simulate(process, 5000, seed=3)
    assert (table["High"] == table.max(axis=1)).all()
    assert (table["Low"] == table.min(axis=1)).all()
    assert abs(np.log(table["Close"]).diff().autocorr()) < 0.06
    assert literal(table).autocorr() > 0.3
    several = hv.simulate(process, 5000, seed=3, paths=2)
    pd.testing.assert_frame_equal(several.xs("path 1", axis=1, level=1), table)


def test_simulated_volatility_has_the_memory_that_it_claims():
    def over_seeds(process, **parameters):
        tables = (hv.simulate(process, 2500, seed=seed, **parameters) for seed in range(20))
        return [hv.explain(table, "log range") for table in tables]

    for h in (0.75, 0.9):
        estimates = [explanation.h for explanation in over_seeds("long-memory-bars", h=h)]
        assert np.median(estimates) == pytest.approx(h, abs=0.05)
    assert sum(explanation.evidence == "strong" for explanation in over_seeds("garch-bars")) <= 1


class TestTickers:
    @pytest.fixture(autouse=True)
    def server(self):
        return fake_yahoo.install()

    @pytest.fixture
    def fresh_copy_of_format_1(self):
        price_cache.folder().mkdir(parents=True)
        shutil.copy(Path(__file__).parents[1] / "release/prices-MSFT.json", price_cache.folder())
        snapshot = price_cache.read("MSFT")
        earlier = snapshot.start.replace(year=2000)
        price_cache.write(replace(snapshot, downloaded=datetime.now(UTC), start=earlier))
        assert json.loads(price_cache.path_of("MSFT").read_text())["version"] == 1
        return snapshot

    def test_highs_and_lows_are_downloaded_and_cached(self, server):
        first, again = analysed("yahoo:AAPL"), analysed("yahoo:AAPL")
        np.testing.assert_allclose(first, np.log(fake_yahoo.ranges(first.index)))
        assert_same(again, first)
        assert server.downloads == ["AAPL"]
        assert json.loads(price_cache.path_of("AAPL").read_text())["version"] == 2
        weekly = analysed(hv.load("yahoo:AAPL", interval="weekly"))
        np.testing.assert_allclose(weekly, analysed("yahoo:AAPL", every="week"))

    def test_format_1_serves_closes_and_downloads_again_for_a_range(
        self, server, fresh_copy_of_format_1
    ):
        prices = hv.load("yahoo:MSFT")
        assert prices.tolist() == fresh_copy_of_format_1.closes.tolist()
        assert server.requests == []
        assert "adjusted" not in provenance_of(prices).origin
        with pytest.raises(hv.ChoiceNeeded, match=r"saved without them.*with_range=True"):
            analysed(prices)
        assert len(analysed("yahoo:MSFT")) > 2000

    def test_offline_format_1_says_why_it_has_no_range(
        self, fresh_copy_of_format_1, tmp_path, monkeypatch
    ):
        monkeypatch.setenv("FAKE_YAHOO_DOWN", str(tmp_path))
        with pytest.raises(hv.DownloadError, match=r"Could not reach.*no highs and lows"):
            analysed("yahoo:MSFT")
        assert len(hv.load("yahoo:MSFT")) == len(fresh_copy_of_format_1.closes)

    def test_prices_are_called_adjusted_only_if_yahoo_adjusted_them(self, monkeypatch):
        assert "adjusted closes" in provenance_of(hv.load("yahoo:AAPL")).origin
        whole_reply = fake_yahoo._bars

        def without_adjusted(*prices):
            reply = whole_reply(*prices)
            del reply["indicators"]["adjclose"]
            return reply

        monkeypatch.setattr(fake_yahoo, "_bars", without_adjusted)
        for _ in ("downloaded", "cached"):
            assert "adjusted" not in provenance_of(hv.load("yahoo:MSFT")).origin


def test_real_markets(shared):
    folder, grades = shared / "volatility", {}
    for path in sorted(folder.glob("prices/*.csv")):
        if path.stem == "vbtlx":
            with pytest.raises(hv.ChoiceNeeded, match="absolute returns"):
                analysed(path)
            continue
        explanation = hv.explain(path, "log range")
        series, table = explanation.data.series, pd.read_csv(path, index_col=0, parse_dates=True)
        used = table.loc[series.index]
        in_points = (used["Close"] < 0).any()  # crude oil, in April 2020
        expected = np.log(used["High"] - used["Low"]) if in_points else literal(used)
        np.testing.assert_allclose(series, expected, rtol=1e-7)
        grades[path.stem] = explanation.evidence
    assert list(grades.values()).count("strong") >= 12
    assert all(len(analysed(path)) > 500 for path in folder.glob("downloads/*.csv"))


def test_the_line_on_volatility_names_its_period_if_that_is_only_part_of_the_prices():
    late = BARS.copy()
    for column in ("High", "Low"):
        late.loc[late.index[:400], column] = late["Close"].iloc[:400]
    period = f"200 values, {BARS.index[400]:%Y-%m-%d} to {BARS.index[-1]:%Y-%m-%d})"
    assert period in hv.explain(late).volatility_verdict
    assert "(log range of high and low)" in hv.explain(BARS).volatility_verdict

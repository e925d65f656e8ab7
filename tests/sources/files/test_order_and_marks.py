"""Repeating times, ages before present, dashes, mixed periods and fill values."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.sources.provenance import provenance_of
from tests.price_bars import bars

VALUES = hv.simulate("white", 60).round(3)


def table(**columns):
    return pd.DataFrame(columns).to_csv(index=False).encode()


def test_elapsed_times_that_repeat_are_a_question():
    times = np.tile(np.arange(30) / 10, 2)
    named = table(subject=["a"] * 30 + ["b"] * 30, time=times, value=VALUES)
    with pytest.raises(hv.ChoiceNeeded, match="stacks 2 series"):
        hv.load(named)
    assert hv.load(named, ticker="b").tolist() == VALUES[30:].tolist()
    with pytest.raises(hv.ChoiceNeeded, match='times in "time" repeat'):
        hv.load(table(time=times, value=VALUES))
    assert len(hv.load(table(time=times, value=VALUES), date_column="none")) == 60


@pytest.mark.parametrize("name", ["age_ka", "Year (BP)", "Age [yr BP]", "cal yr BP", "Age (Ma)"])
def test_ages_before_present_put_the_oldest_first_in_either_order(name):
    ages = 10 * np.arange(60) + 5
    for order in (1, -1):
        columns = {name: ages[::order], "d18O": VALUES[::order]}
        for source in (table(**columns), pd.DataFrame(columns)):
            series = hv.load(source)
            assert series.tolist() == VALUES[::-1].tolist()
            assert "oldest comes first" in " ".join(provenance_of(series).notes)


@pytest.mark.parametrize("name", ["age", "BP", "MA"])
def test_a_persons_age_a_ticker_and_a_moving_average_reverse_nothing(name):
    content = table(**{name: np.linspace(1, 18, 60), "height": VALUES})
    assert hv.load(content, "height").tolist() == VALUES.tolist()


def test_a_bare_age_gets_a_note_that_says_how_to_put_the_oldest_first():
    content = table(Age=50 * np.arange(60) + 7, temperature=VALUES)
    assert 'date_column="Age"' in " ".join(provenance_of(hv.load(content, "temperature")).notes)
    assert hv.load(content, date_column="Age").tolist() == VALUES[::-1].tolist()


def test_ages_are_found_under_a_header_that_does_not_line_up_with_the_columns():
    header = "       Age of\nDepth  the ice  concentration\n (m)   (yr BP)  (ppmv)\n\n"
    rows = (f"{149 + 9.5 * at}\t{5679 + 1100 * at}\t{value}\n" for at, value in enumerate(VALUES))
    assert hv.load((header + "".join(rows)).encode(), 3).tolist() == VALUES[::-1].tolist()


def test_a_column_for_each_running_season_gives_one_monthly_series():
    seasons = ["DJF", "JFM", "FMA", "MAM", "AMJ", "MJJ", "JJA", "JAS", "ASO", "SON", "OND", "NDJ"]
    columns = dict(zip(seasons, VALUES.reshape(5, 12).T, strict=True))
    series = hv.load(table(Year=range(2000, 2005), **columns))
    assert series.tolist() == VALUES.tolist()
    assert series.index.equals(pd.date_range("2000", periods=60, freq="MS"))


@pytest.mark.parametrize(
    ("header", "of_month", "of_year"),
    [
        ("YYYYMM", "{:%Y%m}", "{:%Y}13"),
        ("period", "{:%YM%m}", "{:%Y}M13"),
        ("year,period", "{0:%Y},M{0:%m}", "{:%Y},M13"),
        ("period", "{:%b %Y}", "{:%Y}"),
    ],
)
def test_yearly_totals_among_the_months_are_left_out(header, of_month, of_year):
    months, lines = pd.date_range("2000", periods=60, freq="MS"), [f"{header},value"]
    for month, value in zip(months, VALUES, strict=True):
        lines.append(f"{of_month.format(month)},{value}")
        if month.month == 12:
            lines.append(f"{of_year.format(month)},1.5")
    series = hv.load("\n".join(lines).encode())
    assert series.tolist() == VALUES.tolist()
    assert series.index.equals(months)
    assert "left out 5 yearly rows" in " ".join(provenance_of(series).notes)


@pytest.mark.parametrize("spelling", ["{:.1f}", "{:,}"])
def test_a_thirteenth_month_is_found_after_a_spreadsheet_formatted_it(spelling):
    labels = [spelling.format(100 * (2000 + at // 13) + at % 13 + 1) for at in range(60)]
    series = hv.load(table(YYYYMM=labels, Value=VALUES))
    assert series.tolist() == np.delete(VALUES, np.s_[12::13]).tolist()
    assert series.index[0] == pd.Timestamp("2000") or "," in spelling


def test_months_written_with_a_decimal_point_are_dates():
    months = pd.date_range("2000", periods=60, freq="MS")
    series = hv.load(table(month=months.strftime("%Y%m.0"), flow=VALUES))
    assert series.index.tolist() == months.tolist()
    assert series.tolist() == VALUES.tolist()


@pytest.mark.parametrize(("header", "spelling"), [("date", "%Y%m%d"), ("month", "%Y%m")])
def test_dates_are_not_analysed_in_place_of_an_empty_column(header, spelling):
    labels = pd.date_range("2000", periods=60, freq="MS").strftime(spelling)
    with pytest.raises(hv.DataError, match='"flow" holds no values'):
        hv.load(table(**{header: labels}, flow=""))


def test_measured_times_are_read_beside_an_empty_column():
    assert hv.load(table(time=VALUES, comment="")).tolist() == VALUES.tolist()


@pytest.mark.parametrize("unit", [1, 1000])
def test_measurements_that_look_like_months_are_all_kept(unit):
    values = np.random.default_rng(0).integers(200_001, 200_014, 300)
    values = values if unit == 1 else values / unit
    assert hv.load(table(value=values)).tolist() == values.tolist()


def test_a_dash_is_zero_only_in_official_german_tables_and_only_near_zero():
    def rows(level):
        cells = [
            "-" if at == 7 else f"{level + x:.2f}".replace(".", ",") for at, x in enumerate(VALUES)
        ]
        return "Jahr;Wert\n" + "".join(f"{1950 + at};{cell}\n" for at, cell in enumerate(cells))

    official = "GENESIS-Tabelle: 12345-0001\n"
    assert hv.load((official + rows(0)).encode())[1957] == 0
    for text, options in (
        (rows(0), {}),
        (official + rows(100), {}),
        (official + rows(0), {"missing": "-"}),
    ):
        assert 1957 not in hv.load(text.encode(), **options).index


def test_of_years_and_quarters_the_quarters_are_read():
    labels = [*range(2000, 2012), *(f"{2000 + at // 4}-Q{at % 4 + 1}" for at in range(48))]
    series = hv.load(table(LOCATION="AAA", TIME=labels, Value=VALUES))
    assert series.tolist() == VALUES[12:].tolist()
    assert "left out 12 yearly rows" in " ".join(provenance_of(series).notes)


@pytest.mark.parametrize(
    ("above", "between", "ending", "below"),
    [
        ("Wristband export\n\n", "", "\n", ""),
        ("# Exported: 2025-06-04\n", "", "\n", ""),
        ("```csv\n", "", "\n", "```\n"),
        ("", "  \n", "\n", ""),
        ("", "", ",\n", ""),
    ],
)
def test_a_start_and_a_rate_are_found_among_titles_and_blanks(above, between, ending, below):
    rows = "".join(f"{value:.4f}{ending}" for value in VALUES)
    text = f"{above}1600000000.0{ending}{between}4.0{ending}{rows}{below}"
    series = hv.load(text.encode())
    assert series.tolist() == VALUES.tolist()
    assert series.index[4] == pd.Timestamp("2020-09-13 12:26:41")


@pytest.mark.parametrize("start", ["2020-09-13 12:26:40", "1600000000000"])
def test_a_start_may_be_written_out_or_in_milliseconds(start):
    series = hv.load("\n".join([start, "4.0", *map(str, VALUES + 4)]).encode())
    assert series.tolist() == (VALUES + 4).tolist()
    assert series.index[4] == pd.Timestamp("2020-09-13 12:26:41")


def test_counts_under_a_time_as_their_title_lose_no_value():
    counts = [4, *range(60)]
    assert (
        hv.load("\n".join(["2020-09-13 12:26:40", *map(str, counts)]).encode()).tolist() == counts
    )


def test_a_start_and_a_rate_date_each_channel():
    rows = ["1600000000.0, 1600000000.0", "32.0, 32.0", *(f"{x}, {-x}" for x in VALUES)]
    series = hv.load("\n".join(rows).encode(), column=2)
    assert series.tolist() == (-VALUES).tolist()
    assert series.index[32] == pd.Timestamp(1_600_000_001, unit="s")


@pytest.mark.parametrize("fill", [1e20, 9.96921e36, -3.4028235e38])
@pytest.mark.parametrize("position", [0, 700])
def test_a_fill_value_is_named(fill, position):
    values = hv.simulate("fgn", 2000) + 15
    values[position] = fill
    for analyse in (hv.dfa, lambda data: hv.explain(data, "as is")):
        with pytest.raises(hv.DataError, match=f"position {position} .* fill value"):
            analyse(values)


def test_a_download_of_several_tickers_is_screened_by_its_closes_as_its_file_is(tmp_path):
    tables = {name: bars("constant", 100, np.random.default_rng(len(name))) for name in ("A", "BB")}
    frame = (
        pd.concat(tables, axis=1, names=["Ticker", "Price"]).swaplevel(axis=1).sort_index(axis=1)
    )
    frame.to_csv(tmp_path / "download.csv")
    of_frame, of_file = (
        hv.compare(data, paths=99).to_frame() for data in (frame, tmp_path / "download.csv")
    )
    assert of_frame["series"].tolist() == of_file["series"].tolist()
    assert len(of_frame) == 4
    np.testing.assert_allclose(of_frame["dfa"], of_file["dfa"])


def test_resampling_dates_nothing_after_the_data_and_tells_what_is_missing():
    days = pd.date_range("1980", "2020-03-10")
    flow = pd.Series(hv.simulate("white", len(days)), days, name="flow")
    yearly = hv.load(flow[days.year != 1990], every="year")
    assert (yearly.index[0], yearly.index[-1]) == (pd.Timestamp("1980-12-31"), days[-1])
    notes = " ".join(provenance_of(yearly).notes)
    assert "The last year is unfinished" in notes
    assert "Left out 1 year without a value" in notes
    assert hv.explain(yearly).forecast(2).mean.index[-1].is_year_end


def test_dates_before_nanoseconds_can_hold_them():
    months = pd.Series(
        hv.simulate("white", 1200), pd.period_range("1659-01", periods=1200, freq="M")
    )
    assert hv.explain(months, every="year").data.series.index[0].year == 1659
    assert len(hv.load(months, start="1660", end="1660-06")) == 6

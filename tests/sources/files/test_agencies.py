"""Tables as weather, river and climate agencies write them, with made-up numbers."""

from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from hurstviz.errors import DataError
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import dated, notes, question, read

VALUES = np.random.default_rng(1).uniform(10, 20, 48).round(1).tolist()
MONTHS = pd.date_range("2001-01-01", periods=48, freq="MS")


def lines(row):
    return "".join(f"{row(month, value)}\n" for month, value in zip(MONTHS, VALUES, strict=True))


def test_a_gauge_that_is_mostly_frozen():
    cells = ["Ice"] * 60 + ["Eqp", *VALUES]
    rows = dated([f"{cell}\tP" for cell in cells], "10d\t14n\t10s", "\t")
    series = read(f"# Discharge, cubic feet per second\ndatetime\t7_00060\t7_00060_cd\n{rows}")
    assert series.tolist() == VALUES
    assert '"Ice" (60 rows), "Eqp" (1 row)' in notes(series)
    assert provenance_of(series).holds == "measurements"


def test_an_unknown_word_must_recur_beside_dates():
    assert read(dated([*VALUES, *["Ausfall"] * 3])).tolist() == VALUES
    assert question(dated([*VALUES, "Ausfall"])).option == "bad_rows"
    assert question(dated([*VALUES, *["inf"] * 3])).option == "bad_rows"


@pytest.mark.parametrize("flag", ["*", "#", " *", "E", " e", " (p)"])
def test_flagged_values_are_kept(flag):
    series = read(dated([f"{value}{flag * (n % 9 == 4)}" for n, value in enumerate(VALUES)]))
    assert series.tolist() == VALUES
    assert "Kept 5 flagged values" in notes(series)


def test_a_station_with_flags_and_provisional_rows():
    head = "Brook\nLocation 100E 200N, 25m amsl\n   yyyy  mm   tmax     sun\n        degC   hours\n"
    rows = lines(
        lambda t, v: f"   {t.year}  {t.month:2}   {v}    {v}#" + "  Provisional" * (t.year > 2003)
    )
    series = read(head + rows + "Site closed\n", column="sun")
    assert series.tolist() == VALUES
    assert "12 rows with a remark" in notes(series)


RAIN = [0, 0, 120, -1, 0, 35, -1, 60, 0, 4]


@pytest.mark.parametrize(
    "header", ["date;rainfall", "# SQ = duration (-1 for <0.05 hour)\ndate;SQ"]
)
def test_a_trace_is_zero(header):
    series = read(dated(RAIN, header))
    assert series.tolist() == [max(value, 0) for value in RAIN]
    assert "a trace" in notes(series)
    assert len(read(dated(RAIN, header), missing="-1")) == 8


@pytest.mark.parametrize("header", ["date;spots", "# missing days are -1\ndate;rainfall"])
def test_elsewhere_minus_one_is_missing(header):
    assert len(read(dated(RAIN, header))) == 8


def test_a_trace_as_a_letter():
    assert read(dated([0, 1.5, "T", 0.25])).tolist() == [0, 1.5, 0, 0.25]


@pytest.mark.parametrize(
    ("header", "holds"),
    [
        ("date;Streamflow", "measurements"),
        ("date;level", "unknown"),
        ("date;Q [m³/s]", "measurements"),
        ("date;T (°C)", "measurements"),
        ("# Mean daily discharge\nYYYY-MM-DD;Value", "measurements"),
        ("date;Cash flow", "unknown"),
        ("date;Index level", "unknown"),
        ("Flow of funds\ndate;Value", "unknown"),
        ("Rain Industries\ndate;Close", "prices"),
    ],
)
def test_what_marks_a_measurement(header, holds):
    assert provenance_of(read(dated(VALUES, header))).holds == holds


def test_a_second_table_below_percent_comments():
    head = "% Air\n%\n% Year, Month,  Anomaly, Unc.\n\n"
    first, second = (lines(lambda t, v, n=n: f"  {t:%Y    %m}   {v + n}  0.1") for n in (0, 1))
    text = head + first + "\n" + head.replace("Air", "Water") + second
    assert read(text).tolist() == VALUES
    assert read(text, table=2).tolist() == [value + 1 for value in VALUES]


def test_a_header_may_begin_with_a_percent_sign():
    assert read("% change\n1.5\n-0.5\n0.25\n").name == "% change"


@pytest.mark.parametrize("header", ["Year   Rhine Elbe", "Year Rhine   Elbe", "Year\tRhine Elbe"])
def test_names_one_space_apart(header):
    gap = "\t" if "\t" in header else "   "
    rows = (f"{1950 + n}{gap}{value}{gap}{n}.25" for n, value in enumerate(VALUES))
    assert read("\n".join([header, *rows]), column="Rhine").tolist() == VALUES


@pytest.mark.parametrize(
    "header",
    ["Date,Composite,Consumer Price Index,Real Price", ",,Price,Real\nDate,Composite,CPI,Price"],
)
def test_a_price_index_is_not_picked_unasked(header):
    rows = lines(lambda t, v: f"{t:%F},{v},{v + 90},{v * 2}")
    asked = question(f"{header}\n{rows}")
    assert next(iter(asked.choices)) == "Composite"


@pytest.mark.parametrize("bad_rows", ["stop", "skip"])
def test_labelled_metadata_with_dates_above_and_below(bad_rows):
    facts = "Datum:;Höhe:\n01.06.1981;412.3\nLage:;links\n01.06.1960;11.5\n"
    text = facts + "Werte:\n" + lines(lambda t, v: f"{t:%d.%m.%Y};{v}") + facts
    assert read(text, bad_rows=bad_rows).tolist() == VALUES


@pytest.mark.parametrize(
    "text",
    [
        "date;value\n1960-06-01;412.3\nreadings follow;x y\n" + lines(lambda t, v: f"{t:%F};{v}"),
        "zones\n190\n171\nthe series\n" + lines(lambda t, v: v),
        lines(lambda t, v: v) + "number of values\n480\n",
    ],
    ids=["dated", "above", "below"],
)
def test_skipping_joins_no_metadata(text):
    assert read(text, bad_rows="skip").tolist() == VALUES


def test_skipping_keeps_the_values_beyond_a_bad_row():
    text = "\n".join(map(str, ["x", *VALUES[:2], "oops", *VALUES[2:]]))
    assert read(text, bad_rows="skip").tolist() == VALUES


def by_year(row):
    years = enumerate(np.reshape(VALUES, (4, 12)), 2001)
    return "".join(row(year, "".join(f"{v:6.1f}" for v in values)) for year, values in years)


def test_rows_of_coverage_between_the_years():
    series = read(by_year(lambda year, cells: f" {year}{cells}  15.0\n {year}{'    80' * 12}\n"))
    assert series.tolist() == VALUES
    assert "coverage" in notes(series)


def test_codes_that_touch_each_other():
    text = by_year(lambda year, cells: f" {year}{cells}\n") + f" 2005  12.5{'-999.9' * 11}\n"
    assert read(text).tolist() == [*VALUES, 12.5]


def core(name, first, widths, end):
    cells = [*widths, end]
    starts = [0, *range(10 - first % 10, len(cells), 10), len(cells)]
    return "".join(
        f"{name:8}{first + a:4}{''.join(f'{width:6}' for width in cells[a:b])}\n"
        for a, b in pairwise(starts)
    )


def test_several_cores_of_tree_rings():
    widths = [round(value * 30) for value in VALUES * 2]
    text = "XYZ    1 Made up\n" + core("XYZ01A", 1703, widths, 999)
    text += core("XYZ0002B", 1688, widths[::-1], -9999)
    assert list(question(text).choices.values()) == ["XYZ01A", "XYZ0002B"]
    series = read(text, ticker="XYZ0002B")
    assert (series.index[0], series.tolist()) == (1688, widths[::-1])
    with pytest.raises(DataError, match="Tucson"):
        read(text + "XYZ03A  17x0   120\n")


@pytest.mark.parametrize("first", ["about 704", "~704", "ca. 704.5"])
def test_a_hedged_first_value_is_no_header(first):
    text = f"{first}\n" + lines(lambda t, v: v)
    assert question(text).option == "bad_rows"
    assert read(text.replace(first, "Nikkei 225")).name == "Nikkei 225"


@pytest.mark.parametrize("step", ["D", "B", "MS", "ME"])
def test_day_counts_under_a_block_of_metadata(step):
    days = pd.date_range("2001-01-01", periods=48, freq=step)
    counts = (days - pd.Timestamp("1899-12-30")).days
    rows = "".join(f"{count},{value},\n" for count, value in zip(counts, VALUES, strict=True))
    series = read(",AB.CD,AB.CD_FLAGS\nunit,USD,\nlast update,2021-03-01 10:00:00,\n" + rows)
    assert list(series.index) == list(days)


def test_facts_that_are_wider_than_the_table_name_no_column():
    rows = "".join(f"{38504 + n},{value}\n" for n, value in enumerate(VALUES))
    series = read("station,name,Brook\ndata,first,2005-06-01\ndata,last,2005-07-18\n" + rows)
    assert (series.name, series.index[0]) == ("column 2", pd.Timestamp("2005-06-01"))


def test_the_number_of_a_station_does_not_stand_in_for_its_values():
    with pytest.raises(DataError, match='"discharge" holds no values'):
        read(dated(["123;"] * 10, "date;site;discharge"))


def test_a_code_with_three_decimals_settles_the_decimal_mark():
    assert read(dated(["37.540", "-999.000", "12.100"])).tolist() == [37.54, 12.1]


def test_a_chronology_is_refused_by_name():
    rows = (f"ABC001{year}{' 987 121012 12' * 5}" for year in range(1500, 1700, 10))
    with pytest.raises(DataError, match=r"Tucson.*chronology"):
        read("\n".join(rows))


def test_facts_under_repeated_topics_name_no_column():
    facts = "station,id\nstation,name\ndata,first\ndata,last"
    assert read(dated(VALUES, facts, ",")).name == "column 2"

import pandas as pd
import pytest

from hurstviz.errors import DataError
from tests.sources.files.support import dated, notes, question, read

MONTHS = "Jan,Feb,Mar,Apr,May,Jun,Jul,Aug,Sep,Oct,Nov,Dec"


def test_a_bare_column_has_positions():
    series = read("3\nNA\n1\n4\n")
    assert series.tolist() == [3, 1, 4]
    assert series.index.equals(pd.RangeIndex(3))
    assert "line 2" in notes(series)


@pytest.mark.parametrize("text", ["1.5,2,3.5,4,5", "1.5 2 3.5 4 5\n", "[1.5, 2, 3.5, 4, 5]"])
def test_values_on_one_line(text):
    assert read(text).tolist() == [1.5, 2, 3.5, 4, 5]


def test_one_column_with_commas():
    assert read("Wert\n1,5\n7,25\n3,5\n").tolist() == [1.5, 7.25, 3.5]
    assert read("1,05\n7,25\n3,50\n").tolist() == [1.05, 7.25, 3.5]
    assert read("1,234.5\n1,301.25\n").tolist() == [1234.5, 1301.25]
    assert read("1,50\n2,70\n3,40\n").tolist() == [50, 70, 40]
    assert question("1,5\n7,25\n3,5\n").option == "separator"
    assert read("1,5\n7,25\n3,5\n", separator="none").tolist() == [1.5, 7.25, 3.5]


def test_text_in_a_bare_column_is_reported():
    assert 'Line 3 has "oops"' in str(question("1.5\n2.5\noops\n3.5\n"))


@pytest.mark.parametrize("ragged", ["1,234.5,7", "2.5"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_a_ragged_row_is_reported(ragged, row):
    cells = ["1.5,7"] * 5
    cells[row] = ragged
    text = dated(cells, "date,close,volume", ",")
    assert f"Line {row + 2} has" in str(question(text))
    assert len(read(text, bad_rows="skip")) == 4


def test_unquoted_decimal_commas_are_refused():
    with pytest.raises(DataError, match="names 2 columns, but the rows have 3"):
        read(dated(["1,5", "2,25", "3,5"], "date,close", ","))


def test_a_stray_quote_swallows_no_rows():
    text = dated(['1.5,"wet', "2.5,dry", "3.5,dry"], "date,value,remark", ",")
    assert read(text).tolist() == [1.5, 2.5, 3.5]


def test_blank_lines_comments_and_repeated_headers_are_noted():
    text = "date,x\n2021-03-01,1.5\n\n# moved\ndate,x\n2021-03-02,2.5\nSource: me\n"
    series = read(text)
    assert series.tolist() == [1.5, 2.5]
    for expected in ("2 lines within", "1 empty line (3)", 'line 7: "Source: me"'):
        assert expected in notes(series)


def test_a_date_in_the_title_is_no_data():
    series = read("2021-04-01,17\n" + dated(["1.5"] * 6, "date,x", ","))
    assert series.tolist() == [1.5] * 6
    assert series.name == "x"


def test_a_second_table():
    months = "".join(f"20210{month},{month}.5\n" for month in range(1, 7))
    text = f",Mom\n{months}\nAnnual\n,Mom\n2019,7.5\n2020,8.5\n2021,9.5\n"
    assert "2 tables" in notes(read(text))
    assert read(text, table="2").to_dict() == {2019: 7.5, 2020: 8.5, 2021: 9.5}
    with pytest.raises(DataError, match="no table 3"):
        read(text, table=3)


@pytest.mark.parametrize("newest_first", [False, True])
def test_year_by_month(newest_first):
    rows = [
        f"{2019 + year}," + ",".join(str(12 * year + month) for month in range(12)) + f",{year}.5"
        for year in range(3)
    ]
    text = "\n".join([f"Year,{MONTHS},Annual", *(rows[::-1] if newest_first else rows)])
    series = read(text)
    assert series.tolist() == list(range(36))
    assert list(series.index) == list(pd.date_range("2019-01", periods=36, freq="MS"))
    assert read(text, column="Annual").to_dict() == {2019: 0.5, 2020: 1.5, 2021: 2.5}


def test_an_unfinished_year():
    text = f"Year,{MONTHS}\n2019{',1.5' * 12}\n2020{',2.5' * 12}\n2021,3.5,4.5\n"
    assert read(text.replace(",", "  ")).tolist() == [1.5] * 12 + [2.5] * 12 + [3.5, 4.5]


def test_skip_rows_keeps_the_line_numbers():
    assert "Line 4 " in str(question("7\n1.5\n2.5\noops\n3.5\n", skip_rows="1"))
    assert read("7\n1.5\n2.5\n", skip_rows=1).tolist() == [1.5, 2.5]


def test_a_garbled_row_after_a_blank_one_does_not_end_the_table():
    lines = dated(["1.5"] * 12).split("\n")
    assert "Line 9 has" in str(question("\n".join([*lines[:7], "", "oops;what", *lines[7:]])))


def test_the_header_of_an_unnamed_pandas_series_is_no_price():
    assert read("0\n" + "101.5\n102.5\n" * 4).tolist() == [101.5, 102.5] * 4
    assert read("0\n" + "0.5\n-1.5\n" * 4).iloc[0] == 0


@pytest.mark.parametrize("stray", ["inf", "#DIV/0!", "about 1.5"])
def test_a_damaged_first_value_is_no_header(stray):
    assert f'Line 2 has "{stray}"' in str(question(f"x\n{stray}\n1.5\n2.5\n3.5\n"))


def test_years_alone_are_no_series():
    with pytest.raises(DataError, match="no column of measured numbers"):
        read("year\n2019\n2020\n2021\n")

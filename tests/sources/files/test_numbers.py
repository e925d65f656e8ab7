import pytest

import hurstviz as hv
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import dated, notes, question, read


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234.5", "987.25"], [1234.5, 987.25]),
        (["1.234,5", "987,25"], [1234.5, 987.25]),
        (["1 234,5", "1\u00a0235,5", "1\u202f236"], [1234.5, 1235.5, 1236]),
        (["1'234.5", "1’235.5"], [1234.5, 1235.5]),
        (["12,34,567.5", "1,00,000"], [1234567.5, 100000]),
        (["1.234.567", "1.234"], [1234567, 1234]),
        (["1,234", "0,987"], [1.234, 0.987]),
        (["987", "1.012", "1.034"], [987, 1012, 1034]),
        (["(1.5)", "−2.5", "3.5-", "+4.5", "-.5"], [-1.5, -2.5, -3.5, 4.5, -0.5]),
        (["$1.5", "-$2.5", "$-3.5", "($4.5)", "$(5.5)"], [1.5, -2.5, -3.5, -4.5, -5.5]),
        (["1,5 zł", "2,5 zł"], [1.5, 2.5]),
        (["1.5%", "-2.5 %"], [1.5, -2.5]),
        (["1.5K", "2.5M", "1B"], [1500, 2.5e6, 1e9]),
        (["1.5e-3", "2E+2", "1.0D+01"], [0.0015, 200, 10]),
        (["1,5E-3", "2,5"], [0.0015, 2.5]),
        (["１２．５", "１３"], [12.5, 13]),
    ],
)
def test_spellings(cells, values):
    assert read(dated(cells)).tolist() == values


def test_indian_groups_are_no_number_where_the_comma_is_the_decimal_mark():
    with pytest.raises(hv.DataError, match="1,00,000"):
        read(dated(["1,5", "2,25", "1,00,000", "3,5"]), decimal=",")


@pytest.mark.parametrize("mark", ["", ".", "-", "NA", "N/A", "#N/A", "null", "NaN", "***", ":"])
def test_missing_marks_are_dropped_and_noted(mark):
    series = read(dated(["1.5", mark, "2.5"]))
    assert series.tolist() == [1.5, 2.5]
    assert "Dropped 1 row without a value (2021-03-02)" in notes(series)


@pytest.mark.parametrize("code", ["-99.99", "-999", "-9999.0", "9999.9", "1e20"])
def test_missing_codes(code):
    text = dated(["1.5", code, "-2.5", "0.5"])
    assert read(text).tolist() == [1.5, -2.5, 0.5]
    assert "to mark missing values" in notes(read(text))
    assert read(text, missing="none").iloc[1] == float(code)


@pytest.mark.parametrize(
    "cells", [["98.5", "99.99", "97.25"], ["-950.5", "-999", "-420"], ["3", "-1", "0", "-1", "7"]]
)
def test_codes_among_similar_values_are_values(cells):
    assert read(dated(cells)).tolist() == [float(cell) for cell in cells]


def test_minus_one_among_counts_is_missing():
    assert read(dated(["-1", "-1", "0", "120", "64"])).tolist() == [0, 120, 64]


def test_own_missing_mark():
    assert read(dated(["1.5", "Ice", "2.5"]), missing="Ice").tolist() == [1.5, 2.5]
    assert read(dated(["1.5", "0.0", "2.5"]), missing="0").tolist() == [1.5, 2.5]


def test_the_last_row_can_settle_the_decimal_mark():
    assert read(dated(["1,234"] * 2000 + ["1,25"])).iloc[0] == 1.234


def test_another_column_settles_the_decimal_mark():
    series = read(dated(["41.264;0,24%", "40.928;1,35%"], "date;close;change"))
    assert series.tolist() == [41264, 40928]
    assert "41.264 is 41264" in notes(series)


@pytest.mark.parametrize("cells", [["1,234", "1,301"], ["1.234", "1.301"]])
def test_an_open_decimal_mark_is_asked_for(cells):
    asked = question(dated(cells))
    assert {read(dated(cells), decimal=mark).iloc[0] for mark in asked.choices.values()} == {
        1.234,
        1234,
    }


def test_three_decimals_in_a_plain_csv_file_are_decimals():
    assert read(dated(["1.234", "1.301"], "date,value", ",")).tolist() == [1.234, 1.301]


@pytest.mark.parametrize("stray", ["oops", "1.2.3", "12,5", "1,234", "inf", "1e999", "1_0", "<0.5"])
@pytest.mark.parametrize("row", [0, 2, 4])
def test_a_stray_cell_is_never_skipped_silently(stray, row):
    cells = ["1.5", "2.5", "3.5", "4.5", "5.5"]
    cells[row] = stray
    asked = question(dated(cells))
    assert f'Line {row + 2} has "{stray}"' in str(asked)
    skipped = read(dated(cells), bad_rows="skip")
    assert len(skipped) == 4
    assert stray in notes(skipped)


def test_units():
    assert provenance_of(read(dated(["$1.5", "$2.5"]))).unit == "$"
    assert provenance_of(read(dated(["1.5", "2.5"], "date;flow [m³/s]"))).unit == "m³/s"


@pytest.mark.parametrize("cells", [["$1.5", "€2.5", "$3.5"], ["0.01", "2%", "0.03"]])
def test_a_cell_in_another_unit_is_reported(cells):
    assert f'Line 3 has "{cells[1]}"' in str(question(dated(cells)))

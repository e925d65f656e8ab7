"""Encodings, archives, workbooks, DataFrames and paths."""

import datetime
import gzip
import io
import zipfile
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest
import xlwt

from hurstviz import load
from hurstviz.errors import DataError, OptionError
from hurstviz.sources.files import READ_OPTIONS, limits, read_file
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import dated, notes, question, read

DAYS = pd.date_range("2021-03-01", periods=3)
TEXT = dated(["1.5", "2.5", "3.5"])
SHEETS = {
    "About": [["Prices"], ["Series", 1]],
    "Data": [
        ["Some title"],
        [],
        ["Datum", "Kurs"],
        *([datetime.date(2021, 3, day), day + 0.125] for day in (1, 2, 3)),
    ],
}


def xlsx(sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def xls(sheets):
    book, day_style = xlwt.Workbook(), xlwt.easyxf(num_format_str="YYYY-MM-DD")
    for name, rows in sheets.items():
        sheet = book.add_sheet(name)
        for r, row in enumerate(rows):
            for c, cell in enumerate(row):
                sheet.write(r, c, cell, *[day_style] * isinstance(cell, datetime.date))
    book.save(stream := io.BytesIO())
    return stream.getvalue()


def zipped(members):
    with zipfile.ZipFile(stream := io.BytesIO(), "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return stream.getvalue()


@pytest.mark.parametrize(
    ("encoding", "header"),
    [
        *((e, "Date;Ouverture;Clôture") for e in ("utf-8-sig", "utf-16", "utf-32", "cp1252")),
        ("utf-16-le", "Date;Open;Close"),
        ("utf-16-be", "Date;Open;Close"),
        ("cp1250", "Data;Otwarcie;Zamknięcie"),
        ("cp1251", "Дата;Открытие;Закрытие"),
        ("cp932", "日付;始値;終値"),
        ("gbk", "日期;开盘价;收盘价"),
        ("cp949", "날짜;시가;종가"),
    ],
)
def test_encodings(encoding, header):
    series = read(dated(["1;1.5", "2;2.5"], header).encode(encoding))
    assert (series.name, series.tolist()) == (header.split(";")[2], [1.5, 2.5])
    assert ("not UTF-8" in notes(series)) == (not encoding.startswith("utf"))


def test_a_named_encoding():
    content = dated(["1.5"], "date;τιμή").encode("cp1253")
    assert read(content, encoding="cp1253").name == "τιμή"
    assert question(content, encoding="utf-8").option == "encoding"


@pytest.mark.parametrize(
    "content", [gzip.compress(TEXT.encode()), zipped({"a.csv": TEXT})], ids=["gzip", "zip"]
)
def test_a_packed_table(content):
    assert read(content).tolist() == [1.5, 2.5, 3.5]


@pytest.mark.parametrize("write", [xlsx, xls])
def test_data_on_a_later_sheet(write):
    series = read_file(write(SHEETS), "prices.xlsx")
    assert series.to_dict() == dict(zip(DAYS, [1.125, 2.125, 3.125], strict=True))
    assert provenance_of(series).origin == "prices.xlsx, sheet Data"
    assert read(write(SHEETS), sheet="2").equals(series)
    assert list(question(write(SHEETS), sheet="Other").choices) == ["About", "Data"]


def test_text_among_the_numbers_of_a_sheet():
    rows = [["x"], [1.125], ["2,5"], [3.125]]
    assert read(xlsx({"Data": rows})).tolist() == [1.125, 2.5, 3.125]
    assert 'Row 3 has "oops"' in str(question(xlsx({"Data": [["x"], [1.5], ["oops"], [2.5]]})))


def test_a_sheet_with_one_remote_cell_is_refused_unopened():
    book = openpyxl.Workbook()
    book.active["A1"], book.active["XFD1000000"] = 1, 2
    book.save(stream := io.BytesIO())
    with pytest.raises(DataError, match="spans 1,000,000 rows by 16,384 columns"):
        read(stream.getvalue())


BROKEN = {
    "empty": (b"", "empty"),
    "blank": (b"\xef\xbb\xbf \n\n", "empty"),
    "header only": (b"date,value\n", "No rows of numbers"),
    "dates only": (b"date\n2021-03-01\n2021-03-02\n", "no column of measured numbers"),
    "no values": (dated(["", "NA"]).encode(), "holds no values"),
    "binary": (bytes(range(256)) * 8, "binary"),
    "web page": (b"<!DOCTYPE html><p>404</p>", "web page"),
    "json": (b'{"Note": "5 calls per minute"}', "JSON"),
    "cut xlsx": (xlsx(SHEETS)[:2000], "cut short"),
    "cut xls": (xls(SHEETS)[:2000], "cut short"),
    "cut gzip": (gzip.compress(TEXT.encode())[:30], "cut short"),
    "cut utf-16": (TEXT.encode("utf-16")[:-1], "cut short"),
    "two files": (zipped({"a.csv": TEXT, "b.csv": TEXT}), "holds 2 members"),
    "bomb": (zipped({"xl/workbook.xml": bytes(30_000_000)}), "times its size"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_broken_input_gets_a_sentence(case):
    content, cause = BROKEN[case]
    with pytest.raises(DataError, match=cause):
        read(content)


def test_limits(monkeypatch, tmp_path):
    with (tmp_path / "large.csv").open("wb") as sparse:
        sparse.truncate(limits.MAX_BYTES + 1)
    with pytest.raises(DataError, match="500 MB"):
        read_file(tmp_path / "large.csv")
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    for source in (TEXT.encode(), pd.DataFrame({"x": [1.0, 2, 4]}), xlsx(SHEETS)):
        with pytest.raises(DataError, match="the limit is 2"):
            read_file(source)


def test_paths(tmp_path):
    path = tmp_path / "river.csv"
    with pytest.raises(DataError, match="no file"):
        read_file(path)
    with pytest.raises(DataError, match="is a folder"):
        read_file(tmp_path)
    path.write_text(TEXT)
    record = provenance_of(read_file(path))
    assert (record.title, record.origin, record.column) == ("river", "river.csv", "value")


def test_bytes_and_names_are_never_opened(tmp_path):
    path = Path(tmp_path, "river.csv")
    path.write_text(TEXT)
    with pytest.raises(DataError, match="No rows of numbers"):
        read_file(bytes(path), str(path))


@pytest.mark.parametrize(
    "options",
    [
        {"dayfirst": "perhaps"},
        {"decimal": ";"},
        {"separator": "ab"},
        {"encoding": "rot13"},
        {"encoding": "martian"},
        {"duplicates": "sum"},
        {"skip_rows": "-1"},
        {"table": 0},
        {"column": 1.5},
        {"bad_rows": "yes"},
        {"colour": "red"},
    ],
)
def test_invalid_options(options):
    with pytest.raises(OptionError, match=next(iter(options))):
        read(TEXT, **options)


def test_every_option_may_be_none_and_is_in_the_manual():
    assert len(read(TEXT, **dict.fromkeys(READ_OPTIONS))) == 3
    assert [option for option in READ_OPTIONS if f"{option} : " not in load.__doc__] == []


@pytest.mark.parametrize(
    "dates",
    [DAYS, DAYS.tz_localize("Asia/Kolkata"), DAYS.to_period(), DAYS.date, DAYS.astype(str)],
)
def test_a_frame_with_dates_in_the_index_or_a_column(dates):
    frame = pd.DataFrame({"Open": [1, 2, 4], "Close": [0.1 + 0.2, np.nan, 1.234]}, index=dates)
    for source in (frame, frame.reset_index()):
        assert read_file(source).to_dict() == {DAYS[0]: 0.1 + 0.2, DAYS[2]: 1.234}


def test_a_frame_from_yfinance():
    columns = pd.MultiIndex.from_product([["Close", "Open"], ["AAA", "BBB"]])
    frame = pd.DataFrame(np.arange(1.5, 13).reshape(3, 4), index=DAYS, columns=columns)
    assert read_file(frame).tolist() == frame["Close", "AAA"].tolist()
    assert "BBB" in notes(read_file(frame))
    for options in ({"column": "BBB"}, {"ticker": "BBB"}, {"column": ("Close", "BBB")}):
        assert read_file(frame, **options).tolist() == frame["Close", "BBB"].tolist()
    assert read_file(frame, column="Open", ticker="BBB").name == "Open / BBB"
    assert read_file(frame.stack(future_stack=True), ticker="BBB").tolist() == [2.5, 6.5, 10.5]


def test_a_frame_without_dates():
    frame = pd.DataFrame({"x": pd.array([1500, None, 1700, 1600], dtype="Int64")}, [8, 3, 5, 9])
    series = read_file(frame)
    assert series.tolist() == [1500, 1700, 1600]
    assert series.index.tolist() == [8, 5, 9]

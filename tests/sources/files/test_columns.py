import json

import pytest

from hurstviz.errors import DataError
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import dated, notes, question, read

SIGNED = ["0.5", "-0.25", "0.75", "-1.5", "0.25"]
POSITIVE = ["10.5", "11.25", "10.75", "11.5", "12.25"]
STACKED = (
    "date,{key},close\n2021-03-01,AAA,1.5\n2021-03-01,BBB,7.5\n2021-03-02,AAA,2.5\n"
    "2021-03-02,BBB,8.5\n"
)


@pytest.mark.parametrize(
    ("header", "chosen"),
    [
        ("Close;Adj Close", "Adj Close"),
        ("Prev Close;Close", "Close"),
        ("Adj. Open;Close", "Close"),
        ("Price Change;Price", "Price"),
        ("id;depth", "depth"),
        ("Volume;SPY", "SPY"),
        ("flow;flow error", "flow"),
    ],
)
def test_the_column_a_person_would_pick(header, chosen):
    assert read(dated(["31;15", "35;12", "32;19"], f"date;{header}")).name == chosen


def test_equal_series_are_offered():
    text = dated(["1.5;130.5", "1.25;131.5"], "date;USD;JPY")
    asked = question(text)
    assert asked.choices == {"USD": "USD", "JPY": "JPY"}
    for column in ("JPY", "jpy", 3, "3"):
        assert read(text, column=column).tolist() == [130.5, 131.5]
    assert question(text, column="GBP").choices == asked.choices
    assert "holds no numbers" in str(question(text, column="date"))


def test_row_numbers_are_never_the_series():
    with pytest.raises(DataError, match="no column of measured numbers"):
        read("id,colour\n1,red\n2,green\n3,blue\n")


def test_columns_of_the_same_name_stay_apart():
    text = dated(["1.5;3.5", "2.5;4.5"], "date;x;x")
    assert [read(text, column=c).iloc[0] for c in question(text).choices.values()] == [1.5, 3.5]


def test_two_closes_are_offered():
    assert question(dated(["1.5;3.5", "2.5;4.5"], "date;A.Close;B.Close")).option == "column"


@pytest.mark.parametrize(
    ("label", "cells", "holds"),
    [
        ("Close", POSITIVE, "prices"),
        ("Close", SIGNED, "unknown"),
        ("log price", POSITIVE, "unknown"),
        ("Price/Earnings", POSITIVE, "unknown"),
        ("log_return", SIGNED, "returns"),
        ("Change %", SIGNED, "returns"),
        ("Total Return Index", POSITIVE, "unknown"),
        ("Cumulative return", SIGNED, "unknown"),
        ("anomaly", SIGNED, "unknown"),
    ],
)
def test_holds_needs_both_header_and_values(label, cells, holds):
    assert provenance_of(read(dated(cells, f"date;{label}"))).holds == holds


@pytest.mark.parametrize("key", ["Symbol", "Name"])
def test_stacked_tickers(key):
    text = STACKED.format(key=key)
    asked = question(text)
    assert json.loads(json.dumps(list(asked.choices.values()))) == ["AAA", "BBB"]
    assert "BBB (2021-03-01 to 2021-03-02)" in str(asked)
    series = read(text, ticker="bbb")
    assert series.tolist() == [7.5, 8.5]
    assert provenance_of(series).title == "BBB"
    assert "AAA" in notes(series)
    assert question(text, ticker="CCC").choices == asked.choices


def test_tickers_that_follow_each_other_are_not_joined_silently():
    text = dated(["AAA;1.5", "AAA;2.5", "BBB;7.5"], "date;ticker;close")
    assert list(question(text).choices.values()) == ["AAA", "BBB", "*"]
    assert read(text, ticker="*").tolist() == [1.5, 2.5, 7.5]


def test_a_ticker_that_the_file_does_not_name_is_refused():
    with pytest.raises(DataError, match="no ticker"):
        read(dated(POSITIVE), ticker="AAA")


def test_series_side_by_side_keep_their_own_dates():
    text = "Date,A,Date,B\n2021-03-01,1.5,2020-01-01,7.5\n2021-03-02,2.5,2020-02-01,8.5\n"
    assert read(text, column="A").index.year.tolist() == [2021, 2021]
    assert read(text, column="B").index.year.tolist() == [2020, 2020]


@pytest.mark.parametrize("close", ["", "1.5 approx"])
def test_the_volume_never_stands_in_for_the_close(close):
    text = dated([f"{close};70", f"{close};90", f"{close};80"], "date;Close;Volume")
    assert 'The column "Close" holds' in str(question(text))


def test_a_mostly_empty_adjusted_close_gives_way():
    assert read(dated(["1.5;", "2.5;", "3.5;3.25"], "date;Close;Adj Close")).name == "Close"


def test_elapsed_time_is_no_series():
    beats = [800 + 37 * beat % 90 for beat in range(30)]
    rows = "".join(f"{sum(beats[: n + 1]) / 1000:.3f},{beat}\n" for n, beat in enumerate(beats))
    assert read("Time (s),RR (ms)\n" + rows).tolist() == beats
    assert read(rows.replace(",", "\t")).tolist() == beats


def test_measurements_with_the_name_of_an_id_are_offered():
    assert list(question(dated(["1.5;3.5", "2.5;4.5"], "date;NO;O3")).choices) == ["NO", "O3"]

"""JSON in the shapes that services and pandas write."""

import json

import numpy as np
import pandas as pd
import pytest

from hurstviz.errors import DataError
from hurstviz.sources.files import limits
from hurstviz.sources.provenance import provenance_of
from tests.sources.files.support import notes, question, read

DAYS = pd.date_range("2021-03-01", periods=12)
ISO = list(DAYS.strftime("%Y-%m-%d"))
MS = DAYS.as_unit("ms").asi8.tolist()
VALUES = [1.234, 0.1 + 0.2, *(round(2 + np.sin(n), 3).item() for n in range(10))]
PAIRS = list(zip(ISO, VALUES, strict=True))
STAMPED = list(zip(MS, VALUES, strict=True))
RECORDS = [{"date": day, "value": value} for day, value in PAIRS]
EXPECTED = dict(zip(DAYS, VALUES, strict=True))

SHAPES = {
    "records": (RECORDS, ""),
    "beside metadata": ({"count": 12, "box": [1.5, 2, 3, 4], "results": RECORDS}, "results"),
    "after a page header": ([{"page": 1, "pages": 1}, RECORDS], "2"),
    "deep": ({"all": {"series": [{"id": 7, "data": RECORDS}]}}, "all.series.data"),
    "nested fields": ([{"date": d, "at": {"close": v}, "tags": [1]} for d, v in PAIRS], ""),
    "by date": (dict(PAIRS), ""),
    "text by date, newest first": (
        {
            "Meta": {"1. Symbol": "X"},
            "Daily": {d: {"1. open": "1.5", "4. close": repr(v)} for d, v in PAIRS[::-1]},
        },
        "Daily",
    ),
    "columns": (
        {"lat": 52.5, "units": {"t2m": "C"}, "daily": {"time": ISO, "t2m": VALUES}},
        "daily",
    ),
    "columns below their dates": (
        {"result": [{"timestamp": MS, "of": {"quote": [{"close": VALUES, "low": VALUES}]}}]},
        "result",
    ),
    "rows": (STAMPED, ""),
    "rows under a header": ([["date", "flow"], *PAIRS], ""),
    "rows beside their names": (
        {"column_names": ["Date", "Low", "Close"], "data": [[d, v / 2, v] for d, v in PAIRS]},
        "data",
    ),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(shape):
    tree, part = SHAPES[shape]
    series = read(json.dumps(tree))
    assert series.to_dict() == EXPECTED
    assert (f'Read the part "{part}"' in notes(series)) == bool(part)


@pytest.mark.parametrize("start", ["2021-03-01", "1969-12-25", "1950-01-01"])
@pytest.mark.parametrize("dates", ["epoch", "iso"])
@pytest.mark.parametrize("orient", ["columns", "index", "split", "records", "values", "table"])
@pytest.mark.filterwarnings("ignore:.*epoch")
def test_what_pandas_writes(orient, dates, start):
    days = pd.date_range(start, periods=12, name="Date")
    frame = pd.DataFrame({"Close": np.round(VALUES, 3)}, days)
    sources = [frame.reset_index()]
    if orient not in ("records", "values"):
        sources += [frame, frame["Close"]]
    for source in sources:
        text = source.to_json(orient=orient, date_format="iso" if orient == "table" else dates)
        assert read(text).to_dict() == frame["Close"].to_dict()


def test_lines_and_encodings():
    lines = "\n".join(map(json.dumps, RECORDS)) + "\n"
    for encoding in ("utf-8", "utf-8-sig", "utf-16"):
        assert read(lines.encode(encoding)).to_dict() == EXPECTED


def test_bars_as_rows_of_text():
    prices = [str(6 - n % 2 - n / 64) for n in range(len(MS) + 1)]  # each open is the last close
    bars = [
        [t, prices[n], "6.5", "4.0", prices[n + 1], "70.5", t + 86_399_999, 12]
        for n, t in enumerate(MS)
    ]
    assert read(json.dumps(bars)).tolist() == [float(bar[4]) for bar in bars]


def test_a_bare_list_and_nulls():
    assert read("[1.234,\n null, NaN, 2.345]").tolist() == [1.234, 2.345]
    series = read(json.dumps([*RECORDS, {"date": "2021-04-01", "value": None}]))
    assert (series.to_dict(), "Dropped 1 row" in notes(series)) == (EXPECTED, True)


def test_row_numbers_that_were_sorted_as_text():
    assert read(json.dumps({str(n): v for n, v in enumerate(VALUES)}, sort_keys=True)).tolist() == (
        VALUES
    )


def test_several_tables_are_a_question():
    text = json.dumps({"prices": STAMPED, "volumes": [[t, 2 * v] for t, v in STAMPED]})
    asked = question(text)
    assert (asked.option, list(asked.choices)) == ("part", ["prices", "volumes"])
    series = read(text, part="prices")
    assert (series.to_dict(), provenance_of(series).holds) == (EXPECTED, "prices")
    assert provenance_of(series).origin == "sample.csv, prices"
    assert read(text, part=2).tolist() == [2 * v for v in VALUES]
    assert 'no part "caps"' in str(question(text, part="caps"))


def test_tables_of_one_length_keep_their_own_dates():
    later = [day.replace("2021", "2022") for day in ISO]
    text = json.dumps({"time": ISO, "a": VALUES, "next": {"time": later, "b": VALUES}})
    assert list(question(text).choices) == ["top level", "next"]
    assert read(text, part="next").index[0].year == 2022


def test_a_short_table_with_dates_is_not_passed_over():
    assert question(json.dumps({"days": RECORDS[:5], "ids": list(range(3, 40))})).option == "part"


def test_dates_of_another_length_are_not_used():
    assert "12 dates in" in notes(read(json.dumps({"time": ISO, "x": VALUES[1:]})))


def test_years_in_a_later_field():
    rows = [
        {"of": {"id": "X", "name": "Y"}, "date": str(2020 - n), "value": value}
        for n, value in enumerate(VALUES)
    ]
    assert read(json.dumps(rows)).to_dict() == {2020 - n: v for n, v in enumerate(VALUES)}


def test_series_by_date_are_aligned_on_their_keys():
    text = json.dumps({"Rhine": dict(PAIRS[2:]), "Elbe": dict(PAIRS)})
    assert list(question(text).choices) == ["Rhine", "Elbe"]
    assert read(text, column="Rhine").to_dict() == dict(list(EXPECTED.items())[2:])


def test_odd_rows_and_keys_are_not_passed_over():
    assert "Row 13 has 3 cells" in str(question(json.dumps([*PAIRS, ["2021-04-01", 1, 2]])))
    odd = {"date": "2021-04-01", "value": [1, 2]}
    assert question(json.dumps([*RECORDS, odd])).option == "bad_rows"
    assert '"2021-03-02" is' in notes(read('{"2021-03-01":1,"2021-03-02":2,"2021-03-02":3}'))


def test_text_that_only_begins_like_json():
    assert read("[date];[flow]\n2021-03-01;1.5\n2021-03-02;2.5\n").tolist() == [1.5, 2.5]
    assert read("[1.5 2.5 3.5 4.5 2.5]").tolist() == [1.5, 2.5, 3.5, 4.5, 2.5]


BROKEN = {
    "a message": ('{"error": "Invalid API key"}', "no table.*Invalid API key"),
    "empty": ("[]", "no table"),
    "cut": (json.dumps(RECORDS)[:-9], "cut short at line 1"),
    "cut list": ("[\n1.5,\n2.5,\n3.", "cut short at line 4"),
    "deep": ("[" * 100_000 + "]" * 100_000, "nested too deeply"),
    "deep fields": ('{"a":' * 800 + "1" + "}" * 800, "nested too deeply|no table"),
    "long number": ("[[" + "1" * 5000 + "]]", "damaged"),
}


@pytest.mark.parametrize("case", BROKEN)
def test_broken_json_gets_a_sentence(case):
    with pytest.raises(DataError, match=BROKEN[case][1]):
        read(BROKEN[case][0])


@pytest.mark.parametrize("limit", ["MAX_JSON_VALUES", "MAX_ROWS", "MAX_COLUMNS", "MAX_CELLS"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 1)
    for tree in (RECORDS, PAIRS, dict(PAIRS), {"time": ISO, "x": VALUES}):
        with pytest.raises(DataError, match="the limit"):
            read(json.dumps(tree))

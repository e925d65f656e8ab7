"""Made-up files in the layouts of real downloads, against the readings in EXPECTED.tsv."""

import csv
import re
from pathlib import Path

import pandas as pd
import pytest

import hurstviz as hv

FOLDER = Path(__file__).parent / "layouts"
ENTRIES = list(csv.DictReader((FOLDER / "EXPECTED.tsv").read_text().splitlines(), delimiter="\t"))
ASKED = {"real_price_chosen.csv", "long_column_names.csv", "stacked_offset_clocks.csv"}
NAMED_ONLY = {"version_four.mat": "MATLAB 4 file.*scipy.io.loadmat"}
# The table describes these columns; the reader has its own names for them.
NAMES = {
    "percent_comments.txt": "Anomaly (column 3)",
    "year_day_by_month.txt": "Jan–Dec",
    "decade_rows.rwl": "Ring width",
    "real_price_chosen.csv": "Stock / P",
    "split_beside_returns.csv": "RET",
    "minus_marks_midquote.csv": "PRC",
    "stacked_offset_clocks.csv": "latency",
    "ticker_beside_id.csv": "RET",
    "years_under_time.csv": "Value",
    "years_quarters_months.csv": "column 2",
    "turkish_code_page.csv": "Ţimdi",  # a note says that the code page was guessed
    "file_names_beside_year_month_day.csv": "Extent / 10^6 sq km",
    "year_dot_month_across.csv": "XX",
    "second_tag_in_turn.csv": "_value",
    "stacked_under_number_codes.csv": "Clsprc",
}


def test_every_file_has_a_reading():
    files = {path.name for path in FOLDER.iterdir()} - {"EXPECTED.tsv", ".gitattributes"}
    assert {entry["file"] for entry in ENTRIES} == files


@pytest.mark.parametrize("bad_rows", ["stop", "skip"])
@pytest.mark.parametrize("entry", ENTRIES, ids=lambda entry: entry["file"])
def test_the_reading(entry, bad_rows):
    path = FOLDER / entry["file"]
    options = dict(re.findall(r"(column|ticker)=(.*?)(?= ticker=|$)", entry["option"]))
    if path.name in NAMED_ONLY:
        with pytest.raises(hv.DataError, match=NAMED_ONLY[path.name]):
            hv.load(path)
        return
    if path.name in ASKED:
        with pytest.raises(hv.ChoiceNeeded) as asked:
            hv.load(path)
        first = next(iter(asked.value.choices.values()))
        assert first in str(asked.value)
        options = {asked.value.option: first}
    series = hv.load(path, bad_rows=bad_rows, **options)
    assert series.name == NAMES.get(path.name, entry["value_column"].replace("n-D", "n–D"))
    assert len(series) == int(entry["valid_count"])
    for end, position in (("earliest", 0), ("latest", -1)):
        assert series.iloc[position] == float(entry[f"{end}_value"])
        if date := entry[f"{end}_date"]:
            assert series.index[position] == (int(date) if date.isdecimal() else pd.Timestamp(date))
        else:
            assert isinstance(series.index, pd.RangeIndex)
    if entry["transform"]:
        assert hv.explain(series).data.transform.name == entry["transform"]


def test_repeated_times_under_numeric_codes_ask_for_the_series():
    with pytest.raises(hv.ChoiceNeeded) as asked:
        hv.load(FOLDER / "stacked_under_number_codes.csv", column="Clsprc")
    assert asked.value.option == "ticker"


def test_a_second_tag_is_asked_about_and_never_joined_in_silence():
    with pytest.raises(hv.ChoiceNeeded, match="temperature / attic"):
        hv.load(FOLDER / "second_tag_in_turn.csv")
    joined = hv.explain(hv.load(FOLDER / "second_tag_in_turn.csv", ticker="temperature"))
    assert "Joined the rows of temperature / " in " ".join(joined.notes)

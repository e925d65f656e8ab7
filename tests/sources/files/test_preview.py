import pandas as pd
import pytest

from hurstviz.sources.load import load_table
from tests.sources.files.support import dated


def chosen(preview):
    return [column.label for column in preview.columns if column.chosen]


def test_the_ends_of_a_table_between_its_skipped_lines():
    rows = dated([f"7;{n}.5;{n}.25" for n in range(300)], "date;id;Rhine;Elbe")
    preview = load_table(f"Rivers\n\n{rows}Source: made up\n".encode()).preview("Elbe")
    assert [(c.label, c.is_time, c.choice) for c in preview.columns] == [
        ("date", True, None),
        ("id", False, None),
        ("Rhine", False, "Rhine"),
        ("Elbe", False, "Elbe"),
    ]
    assert chosen(preview) == ["Elbe"]
    assert [row.line for row in preview.rows] == [1, 4, 5, 6, *range(301, 305)]
    assert [row.text for row in preview.rows if row.skipped] == ["Rivers", "Source: made up"]
    assert [row.line for row in preview.rows if row.after_gap] == [301]
    assert preview.rows[-2].cells == ("2021-12-25", "7", "299.5", "299.25")
    assert preview.rows[-2].time == "2021-12-25"


@pytest.mark.parametrize("count", [2, 3, 5, 6])
@pytest.mark.parametrize("column", [None, "no such column"])
def test_a_short_table_is_shown_once_and_nothing_need_be_chosen(count, column):
    preview = load_table(dated([n + 0.5 for n in range(count)]).encode()).preview(column)
    assert [row.line for row in preview.rows] == list(range(2, count + 2))
    assert not chosen(preview)
    assert not any(row.after_gap for row in preview.rows)


def test_a_fold_is_chosen_in_all_its_columns():
    table = load_table(b"Year,Q1,Q2,Q3,Q4\n2001,1.5,2.5,3.5,4.5\n2002,5.5,6.5,7.5,8.5\n")
    preview = table.preview("Q1–Q4")
    assert chosen(preview) == ["Q1", "Q2", "Q3", "Q4"]
    assert preview.rows[0].time == "2001"
    assert chosen(table.preview("Q2")) == ["Q2"]


def test_values_are_shown_as_they_were_read():
    table = load_table(dated(['"1,200.5"', "NA", *["7.25"] * 40, "(3.5)"]).encode())
    column = table.pick().name
    values = [row.value for row in table.preview(column).rows]
    assert values == pytest.approx([1200.5, float("nan"), 7.25, 7.25, 7.25, -3.5], nan_ok=True)


def test_a_column_with_its_own_dates():
    text = b"Date,A,Date,B\n2021-03-01,1.5,2020-01-01,7.5\n2021-03-02,2.5,2020-01-02,6.5\n"
    preview = load_table(text).preview("B")
    assert [column.position for column in preview.columns if column.is_time] == [3]
    assert preview.rows[0].time == "2020-01-01"


def test_a_wide_frame_with_huge_cells_stays_small():
    hours = pd.date_range("2021-03-01", periods=3, freq="h")
    frame = pd.DataFrame({f"c{n}": [1.5, 0.5, n + 0.25] for n in range(300)}, index=hours)
    frame.insert(0, "remark", "x" * 50_000)
    frame["y" * 50_000] = [2.5, 1.5, 3.5]
    table = load_table(frame)
    preview = table.preview("y" * 50_000)
    assert len(repr(preview)) < 10_000
    assert preview.column_count == 303
    assert table.pick(preview.columns[-1].choice).tolist() == [2.5, 1.5, 3.5]
    assert (preview.rows[0].time, preview.rows[0].cells[-1]) == ("2021-03-01 00:00", "2.5")

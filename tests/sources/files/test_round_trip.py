"""Whatever is written in a supported way reads back, and no content raises another error."""

import csv
import io
from contextlib import suppress

import numpy as np
import pandas as pd
from hypothesis import given
from hypothesis import strategies as st

import hurstviz as hv
from hurstviz.sources.files import read_file
from tests.sources.files.support import dated, read, valued

DAY_FORMS = ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%b %d, %Y"]
HEADERS = [("Date", "Close"), ("Datum", "Schlusskurs"), ("Fecha", "Último"), ("day", "level")]
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]


NUMBER_FORMS = ["{!r}", "{:.17e}", "{:.17E}", "{:+.17g}", " {!r} ", '"{!r}"']
TIME_FORMS = ["%Y-%m-%d %H:%M:%S", "%Y-%m-%dT%H:%M:%S", "%Y/%m/%d %H:%M:%S", "%d %B %Y %H:%M:%S"]
NUMBERS = st.floats(-1e12, 1e12, allow_subnormal=False)
# A question is a fair answer to an ambiguous file. Another reading never is.
unless_ambiguous = suppress(hv.ChoiceNeeded)


def write_in_random_dialect(series, rng):
    pick = rng.choice
    decimal, thousands = pick(MARKS)
    day_form = pick(DAY_FORMS)
    if series.index[1] - series.index[0] < pd.Timedelta(days=1):
        day_form = pick(DAY_FORMS[2:] + DAY_FORMS[:1]) + pick([" %H:%M", " %I:%M:%S %p"])
    missing = pick(["", "NA", ".", "null", "#N/A", "-"])
    negative, sign = pick(["-{}", "({})", "−{}"]), pick(["{}", "{}", "${}", "{} €"])
    marks = str.maketrans({".": decimal, ",": thousands})

    def spell(value):
        if np.isnan(value):
            return missing
        digits = sign.format(f"{abs(value):,.2f}".translate(marks))
        return negative.format(digits) if value < 0 else digits

    rows = [[day.strftime(day_form), spell(value)] for day, value in series.items()]
    rows = rows[:: pick([1, -1])]
    if rng.random() < 0.8:
        header = list(pick(HEADERS))
        if rng.random() < 0.5:
            header, rows = (
                [*header, "Volume"],
                [[*r, 7919 * n**2 % 10**6] for n, r in enumerate(rows)],
            )
        if rng.random() < 0.3:
            header, rows = ["", *header], [[n, *row] for n, row in enumerate(rows)]
        rows = [header, *rows]
    above = pick([[], [["Export of 3 series, version 2"], []], [["# made up"]]])
    below = pick([[], [[], ["Source: nobody, 2021"]]])
    stream = io.StringIO()
    csv.writer(
        stream,
        delimiter=pick(",;\t|"),
        quoting=pick([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
        lineterminator=pick(["\n", "\r\n", "\r"]),
    ).writerows(above + rows + below)
    encodings = ["utf-8", "utf-8-sig", "utf-16"] + ["cp1252"] * ("−" not in negative)
    return stream.getvalue().encode(pick(encodings))


@given(st.randoms(note_method_calls=True), st.integers(0, 2**32))
def test_a_series_survives_any_dialect(rng, seed):
    generator = np.random.default_rng(seed)
    count = rng.randrange(70, 200)
    start = pd.Timestamp("1975-01-01") + pd.Timedelta(days=rng.randrange(10_000))
    days = pd.date_range(start, periods=count, freq=rng.choice(["B", "D", "W", "MS", "12h"]))
    values = generator.normal(rng.choice([0, 3]), 1, count) * rng.choice([1, 1e3, 1e6])
    values[generator.random(count) < 0.05] = np.nan
    series = pd.Series(values.round(2), index=days)

    result = read_file(write_in_random_dialect(series, rng))

    expected = series.dropna()
    assert list(result.index) == list(expected.index)
    assert result.tolist() == expected.tolist()


@given(
    st.lists(NUMBERS, min_size=3, max_size=30), st.sampled_from(NUMBER_FORMS), st.sampled_from(".,")
)
def test_numbers_read_back_in_any_spelling(numbers, form, decimal):
    cells = [form.format(number).replace(".", decimal) for number in numbers]
    with unless_ambiguous:
        assert read(dated(cells), missing="none").tolist() == numbers


@given(
    st.lists(
        st.datetimes(pd.Timestamp("1700"), pd.Timestamp("2100")).map(
            lambda time: time.replace(microsecond=0, fold=0)
        ),
        min_size=3,
        max_size=30,
        unique_by=lambda time: time.date(),
    ),
    st.sampled_from([form for form in DAY_FORMS if "%Y" in form] + TIME_FORMS),
)
def test_dates_read_back_in_any_spelling(times, form):
    written = [time.strftime(form) for time in sorted(times)]
    with unless_ambiguous:
        assert list(read(valued(written)).index) == list(pd.to_datetime(written, format=form))


SIGNATURES = [b"", b"PK\x03\x04", b"\x1f\x8b", b"\x93NUMPY", b"PAR1", b"MATLAB 5.0", b"{", b"["]
PIECES = st.sampled_from(
    [*'0123456789.,;:-+/\t\n\r "e%#[]{}', "2020-01-0", "Date", "Close", "High", "NaN", "\n1,2\n"]
)


@given(
    st.sampled_from(SIGNATURES),
    st.binary(max_size=300) | st.lists(PIECES, max_size=120).map("".join).map(str.encode),
)
def test_any_bytes_give_a_series_or_a_clear_error(signature, content):
    with suppress(hv.DataError):
        series = hv.load(signature + content)
        assert series.dtype == float
        assert len(series) > 0
        assert not series.hasnans

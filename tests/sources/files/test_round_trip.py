"""Write a series in a random dialect and read it back."""

import csv
import io
import random

import numpy as np
import pandas as pd
import pytest

from hurstviz.sources.files import read_file

DAY_FORMS = ["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%d-%b-%y", "%b %d, %Y"]
HEADERS = [("Date", "Close"), ("Datum", "Schlusskurs"), ("Fecha", "Último"), ("day", "level")]
MARKS = [(".", ""), (".", ","), (".", "'"), (",", ""), (",", "."), (",", "\u00a0")]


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
            header, rows = [*header, "Volume"], [[*r, rng.randrange(10**6)] for r in rows]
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


@pytest.mark.parametrize("seed", range(200))
def test_a_series_survives_any_dialect(seed):
    rng, generator = random.Random(seed), np.random.default_rng(seed)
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

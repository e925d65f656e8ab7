"""Shorthands for reading a table that is written out in a test."""

import pandas as pd
import pytest

from hurstviz.errors import ChoiceNeeded
from hurstviz.sources.files import read_file
from hurstviz.sources.provenance import provenance_of


def read(text, **options):
    return read_file(text.encode() if isinstance(text, str) else text, "sample.csv", **options)


def notes(series):
    return " ".join(provenance_of(series).notes)


def question(text, **options):
    with pytest.raises(ChoiceNeeded) as raised:
        read(text, **options)
    assert f"{raised.value.option}=" in str(raised.value)
    return raised.value


def stamps(*texts):
    return [pd.Timestamp(text) for text in texts]


def dated(cells, header="date;value", separator=";"):
    """The cells as the values of consecutive days."""
    days = pd.date_range("2021-03-01", periods=len(cells))
    rows = [f"{day:%Y-%m-%d}{separator}{cell}" for day, cell in zip(days, cells, strict=True)]
    return "\n".join([header, *rows]) + "\n"


def valued(dates, header="date;value"):
    """The dates with the values 0.5, 1.5 and so on."""
    return "\n".join([header, *(f"{date};{row}.5" for row, date in enumerate(dates))]) + "\n"

"""The public functions `load` and `load_table`, which read data from every supported source."""

import os
from contextlib import suppress
from pathlib import Path
from typing import Any

import pandas as pd

from hurstviz.errors import DataError, OptionError
from hurstviz.sources.examples import EXAMPLES, load_example
from hurstviz.sources.files import MAX_BYTES, READ_OPTIONS, Dataset, Source, read_file, read_table
from hurstviz.sources.files.column_kinds import has_price_unit, kind_by_name
from hurstviz.sources.files.labels import Labels
from hurstviz.sources.foreign import as_pandas
from hurstviz.sources.provenance import (
    Provenance,
    as_loaded,
    keeps_its_times,
    provenance_of,
    table_of,
)
from hurstviz.sources.resample import NEEDS_EVERY, resampled
from hurstviz.sources.tidy import between
from hurstviz.values import as_floats

YAHOO = "yahoo:"
_TICKER_OPTIONS = ("interval", "stale", "deadline", "with_range")


def load(
    source: Any,
    column: Any = None,
    start: Any = None,
    end: Any = None,
    *,
    every: str | int | None = None,
    aggregate: str | None = None,
    **options: Any,
) -> pd.Series:
    """Load one series from an example, Yahoo Finance, a file or a DataFrame.

    Parameters
    ----------
    source : str, path, open file, bytes or DataFrame
        An example's name ("djia", "wti", "nile", "treering", "campito", "sunspots" or
        "heartbeat"), "yahoo:TICKER", or a table: text, JSON, xlsx, xls, Parquet, Feather, npy, npz
        or mat, also in a zip or gzip file. Bytes are the content of a file, never its name. Polars
        and xarray objects count as DataFrames. A table from `load_table` is accepted too, and is
        not parsed again.
    column : str, int or tuple, optional
        The column of a table: a name, one part of a two-row header such as a ticker, or a position
        counted from 1. By default the adjusted close, else the close, else a price, else a column
        called value or the only measured quantity.
    start, end : str, date or number, optional
        The range to keep, both ends inclusive: ``end="1999"`` keeps all of that year. For a series
        without dates, give years, or positions counted from 0. For a ticker, the default is the
        ten years up to `end` or today.
    every : {None, "day", "week", "month", "year"} or int
        Resample to one value for each calendar period or, if an integer, for each block of that
        many values. A period is dated on its last day, or on the last day of the data if that is
        earlier. By default nothing is resampled.
    aggregate : {None, "last", "sum", "mean"}
        How `every` combines the values of a period. By default it takes the last value of prices
        and of a series of unknown kind that behaves like a random walk, the sum of returns, and
        the mean of anything else.
    **options
        Further options, which depend on the source; None stands for an option's default. An
        example takes none. A table takes the following, each either as the type shown or as text:

        member : str or int
            The file in a zip or npz archive: a name, or a position counted from 1. Needed if
            several could be the table.
        part : str or int
            The table in a JSON file, such as "data.daily", or the variable in a MATLAB or npz file:
            a name or a position. Needed if the file holds several.
        sheet : str or int
            The sheet of a workbook: a name, or a position counted from 1. By default the first
            visible sheet with 30 rows of data, else the longest.
        table : int, default 1
            Which table to read, counted from 1, when several follow each other in the file.
        ticker : str
            The series to read from a table that stacks several in its rows; "*" reads every row.
        high : str or int
            The column of highs for the log range: a name or a position. By default it is found by
            its header.
        low : str or int
            The column of lows, given or found in the same way.
        date_column : str or int
            The column of dates: a name or a position. "none" ignores dates, and takes the rows in
            the order of the file.
        date_format : str
            How the dates are written, in the codes of `datetime.strptime`, such as "%d.%m%Y". "%Ey"
            is a year counted from 1912, as in Taiwan.
        dayfirst : bool
            True if 01/02/2020 is 1 February. By default this is inferred from the whole column.
        yearfirst : bool
            True if 20/01/02 is 2 January 2020.
        decimal : {".", ","}
            The decimal mark. By default it is inferred from the column, then from the others.
        separator : str
            The field separator: one character, "tab", "space" or "none". Detected by default.
        encoding : str
            Any text encoding that Python knows. Detected by default.
        skip_rows : int, default 0
            The number of lines to ignore at the top.
        missing : str
            An extra text that marks a missing value; "none" keeps codes such as -999 as numbers.
        bad_rows : {"stop", "skip"}, default "stop"
            Whether a row with an unreadable value or date, or the wrong number of cells, is an
            error or is left out with a note. With "skip", a few rows that bad rows separate from
            the rest, at the start or the end, are left out too if they lie far from the series.
        duplicates : {"last", "first", "mean", "keep"}
            What to do with repeated dates, which are an error by default.
        name : str
            What to call the file in titles and notes. It is never opened.

        A Yahoo ticker takes these:

        interval : {"daily", "weekly", "monthly"}, default "daily"
            The sampling interval. Weekly and monthly series take each period's last close.
        stale : bool, default False
            Accept an older cached copy if the download fails.
        deadline : float, default 30
            The time limit for the whole download, in seconds.
        with_range : bool, default False
            Download again if the cached copy is of the older format, without highs and lows.

    Returns
    -------
    pandas.Series
        Floats, oldest first and without missing rows. The index holds dates or integer years;
        without those, a DataFrame's own labels or a file's positions. `attrs` records the
        origin and every assumption made in reading, which an analysis repeats in its notes. It also
        carries the highs and lows of a price, also through a slice by date, until
        the values are changed.

    Raises
    ------
    ChoiceNeeded
        If a table can be read in several ways. The error's `option` names the argument that
        decides, and its `choices` hold the values that can be passed.
    OptionError
        If an option is invalid, or does not apply to this kind of source.
    DataError
        If the source cannot be read or has no values in the range. The two errors above are
        subclasses of it.
    DownloadError
        If Yahoo Finance fails or does not know the ticker. Its `reason` says why.

    Examples
    --------
    >>> import hurstviz as hv
    >>> hv.load("nile", start=1871, end=1873).to_dict()
    {1871: 1120.0, 1872: 1160.0, 1873: 963.0}

    >>> content = b"Date;Close;Volume\\n31.01.2024;1,5;700\\n01.02.2024;1,75;950\\n"
    >>> hv.load(content).tolist()
    [1.5, 1.75]
    >>> hv.load(content, column="Volume", start="2024-02").tolist()
    [950.0]
    """
    if aggregate and every is None:
        raise OptionError(NEEDS_EVERY)
    series = _load(source, start, end, {"column": column, **options})
    return series if every is None else resampled(series, every, aggregate)


def _load(source: Any, start: Any, end: Any, options: dict[str, Any]) -> pd.Series:
    """Load a ticker, an example or one series of a table, and keep the range `start` to `end`."""
    if is_ticker(source):
        from hurstviz.sources.yahoo import download

        given = _checked_options(options, [*_TICKER_OPTIONS, "start", "end"], "A ticker")
        return download(source[len(YAHOO) :], start=start, end=end, **given)
    if is_example(source):
        _checked_options(options, ["start", "end"], "An example")
        return restrict(load_example(source.lower()), start, end)

    if isinstance(source, Dataset):
        given = _checked_options(
            options, ["column", "ticker", "start", "end"], "A table that has been read"
        )
        return restrict(source.pick(**given), start, end)
    given = _checked_options(options, [*READ_OPTIONS, "name", "start", "end"], "A file")
    if not given and provenance_of(source) and keeps_its_times(source):
        return restrict(source.copy(), start, end)  # reading it again would lose its highs and lows
    return restrict(read_file(_as_file(source), **given), start, end)


def load_table(source: Any, **options: Any) -> Dataset:
    """Read a table once, so that several series can be taken from it with `load`.

    Problems with the whole file, such as unreadable dates, are raised here. Problems with the
    values of one column are raised when `load` takes that column.

    Parameters
    ----------
    source : str, path, open file, bytes or DataFrame
        A file's path or content, or a table in memory, in any format that `load` accepts.
    **options
        The options that `load` takes for a table, apart from `column` and `ticker`.

    Returns
    -------
    table
        The parsed table, to pass to `load` as its source. Its attribute `columns` is a tuple
        with the names of the numeric columns, leaving out dates, ids and row numbers.

    Raises
    ------
    ChoiceNeeded
        If the file can be read in several ways. The error's `option` names the argument that
        decides, and its `choices` hold the values that can be passed.
    OptionError
        If an option is invalid or unknown.
    DataError
        If the source cannot be read, or is an example or a ticker, which are single series. The
        two errors above are subclasses of it.

    Examples
    --------
    >>> import hurstviz as hv
    >>> rivers = hv.load_table(b"Year,Rhine,Elbe\\n2001,2.5,0.7\\n2002,2.1,0.9\\n")
    >>> rivers.columns
    ('Rhine', 'Elbe')
    >>> hv.load(rivers, "Elbe").to_dict()
    {2001: 0.7, 2002: 0.9}
    """
    if is_ticker(source) or is_example(source):
        raise DataError(f"{source} is one series, not a table. Get it with hv.load.")
    known = [name for name in READ_OPTIONS if name not in ("column", "ticker")]
    given = _checked_options(options, [*known, "name"], "A whole table")
    return read_table(_as_file(source), **given)


def _as_file(source: Any) -> Source:
    """Convert a source to a path, bytes or a DataFrame for the file reader to parse."""
    source = as_pandas(source)
    if isinstance(source, pd.Series):
        source = source.to_frame("value" if source.name is None else source.name)
    elif isinstance(source, str):
        if not os.path.exists(os.path.expanduser(source)):
            raise DataError(
                f"There is no file or example named {source[:200]!r}. The examples are "
                f"{', '.join(EXAMPLES)}; for a ticker write yahoo:AAPL."
            )
        source = Path(source).expanduser()
    elif not isinstance(source, pd.DataFrame) and hasattr(source, "read"):
        content = source.read(MAX_BYTES + 1)
        source = content.encode() if isinstance(content, str) else content
    if not isinstance(source, bytes | os.PathLike | pd.DataFrame):
        raise DataError(
            f"Cannot load a {type(source).__name__}: give an example's name, a path, yahoo:TICKER "
            "or a DataFrame. Numbers can go straight to hv.analyze."
        )
    return source


def provenance_for(series: pd.Series) -> Provenance:
    """Return the record of a series' origin, creating one if the series did not come from `load`.

    In a new record, the kind of quantity (such as prices or returns) is guessed from the series'
    name, as it is for a column of a file.
    """
    if known := provenance_of(series):
        return known
    origin = "values passed in from Python"
    name = " / ".join(map(str, series.name)) if isinstance(series.name, tuple) else series.name
    if not isinstance(name, str):
        return Provenance("", origin)
    holds = kind_by_name(name, series.dropna().to_numpy())
    only_named = holds == "prices" and not has_price_unit(name)
    return Provenance(name, origin, holds=holds, only_named_price=only_named)


def is_ticker(source: Any) -> bool:
    return isinstance(source, str) and source.lower().startswith(YAHOO)


def is_example(source: Any) -> bool:
    return isinstance(source, str) and source.lower() in EXAMPLES


def restrict(series: pd.Series, start: Any, end: Any) -> pd.Series:
    """Return the values from `start` to `end` inclusive, keeping the record of their origin."""
    if start is None and end is None:
        return series
    provenance = provenance_of(series)
    inside = between(Labels.of(series.index).axis, start, end, provenance)
    if provenance is None:
        return series[inside].copy()
    return as_loaded(table_of(series)[inside], provenance, series.name)


def _checked_options(options: dict[str, Any], known: list[str], kind: str) -> dict[str, Any]:
    """Return the options that are not None, and raise `OptionError` for any that is not `known`.

    `kind` names the type of source in the error message, such as "A ticker".
    """
    given = {name: value for name, value in options.items() if value is not None}
    if unknown := [name for name in given if name not in known]:
        raise OptionError(f"{kind} has no option {unknown[0]}. It takes {', '.join(known)}.")
    return given


def as_series(data: Any) -> pd.Series:
    """Convert data to a float Series indexed by times, increasing numbers or else positions.

    Such an index can be plotted and sliced by range, whatever labels the data came with.
    """
    return with_labels(data)[0]


def with_labels(data: Any) -> tuple[pd.Series, Labels]:
    """Convert data to a float Series indexed by times or numbers, and keep its original labels.

    Returns the Series, and a `Labels` object that maps the new index back to the original one.
    Raises `DataError` if a MultiIndex stacks several series.
    """
    values = as_floats(data)
    if not isinstance(data, pd.Series):
        data = pd.Series(values)
    if is_stacked(data):
        raise DataError(
            "The index stacks several series. Choose one, or give each a column with .unstack() "
            "for hv.compare."
        )
    labels = Labels.of(data.index)
    series = pd.Series(values, index=labels.axis, name=data.name, copy=True)
    series.attrs = data.attrs
    return series, labels


def is_stacked(series: pd.Series) -> bool:
    """Return whether a Series' MultiIndex stacks several series.

    An index of (Date, Ticker) does, and one of (date, hour) does not.
    """
    with suppress(DataError):
        return series.index.nlevels > 1 and load_table(series).choice_needed == "ticker"
    return False

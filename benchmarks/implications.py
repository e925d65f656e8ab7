"""Do the error bars and forecasts hold the truth, and do the forecasts beat a benchmark?

`python -m benchmarks.implications [FOLDER]` writes its tables into docs/validation.md. The folder
holds real series, among them those that are named here, and the folder `more-real` beside it
further ones.
"""

import math
import sys
import warnings
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy as np
import pandas as pd

import hurstviz as hv
from benchmarks.real_series import distinct_files
from benchmarks.report import markdown, publish
from benchmarks.verdicts import drawn
from hurstviz.values import Floats
from hurstviz.verdict.implications.backtest import origins_of
from tests.known_series import BENDING, KNOWN_LEVELS, UNTUNED_LEVELS

COUNT = 500
AHEAD = np.array([1, 10, 100])
REAL = ("sp500_rv", "sp500_log_rv", "irish_wind_dub", "irish_wind_mal", "cauquenes_tmax")
REAL_MONTHLY = ("giss_nh_monthly",)


def coverage(name: str, length: int, count: int = COUNT) -> Floats:
    """Return how often the 95% intervals hold the true mean, the true slope and three later values.

    The first row is for our intervals, and the second for those that assume independent values. A
    last column has the share of forecasts with a warning note. A missing interval counts as a miss,
    unless the process has no mean.
    """
    draw, mean, slope = (KNOWN_LEVELS | UNTUNED_LEVELS)[name]
    held = []
    for values in drawn(name, draw, length + AHEAD[-1], count):
        past = values[:length]
        explanation = hv.explain(past, "as is")
        bars = explanation.mean_interval, explanation.trend_interval
        with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
            whole = explanation.forecast(AHEAD[-1])
        forecast = whole.to_frame()[["low", "high"]].to_numpy()[AHEAD - 1]
        reach = 1.96 * past.std(ddof=1)
        naive = [past.mean() - reach, past.mean() + reach]
        low, high = np.array([[*bars, *forecast], [*(bar.naive for bar in bars), *[naive] * 3]]).T
        level = mean + slope * (length - 1) / 2
        truth = np.array([level, slope, *values[length - 1 + AHEAD]])[:, None]
        inside = (low <= truth) & (truth <= high)
        inside[0] |= math.isnan(mean) & np.isnan(low[0])
        held.append(np.column_stack([inside.T, [bool(whole.notes)] * 2]))
    return np.asarray(np.mean(held, axis=0))


def _coverage_row(name: str, length: int) -> list[str]:
    ours, naive = 100 * coverage(name, length)
    cells = (f"{a:.1f} ({b:.0f})" for a, b in zip(ours[:-1], naive[:-1], strict=True))
    return [name, f"{length:,}", *cells, f"{ours[-1]:.1f}"]


def _bending_row(name: str, known: int = 400, steps: int = 40, count: int = 200) -> list[str]:
    """Return a process' coverage, and the shares of its forecasts with a note or silently poor."""
    results = []
    for values in drawn(name, BENDING[name], known + steps, count):
        with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
            forecast = hv.explain(values[:known], "as is").forecast(steps)
        held = np.mean((forecast.low <= values[known:]) & (values[known:] <= forecast.high))
        results.append([held, bool(forecast.failure), held < 0.5 and not forecast.failure])
    return [name, *(f"{share:.1%}" for share in np.mean(results, axis=0))]


def har_error(series: pd.Series, steps: int, windows: tuple[int, ...]) -> float:
    """Return the root mean square error of Corsi's HAR forecast, at the backtest's origins.

    For each horizon, the future value is regressed on means of recent values and the time of year.
    """
    values, (origins, steps) = series.to_numpy(), origins_of(len(series), steps)
    columns = [series.rolling(window).mean() for window in windows] + [np.ones(len(series))]
    if isinstance(series.index, pd.DatetimeIndex):
        angles = 2 * np.pi * series.index.day_of_year.to_numpy() / 365.25
        columns += [wave(turns * angles) for wave in (np.cos, np.sin) for turns in (1, 2)]
    known, squares = np.column_stack(columns), []
    for ahead in range(1, steps + 1):
        rows = np.arange(max(windows), origins[0] - ahead)
        weights = np.linalg.lstsq(known[rows], values[rows + ahead], rcond=None)[0]
        squares.append(np.square(known[origins - 1] @ weights - values[origins - 1 + ahead]))
    return math.sqrt(np.mean(squares))


def _backtest_row(path: Path, windows: tuple[int, ...]) -> list[str]:
    explanation, row = hv.explain(path, "as is"), [f"`{path.stem}`"]
    for steps in (1, 20):
        *errors, _ = explanation.forecast(steps).backtest
        benchmark = har_error(explanation.data.trusted, steps, windows)
        row += [f"{error / benchmark:.2f}" for error in errors]
    return row


def held_out(path: Path) -> tuple[float, bool, bool]:
    """Forecast a real series' last tenth, at most 120 values, from the rest, as it is.

    Gives the share of those values within their intervals, whether the forecast said that it is
    not to be relied on, and whether a series without negative values got a negative figure.
    """
    series = hv.load(path)
    steps = min(120, len(series) // 10)
    past, later = series.iloc[:-steps], series.to_numpy()[-steps:]
    explanation = hv.explain(past, "as is")
    with warnings.catch_warnings(action="ignore", category=hv.HurstvizWarning):
        forecast = explanation.forecast(steps)
    held = (forecast.low.to_numpy() <= later) & (later <= forecast.high.to_numpy())
    figures = [*forecast.to_frame().to_numpy().ravel(), *explanation.mean_interval]
    impossible = past.min() >= 0 and np.nanmin(figures) < 0
    return float(held.mean()), bool(forecast.failure), bool(impossible)


def held_out_table(folders: list[Path]) -> str:
    paths = distinct_files(*folders)
    results = {path.stem: held_out(path) for path in paths}
    shares, declined, impossible = np.array(list(results.values())).T
    poor = [
        f"`{name}` {share:.0%}{' (with a note)' if has_note else ''}"
        for name, (share, has_note, _) in results.items()
        if share < 0.7
    ]
    rows = [
        ["Series", str(len(paths))],
        ["Mean coverage", f"{shares.mean():.1%}"],
        ["Series with a note that the intervals failed", f"{declined.sum():.0f}"],
        ["Mean coverage of the others", f"{shares[declined == 0].mean():.1%}"],
        ["Series under 50% without a note", str(np.sum((shares < 0.5) & (declined == 0)))],
        ["Series with an impossible figure", f"{impossible.sum():.0f}"],
        ["Series under 70%", ", ".join(poor) or "none"],
    ]
    return markdown(["Figure", "Measured"], rows)


def main(folder: Path) -> None:
    publish("held-out", held_out_table([folder, folder.with_name("more-real")]))
    rows = [_backtest_row(folder / f"{name}.csv", (1, 5, 22)) for name in REAL]
    rows += [_backtest_row(folder / f"{name}.csv", (1, 3, 12)) for name in REAL_MONTHLY]
    rules = ["Rival", "No change"]
    header = ["Series", "Long memory, 1 ahead", *rules, "Long memory, 1 to 20", *rules]
    publish("backtests", markdown(header, rows))
    cells = [(name, length) for length in (1000, 150) for name in KNOWN_LEVELS]
    tables = {"error-bars": cells, "untuned-error-bars": [(name, 1000) for name in UNTUNED_LEVELS]}
    header = ["Process", "L", "Mean", "Trend", "1 ahead", "10 ahead", "100 ahead", "With a note"]
    with ProcessPoolExecutor() as pool:
        columns = ["Process", "Coverage", "With a note", "Under 50% without a note"]
        publish("bending", markdown(columns, pool.map(_bending_row, BENDING)))
        for table, cells in tables.items():
            publish(table, markdown(header, pool.map(_coverage_row, *zip(*cells, strict=True))))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "real")

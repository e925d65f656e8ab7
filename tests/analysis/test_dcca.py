"""The detrended cross-correlation of two series."""

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from benchmarks import differences
from benchmarks.direction import price_of

FEW = {"paths": 199}
X, NOISE = hv.simulate("white", 1003, paths=2).T
Y = 0.6 * X + 0.8 * NOISE
SIZES = [4, 10, 33, 100, 250]


def literal(x, y, n):
    residuals = []
    for values in (x, y):
        boxes = np.cumsum(values - np.mean(values))[: len(values) // n * n].reshape(-1, n)
        time = np.arange(n)
        residuals.append(
            np.ravel([box - np.polyval(np.polyfit(time, box, 1), time) for box in boxes])
        )
    u, v = residuals
    return u @ v / np.sqrt((u @ u) * (v @ v))


def test_rho_is_that_of_the_definition_even_with_flat_boxes():
    x = np.where(np.arange(len(X)) < 120, 0, X)
    table = hv.dcca(x, Y, SIZES, **FEW).to_frame()
    assert list(table.columns) == ["rho", "low", "high"]
    assert table["rho"].tolist() == pytest.approx([literal(x, Y, n) for n in SIZES], abs=1e-10)


def test_the_order_of_the_series_does_not_matter_and_the_band_is_possible():
    one, other = hv.dcca(X, Y, **FEW), hv.dcca(Y, X, **FEW)
    pd.testing.assert_frame_equal(one.to_frame(), other.to_frame())
    assert one.to_frame().abs().max(axis=None) < 1
    assert "move together over 12 to 125 steps" in one.sentence
    assert "against each other" in hv.dcca(X, -Y, **FEW).sentence
    assert hv.dcca(X, X, 10, **FEW).rho == pytest.approx([1])
    assert list(hv.plot_dcca(one).data[1].y) == one.rho.tolist()


def test_prices_are_matched_by_date_before_returns_are_taken():
    first, second = price_of(X), price_of(Y)
    first, second = first.drop(first.index[5::40]), second.drop(second.index[9::50])
    returns = np.log(pd.concat([first, second], axis=1, join="inner")).diff().dropna().to_numpy()
    closes_in_tokyo = second.shift(15, "h").tz_localize("Asia/Tokyo")
    result = hv.dcca(first, closes_in_tokyo, SIZES[:4], **FEW)
    assert result.rho == pytest.approx([literal(*returns.T, n) for n in SIZES[:4]])
    dropped = len(first) - len(returns) - 1
    assert any(note.startswith(f"Dropped {dropped} rows") for note in result.notes)


def test_months_are_matched_whichever_day_dates_them():
    starts, ends = (pd.date_range("1940", periods=len(X), freq=rule) for rule in ("MS", "ME"))
    assert hv.dcca(pd.Series(X, starts), pd.Series(Y, ends), 10, **FEW).rho == pytest.approx(
        [literal(X, Y, 10)]
    )


def test_undated_series_are_matched_by_position_whatever_their_labels_and_gaps():
    holed, kept = np.where(np.arange(len(X)) == 7, np.nan, X), np.arange(len(X)) != 7
    result = hv.dcca(holed, pd.Series(Y, range(1, len(Y) + 1)), 10, **FEW)
    assert result.rho == pytest.approx([literal(X[kept], Y[kept], 10)])


@pytest.mark.parametrize(
    ("x", "y", "scales", "message"),
    [
        (X, Y[1:], None, r"different lengths \(1,003 and 1,002"),
        (price_of(X), Y, None, "Only one of the two series has dates"),
        (price_of(X)[:500], price_of(Y)[500:], None, "only 0 times in common"),
        (price_of(X)[:543], price_of(Y)[500:], None, "only 42 values in common"),
        (price_of(X), price_of(Y).resample("W").last(), None, "sampling intervals differ"),
        (X, np.ones(len(X)), None, "constant"),
        (X, Y, [10, 600], "half the length"),
        (X, Y, [2], "box size"),
    ],
)
def test_what_cannot_be_matched_is_refused_with_its_cause(x, y, scales, message):
    with pytest.raises(hv.DataError, match=message):
        hv.dcca(x, y, scales)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["A shared volatility", "Fractional noise, H = 0.9"])
def test_unrelated_series_are_seldom_found_to_move_together(name):
    assert differences.correlation_share(name, 150) <= 0.1

"""Mean and band against length, and the distributions behind them."""

from collections.abc import Mapping, Sequence

from hurstviz.estimators.fit import Fit
from hurstviz.inference.lengths import BandAt
from hurstviz.inference.significance import NullTest, band
from hurstviz.plots.style import (
    Figure,
    Trace,
    axis,
    figure,
    length_axis,
    line,
    plain,
    points,
    ribbon,
    with_fixed_margins,
)
from hurstviz.values import Floats

_DASHES = ("solid", "dash", "dot")


def band_traces(bands: Sequence[BandAt], color: str, name: str = "simulated band") -> list[Trace]:
    if not bands:
        return []
    lengths, low, mean, high = zip(*sorted(bands), strict=True)
    middle = line(lengths, mean, color, "mean") | {"hovertemplate": "L = %{x:,}: %{y:.3f}"}
    return [ribbon(lengths, low, high, color, name, 0.2), middle]


def series_among_lengths(
    estimate: Fit, bands: Sequence[BandAt], own: NullTest | None, with_band: bool = True
) -> Figure:
    """The band against length, with the estimate marked. Its `own` test replaces near lengths."""
    color, length = estimate.estimator.color, estimate.length
    if own:
        far = [one for one in bands if not 0.8 < one.length / length < 1.25]
        bands = [*far, BandAt(length, own.low, own.mean, own.high)]
    mark = points([length], [estimate.h], color, "this series", 13, symbol="diamond")
    x = length_axis([64, 16_384, length])
    y = axis(f"H by {estimate.estimator.label}")
    curves = band_traces(bands, color)
    return with_fixed_margins(figure([*(curves if with_band else curves[1:]), mark], x, y), 4)


def bands_of(estimates: Mapping[int, Floats], level: float) -> list[BandAt]:
    """The mean and the central band of the simulated estimates at each length."""
    bands = []
    for length, values in estimates.items():
        low, high = band(values, level)
        bands.append(BandAt(length, low, float(values.mean()), high))
    return bands


def study_bands(
    bands: Mapping[str, Sequence[BandAt]], colors: Sequence[str], with_band: bool
) -> Figure:
    """The mean and band of each method, by its label. Methods of one colour differ in dashes."""
    data = []
    for at, (label, color) in enumerate(zip(bands, colors, strict=True)):
        shade, mean = band_traces(bands[label], color, f"{label}, band")
        mean["line"]["dash"] = _DASHES[colors[:at].count(color) % len(_DASHES)]
        group = {"legendgroup": str(at)}
        data += [shade | group | {"showlegend": False}] if with_band else []
        data.append(mean | group | {"name": plain(label), "mode": "lines+markers"})
    lengths = [point.length for points in bands.values() for point in points]
    y = axis("H" if len(bands) > 1 else f"H by {next(iter(bands))}")
    margin = {"l": 60, "r": 14, "t": 34 if len(bands) > 1 else 10, "b": 42}
    return figure(data, length_axis(lengths), y, showlegend=len(bands) > 1, margin=margin)

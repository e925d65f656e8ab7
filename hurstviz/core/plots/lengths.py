"""Plots of the mean and central range of simulated estimates of H against the series length."""

from collections.abc import Mapping, Sequence

from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.lengths import BandAt
from hurstviz.core.inference.significance import NullTest, band
from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure, Trace
from hurstviz.values import Floats

_DASHES = ("solid", "dash", "dot")


def band_traces(bands: Sequence[BandAt], color: str, name: str = "simulated band") -> list[Trace]:
    """Return two traces against series length: the shaded range of H, and a line for its mean."""
    if not bands:
        return []
    lengths, low, mean, high = zip(*sorted(bands), strict=True)
    middle = style.line(lengths, mean, color, "mean") | {"hovertemplate": "L = %{x:,}: %{y:.3f}"}
    return [style.ribbon(lengths, low, high, color, name, 0.2), middle]


def series_among_lengths(
    estimate: Fit,
    bands: Sequence[BandAt],
    test: NullTest | None,
    with_band: bool = True,
    color: str | None = None,
) -> Figure:
    """Return a figure of the range expected from white noise by length, with the estimate marked.

    If the series' own white-noise `test` is given, its range replaces those at similar lengths.
    """
    color, length = color or estimate.estimator.color, estimate.length
    if test:
        other_lengths = [point for point in bands if not 0.8 < point.length / length < 1.25]
        bands = [*other_lengths, BandAt(length, test.low, test.mean, test.high)]
    mark = style.points([length], [estimate.h], color, "this series", 13, symbol="diamond")
    x = style.length_axis([64, 16_384, length])
    y = style.axis(f"H by {estimate.estimator.label}")
    curves = band_traces(bands, color)
    return style.with_fixed_margins(
        style.figure([*(curves if with_band else [style.HIDDEN, *curves[1:]]), mark], x, y), 4
    )


def bands_of(estimates: Mapping[int, Floats], level: float) -> list[BandAt]:
    """Return the mean and central range of the simulated estimates of H at each series length."""
    bands = []
    for length, values in estimates.items():
        low, high = band(values, level)
        bands.append(BandAt(length, low, float(values.mean()), high))
    return bands


def study_bands(
    bands: Mapping[str, Sequence[BandAt]], colors: Sequence[str], with_band: bool
) -> Figure:
    """Return a figure of each method's mean and central range of H against the series length.

    `bands` is keyed by the methods' labels. Methods that share a colour get different dashes.
    """
    data = []
    for index, (label, color) in enumerate(zip(bands, colors, strict=True)):
        shade, mean = band_traces(bands[label], color, f"{label}, band")
        mean["line"]["dash"] = _DASHES[colors[:index].count(color) % len(_DASHES)]
        group = {"legendgroup": str(index)}
        data.append(shade | group | {"showlegend": False} if with_band else style.HIDDEN)
        data.append(mean | group | {"name": style.plain(label), "mode": "lines+markers"})
    lengths = [point.length for curve in bands.values() for point in curve]
    y = style.axis("H" if len(bands) > 1 else f"H by {next(iter(bands))}")
    margin = {"l": 60, "r": 14, "t": 34 if len(bands) > 1 else 10, "b": 42}
    return style.figure(
        data, style.length_axis(lengths), y, showlegend=len(bands) > 1, margin=margin
    )

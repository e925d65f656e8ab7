"""The plot of a statistic against the time scale, over the range that chance allows."""

from hurstviz.core.plots import style
from hurstviz.core.plots.style import Figure
from hurstviz.values import Floats


def by_scale(
    scales: Floats,
    values: Floats,
    band: tuple[Floats, Floats] | None,
    *,
    titles: tuple[str, str],
    null: tuple[str, float],
    color: str,
) -> Figure:
    """Return a figure of `values` against `scales`, with the points outside the `band` enlarged.

    `titles` are those of the two axes. `null` is the name of the null hypothesis, and the value
    that it leads one to expect.
    """
    x, (name, expected) = scales.tolist(), null
    curve = style.line(x, values, color, titles[1]) | {"mode": "lines+markers"}
    curve["hovertemplate"] = "%{x:,}: %{y:.3f}<extra></extra>"
    shade = style.HIDDEN
    if band:
        shade = style.ribbon(x, *band, style.INK, name, 0.2)
        outside = (values < band[0]) | (values > band[1])
        curve["marker"] = {"color": color, "size": (6 + 6 * outside).tolist(), "opacity": 1}
    axes = style.log_axis(titles[0], x), style.axis(titles[1])
    return style.figure([shade, curve], *axes, shapes=[style.rule("y", expected)])

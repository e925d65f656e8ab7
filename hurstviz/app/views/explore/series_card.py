"""The menu of the Explore view's first card, and the plots that it offers."""

from hurstviz.app.state.session import ViewContext
from hurstviz.app.widget.parts import Part, Parts, controls, hint_line, markup, plot, select
from hurstviz.core.plots.series import series_plot
from hurstviz.verdict.autocorrelation import autocorrelation_plot
from hurstviz.verdict.explanation import Explanation

OTHER_PLOTS = {
    "ratio": "variance ratio",
    "autocorrelation": "autocorrelation",
    "log-autocorrelation": "autocorrelation, log",
}
_RATIO_CAPTION = (
    "A random walk has a variance ratio of 1, and stays within the grey band. A point above the "
    "band means that the series trends over that horizon, and one below that it reverts."
)
_AUTOCORRELATION_CAPTION = (
    "Dots are the autocorrelation of the series, and lines what the two best models lead one to "
    "expect. On logarithmic axes, long memory is a straight line."
)


def menu_and_plot(context: ViewContext, explanation: Explanation, drawn: str) -> Parts:
    """Return the card's menu and, unless the analysed values are `drawn`, the selected plot."""
    data = explanation.data
    given = "prices" if data.provenance.holds == "prices" else "levels"
    menu = {"analysed": f"{data.transform.quantity.size} {data.transform.quantity.kind}".strip()}
    if data.transform.noun and (data.transform.needs_bars or len(data.original) > len(data.series)):
        menu["given"] = given
    menu |= {"sum": "running sum"} | OTHER_PLOTS
    if not explanation.direction:
        del menu["ratio"]
    drawn = drawn if drawn in menu else "analysed"
    parts = {"drawn": controls(select("drawn", "Show", drawn, menu))}
    subject = data.description.subject

    def make() -> Part:
        if drawn == "ratio" and explanation.direction:
            return plot(explanation.direction.figure(), f"The variance ratio of {subject}")
        if drawn in OTHER_PLOTS:
            figure = autocorrelation_plot(explanation.fitted, log=drawn != "autocorrelation")
            return plot(figure, f"The autocorrelation of {subject}")
        series, title = data.original, data.provenance.unit or given
        if drawn == "sum":
            series, title = (data.series - data.series.mean()).cumsum(), menu[drawn]
        label = f"The {menu[drawn]} behind {subject}"
        return plot(series_plot(series, title, True), label, select="range")

    if drawn != "analysed":
        parts["series"] = context.session.remember("behind", (explanation, drawn), make)
    if drawn in OTHER_PLOTS:
        caption = _RATIO_CAPTION if drawn == "ratio" else _AUTOCORRELATION_CAPTION
        parts["prepared"] = markup(hint_line(caption))
    return parts

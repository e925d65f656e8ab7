"""The line under the Explore view's headline that says if a price's volatility persists."""

from hurstviz.app.state.session import ViewContext
from hurstviz.app.widget.glossary import with_tooltips
from hurstviz.app.widget.parts import Parts, as_markup, markup, tag
from hurstviz.series.transforms import AUTO, Transform
from hurstviz.verdict.explanation import Explanation


def volatility_placeholder(context: ViewContext, explanation: Explanation) -> Parts:
    """Return a placeholder line to display while a price's volatility is being tested."""
    if not _needs_volatility_line(context, explanation):
        return {}
    return {"volatility": markup(tag("p", "Testing the volatility…"))}


def volatility_line(context: ViewContext, explanation: Explanation) -> Parts:
    """Return the verdict on long memory in a price's volatility, with a button to analyse that.

    Where the volatility is analysed already, the line holds a button back to the returns.
    """
    data = explanation.data
    if data.transform.measures_volatility and data.tidied.kind.auto.transform.differences:
        steps = data.tidied.kind.auto.transform.quantity.kind
        return {"volatility": markup(f"<p>{_button(AUTO, f'Back to the {steps}')}</p>")}
    if not _needs_volatility_line(context, explanation):
        return {}

    def make() -> Parts:
        context.progress("Testing the volatility", None)  # this sends the headline first
        if explanation.volatility is None:
            return {}
        transform = explanation.volatility.data.transform
        button = _button(transform, f"Open the {transform.name}")
        verdict = with_tooltips(as_markup(explanation.volatility_verdict))
        return {"volatility": markup(f"<p>{verdict} {button}</p>")}

    return context.session.remember("volatility", explanation, make)


def _button(transform: Transform, label: str) -> str:
    """Return the HTML of a button that selects a transform."""
    sends = f'data-send="transform" data-value="{transform.name}"'
    return f'<button type="button" {sends}>{label}</button>'


def _needs_volatility_line(context: ViewContext, explanation: Explanation) -> bool:
    """Return whether the Explore view should add a verdict on the series' volatility.

    It does for a price, unless volatility is already being analysed or the user has chosen a null.
    """
    return explanation.has_volatility and not context.settings.options().null

"""The line under a price's headline that gives the verdict on its volatility."""

from hurstviz.analysis.explanation import Explanation
from hurstviz.app.state.session import ViewContext
from hurstviz.app.widget.glossary import glossed
from hurstviz.app.widget.parts import Parts, as_markup, markup, tag


def awaited(context: ViewContext, explanation: Explanation) -> Parts:
    """What holds the line's place while the headline is shown without it."""
    if not _is_due(context, explanation):
        return {}
    return {"volatility": markup(tag("p", "Testing the volatility…"))}


def volatility_line(context: ViewContext, explanation: Explanation) -> Parts:
    """The verdict on a price's volatility, with a button that opens it."""
    if not _is_due(context, explanation):
        return {}

    def make() -> Parts:
        context.progress("Testing the volatility", None)  # this sends the headline first
        if explanation.volatility is None:
            return {}
        transform = explanation.volatility.data.transform
        button = (
            f'<button type="button" data-send="transform" data-value="{transform}">'
            f"Open the {transform}</button>"
        )
        verdict = glossed(as_markup(explanation.volatility_verdict))
        return {"volatility": markup(f"<p>{verdict} {button}</p>")}

    return context.session.remember("volatility", explanation, make)


def _is_due(context: ViewContext, explanation: Explanation) -> bool:
    data = explanation.data
    return not context.settings.options().null and not data.is_volatility and data.is_price

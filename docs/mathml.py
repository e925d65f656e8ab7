"""A Sphinx extension that writes formulas as MathML.

Browsers draw MathML themselves. Sphinx's default, MathJax, is fetched from a CDN, so that the
site would show raw LaTeX without a network.
"""

import re

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def to_mathml(formula: str, display: str) -> str:
    """Convert LaTeX, leaving the thin space after "log" and the like that the converter omits."""
    markup = convert(formula, display=display)
    return re.sub(
        r"<mi>(log|ln|exp|sin|cos)</mi>", r'<mo lspace="0.1em" rspace="0.17em">\1</mo>', markup
    )


def write_inline_formula(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(to_mathml(node.astext(), "inline"))
    raise nodes.SkipNode


def write_displayed_formulas(writer: HTML5Translator, node: nodes.math_block) -> None:
    """Write each formula of a block on a line of its own. Blank lines separate them."""
    for formula in filter(str.strip, node.astext().split("\n\n")):
        markup = to_mathml(formula, "block")
        writer.body.append(f'<div class="formula">{markup}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_css_file("mathml.css")
    app.add_html_math_renderer(
        "mathml", (write_inline_formula, None), (write_displayed_formulas, None)
    )

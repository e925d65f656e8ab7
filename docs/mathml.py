"""A Sphinx extension that writes formulas as MathML.

Browsers draw MathML themselves. Sphinx's default, MathJax, is fetched from a CDN, so that the
site would show raw LaTeX without a network.
"""

from docutils import nodes
from latex2mathml.converter import convert
from sphinx.application import Sphinx
from sphinx.writers.html5 import HTML5Translator


def write_inline_formula(writer: HTML5Translator, node: nodes.math) -> None:
    writer.body.append(convert(node.astext()))
    raise nodes.SkipNode


def write_displayed_formulas(writer: HTML5Translator, node: nodes.math_block) -> None:
    """Write each formula of a block on a line of its own. Blank lines separate them."""
    for formula in filter(str.strip, node.astext().split("\n\n")):
        markup = convert(formula, display="block")
        writer.body.append(f'<div style="overflow-x: auto; padding: 0.5em 0">{markup}</div>')
    raise nodes.SkipNode


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer(
        "mathml", (write_inline_formula, None), (write_displayed_formulas, None)
    )

import pytest

from hurstviz.analysis.options import AnalysisOptions
from hurstviz.app.widget.glossary import meaning, with_tooltips
from hurstviz.core.estimators.registry import METHODS
from hurstviz.core.simulation.nulls import NULLS
from hurstviz.sources.examples import EXAMPLES, STORIES


@pytest.mark.parametrize(
    "term",
    [
        *("H", "null band", "cutoff", "The paper's settings"),
        *AnalysisOptions.declared()["null"].on_page.menu.values(),
        *(null.title for null in NULLS.values()),
        *(method.title for method in METHODS.values()),
    ],
)
def test_the_glossary_explains_it_briefly(term):
    assert 30 < len(meaning(term)) < 200


def test_only_a_terms_first_mention_in_text_is_marked():
    marked = with_tooltips('<p class="H">Hx or H, H in White noise at a level</p>')
    assert [piece.split(">")[1] for piece in marked.split("<dfn")[1:]] == [
        "H</dfn",
        "White noise</dfn",
    ]


def test_each_example_has_a_story():
    assert STORIES.keys() == EXAMPLES.keys()

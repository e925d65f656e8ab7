"""Whatever the controls can set, a link gives back."""

from hypothesis import given
from hypothesis import strategies as st

from hurstviz.app.navigation import links
from hurstviz.app.state.settings import Settings

ANY_TEXT = (
    st.text(max_size=20)
    | st.integers(0, 3000).map(str)
    | st.floats(-1, 1).map(str)
    | st.sampled_from(["0", "1", "month", "dfa,gph", "trend,cycles", "a&b=c#d+%20"])
)


def text_for(name):
    menu = list(links.parameters()[name].on_page.menu)
    return st.tuples(st.just(name), st.sampled_from(menu) if menu else ANY_TEXT)


@given(st.lists(st.sampled_from(list(links.parameters())).flatmap(text_for), max_size=12))
def test_a_link_survives_a_round_trip(texts):
    settings, _ = links.updated(Settings(), dict(texts))
    assert links.followed(Settings(), links.link_to(settings)) == (settings, [])

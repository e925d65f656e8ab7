"""The browser test that stays among the quick tests."""

import hurstviz as hv
from tests.browser.checks import assert_shows


def test_every_slider_and_a_new_example_draw_the_librarys_numbers(visit):
    visitor = visit()
    assert_shows(visitor, hv.analyze("djia"))
    cutoffs = {}
    for method, steps in {"rs": -3, "dfa": 5, "gph": 9}.items():
        curve = visitor.traces(f"lengths-{method}")["simulated band"]["y"][0]
        cutoffs[method] = visitor.nudge(f"cutoff.{method}", steps)
        assert_shows(visitor, hv.analyze("djia", cutoffs=cutoffs))
        assert visitor.traces(f"lengths-{method}")["simulated band"]["y"][0] != curve
    assert_shows(visitor.choose("example", "sunspots"), hv.analyze("sunspots"))

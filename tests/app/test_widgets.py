"""Our widgets among plain ipywidgets."""

import ipywidgets as widgets
import pytest

import hurstviz as hv
from tests import fake_yahoo
from tests.app.test_dashboard import said, send


def stops(live):
    return [float(value) for value, _ in live.parts["controls"]["controls"][0]["options"]]


@pytest.mark.parametrize(
    ("given", "offered", "first"),
    [
        ((0.1, 0.5, 0.1), [0.1, 0.2, 0.3, 0.4, 0.5], 0.3),
        ((0, 10, 4), [0, 4, 8], 4),
        ((256, 512, 1024), [256, 512, 1024], 256),
        ((-0.5, 0, 0.5), [-0.5, 0, 0.5], -0.5),
        ((1, 9), [1, 9], 1),
        ([0, 10, 4], [0, 4, 10], 0),
    ],
)
def test_a_tuple_is_a_range_only_if_it_can_be_one(given, offered, first):
    live = hv.live(lambda x: str(x), x=given)
    assert (stops(live), live.values) == (offered, {"x": first})
    assert type(live.values["x"]) is type(first)


def test_a_range_starts_at_the_functions_default():
    live = hv.live(lambda x=0.25: str(x), x=(0, 1, 0.5))
    assert (stops(live), live.values) == ([0, 0.25, 0.5, 1], {"x": 0.25})


def test_live_shows_and_follows_ipywidgets_controls_beside_its_own():
    size = widgets.IntSlider(3)
    live = hv.live(lambda n, s, end: s * n + end, n=size, s=["a", "b"], end=widgets.fixed("!"))
    assert (live.children[0], size.description, said(live, "output-0")) == (size, "n", "aaa!")
    size.value = 2
    send(live, s="b")
    assert said(live, "output-0") == "bb!"


def test_settings_are_traits_that_link_both_ways():
    page, slider, heard = hv.Dashboard("sunspots"), widgets.IntSlider(20), []
    widgets.link((slider, "value"), (page, "cutoff_dfa"))
    page.observe(lambda change: heard.append((change.name, change.new)), ["example", "paper"])
    page.wait(120)
    assert page.analysis.estimates["dfa"].estimator.cutoff == 20
    send(page, **{"cutoff.dfa": "15"})
    assert slider.value == 15

    page.example = "nile"  # which resets the cutoff
    page.wait(120)
    send(page, paper="1")
    assert heard == [("example", "nile"), ("paper", True)]
    assert page.settings.example == "nile"
    page.paper = False
    page.wait(120)
    assert slider.value == 10


@pytest.mark.parametrize(
    ("name", "value"),
    [("null", "ar1"), ("max_scale", 40), ("methods", ("dfa",)), ("every", "year")],
)
def test_a_trait_takes_a_value_and_its_default_again(name, value):
    page = hv.Dashboard("djia", view="how")
    before, default = page.settings, getattr(page, name)
    setattr(page, name, value)
    assert getattr(page, name) == value
    setattr(page, name, default)
    assert page.settings == before


def test_an_invalid_value_raises_and_changes_nothing():
    page = hv.Dashboard("nile")
    with pytest.raises(hv.DataError, match="Invalid level"):
        page.level = 2
    assert page.level == 0.95


def test_the_analysis_is_observed_and_a_failing_observer_is_reported():
    page, verdicts = hv.Dashboard("nile"), []
    page.wait(120)
    page.observe(lambda change: verdicts.append(change.new.verdict), "analysis")
    page.example = "sunspots"
    page.wait(120)
    assert verdicts == [hv.analyze("sunspots").verdict]
    page.view = "how"
    assert "An observer of this page failed: AttributeError" in said(page, "notices")
    assert page.analysis is None


def test_a_ticker_an_example_or_a_process_brings_its_source():
    fake_yahoo.install()
    page = hv.Dashboard(ticker="AAPL", start="2021", end="2021")
    assert ("AAPL" in said(page, "answer"), page.start) == (True, "2021")
    page.example = "djia"
    assert "DJIA" in said(page, "answer")
    page.h = 0.8
    assert "The true H of these values is 0.80" in said(page, "prepared")
    assert hv.Dashboard("nile", ticker="AAPL").source == "example"
    assert hv.Dashboard(view="calibration", h=0.8).source == "example"


def test_a_series_that_fails_has_no_analysis():
    fake_yahoo.install()
    page = hv.Dashboard("nile")
    page.wait(120)
    page.ticker = "NOSUCH"
    assert "still the analysis of Nile" in said(page, "notices")
    assert page.analysis is None


def test_a_bare_number_is_no_control():
    with pytest.raises(hv.DataError, match=r"Give h a control.*got 0\.7"):
        hv.live(lambda h: str(h), h=0.7)


def test_rolling_says_which_options_it_goes_without():
    page = hv.Dashboard("sunspots", view="rolling", order=2, step=500)
    assert "whatever Explore has for “DFA order”" in said(page, "notices")
    page.rolled = "gph"
    assert said(page, "notices") == ""

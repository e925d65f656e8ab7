import pickle
from dataclasses import replace

import pytest

import hurstviz as hv
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.store import forget_simulations

MEMORY = hv.simulate("fgn", 400, h=0.9)
ALL = ["white", "shuffle", "sign-flip", "ar1"]


def test_printing_simulates_only_white_noise_and_never_changes(monkeypatch):
    forget_simulations()
    drawn, measure = set(), Simulation.measure
    monkeypatch.setattr(
        Simulation, "measure", lambda *given: drawn.add(type(given[0].process)) or measure(*given)
    )
    analysis, comparison = hv.analyze(MEMORY, paths=199), hv.compare({"m": MEMORY}, paths=199)
    before = str(analysis), analysis._repr_html_(), analysis.to_csv()
    str(comparison), comparison.to_frame(), comparison.to_csv()
    assert [kind.__name__ for kind in drawn] == ["WhiteNoise"]
    assert "(shuffle, sign-flip and ar1), ask for .tests" in before[0]
    assert list(analysis.tests) == ALL
    assert (str(analysis), analysis._repr_html_(), analysis.to_csv()) == before


def test_late_rivals_equal_those_asked_for_by_name_also_in_a_copy():
    analysis = hv.analyze(MEMORY, paths=199, seed=4)
    expected = [hv.analyze(MEMORY, paths=199, seed=4, null=null).pvalue for null in ALL]
    for copy in (pickle.loads(pickle.dumps(analysis)), replace(analysis, notes=()), analysis):
        assert [test.pvalue for test in copy.tests.values()] == expected


def test_abandoned_rivals_resume():
    forget_simulations()
    analysis = hv.analyze(MEMORY, paths=199)

    def give_up(task, done):
        if "AR(1)" in task:
            raise InterruptedError

    with pytest.raises(InterruptedError):
        analysis.try_rivals(give_up)
    assert list(analysis.tests) == ALL

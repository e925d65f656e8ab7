"""The results of all tests print alike, and use the same names for the same things."""

import pytest

import hurstviz as hv

NOISE = hv.simulate("fgn", 1024, h=0.8)
TESTS = {
    "null": lambda: hv.dfa(NOISE).null_test(paths=199),
    "joint": lambda: hv.analyze(NOISE, paths=199).test,
    "Lo": lambda: hv.lo_test(NOISE),
    "Qu": lambda: hv.qu_test(NOISE),
    "width": lambda: hv.mfdfa(NOISE).test(paths=99),
    "crossover": lambda: hv.crossover(NOISE, paths=99),
}


@pytest.mark.parametrize("name", TESTS)
def test_each_result_prints_its_sentence_null_statistic_and_outcome(name):
    test = TESTS[name]()
    sentence, _, header, figures, *_ = repr(test).splitlines()
    assert sentence == test.sentence
    assert header.startswith("Null hypothesis")
    assert figures.lower().startswith(test.null_hypothesis.lower())
    assert f"{test.statistic:.4g}" in figures
    assert test.rejected == (test.pvalue <= 0.05) == ("not rejected" not in figures)
    assert test.sentence in test._repr_html_().replace("&#x27;", "'").replace("&lt;", "<")

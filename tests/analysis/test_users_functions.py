"""A user's own estimator and null get all that the built-in ones do."""

import json
import threading
from concurrent.futures import ProcessPoolExecutor
from functools import partial

import numpy as np
import pytest

import hurstviz as hv
from hurstviz import progress
from hurstviz.app.navigation import links
from hurstviz.app.state.settings import Settings

SERIES = 3 + 2 * hv.simulate("fgn", 400, h=0.7)
FEW = {"paths": 199}


def like_gph(values):
    return hv.gph(values).h


def lag_one(values, weight=1.0):
    return 0.5 + weight * np.corrcoef(values[1:], values[:-1])[0, 1]


def uniform(length, rng):
    return rng.uniform(size=length)


def test_a_function_gets_the_numbers_of_the_method_that_it_copies():
    table = hv.analyze(SERIES, methods=["gph", like_gph], intervals=False, **FEW).to_frame()
    numbers = table[["h", "low", "high", "pvalue"]]
    np.testing.assert_allclose(numbers.loc["like_gph"], numbers.loc["gph"], atol=1e-5)

    study = hv.study([64, 128], 50, methods=["gph", like_gph])
    np.testing.assert_allclose(study.estimates[128, "like_gph"], study.estimates[128, "gph"])
    assert "like_gph" in study.plot("like_gph").layout.yaxis.title.text

    ours, theirs = (hv.rolling(SERIES, 200, 50, method, paths=99) for method in ("gph", like_gph))
    np.testing.assert_allclose(theirs, ours, atol=1e-5)

    columns = hv.simulate("white", 100, paths=3)
    np.testing.assert_allclose(hv.estimate(columns, like_gph), hv.estimate(columns, "gph"))
    frame = hv.compare(columns, methods=[like_gph], absolute=False, **FEW).to_frame()
    np.testing.assert_allclose(frame["like_gph"], hv.estimate(columns, "gph"))


def test_it_has_plots_exports_and_an_interval_under_its_own_name():
    analysis = hv.analyze(SERIES, methods=[lag_one], null=uniform, **FEW)
    estimate = analysis.estimates["lag_one"]
    assert estimate.h == pytest.approx(lag_one(SERIES))
    assert json.loads(analysis.to_json())["options"]["methods"] == ["lag_one"]
    for text in (str(analysis), hv.report(analysis), analysis.methods_text()):
        assert "lag_one" in text
        assert "uniform" in text
    mean = hv.plot_bands_by_length(estimate, paths=99).data[1]
    assert mean.y == pytest.approx([0.5] * len(mean.y), abs=0.05)
    low, high = estimate.confidence_interval(paths=99)
    assert low < 0.7 < high


def test_functions_of_one_name_share_neither_name_nor_simulation():
    methods = [partial(lag_one, weight=weight) for weight in (1, 2)] + [partial(hv.dfa, order=2)]
    table = hv.analyze(SERIES, methods=[*methods, hv.dfa], **FEW).to_frame()
    assert list(table.index) == ["lag_one", "your lag_one", "your dfa", "dfa"]
    widths = table["high"] - table["low"]
    assert widths.iloc[1] == pytest.approx(2 * widths.iloc[0], abs=1e-5)


def test_a_function_whose_variables_have_changed_is_simulated_again():
    def shifted(values):
        return lag_one(values) + shift

    lows = []
    for shift in (0, 0.1):
        lows.append(hv.analyze(SERIES, methods=[shifted], **FEW).test.tests[0].low - shift)
    assert lows[0] == pytest.approx(lows[1], abs=1e-6)


def centres_in_place(values):
    values -= 1
    return 0.5


@pytest.mark.parametrize(
    ("function", "words"),
    [
        (lambda values: 1 / 0, "raised ZeroDivisionError"),
        (lambda values: float("nan"), "returned nan"),
        (lambda values: (0.5, 0.1), "one finite number"),
        (lambda values: None, "returned None"),
        (centres_in_place, "changes the array"),
    ],
)
def test_a_faulty_function_is_named_as_the_users(function, words):
    for call in (
        lambda: hv.analyze(SERIES, methods=[function]),
        lambda: hv.study([64], 10, methods=function),
        lambda: hv.rolling(SERIES, 100, method=function),
    ):
        with pytest.raises(hv.UserFunctionError, match=f"^Your function .*{words}") as caught:
            call()
    assert isinstance(caught.value.__cause__, ZeroDivisionError) == ("raised" in words)


def test_a_function_that_depends_on_the_mean_gets_a_note():
    analysis = hv.analyze(SERIES, methods=[lambda values: 0.5 + values[:50].mean()], **FEW)
    assert any("depends on their unit" in note for note in analysis.notes)


def test_a_slow_function_reports_after_each_call_and_stops_at_an_interrupt(monkeypatch):
    calls, shown = [], []

    def interrupted(values):
        calls.append(threading.current_thread())
        if len(calls) == 40:
            raise KeyboardInterrupt
        return lag_one(values)

    monkeypatch.setattr(progress, "_screen", lambda: shown.append)
    monkeypatch.setattr(progress, "DELAY", 0)
    monkeypatch.setattr(progress, "_BETWEEN_DRAWINGS", 0)
    with pytest.raises(KeyboardInterrupt):
        hv.analyze(SERIES, methods=[interrupted])
    assert calls == [threading.main_thread()] * 40
    assert len(shown) > 20


def test_any_stationary_process_is_a_null():
    estimate = hv.dfa(SERIES)
    for name in ("fgn", "garch", "t", "arma", "arfima"):
        expected = hv.estimate(hv.simulate(name, 400, paths=200), "dfa").mean()
        assert estimate.null_test(name, **FEW).mean == pytest.approx(expected, abs=0.03)
    assert estimate.null_test("spiky", **FEW).mean > 0.8
    by_name = estimate.null_test(("fgn", {"h": 0.3}), **FEW)
    by_function = estimate.null_test(lambda n, rng: hv.simulate("fgn", n, h=0.3, seed=rng), **FEW)
    assert by_name.mean == pytest.approx(by_function.mean, abs=0.02)
    assert by_name.mean < 0.4
    assert hv.study([64], 20, process=uniform).to_frame()["mae"].isna().all()
    with pytest.raises(hv.DataError, match="not stationary"):
        estimate.null_test("fbm")


def test_a_null_with_long_memory_is_no_evidence_against_it():
    analysis = hv.analyze(SERIES, null=("fgn", {"h": 0.7}), **FEW)
    assert "are consistent with fractional Gaussian noise (h = 0.7)" in analysis.verdict
    again = hv.analyze(SERIES, **json.loads(analysis.to_json())["options"])
    assert again.pvalue == analysis.pvalue
    below = hv.analyze(hv.simulate("white", 2000), null=("fgn", {"h": 0.9}), **FEW)
    assert below.verdict.startswith("Less persistence")


@pytest.mark.parametrize(
    ("process", "words"),
    [
        (lambda length: 0, "raised TypeError"),
        (lambda length, rng: np.zeros(length), "constant path"),
        (lambda length, rng: rng.random(length - 1), "399 values when asked for 400"),
        (lambda length, rng: np.full(length, np.nan), "NaN"),
    ],
)
def test_a_faulty_process_is_named_as_the_users(process, words):
    with pytest.raises(hv.UserFunctionError, match=words):
        hv.analyze(SERIES, null=process)


def test_functions_travel_to_other_processes():
    with ProcessPoolExecutor(1) as pool:
        there = hv.study([64], 20, methods=lag_one, process=uniform, executor=pool)
    here = hv.study([64], 20, methods=lag_one, process=uniform)
    np.testing.assert_array_equal(there.estimates[64, "lag_one"], here.estimates[64, "lag_one"])


def test_links_and_the_page_take_no_code():
    _, problems = links.followed(Settings(), "v=1&methods=os.system&null=numpy.zeros")
    assert len(problems) == 2
    with pytest.raises(hv.DataError, match="methods"):
        hv.Dashboard(methods=[lag_one])


def test_a_null_that_repeats_one_path_is_refused():
    def ignores_its_generator(length, rng):
        return hv.simulate("white", length)

    with pytest.raises(hv.UserFunctionError, match="same path every time"):
        hv.dfa(SERIES).null_test(ignores_its_generator, **FEW)


@pytest.mark.parametrize(
    ("function", "advice"),
    [(lambda x: hv.gph(np.diff(x)).h, "cumsum"), (lambda x: 2 - hv.dfa(x).h, "dimension")],
)
def test_an_estimator_that_is_far_off_on_white_noise_is_named(function, advice):
    with pytest.warns(hv.HurstvizWarning, match=f"no Hurst exponent.*{advice}"):
        analysis = hv.analyze(SERIES, methods=[function], **FEW)
    assert "no Hurst exponent" in str(analysis)


def test_a_function_that_cannot_be_sent_to_workers_gets_a_clear_error():
    with (
        ProcessPoolExecutor(1) as pool,
        pytest.raises(hv.UserFunctionError, match="be sent"),
    ):
        hv.study(256, paths=40, methods=[lambda x: lag_one(x)], executor=pool)


@pytest.mark.parametrize(
    "work", [lambda: hv.simulate("white", 10**7, paths=10**7), lambda: hv.simulate("fgn", 10**14)]
)
def test_a_simulation_beyond_memory_gets_a_clear_error(work):
    with pytest.raises(hv.DataError, match="does not fit in memory"):
        work()

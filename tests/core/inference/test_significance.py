import numpy as np
import pytest

import hurstviz as hv
from benchmarks import validation
from hurstviz.core.inference.hypothesis_test import stars
from hurstviz.core.inference.significance import default_paths, holm
from hurstviz.core.simulation import store
from hurstviz.core.simulation.paths import Simulation
from hurstviz.core.simulation.processes import WhiteNoise
from tests.literal import within_simulation_error

NOISE = hv.simulate("white", 300, seed=1)


@pytest.fixture
def drawn(monkeypatch):
    """The blocks of paths that have been simulated, starting from an empty store."""
    store.forget_simulations()
    blocks, measure = [], Simulation.measure

    def counting(self, curves, block, report=None):
        blocks.append(block)
        return measure(self, curves, block, report)

    monkeypatch.setattr(Simulation, "measure", counting)
    return blocks


@pytest.mark.parametrize(
    ("length", "options"),
    [
        (100, {}),
        (251, {}),
        (2526, {}),
        (251, {"cutoffs": {"rs": 7, "dfa": 31, "gph": 100}, "max_scale": 90}),
        (2526, {"cutoffs": {"rs": 300, "dfa": 5, "gph": 6}, "order": 2, "average": "pooled"}),
    ],
)
def test_fresh_noise_is_rejected_one_time_in_twenty(length, options):
    count, outcomes = 2000, []
    for values in validation.series("white", length, count):
        test = hv.analyze(values, null="white", **options).test
        outcomes.append([*(single.rejected for single in test.tests), test.rejected])
    assert all(
        within_simulation_error(rate, 0.05, count, 10_000) for rate in np.mean(outcomes, axis=0)
    )


@pytest.mark.parametrize("null", ["shuffle", "sign-flip", "ar1"])
def test_each_null_keeps_its_level_on_its_own_process(null):
    rates = validation.rejections(null, length=256, count=1000, paths=399)
    assert all(within_simulation_error(rate, 0.05, 1000) for rate in rates)


@pytest.mark.parametrize(("length", "exact"), [(256, (0.0578, 0.8890)), (2526, (0.2871, 0.6924))])
def test_against_the_exact_quantiles_of_gph(length, exact):
    estimates = hv.gph(hv.simulate("white", length)).null_test().distribution
    assert within_simulation_error(np.mean(estimates < exact[0]), 0.025, 10_000)
    assert within_simulation_error(np.mean(estimates > exact[1]), 0.025, 10_000)


def test_against_the_definitions_of_the_p_values():
    analysis = hv.analyze(NOISE, paths=199)
    pairs = zip(analysis.estimates.values(), analysis.test.tests, strict=True)
    pooled = [np.append(estimate.h, test.distribution) for estimate, test in pairs]
    p = np.array(
        [[min(1, 2 * min(sum(row <= h), sum(row >= h)) / 200) for h in row] for row in pooled]
    )
    assert [test.pvalue for test in analysis.test.tests] == pytest.approx(p[:, 0])
    z = np.abs([(row - row.mean()) / row.std() for row in pooled])
    extremity = list(zip(p.min(axis=0), -z.max(axis=0), strict=True))
    assert analysis.pvalue == pytest.approx(np.mean([other <= extremity[0] for other in extremity]))
    assert hv.analyze(hv.simulate("fgn", 3000, h=0.95), "as is", paths=199).pvalue == 1 / 200


@pytest.mark.parametrize("level", [0.5, 0.9, 0.937])
def test_an_estimate_is_outside_its_band_exactly_when_p_is_small(level):
    tests = [
        hv.dfa(x).null_test(level=level, paths=199) for x in validation.series("white", 100, 300)
    ]
    assert {test.rejected for test in tests} == {True, False}
    assert all(test.rejected == (test.pvalue <= 1 - level + 1e-12) for test in tests)


def test_simulated_paths_go_through_the_same_estimator_as_data():
    stream = np.random.SeedSequence(7, spawn_key=(300, 0))
    paths = WhiteNoise().draw(np.random.Generator(np.random.SFC64(stream)), 5, 300)
    for estimate in (hv.rs, hv.dfa, hv.gph, hv.local_whittle):
        simulated = estimate(NOISE).null_test(paths=99, seed=7).distribution[:5]
        assert simulated == pytest.approx([estimate(path).h for path in paths], abs=1e-6)


def test_a_new_cutoff_or_level_needs_no_new_paths(drawn):
    hv.analyze(NOISE, null="white")
    before = len(drawn)
    hv.analyze(
        NOISE, null="white", cutoffs={"rs": 20, "dfa": 30, "gph": 30}, level=0.99, max_scale=100
    )
    hv.dfa(NOISE, min_scale=15).null_test()
    assert len(drawn) == before > 0


def test_an_abandoned_simulation_resumes_with_the_same_result(drawn):
    fit, simulation = hv.dfa(NOISE).estimator, Simulation(WhiteNoise(), 300, 10_000, 0)

    def abandon(task, done):
        if done > 0.5:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        store.simulated_exponents(simulation, [fit], "", abandon)
    (resumed,) = store.simulated_exponents(simulation, [fit])
    assert sorted(drawn) == list(simulation.blocks)
    store.forget_simulations()
    assert np.array_equal(resumed, store.simulated_exponents(simulation, [fit])[0])


def test_results_depend_on_the_seed_alone(monkeypatch):
    def distribution(threads, **options):
        monkeypatch.setenv("HURSTVIZ_THREADS", threads)
        store.forget_simulations()
        return hv.rs(NOISE).null_test(**options).distribution

    assert np.array_equal(distribution("1"), distribution("5"))
    assert np.array_equal(distribution("1")[:1001], distribution("2", paths=1001))
    assert not np.array_equal(distribution("1"), distribution("1", seed=1))


def test_curves_too_large_to_keep_give_the_same_estimates():
    fits, simulation = [hv.gph(NOISE, 150).estimator], Simulation(WhiteNoise(), 300, 500, 0)
    store.forget_simulations()
    (reduced,) = store.simulated_exponents(simulation, fits, largest=0)
    store.forget_simulations()
    assert reduced == pytest.approx(store.simulated_exponents(simulation, fits)[0], abs=1e-6)


def test_long_series_that_differ_only_in_the_middle_share_no_paths():
    first = hv.simulate("white", 2000)
    second = first.copy()
    second[[1000, 1001]] = first[[1001, 1000]]
    tests = [hv.dfa(x).null_test("sign-flip", paths=99) for x in (first, second, first.copy())]
    assert not np.array_equal(tests[0].distribution, tests[1].distribution)
    assert np.array_equal(tests[0].distribution, tests[2].distribution)


def test_the_store_forgets_what_was_used_longest_ago_and_nobody_holds():
    recent = store._LruCache(budget=100)
    held = recent.put(30, np.zeros(1), size=10)
    for key in range(30):
        recent.put(key, np.zeros(1), size=10)
        recent.get(0)
    assert [key for key in range(30) if recent.get(key) is not None] == [0, *range(21, 30)]
    assert recent.get(30) is held


def test_long_series_get_fewer_paths_but_never_under_a_thousand():
    assert [default_paths(n) for n in (100, 30_000, 60_000, 10**7)] == [10_000, 10_000, 5000, 1000]


def test_stars_follow_the_papers_levels():
    assert [stars(p) for p in (0.2, 0.1, 0.05, 0.011, 0.01)] == ["", "*", "**", "**", "***"]


def test_holm_against_a_worked_example():
    assert holm([0.04, 0.01, 0.03, 0.005, 0.9]) == pytest.approx([0.09, 0.04, 0.09, 0.025, 0.9])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ({"null": "pink"}, "one of"),
        ({"level": 95}, "between 0 and 1"),
        ({"level": 0.9999}, "at least 20,000"),
        ({"seed": -1}, "seed"),
        ({"null": "sign-flip"}, "signed returns"),
    ],
)
def test_bad_requests_name_their_cause(options, cause):
    with pytest.raises(hv.DataError, match=cause):
        hv.dfa(abs(NOISE)).null_test(**options)

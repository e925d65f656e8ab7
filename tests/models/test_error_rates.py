"""Small versions of docs/validation.md. Each bound is its target, less the sampling error.

Rates are pooled over processes, since a bound on one cell of few series would catch little.
"""

import numpy as np
import pytest
from scipy.stats import binom

from benchmarks import real_series, verdicts
from tests.known_series import GRID, IMPOSTORS, KNOWN_H, LEVELS, UNTUNED_IMPOSTORS

COUNT = 40
# Where ARMA(1,1) comes nearest to fractional noise.
HARDEST = ["ARMA 0.5, -0.7", "ARMA 0.7, -0.5", "ARMA 0.8, -0.7", "ARMA 0.7, -0.8", "ARMA 0.9, -0.8"]


def at_most(target, count=COUNT):
    return binom.ppf(0.999, count, target) / count


def at_least(target, count=COUNT):
    return binom.ppf(0.001, count, target) / count


@pytest.mark.parametrize(
    "length", [250, 1000, *(pytest.param(n, marks=pytest.mark.slow) for n in (2500, 10_000))]
)
def test_false_claims(length):
    rates = {name: verdicts.false_claims(name, length, COUNT) for name in IMPOSTORS}
    assert {name: rate for name, rate in rates.items() if rate > at_most(0.07)} == {}
    assert np.mean(list(rates.values())) <= 0.02


def test_false_claims_where_arma_mimics_long_memory_best():
    assert np.mean([verdicts.false_claims(name, 1000, 100) for name in HARDEST]) <= 0.07


@pytest.mark.slow
@pytest.mark.parametrize(("processes", "count"), [(GRID, 8), (UNTUNED_IMPOSTORS, COUNT)])
def test_false_claims_on_the_grid_and_on_untuned_processes(processes, count):
    assert np.mean([verdicts.false_claims(name, 1000, count) for name in processes]) <= 0.03


@pytest.mark.parametrize("length", [1000, pytest.param(2500, marks=pytest.mark.slow)])
def test_power(length):
    count, columns = 100, slice(0, 2) if length == 1000 else slice(2, 4)
    targets = np.array(list(verdicts.POWER_TARGETS.values()))[:, columns] / 100
    found = np.array([verdicts.power(name, length, count) for name in verdicts.POWER_TARGETS])
    assert (found >= at_least(np.maximum(0, targets - 0.05), count)).all()
    assert (found.mean(axis=0) >= targets.mean(axis=0) - 0.05).all()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["white", "GARCH"])
def test_chance_seldom_makes_a_cycle(name):
    assert np.mean([verdicts.chance_cycles(name, n, 200) for n in (250, 500, 1000)]) <= 0.02


def test_real_series_get_what_the_literature_finds(shared):
    found = real_series.explanations(shared / "real")
    accepted = found["long memory"].values()
    assert sum(explanation.conclusion == "long memory" for explanation in accepted) >= 5
    for explanation in accepted:
        assert any(words in explanation.verdict for words in ("Strong", "half-life", "is open"))
    without = [*found["none"].values(), *found["unit root"].values()]
    assert sum(explanation.evidence == "strong" for explanation in without) <= 2
    for explanation in (explanation for group in found.values() for explanation in group.values()):
        if explanation.verdict.startswith("No sign"):
            assert explanation.interval.low <= 0.5 <= explanation.interval.high


@pytest.mark.parametrize("name", KNOWN_H)
def test_the_interval_covers_and_is_no_wider_than_need_be(name):
    covered, width = verdicts.coverage(name, count=COUNT)
    assert covered >= at_least(0.9)
    assert width < (0.13 if name.startswith("fGn") else 0.25)


@pytest.mark.parametrize("name", verdicts.TRAPS)
def test_each_trap_is_named(name):
    assert verdicts.named(name, count=COUNT)[0] >= at_least(0.8)


@pytest.mark.parametrize("name", LEVELS)
def test_auto_picks_the_transform_and_makes_no_claim_of_its_own(name):
    right, wrong_claims = verdicts.transforms(name, 1000, 20)
    assert right >= at_least(0.85, 20)
    assert wrong_claims <= at_most(0.06, 20)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["one shift of 0.5", "trend of 1", "period 12"])
def test_after_a_removal_the_bands_reject_one_time_in_twenty(name):
    before, after = verdicts.rejected_after_removal(name, count=200)
    assert before > 0.5
    assert at_least(0.05, 200) <= after <= at_most(0.05, 200)


@pytest.mark.slow
def test_garch_paths_leave_white_noises_band_but_not_their_own():
    own, white = verdicts.leaving_the_band("GARCH", count=150)
    assert own <= at_most(0.06, 150) < white


def test_a_screen_of_garch_prices_makes_no_claim():
    assert verdicts.claims_in_a_screen(0, series=25, length=1001) == 0

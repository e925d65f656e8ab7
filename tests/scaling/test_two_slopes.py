import numpy as np
import pytest
from scipy import special

import hurstviz as hv
from benchmarks import scaling_errors
from hurstviz.core.simulation.store import forget_simulations
from hurstviz.scaling.crossover_test import FAMILIES, OneExponent, TwoLines, _fbm_spectrum
from tests import literal

NOISE = hv.simulate("white", 2000, seed=1)
BEATS = hv.load("heartbeat").to_numpy()


def test_two_exact_lines_are_recovered():
    lines = TwoLines((4, 6, 8, 12, 16, 24, 32, 48, 64), 1)
    x = np.log(np.array(lines.sizes) / 12)
    curve = 3 + x * np.where(x < 0, 1.4, 0.6)
    assert lines.knots == [8, 12, 16, 24, 32]
    assert lines.best_knot(curve) == 12
    assert lines.fit_weights(12) @ curve == pytest.approx([3, 1.4, 0.6])
    assert lines.slope_change_weights[1] @ curve == pytest.approx(-0.8)


def test_the_curve_is_pooled_dfa_with_its_flat_boxes():
    values = np.round(NOISE / 2)
    found = hv.crossover(values, paths=39)
    expected = [literal.fluctuation(values, int(n), pooled=True) for n in found.sizes]
    np.testing.assert_allclose(found.fluctuations, expected, rtol=1e-9)
    line = np.polyfit(np.log(found.sizes), np.log(expected), 1, w=found.sizes**-0.5)
    assert found.single == pytest.approx(line[0])


@pytest.mark.parametrize("power", [1.02, 2, 5])
def test_the_folded_spectrum_against_hurwitz_zeta(power):
    f = np.linspace(0.001, 0.5, 50)
    exact = special.zeta(power, f) + special.zeta(power, 1 - f)
    np.testing.assert_allclose(_fbm_spectrum(f, (power - 1) / 2), exact, rtol=1e-6)


@pytest.mark.parametrize(
    ("family", "alpha", "name"),
    [
        (0, 1.3, "power law, α = 1.3"),
        (1, 0.2, "ARFIMA, d = −0.3"),
        (2, 0.1, "fGn, H = 0.1"),
        (2, 0.95, "fGn, H = 0.95"),
        (3, 1.2, "fBm, α = 1.2"),
    ],
)
def test_each_family_bends_as_its_exact_process_does(family, alpha, name):
    lines = TwoLines((4, 8, 16, 32), 1)
    ours = OneExponent(np.ones(4096), FAMILIES[family], alpha)
    drawn = lines.measure(ours.draw(np.random.default_rng(0), 100, 4096))
    exact = lines.measure(np.array([scaling_errors.SERIES[name](4096, s) for s in range(100)]))
    assert np.diff(drawn).mean(axis=0) == pytest.approx(np.diff(exact).mean(axis=0), abs=0.015)


def test_a_crossover_is_found_where_it_was_put():
    found = hv.crossover(scaling_errors.power_laws(1.3, 0.6, period=100)(2**15, 0), paths=99)
    assert found.rejected
    # DFA rounds the corner, which draws the two slopes towards each other.
    assert 1.3 > found.below > 1.15
    assert 0.6 < found.above < 0.75
    assert 50 <= found.scale <= 200
    assert found.sentence.startswith("One line is not enough")
    assert found.plot().layout.shapes[0].x0 == found.scale


def test_the_curvature_of_small_boxes_is_no_crossover():
    found = hv.crossover(hv.simulate("white", 2**15), min_scale=4, paths=99)
    assert found.fluctuations[1] / found.fluctuations[0] > (found.sizes[1] / found.sizes[0]) ** 0.6
    assert found.sentence.startswith("No crossover is found")
    assert not found.plot().layout.shapes


def test_the_crossover_test_is_seeded_and_reports_progress():
    tasks = []
    first = hv.crossover(NOISE, seed=3, progress=lambda task, done: tasks.append((task, done)))
    forget_simulations()
    assert hv.crossover(NOISE, seed=3).pvalue == first.pvalue != hv.crossover(NOISE).pvalue
    assert tasks[-1] == ("Simulating series with one exponent", 1)
    assert first.to_frame()["size"].tolist() == first.sizes.tolist()


@pytest.mark.parametrize(
    ("count", "theirs"),
    [(None, [1.0906522419, 0.86560199]), (300, [1.050350008, 0.995610078])],
)
def test_heart_rate_exponents_equal_those_of_fathon_1_4(count, theirs):
    found = hv.heart_rate_dfa(BEATS[:count])
    assert [found.alpha1, found.alpha2] == pytest.approx(theirs, abs=1e-8)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("beats", [BEATS, BEATS[:300], 800 + np.cumsum(NOISE)])
def test_heart_rate_exponents_against_their_definition(beats):
    found = hv.heart_rate_dfa(beats)
    for alpha, sizes in ((found.alpha1, range(4, 17)), (found.alpha2, range(16, 65))):
        own = [literal.fluctuation(beats, n, pooled=True) for n in sizes]
        assert alpha == pytest.approx(literal.slope(sizes, own), abs=1e-8)


def test_doubtful_beats_are_kept_with_a_note():
    beats = 800 + 10 * NOISE
    assert hv.heart_rate_dfa(beats).notes == ()
    beats[500] *= 2
    assert "2 of 2,000 intervals" in repr(hv.heart_rate_dfa(beats))
    assert "Pass their differences" in repr(hv.heart_rate_dfa(BEATS.cumsum()))
    assert "not the times between beats" in repr(hv.heart_rate_dfa(NOISE))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hv.crossover(NOISE[:100]), "at least 128"),
        (lambda: hv.crossover(NOISE, min_scale=50, max_scale=150), "an octave on each side"),
        (lambda: hv.crossover(np.arange(500.0)), "exact rule"),
        (lambda: hv.crossover(np.repeat(NOISE[:30], 16), scales="dyadic"), "is flat"),
        (lambda: hv.crossover(NOISE, seed=-1), "seed"),
        (lambda: hv.heart_rate_dfa(BEATS[:31]), "at least 32 beats"),
        (lambda: hv.heart_rate_dfa([*BEATS[:50], *[800] * 250]), "constant for most"),
        (lambda: hv.heart_rate_dfa([*BEATS, np.inf]), "infinite"),
        (lambda: hv.heart_rate_dfa(BEATS, level=95), "level"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(hv.DataError, match=cause):
        call()


@pytest.mark.slow
@pytest.mark.parametrize("name", ["GARCH", "fGn, H = 0.1", "fBm, α = 1.2"])
def test_one_exponent_is_seldom_taken_for_two(name):
    [rate] = scaling_errors.crossover_rejections(name, 150)
    assert literal.within_simulation_error(rate, 0.05, 150)


@pytest.mark.slow
def test_heart_rate_intervals_hold_the_long_run_values():
    for held in scaling_errors.heart_coverage("α from 1.2 to 0.8", 400, 2000):
        assert literal.within_simulation_error(held, 0.95, 400)


def test_a_short_record_has_alpha1_and_no_alpha2():
    found = hv.heart_rate_dfa(BEATS[:120])
    assert found.interval1[0] < found.alpha1 < found.interval1[1]
    assert np.isnan(found.alpha2)
    assert "α2 needs at least 128 beats" in str(found)
    assert "nan" not in str(found)


def test_masked_beats_are_left_out():
    beats = np.array(BEATS, dtype=float)
    masked = np.where(np.arange(len(beats)) % 200 == 7, np.nan, beats)
    found = hv.heart_rate_dfa(masked)
    assert found.alpha1 == hv.heart_rate_dfa(masked[~np.isnan(masked)]).alpha1
    assert "masked beats (NaN)" in " ".join(found.notes)

import numpy as np
import pandas as pd
import pytest
from MFDFA import MFDFA

import hurstviz as hv
from benchmarks import scaling_errors
from hurstviz.core.estimators.sample import Sample
from hurstviz.core.simulation.store import forget_simulations
from hurstviz.core.simulation.surrogates import LinearSurrogates
from hurstviz.scaling.multifractal_moments import stale_values
from tests import literal

Q, SIZES = [-4, -2, 2, 4], [16, 32, 64, 128, 256, 512]
NOISE = hv.simulate("white", 16_384, seed=1)


def binomial(share, levels):
    ones = np.array([at.bit_count() for at in range(2**levels)])
    return share**ones * (1 - share) ** (levels - ones)


def test_the_peers_values(djia_returns):
    returns = [0.49585438, 0.48612549, 0.44882816, 0.40979943]
    absolute = [0.73242072, 0.72805867, 0.74662782, 0.66969668]
    assert hv.mfdfa(djia_returns, Q, scales=SIZES).h == pytest.approx(returns, abs=1e-8)
    assert hv.mfdfa(djia_returns.abs(), Q, scales=SIZES).h == pytest.approx(absolute, abs=1e-8)


def test_the_peers_values_on_the_nile_minima(shared):
    minima = pd.read_csv(shared / "series/nile_minima.csv").iloc[:, -1]
    expected = [1.04421185, 1.01893095, 0.94442599, 0.89892967]
    assert hv.mfdfa(minima, Q, scales=SIZES[:-1]).h == pytest.approx(expected, abs=1e-8)


@pytest.mark.parametrize("order", [1, 2, 3])
def test_fluctuations_against_the_mfdfa_package(order):
    beats = hv.load("heartbeat").to_numpy()
    found = hv.mfdfa(beats, Q, order=order)
    theirs = MFDFA(beats, lag=found.sizes.astype(int), q=np.array(Q), order=order)[1]
    np.testing.assert_allclose(found.fluctuations, theirs.T, rtol=1e-8)


def test_zero_is_the_limit_and_alpha_the_derivative():
    values = hv.simulate("garch", 3001)
    found = hv.mfdfa(values, [-1e-4, 0, 1e-16, 1e-4, 2.9999, 3, 3.0001])
    assert found.h[1:3] == pytest.approx(found.h[[0, 3]].mean(), abs=1e-8)
    tau = found.q * found.h - 1
    assert found.alpha[5] == pytest.approx((tau[6] - tau[4]) / 2e-4, abs=1e-7)
    assert found.f == pytest.approx(found.q * found.alpha - tau)


@pytest.mark.parametrize("share", [0.6, 0.75, 0.85])
def test_the_binomial_cascade_has_its_exact_exponents(share):
    q, masses = np.array([-4, -2, -1, 1, 2, 4.0]), np.array([[share], [1 - share]])
    h = (1 - np.log2(np.sum(masses**q, axis=0))) / q
    alpha = -np.sum(masses**q * np.log2(masses), axis=0) / np.sum(masses**q, axis=0)
    found = hv.mfdfa(binomial(share, 16), q, scales="dyadic", min_scale=256)
    assert found.notes == ()
    # A finite cascade lacks the finest levels, which lowers every h by the same small amount.
    whole = [literal.fluctuation(binomial(share, k), 2**k, pooled=True) for k in range(8, 14)]
    lowered = literal.slope(found.sizes, whole)
    assert found.h == pytest.approx(h + lowered, abs=1e-8)
    assert -0.05 < lowered < 0
    assert found.width == pytest.approx(np.ptp(alpha), abs=1e-8)


@pytest.mark.parametrize("seed", range(5))
def test_the_calm_parts_of_a_cascade_are_not_stale(seed):
    mass = scaling_errors.binomial(2**15, seed, share=0.75)
    assert not stale_values(Sample.of(mass).values[None]).any()


def spoilt(kind, start, stop):
    returns = 0.01 * NOISE
    if kind == "interpolated":
        prices = np.exp(np.cumsum(returns))
        prices[start:stop] = np.linspace(prices[start], prices[stop - 1], stop - start)
        return np.diff(np.log(prices), prepend=0)
    returns[start:stop] *= {"repeated": 0, "rounding noise": 1e-5}[kind]
    return returns


@pytest.mark.parametrize("kind", ["repeated", "rounding noise", "interpolated"])
@pytest.mark.parametrize("run", [(1024, 1056), (1026, 1055), (0, 300), (16_300, 16_384)])
def test_a_stale_run_does_not_decide_negative_moments(kind, run):
    found, clean = hv.mfdfa(spoilt(kind, *run), Q, scales=SIZES), hv.mfdfa(NOISE, Q, scales=SIZES)
    assert found.h == pytest.approx(clean.h, abs=0.02)
    assert "left out" in found.notes[0]
    assert clean.notes == ()


def test_a_stale_run_is_found_whatever_its_neighbours():
    paths = np.random.default_rng(0).standard_normal((2000, 100))
    paths[:, 40:60] *= 1e-5
    stale = stale_values(paths)
    assert stale[:, 40:60].all(axis=1).mean() > 0.999
    assert not stale[:, :35].any()


def test_coarsely_rounded_prices_keep_moderate_exponents():
    found = hv.mfdfa(np.diff(np.round(np.cumsum(NOISE[:4000]) / 4)))
    assert "left out" in found.notes[0]
    assert found.h.max() < 1


def test_unit_and_offset_change_nothing():
    assert hv.mfdfa(1e-9 * (NOISE + 50)).h == pytest.approx(hv.mfdfa(NOISE).h, abs=1e-9)
    assert np.isfinite(hv.mfdfa(hv.simulate("t", 2000, df=2.1), [-20, 20]).alpha).all()


@pytest.mark.parametrize("length", [1000, 1001])
def test_linear_surrogates_keep_the_values_and_the_memory(length):
    values = np.exp(hv.simulate("ar1", length, phi=0.8))
    paths = LinearSurrogates(values).draw(np.random.default_rng(0), 20, length)
    assert (np.sort(paths) == np.sort(values)).all()
    assert not (paths == values).all(axis=1).any()
    own, *theirs = (np.corrcoef(x[1:], x[:-1])[0, 1] for x in np.log([values, *paths]))
    assert np.mean(theirs) == pytest.approx(own, abs=0.015)


@pytest.mark.parametrize(
    ("values", "words"),
    [
        (hv.simulate("t", 2048), "No evidence of multifractality"),
        (binomial(0.75, 12), "neither shows nor rules out"),
        (scaling_errors.cascade(8192, 0, spread=0.4), "a multifractal would do that, but"),
    ],
)
def test_the_sentence_follows_both_tests(values, words):
    test = hv.mfdfa(values).test(paths=199)
    assert words in test.sentence
    assert test.rejected == ("would do that" in words)


def test_the_test_is_seeded_and_reports_progress():
    found, shares = hv.mfdfa(NOISE[:1500]), []
    first = found.test(paths=199, seed=3, progress=lambda task, done: shares.append(done))
    forget_simulations()
    assert found.test(paths=199, seed=3).pvalues == first.pvalues
    assert found.test(paths=199, seed=4).pvalues != first.pvalues
    assert shares == sorted(shares)
    assert (shares[0], shares[-1]) == (0, 1)


def test_it_is_shown_as_a_table_and_a_figure():
    found = hv.mfdfa(NOISE[:1500], [2, -2, 0])
    test = found.test(paths=39)
    assert found.to_frame()["q"].tolist() == [2, -2, 0]
    assert f"{found.h[1]:.3f}" in repr(found)
    assert "<td>Linear surrogates</td>" in test._repr_html_()
    assert found.plot().data[0].y == tuple(found.h[[1, 2, 0]])
    assert [trace.name for trace in test.plot().data] == ["shuffled", "linear", "this series"] * 2


def test_prices_draw_a_warning():
    with pytest.warns(hv.HurstvizWarning, match="prices") as caught:
        hv.mfdfa(hv.load("djia"))
    assert caught[0].filename == __file__


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: hv.mfdfa(NOISE[:100]), "at least 128"),
        (lambda: hv.mfdfa(np.ones(500)), "constant"),
        (lambda: hv.mfdfa([*NOISE[:300], np.nan]), "missing"),
        (lambda: hv.mfdfa(np.repeat(NOISE[:20], 100)), "half stale"),
        (lambda: hv.mfdfa(NOISE, q=[]), "q must be"),
        (lambda: hv.mfdfa(NOISE, q="2"), "q must be"),
        (lambda: hv.mfdfa(NOISE, q=[2, np.nan]), "q must be"),
        (lambda: hv.mfdfa(NOISE, q=50), "q must be"),
        (lambda: hv.mfdfa(NOISE, order=0), "order"),
        (lambda: hv.mfdfa(NOISE, scales=[16, 10_000]), "half the length"),
        (lambda: hv.mfdfa(NOISE, q=2).test(), "two or more"),
        (lambda: hv.mfdfa(NOISE).test(paths=10), "Raise paths"),
        (lambda: hv.mfdfa(NOISE).test(level=95), "level"),
    ],
)
def test_bad_input_names_its_cause(call, cause):
    with pytest.raises(hv.DataError, match=cause):
        call()


@pytest.mark.slow
def test_false_alarms_and_power():
    shuffled, linear, _ = scaling_errors.width_rejections("Student t, 3 degrees", 250)
    assert literal.within_simulation_error(shuffled, 0.05, 250)
    assert literal.within_simulation_error(linear, 0.05, 250)
    shuffled, linear, _ = scaling_errors.width_rejections("exp of fGn, H = 0.8", 250)
    assert shuffled > 0.3
    assert literal.within_simulation_error(linear, 0.05, 250)
    assert scaling_errors.width_rejections("lognormal cascade times noise", 50)[2] > 0.45

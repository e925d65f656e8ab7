"""Whittle, exact local Whittle and the wavelet estimator."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import fft, optimize

import hurstviz as hv
from benchmarks import methods as measured
from benchmarks.validation import series
from hurstviz.cli import main
from hurstviz.core.estimators.kernels.fourier import low_coefficients
from hurstviz.core.estimators.registry import METHODS
from tests import literal_methods as literal
from tests.literal import within_simulation_error

NAMES = ["whittle", "exact_local_whittle", "wavelet"]
each_method = pytest.mark.parametrize("name", NAMES)
NOISE = hv.simulate("fgn", 600, h=0.7, seed=1)

# On the Nile minima, the Dow's returns and their absolute values.
WHITTLEHURST = [0.83884918, 0.50312373, 0.61394260]
PYELW = [0.40745847, -0.02560905, 0.30073138]
PYELW_SUMMED = [1.40712173, 0.97421049, 1.30129207]
PYMULTIFRACS = {
    "counts": [0.86069934, 0.46258853, 0.53067221],
    "equal": [0.93815424, 0.45558959, 0.58350299],
}


@pytest.fixture(params=range(3), ids=["nile", "returns", "absolute"])
def reference(request, djia_returns):
    """A column of the peers' values, and its series."""
    if request.param == 0:
        path = request.getfixturevalue("shared") / "series/nile_minima.csv"
        return 0, pd.read_csv(path)["value"].to_numpy(float)
    return request.param, (djia_returns if request.param == 1 else djia_returns.abs()).to_numpy()


def test_against_whittlehurst_and_longmemo(reference):
    at, x = reference
    assert hv.whittle(x).h == pytest.approx(WHITTLEHURST[at], abs=5e-5)
    # longmemo takes the information from 10,000 values whatever the length, and scales it.
    theirs, h = [(0.02602955, 0.8374), (0.01240692, 0.5033), (0.01283390, 0.6144)][at]
    ours = hv.whittle(hv.simulate("fgn", 10_000, h=h)).standard_error
    assert ours * math.sqrt(10_000 / len(x)) == pytest.approx(theirs, rel=0.005)


def test_against_pyelw(reference):
    at, x = reference
    assert hv.exact_local_whittle(x).details["d"] == pytest.approx(PYELW[at], abs=1e-6)
    summed = hv.exact_local_whittle(np.cumsum(x - x.mean()))
    assert summed.h - 0.5 == pytest.approx(PYELW_SUMMED[at], abs=1e-6)


@pytest.mark.parametrize("weighting", PYMULTIFRACS)
def test_against_pymultifracs(reference, weighting):
    at, x = reference
    ours = hv.wavelet(x, min_scale=4, max_scale=64, weighting=weighting)
    assert ours.h == pytest.approx(PYMULTIFRACS[weighting][at], abs=1e-8)


@pytest.mark.filterwarnings("ignore:This series looks like prices")
@pytest.mark.parametrize("length", [32, 45, 300, 1009, 2526])
@pytest.mark.parametrize("h", [0.05, 0.5, 0.95])
def test_against_the_definitions(length, h):
    x = hv.simulate("fgn", length, h=h, seed=length)
    assert hv.whittle(x).h == pytest.approx(literal.whittle(x), abs=5e-5)
    arfima = literal.whittle(x, literal.arfima_spectrum, -0.5)
    assert hv.whittle(x, "arfima").h == pytest.approx(arfima, abs=1e-4)
    estimate = hv.wavelet(x)
    first, last = np.log2(estimate.x[[0, -1]]).astype(int)
    assert estimate.h == pytest.approx(literal.wavelet(x, first, last), abs=1e-10)
    for values in (x, x.cumsum(), np.diff(x, prepend=0)):
        for k in (4, int(length**0.65), length // 2 - 2):
            expected = literal.exact_local_whittle(values, k)
            assert hv.exact_local_whittle(values, k).h == pytest.approx(expected, abs=1e-6)


@pytest.mark.parametrize(("length", "count"), [(499, 57), (2526, 162), (1024, 90), (101, 50)])
def test_the_low_coefficients_have_their_phases(length, count):
    x = hv.simulate("white", length)[None] + 1
    assert low_coefficients(x, count) == pytest.approx(fft.rfft(x)[:, 1 : count + 1], abs=1e-9)


@pytest.mark.parametrize(
    ("ar", "ma"), [([0.5], []), ([0.9], []), ([], [-0.5]), ([0.8, -0.5], [0.4])]
)
def test_arfima_finds_the_optimum_and_the_truth(ar, ma):
    x = hv.simulate("arfima", 8000, d=0.2, ar=ar or 0, ma=ma or 0)
    fit = hv.whittle(x, "arfima", ar=len(ar), ma=len(ma))
    ours, truth = [fit.h, *fit.details["ar"], *fit.details["ma"]], [0.7, *ar, *ma]

    def cost(v):
        spectrum = literal.arfima_spectrum(v[0], v[1 : 1 + len(ar)], v[1 + len(ar) :])
        return len(x) * literal.whittle_cost(x, spectrum)

    assert ours == pytest.approx(optimize.minimize(cost, truth).x, abs=fit.standard_error / 20)
    assert ours == pytest.approx(truth, abs=4 * fit.standard_error)


def test_arfima_finds_the_higher_of_two_peaks_in_oil_returns():
    fit = hv.whittle(np.diff(np.log(hv.load("wti"))), "arfima", ar=1, ma=1)
    # From SciPy's optimiser, started at random. The other peak is at H = 0.45.
    assert [fit.h, *fit.details["ar"], *fit.details["ma"]] == pytest.approx(
        [0.589, 0.693, -0.799], abs=0.002
    )


def test_arfima_reports_coefficients_that_can_be_simulated():
    for x in series("white", 100, 30):
        found = hv.whittle(x, "arfima", ar=2, ma=2).details
        for polynomial in ([1, *-np.array(found["ar"])], [1, *found["ma"]]):
            assert np.abs(np.roots(polynomial)).max() <= 1 + 1e-9


@pytest.mark.parametrize(
    ("name", "options", "process"),
    [
        ("whittle", {}, {"process": "fgn", "h": 0.8}),
        ("whittle", {"model": "arfima", "ar": 1}, {"process": "arfima", "ar": -0.4}),
        ("wavelet", {}, {"process": "white"}),
    ],
)
def test_the_standard_error_is_the_spread(name, options, process):
    found = [getattr(hv, name)(x, **options) for x in series(length=2048, count=400, **process)]
    spread = np.std([estimate.h for estimate in found])
    error = np.mean([estimate.standard_error for estimate in found])
    assert error == pytest.approx(spread, rel=4 / math.sqrt(2 * 400))


def test_exact_local_whittle_takes_the_lower_of_two_dips():
    flow = hv.load("nile").to_numpy(float)  # pyelw stops in the other, at 0.95
    assert hv.exact_local_whittle(flow).h == pytest.approx(literal.exact_local_whittle(flow, 19))


def test_levels_get_an_h_a_note_and_an_interval_but_no_warning():
    estimate = hv.exact_local_whittle(NOISE.cumsum())
    assert f"differences would have H = {estimate.h - 1:.2f}" in str(estimate)
    interval = estimate.confidence_interval(paths=199)
    assert 1.4 < interval.low < 1.7 < interval.high <= 2
    assert "running sum" in interval.note
    assert hv.exact_local_whittle(NOISE).notes == ()


def test_an_arfima_fit_has_arfimas_interval():
    estimate = hv.whittle(hv.simulate("arfima", 4096, d=0.3), "arfima")
    interval = estimate.confidence_interval(paths=199)
    assert interval.corrected == pytest.approx(estimate.h, abs=0.005)  # fGn would give 0.75
    assert interval.high - interval.low == pytest.approx(4 * estimate.standard_error, rel=0.25)
    assert "assumes that model" in interval.note
    with pytest.warns(hv.HurstvizWarning, match="no H from 0 to 1"):
        assert hv.whittle(np.diff(NOISE, 2), "arfima").confidence_interval(paths=99).outside


def test_an_estimate_at_the_end_of_its_range_says_so():
    assert (
        "H = 0.000, the end of its range" in hv.whittle(np.diff(NOISE, 3), "arfima", ar=1).notes[-1]
    )
    thrice = NOISE.cumsum().cumsum().cumsum()
    assert "H = 2.7, the end of its range" in hv.exact_local_whittle(thrice).notes[0]


def test_the_wavelet_is_blind_to_a_parabola():
    bent = NOISE + np.linspace(-1, 2, len(NOISE)) ** 2
    assert hv.wavelet(bent).h == pytest.approx(hv.wavelet(NOISE).h, abs=1e-10)


def test_the_wavelets_default_cutoff_grows_and_is_lowered_with_a_note():
    cutoffs = [hv.wavelet(hv.simulate("white", n)).x[0] for n in (32, 511, 512, 4096, 32_768)]
    assert cutoffs == [2, 2, 4, 8, 16]
    assert "lowered to 2" in hv.wavelet(NOISE, max_scale=4).notes[0]


@pytest.mark.parametrize(
    ("name", "x", "options", "cause"),
    [
        ("whittle", NOISE, {"ar": 1}, "no AR or MA terms"),
        ("whittle", NOISE, {"model": "arma"}, "model must be one of"),
        ("whittle", NOISE, {"model": "arfima", "ar": 0.5}, "ar must be a whole number"),
        ("whittle", NOISE[:40], {"model": "arfima", "ar": 2}, "at least 48 values"),
        ("exact_local_whittle", NOISE, {"k": 299}, "at most 298 frequencies"),
        ("exact_local_whittle", np.arange(200.0), {}, "straight line"),
        ("wavelet", NOISE, {"min_scale": 64}, "at least two scales"),
        ("wavelet", NOISE, {"min_scale": 32, "max_scale": 8}, "at least two scales"),
        ("wavelet", NOISE, {"weighting": "nj"}, "weighting must be one of"),
        *((name, [1, -1] * 200, {}, "periodic") for name in NAMES),
    ],
)
def test_what_cannot_be_estimated_names_its_cause(name, x, options, cause):
    with pytest.raises(hv.DataError, match=cause):
        getattr(hv, name)(x, **options)


@each_method
def test_the_plot_has_the_envelope_and_a_line_through_the_points(name):
    estimate = getattr(hv, name)(NOISE)
    envelope, _, fitted, line = estimate.plot().data
    assert envelope.name == "white noise"
    assert list(fitted.y) == pytest.approx(estimate.y)
    assert np.mean(np.divide(fitted.y, line.y)) == pytest.approx(1, abs=0.15)


@each_method
def test_analyses_windows_and_the_command_agree_with_the_function(name, capsys):
    flow = hv.load("nile")
    h = getattr(hv, name)(flow).h
    assert hv.analyze(flow, methods=name, paths=99).estimates[name].h == pytest.approx(h)
    assert main(["analyze", "nile", "--methods", name, "--paths", "99", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)[0]["estimates"][0]["h"] == pytest.approx(h)
    x = np.r_[NOISE[:200], np.zeros(200), NOISE[200:400]]
    rolled = hv.rolling(x, 200, 200, name, paths=99)["h"].tolist()
    alone = [getattr(hv, name)(part).h for part in (x[:200], x[400:])]
    assert rolled == pytest.approx([alone[0], math.nan, alone[1]], abs=1e-6, nan_ok=True)


def test_a_study_takes_every_method(capsys):
    study = hv.study([256, 512, 1024], 200, methods=METHODS)
    frame = study.to_frame().query("length == 1024").set_index("method")
    assert list(frame.loc[NAMES, "mean"]) == pytest.approx([0.5] * 3, abs=0.02)
    assert frame["sd"].idxmin() == "whittle"
    assert study.fits().equals(hv.study([256, 512, 1024], 200).fits())
    assert main(["study", "--lengths", "256", "--paths", "20", "--methods", "wavelet,gph"]) == 0
    assert capsys.readouterr().out.count("wavelet") == 1


@pytest.mark.slow
@each_method
def test_false_alarms_and_coverage(name):
    assert within_simulation_error(measured.false_alarms(name, 300, 1000), 0.05, 1000, 10_000)
    held = measured.coverage(getattr(hv, name), series("fgn", 300, 500, h=0.8), 0.8)
    assert within_simulation_error(held, 0.95, 500, 2000)

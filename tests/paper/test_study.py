from concurrent.futures import ThreadPoolExecutor
from importlib import import_module

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.core.estimators.classical.published_bands import printed_band
from hurstviz.core.inference.significance import band
from hurstviz.paper import power, shipped
from hurstviz.paper.study import BOUNDS, PAPER_LENGTHS, QUANTILES, Column, fit_quantiles
from tests.literal import within_simulation_error

TABLE_1 = {
    ("rsal", "sd"): [0.1739, 0.1043, 0.0739, 0.0535, 0.0422, 0.0332, 0.0277, 0.0237, 0.0193],
    ("dfa10", "sd"): [0.0972, 0.0724, 0.0559, 0.0436, 0.0359, 0.0293, 0.0254, 0.0223, 0.0184],
    ("gph", "sd"): [0.2205, 0.1705, 0.1401, 0.1085, 0.0898, 0.0727, 0.0622, 0.0511, 0.0424],
    ("rsal", "mae"): [0.1396, 0.0838, 0.0594, 0.0428, 0.0337, 0.0266, 0.0224, 0.0189, 0.0155],
    ("dfa10", "mae"): [0.0800, 0.0589, 0.0455, 0.0355, 0.0291, 0.0240, 0.0209, 0.0181, 0.0150],
    ("gph", "mae"): [0.1733, 0.1357, 0.1108, 0.0861, 0.0711, 0.0580, 0.0494, 0.0402, 0.0335],
}


@pytest.fixture(scope="module")
def study():
    return hv.shipped_study()


@pytest.mark.parametrize(("method", "measure"), TABLE_1)
def test_against_table_1(study, method, measure):
    frame = study.to_frame()
    found = frame[frame["method"] == method][measure]
    assert list(found) == pytest.approx(TABLE_1[method, measure], rel=0.08)


def test_against_the_independent_study(study, shared):
    reference = pd.read_csv(shared / "reference/white-noise-study.csv")
    assert len(reference) == len(study.estimates) == 45
    for row in reference.itertuples():
        ours = study.estimates[row.length, row.method]
        error = 4 * np.sqrt(1 / len(ours) + 1 / row.paths)
        squares = (ours - ours.mean()) ** 2
        assert ours.mean() == pytest.approx(row.mean, abs=error * row.sd)
        assert ours.std() == pytest.approx(row.sd, abs=error * squares.std() / (2 * row.sd))
        assert abs(ours - 0.5).mean() == pytest.approx(row.mae, abs=error * abs(ours - 0.5).std())
        for name, share in QUANTILES.items():
            assert within_simulation_error(
                np.mean(ours < getattr(row, name)), share, len(ours), row.paths
            )


@pytest.mark.parametrize("length", PAPER_LENGTHS)
def test_the_published_dfa50_band_rejects_far_more_noise_than_ours(study, length):
    values = study.estimates[length, "dfa50"]
    assert power.rejection_rate(values, hv.published_band("dfa", length, min_scale=50)) > 0.25
    assert within_simulation_error(power.held_out_rejection_rate(values, 0.95), 0.05, 10_000)


@pytest.mark.parametrize(
    "cutoffs", [{}, {"rs_min_scale": 20, "dfa_min_scales": [8, 300], "k_exponent": 0.65}]
)
def test_a_slice_of_the_shipped_study_is_recomputed(cutoffs):
    fresh, stored = hv.study(paths=24, seed=shipped.SEED, **cutoffs), hv.shipped_study(**cutoffs)
    assert list(fresh.estimates) == list(stored.estimates)
    for key, values in fresh.estimates.items():
        assert stored.estimates[key][:24] == pytest.approx(values, abs=shipped.STEP / 2 + 1e-12)


def test_a_slice_of_the_shipped_percentiles_is_recomputed():
    fresh = hv.study([256], shipped.POWER_PATHS, shipped.SEED, process="fgn", h=0.8)
    stored = shipped.stored("fgn", Column("dfa", 10))[256][shipped.POWER_H.index(0.8)]
    expected = np.quantile(fresh.estimates[256, "dfa10"], shipped.PERCENTILES)
    assert stored == pytest.approx(expected, abs=shipped.STEP / 2 + 1e-12)


def test_against_independent_means_on_fractional_noise():
    means = {0.1: [0.176, 0.114, 0.107], 0.9: [0.823, 0.892, 0.911]}
    for h, expected in means.items():
        frame = hv.study([1024], 4000, process="fgn", h=h).to_frame().set_index("method")
        assert list(frame.loc[["rsal", "dfa10", "gph"], "mean"]) == pytest.approx(
            expected, abs=0.012
        )
        assert frame.loc["dfa10", "mae"] < 0.07  # measured from the true H, not from 0.5


def test_fitting_the_printed_bands_gives_back_their_coefficients():
    rows = []
    for method in ("rsal", "dfa10", "dfa50", "gph"):
        for length in PAPER_LENGTHS:
            rows.append({"method": method, "length": length})
            for level, names in BOUNDS.items():
                rows[-1].update(zip(names, printed_band(method, length, level), strict=True))
    fits = fit_quantiles(pd.DataFrame(rows), ["rsal", "dfa10", "dfa50", "gph"])
    assert len(fits) == 24
    np.testing.assert_allclose(
        fits[["slope", "intercept"]], fits[["printed_slope", "printed_intercept"]]
    )
    np.testing.assert_allclose(fits["r2"], 1)


def test_power_against_a_fresh_simulation(study):
    column, ours = Column("dfa", 10), band(study.estimates[1024, "dfa10"], 0.95)
    curve = power.power_curve(column, 1024, 0.95)
    _, above = power.detectable(curve)
    for h in (0.37, above):
        fresh = hv.study([1024], 2000, seed=5, process="fgn", h=h).estimates[1024, "dfa10"]
        promised = np.interp(h, power.H_GRID, curve)
        assert within_simulation_error(power.rejection_rate(fresh, ours), promised, 2000, 2000)
    assert 900 < power.length_needed(column, above, 0.95) <= 1024
    assert power.length_needed(column, 0.51, 0.95) is None


def test_an_executor_changes_no_number():
    with ThreadPoolExecutor(3) as executor:
        spread = hv.study([300, 5000], 2000, process="garch", scales="log", executor=executor)
    assert spread.to_frame().equals(
        hv.study([300, 5000], 2000, process="garch", scales="log").to_frame()
    )


def test_an_interruption_keeps_the_finished_lengths(monkeypatch):
    module = import_module("hurstviz.paper.study")
    measure = module._measure_blocks

    def until_512(simulation, *arguments):
        if simulation.length == 512:
            raise KeyboardInterrupt
        return measure(simulation, *arguments)

    monkeypatch.setattr(module, "_measure_blocks", until_512)
    with pytest.raises(hv.StudyInterrupted) as caught:
        hv.study([256, 512], 100)
    assert caught.value.study.lengths == [256]

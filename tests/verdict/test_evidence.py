"""The grade of evidence, d and the half-life, and that they agree with the sentences."""

import json
import math

import numpy as np
import pandas as pd
import pytest
from scipy import signal

import hurstviz as hv
from hurstviz.verdict.wording.models import duration
from tests import known_series as known


def draws(process, length, count, *parameters):
    rng = np.random.default_rng(0)
    return [process(rng, length, *parameters) for _ in range(count)]


def daily(values, name):
    return pd.Series(values, pd.bdate_range("2012-01-02", periods=len(values)), name=name)


def test_the_grade_follows_from_delta_bic_and_only_strong_evidence_is_a_claim():
    found = [hv.explain(x) for h in (0.4, 0.5, 0.6, 0.7) for x in draws(known.fgn, 800, 12, h)]
    assert {explanation.evidence for explanation in found} == set(hv.Evidence)
    for explanation in found:
        assert explanation.margin == pytest.approx(math.log(800) + 1)
        assert (explanation.evidence == "strong") == (explanation.lead > explanation.margin)
        assert (explanation.evidence == "suggestive") == (
            2 < explanation.lead <= explanation.margin
        )
        assert (explanation.evidence == "strong") == (
            explanation.conclusion in ("long memory", "mean reversion")
        )
        assert (explanation.evidence == "strong") == (explanation.half_life == math.inf)
        assert f"ΔBIC = {explanation.lead:+.1f}".replace("-", "−") in explanation.sentences.detail
        if explanation.evidence == "against":
            assert explanation.lead < -1
            assert explanation.interval.low <= 0.5 <= explanation.interval.high
        if explanation.evidence == "suggestive":
            assert f"(H = {explanation.h:.2f}) fits this series best" in explanation.verdict
            assert "do not rule out" in explanation.verdict


def test_the_grade_reaches_the_analysis_its_exports_and_a_comparison():
    analysis = hv.analyze("treering", paths=99)
    record = json.loads(analysis.to_json())["explanation"]
    assert (analysis.evidence, record["evidence"]) == ("strong", "strong")
    assert (record["d"], record["half_life"]) == (pytest.approx(analysis.h - 0.5), None)
    frame = hv.compare(["treering", "nile"], absolute=False, paths=99).to_frame()
    assert list(frame["evidence"]) == ["strong", "against"]
    assert list(frame["half_life"]) == [math.inf, 0]


def test_h_is_that_of_the_best_fractional_model():
    found = hv.explain(hv.simulate("arfima", 1000, d=0.25, ar=0.3, seed=98))
    frame = found.to_frame()
    assert found.h == frame[frame["fractional"]]["h"].iloc[0]


@pytest.mark.parametrize(
    "process",
    [
        lambda r, n: r.random(n) < 0.1,
        lambda r, n: r.poisson(0.3, n),
        lambda r, n: r.exponential(1, n),
        lambda r, n: abs(r.standard_normal(n)),
    ],
    ids=["binary", "counts", "exponential", "absolute"],
)
def test_independent_values_of_any_distribution_have_an_h_near_one_half(process):
    assert [hv.explain(x).h for x in draws(process, 2000, 15)] == pytest.approx(
        [0.5] * 15, abs=0.07
    )


def test_d_is_that_of_the_series_as_given_whatever_was_differenced():
    for steps in draws(known.fgn, 2500, 5, 0.15):
        volatility = daily(-4.6 + 0.3 * steps.cumsum(), "log_vol")
        levels, differences = hv.explain(volatility), hv.explain(volatility, "differences")
        assert (levels.data.transform.name, levels.conclusion) == ("as is", "long memory")
        assert (levels.d, differences.d) == pytest.approx([0.65, 0.65], abs=0.1)
        assert f"its steps are anti-persistent (H = {levels.h - 1:.2f})" in levels.verdict
        assert f"The levels have d = {differences.d:.2f}" in differences.verdict
        assert hv.explain(steps.cumsum()).data.transform.name == "differences"  # a bare path
    assert hv.explain("djia").d == pytest.approx(1, abs=0.05)


def test_a_spread_that_reverts_is_given_its_half_life():
    found = [hv.explain(daily(x, "spread")) for x in draws(known.arma, 2500, 15, [0.5**0.05])]
    assert {(explanation.data.transform.name, explanation.time_unit) for explanation in found} == {
        ("as is", "day")
    }
    assert all("half-life of" in explanation.verdict for explanation in found)
    # Twenty trading days are 28 days of the calendar.
    assert np.median([explanation.half_life for explanation in found]) == pytest.approx(28, rel=0.2)
    assert hv.explain(hv.simulate("white", 2500)).half_life == 0


@pytest.mark.parametrize("name", ["anomaly", "Close", "level", "Temperature", "volume", "return"])
@pytest.mark.parametrize("h", [0.9, 1.2, 1.5])
def test_a_file_a_frame_and_a_series_of_one_name_agree(name, h, tmp_path):
    (noise,) = draws(known.fgn, 800, 1, h % 1)
    series = daily(100 + (noise.cumsum() if h > 1 else noise), name).rename_axis("date")
    series.to_csv(tmp_path / "series.csv")
    found = [hv.explain(data) for data in (series, series.to_frame(), tmp_path / "series.csv")]
    assert (
        len(
            {
                (explanation.data.transform.name, explanation.evidence, round(explanation.d, 6))
                for explanation in found
            }
        )
        == 1
    )


def test_a_price_that_jumps_is_no_short_memory_about_a_staircase():
    found = [hv.explain(daily(x, "XYZ")) for x in draws(known.price_with_jumps, 250, 60)]
    assert sum(not explanation.data.transform.differences for explanation in found) <= 3


@pytest.mark.parametrize("noise", [0, 0.02])
def test_a_staircase_is_no_random_walk(noise):
    levels = np.repeat([5, 5.25, 5.5, 5.25, 4.75], 80) + noise * hv.simulate("white", 400)
    assert hv.explain(levels).shifts == (79, 159, 239, 319)


def test_no_figure_is_given_for_a_half_life_longer_than_the_series():
    century = hv.explain("nile").data
    assert duration(century, 90) == "90 years"
    assert duration(century, 9400) == "more than the series' length"


def test_only_prices_have_returns():
    (steps,) = draws(known.white, 1000, 1)
    level = 100 * np.exp(steps.cumsum() / 20)
    assert "returns" in hv.explain(daily(level, "Close")).verdict
    assert "its daily changes" in hv.explain(daily(level, "passengers")).verdict


def test_ranks_and_raw_values_that_disagree_leave_the_question_open(shared):
    found = hv.explain(shared / "real/san_martino_rain.csv")
    assert (found.evidence, found.lead > found.margin) == ("open", True)
    assert "the answer depends on the few largest values" in found.verdict
    assert "The check on the raw values overrides the table" in found.sentences.caveat
    assert "short" not in found.verdict


def test_a_swing_of_long_memory_is_seldom_named_as_a_trend_or_a_shift():
    years = np.arange(1870, 2020)
    found = [hv.explain(pd.Series(x, years)) for x in draws(known.fgn, 150, 60, 0.85)]
    assert sum(bool(explanation.trend or explanation.shifts) for explanation in found) <= 6


@pytest.mark.parametrize("noise", [0, 0.001, 0.1])
@pytest.mark.parametrize("periods", [(10 * np.pi,), (40 * np.pi,), (29.3, 7.9 * 1.5)])
def test_sines_are_regular_cycles_however_little_noise_they_have(periods, noise):
    time = np.arange(500)
    values = sum(np.sin(2 * np.pi * time / period) for period in periods)
    found = hv.explain(values + noise * hv.simulate("white", 500))
    assert (found.evidence, found.cycles) == ("against", pytest.approx(periods, rel=0.01))
    assert "irregular" not in found.verdict


def test_a_period_within_one_per_cent_of_the_year_is_the_year():
    months = pd.date_range("1900-01-01", periods=1500, freq="MS")
    values = np.sin(2 * np.pi * np.arange(1500) / 12.1) + hv.simulate("white", 1500)
    found = hv.explain(pd.Series(values, months))
    assert (found.cycles, "a yearly cycle" in found.verdict) == ((12,), True)


def test_the_year_names_a_drifting_season_whose_side_line_is_the_stronger():
    months, time = pd.date_range("1880-01-01", periods=1750, freq="MS"), np.arange(1750)
    season = 1.5 * np.sin(2 * np.pi * time / 11.8) + np.sin(2 * np.pi * time / 12.08)
    found = hv.explain(pd.Series(season + hv.simulate("white", 1750), months))
    assert (found.cycles, "a yearly cycle" in found.verdict) == ((12,), True)


def test_every_takes_a_count_of_values():
    values = hv.simulate("white", 1003)
    blocks = hv.explain(values, every=10).data.series
    assert blocks.to_numpy() == pytest.approx(values[:1000].reshape(100, 10).mean(axis=1))
    with pytest.raises(hv.DataError, match="every"):
        hv.explain(values, every=0)


def test_block_means_show_the_memory_that_a_filter_hides():
    rng = np.random.default_rng(0)
    band = signal.firwin(63, [8, 13], fs=250, pass_zero=False)

    def envelope(strength):
        filtered = signal.fftconvolve(rng.standard_normal(75_000) * strength, band, "same")
        return hv.explain(abs(signal.hilbert(filtered)), every=125)

    modulated = [envelope(np.exp(known.fgn(rng, 1500, 0.8) / 2).repeat(50)) for _ in range(8)]
    assert np.median([explanation.h for explanation in modulated]) == pytest.approx(0.8, abs=0.08)
    assert np.median([envelope(1).h for _ in range(8)]) == pytest.approx(0.5, abs=0.05)

import json
import pickle

import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.core.simulation.store import forget_simulations

NOISE = np.random.default_rng(0).standard_normal(20_000)
MEMORY = hv.simulate("fgn", 2500, h=0.75)
TIME = np.arange(2500)
CLAIMS = ("long memory", "mean reversion")
FEW = {"paths": 399}


def test_the_nile_has_its_known_drop():
    found = hv.explain("nile")
    assert (found.conclusion, found.shifts, found.cycles, found.trend) == (
        "explained",
        (1898,),
        (),
        0,
    )
    assert found.verdict.endswith(
        "the best fit is a drop in level around 1898. Long memory is not ruled out."
    )
    flow = hv.load("nile")
    assert found.to_frame()["parameters"][0]["shifts"]["1898"] == pytest.approx(
        flow.loc[1899:].mean() - flow.loc[:1898].mean()
    )


def test_sunspots_have_their_cycle():
    found = hv.explain("sunspots")
    assert found.conclusion == "explained"
    assert (found.cycles[0], found.time_unit) == (pytest.approx(11, abs=0.1), "year")
    assert "an 11-year cycle" in found.verdict


def test_tree_rings_and_the_nile_minima_have_long_memory(shared):
    for source, h in (("treering", 0.67), (shared / "series/nile_minima.csv", 0.84)):
        found = hv.explain(source)
        assert found.conclusion == "long memory"
        assert found.interval.low < h < found.interval.high
        assert f"H = {found.h:.2f} (95% interval {found.interval.low:.2f} to" in found.verdict


def test_mount_campito_is_a_clear_case_and_exact_local_whittle_agrees():
    found = hv.explain("campito")
    assert (found.evidence, found.shifts, found.cycles, found.trend) == ("strong", (), (), 0)
    peer = hv.exact_local_whittle(hv.load("campito")).confidence_interval()
    assert peer.low < found.h < peer.high


def test_absolute_djia_returns_are_undecided():
    found = hv.explain("djia", "absolute returns")
    assert (found.conclusion, found.evidence) == ("too short", "suggestive")
    assert "do not rule out volatility that fades with a half-life of" in found.verdict


def test_calpx_returns_have_a_week(shared):
    found = hv.explain(shared / "series/calpx.csv", "log returns")
    assert (found.conclusion, found.cycles, found.time_unit) == ("explained", (7,), "day")


def test_long_memory_on_top_of_a_cycle_or_a_shift_says_both():
    seasonal = hv.explain(MEMORY + np.sin(2 * np.pi * TIME / 12))
    assert "long memory in this series, on top of a cycle of 12 values: H = " in seasonal.verdict
    shifted = hv.explain(MEMORY - 2 * (TIME > 999))
    assert "on top of a drop in level around position" in shifted.verdict
    assert shifted.shifts == pytest.approx([999], abs=10)


def test_a_trend_is_given_as_its_whole_rise():
    found = hv.explain(100 * hv.simulate("trend", 2500, rise=-2))
    assert found.trend == pytest.approx(-200, abs=20)
    assert "a falling trend" in found.verdict


@pytest.mark.parametrize(
    ("frequency", "length", "days", "unit", "period", "words"),
    [
        ("h", 2000, 1, "hour", 24, "a daily cycle"),
        ("B", 2500, 365.25, "day", 365.25, "a yearly cycle"),
        ("MS", 300, 365.25, "month", 12, "a yearly cycle"),
        ("D", 1000, 29.5, "day", 29.5, "a 29.5-day cycle"),
    ],
)
def test_cycles_come_in_the_datas_own_unit_even_across_gaps(
    frequency, length, days, unit, period, words
):
    dates = pd.date_range("2001-01-01", periods=length, freq=frequency)
    phase = 2 * np.pi * ((dates - dates[0]) / pd.Timedelta(days=days)).to_numpy()
    series = pd.Series(NOISE[:length] + np.sin(phase) + 0.5 * np.cos(2 * phase), dates)
    if "ly" in words:
        series = series.drop(dates[100:131])
    found = hv.explain(series)
    assert (found.cycles, found.time_unit) == (pytest.approx([period], rel=0.002), unit)
    assert words in found.verdict


def test_overlapping_averages_fit_no_model():
    found = hv.explain(np.convolve(NOISE[:3000], np.ones(20), "valid"), "as is")
    assert found.conclusion == "mixed"
    assert "no model fits the spectrum" in found.verdict


def test_the_frame_ranks_both_kinds_by_the_scores_that_gave_the_lead():
    found = hv.explain(MEMORY)
    frame = found.to_frame()
    best = frame.groupby("fractional")["score"].min()
    assert best[False] - best[True] == pytest.approx(found.lead)
    assert frame["score"].is_monotonic_increasing
    assert frame["parameters"][0] == {"h": found.h}
    assert {"periodogram", "without"} <= {trace.name for trace in found.plot().data}
    assert pickle.loads(pickle.dumps(found)).verdict == found.verdict


def test_a_higher_level_needs_a_longer_lead_and_widens_the_interval():
    usual, strict = hv.explain(MEMORY), hv.explain(MEMORY, level=0.99)
    assert strict.margin == pytest.approx(usual.margin + 2 * np.log(5))
    assert strict.interval.low < usual.interval.low < usual.interval.high < strict.interval.high
    with pytest.raises(hv.DataError, match="level"):
        hv.explain(MEMORY, level=95)


@pytest.mark.parametrize(
    "values",
    [
        MEMORY,
        abs(hv.simulate("garch", 2500)),
        np.round(MEMORY**2),
        MEMORY + np.sin(TIME / 7) + (TIME > 800),
    ],
    ids=["plain", "sizes", "ties", "structured"],
)
def test_results_do_not_depend_on_unit_offset_or_threads(values, monkeypatch):
    def facts(x):
        found = hv.explain(x, "as is")
        return found.conclusion, found.shifts, [found.h, *found.interval, found.lead, *found.cycles]

    conclusion, shifts, numbers = facts(values)
    monkeypatch.setenv("HURSTVIZ_THREADS", "1")
    assert facts(values) == (conclusion, shifts, numbers)
    for changed in (1e-9 * values, 1e12 * values, 0.3 * values + 1e4):
        assert facts(changed) == (conclusion, shifts, pytest.approx(numbers, abs=1e-4))


@pytest.mark.parametrize(
    ("values", "conclusion", "words"),
    [
        (NOISE[:32], "too short", "only 32 values"),
        (NOISE[:2000] * (NOISE[2000:4000] > 2.5), "too short", "2,000 values differ from the rest"),
        (NOISE[:2000] * (NOISE[2000:4000] > 1), "no evidence", "uncorrelated noise"),
        (NOISE[:2000] > 0, "no evidence", "uncorrelated noise"),
        (np.where(NOISE[:2000] > 1, np.nan, NOISE[2000:4000]), "no evidence", "uncorrelated noise"),
        (MEMORY > 0, "long memory", "H = "),
        (np.sin(0.3 * TIME), "explained", "is a cycle of 20.9 values."),
        (TIME, "explained", "is a rising trend."),
        (TIME >= 700, "explained", "is a rise in level around position 699."),
    ],
    ids=["32", "few", "mostly zeros", "ties", "gaps", "signs", "sine", "line", "step"],
)
def test_awkward_series_get_a_sound_answer(values, conclusion, words):
    found = hv.explain(values, "as is")
    assert (found.conclusion, words in found.verdict) == (conclusion, True)
    assert json.dumps(found.as_record(), allow_nan=False)


@pytest.mark.parametrize(
    ("values", "transform", "conclusion"),
    [
        (np.cumsum(hv.simulate("fgn", 1000, h=0.2, seed=1)), "differences", "mean reversion"),
        (1000 + np.cumsum(1 + NOISE[:2000]), "differences", "no evidence"),
        (np.convolve(NOISE, np.hanning(100), "valid"), "as is", "explained"),
        (579 + hv.simulate("arma", 1000, ar=[1.05, -0.27], ma=0), "as is", "explained"),
    ],
    ids=["rough walk", "drift", "smoothed", "lake"],
)
def test_the_fit_decides_between_level_and_increments(values, transform, conclusion):
    found = hv.explain(values)
    assert (found.data.transform.name, found.conclusion) == (transform, conclusion)
    assert not found.cycles


@pytest.mark.parametrize("data", ["djia", np.cumsum(NOISE[:4000])], ids=["prices", "walk"])
def test_a_random_walk_is_never_long_memory(data):
    analysis = hv.analyze(data, "as is", **FEW)
    assert analysis.h > 1
    assert analysis.conclusion == "explained"
    assert "these are levels" in analysis.verdict


@pytest.mark.parametrize("count", [1, 3, 150])
@pytest.mark.parametrize("factor", [0.01, 100])
def test_wrong_ticks_are_named_and_no_claim_rests_on_them(count, factor):
    prices = hv.load("djia").rename("Close")
    wrong = prices.index[np.random.default_rng(count).choice(len(prices), count, replace=False)]
    prices[wrong] *= factor
    for data in (prices, prices.rename(None)):
        found = hv.explain(data)
        assert (found.data.transform.name, found.conclusion) == ("log returns", "no evidence")
        assert all(str(day.date()) in " ".join(found.notes) for day in wrong)
    assert hv.explain(prices, "absolute returns").conclusion not in CLAIMS
    analysis = hv.analyze(prices, **FEW)
    assert analysis.estimates["dfa"].h == pytest.approx(hv.dfa(np.log(prices).diff()[1:]).h)
    assert not analysis.test.rejected or "wrong ticks" in str(analysis.lines)


def test_spikes_floods_and_splits_are_no_wrong_ticks(shared):
    flow = np.exp(
        0.01 * NOISE[:2500] + np.convolve(TIME % 500 == 100, 3 * 0.85 ** TIME[:60])[:2500]
    )
    split = hv.load("djia") * np.where(np.arange(2527) > 900, 0.1, 1)
    for data in (flow, split, hv.simulate("spiky", 2500), shared / "series/calpx.csv", "wti"):
        assert len(hv.explain(data).data.tidied.wrong_ticks) == 0


def test_an_analysis_takes_its_verdict_from_the_explanation():
    analysis, found = hv.analyze(MEMORY, **FEW), hv.explain(MEMORY)
    assert (analysis.verdict, analysis.h, analysis.interval) == (
        found.verdict,
        found.h,
        found.interval,
    )
    assert analysis.explanation.lead == json.loads(analysis.to_json())["explanation"]["lead"]
    assert hv.analyze(MEMORY, cutoffs={"dfa": 200}, **FEW).verdict == found.verdict
    assert found.verdict in hv.report(analysis)


def test_the_papers_line_says_why_it_differs():
    assert hv.analyze("nile").lines[1] == (
        "The classical tests (Weron 2002) reject white noise (joint p = 0.034). They cannot tell "
        "long memory from a shift in level."
    )
    weak = hv.analyze(MEMORY, methods="gph", k=3, level=0.99, **FEW)
    assert "do not reject" in weak.lines[1]
    assert "larger scales" in weak.lines[1]


@pytest.mark.parametrize(
    ("process", "kind"), [("cycle", "cycles"), ("trend", "trend"), ("shift", "shifts")]
)
def test_a_removal_changes_the_papers_tests_and_not_the_verdict(process, kind):
    values = hv.simulate(process, 2500, seed=1)
    before, after = hv.analyze(values, **FEW), hv.analyze(values, remove=kind, **FEW)
    assert (before.test.rejected, after.test.rejected) == (True, False)
    assert (after.verdict, before.explanation.removable) == (before.verdict, (kind,))
    assert any(note.startswith("Removed") for note in after.notes)
    assert after.lines[1].startswith("After the removal")
    assert json.loads(after.to_json())["options"]["remove"] == [kind]


@pytest.mark.parametrize("preset", [None, "paper"])
def test_simulated_paths_lose_what_the_data_lose(preset):
    time = np.arange(503)

    def detrended(x, used):
        return x[:used] - np.polyval(np.polyfit(time[:used], x[:used], 1), time[:used])

    forget_simulations()
    analysis = hv.analyze(NOISE[:503], remove="trend", methods="gph", preset=preset, paths=99)
    used = analysis.length
    stream = np.random.SeedSequence(0, spawn_key=(used, 0))
    paths = np.random.Generator(np.random.SFC64(stream)).standard_normal((4, used))
    assert analysis.estimates["gph"].h == pytest.approx(hv.gph(detrended(NOISE, used)).h)
    expected = [hv.gph(detrended(path, used)).h for path in paths]
    assert analysis.test.tests[0].distribution[:4] == pytest.approx(expected, abs=1e-6)


def test_a_removal_that_finds_nothing_says_so_and_a_wrong_one_is_refused():
    analysis = hv.analyze(NOISE[:500], remove=["cycles", "shifts"], **FEW)
    assert "No cycles or shifts were found to remove." in analysis.notes
    assert analysis.pvalue == hv.analyze(NOISE[:500], **FEW).pvalue
    with pytest.raises(hv.DataError, match="remove must be one of 'cycles', 'trend', 'shifts'"):
        hv.analyze(NOISE[:500], remove="season")
    with pytest.raises(hv.DataError, match="Nothing is left"):
        hv.analyze(TIME, "as is", remove="trend")

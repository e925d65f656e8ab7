"""No sentence contradicts its own figures, and no name overrules the numbers."""

import io
import math
import re

import numpy as np
import pandas as pd
import pytest
from scipy.signal import lfilter

import hurstviz as hv
from benchmarks.volatility import measured
from hurstviz.models.evidence import Reason
from tests.known_series import GENUINE, IMPOSTORS
from tests.price_bars import bars


def assert_consistent(explanation):
    verdict, detail = explanation.verdict, explanation.sentences.detail
    low, high = explanation.interval
    reason = explanation.selection.reason
    least_width = 2 * 1.96 * math.sqrt(6 / len(explanation.data.series)) / math.pi
    assert low <= explanation.h <= high
    assert high - low >= 0.99 * least_width or low == 0.5 or high in (0.5, 2)
    if not explanation.h_identified:
        assert not re.search(r"H = -?\d", str(explanation).splitlines()[0] + detail)
        assert "H = " not in explanation.finding + explanation.outcome.memory
    if "about as well" in verdict:
        assert -1 <= explanation.lead <= 2
    if explanation.evidence == "against" and reason is Reason.DELTA_BIC:
        leaves_room = high > 0.7 and explanation.lead > -explanation.margin
        assert ("Long memory is not ruled out" in verdict) == leaves_room
    if explanation.evidence == "open" and reason not in (Reason.DELTA_BIC, Reason.FEW_VALUES):
        assert re.search(r"The check .* overrides the table.*[Tt]ry ", detail)
    if len(explanation.data.series) >= 100:
        assert "too short" not in f"{explanation} {explanation.finding}".lower()


@pytest.mark.parametrize("length", [150, 600, 2500])
def test_simulated_verdicts_agree_with_their_figures(length):
    rng = np.random.default_rng(length)
    for draw in [*IMPOSTORS.values(), *(draw for _, draw in GENUINE.values())]:
        assert_consistent(hv.explain(draw(rng, length), "as is"))
    for name in ("constant", "GARCH .05 .94", "AR .995", "two regimes", "long memory 0.8"):
        for measure in ("absolute returns", "squared returns", "log range"):
            assert_consistent(hv.explain(bars(name, length, rng), measure))


def test_real_verdicts_agree_with_their_figures(shared):
    for path in [*shared.glob("real/*.csv"), *shared.glob("more-real/*.csv")]:
        assert_consistent(hv.explain(path))
    for path in shared.glob("volatility/prices/*.csv"):
        assert_consistent(hv.explain(path).volatility)


def test_real_series_that_once_got_a_wrong_sentence(shared):
    def explained(name):
        return hv.explain(shared / "more-real" / f"{name}.csv")

    assert explained("saugeen_daily").evidence == "strong"  # its logarithms agree with its ranks
    assert len(explained("isp_traffic_hourly").cycles) == 1
    assert "returns" not in explained("chemical_temp_series_c").verdict
    assert len(explained("chicago_ridership").data.tidied.wrong_ticks) == 0


def test_an_h_that_is_not_identified_is_printed_nowhere():
    analysis = hv.analyze("djia", "absolute returns", every="week", paths=99)
    assert not analysis.h_identified
    assert not re.search(r"unit root|H = \d", str(analysis.explanation))
    assert "the data do not pin h down" in analysis.lines[0].lower()
    assert pd.read_csv(io.StringIO(analysis.to_csv()))["finding"][0] == analysis.finding


def test_a_strong_verdict_on_volatility_names_its_limit():
    explanation = hv.explain(bars("long memory 0.9", 10_000, np.random.default_rng(0)), "log range")
    assert explanation.evidence == "strong"
    assert explanation.verdict.endswith("several short memories together would look the same.")


def test_a_blunt_test_on_a_long_series_is_not_called_too_short():
    analysis = hv.analyze(hv.simulate("white", 5000), null="white", methods=["gph"], k=8, paths=999)
    assert analysis.conclusion == "too short"
    assert "short" not in f"{analysis.verdict} {analysis.finding}"


@pytest.mark.parametrize(("example", "period"), [("djia", "W"), ("wti", "ME")])
def test_volatility_under_the_name_of_its_price_is_no_price(example, period):
    volatility = np.log(hv.load(example).rename("Close")).diff().resample(period).std().dropna()
    with pytest.warns(hv.HurstvizWarning, match="numbers do not behave like one"):
        named = hv.explain(volatility)
    assert named.h == hv.explain(volatility.rename("y")).h
    assert "the values of Close (not their returns)" in named.verdict


@pytest.mark.parametrize("example", ["djia", "wti"])
@pytest.mark.parametrize(
    "measure",
    [
        lambda returns: returns.abs(),
        lambda returns: returns.rolling(21).std(),
        lambda returns: returns.rolling(63).std() * np.sqrt(252),
        lambda returns: returns.ewm(alpha=0.06).std(),
    ],
)
def test_daily_and_smoothed_volatility_are_no_price_either(example, measure):
    volatility = measure(np.log(hv.load(example).rename("Close")).diff()).dropna()
    with pytest.warns(hv.HurstvizWarning, match="numbers do not behave like one"):
        named = hv.explain(volatility)
    assert named.h == hv.explain(volatility.rename("y")).h
    assert "daily returns" not in named.verdict


def test_long_memory_in_levels_says_that_the_steps_revert():
    path = 100 + hv.simulate("fbm", 2000, h=0.3, seed=1)
    as_price, as_level = (hv.explain(pd.Series(path, name=name)) for name in ("price", "spread"))
    assert "anti-persistence" in as_price.verdict
    assert "its steps are anti-persistent" in as_level.verdict
    assert as_price.d == pytest.approx(as_level.d, abs=0.02)


@pytest.mark.parametrize("memory", [0.5, 1.0])
def test_weekend_dips_are_no_wrong_ticks(memory):
    days = pd.date_range("2015", periods=1500)
    noise = lfilter([1], [1, -memory], np.random.default_rng(0).normal(size=1500))
    rides = pd.Series(20_000 * np.where(days.day_of_week > 4, 0.25, 1) * np.exp(0.01 * noise), days)
    assert len(hv.explain(rides.rename("rides"), "as is").data.tidied.wrong_ticks) == 0


def test_a_dip_in_a_series_that_is_no_price_is_kept_with_a_note():
    sales = pd.Series(1000 + 10 * hv.simulate("white", 500), name="sales")
    sales[[100, 333]] = 50
    explanation = hv.explain(sales)
    assert explanation.data.trusted.min() == 50
    assert any(note.startswith("Kept 2 values") for note in explanation.notes)


def test_the_null_of_rolling_windows_changes_their_band_alone():
    close = pd.Series(100 * np.exp(0.01 * hv.simulate("white", 900).cumsum()), name="Close")
    close[500] *= 100
    with pytest.warns(hv.HurstvizWarning):
        usual, white = (hv.rolling(close, 250, 10, null=null, paths=99) for null in (None, "white"))
    pd.testing.assert_series_equal(usual["h"], white["h"])


def test_a_unit_root_that_overrides_the_table_says_so():
    explanation = hv.explain(hv.simulate("white", 1000).cumsum(), "as is")
    assert "unit root fits" in explanation.verdict
    assert "unit-root test decided this, and overrides" in explanation.sentences.caveat


def test_a_gap_in_a_steady_trend_is_no_shift():
    months, shifted = pd.date_range("1970", periods=600, freq="MS"), 0
    for seed in range(40):
        values = 3 * np.arange(600) / 600 + np.random.default_rng(seed).normal(size=600)
        shifted += bool(hv.explain(pd.Series(values, months).drop(months[210:390])).shifts)
    assert shifted <= 4


def test_arfima_with_both_kinds_of_short_memory_is_not_dismissed():
    paths = hv.simulate("arfima", 2000, d=0.3, ar=0.5, ma=0.4, paths=100).T
    against = [found for found in map(hv.explain, paths) if found.evidence == "against"]
    assert len(against) <= 25  # about 14 in 100; without a model that has both terms, 77
    for explanation in against:
        assert_consistent(explanation)


@pytest.mark.slow
@pytest.mark.parametrize("name", ["long memory 0.8", "long memory 0.9"])
def test_the_interval_for_volatility_covers(name):
    cells = measured(name, 2500, count=200)
    for cell in cells.values():
        assert cell.covered >= 0.88
        assert cell.median_h == pytest.approx(float(name.split()[-1]), abs=0.05)
    assert cells["log range"].strong >= 0.6

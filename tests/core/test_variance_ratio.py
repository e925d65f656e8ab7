"""The variance ratio against arch, and its test against the truth."""

import numpy as np
import pytest
from arch.unitroot import VarianceRatio

import hurstviz as hv
from benchmarks.direction import garch

NOISE = hv.simulate("white", 500)


def test_against_arch(djia_returns):
    table = hv.variance_ratio(djia_returns, [2, 3, 21, 250, 1263]).to_frame()
    levels = np.append(0, djia_returns.cumsum())
    expected = [VarianceRatio(levels, lags=q).vr for q in table.index]
    assert table["ratio"].tolist() == pytest.approx(expected, rel=1e-10)


def test_the_default_horizons_double_up_to_a_tenth_of_the_length():
    assert hv.variance_ratio(NOISE).horizons.tolist() == [2, 4, 8, 16, 32]
    assert hv.variance_ratio(NOISE[:32]).horizons.tolist() == [2]


def test_the_band_holds_at_all_horizons_under_volatility_clusters():
    rng = np.random.default_rng(0)
    results = [hv.variance_ratio(garch(rng, 300), paths=199) for _ in range(400)]
    for result in results:
        leaves = ((result.ratios < result.low) | (result.ratios > result.high)).any()
        assert leaves == result.rejected == (result.direction != "neither")
    assert np.mean([result.rejected for result in results]) == pytest.approx(0.05, abs=0.03)


@pytest.mark.parametrize(
    ("phi", "direction", "words"), [(0.3, "trends", "further"), (-0.3, "reverts", "less")]
)
def test_the_sentence_gives_the_direction_the_horizons_and_the_size(phi, direction, words):
    result = hv.variance_ratio(hv.simulate("ar1", 2000, phi=phi), 2)
    size = abs(np.sqrt(result.ratios[0]) - 1)
    assert result.ratios[0] == pytest.approx(1 + phi, abs=0.05)
    assert result.direction == direction
    assert f"{direction} over 2 steps: in that time it moves {size:.0%} {words}" in result.sentence


def test_a_price_can_trend_at_short_horizons_and_revert_at_long_ones():
    levels = hv.simulate("arma", 3000, ar=[1.4, -0.5], ma=0)
    assert hv.variance_ratio(np.diff(levels)).direction == "both"


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ((NOISE[:20],), "at least 32"),
        ((np.ones(100),), "constant"),
        ((NOISE, [1]), "at least 2"),
        ((NOISE, []), "at least one horizon"),
        ((NOISE, [251]), "needs at least 502 returns"),
    ],
)
def test_bad_input_names_its_cause(arguments, words):
    with pytest.raises(hv.DataError, match=words):
        hv.variance_ratio(*arguments)


def test_prices_draw_a_warning():
    with pytest.warns(hv.HurstvizWarning, match="looks like prices"):
        hv.variance_ratio(hv.load("djia"))


def test_the_plot_has_the_ratios_and_their_band():
    result = hv.variance_ratio(NOISE)
    band, ratios = hv.plot_variance_ratio(result).data
    assert list(ratios.y) == result.ratios.tolist()
    assert list(band.y) == [*result.high, *result.low[::-1]]

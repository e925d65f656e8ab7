import pytest

import hurstviz as hv

TABLE_6 = {
    0.90: [(0.4138, 0.5810), (0.4392, 0.5538), (0.3184, 0.6645), (0.3305, 0.6695)],
    0.95: [(0.3980, 0.5965), (0.4297, 0.5641), (0.2847, 0.6931), (0.2981, 0.7019)],
    0.99: [(0.3686, 0.6258), (0.4106, 0.5858), (0.2067, 0.7583), (0.2346, 0.7654)],
}


@pytest.mark.parametrize("level", TABLE_6)
def test_against_table_6(level):
    found = [
        hv.published_band("rs", 2526, level),
        hv.published_band("dfa", 2526, level, min_scale=50),
        hv.published_band("gph", 2526, level),
        hv.published_band("gph", 2526, level, asymptotic=True),
    ]
    assert [(round(low, 4), round(high, 4)) for low, high in found] == TABLE_6[level]


@pytest.mark.parametrize("length", [255, 65_537])
def test_a_length_outside_the_study_draws_a_warning(length):
    with pytest.warns(hv.HurstvizWarning, match="256 to 65,536"):
        hv.published_band("dfa", length)


@pytest.mark.parametrize("options", [{"level": 0.8}, {"min_scale": 20}, {"asymptotic": True}])
def test_settings_that_the_paper_lacks_are_refused(options):
    with pytest.raises(hv.DataError, match="null_test"):
        hv.published_band("dfa", 1024, **options)


def test_an_analysis_shows_a_published_band_only_where_it_applies(djia_returns):
    def shown(**options):
        return list(
            hv.analyze(djia_returns, paths=99, **options).to_frame()["published_low"].notna()
        )

    assert shown() == shown(preset="paper") == [True, True, True]
    assert shown(cutoffs={"dfa": 30}, k=40) == [True, False, False]
    assert shown(max_scale=500) == [False, False, True]
    assert shown(order=2, correction=None) == [False, False, True]
    assert shown(level=0.8) == [False, False, False]

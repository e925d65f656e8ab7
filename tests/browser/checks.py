import pandas as pd
import pytest


def assert_shows(visitor, analysis):
    """The sentence, the table and every drawn point, line and band are the library's."""
    assert visitor.headline == analysis.sentences.headline
    assert all(line in visitor.part("answer").text_content() for line in analysis.lines)
    assert visitor.table("table") == analysis.estimates_table()
    forest = visitor.traces("forest")
    for (method, estimate), test in zip(
        analysis.estimates.items(), analysis.test.tests, strict=True
    ):
        drawn = visitor.traces(f"loglog-{method}")
        assert drawn["fitted"]["x"] == list(estimate.x)
        assert drawn["fitted"]["y"] == pytest.approx(estimate.y, rel=1e-12)
        assert drawn["fitted"]["shapes"] == len(estimate.x)
        assert drawn[f"H = {estimate.h:.3f}"]["shapes"] == 1
        assert (
            f"H = {estimate.h:.3f}"
            in visitor.part(f"loglog-{method}").locator(".annotation").text_content()
        )
        assert forest[f"{estimate.estimator.label} null band"]["x"][:2] == [test.low, test.high]
        lengths = visitor.traces(f"lengths-{method}")
        assert (lengths["this series"]["x"], lengths["this series"]["y"]) == (
            [estimate.length],
            [estimate.h],
        )
        if test.null == "white":
            assert {test.low, test.high} <= set(lengths["simulated band"]["y"])


def dated_csv(**columns):
    frame = pd.DataFrame(columns)
    return (
        frame.set_axis(pd.bdate_range("2021-01-04", periods=len(frame), name="Date"))
        .to_csv()
        .encode()
    )

import numpy as np
import pandas as pd
import pytest


def assert_shows(visitor, analysis):
    """The sentence, the table and every drawn point, line and band are the library's."""
    assert visitor.headline == analysis.sentences.headline
    detail, *tests = analysis.lines
    assert detail in visitor.part("answer" if analysis.options.null else "ranking").text_content()
    assert all(line in visitor.part("answer").text_content() for line in tests)
    assert visitor.table("table") == analysis.estimates_table()
    forest = visitor.traces("forest")
    if not analysis.options.null:
        drawn_h = forest["verdict"]["x"] if "verdict" in forest else None
        assert drawn_h == ([analysis.h] if analysis.h_identified else None)
        assert forest["the verdict's interval"]["x"] == list(analysis.interval)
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


def assert_screens(visitor, comparison):
    """Each row of the library's table stands in the page's, which adds marks and failures."""
    headings, *rows = visitor.table("table")
    shown = [dict(zip(headings, row, strict=True)) for row in rows if len(row) == len(headings)]
    names, *wanted = comparison.table()
    assert len(shown) == len(wanted)
    for row, cells in zip(shown, wanted, strict=True):
        assert [name for name, cell in zip(names, cells, strict=True) if row.get(name) != cell] == [
            "Joint p"
        ]


def dated_csv(**columns):
    frame = pd.DataFrame(columns)
    return (
        frame.set_axis(pd.bdate_range("2021-01-04", periods=len(frame), name="Date"))
        .to_csv()
        .encode()
    )


def bars_csv(*tickers):
    """As yfinance writes several tickers, with made-up prices."""
    days = pd.bdate_range("2021-01-04", periods=300, name="Date")
    fields = ["Close", "High", "Low", "Open", "Volume"]
    columns = pd.MultiIndex.from_product([fields, tickers], names=["Price", "Ticker"])
    steps = np.random.default_rng(0).normal(0, 0.01, (len(days), len(columns)))
    return pd.DataFrame(100 * np.exp(steps.cumsum(axis=0)), days, columns).to_csv().encode()

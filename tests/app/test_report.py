"""What a report records. The browser tests open one."""

import gzip
import io
import json
import re
from base64 import b64decode

import pandas as pd
import pytest

import hurstviz as hv

FEW = {"paths": 199}


def sheets_of(report):
    packed = re.findall(r'class="hv-sheet">([^<]*)', report)
    return [json.loads(gzip.decompress(b64decode(text))) for text in packed]


def test_a_report_is_small():
    one, other = (hv.analyze("djia", transform) for transform in ("auto", "absolute returns"))
    alone = len(hv.report(one).encode())
    assert alone < 3_000_000
    assert len(hv.report(one, other).encode()) - alone < 500_000


@pytest.mark.parametrize(
    "options",
    [
        {"null": "shuffle"},
        {"intervals": True, "methods": "dfa"},
        {"methods": ["local_whittle", "whittle", lambda x: hv.gph(x).h]},
    ],
)
def test_each_recorded_row_is_that_of_an_analysis_at_its_cutoff(options):
    (sheet,) = sheets_of(hv.report(hv.analyze("nile", **options, **FEW)))
    for control in sheet["positions"].keys() - {"drawn"}:
        method, positions = control.removeprefix("cutoff."), sheet["positions"][control]
        (slider,) = sheet["parts"][f"cutoff-{method}"]["controls"]
        assert {value for value, _ in slider["options"]} == {*positions, slider["value"]}
        cutoff = max(positions, key=int)
        analysis = hv.analyze("nile", cutoffs={method: int(cutoff)}, **options, **FEW)
        expected = analysis.to_frame().loc[method]
        before, after = positions[cutoff]["row"]
        assert before in sheet["parts"]["table"]["html"]
        assert f"{expected['h']:.3f}" in after
        assert f"{expected['low']:.3f} to {expected['high']:.3f}" in after


def test_differences_and_correlations_have_reports():
    x, y = hv.simulate("white", 400, paths=2).T
    results = hv.h_difference(x, y, **FEW), hv.dcca(x, y, **FEW)
    for result, sheet in zip(results, sheets_of(hv.report(*results)), strict=True):
        assert result.sentence in sheet["parts"]["answer"]["html"]
        assert len(pd.read_csv(io.StringIO(sheet["parts"]["plot-0"]["csv"]))) >= 3


def test_the_csv_has_the_verdict_on_volatility_and_says_what_d_is_of():
    analysis = hv.analyze("djia", **FEW)
    table = pd.read_csv(io.StringIO(analysis.to_csv()))
    row, volatility = table.iloc[0], analysis.explanation.volatility
    assert row[["volatility_finding", "d_of"]].tolist() == [volatility.finding, "log prices"]
    assert row["volatility_h"] == pytest.approx(volatility.h)
    assert list(table).index("finding") < list(table).index("conclusion")
    assert [volatility.d_of, hv.explain("nile").d_of] == ["absolute log returns", "values"]

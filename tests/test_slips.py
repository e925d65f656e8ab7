"""Plausible slips get a result, or an error that names their cause."""

import shutil
import subprocess
import sys

import ipywidgets
import numpy as np
import pandas as pd
import pytest

import hurstviz as hv
from hurstviz import paper
from tests.harness import ROOT

NOISE = hv.simulate("white", 500)


def test_one_length_no_methods_and_no_progress_mean_what_they_seem_to():
    assert hv.study(256, paths=100).lengths == [256]
    assert list(hv.analyze(NOISE, methods=None, paths=200).estimates) == ["rs", "dfa", "gph"]
    assert 0 < hv.crossover(NOISE, paths=200, progress=False).pvalue <= 1
    assert 0 < hv.mfdfa(NOISE).test(paths=100, progress=False).pvalue <= 1


@pytest.mark.parametrize(
    ("call", "words"),
    [
        (lambda: hv.analyze(NOISE, ["log returns", "differences"]), "transform must be"),
        (lambda: hv.analyze(NOISE, paths=10**12), "paths may be at most"),
        (lambda: hv.analyze(NOISE, methods=3), "method must be"),
        (lambda: hv.study([256], process="fbm"), 'not stationary.*"fgn"'),
        (lambda: paper.figure(2, hv.study([256], 50, methods=["whittle"])), "methods rs, dfa"),
        (lambda: hv.fracdiff(pd.DataFrame({"a": [1, np.inf]}), 0.4), "Column a"),
    ],
)
def test_an_error_names_its_cause(call, words):
    with pytest.raises(hv.DataError, match=words):
        call()


def test_a_dashboard_takes_a_list_of_one_coefficient_and_set_trait():
    page = hv.Dashboard(process="arma", ar=[0.5], view="how")
    assert page.ar == 0.5
    page.set_trait("example", "sunspots")
    assert page.wait(60)
    assert page.example == page.settings.example == "sunspots"


@pytest.mark.parametrize("error", [ZeroDivisionError, SystemExit])
def test_an_error_in_a_live_function_is_the_users_and_the_controls_go_on(error):
    def function(n):
        if not n:
            raise error("at zero")
        return f"n is {n}"

    slider = ipywidgets.IntSlider(1, 0, 3)
    view = hv.live(function, n=slider)
    for slider.value, shown in (
        (0, f"Your function raised {error.__name__}: at zero"),
        (2, "n is 2"),
    ):
        assert view.wait(20)
        assert shown in view.parts["output-0"]["html"]


def test_a_matplotlib_figure_is_shown_as_an_image():
    class Figure:
        def _repr_html_(self):
            return None

        def savefig(self, file, **options):
            file.write(b"<svg/>")

    assert 'src="data:image/svg+xml;base64,PHN2Zy8+"' in hv.show(Figure()).parts["output-0"]["html"]


def test_dfa_in_small_boxes_points_to_the_heart_rate_exponents():
    beats = hv.load("heartbeat")
    assert "heart_rate_dfa" in str(hv.dfa(beats, min_scale=4, max_scale=16))
    assert hv.dfa(beats).notes == ()


def test_each_column_of_a_table_is_differenced_as_it_is_alone():
    walks = hv.simulate("fbm", 200, h=0.5, paths=2)
    table = pd.DataFrame(walks, pd.bdate_range("2020", periods=200, name="Date"), ["a", "b"])
    table.iloc[:50, 1] = np.nan
    alone = np.column_stack([hv.fracdiff(table[name], 0.4) for name in table])
    np.testing.assert_array_equal(hv.fracdiff(table.to_numpy(), 0.4), alone)
    newest_first = table.assign(empty=np.nan).reset_index()[::-1]
    result = hv.fracdiff(newest_first, 0.4)
    np.testing.assert_array_equal(result[["a", "b"]][::-1], alone)
    pd.testing.assert_frame_equal(result[["Date", "empty"]], newest_first[["Date", "empty"]])


def test_a_change_to_a_helper_in_another_file_renews_a_kernels_cache(tmp_path):
    package = shutil.copytree(
        ROOT / "hurstviz", tmp_path / "hurstviz", ignore=shutil.ignore_patterns("__pycache__")
    )
    imports = "from hurstviz.core.estimators.kernels.compiled import helper, kernel\n"
    (package / "outer.py").write_text(
        f"{imports}from hurstviz.inner import factor\n@kernel\ndef value():\n    return factor()\n"
    )
    for factor in (2, 30):
        (package / "inner.py").write_text(f"{imports}@helper\ndef factor():\n    return {factor}\n")
        command = [sys.executable, "-c", "from hurstviz.outer import value; print(value())"]
        assert int(subprocess.check_output(command, cwd=tmp_path)) == factor
    assert list(package.glob("__pycache__/outer.value*.nbi"))

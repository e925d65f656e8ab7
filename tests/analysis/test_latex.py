"""LaTeX tables compile without a package, and stay within the text's width."""

import os
import re
import shutil
import subprocess

import pandas as pd
import pytest

import hurstviz as hv
from hurstviz.analysis.latex import latex_table

FEW = {"paths": 199}
VALUES = hv.simulate("fgn", 300)
NAMES = [
    "δ18O",
    "PM2.5 (μg/m³, µm)",
    "Δ ≥ 5 °C",
    "Łódź ą São Tomé €",
    "上证 Ёж",
    r"[a]*_\x{%}#$&^~",
    "CO₂ 🙂",
]


def test_every_table_compiles_and_fits(tmp_path):
    if not shutil.which("pdflatex"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("pdflatex was not found")
    named = {name: pd.Series(VALUES, name=name) for name in NAMES}
    comparison = hv.compare(
        named | {"djia": "djia", "A VERY LONG NAME OF A SERIES " * 3: "nile"}, **FEW
    )
    tables = [hv.analyze(series, **FEW).to_latex() for series in named.values()]
    tables += [comparison.to_latex(), comparison.to_latex(classical=True)]
    tables.append(hv.analyze("nile", intervals=True, **FEW).to_latex())
    tables.append(hv.compare({"djia": "djia"}, split="1995", **FEW).to_latex())
    tables.insert(
        0, latex_table([["Series", "H"], *([f"S{n}", "-0.5"] for n in range(500))], "All")
    )
    body = "\\clearpage\n".join(tables)
    source = f"\\documentclass{{article}}\\begin{{document}}\n{body}\\end{{document}}\n"
    (tmp_path / "tables.tex").write_text(source, encoding="utf-8")
    command = [
        "pdflatex",
        "-no-shell-escape",
        "-interaction=nonstopmode",
        "-halt-on-error",
        "tables.tex",
    ]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, errors="replace")
    assert done.returncode == 0, done.stdout
    assert re.findall(r"Overfull.*|Float too large.*", done.stdout) == []
    assert "H before" in tables[-1].replace("\\\\", " ")


def test_greek_letters_accents_and_powers_keep_their_meaning():
    assert r"$\delta$ $\Delta$ $\mu$g/m\textsuperscript{3} \'{e}" in latex_table(
        [["Name"], ["δ Δ μg/m³ é"]], ""
    )


def test_the_caption_gives_the_figures_behind_its_verdict():
    latex = hv.analyze("nile", **FEW).to_latex()
    assert r"$\Delta$BIC" in latex
    assert "They cannot tell long memory from a shift in level" in latex

"""Does the verdict agree with the literature on real series?

`python -m benchmarks.real_series [FOLDER]` writes its tables into docs/validation.md. The folder
holds one series in each CSV file, and an INDEX.tsv with the columns `file` and `finding`.
"""

import sys
from collections import Counter
from pathlib import Path

import pandas as pd

import hurstviz as hv
from benchmarks.report import markdown, publish

FINDINGS = ("long memory", "contested", "none", "unit root")
# These files hold the same measurements as another, as logarithms, squares or longer periods.
REPEATS = {
    *("sp500_log_rv", "sp500_dge_sq", "sp500_log_volume", "log_varve", "log_vix"),
    *("san_martino_rain_monthly", "treasury_10y_monthly", "mauna_loa_co2_monthly"),
    *("sp500", "spy"),  # the same market as sp500_1927
}


def distinct_files(*folders: Path) -> list[Path]:
    """Return the CSV files in these folders, with each real series only once."""
    paths = (path for folder in folders for path in folder.glob("*.csv"))
    return sorted(path for path in paths if path.stem not in REPEATS)


def explanations(folder: Path) -> dict[str, dict[str, hv.Explanation]]:
    """Return `hv.explain` of each series, grouped by what the literature finds in its series."""
    by_finding: dict[str, dict[str, hv.Explanation]] = {finding: {} for finding in FINDINGS}
    index = pd.read_csv(folder / "INDEX.tsv", sep="\t")
    for name, finding in zip(index["file"], index["finding"], strict=True):
        if (stem := name.removesuffix(".csv")) not in REPEATS:
            by_finding[finding][stem] = hv.explain(folder / name)
    return by_finding


def main(folder: Path) -> None:
    by_finding, tallies = explanations(folder), []
    for finding, group in by_finding.items():
        grades = Counter(explanation.evidence for explanation in group.values())
        tallies.append([finding, str(len(group)), *(str(grades[grade]) for grade in hv.Evidence)])
    grade_names = [grade.capitalize() for grade in hv.Evidence]
    publish("real", markdown(["The literature finds", "Series", *grade_names], tallies))
    accepted = [
        [
            f"`{name}`",
            explanation.evidence,
            f"{explanation.d:.2f}",
            f"{explanation.lead:+.1f}",
            explanation.outcome.finding,
        ]
        for name, explanation in by_finding["long memory"].items()
    ]
    publish("accepted", markdown(["Series", "Evidence", "d", "ΔBIC", "Finding"], accepted))


if __name__ == "__main__":
    main(Path(sys.argv[1]) if sys.argv[1:] else Path(__file__).parents[2] / "shared" / "real")

"""Export an analysis for a scientific paper: a LaTeX table, and a paragraph on the methods."""

import re
from collections.abc import Sequence

from hurstviz._version import __version__
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.interval import ASSUMPTION
from hurstviz.core.inference.significance import JointTest
from hurstviz.options import declared
from hurstviz.text import TextTable, and_list, percent
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.models import removal_note

_LATEX_ESCAPES = {character: f"\\{character}" for character in "&%$#_{}"} | {
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
    "[": "{[}",  # LaTeX would read [ or * after a row's closing \\ as an argument of it
    "*": "{*}",
    "…": r"\ldots{}",
    "–": "--",
    "−": "$-$",
}
_REFERENCES = {
    "Weron 2002": (
        "Weron, R. (2002). Estimating long-range dependence: finite sample properties and "
        "confidence intervals. Physica A 312, 285–299."
    ),
    "Kass and Raftery 1995": (
        "Kass, R. E. and Raftery, A. E. (1995). Bayes factors. Journal of the American "
        "Statistical Association 90, 773–795."
    ),
    "Hurst 1951": (
        "Hurst, H. E. (1951). Long-term storage capacity of reservoirs. Transactions of the "
        "American Society of Civil Engineers 116, 770–799."
    ),
    "Anis and Lloyd 1976": (
        "Anis, A. A. and Lloyd, E. H. (1976). The expected value of the adjusted rescaled Hurst "
        "range of independent normal summands. Biometrika 63, 111–116."
    ),
    "Peng et al. 1994": (
        "Peng, C.-K., Buldyrev, S. V., Havlin, S., Simons, M., Stanley, H. E. and Goldberger, "
        "A. L. (1994). Mosaic organization of DNA nucleotides. Physical Review E 49, 1685–1689."
    ),
    "Geweke and Porter-Hudak 1983": (
        "Geweke, J. and Porter-Hudak, S. (1983). The estimation and application of long memory "
        "time series models. Journal of Time Series Analysis 4, 221–238."
    ),
    "Robinson 1995": (
        "Robinson, P. M. (1995). Gaussian semiparametric estimation of long range dependence. "
        "Annals of Statistics 23, 1630–1661."
    ),
    "Shimotsu 2010": (
        "Shimotsu, K. (2010). Exact local Whittle estimation of fractional integration with "
        "unknown mean and time trend. Econometric Theory 26, 501–540."
    ),
    "Fox and Taqqu 1986": (
        "Fox, R. and Taqqu, M. S. (1986). Large-sample properties of parameter estimates for "
        "strongly dependent stationary Gaussian time series. Annals of Statistics 14, 517–532."
    ),
    "Abry and Veitch 1998": (
        "Abry, P. and Veitch, D. (1998). Wavelet analysis of long-range-dependent traffic. IEEE "
        "Transactions on Information Theory 44, 2–15."
    ),
}
_METHODS = {
    "rs": ("rescaled range analysis", "Hurst 1951"),
    "dfa": ("detrended fluctuation analysis", "Peng et al. 1994"),
    "gph": ("periodogram regression", "Geweke and Porter-Hudak 1983"),
    "local_whittle": ("the local Whittle estimator", "Robinson 1995"),
    "exact_local_whittle": ("the exact local Whittle estimator", "Shimotsu 2010"),
    "whittle": ("Whittle's estimator", "Fox and Taqqu 1986"),
    "wavelet": ("the wavelet estimator", "Abry and Veitch 1998"),
}
_CUTOFF_OPTIONS = ("min_scale", "max_scale", "k")  # already stated by an estimator's `setting`


def latex_table(table: TextTable, caption: str) -> str:
    """Return rows of strings, header first, as a LaTeX table that needs no extra package."""
    header, *rows = (" & ".join(map(_escaped, row)) + r" \\" for row in table)
    lines = [
        r"\begin{table}",
        r"\centering\small",
        rf"\caption{{{_escaped(caption)}}}",
        rf"\begin{{tabular}}{{{'l' * len(table[0])}}}",
        r"\hline",
        header,
        r"\hline",
        *rows,
        r"\hline",
        r"\end{tabular}",
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    """Return the text on one line, with LaTeX's special characters escaped."""
    one_line = re.sub(r"[\s\x00-\x1f]+", " ", text)
    return "".join(_LATEX_ESCAPES.get(character, character) for character in one_line)


def methods_paragraph(
    explanation: Explanation, options: AnalysisOptions, estimates: Sequence[Fit], test: JointTest
) -> str:
    """Return a methods paragraph from which the analysis can be repeated, with its references."""
    data, cited = explanation.data, ["Weron 2002"]
    methods = [_method_in_words(estimate, cited) for estimate in estimates]
    sentences = [
        f"We analysed {data.description.subject} (origin: {data.provenance.origin}; transform: "
        f"{data.transform.name}): {data.description.summary}",
        *data.tidied.resampled,
        *data.tidied.repairs,
        *([removal_note(data, explanation.removal)] if data.recipe.remove else []),
        f"The Hurst exponent H of {estimates[0].length:,} values was estimated by "
        f"{and_list(methods)}.",
        f"Following Weron (2002), each estimate was compared with the same estimator on "
        f"{test.paths:,} simulated paths of {test.hypothesis.title} of the same length (seed "
        f"{options.seed}), which gave a {percent(options.level)} band and a two-sided p-value.",
    ]
    if len(estimates) > 1:
        sentences.append(
            "The joint p-value ranks the smallest of these p-values among those of the paths."
        )
    if options.intervals:
        sentences.append(ASSUMPTION)
    if not options.null:
        cited.append("Kass and Raftery 1995")
        sentences.append(
            "The verdict compares models with and without long memory, fitted by Whittle's "
            "likelihood, by their BIC (Kass and Raftery 1995); its interval for H is a profile "
            "likelihood interval."
        )
        if data.transform.measures_volatility:
            sentences.append("That H and its interval allow for observation noise.")
    sentences.append(f"All calculations were made with hurstviz {__version__}.")
    references = "\n".join(_REFERENCES[key] for key in sorted(cited))
    return f"{' '.join(' '.join(sentences).split())}\n\nReferences\n\n{references}\n"


def _method_in_words(estimate: Fit, cited: list[str]) -> str:
    """Return a phrase that names an estimator with its cutoffs, non-default options and citation.

    The citation keys are also appended to the list `cited`.
    """
    estimator = estimate.estimator
    if estimator.name not in _METHODS:
        return f'the function "{estimator.name}"'
    name, source = _METHODS[estimator.name]
    sources = [source]
    if getattr(estimator, "correction", None):
        sources.append("Anis and Lloyd 1976")
    cited += sources
    changed = [
        f"{option} = {getattr(estimator, option)}"
        for option, declaration in declared(type(estimator)).items()
        if option not in _CUTOFF_OPTIONS and getattr(estimator, option) != declaration.default
    ]
    details = ", ".join([estimator.label, estimator.setting, *changed])
    return f"{name} ({details}; {'; '.join(sources)})"

"""Describe an analysis in a paragraph for the methods section of a paper."""

from collections.abc import Sequence

from hurstviz._version import __version__
from hurstviz.analysis.options import AnalysisOptions
from hurstviz.core.estimators.fit import Fit
from hurstviz.core.inference.interval import ASSUMPTION
from hurstviz.core.inference.significance import JointTest
from hurstviz.options import declared
from hurstviz.text import and_list, percent
from hurstviz.verdict.explanation import Explanation
from hurstviz.verdict.wording.models import removal_note

_REFERENCES = {
    "Weron 2002": (
        "Weron, R. (2002). Estimating long-range dependence: finite sample properties and "
        "confidence intervals. Physica A 312, 285–299."
    ),
    "Kass and Raftery 1995": (
        "Kass, R. E. and Raftery, A. E. (1995). Bayes factors. Journal of the American "
        "Statistical Association 90, 773–795."
    ),
    "Lo and MacKinlay 1988": (
        "Lo, A. W. and MacKinlay, A. C. (1988). Stock market prices do not follow random walks: "
        "evidence from a simple specification test. Review of Financial Studies 1, 41–66."
    ),
    "Anis and Lloyd 1976": (
        "Anis, A. A. and Lloyd, E. H. (1976). The expected value of the adjusted rescaled Hurst "
        "range of independent normal summands. Biometrika 63, 111–116."
    ),
}
_CUTOFF_OPTIONS = ("min_scale", "max_scale", "k")  # already stated by an estimator's `setting`


def methods_paragraph(
    explanation: Explanation, options: AnalysisOptions, estimates: Sequence[Fit], test: JointTest
) -> str:
    """Return a methods paragraph from which the analysis can be repeated, with its references."""
    data, cited = explanation.data, {_REFERENCES["Weron 2002"]}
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
        if direction := explanation.direction:
            cited.add(_REFERENCES["Lo and MacKinlay 1988"])
            sentences.append(
                "Trending and reversal were tested by the variance ratio (Lo and MacKinlay 1988) "
                f"at horizons of 2 to {direction.horizons[-1]:,} values together."
            )
            sentences += direction.notes
        cited.add(_REFERENCES["Kass and Raftery 1995"])
        sentences.append(
            "The verdict compares models with and without long memory, fitted by Whittle's "
            "likelihood, by their BIC (Kass and Raftery 1995); its interval for H is a profile "
            "likelihood interval."
        )
        if data.transform.measures_volatility:
            sentences.append("That H and its interval allow for observation noise.")
    sentences.append(f"All calculations were made with hurstviz {__version__}.")
    references = "\n".join(sorted(cited))
    return f"{' '.join(' '.join(sentences).split())}\n\nReferences\n\n{references}\n"


def _method_in_words(estimate: Fit, cited: set[str]) -> str:
    """Return a phrase that names an estimator with its cutoffs, non-default options and citation.

    The full references are added to `cited`.
    """
    estimator = estimate.estimator
    if not estimator.source:
        return f'the function "{estimator.name}"'
    sources = dict([estimator.source])
    if getattr(estimator, "correction", None):
        sources["Anis and Lloyd 1976"] = _REFERENCES["Anis and Lloyd 1976"]
    cited.update(sources.values())
    changed = [
        f"{option} = {getattr(estimator, option)}"
        for option, declaration in declared(type(estimator)).items()
        if option not in _CUTOFF_OPTIONS and getattr(estimator, option) != declaration.default
    ]
    details = ", ".join([estimator.label, estimator.setting, *changed])
    return f"{estimator.full_name} ({details}; {'; '.join(sources)})"

"""`explain`, which gives the verdict on one series."""

from typing import Any

from hurstviz.errors import warn
from hurstviz.series.prepare import prepare
from hurstviz.series.recipe import Recipe
from hurstviz.series.transforms import transform_named
from hurstviz.values import inside
from hurstviz.verdict.explanation import DEFAULT_LEVEL, Explanation


def explain(
    data: Any,
    transform: str | None = Recipe.transform,
    *,
    level: float = DEFAULT_LEVEL,
    duplicates: str | None = None,
    every: str | int | None = None,
    aggregate: str | None = None,
) -> Explanation:
    r"""Say whether a series trends or reverts, and decide whether it has long memory.

    For a price, the variance ratio of its returns gives the `direction`. Long memory is decided by
    comparing models with and without it by BIC. Models on both sides may include cycles, a trend
    and shifts in level, so that these are not mistaken for long memory. This also gives the verdict
    of `analyze`.

    Parameters
    ----------
    data : array_like, Series, DataFrame, str or path
        The values of the series, or anything that `load` accepts. If there are dates, daily, weekly
        and yearly cycles are tried before other periods.
    transform : str
        What to analyse, such as "log returns" or "as is"; see `analyze`.
    level : float
        The confidence level. It sets the threshold for strong evidence, and the coverage of the
        confidence interval for H.
    duplicates : {None, "last", "first", "mean", "keep"}
        What to do with repeated dates; by default they are an error.
    every, aggregate
        The period to resample to, and how to combine the values in it; see `analyze`.

    Returns
    -------
    Explanation
        The verdict, H with its confidence interval, and the ranked models.

    Raises
    ------
    DataError
        If the data cannot be analysed (for example, fewer than 32 values, a constant series or
        repeated dates), or if an option is invalid.
    ChoiceNeeded
        If a file or table can be read in several ways. The message names the option that decides.
    DownloadError
        If the prices of a ticker cannot be downloaded.

    Notes
    -----
    Each model is a deterministic part, fitted by least squares, plus noise, fitted by Whittle's
    likelihood. Noise without long memory is white or ARMA. Noise with long memory is fractional
    Gaussian noise, its running sum, or ARFIMA with :math:`H = d + 1/2`. The evidence is the
    difference between the lowest Bayesian information criterion (BIC) on each side:

    .. math:: \Delta \mathrm{BIC} = \mathrm{BIC}_{\mathrm{without}} - \mathrm{BIC}_{\mathrm{with}}.

    For :math:`L` values at the 95% level, the evidence for long memory is "strong" above the
    threshold :math:`T = \ln L + 1`, "suggestive" from 2 to :math:`T`, "open" from −1 to 2, and
    "against" below −1. Only strong evidence is a claim of long memory. Several checks, such as for
    a unit root or a poor fit, can override this grade; the result then names the check.

    With fewer than 100 values the question is left open, and a few hundred seldom decide it. H is
    then poorly determined, so look at `interval` and `h_identified`.

    Do not use the verdict to tell long memory from short memory that lasts for a good part of the
    series, from a sum of short memories of different lengths, or from many small shifts: no method
    can. The page "The verdict" of the manual specifies the method, and "Validation" gives its
    measured error rates.

    References
    ----------
    - Kass, R. E. and Raftery, A. E. (1995). Bayes factors. *Journal of the American Statistical
      Association* 90, 773–795.
    - Hosking, J. R. M. (1981). Fractional differencing. *Biometrika* 68, 165–176.
    - Zhang, N. R. and Siegmund, D. O. (2007). A modified Bayes information criterion with
      applications to the analysis of comparative genomic hybridization data. *Biometrics* 63,
      22–32.

    Examples
    --------
    >>> hv.explain(hv.simulate("fgn", 2500, h=0.7)).conclusion
    'long memory'
    >>> explanation = hv.explain(hv.simulate("cycle", 2500, period=12))
    >>> explanation.conclusion, explanation.cycles
    ('explained', (12.0,))
    """
    level = inside(level, "level", 0, 1)
    recipe = Recipe(transform_named(transform).name, duplicates, every=every, aggregate=aggregate)
    explanation = Explanation(prepare(data, recipe), level)
    explanation.selection  # noqa: B018  (fit now, so that any error is raised by this call)
    if warning := explanation.data.description.warning:
        warn(warning)
    return explanation

"""`report`: write results as a single HTML file that opens offline."""

import os
from pathlib import Path

from hurstviz.analysis.comparison import Comparison
from hurstviz.analysis.difference import HDifference
from hurstviz.analysis.result import Analysis
from hurstviz.app.report import summaries
from hurstviz.app.report.document import Sheet, document
from hurstviz.app.views.explore.recording import explore_sheet
from hurstviz.core.cross_correlation import CrossCorrelation
from hurstviz.errors import OptionError
from hurstviz.progress import Progress, part, progress_bar

Result = Analysis | Comparison | HDifference | CrossCorrelation


def report(*analyses: Result, path: str | os.PathLike[str] | None = None) -> str:
    """Return a self-contained HTML report of one or more results, and optionally save it.

    The report opens offline. For an analysis it is the dashboard's Explore view, with working
    cutoff sliders. Several results get a menu.

    Parameters
    ----------
    *analyses : Analysis, Comparison, HDifference or CrossCorrelation
        Results of `analyze`, `compare`, `h_difference` or `dcca`. The tests of an analysis against
        further nulls are included if they have been run, as by reading its `tests`.
    path : str or path, optional
        The file to save the report to. An existing file is overwritten.

    Returns
    -------
    str
        The HTML of the report.

    Raises
    ------
    DataError
        If no result is given, or if a positional argument is none of these.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> "Nile flow" in hv.report(hv.analyze("nile"))
    True
    """
    if not analyses or not all(isinstance(result, Result) for result in analyses):
        raise OptionError(
            "report takes analyses, comparisons, differences and cross-correlations, and a file as "
            "path=."
        )
    with progress_bar() as progress:
        sheets = [
            _sheet_of(result, part(progress, position, len(analyses), "The report"))
            for position, result in enumerate(analyses)
        ]
    page = document(*sheets)
    if path is not None:
        Path(path).write_text(page, encoding="utf-8")
    return page


def _sheet_of(result: Result, progress: Progress) -> Sheet:
    if isinstance(result, Analysis):
        return explore_sheet(result, progress)
    if isinstance(result, HDifference):
        return summaries.difference_sheet(result)
    if isinstance(result, CrossCorrelation):
        return summaries.correlation_sheet(result)
    return summaries.sheet_of_comparison(result)

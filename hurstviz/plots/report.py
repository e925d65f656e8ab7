"""An analysis as one HTML file that opens offline."""

import os
from datetime import date
from pathlib import Path

import jinja2

from hurstviz._version import __version__
from hurstviz.analysis.export import FORMAT
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.text import TextTable, table_html
from hurstviz.errors import OptionError
from hurstviz.plots.explained import series_as_explained, spectrum_plot
from hurstviz.plots.forest import forest
from hurstviz.plots.loglog import loglog
from hurstviz.plots.series import series_plot
from hurstviz.plots.style import FONT, Figure, plotly_script


def report(*analyses: Analysis, path: str | os.PathLike[str] | None = None) -> str:
    """A self-contained page with each verdict, its plots, settings and origin. It opens offline.

    Parameters
    ----------
    *analyses : Analysis
        A section for each.
    path : str or path, optional
        Where to save the page.

    Returns
    -------
    str
        The HTML.

    Examples
    --------
    >>> "Nile flow" in hv.report(hv.analyze("nile"))
    True
    """
    if not analyses or not all(isinstance(analysis, Analysis) for analysis in analyses):
        raise OptionError("report takes analyses, such as *comparison.analyses.values().")
    source = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    sections = [
        {
            "analysis": analysis,
            "figures": _figures(analysis),
            "tables": map(table_html, _tables(analysis)),
        }
        for analysis in analyses
    ]
    page = environment.from_string(source).render(
        sections=sections,
        plotly=plotly_script().decode().replace("</script", r"<\/script"),
        font=FONT,
        format=FORMAT,
        version=__version__,
        today=date.today(),
    )
    if path is not None:
        Path(path).write_text(page, encoding="utf-8")
    return page


def _figures(analysis: Analysis) -> list[Figure]:
    data = analysis.data
    pairs = zip(analysis.estimates.values(), analysis.test.tests, strict=True)
    shown = [series_plot(data.series, data.noun or "analysed values")]
    if not analysis.options.null:
        shown = [series_as_explained(analysis.explanation), spectrum_plot(analysis.explanation)]
    return [
        series_plot(data.original, data.provenance.unit or "value"),
        *shown,
        forest(analysis),
        *(loglog(estimate, test) for estimate, test in pairs),
    ]


def _tables(analysis: Analysis) -> list[TextTable]:
    ranking = [] if analysis.options.null else [analysis.explanation.table()]
    return [*ranking, analysis.estimates_table(), analysis.nulls_table()]

"""Write results as a single HTML file that opens offline."""

import os
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from pathlib import Path
from typing import Any

import jinja2

from hurstviz._version import __version__
from hurstviz.analysis.result import Analysis
from hurstviz.analysis.wording import lo_and_qu_sentences
from hurstviz.core.inference.cutoffs import bands_by_cutoff, fits_by_cutoff, has_cutoff
from hurstviz.core.plots.cutoffs import h_against_cutoff
from hurstviz.core.plots.forest import forest
from hurstviz.core.plots.loglog import loglog
from hurstviz.core.plots.saving import figure_csv, file_stem
from hurstviz.core.plots.series import series_plot
from hurstviz.core.plots.style import FONT, Figure, plotly_script
from hurstviz.errors import OptionError
from hurstviz.export import FORMAT
from hurstviz.resources import bundled
from hurstviz.text import TextTable, list_html, table_html

_STATIC = Path(__file__).parents[1] / "core/plots/static"
_MAX_CSV_POINTS = 100_000  # for each plotted line, since its CSV is embedded in the report
READING_THE_TABLE = (
    "A null band is where the estimate falls without long memory. Stars mark the 90%, 95% and 99% "
    "levels. Published bands are Weron's (2002), made for dyadic box sizes and shown where their "
    "cutoffs apply; the verdict never rests on them."
)


@dataclass(frozen=True)
class Section:
    """The content of one section of an HTML report, usually the result for one series.

    The first of the `sentences` is the headline. `figures` maps titles to figures.
    """

    subject: str
    sentences: Sequence[str]
    figures: Mapping[str, Figure]
    tables: Sequence[TextTable]
    notes: Sequence[str]
    settings: Mapping[str, Any]
    remarks: Sequence[str] = ()
    json: str = ""
    meaning: str = ""  # the HTML under the heading "What it means"


def report(*analyses: Analysis, path: str | os.PathLike[str] | None = None) -> str:
    """Return a self-contained HTML report of one or more analyses, and optionally save it.

    The report gives each verdict with its plots, tables, settings and the origin of the data. It
    opens offline.

    Parameters
    ----------
    *analyses : Analysis
        Results of `analyze`. Each gets a section.
    path : str or path, optional
        The file to save the report to. An existing file is overwritten.

    Returns
    -------
    str
        The HTML of the report.

    Raises
    ------
    DataError
        If no analysis is given, or if a positional argument is not an `Analysis`.
    OSError
        If the file cannot be written.

    Examples
    --------
    >>> "Nile flow" in hv.report(hv.analyze("nile"))
    True
    """
    if not analyses or not all(isinstance(analysis, Analysis) for analysis in analyses):
        raise OptionError(
            "report takes analyses, such as *comparison.analyses.values(), and a file as path=."
        )
    page = report_of(*map(_section, analyses))
    if path is not None:
        Path(path).write_text(page, encoding="utf-8")
    return page


def report_of(*sections: Section) -> str:
    """Render the sections as one HTML page, with plotly, scripts and styles embedded."""
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined)
    environment.filters.update(table=table_html, plots=_plots, words=_setting_as_text)
    source = Path(__file__).with_name("report.html.j2").read_text(encoding="utf-8")
    return environment.from_string(source).render(
        sections=sections,
        plotly=plotly_script().decode().replace("</script", r"<\/script"),
        script=bundled(_STATIC / "report.js"),
        style=(_STATIC / "tools.css").read_text(encoding="utf-8"),
        font=FONT,
        format=FORMAT,
        version=__version__,
        today=date.today(),
    )


def _plots(section: Section) -> Iterable[dict[str, Any]]:
    """Yield each figure of a section with its title, caption, file name and CSV for download."""
    for title, figure in section.figures.items():
        names = {"label": title, "caption": section.subject}
        file = file_stem(section.subject, title)
        yield {"figure": figure, **names, "file": file, "csv": figure_csv(figure, _MAX_CSV_POINTS)}


def _setting_as_text(value: Any) -> str:
    """Format an option's value for the report, such as "yes" for True or "rs, dfa" for a list."""
    if isinstance(value, Mapping):
        return ", ".join(f"{name} {item}" for name, item in value.items())
    if isinstance(value, tuple | list):
        return ", ".join(map(str, value))
    if value is None or isinstance(value, bool):
        return {None: "none", True: "yes", False: "no"}[value]
    return str(value)


def settings_of(options: Mapping[str, Any]) -> dict[str, Any]:
    """Return the options to list in a report: those that are not None, and `correction`.

    `correction` is always listed, because there None means that R/S is not corrected.
    """
    return {
        name: value for name, value in options.items() if value is not None or name == "correction"
    }


def _implications_and_forecast(analysis: Analysis) -> tuple[str, dict[str, Figure]]:
    """Return the HTML on error bars, risk and backtest, and a dict {title: forecast figure}.

    The figure is left out if the forecast's intervals failed the backtest.
    """
    html = ""
    try:
        implications = analysis.explanation.implications
        html = implications.summary().html()
        outlook = implications.outlook
        html += list_html([*outlook.notes, outlook.backtest.sentence])
        return html, {} if outlook.failure else {"The forecast": outlook.figure()}
    except Exception as error:  # the rest of the report is still worth having
        fault = f"Part of this could not be worked out ({type(error).__name__}: {error})."
        return html + list_html([fault]), {}


def _section(analysis: Analysis) -> Section:
    """Collect the sentences, figures, tables and settings of one analysis for the report."""
    data, by_models = analysis.data, not analysis.options.null
    figures = {}
    if data.transform.noun:
        figures["The series as given"] = series_plot(data.original, data.provenance.unit or "value")
    if by_models:
        figures["The values analysed"] = analysis.explanation.series_figure()
        if analysis.direction:
            figures["The variance ratio"] = analysis.direction.figure()
        figures["The spectrum"] = analysis.explanation.spectrum_figure()
    else:
        figures["The values analysed"] = series_plot(data.series, data.transform.noun or "value")
    model_interval = analysis.interval_to_draw
    figures["Each H on its null band"] = forest(
        analysis.tested(), analysis.intervals, model_interval
    )
    for estimate, test in analysis.tested():
        figures[f"{estimate.estimator.label} log-log plot"] = loglog(estimate, test)
    options = analysis.options
    for estimate in analysis.estimates.values():
        if has_cutoff(estimate.estimator):
            fits = fits_by_cutoff(estimate)
            bands = bands_by_cutoff(fits, options.level, options.paths, options.seed)
            title = f"{estimate.estimator.label} against its cutoff"
            figures[title] = h_against_cutoff(estimate, fits, bands)
    ranking = [analysis.explanation.table()] if by_models else []
    meaning, forecast = _implications_and_forecast(analysis)
    figures |= forecast
    settings = {
        "transform": analysis.transform,
        **data.recipe.steps(),
        **analysis.options.as_dict(),
    }
    return Section(
        data.description.subject,
        [analysis.verdict, *analysis.volatility_lines, *analysis.lines],
        figures,
        [*ranking, analysis.estimates_table(), analysis.nulls_table()],
        [f"Origin: {data.provenance.origin}.", *analysis.notes],
        settings_of(settings),
        [READING_THE_TABLE, *lo_and_qu_sentences(analysis.explanation, options.seed)],
        analysis.to_json(),
        meaning,
    )

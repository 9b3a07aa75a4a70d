"""The report: one HTML file with no script, which loads nothing from anywhere."""

from __future__ import annotations

import io
import re
import warnings
from collections.abc import Mapping
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup

from geoplan import __version__
from geoplan.report.atomic import StrPath, replacing
from geoplan.report.contents import Contents, meaning, trend
from geoplan.results import Chart, HeatChart, Result, wording
from geoplan.wording import format_number, format_value

_CHART_WIDTH = 490


def write_report(
    result: Result,
    path: StrPath,
    *,
    title: str | None = None,
    scenarios: Mapping[str, Result] | None = None,
) -> None:
    """Write a page with the verdict, figures, maps, charts and tables, which works offline.

    `title` is the study's. `scenarios` are results by name, which are set side by side.
    """
    with replacing(path) as temporary:
        put_report(Contents(result, title, scenarios), temporary)


def write_pdf(
    result: Result,
    path: StrPath,
    *,
    title: str | None = None,
    scenarios: Mapping[str, Result] | None = None,
) -> None:
    """Write the report on A4 pages, without its long tables."""
    from geoplan.report.pdf import pdf_of

    with replacing(path) as temporary:
        temporary.write_bytes(pdf_of(Contents(result, title, scenarios)))


def put_report(contents: Contents, path: Path) -> None:
    path.write_text(_page(contents), encoding="utf-8", errors="replace")


def notebook_view(result: Result) -> str:
    """The report without its charts and details, in a frame that keeps its styles to itself."""
    tables = tuple(table for table in result.tables if table.headline)
    page = _page(Contents(replace(result, tables=tables, charts=())))
    frame = Markup(
        '<iframe srcdoc="{}" sandbox style="width: 100%; height: {}px; border: 0"></iframe>'
    )
    return str(frame.format(page, 900 if result.layers else 450))


def _page(contents: Contents) -> str:
    from geoplan.report.maps import draw_maps

    result = contents.result
    return _template().render(
        result=result,
        atlas=draw_maps(result),
        charts=[_chart_svg(chart, index) for index, chart in enumerate(result.charts)],
        contents=contents,
        headline=contents.tables(headline=True),
        details=contents.tables(headline=False),
        version=__version__,
    )


@cache
def _template() -> jinja2.Template:
    folder = resources.files("geoplan_resources") / "report"
    environment = jinja2.Environment(
        loader=jinja2.FunctionLoader(lambda name: (folder / name).read_text(encoding="utf-8")),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
    )
    environment.globals.update(
        wording=wording,
        format_number=format_number,
        format_value=format_value,
        meaning=meaning,
        trend=trend,
    )
    return environment.get_template("report.html")


def _chart_svg(chart: Chart, index: int) -> tuple[Markup, bool]:
    """The drawing, and whether it takes the page's whole width."""
    from matplotlib import figure, rc_context

    from geoplan.report.charts import chart_height, draw_chart

    is_wide = isinstance(chart, HeatChart) and len(chart.columns) > 12
    width = _CHART_WIDTH * (2 if is_wide else 1)
    drawing, text = figure.Figure((width / 100, chart_height(chart, width) / 100)), io.StringIO()
    settings: Any = {"svg.fonttype": "none", "svg.hashsalt": str(index), "svg.image_inline": True}
    with rc_context(settings), warnings.catch_warnings():
        warnings.simplefilter("ignore")  # The browser has the letters that matplotlib lacks.
        draw_chart(chart, drawing)
        drawing.savefig(
            text, format="svg", metadata=dict.fromkeys(("Creator", "Date", "Format", "Type"))
        )
    box, body = re.findall(r'<svg [^>]*viewBox="([^"]*)"[^>]*>(.*)', text.getvalue(), re.S)[0]
    # Matplotlib has escaped the texts. Its style sheet would reach the whole page.
    body = re.sub(r'<style.*?</style>|(?<=<g) id="[^"]*"', "", body, flags=re.S)
    head = Markup('<svg viewBox="{}" role="img" aria-label="{}">').format(box, chart.title)
    return head + Markup(body), is_wide

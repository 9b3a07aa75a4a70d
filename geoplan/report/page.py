"""The report: one HTML file with no script, which loads nothing from anywhere."""

from __future__ import annotations

import io
import re
import warnings
from dataclasses import replace
from functools import cache
from importlib import resources
from pathlib import Path
from typing import Any, NamedTuple

import jinja2
import pandas as pd
from markupsafe import Markup

from geoplan import __version__
from geoplan.report.atomic import StrPath, replacing
from geoplan.report.frames import attributes
from geoplan.report.printing import heading_of, is_numeric, printed
from geoplan.results import Chart, Figure, HeatChart, Result, Table, wording
from geoplan.solver.proof import Proof
from geoplan.wording import format_number, format_value

MOST_ROWS, MOST_COLUMNS = 200, 30
_CHART_WIDTH = 490


class Sheet(NamedTuple):
    """A table ready to print. `columns` holds (heading, whether it is numeric)."""

    table: Table
    columns: list[tuple[str, bool]]
    rows: list[tuple[str, ...]]
    is_cut: bool


def write_report(result: Result, path: StrPath) -> None:
    """Write a page with the verdict, figures, maps, charts and tables, which works offline."""
    with replacing(path) as temporary:
        put_report(result, temporary)


def put_report(result: Result, path: Path) -> None:
    path.write_text(_page(result), encoding="utf-8", errors="replace")


def notebook_view(result: Result) -> str:
    """The report without its charts and details, in a frame that keeps its styles to itself."""
    tables = tuple(table for table in result.tables if table.headline)
    page = _page(replace(result, tables=tables, charts=()))
    frame = Markup(
        '<iframe srcdoc="{}" sandbox style="width: 100%; height: {}px; border: 0"></iframe>'
    )
    return str(frame.format(page, 900 if result.layers else 450))


def _page(result: Result) -> str:
    from geoplan.report.maps import draw_maps

    tables = [table for table in result.tables if table.frame.size]
    return _template().render(
        result=result,
        atlas=draw_maps(result),
        charts=[_chart_svg(chart, index) for index, chart in enumerate(result.charts)],
        headline=[_sheet(table) for table in tables if table.headline],
        details=[_sheet(table) for table in tables if not table.headline],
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
        meaning=_meaning,
        trend=_trend,
    )
    return environment.get_template("report.html")


def _meaning(proof: Proof) -> str:
    """The proof for a reader who has never met a bound."""
    if proof.status == "infeasible":
        return "At least one limit must be relaxed."
    if proof.objective is None:
        return "A plan may still exist. Allow more time."
    if proof.bound is None:
        return "The plan meets every limit, but a better one may exist."
    if not proof.gap:
        return "With these data and limits, no other plan is better."
    objective, bound = map(format_number, (proof.objective, proof.bound))
    if objective == bound:
        return "With these data and limits, no other plan is better by more than that."
    return (
        f"The plan meets every limit and scores {objective}. "
        f"With these data and limits, no plan can do better than {bound}."
    )


def _trend(figure: Figure) -> str:
    if figure.better is None or not figure.change or abs(figure.change) < 1e-9:
        return "level"
    return "better" if (figure.change < 0) == (figure.better == "lower") else "worse"


def _sheet(table: Table) -> Sheet:
    whole = attributes(table.frame)
    shown: pd.DataFrame = whole.iloc[:MOST_ROWS, :MOST_COLUMNS]
    columns = [(heading_of(name), is_numeric(cells)) for name, cells in shown.items()]
    return Sheet(table, columns, printed(shown), shown.shape != whole.shape)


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

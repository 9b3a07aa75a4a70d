"""Picks the drawing for a chart's kind."""

from __future__ import annotations

from matplotlib.figure import Figure

from geoplan.report.charts.flow import draw_flows, flows_height
from geoplan.report.charts.graph import draw_graph
from geoplan.report.charts.rows import draw_bars, draw_heat, draw_ranges, rows_height
from geoplan.report.charts.style import FONT, LETTER, size_of, wrapped
from geoplan.report.charts.xy import draw_xy
from geoplan.results import BarChart, Chart, FlowChart, GraphChart, RangeChart, XYChart
from geoplan.results.palette import DARK, LIGHT


def draw_chart(chart: Chart, figure: Figure, *, dark: bool = False) -> None:
    """Replace the figure's content with the chart.

    The drawing suits the figure's present size, so draw again after a resize. Where rows do not
    fit, the first ones are shown and the title says so.
    """
    theme = DARK if dark else LIGHT
    figure.clear()
    figure.set_facecolor(theme.paper)
    figure.set_layout_engine("constrained", w_pad=0.06, h_pad=0.04)
    axes = figure.add_subplot(facecolor=theme.paper, axisbelow=True)
    axes.spines[:].set_visible(False)
    axes.tick_params(length=0, labelsize=FONT, labelcolor=theme.faint_ink)
    remark = ""
    if isinstance(chart, XYChart):
        draw_xy(chart, axes, theme)
    elif isinstance(chart, FlowChart):
        draw_flows(chart, axes, theme)
    elif isinstance(chart, GraphChart):
        remark = draw_graph(chart, axes, theme)
    elif isinstance(chart, BarChart):
        remark = draw_bars(chart, axes, theme)
    elif isinstance(chart, RangeChart):
        remark = draw_ranges(chart, axes, theme)
    else:
        remark = draw_heat(chart, axes, theme)
    title = f"{chart.title} ({remark})" if remark else chart.title
    letters = size_of(axes)[0] / (LETTER * 1.25)
    figure.suptitle(
        wrapped(title, letters, 3), x=0.012, ha="left", size=9.5, weight="bold", color=theme.ink
    )


def chart_height(chart: Chart, width: float = 450) -> int:
    """The height at which the chart reads well. Both are in pixels, at 100 to the inch."""
    if isinstance(chart, XYChart):
        points = 230.0
    elif isinstance(chart, FlowChart):
        points = flows_height(chart, width * 0.72)
    elif isinstance(chart, GraphChart):
        points = 40 + 36 * min(len(set(chart.levels)), 20)
    else:
        points = rows_height(chart, width * 0.72)
    return round(max(points, 130) / 0.72)

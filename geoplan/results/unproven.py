"""A result's own proof says nothing of the other plans on its charts."""

from __future__ import annotations

from dataclasses import replace

from geoplan.results.charts import Chart, Series, XYChart
from geoplan.results.result import Result
from geoplan.wording import format_gap, listed


def with_unproven_marked(result: Result) -> Result:
    """Rings each charted plan that is not proven optimal, and names it in a warning."""
    gaps = {
        index: plan.proof.gap
        for index, plan in enumerate(result.plans)
        if plan.proof is not None and plan.proof.status == "feasible"
    }
    charted: set[int] = set()

    def marked(chart: Chart) -> Chart:
        if not isinstance(chart, XYChart):
            return chart
        points = [
            point
            for series in chart.series
            for point in zip(series.x, series.y, series.plans, strict=False)
            if point[2] in gaps
        ]
        if not points:
            return chart
        xs, ys, plans = zip(*points, strict=True)
        charted.update(plans)
        rings = Series("Not proven optimal", xs, ys, "rings", plans=plans)
        return replace(chart, series=(*chart.series, rings))

    charts = tuple(map(marked, result.charts))
    if not charted:
        return result
    names = listed(
        f'"{result.plans[index].title}" '
        + ("(no bound)" if gap is None else f"(gap at most {format_gap(gap)})")
        for index, gap in gaps.items()
        if index in charted
    )
    warning = f"Not proven optimal, and so ringed on the chart: {names}."
    return replace(result, charts=charts, warnings=(warning, *result.warnings))

"""Adds the next-best plans and the curve over the number of sites to a result."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

import pandas as pd

from geoplan.location import Plan
from geoplan.location.result import ResultBuilder
from geoplan.location.time_sharing import CURVE_TITLE
from geoplan.results import Result, Series, Table, XYChart
from geoplan.wording import listed

_CRITERIA = {
    "cost": "min",
    "mean_distance": "min",
    "longest_distance": "min",
    "covered_share": "max",
}


def with_next_best(result: Result, builder: ResultBuilder, plans: list[Plan]) -> Result:
    best = plans[0]
    names = [f"Plan {place}" for place in range(1, len(plans) + 1)]
    overview = pd.DataFrame(
        {
            "id": name,
            "objective": plan.objective,
            "behind_share": abs((plan.objective or 0) / best.objective - 1)
            if best.objective
            else 0,
            "status": plan.status,
            "gap": plan.gap,
            "sites": ", ".join(builder.site_names(plan)),
        }
        for name, plan in zip(names, plans, strict=True)
    )
    measures = pd.DataFrame(builder.measures(plan) for plan in plans)
    criteria = {name: way for name, way in _CRITERIA.items() if name in measures}
    note = "A runner-up's status and gap hold among the plans that are not listed before it."
    if best.problem.p is None:
        note += " Plans that merely add a site which no one needs are left out."
    title = "The best plan and the next best"
    tables = (
        Table("next_best", title, overview, note, headline=True, headings=_headings(best)),
        Table(
            "alternatives",
            "The plans' criteria, for ranking",
            overview[["id", "sites"]].join(measures[list(criteria)]),
        ),
        Table(
            "criteria",
            "Criteria, for ranking",
            pd.DataFrame({"criterion": list(criteria), "direction": list(criteria.values())}),
        ),
    )
    numbered = dict(enumerate(plans, 1))
    result = _with_plans(result, builder, numbered, "The next-best plans", "Plan", "Plan {}")
    data = {**result.data, "next_best": [builder.record(plan) for plan in plans[1:]]}
    return replace(result, tables=(*result.tables, *tables), data=data)


def with_curve(result: Result, builder: ResultBuilder, plans: dict[int, Plan]) -> Result:
    monitor = builder.instance.request.monitor
    if lacking := [str(p) for p, plan in plans.items() if plan.status == "no-solution"]:
        monitor.warn(f"The curve has no point at {listed(lacking)}: the search ended first.")
    frame = pd.DataFrame(
        {
            "open": p,
            "objective": plan.objective,
            "status": plan.status,
            "gap": plan.gap,
            "mean_distance": plan.mean_distance if plan.proof.has_plan else None,
            "longest_distance": plan.longest_distance if plan.proof.has_plan else None,
            "sites": ", ".join(builder.site_names(plan)),
        }
        for p, plan in plans.items()
    )
    found = {p: plan for p, plan in plans.items() if plan.proof.has_plan}
    shares = {p: builder.measures(plan).get("covered_share") for p, plan in found.items()}
    title, first = "The best plan for each number of sites", len(result.plans)
    marks = _today_marked(builder)
    result = _with_plans(result, builder, plans, title, "Sites open", CURVE_TITLE, marks)
    if found and None not in shares.values():
        frame.insert(2, "covered_share", frame["open"].map(shares))
        chart = _coverage_chart(builder, shares, first)
        # Where coverage is the objective, the chart of the objective says the same.
        kept = 0 if next(iter(found.values())).problem.maximises else 1
        result = replace(result, charts=(*result.charts[:kept], chart, *result.charts[1:]))
    headings = _headings(next(iter(plans.values())))
    return replace(
        result,
        tables=(*result.tables, Table("curve", title, frame, headline=True, headings=headings)),
        data={**result.data, "curve": [{"open": p, **builder.record(plans[p])} for p in plans]},
    )


def _today_marked(builder: ResultBuilder) -> tuple[Series, ...]:
    if builder.today is None or not builder.instance.problem.rules.minimises_cost:
        return ()
    count, cost = float(builder.today.opened.sum()), builder.objective(builder.today)
    return (Series("Today", (count,), (cost,), "highlight"),)


def _headings(plan: Plan) -> dict[str, str]:
    return {"open": "Sites open", "objective": plan.problem.rules.objective_label}


def _coverage_chart(builder: ResultBuilder, shares: dict[int, Any], first_plan: int) -> XYChart:
    problem, counts = builder.instance.problem, tuple(map(float, shares))
    leads_to = tuple(range(first_plan, first_plan + len(shares)))
    series = [Series("Plans", counts, tuple(100 * s for s in shares.values()), plans=leads_to)]
    if problem.cover is not None:
        series.append(Series("Asked for", (min(counts), max(counts)), (100 * problem.cover,) * 2))
    title = f"Demand within {builder.radius} for each number of sites"
    return XYChart(title, "Sites open", "Demand (%)", tuple(series))


def _with_plans(
    result: Result,
    builder: ResultBuilder,
    plans: dict[int, Plan],
    title: str,
    axis: str,
    name: str,
    marks: tuple[Series, ...] = (),
) -> Result:
    """Adds the plans as whole results, and a chart whose points lead to them."""
    plans = {x: plan for x, plan in plans.items() if plan.proof.has_plan}
    if not plans:
        return result
    first = len(result.plans)
    series = Series(
        "Plans",
        tuple(map(float, plans)),
        tuple(plan.objective or 0.0 for plan in plans.values()),
        plans=tuple(range(first, first + len(plans))),
    )
    chart = XYChart(title, axis, builder.instance.problem.rules.objective_label, (series, *marks))
    wholes = (replace(builder(plan), title=name.format(x)) for x, plan in plans.items())
    return replace(result, charts=(chart, *result.charts), plans=(*result.plans, *wholes))

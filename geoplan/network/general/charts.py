"""A network plan's charts."""

from __future__ import annotations

from collections.abc import Mapping

import pandas as pd

from geoplan.network.general.flow_charts import flow_charts
from geoplan.network.general.from_tables import NetworkStudy
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.result_tables import periods_by_kind
from geoplan.network.result import cost_chart, load_chart
from geoplan.results import BarChart, Chart


def charts_of(
    study: NetworkStudy,
    plan: NetworkPlan,
    costs: Mapping[str, Mapping[str, float]],
    sites: pd.DataFrame,
) -> tuple[Chart, ...]:
    problem = plan.problem
    short = {
        name: {k.removeprefix("Transport: "): v for k, v in own.items()}
        for name, own in costs.items()
    }
    charts = [
        *flow_charts(study, plan),
        cost_chart(short),
        *load_chart(sites.rename(columns={"group": "kind"}), problem.load_unit),
    ]
    if len(problem.periods) > 1:
        series = tuple((kind, tuple(own.tolist())) for kind, own in periods_by_kind(plan).items())
        title = "Cost in each period, before discounting"
        charts.append(BarChart(title, problem.periods, series, "Cost", stacked=True))
    if len(problem.scenarios) > 1:
        own = (("Cost", tuple(plan.by_scenario["cost"].tolist())),)
        charts.append(BarChart("Cost in each scenario", problem.scenarios, own, "Cost"))
    return tuple(charts)

"""A network plan as a result."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Flags
from geoplan.multiobjective.problem import Candidate
from geoplan.multiobjective.results.presenter import plan_record
from geoplan.network.general import result_tables as frames
from geoplan.network.general.charts import charts_of
from geoplan.network.general.from_tables import NetworkStudy
from geoplan.network.general.layers import layers_of
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.problem import GroupLimit, NetworkProblem
from geoplan.network.result import cost_frame, summary_of
from geoplan.network.result_tables import shown
from geoplan.results import Figure, Result, Table
from geoplan.results.frames import names_of, records
from geoplan.results.wording import among_candidates
from geoplan.solver.infeasibility import ids_where
from geoplan.solver.proof import Proof
from geoplan.tables.specs import suggested
from geoplan.wording import format_number, listed

TITLE = "Supply network"


def open_ids(plan: NetworkPlan) -> tuple[str, ...]:
    return ids_where(plan.problem.places, np.asarray(plan.open.any(axis=1)))


def open_counts(problem: NetworkProblem, plan: NetworkPlan) -> dict[str, int]:
    """The most that are open at once, for each group with a choice."""
    groups = _groups_with_choice(problem).items()
    return {f"{name} open": int(plan.open[rows].sum(axis=0).max()) for name, rows in groups}


def _groups_with_choice(problem: NetworkProblem) -> dict[str, Flags]:
    """Their sites by heading. Where nothing is to be chosen, these are all the groups."""
    required = problem.sites.with_status("required")
    groups = {group: problem.sites.in_group(group) for group in dict.fromkeys(problem.sites.groups)}
    return {
        f"{group[0].upper()}{group[1:]}": members
        for group, members in groups.items()
        if not required[members].all() or required.all()
    }


def _scope(study: NetworkStudy) -> str:
    facilities = study.problem.sites.facilities
    free = facilities.allowed & ~facilities.required
    return among_candidates(int(free.sum())) if suggested(study.tables["sites"])[free].any() else ""


def result_of(
    study: NetworkStudy,
    candidate: Candidate[NetworkPlan],
    baseline: Candidate[NetworkPlan] | None,
    proof: Proof,
    head: tuple[Figure, ...],
) -> Result:
    plan, today = candidate.plan, baseline.plan if baseline else None
    sites, customers = frames.sites_frame(study, plan), frames.customers_frame(study, plan)
    flows, own_costs = (
        frames.flows_frame(study, plan, expected=True),
        frames.costs_by_kind(study, plan),
    )
    costs = {"This plan": own_costs}
    data: dict[str, Any] = {"objectives": plan.values, "costs": own_costs}
    if plan.problem.load_unit:
        data["load_unit"] = plan.problem.load_unit
    if today is not None:
        before = frames.costs_by_kind(study, today)
        kinds = sorted(own_costs | before, key=lambda kind: not kind.startswith("Transport"))
        costs = {
            name: {k: own.get(k, 0.0) for k in kinds}
            for name, own in (("This plan", own_costs), ("Today", before))
        }
        data["today"] = plan_record(today.values, open_ids(today))
    tables = _tables(study, plan, sites, customers, flows)
    data |= {table.name: records(table.frame) for table in tables} | {
        "sites": records(shown(sites))
    }
    tables.insert(1, Table("costs", "Costs", cost_frame(costs), _sums_note(plan), headline=True))
    figures, scope = list(head), _scope(study)
    if _unserved_share(plan) or (today and _unserved_share(today)):
        figures.append(
            Figure(
                "Left unserved",
                _unserved_share(plan),
                "%",
                _unserved_share(today) if today else None,
                "lower",
            )
        )
    return Result(
        TITLE,
        f"The choice is {scope}. " * bool(scope) + _summary(study, plan, sites),
        proof,
        tuple(figures),
        tuple(tables),
        layers_of(study, plan, sites, customers, flows),
        charts_of(study, plan, costs, sites),
        data=data,
        warnings=_circling(plan) if plan.problem.sites.min_loads.any() else (),
        notes=tuple(map(_described, plan.problem.group_limits)),
        credits=study.travel.credits,
        scope=scope,
    )


def _described(limit: GroupLimit) -> str:
    ends = [f"at least {limit.min_open:g}"] * (limit.min_open > 0)
    ends += [f"at most {limit.max_open:g}"] * (limit.max_open < np.inf)
    return f"The number of {limit.group} that are open is {listed(ends)}."


def _tables(
    study: NetworkStudy,
    plan: NetworkPlan,
    sites: pd.DataFrame,
    customers: pd.DataFrame,
    flows: pd.DataFrame,
) -> list[Table]:
    periods, scenarios, note = (
        len(plan.problem.periods) > 1,
        len(plan.problem.scenarios) > 1,
        _sums_note(plan),
    )
    dull = ["idle"] * (not sites["idle"].any()) + ["group"] * (sites["group"].nunique() == 1)
    changes = frames.changes_frame(study, plan)
    own_cost = "A site's cost leaves out transport."
    own_cost += (
        " Its load is that of all periods, and its capacity share that of the fullest." * periods
    )
    tables = [
        Table("sites", "Open sites", shown(sites.drop(columns=dull)), own_cost, headline=True),
        Table(
            "changes",
            "What opens and closes",
            shown(changes),
            headline=periods and len(changes) > 0,
        ),
    ]
    if scenarios:
        frame = frames.scenario_costs_frame(plan)
        tables.append(
            Table("scenario_costs", "Each scenario with these sites", frame, headline=True)
        )
    if periods:
        tables.append(Table("period_costs", "Costs by period", frames.period_costs_frame(plan)))
    rest = plan.values["cost"] - customers["cost_to_serve"].sum()
    serving = "Each customer bears its share of the costs along the way of its goods."
    if abs(rest) > 1e-6 * abs(plan.values["cost"]):
        serving += (
            f" A further {format_number(rest)}, such as for opening or idle sites, falls on none."
        )
    expected = "Expected over the scenarios." if scenarios else ""
    return [
        *tables,
        Table("site_costs", "Costs by site", shown(frames.site_costs_frame(study, plan)), note),
        Table("loads", "Loads and use of capacity", shown(frames.loads_frame(study, plan))),
        Table(
            "activities", "Supply, disposal and stock", shown(frames.activities_frame(study, plan))
        ),
        Table(
            "group_flows",
            "Flows from group to group",
            shown(frames.group_flows_frame(study, plan, flows)),
            expected,
        ),
        Table("cost_to_serve", "Cost to serve", shown(customers), f"{serving} {note}".strip()),
        Table("flows", "Flows", shown(frames.flows_frame(study, plan))),
    ]


def _sums_note(plan: NetworkPlan) -> str:
    problem, words = plan.problem, []
    if len(problem.periods) > 1:
        words.append(f"{'discounted and ' if problem.discount_rate else ''}summed over the periods")
    if len(problem.scenarios) > 1:
        words.append("weighted by the scenarios' probabilities")
    return f"Costs are {', and '.join(words)}." if words else ""


def _unserved_share(plan: NetworkPlan) -> float:
    loads = plan.load_of(plan.unserved_demand + plan.unserved_returns).sum(axis=(0, 1))
    return float(loads @ plan.problem.probabilities) / plan.problem.ordered_load


def _summary(study: NetworkStudy, plan: NetworkPlan, sites: pd.DataFrame) -> str:
    """Such as "Depots: keep D1; open D6; open D5 in 2029." Groups with no choice are left out."""
    problem, names = plan.problem, names_of(study.tables["sites"])
    today = problem.sites.facilities.open_today
    steps = [("keep", today & plan.open.all(axis=1), "")]
    changes = np.diff(plan.open.astype(int), prepend=today[:, None])
    for n, period in enumerate(problem.periods):
        when = f" in {period}" if n else ""
        steps += [("open", changes[:, n] > 0, when), ("close", changes[:, n] < 0, when)]
    groups = [
        (heading, [(verb, names[rows & members], when) for verb, rows, when in steps])
        for heading, members in _groups_with_choice(problem).items()
    ]
    return summary_of(groups, sites)


def _circling(plan: NetworkPlan) -> tuple[str, ...]:
    """The rules let goods go round between sites, which nobody would do."""
    lanes, shape = plan.lanes, plan.problem.shape
    between = np.maximum(lanes.origin, lanes.destination) < shape[0]
    lane, *when = np.nonzero(plan.flows * between[:, None, None])
    ends = [
        np.ravel_multi_index((e[lane], lanes.product[lane], *when), shape)
        for e in (lanes.origin, lanes.destination)
    ]
    graph = sparse.csr_array((np.ones(len(lane)), ends), shape=(np.prod(shape),) * 2)
    _, labels = connected_components(graph, connection="strong")
    circling = (np.bincount(labels)[labels] > 1).reshape(shape).any(axis=(1, 2, 3))
    if not circling.any():
        return ()
    names = listed(ids_where(plan.problem.places, circling))
    return (f"Goods go round between {names}, only to count towards a min_load.",)

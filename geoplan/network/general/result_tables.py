"""A network plan as tables. An unnamed period, scenario or mode is an empty cell."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np
import pandas as pd

from geoplan.arrays import Floats, Indices
from geoplan.network.general.cost_to_serve import cost_to_serve
from geoplan.network.general.from_tables import NetworkStudy
from geoplan.network.general.plan import NetworkPlan
from geoplan.results.frames import names_of

_KINDS = {
    "transport": "Transport",
    "supply": "Buying and making",
    "handling": "Handling",
    "holding": "Holding stock",
    "disposal": "Disposal and sales",
    "fixed": "Fixed costs",
    "opening": "Opening",
    "closing": "Closing",
    "penalty": "Penalties",
    "co2": "CO₂",
}


def _labels(names: Sequence[str], at: Indices) -> np.ndarray:
    return np.array([name or None for name in names], dtype=object)[at]


def _site_columns(study: NetworkStudy, site: Indices) -> dict[str, np.ndarray]:
    table, groups = study.tables["sites"], study.places.groups
    return {
        "row": site,
        "id": table["id"].to_numpy(object)[site],
        "name": names_of(table)[site],
        "group": _labels(groups, site),
    }


def _times(plan: NetworkPlan, period: Indices, scenario: Indices) -> dict[str, np.ndarray]:
    problem = plan.problem
    return {
        "period": _labels(problem.periods, period),
        "scenario": _labels(problem.scenarios, scenario),
    }


def _total(plan: NetworkPlan, costs: Floats) -> Floats:
    """Expected and discounted, over the last two axes."""
    return np.asarray((costs * plan.problem.weights).sum(axis=(-2, -1)))


def _shares(amounts: Floats, capacities: Floats) -> Floats:
    limited = np.where(np.isfinite(capacities) & (capacities > 0), capacities, np.nan)
    return np.asarray((amounts / limited).clip(max=1))


def _capacity_shares(plan: NetworkPlan) -> Floats:
    return _shares(plan.throughput, plan.capacities[:, None, None])


def _legs(study: NetworkStudy, plan: NetworkPlan) -> np.ndarray:
    origin, destination = (
        _labels(study.places.groups, e) for e in (plan.lanes.origin, plan.lanes.destination)
    )
    return np.asarray(origin + " → " + destination)


def costs_by_kind(study: NetworkStudy, plan: NetworkPlan) -> dict[str, float]:
    """These add up to the cost. Transport is told apart by the groups at its two ends."""
    transport = (
        pd.Series(_total(plan, plan.transport_costs)).groupby(_legs(study, plan), sort=False).sum()
    )
    costs = {f"Transport: {leg}": float(cost) for leg, cost in transport.items()}
    others = ((kind, own) for kind, own in plan.costs.items() if kind != "transport" and own.any())
    return costs | {_KINDS[kind]: float(_total(plan, own)) for kind, own in others}


def periods_by_kind(plan: NetworkPlan) -> dict[str, Floats]:
    """The expected cost of each kind in each period, before discounting."""
    return {
        _KINDS[k]: own @ plan.problem.probabilities for k, own in plan.costs.items() if own.any()
    }


def sites_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """A row per site that is ever open. Its `capacity_share` is that of its fullest time."""
    problem, site = plan.problem, np.flatnonzero(plan.open.any(axis=1))
    periods = np.array(problem.periods)
    spans = [" to ".join(dict.fromkeys(periods[row][[0, -1]])) for row in plan.open[site]]
    columns = {
        **_site_columns(study, site),
        "size": _labels((*problem.sizes.names, ""), plan.size[site]),
        "periods": spans if len(periods) > 1 else None,
        "load": (plan.throughput.sum(axis=1) @ problem.probabilities)[site],
        "capacity_share": _capacity_shares(plan).max(axis=(1, 2))[site],
        "cost": _total(plan, np.sum(list(plan.site_costs.values()), axis=0))[site],
        "idle": ~plan.busy[site].any(axis=1),
    }
    return pd.DataFrame(columns)


def site_costs_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """A site's transport is what leaves it, and the returns that it collects."""
    lanes, count = plan.lanes, len(plan.open)
    payer = np.where(lanes.origin < count, lanes.origin, lanes.destination)
    costs = {kind: _total(plan, own) for kind, own in plan.site_costs.items()}
    costs["transport"] = np.bincount(payer, _total(plan, plan.transport_costs), count).astype(float)
    site = np.flatnonzero(plan.open.any(axis=1) | plan.closes.any(axis=1))
    own = {f"{kind}_cost": cost[site] for kind, cost in costs.items() if cost.any()}
    total = np.sum(list(costs.values()), axis=0)[site]
    return pd.DataFrame({**_site_columns(study, site), **own, "total_cost": total})


def period_costs_frame(plan: NetworkPlan) -> pd.DataFrame:
    problem = plan.problem
    own = {f"{kind}_cost": c @ problem.probabilities for kind, c in plan.costs.items() if c.any()}
    total = np.sum(list(plan.costs.values()), axis=0) @ problem.probabilities
    sums = {"total_cost": total, "discounted_cost": total * problem.discounts}
    return pd.DataFrame({"period": problem.periods, **own, **sums})


def scenario_costs_frame(plan: NetworkPlan) -> pd.DataFrame:
    problem = plan.problem
    ordered = plan.load_of(problem.demand.quantities + problem.returns.quantities).sum(axis=(0, 1))
    unserved = plan.load_of(plan.unserved_demand + plan.unserved_returns).sum(axis=(0, 1))
    ordered[ordered == 0] = np.nan
    values = {name: plan.by_scenario[name] for name in problem.objectives}
    if "service" in values:
        values["service_share"] = values.pop("service") / ordered
    head = {"scenario": problem.scenarios, "probability": problem.probabilities}
    return pd.DataFrame({**head, **values, "unserved_share": unserved / ordered})


def changes_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """What opens and closes when, starting from today's network."""
    today = plan.problem.sites.facilities.open_today | plan.problem.sites.with_status("required")
    steps = np.diff(plan.open.astype(int), prepend=today[:, None])
    period, site = np.nonzero(steps.T)
    columns = {
        "period": _labels(plan.problem.periods, period),
        "change": np.where(steps[site, period] > 0, "opens", "closes"),
        **_site_columns(study, site),
        "cost": (plan.site_costs["opening"] + plan.site_costs["closing"])[site, period, 0],
    }
    return pd.DataFrame(columns)


def loads_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """A row per open site, period and scenario."""
    at = np.nonzero(np.broadcast_to(plan.open[..., None], plan.throughput.shape))
    capacities, stored = plan.capacities[at[0]], plan.problem.sites.storage[at[0]] > 0
    columns = {
        **_site_columns(study, at[0]),
        **_times(plan, *at[1:]),
        "load": plan.throughput[at],
        "capacity": np.where(np.isfinite(capacities), capacities, np.nan),
        "capacity_share": _capacity_shares(plan)[at],
        "stock": np.where(stored, plan.load_of(plan.stock)[at], np.nan),
    }
    return pd.DataFrame(columns)


def activities_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """What each site buys or makes, disposes of and keeps, in units of the product."""
    problem, at = plan.problem, np.nonzero(plan.made + plan.disposed + plan.stock)
    columns = {
        **_site_columns(study, at[0]),
        "product": _labels(problem.products, at[1]),
        **_times(plan, *at[2:]),
    }
    for name, amounts, activity in (
        ("supply", plan.made, problem.supply),
        ("disposal", plan.disposed, problem.disposal),
    ):
        if amounts.any():
            columns[name] = amounts[at]
            columns[f"{name}_capacity_share"] = _shares(amounts[at], activity.capacities[at[:3]])
    return pd.DataFrame(columns | ({"stock": plan.stock[at]} if plan.stock.any() else {}))


def flows_frame(study: NetworkStudy, plan: NetworkPlan, *, expected: bool = False) -> pd.DataFrame:
    """A row per lane, period and scenario, or with the scenarios `expected`. `row` is the lane."""
    problem, lanes = plan.problem, plan.lanes
    amounts = {"quantity": plan.flows, "load": plan.lane_loads, "cost": plan.transport_costs}
    amounts |= {"co2": plan.emissions} if "co2" in problem.objectives else {}
    if expected:
        amounts = {name: (own @ problem.probabilities)[..., None] for name, own in amounts.items()}
    lane, period, scenario = at = np.nonzero(amounts["quantity"])
    columns = {
        "row": lane,
        "leg": _legs(study, plan)[lane],
        "origin": _labels(problem.places, lanes.origin[lane]),
        "destination": _labels(problem.places, lanes.destination[lane]),
        "product": _labels(problem.products, lanes.product[lane]),
        "mode": _labels(problem.modes, lanes.mode[lane]),
        **_times(plan, period, scenario),
        "distance": lanes.distances[lane],
        **{name: own[at] for name, own in amounts.items()},
    }
    return pd.DataFrame(columns).drop(columns=["scenario"] if expected else [])


def group_flows_frame(study: NetworkStudy, plan: NetworkPlan, flows: pd.DataFrame) -> pd.DataFrame:
    """The expected `flows`, summed from group to group."""
    ends = {
        e: _labels(study.places.groups, getattr(plan.lanes, e)[flows["row"]])
        for e in ("origin", "destination")
    }
    groups = flows.assign(**ends).groupby(
        [*ends, "product", "mode", "period"], sort=False, dropna=False
    )
    return (
        groups[flows.columns.intersection(["quantity", "load", "cost", "co2"])].sum().reset_index()
    )


def customers_frame(study: NetworkStudy, plan: NetworkPlan) -> pd.DataFrame:
    """Loads are expected sums over all periods. `site` is the one with most of the load."""
    problem, lanes, table, count = (
        plan.problem,
        plan.lanes,
        study.tables["customers"],
        len(plan.open),
    )

    def expected(quantities: Floats) -> Floats:
        return np.asarray(plan.load_of(quantities).sum(axis=1) @ problem.probabilities)

    load, costs = (
        expected(problem.demand.quantities + problem.returns.quantities),
        cost_to_serve(plan),
    )
    unserved = expected(plan.unserved_demand + plan.unserved_returns)
    links = {
        "customer": np.maximum(lanes.origin, lanes.destination) - count,
        "site": np.minimum(lanes.origin, lanes.destination),
        "load": plan.lane_loads.sum(axis=1) @ problem.probabilities,
    }
    by_site = pd.DataFrame(links).groupby(["customer", "site"], as_index=False).sum()
    main = by_site.sort_values("load", kind="stable").groupby("customer")["site"].last()
    columns = {
        "id": table["id"].to_numpy(object),
        "name": names_of(table),
        "site": _labels(
            (*problem.places[:count], ""), main.reindex(range(len(table)), fill_value=-1).to_numpy()
        ),
        "load": load,
        "unserved_load": unserved if unserved.any() else np.nan,
        "cost_to_serve": costs,
        "cost_per_load": costs / np.where(load > 0, load, np.nan),
    }
    return pd.DataFrame(columns)

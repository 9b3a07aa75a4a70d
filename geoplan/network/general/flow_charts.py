"""A network plan as flow charts: one for the way to the customers, and one for the way back."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from geoplan.arrays import Flags
from geoplan.network.general.echelons import echelons
from geoplan.network.general.from_tables import NetworkStudy
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.problem import NetworkProblem
from geoplan.results import FlowChart
from geoplan.results.frames import names_of
from geoplan.results.palette import COLOURS

MOST_SITES = 8
# A group, and its place or −1 for all that have no node of their own.
_Node = tuple[str, int]


def flow_charts(study: NetworkStudy, plan: NetworkPlan) -> Iterator[FlowChart]:
    problem, lanes = plan.problem, plan.lanes
    flows = pd.DataFrame(
        {
            "origin": lanes.origin,
            "destination": lanes.destination,
            "product": lanes.product,
            "load": plan.lane_loads.sum(axis=1) @ problem.probabilities,
        }
    )
    outward = _for_demand(problem)[lanes.product] & (lanes.origin < len(problem.sites))
    what = "expected load" if len(problem.scenarios) > 1 else "load"
    what += f" in {problem.load_unit}" * bool(problem.load_unit)
    what += " over all periods" * (len(problem.periods) > 1)
    back = "Returns and by-products" if (problem.recipes.quantities < 0).any() else "Returns"
    for title, own in (("From sources to customers", outward), (back, ~outward)):
        if len(moved := flows[own & (flows["load"] > 0)]):
            yield _chart(study, f"{title}: {what}", moved)


def _for_demand(problem: NetworkProblem) -> Flags:
    """The products that customers receive, and all but returns that these are made from."""
    needed = np.asarray(problem.demand.quantities.any(axis=(0, 2, 3)))
    returned, recipes = problem.returns.quantities.any(axis=(0, 2, 3)), problem.recipes
    usable = (recipes.quantities > 0) & ~np.asarray(returned)[recipes.input]
    for _ in problem.products:
        needed[recipes.input[usable & needed[recipes.product]]] = True
    return needed


def _chart(study: NetworkStudy, title: str, flows: pd.DataFrame) -> FlowChart:
    node_of, labels = _nodes(study, flows)
    by_product = flows.groupby("product")["load"].sum()
    coloured = by_product.nlargest(len(COLOURS) - (len(by_product) > len(COLOURS))).index
    kinds = {product: study.problem.products[product] for product in coloured}
    loads: dict[tuple[_Node, _Node, str], float] = {}
    for origin, destination, product, load in flows.itertuples(index=False):
        link = node_of[origin], node_of[destination], kinds.get(product, "other products")
        loads[link] = loads.get(link, 0.0) + float(load)
    stages = _stages(study, list(labels), [link[:2] for link in loads])
    # Goods that go back to an earlier stage end at a second node of the same name.
    placed = {
        (stages[a], a, max(stages[b], stages[a] + 1), b, kind): load
        for (a, b, kind), load in loads.items()
    }
    ends = sorted({end for link in placed for end in (link[:2], link[2:4])})
    at = {end: index for index, end in enumerate(ends)}
    return FlowChart(
        title,
        tuple(labels[node] for _, node in ends),
        tuple(stage for stage, _ in ends),
        tuple((at[link[:2]], at[link[2:4]], load, link[4]) for link, load in placed.items()),
    )


def _nodes(study: NetworkStudy, flows: pd.DataFrame) -> tuple[dict[int, _Node], dict[_Node, str]]:
    """Each place's node, and each node's label. Only a group's largest sites have their own."""
    places, names = study.places, names_of(study.tables["sites"])
    loads = pd.concat([flows.groupby(end)["load"].sum() for end in ("origin", "destination")])
    loads = loads.groupby(level=0).max().sort_values(ascending=False, kind="stable")
    members: dict[str, list[int]] = {}
    for place in loads.index:
        members.setdefault(places.groups[place], []).append(place)
    node_of, labels = {}, {}
    for group, own in members.items():
        named = MOST_SITES - (len(own) > MOST_SITES) if own[0] < places.site_count else 0
        for place in own[:named]:
            node_of[place] = (group, place)
            labels[group, place] = str(names[place])
        if rest := own[named:]:
            node_of |= dict.fromkeys(rest, (group, -1))
            labels[group, -1] = f"{len(rest):,} other {group}" if named else group
    return node_of, labels


def _stages(
    study: NetworkStudy, nodes: list[_Node], links: list[tuple[_Node, _Node]]
) -> dict[_Node, int]:
    """A group's sites share a stage, unless one of them supplies another."""
    customers = set(study.places.groups[study.places.site_count :])
    between = list(dict.fromkeys((a[0], b[0]) for a, b in links))
    senders = {origin for origin, _ in between} & customers
    receivers = {destination for _, destination in between}
    groups = sorted(
        dict.fromkeys(group for group, _ in nodes),
        key=lambda group: (group not in senders, group in receivers),
    )
    least = echelons(dict.fromkeys(groups, 0), between)
    first = sorted(nodes, key=lambda node: least[node[0]])
    onward = [(a, b) for a, b in links if least[a[0]] <= least[b[0]]]
    return echelons({node: least[node[0]] for node in first}, onward)

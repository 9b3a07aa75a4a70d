"""A plan that closes a site and opens a suggested one next to it is advice to move."""

from __future__ import annotations

from typing import NamedTuple

import numpy as np
from geopandas import GeoDataFrame

from geoplan.location import Plan
from geoplan.location.from_tables import Instance
from geoplan.location.solving import score_sites
from geoplan.monitor import Monitor
from geoplan.results.frames import names_of
from geoplan.solver.proof import Search
from geoplan.tables.specs import suggested
from geoplan.travel import Travel
from geoplan.wording import format_value

# A move is short up to this share of the mean way to a customer.
_SHORT = 0.25
_MOST_MOVES = 3


class Move(NamedTuple):
    old: int
    new: int
    km: float


def short_moves(instance: Instance, plan: Plan) -> list[Move]:
    """The shortest few, with no site in two of them."""
    sites, existing = instance.sites, instance.problem.existing
    closed = np.flatnonzero(existing & ~plan.opened)
    opened = np.flatnonzero(plan.opened & ~existing & suggested(sites))
    is_in_km = isinstance(sites, GeoDataFrame) and sites.crs and instance.problem.unit == "km"
    if not (is_in_km and len(closed) and len(opened)):
        return []
    km, moves = Travel().matrix(sites.iloc[closed], sites.iloc[opened]), list[Move]()
    while len(moves) < _MOST_MOVES and km.min() <= _SHORT * plan.mean_distance:
        old, new = np.unravel_index(km.argmin(), km.shape)
        moves.append(Move(int(closed[old]), int(opened[new]), float(km[old, new])))
        km[old, :] = km[:, new] = np.inf
    return moves


def describe_move(instance: Instance, plan: Plan, move: Move) -> str:
    """With what the move alone saves, so that the reader can set the cost of moving against it."""
    names, problem = names_of(instance.sites), plan.problem
    currency = instance.request.options["currency"] or ""
    text = f"Move {names[move.old]} by {round(move.km, 0 if move.km >= 10 else 1):g} km"
    text += f" to {names[move.new]}"
    # With capacities or a share to cover, pricing other sites is a search of its own.
    if problem.rules.minimises_cost and not problem.capacitated and problem.cover is None:
        staying = plan.opened.copy()
        staying[[move.old, move.new]] = True, False
        cost = score_sites(problem, staying, Search(monitor=Monitor(quiet=True))).objective
        if cost is not None and plan.objective is not None and cost > plan.objective:
            saving = format_value(cost - plan.objective, currency)
            text += f", which alone saves {saving} before the cost of moving"
    old, new = (format_value(problem.fixed_costs[site], currency) for site in (move.old, move.new))
    return f"{text}." + f" Its fixed cost would be {new} instead of {old}." * (old != new)

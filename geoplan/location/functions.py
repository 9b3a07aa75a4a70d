"""The five location models as functions of a cost matrix."""

from __future__ import annotations

from typing import Any, TypedDict, Unpack

from geoplan.errors import InputError
from geoplan.location.from_arrays import make_problem
from geoplan.location.infeasibility.relaxing_limits import solve
from geoplan.location.models.model import Method
from geoplan.location.plan import Plan
from geoplan.monitor import Monitor
from geoplan.solver.proof import checked_search


class Settings(TypedDict, total=False):
    """The keyword arguments that every model takes."""

    capacities: Any
    loads: Any
    statuses: Any
    max_distance: float | None
    split: bool
    time_limit: float | None
    seed: int
    method: Method
    monitor: Monitor | None


def p_median(
    costs: Any,
    p: int,
    weights: Any = None,
    gap: float = 0.0,
    *,
    radius: float | None = None,
    cover: float | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """Open exactly p sites with the least Σ weight × cost. `costs` is customers × sites.

    With `cover`, that share of the weight must be served within `radius`.
    """
    level: dict[str, Any] = {"radius": radius, "cover": cover}
    return _solve("p-median", costs, gap, p=p, weights=weights, **level, **settings)


def fixed_cost(
    costs: Any,
    fixed_costs: Any,
    weights: Any = None,
    gap: float = 0.0,
    *,
    p: int | None = None,
    radius: float | None = None,
    cover: float | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """The least Σ weight × cost plus the open sites' fixed costs; `cover` as in `p_median`."""
    level: dict[str, Any] = {"radius": radius, "cover": cover}
    return _solve(
        "fixed-cost", costs, gap, p=p, weights=weights, fixed_costs=fixed_costs, **level, **settings
    )


def p_center(
    costs: Any,
    p: int,
    weights: Any = None,
    gap: float = 0.0,
    *,
    break_ties: bool = True,
    **settings: Unpack[Settings],
) -> Plan:
    """Open exactly p sites with the least longest cost; among ties, the least Σ weight × cost."""
    return _solve("p-center", costs, gap, p=p, weights=weights, break_ties=break_ties, **settings)


def set_cover(
    costs: Any,
    radius: float,
    weights: Any = None,
    gap: float = 0.0,
    *,
    fixed_costs: Any = None,
    cover: float | None = None,
    **settings: Unpack[Settings],
) -> Plan:
    """The fewest sites, or the cheapest, with everyone or the share `cover` within the radius."""
    level: dict[str, Any] = {"radius": radius, "cover": cover}
    return _solve(
        "set-cover", costs, gap, weights=weights, fixed_costs=fixed_costs, **level, **settings
    )


def max_cover(
    costs: Any,
    p: int,
    radius: float,
    weights: Any = None,
    gap: float = 0.0,
    **settings: Unpack[Settings],
) -> Plan:
    """Open exactly p sites with the most weight within the radius."""
    return _solve("max-cover", costs, gap, p=p, radius=radius, weights=weights, **settings)


def _solve(
    model: str,
    costs: Any,
    gap: float,
    *,
    time_limit: float | None = None,
    seed: int = 0,
    method: Method = "auto",
    monitor: Monitor | None = None,
    break_ties: bool = True,
    **limits: Any,
) -> Plan:
    if method not in ("auto", "milp"):
        raise InputError(f'There is no method "{method}".', "Use auto or milp.")
    search = checked_search(gap, time_limit, seed, monitor)
    return solve(make_problem(model, costs, **limits), search, method, break_ties=break_ties)

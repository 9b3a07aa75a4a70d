"""Why a waste network has no plan, product by product."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np

from geoplan.network.waste.formulation import WasteMilp
from geoplan.network.waste.problem import WasteProblem
from geoplan.solver.infeasibility import ids_where, trial
from geoplan.solver.limits import shortfall
from geoplan.solver.milp import Solution, solve_milp
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, listed, rounded_up

# Leaving a unit of demand unmet avoids at most a unit of waste, so it must cost more than that.
_UNMET_PENALTY = 1000


def waste_causes(problem: WasteProblem, search: Search) -> list[Cause]:
    """With everything open: the least demand left unmet, and then the least waste left over."""
    milp = WasteMilp(problem, elastic=True)
    model = milp.programme
    model.costs = model.total((0, milp.unmet, _UNMET_PENALTY), (0, milp.stranded, 1))
    solution = solve_milp(model, trial(search), stage="Finding what falls short")
    if solution.status != "optimal":
        return []
    return [
        cause
        for product in range(len(problem.products))
        for cause in _shortfalls(milp, solution, product)
    ]


def _shortfalls(milp: WasteMilp, solution: Solution, product: int) -> Iterator[Cause]:
    problem = milp.problem
    name = f"Product {problem.products[product]}"
    unmet, left = (solution.levels[own[:, product]].sum() for own in (milp.unmet, milp.stranded))
    demand = problem.demand[:, product].sum()
    unmet, left = shortfall(demand + unmet, demand), shortfall(demand + left, demand)
    if unmet > 0:
        ways = milp.limits["plants-customers"][:, :, product].any(axis=0)
        lost = ids_where(problem.customers, (problem.supplied[:, product] > 0) & ~ways)
        message = (
            f"{name}: the demand is {as_given(demand)}, but the plants can deliver only "
            f"{as_given(max(0.0, shortfall(demand, unmet)))}: a shortfall of {rounded_up(unmet)}. "
        )
        if lost and problem.room["plants"][:, product].any():
            remedy = f"No plant that makes it has a way to {listed(lost)}."
            yield Cause(message + remedy, "customers", lost, float(unmet))
        else:
            remedy = "Raise their capacity or max_waste in plant_products."
            yield Cause(
                message + remedy, "plants", _handling(problem, "plants", product), float(unmet)
            )
    if left > 0:
        legs = ("customers-landfills", "customers-sorting")
        ways = np.any([milp.limits[leg][:, :, product].any(axis=1) for leg in legs], axis=0)
        lost = ids_where(problem.customers, (problem.waste[:, product] > 0) & ~ways)
        landfills = _handling(problem, "landfills", product)
        message = f"{name}: {rounded_up(left)} of waste has nowhere to go. "
        if not landfills:
            yield Cause(message + "No landfill takes it.", "landfills", (), float(left))
        elif lost:
            remedy = f"No facility that takes it has a way from {listed(lost)}."
            yield Cause(message + remedy, "customers", lost, float(left))
        else:
            remedy = f"The landfills within reach ({listed(landfills)}) fall short by that much."
            yield Cause(message + remedy, "landfills", landfills, float(left))


def _handling(problem: WasteProblem, tier: str, product: int) -> tuple[str, ...]:
    return ids_where(problem.facilities[tier].ids, problem.room[tier][:, product] > 0)

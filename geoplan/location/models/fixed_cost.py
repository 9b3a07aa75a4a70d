"""Fixed-charge facility location: min Σ w·rate·d·x + Σ f·y. UFLP, or with capacities CFLP."""

from __future__ import annotations

from collections.abc import Iterator

from geoplan.arrays import Floats
from geoplan.location.models.p_median import PMedian
from geoplan.location.problem import Problem


class FixedCost(PMedian):
    name = "fixed-cost"
    title = "Least total cost"
    aim = "the least transport and fixed cost"
    objective_label = "Total cost"
    count = "optional"

    def opening_costs(self, problem: Problem) -> Floats:
        return problem.fixed_costs

    def warnings(self, problem: Problem) -> Iterator[str]:
        if problem.p is None and not problem.fixed_costs.any():
            yield "No site has a fixed cost, so every useful one opens. Add the column fixed_cost."

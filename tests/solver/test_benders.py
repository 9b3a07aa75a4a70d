import numpy as np
import pulp
import pytest

from geoplan.solver import Search
from geoplan.solver.benders import solve_by_decomposition
from geoplan.solver.benders.decomposition import split
from geoplan.solver.benders.subproblems import Flows
from geoplan.solver.milp import new_model
from geoplan.solver.programme import Programme


def two_goods(need=10):
    """Three sources of 6 each, for two goods that share only the sources' switches."""
    model = new_model("sources")
    opened = [model.add_variable(f"y{n}", 0, 1, "Integer") for n in range(3)]
    cost = 5 * opened[0] + 5 * opened[1] + 30 * opened[2]
    for good, rates in enumerate([(1, 2, 0), (4, 3, 1)]):
        flows = [model.add_variable(f"x{good}_{n}", 0) for n in range(3)]
        model += pulp.lpSum(flows) == need
        for flow, switch, rate in zip(flows, opened, rates, strict=True):
            model += flow <= 6 * switch
            cost += rate * flow
    model.setObjective(cost)
    return model


def test_the_optimum_needs_cuts_from_plans_that_fall_short():
    solution = solve_by_decomposition(two_goods(), Search(gap=0), stage="")
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(10 + 14 + 34))
    assert solve_by_decomposition(two_goods(19), Search(), stage="").status == "infeasible"


def test_a_cut_excludes_too_little_capacity_and_no_plan_with_enough():
    first, _ = split(Programme.of(two_goods())).pieces
    levels, cut = Flows(0, first, 1.0).solve(np.array([1, 0.5, 0]))
    assert levels is None and cut.at(np.array([1, 0.5, 0])) > 0
    assert all(cut.at(switches) <= 0 for switches in 1 - np.eye(3))

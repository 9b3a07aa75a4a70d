import numpy as np
import pytest

from geoplan.solver import Search
from geoplan.solver.benders import solve_by_decomposition
from geoplan.solver.benders.decomposition import split
from geoplan.solver.benders.subproblems import Flows
from geoplan.solver.switched import SwitchedProgramme


def two_goods(need=10):
    """Three sources of 6 each, for two goods that share only the sources' switches."""
    model = SwitchedProgramme()
    opened = model.add_columns([5, 5, 30], 0, 1, integer=True)
    for rates in [(1, 2, 0), (4, 3, 1)]:
        flows = model.add_flows(np.full(3, 6.0), opened)
        model.costs[flows] = rates
        model.add_sums(1, (0, flows, 1), lower=need, upper=need)
    return model


def test_the_optimum_needs_cuts_from_plans_that_fall_short():
    solution = solve_by_decomposition(two_goods(), Search(gap=0), stage="")
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(10 + 14 + 34))
    assert solve_by_decomposition(two_goods(19), Search(), stage="").status == "infeasible"


def test_a_cut_excludes_too_little_capacity_and_no_plan_with_enough():
    first, _ = split(two_goods())
    levels, cut = Flows(0, first, 1.0).solve(np.array([1, 0.5, 0]))
    assert levels is None and cut.at(np.array([1, 0.5, 0])) > 0
    assert all(cut.at(switches) <= 0 for switches in 1 - np.eye(3))

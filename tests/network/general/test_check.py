"""The recheck refuses a plan that breaks any one rule."""

from dataclasses import replace

import numpy as np
import pytest

from geoplan.analyses import get_analysis
from geoplan.errors import PlanCheckError
from geoplan.network.general.check import check_plan
from geoplan.network.general.from_tables import read_network
from geoplan.network.general.problem import GroupLimit
from geoplan.network.general.solving import network_model
from geoplan.solver import Search
from tests.network.general.studies import small_study


@pytest.fixture(scope="module")
def plan():
    """Both depots are open, and C is served from both."""
    request = get_analysis("design network").request(
        small_study(capacity=40), {"distance": "plane"}
    )
    return network_model(read_network(request).problem).best("cost", Search()).candidate.plan


def in_problem(plan, part=None, **changes):
    changes = {part: replace(getattr(plan.problem, part), **changes)} if part else changes
    return replace(plan, problem=replace(plan.problem, **changes))


def with_status(plan, status):
    facilities = replace(plan.problem.sites.facilities, statuses=["required", status, "candidate"])
    return in_problem(plan, "sites", facilities=facilities)


BREACHES = {
    "closed site is in use": lambda p: replace(p, open=np.array([[True], [True], [False]])),
    "forbidden site is open": lambda p: with_status(p, "forbidden"),
    "number of open depots": lambda p: in_problem(p, group_limits=(GroupLimit("depots", 0, 1),)),
    "site is over its capacity": lambda p: in_problem(
        p, "sites", capacities=np.array([60, 40 - 1e-9, 40])
    ),
    "under its min_load": lambda p: in_problem(p, "sites", min_loads=np.array([0, 0, 21.0])),
    "over its storage": lambda p: replace(p, stock=p.made, made=2 * p.made),
    "supply is over": lambda p: in_problem(p, "supply", capacities=np.full((3, 1, 1), 59.0)),
    "appear or vanish": lambda p: replace(p, made=p.made * 0.999),
    "demand is not met": lambda p: replace(p, made=p.made / 2, flows=p.flows / 2),
    "no penalty": lambda p: replace(
        p, made=p.made / 2, flows=p.flows / 2, unserved_demand=p.problem.demand.quantities / 2
    ),
    "has several": lambda p: in_problem(p, single_source=np.ones(3, dtype=bool)),
}


@pytest.mark.parametrize("fault", BREACHES)
def test_a_broken_rule_is_found(plan, fault):
    check_plan(plan)
    with pytest.raises(PlanCheckError, match=fault):
        check_plan(BREACHES[fault](plan))

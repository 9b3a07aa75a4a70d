import math

import numpy as np
import pandas as pd
import pytest

from geoplan.errors import InputError
from geoplan.routing import select_routes
from geoplan.routing.selection import location_routing as pooling
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.from_arrays import make_problem
from geoplan.solver.proof import Search
from tests.routing.brute_force import cheapest, every_tour, random_case

OFFERS = pd.DataFrame(
    {
        "id": ["AB", "BC", "C", "A"],
        "site": ["north", "south", "north", "south"],
        "cost": [10, 12, 9, 4],
        "customers": ["A|B", " B | C", "C", "A"],
        "km": [30, 50, 20, 10],
    }
)


@pytest.mark.parametrize("seed", range(40))
def test_the_selection_matches_brute_force(seed):
    random = np.random.default_rng(seed)
    routes = [
        (
            random.integers(3),
            frozenset(random.choice(7, random.integers(1, 4)).tolist()),
            *random.integers(1, 50, 2),
        )
        for _ in range(35)
    ]
    fixed, capacities = random.integers(0, 40, 3).tolist(), random.integers(2, 8, 3)
    statuses = random.choice(["candidate"] * 4 + ["required", "forbidden"], 3)
    vehicles, fleet, most_sites, budget = (
        limit if random.random() < 0.5 else None for limit in (2, 4, 2, 85)
    )
    required = {site for site in range(3) if statuses[site] == "required"}

    def keeps(plan):
        loads = np.bincount([route[0] for route in plan], [len(route[1]) for route in plan], 3)
        return (
            (loads <= np.where(statuses == "forbidden", 0, capacities)).all()
            and len(plan) <= (fleet or 7)
            and len(required | {route[0] for route in plan}) <= (most_sites or 3)
            and sum(route[3] for route in plan) <= (budget or math.inf)
        )

    optional = [0 if site in required else cost for site, cost in enumerate(fixed)]
    best = cheapest(routes, 7, vehicles=vehicles, fixed_costs=optional, keeps=keeps)
    candidates = pd.DataFrame(routes, columns=["site", "customers", "cost", "km"])
    candidates["customers"] = ["|".join(map(str, served)) for served in candidates["customers"]]
    selected = select_routes(
        candidates,
        sites=pd.DataFrame(
            {"id": range(3), "fixed_cost": fixed, "capacity": capacities, "status": statuses}
        ),
        customers=pd.DataFrame({"id": range(7), "demand": 1}),
        vehicles=vehicles,
        fleet=fleet,
        max_sites=most_sites,
        budgets={"km": budget} if budget else None,
        gap=0,
    )
    if math.isinf(best):
        assert selected.proof.status == "infeasible" and selected.causes
    else:
        assert selected.proof.status == "optimal"
        assert selected.proof.objective == best + sum(fixed) - sum(optional)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize("may_list", [True, False])
def test_sites_and_tours_together_against_brute_force(seed, may_list, monkeypatch):
    case, fixed = random_case(seed, sites=3, customers=5), [90, 40, 10 * seed]
    most = 1 if seed % 3 == 0 else None
    best = cheapest(
        every_tour(case),
        5,
        vehicles=case["vehicles"],
        fixed_costs=fixed,
        keeps=lambda plan: len({route[0] for route in plan}) <= (most or 3),
    )
    if not may_list:
        monkeypatch.setattr(pooling, "all_tours", lambda *_: None)
    rules = SiteRules(
        pd.DataFrame({"id": list("012"), "fixed_cost": fixed}), case["vehicles"], None, most
    )
    plan = pooling.solve_pooled(make_problem(**case), rules, Search(gap=0), 0.1)
    assert plan.proof.bound <= best * (1 + 1e-9)
    assert plan.proof.objective == pytest.approx(best, rel=1e-9 if may_list else 0.05)
    assert plan.proof.status == "optimal" or not may_list


def test_a_budget_changes_the_choice():
    assert select_routes(OFFERS).routes == ("BC", "A")
    assert select_routes(OFFERS, budgets={"KM": 50}).routes == ("AB", "C")


@pytest.mark.parametrize(
    ("rows", "limits", "words"),
    [
        ([0, 1, 2, 3], {"budgets": {"km": 45}}, 'Raise the budget for "km" from 45 to 50.'),
        ([0, 1, 2, 3], {"fleet": 1}, "Raise the fleet from 1 to 2."),
        ([0, 1], {}, "The routes overlap"),
        ([0], {"customers": pd.DataFrame({"id": list("ABC")})}, 'serves "C"'),
        (
            [0],
            {"sites": pd.DataFrame({"id": ["north"], "status": "forbidden"})},
            'serves "A" and "B"',
        ),
    ],
)
def test_no_plan_says_what_must_give(rows, limits, words):
    selected = select_routes(OFFERS.iloc[rows], **limits)
    assert selected.proof.status == "infeasible" and words in selected.causes[0].message


@pytest.mark.parametrize(
    ("changes", "others", "words"),
    [
        ({"customers": ["A|A", "B", "C", "A"]}, {}, "row 1.*twice"),
        ({"customers": ["A", "|", "C", "A"]}, {}, "row 2.*no one"),
        ({}, {"customers": pd.DataFrame({"id": ["A", "B"]})}, 'row 2.*no customer "C"'),
        ({}, {"sites": pd.DataFrame({"id": ["north"]})}, 'row 2.*"south".*no such site'),
        (
            {},
            {"sites": pd.DataFrame({"id": ["north", "south"], "capacity": 5})},
            "loads are not known",
        ),
        ({}, {"sites": pd.DataFrame({"id": ["north", "south"], "vehicles": 1.5})}, "whole number"),
        ({}, {"budgets": {"co2": 1}}, 'no column "co2"'),
    ],
)
def test_bad_tables_name_the_cell(changes, others, words):
    with pytest.raises(InputError, match=words):
        select_routes(OFFERS.assign(**changes), **others)


def test_pooled_tours_keep_a_fleet_smaller_than_the_shortest_plan_needs(monkeypatch):
    # Each light customer must ride with a heavy one on the far side of the site.
    places = np.array([0, 50, 51, 52, -50, -51, -52])
    problem = make_problem(np.abs(places[:, None] - places), [7, 7, 7, 3, 3, 3], 10)
    monkeypatch.setattr(pooling, "all_tours", lambda *_: None)
    plan = pooling.solve_pooled(
        problem, SiteRules(pd.DataFrame({"id": ["0"]}), fleet=3), Search(), 0.1
    )
    assert (len(plan.chosen), plan.proof.objective) == (3, 612)

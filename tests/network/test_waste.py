from dataclasses import replace
from itertools import product

import numpy as np
import pytest
from scipy.optimize import linprog

from geoplan.errors import PlanCheckError
from geoplan.monitor import Monitor
from geoplan.network import Facilities, WasteProblem, best_plan, shortfalls
from geoplan.network.arrays import ends
from geoplan.network.waste.formulation import WasteMilp
from geoplan.network.waste.plan import evaluate
from geoplan.network.waste.problem import LEGS, TIERS
from geoplan.solver import Search
from geoplan.solver.milp import solve_milp
from tests.network.enumerated import STATUSES, with_gaps


def random_waste(seed, plants=2, sorting=1, landfills=2, customers=3, products=2, scale=1.0):
    random = np.random.default_rng(seed)
    count = {"plants": plants, "sorting": sorting, "landfills": landfills, "customers": customers}

    def table(tier, low, high):
        return random.uniform(low, high, (count[tier], products))

    def costs(leg):
        return random.uniform(1, 9, (*(count[end] for end in ends(leg)), products))

    return WasteProblem(
        facilities={
            tier: Facilities(
                range(count[tier]),
                fixed_costs=scale * random.uniform(0, 60 * customers / 3, count[tier]),
                statuses=random.choice(STATUSES + ["candidate"] * 9, count[tier]),
            )
            for tier in TIERS
        },
        demand=scale * table("customers", -2, 10).clip(0),
        waste_shares=table("customers", 0, 1),
        unit_costs={leg: with_gaps(random, costs(leg)) for leg in LEGS},
        capacities={
            tier: with_gaps(random, scale * table(tier, 2, 16) * customers / max(count[tier], 3))
            for tier in TIERS
        },
        plant_waste_shares=table("plants", 0, 0.3),
        max_waste=scale * table("plants", 1, 4),
        recovered_shares=table("sorting", 0, 1.2).clip(max=1),
    )


def transport(p, opened, g):
    """The least cost of one product's flows through these facilities."""
    arcs = [
        (leg, *at) for leg in LEGS for at in np.argwhere(np.isfinite(p.unit_costs[leg][..., g]))
    ]

    def sent(leg, n):
        return np.array([arc[0] == leg and arc[1] == n for arc in arcs], dtype=float)

    def taken(leg, n):
        return np.array([arc[0] == leg and arc[2] == n for arc in arcs], dtype=float)

    equal, most = [], []
    for n, demand in enumerate(p.demand[:, g]):
        equal.append((taken(LEGS[0], n), 0 if p.municipal else demand))
        equal.append((sent(LEGS[2], n) + sent(LEGS[3], n), demand * p.waste_shares[n, g]))
    for (tier, n), is_open in opened.items():
        load = sum(taken(leg, n) for leg in LEGS if leg.endswith(tier))
        if tier == "plants":
            load = sent(LEGS[0], n)
            equal.append((sent(LEGS[1], n) - p.plant_waste_shares[n, g] * load, 0))
            most.append((sent(LEGS[1], n), p.max_waste[n, g]))
        if tier == "sorting":
            equal.append((sent(LEGS[4], n) - (1 - p.recovered_shares[n, g]) * load, 0))
        most.append((load, min(p.capacities[tier][n, g], 1e6) * is_open))
    costs = [p.unit_costs[leg][origin, destination, g] for leg, origin, destination in arcs]
    found = linprog(costs, *zip(*most, strict=True), *zip(*equal, strict=True))
    return found.fun if found.success else np.inf


def brute_force(p):
    places = [(tier, n) for tier in TIERS for n in range(len(p.facilities[tier]))]
    choices = {"required": [1], "forbidden": [0], "candidate": [0, 1]}
    best = np.inf
    for flags in product(*(choices[p.facilities[tier].statuses[n]] for tier, n in places)):
        opened = dict(zip(places, flags, strict=True))
        cost = sum(p.facilities[tier].fixed_costs[n] * flag for (tier, n), flag in opened.items())
        for g in range(len(p.products)):
            cost += transport(p, opened, g) if cost < best else 0
        best = min(best, cost)
    return best


@pytest.mark.parametrize("seed", range(10))
def test_the_optimum_agrees_with_brute_force_and_flows_balance(seed):
    p = random_waste(seed, plants=2 if seed % 3 else 0)
    least, found = brute_force(p), best_plan(p, gap=0)
    if np.isinf(least):
        assert found.proof.status == "infeasible" and shortfalls(p)[0].amount > 0
        return
    assert (found.proof.status, found.proof.objective) == ("optimal", pytest.approx(least))
    made, spoilt, dumped, to_sort, rest = (found.candidate.plan.flows[leg] for leg in LEGS)
    assert p.municipal or made.sum(axis=0) == pytest.approx(p.demand)
    assert spoilt.sum(axis=1) == pytest.approx(p.plant_waste_shares * made.sum(axis=1))
    assert dumped.sum(axis=1) + to_sort.sum(axis=1) == pytest.approx(p.waste_shares * p.demand)
    assert rest.sum(axis=1) == pytest.approx((1 - p.recovered_shares) * to_sort.sum(axis=0))


@pytest.mark.parametrize(("seed", "scale"), [(0, 1), (2, 1e-4), (4, 1e7)])
def test_the_decomposition_agrees_with_the_whole_model_in_any_unit(seed, scale):
    sizes = {"plants": 5, "sorting": 3, "landfills": 5, "customers": 5, "products": 3}
    model = WasteMilp(random_waste(seed, **sizes)).programme.linked()
    whole = solve_milp(model, Search(gap=0))
    found = best_plan(random_waste(seed, **sizes, scale=scale), gap=0).proof
    assert found.status == whole.status == "optimal"
    assert found.objective == pytest.approx(whole.objective * scale)


def test_stop_keeps_a_plan_with_a_true_bound():
    problem = random_waste(0, 5, 3, 5, 5, 3)
    monitor = Monitor(lambda _: monitor.stop())
    stopped, best = best_plan(problem, monitor=monitor).proof, best_plan(problem).proof
    assert stopped.status == "feasible"
    assert stopped.bound <= best.objective <= stopped.objective


def small(**changes):
    problem = WasteProblem(
        facilities={"plants": Facilities("P"), "landfills": Facilities("LM", fixed_costs=[1, 2])},
        products=("glass", "paper"),
        demand=[[10, 20]],
        waste_shares=0.5,
        plant_waste_shares=0.1,
        unit_costs=dict.fromkeys(LEGS, 1),
    )
    return replace(problem, **changes)


@pytest.mark.parametrize(
    ("changes", "words", "amount"),
    [
        ({"capacities": {"plants": [[10, 15]]}}, "Product paper: the demand is 20", 5),
        ({"max_waste": [[0.8, 9]]}, "Product glass: the demand is 10", 2),
        ({"capacities": {"landfills": [[9, 4], [9, 5]]}}, "Product paper: 3 of waste", 3),
        ({"capacities": {"landfills": [0, 99]}}, "No landfill takes it", 6),
    ],
)
def test_the_product_that_falls_short_is_named(changes, words, amount):
    assert best_plan(small(**changes)).proof.status == "infeasible"
    (cause,) = shortfalls(small(**changes))
    assert words in cause.message and cause.amount == pytest.approx(amount)


@pytest.mark.parametrize(("costs", "least"), [([1e12, 2], 50), ([1e12, 2e12], 1e12 + 48)])
def test_a_prohibitive_fixed_cost_does_no_harm(costs, least):
    tiers = {"plants": Facilities("P"), "landfills": Facilities("LM", fixed_costs=costs)}
    proof = best_plan(small(facilities=tiers)).proof
    assert (proof.status, proof.objective) == ("optimal", pytest.approx(least))


def test_with_no_waste_and_no_plants_nothing_opens():
    problem = WasteProblem(
        facilities={"landfills": Facilities("L", fixed_costs=5)},
        demand=[[1]],
        waste_shares=0,
        unit_costs={"customers-landfills": 1},
    )
    assert best_plan(problem).proof.objective == 0


def test_the_recheck_refuses_lost_waste():
    flows = dict(best_plan(small()).candidate.plan.flows)
    flows["customers-landfills"] = flows["customers-landfills"] * 0.999
    with pytest.raises(PlanCheckError, match="waste does not balance"):
        evaluate(small(), flows)

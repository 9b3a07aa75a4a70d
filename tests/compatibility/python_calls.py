"""Calls of the public functions, for what no signature shows: `**keywords` and returned objects."""

import pandas as pd

from geoplan import errors, location, network, ranking, routing
from geoplan.analyses import get_analysis
from geoplan.monitor import Monitor
from geoplan.solver import Search
from tests.compatibility.command_facts import INPUTS


def _table(name):
    return pd.read_csv(INPUTS / f"{name}.csv")


def _location():
    costs = [[1, 4, 7], [3, 1, 6], [9, 5, 1]]
    settings = {
        "capacities": 9,
        "loads": [1, 1, 1],
        "statuses": ["candidate"] * 3,
        "max_distance": 9,
        "split": False,
        "time_limit": 60,
        "seed": 1,
        "method": "milp",
        "monitor": Monitor(),
    }
    problem = location.make_problem("p-median", costs, p=1)
    front = location.cost_distance_front(problem, Search())
    return {
        "p_median": location.p_median(costs, 2, **settings),
        "fixed_cost": location.fixed_cost(costs, [5, 2, 9], **settings),
        "p_center": location.p_center(costs, 1, **settings),
        "set_cover": location.set_cover(costs, 4, **settings),
        "max_cover": location.max_cover(costs, 1, 4, **settings),
        "cost_distance_front": front,
        "cost_distance_front point": front.points[0],
    }


def _network():
    terms = {"gap": 0, "time_limit": 60, "seed": 1, "monitor": Monitor()}
    problem = network.DistributionProblem(
        sites=network.Facilities(["North", "South"], fixed_costs=100),
        quantities=[[10], [10]],
        inbound_costs=[[1, 2]],
        outbound_costs=[[1, 5], [5, 1]],
        minutes=[[10, 50], [60, 10]],
    )
    goals = [network.Goal("cost", 0.6), network.Goal("time", 0.4)]
    candidate = network.pareto_front(problem, **terms).points[0].plan
    return {
        "best_plan": network.best_plan(problem, **terms),
        "goal_plan": network.goal_plan(problem, goals, **terms),
        "weight_sweep": network.weight_sweep(problem, **terms),
        "pareto_front plan": candidate.plan,
    }


def _ranking():
    problem = ranking.read_problem(_table("alternatives"), _table("criteria"))
    methods = ("ahp", "electre3", "fuzzy_saw", "muz", "promethee2", "topsis")
    settings = {"defuzzifier": "rcom", "rcom_lambda": 0.3, "unweighted": True}
    return {
        **{method: getattr(ranking, method)(problem) for method in methods},
        "compare_methods": ranking.compare_methods(problem, **settings),
        "priorities": ranking.priorities([[1, 2], [0.5, 1]]),
        "stability_intervals": ranking.stability_intervals(ranking.muz(problem))[0],
    }


def returned_objects():
    return {
        **_location(),
        **_network(),
        **_ranking(),
        "select_routes": routing.select_routes(_table("offers")),
        "InputError": errors.InputError("A problem.", "A remedy."),
        "Monitor": Monitor(),
    }


# The tables and options with which `run` answers as the command's plain line does.
_RUNS = {
    "greenfield": ({"points": "customers"}, {}),
    "locate": ({"customers": "customers", "sites": "sites"}, {"open": 2}),
    "routes": ({}, {"from": "52.20N 21.00E", "to": "52.24N 21.06E", "roads": "roads.osm"}),
    "tours": ({"customers": "customers", "sites": "sites"}, {"capacity": 8}),
    "select-routes": ({"candidates": "offers", "sites": "sites"}, {}),
    "rank": ({"alternatives": "alternatives", "criteria": "criteria"}, {}),
    "weights": ({"comparisons": "comparisons"}, {}),
}


def run_analysis(name, defaults):
    if name.startswith("design "):
        tables = {path.stem: pd.read_csv(path) for path in (INPUTS / name[7:]).glob("*.csv")}
        return get_analysis(name).run(tables, defaults)
    files, options = _RUNS[name]
    tables = {table: _table(file) for table, file in files.items()}
    return get_analysis(name).run(tables, {**defaults, **options})

"""Seeded random studies against the plain MILP, in any unit, and at the edge of their limits."""

from fractions import Fraction
from functools import cache

import numpy as np
import pytest

from geoplan.network.general import solving
from geoplan.solver.benders import sifting, whole_flows
from tests.network.general.plain_milp import PlainMilp
from tests.network.general.studies import design, random_study, restated, small_study, table
from tests.solver.hard_numbers import seeds


@cache
def optimum(seed, objective="cost"):
    return PlainMilp(random_study(seed)).optimum(objective)


# Between them these seeds use every feature, and the first has no plan.
@pytest.mark.parametrize("seed", [3, 9, 13, 20, 27, 29, *seeds(30)[30:]])
def test_it_agrees_with_the_plain_milp(seed, method, monkeypatch):
    # So small a start makes these tiny studies grow their working sets, as large ones do.
    monkeypatch.setattr(sifting, "_FIRST_SET", 2)
    monkeypatch.setattr(whole_flows, "_FIRST_OPTIONS", 1)
    objective = ("cost", "cost", "cost", "co2", "service")[seed % 5]
    result = design(random_study(seed), objective=objective, gap=0)
    if (best := optimum(seed, objective)) is None:
        assert result.proof.status == "infeasible" and result.causes[0].table
    else:
        assert result.proof.status == "optimal"
        assert result.proof.objective == pytest.approx(best, rel=1e-6)


def test_a_loose_gap_still_has_a_true_bound(monkeypatch):
    seed = 7
    monkeypatch.setattr(solving, "LARGE", 0)
    proof = design(random_study(seed), gap=0.2).proof
    assert proof.bound <= optimum(seed) * (1 + 1e-7) <= proof.objective * (1 + 2e-7)
    assert proof.gap <= 0.2


@pytest.mark.parametrize(
    ("seed", "unit", "factor", "method"),
    [
        (7, "quantity", 1e-6, "whole"),
        (7, "quantity", 1e9, "decomposed"),
        (7, "money", 1e-6, "decomposed"),
        (16, "money", 1e9, "whole"),
        (16, "distance", 1e-6, "whole"),
        (20, "distance", 1e9, "whole"),
        (20, "quantity", 1e9, "whole"),
    ],
    indirect=["method"],
)
def test_units_change_nothing(seed, unit, factor, method):
    proof = design(restated(random_study(seed), **{unit: factor}), gap=0).proof
    assert proof.status == "optimal"
    assert proof.objective / (factor if unit == "money" else 1) == pytest.approx(
        optimum(seed), rel=1e-6
    )


@pytest.mark.parametrize("single", ["yes", "no"])
def test_one_unit_over_a_capacity_goes_elsewhere(single, method):
    size = 10**9
    study = small_study(demands=(size, size, 1), capacity=2 * size)
    study["groups"] = table("group single_source", ("customers", single))
    result = design(study, gap=0)
    flows = result.table("flows")
    assert {site["id"] for site in result.data["sites"]} == {"Works", "West", "East"}
    assert sum(map(Fraction, flows["quantity"][flows["origin"] == "West"])) <= 2 * size
    assert flows.groupby("destination")["quantity"].sum()[["A", "B", "C"]].tolist() == [
        size,
        size,
        1,
    ]


@pytest.mark.parametrize("seed", seeds(1))
def test_fractions_never_add_up_past_a_whole_capacity(seed, method):
    rng = np.random.default_rng(seed)
    study = small_study(demands=rng.uniform(4e8, 6e8, 3), capacity=10**9)
    flows = design(study).table("flows")
    loads = [
        sum(map(Fraction, flows["quantity"][flows["origin"] == site])) for site in ("West", "East")
    ]
    assert 10**9 - 1e-3 <= max(loads) <= 10**9


def test_an_ample_capacity_holds_even_if_goods_could_circle_for_free():
    proof = design(random_study(304), objective="service").proof
    assert proof.objective == pytest.approx(optimum(304, "service"))


def test_capacities_of_999999999_beside_a_sale_still_give_the_proven_plan():
    study = random_study(209)
    for name in ("sites", "supply", "disposal"):
        study[name] = study[name].fillna({"capacity": 999_999_999})
    proof = design(study, time_limit=30).proof
    assert proof.status == "optimal" and proof.objective == pytest.approx(optimum(209), rel=1e-4)

"""The figures of the three studies, and of other programs' tests of ELECTRE III."""

import json

import numpy as np
import pandas as pd
import pytest
from pytest import approx

from geoplan.ranking import (
    Criterion,
    Problem,
    distil,
    electre3,
    fuzzy_saw,
    hierarchy_weights,
    muz,
    read_problem,
)
from tests.ranking.problems import case, case_tables
from tests.shared_data import CASES, shared_file


def printed(*values):
    return approx(values if len(values) > 1 else values[0], abs=5.1e-5)


def test_central_warehouse_by_zero_unitarization():
    problem = case("central-warehouse")
    assert muz(problem, unweighted=True).scores == printed(1.8391, 5.7024, 2.5510, 5.0046)
    assert muz(problem).scores == printed(0.1796, 0.8095, 0.3189, 0.7687)
    assert muz(problem).classes == ("worst", "best", "worst", "best")


def test_central_warehouse_with_likert_scales():
    alternatives, criteria = case_tables("central-warehouse")
    problem = read_problem(alternatives, criteria.assign(scale=[None] * 5 + [5, 5]))
    assert muz(problem, unweighted=True).scores == printed(2.3391, 5.7024, 2.8010, 5.0046)


def test_central_warehouse_as_the_study_prints_it():
    alternatives, criteria = case_tables("central-warehouse")
    swapped = read_problem(alternatives.assign(community=[4, 1, 1, 5]), criteria)
    assert muz(swapped, unweighted=True).scores == approx([1.09, 6.45, 2.55, 5.00], abs=0.005)


@pytest.mark.parametrize("unweighted", [False, True])
@pytest.mark.parametrize("community", [[1, 4, 1, 5], [4, 1, 1, 5]])
@pytest.mark.parametrize("bonn", [16_602_311, 19_602_311])
def test_fulda_wins_in_every_reading(bonn, community, unweighted):
    alternatives, criteria = case_tables("central-warehouse")
    alternatives.loc[3, "transport_cost"] = bonn
    problem = read_problem(alternatives.assign(community=community), criteria)
    assert muz(problem, unweighted=unweighted).winners == ("Fulda",)


def test_route_weights_by_column_mean():
    _, criteria, comparisons = case_tables("route-choice")
    found = hierarchy_weights(comparisons, criteria, priority="column-mean")
    top = found.compared[""]
    assert top.weights == printed(0.1150, 0.4055, 0.4796)
    assert (top.eigenvalue, top.consistency_ratio) == printed(3.0358, 0.0344)
    assert found.compared["duration"].consistency_ratio == printed(0.0930)
    assert found.consistency_ratio == printed(0.0930)
    expected = printed(0.0862, 0.0287, 0.3041, 0.1014, 0.3085, 0.0354, 0.1356)
    assert tuple(found.weights.values()) == expected


def test_route_weights_by_eigenvector():
    _, criteria, comparisons = case_tables("route-choice")
    top = hierarchy_weights(comparisons, criteria).compared[""]
    assert (*top.weights, top.eigenvalue) == printed(0.1140, 0.4054, 0.4806, 3.0291)


def test_routes_by_fuzzy_saw():
    problem = case("route-choice", priority="column-mean")
    assert [(out.id, out.criterion) for out in problem.dropped] == [("T5", "time"), ("T6", "speed")]
    ranking = fuzzy_saw(problem)
    best_first = ranking.order
    assert [problem.ids[row] for row in best_first] == ["T3", "T1", "T2", "T4"]
    assert ranking.fuzzy_scores[best_first].ravel() == printed(
        *(0.5785, 0.6623, 0.7666, 0.9059),
        *(0.4939, 0.5568, 0.6291, 0.7152),
        *(0.4856, 0.5490, 0.6226, 0.7113),
        *(0.4593, 0.5095, 0.5650, 0.6278),
    )
    assert ranking.scores[best_first] == printed(0.7307, 0.5998, 0.5932, 0.5409)
    gm, rcom = fuzzy_saw(problem, rule="gm"), fuzzy_saw(problem, rule="rcom", rcom_lambda=0.1)
    assert gm.scores[best_first] == printed(0.7212, 0.5958, 0.5889, 0.5388)
    assert rcom.scores[best_first] == printed(0.7562, 0.6219, 0.6152, 0.5595)


def test_eleven_warehouses_by_electre():
    ranking = electre3(case("warehouse-ranking"))
    expected = pd.read_csv(CASES / "warehouse-ranking" / "expected_credibility.csv", index_col=0)
    assert ranking.credibility == approx(expected.to_numpy(), abs=5.1e-5)
    assert " | ".join(map(" ".join, ranking.descending)) == (
        "L1 S1 | B1 | O2 | B2 | G1 | O3 | B3 L2 O1 T1"
    )
    assert " | ".join(map(" ".join, ranking.ascending)) == (
        "B1 B2 L2 O2 S1 | L1 | B3 | G1 O3 | O1 | T1"
    )
    assert ranking.winners == ("S1",)
    assert ("B1", "L1") in ranking.incomparable


def electre_file(name):
    return json.loads(shared_file(f"electre3/{name}.json").read_text())


@pytest.mark.parametrize("name", ["five_countries", "twelve_variants"])
def test_distillations_of_other_programs(name):
    known = electre_file(name)
    preorder = distil(known["credibility"])
    for side in ("descending", "ascending"):
        expected = {who: place for place, tied in enumerate(known[side]) for who in tied}
        assert dict(zip(known["alternatives"], getattr(preorder, side), strict=True)) == expected


def test_final_preorder_of_five_countries():
    known = electre_file("five_countries")
    rows = [known["alternatives"].index(name) for name in known["final_preorder"]["order"]]
    at_least = distil(known["credibility"]).at_least[np.ix_(rows, rows)]
    assert at_least.astype(int).tolist() == known["final_preorder"]["row_outranks_column"]


def test_credibility_of_four_schools():
    known = electre_file("four_schools")
    settings = zip(*(known[key] for key in ("directions", "weights", "q", "p", "v")), strict=True)
    criteria = [
        Criterion(f"c{j}", direction, weight=weight, indifference=q, preference=p, veto=v)
        for j, (direction, weight, q, p, v) in enumerate(settings)
    ]
    ranking = electre3(Problem.of(known["performance"], criteria))
    assert ranking.concordance == approx(np.array(known["concordance"]))
    assert ranking.credibility.sum() == approx(known["sum_credibility"])

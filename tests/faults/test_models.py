"""Inputs on which the first release passed a capacity, or refused a study that has a plan."""

import json
from pathlib import Path

import pandas as pd
import pytest

from geoplan.cli import main
from geoplan.location import make_problem, p_center, solve
from geoplan.solver import Search

FAULTS = Path(__file__).parents[1] / "cases" / "faults"


@pytest.fixture
def locate(monkeypatch, capsys):
    def run(folder, flags):
        monkeypatch.chdir(FAULTS / folder)
        assert main(f"locate customers.csv --matrix matrix.csv --json {flags}".split()) == 0
        answer = json.loads(capsys.readouterr().out)
        assert answer["status"] == "optimal"
        return answer["objective"]

    return run


@pytest.mark.parametrize("solver", ["auto", "milp"])
def test_a_capacity_holds_to_the_last_unit(locate, solver):
    assert (
        locate("capacity-overrun", f"--sites sites.csv --open 2 --solver {solver}") == 130_560_000
    )


@pytest.mark.parametrize("method", ["auto", "milp"])
@pytest.mark.parametrize(
    ("model", "terms", "right"),
    [
        ("fixed-cost", {"fixed_costs": [1, 1]}, 130_560_002),
        ("p-center", {"p": 2}, 50),
        ("set-cover", {"radius": 9}, None),
        ("max-cover", {"p": 2, "radius": 9}, 2_560_000),
    ],
)
def test_it_holds_in_the_other_models(model, terms, right, method):
    limits = {"weights": [2_560_000] * 2, "capacities": [5_119_999, 9_000_000]}
    problem = make_problem(model, [[1, 50], [1, 50]], **limits, **terms)
    assert solve(problem, Search(), method).objective == right


@pytest.mark.parametrize("method", ["auto", "milp"])
def test_a_huge_distance_makes_no_study_infeasible(locate, method):
    assert locate("false-infeasible", f"--model p-center --open 3 --solver {method}") == 52
    matrix = pd.read_csv(FAULTS / "false-infeasible" / "matrix.csv", index_col=0).to_numpy()
    plan = p_center(matrix, 3, method=method)
    assert (plan.status, plan.objective) == ("optimal", 52)


@pytest.mark.parametrize("solver", ["auto", "milp"])
def test_demands_nine_orders_apart(locate, solver):
    flags = f"--sites sites.csv --open 2 --solver {solver}"
    assert locate("mixed-magnitudes", flags) == 63_000_007_722

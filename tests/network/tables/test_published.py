"""The optima of the three cases, which come from a separate plain MILP."""

import json

import pytest

from geoplan.cli import main
from geoplan.report import write_workbook
from tests.shared_data import CASES

FRONT = [
    (4_082_810.26, 314.96),
    (4_083_364.36, 257.33),
    (4_191_615.58, 238.58),
    (4_480_630.72, 230.48),
    (4_488_329.13, 193.13),
]


def test_the_distribution_front(capsys):
    study = str(CASES / "distribution")
    assert main(["design", "distribution", study, "--distance", "plane", "--pareto", "--json"]) == 0
    answer = json.loads(capsys.readouterr().out)
    found = [tuple(plan["objectives"].values()) for plan in answer["front"]]
    assert found == [pytest.approx(point, abs=0.006) for point in FRONT]
    assert (answer["status"], answer["complete"]) == ("optimal", True)
    assert answer["front"][0]["sites"] == [{"id": site["id"]} for site in answer["sites"]]
    assert answer["nadir"] == pytest.approx({"cost": FRONT[-1][0], "time": 314.96}, abs=0.006)


@pytest.mark.parametrize(
    ("name", "options", "best"),
    [
        ("distribution", {}, 4_082_810.26),
        ("distribution", {"objective": "time"}, pytest.approx(193.13, abs=0.005)),
        ("returns", {}, 1855.1957),
        ("returns", {"objective": "time"}, pytest.approx(21.7614, abs=5e-5)),
        ("returns", {"objective": "service"}, pytest.approx(0.676927, abs=5e-7)),
        ("waste", {}, 245_682.4621),
        ("waste", {"set": "recovered_share=0"}, 250_046.5787),
    ],
)
def test_each_optimum_with_costs_that_add_up(design, name, options, best):
    result = design(name, **options)
    best = pytest.approx(best, rel=3e-8) if isinstance(best, float) else best
    assert (result.proof.status, result.proof.objective) == ("optimal", best)
    costs, flows = result.table("costs"), result.layer("flows")
    assert costs["cost"].sum() == pytest.approx(result.data["objectives"]["cost"])
    moving = ~costs["item"].str.match("Fixed|Handling|Capital")
    assert flows["cost"].sum() == pytest.approx(costs["cost"][moving].sum())
    assert flows.length.to_numpy() == pytest.approx(flows["distance"].to_numpy())
    assert set(result.layer("sites")["id"]) == {site["id"] for site in result.data["sites"]}


def test_a_workbook_gives_the_same_plan(case, tmp_path, capsys):
    write_workbook(case("waste"), book := tmp_path / "study.xlsx")
    assert main(["design", "waste", str(book), "--distance", "plane", "--json"]) == 0
    assert json.loads(capsys.readouterr().out)["objective"] == pytest.approx(245_682.4621)


def test_an_infeasible_study_exits_3_and_says_why(capsys):
    words = ["design", "returns", str(CASES / "returns"), "--distance", "plane"]
    assert main([*words, "--set", "max_points=1"]) == 3
    assert "Period 2: The load is 1.502" in capsys.readouterr().err

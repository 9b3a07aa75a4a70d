import json

import pandas as pd
import pytest

from geoplan.analyses import get_analysis
from geoplan.errors import InputError


def goals(*rows):
    return {"goals": pd.DataFrame(rows, columns=["objective", "weight", "level"])}


@pytest.fixture
def one_period(case):
    tables = case("returns")
    return {name: tables[name].query("period == 1") for name in ("demand", "periods")}


def test_a_floor_picks_the_cheapest_plan_that_meets_it(design):
    result = design("distribution", floor="time=240")
    assert (result.proof.status, round(result.proof.objective, 2)) == ("optimal", 4_191_615.58)


def test_a_floor_out_of_reach_names_the_best_possible(design):
    result = design("returns", floor="service=90%")
    assert result.proof.status == "infeasible"
    assert result.causes[0].amount == pytest.approx(0.9 - 0.676927, abs=1e-6)


def test_a_floor_on_a_sum_agrees_with_the_front(design, one_period):
    front = design("returns", one_period, pareto=True, against="service")
    plans = [plan["objectives"] for plan in front.data["front"]]
    held = design("returns", one_period, floor=f"service={plans[1]['service']}")
    assert held.data["objectives"] == pytest.approx(plans[1])
    assert [plan.data["objectives"] for plan in front.plans] == plans
    ranked = get_analysis("rank").run({n: front.table(n) for n in ("alternatives", "criteria")})
    assert len(ranked.data["ranking"]) == len(plans)


def test_goals_report_the_level_picked_and_the_payoff_table(design, one_period):
    aims = goals(("cost", 2, None), ("Time", 1, 1), ("time", None, 2), ("service", 1, 1))
    answer = json.loads(json.dumps(design("returns", one_period | aims).to_dict()))
    assert [row["level"] for row in answer["goals"]] == [answer["ideal"]["cost"], 2, 1]
    misses = (r["weight"] * abs(r["deviation"]) / r["range"] for r in answer["goals"] if r["range"])
    assert (answer["status"], answer["objective"]) == ("optimal", pytest.approx(sum(misses)))
    assert list(answer["payoff"]) == ["cost", "time", "service"]


def test_the_sweep_recommends_within_the_floors_or_says_that_it_cannot(design):
    answer = design("distribution", sweep=True, floor="time=200").to_dict()
    assert answer["objectives"] == answer["front"][answer["recommended"]]["objectives"]
    assert answer["compromise"][0]["cost"] == pytest.approx(9.932, abs=0.001)
    assert sum(len(plan["weights"]) for plan in answer["front"]) == 19
    hopeless = design("distribution", sweep=True, floor="time=100")
    assert hopeless.data["recommended"] is None and "floors" in hopeless.warnings[0]


@pytest.mark.parametrize(
    ("tables", "options", "words"),
    [
        (goals(("speed", 1, 1)), {}, "row 1.*no such objective"),
        (goals(("cost", 1, 1), ("cost", 2, 5)), {}, "row 2.*weight 1"),
        (goals(("service", 1, 95)), {}, "is a share"),
        (goals(("cost", 1, 1)), {"pareto": True}, "different things"),
        ({}, {"floor": "price=3"}, "no such objective"),
        ({}, {"pareto": True, "against": "cost"}, "two different"),
    ],
)
def test_a_bad_request_is_refused(design, tables, options, words):
    with pytest.raises(InputError, match=words):
        design("returns", tables, **options)

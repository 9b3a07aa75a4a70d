"""With supply at no cost, the network must answer as the question that it came from."""

from dataclasses import replace

import pytest
from geoplan_gui.model.network.from_warehouses import Terms, known_terms, with_factories

from geoplan.errors import InputError
from geoplan.study import Scenario, Study, run_scenario
from tests.gui.studies import places, two_clusters


def asked(capacity=None, **options):
    tables = two_clusters()
    tables["customers"]["boxes"] = [50.0, 40, 30, 20, 10]
    tables["sites"] = tables["sites"].assign(
        fixed_cost=[3.0, 1, 2], capacity=capacity or float("inf")
    )
    # The name of a customer, and a table that the network must not pick up.
    tables |= {"factories": places([("a", 19, 52)]), "demand": tables["customers"]}
    scenario = Scenario("Base", "locate", {"model": "fixed-cost", "rate": "0.0006", **options})
    return Study(tables, (scenario,)), scenario


@pytest.mark.parametrize(
    "options",
    [
        {"weight": "boxes"},
        {"weight": "1", "max_distance": 200.0},
        {"demand_unit": "kg", "capacity": 85.0},
        {"demand_unit": "kg", "capacity": 75.0, "split": True},
    ],
)
def test_units_demand_and_limits_carry_over(options):
    study, scenario = asked(**options)
    edit = with_factories(study, scenario, replace(known_terms(study, scenario), inbound="0"))
    before, after = (run_scenario(edit.study, name) for name in ("Base", edit.current))
    assert after.data["objectives"]["cost"] == pytest.approx(before.data["cost"])
    assert edit.study.inputs_of(scenario)["sites"] is study.tables["sites"]


@pytest.mark.parametrize("terms", [("", "1", ""), ("-1", "1", ""), ("1", "1", "few")])
def test_terms_that_make_no_sense_are_refused(terms):
    with pytest.raises(InputError):
        with_factories(*asked(), Terms(*terms))

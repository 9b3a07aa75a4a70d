"""Edits of a network's groups keep every table that names them in step."""

from dataclasses import replace

import pytest
from geoplan_gui.model.network.group_edits import add_group, group_texts, remove_group, set_group
from geoplan_gui.model.network.lane_edits import remove_lane, set_lane
from geoplan_gui.model.network.places import delete_places
from geoplan_gui.model.network.structure import Structure

from geoplan.errors import InputError
from geoplan.study import Scenario, load_example, open_study, save_study
from tests.gui.network.network_kit import bare_network
from tests.gui.studies import places


def structure(study):
    return Structure(study, study.scenarios[0])


@pytest.fixture(scope="module")
def drinks():
    return structure(load_example("network"))


def changed(network, group, **texts):
    return set_group(network, group, replace(group_texts(network, group), **texts)).study


def test_groups_come_in_the_order_of_the_goods_and_an_untouched_form_changes_nothing(drinks):
    assert drinks.order == ["ports", "factories", "depots", "customers"]
    assert all(changed(drinks, group) is drinks.study for group in drinks.order)


def test_a_new_name_reaches_every_table(drinks):
    after = structure(changed(drinks, "factories", name="plants"))
    assert after.order == ["ports", "plants", "depots", "customers"]
    assert after.describe_group("plants") == ["2 sites", "supply", "disposal"]
    assert structure(changed(drinks, "customers", name="shops")).order[3:] == ["shops"]


def test_the_rent_of_new_sites_leaves_todays_alone(drinks):
    sites = changed(drinks, "depots", rent="5").tables["sites"]
    assert sites["fixed_cost"].dropna().tolist() == [360000, 370000, *[5] * 8]


@pytest.mark.parametrize(
    "texts",
    [
        {"name": "Ports"},
        {"name": ""},
        {"rent": "-1"},
        {"limits": {"max_open": "2.5"}},
        {"limits": {"min_open": "3", "max_open": "2"}},
        {"activities": {"supply": [(None, {"site": "depots"})] * 2}},
    ],
)
def test_a_form_that_makes_no_sense_is_refused(drinks, texts):
    with pytest.raises(InputError):
        changed(drinks, "depots", **texts)


def test_what_is_removed_takes_its_rows_along(drinks):
    after = structure(remove_group(drinks, "factories").study)
    assert list(after.links) == [("depots", "customers"), ("customers", "depots")]
    assert after.study.tables["supply"]["site"].tolist() == ["ports"]
    study = delete_places(drinks.study, drinks.scenario, {("sites", "Płock factory")}).study
    assert study.tables["supply"]["product"].tolist() == ["concentrate", "water"]


def test_factories_never_become_candidates_of_another_analysis():
    study = bare_network().with_scenario(Scenario("Plain", "locate"))
    after = add_group(structure(study), "ports", places([("West", 18, 54), ("a", 19, 54)])).study
    assert after.inputs_of(after.scenarios[1])["sites"] is study.tables["sites"]
    assert structure(after).groups["ports"].ids == ("West (ports)", "a (ports)")


def test_a_study_whose_last_lane_is_gone_saves_and_takes_a_new_one(tmp_path):
    lane = {"origin": "plants", "destination": "depots", "rate": "2", "mode": "007"}
    study = remove_lane(structure(set_lane(structure(bare_network()), None, lane).study), 0).study
    save_study(study, tmp_path / "study.gpkg")
    network = structure(open_study(tmp_path / "study.gpkg"))
    assert structure(set_lane(network, None, lane).study).describe_lane(0) == "007: 2/km"

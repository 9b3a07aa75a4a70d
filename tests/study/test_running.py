from dataclasses import replace

import pytest

from geoplan.errors import InputError, OutputError
from geoplan.study import (
    PermissionNeeded,
    Scenario,
    copy_example,
    list_examples,
    load_example,
    open_study,
    run_scenario,
    save_study,
)
from geoplan.study.permission import outside_actions
from tests.study.samples import customers, sample_study


@pytest.fixture
def study():
    return sample_study().with_table("customers", customers(6).drop(columns="Demand"))


def test_a_reopened_study_solves_to_the_same_plan(study, tmp_path):
    save_study(study, tmp_path / "s.gpkg")
    first, second = (run_scenario(s, "Two") for s in (study, open_study(tmp_path / "s.gpkg")))
    assert first.proof == second.proof and first.data["sites"] == second.data["sites"]
    assert first.proof.status == "optimal" and "Made up." in first.credits


def test_only_a_change_to_what_a_scenario_reads_outdates_it():
    study = sample_study()
    assert not study.with_table("settings", customers()).outdated
    assert study.with_table("sites", customers()).outdated == {"Two"}
    changed = study.with_scenario(replace(study.scenario("Two"), options={"open": 1}))
    assert changed.outdated == {"Two"}
    assert not changed.with_result("Two", study.results["Two"]).outdated


def test_a_table_that_has_gone_is_named_and_not_skipped(study):
    with pytest.raises(InputError, match='no table "depots"'):
        run_scenario(study, Scenario("S", "locate", {"open": 1}, {"sites": "depots"}))


@pytest.mark.parametrize("roads", ["download", r"\\host\a.osm", "https://host.invalid/a.osm"])
def test_roads_that_lie_online_need_leave(roads):
    assert len(outside_actions(Scenario("S", "locate", {"roads": roads}))) == 1
    assert not outside_actions(Scenario("S", "locate", {"roads": "a.osm"}))


def test_without_leave_the_analysis_never_starts(study, monkeypatch):
    monkeypatch.setattr("geoplan.analyses.declaration.Analysis.run", pytest.fail)
    with pytest.raises(PermissionNeeded, match="--trust"):
        run_scenario(study, Scenario("S", "locate", {"open": 1, "roads": "download"}))


def test_a_copied_example_opens_and_never_overwrites(tmp_path):
    name = list_examples()[0].name
    table = copy_example(name, tmp_path)[0]
    assert open_study(tmp_path).scenarios == load_example(name).scenarios
    table.write_text("mine")
    with pytest.raises(OutputError, match="already exists"):
        copy_example(name, tmp_path)
    assert table.read_text() == "mine"

"""The document and its edits, with no window."""

import geopandas as gpd
import pytest
import shapely
from geoplan_gui.model import scenarios, sites
from geoplan_gui.model.compare import against_optimum, side_by_side
from geoplan_gui.model.context_layers import context_around
from geoplan_gui.model.declarations import number_columns
from geoplan_gui.model.document import Document
from geoplan_gui.model.form_words import in_form_words
from geoplan_gui.model.imports import imported
from geoplan_gui.model.layers import steady_colours
from geoplan_gui.model.next_steps import next_steps
from geoplan_gui.model.status_edits import keeping_today

from geoplan.errors import InputError
from geoplan.results import Figure, Result
from geoplan.solver import Proof
from geoplan.study import Scenario, Study, load_example, run_scenario
from geoplan.tables.specs import open_today
from tests.gui.studies import places, small_study, two_clusters


def change(document, **options):
    document.apply(scenarios.set_options(document.study, document.scenario, options))


@pytest.fixture
def document():
    document = Document()
    document.reset(small_study())
    return document


def test_an_answer_that_comes_after_an_edit_is_outdated_until_that_is_undone(document):
    asked, result = document.study, Result("Two")
    change(document, open=3)
    document.accept(asked, "Base", result)
    assert document.result is result and document.outdated
    document.undo()
    assert document.result is result and not document.outdated and not document.modified
    document.redo()
    assert document.outdated and document.modified


def test_a_setting_that_the_form_hides_is_cleared(document):
    change(document, model="set-cover", radius=200)
    assert "open" not in document.scenario.options


def test_tables_on_a_plane_are_measured_on_it():
    flat = two_clusters()["customers"].set_crs(None, allow_override=True)
    (scenario,) = imported(Study(), None, {"customers": flat}).study.scenarios
    assert (scenario.analysis, scenario.options["distance"]) == ("locate", "plane")


def test_only_a_new_scenario_gets_a_time_limit():
    study = small_study()
    saved, new = study.scenarios[0], scenarios.new_scenario("New", "locate")
    assert new.options == {"time_limit": 60}
    assert "time_limit" not in scenarios.new_scenario("New", "rank").options
    assert "time_limit" not in scenarios.converted(study, saved, "greenfield").options
    ranking = scenarios.converted(study, saved, "rank")
    assert scenarios.converted(study, ranking, "locate").options["time_limit"] == 60


def test_a_deleted_site_leaves_the_hand_picked_plan():
    study = small_study(pick=["West", "East"])
    study = sites.delete(study, study.scenarios[0], {("sites", "West")}).study
    assert study.scenarios[0].options["pick"] == ["East"]
    assert study.tables["sites"]["id"].tolist() == ["Middle", "East"]


@pytest.mark.parametrize(
    ("status", "after"),
    [("existing", ["existing", "candidate"]), ("required", ["candidate", "required"])],
)
def test_moving_an_open_site_leaves_todays_network_where_it_is(status, after):
    study = small_study()
    study = study.with_table(
        "sites", study.tables["sites"].assign(status=status, capacity=[7, 8, 9])
    )
    edit = sites.move_open(study, study.scenarios[0], ["West", "East"], "West", 18, 50)
    scenario = edit.study.scenario(edit.current)
    edit = sites.move_open(edit.study, scenario, scenario.options["pick"], "West (moved)", 19, 50)
    both = edit.study.inputs_of(scenario)["sites"].iloc[[0, 3]]
    assert both["status"].tolist() == after and both["capacity"].tolist() == [7, 7]
    assert both.geometry.x.tolist() == [16.5, 19]
    assert edit.study.tables["sites"] is study.tables["sites"] and len(edit.study.tables) == 3


def test_a_site_cannot_be_moved_where_a_matrix_gives_the_distances():
    study = small_study().with_table("matrix", two_clusters()["sites"])
    with pytest.raises(InputError, match="matrix"):
        sites.move(study, study.scenarios[0], ("sites", "West"), 0, 0)


def test_a_plan_is_compared_only_with_the_same_question_and_no_optimum_is_overclaimed():
    study = small_study().with_result("Base", Result("", proof=Proof("feasible", 100.0, 90.0)))
    picked = Scenario("Mine", "locate", {"open": 2, "pick": ["West"]})
    assert against_optimum(study, picked, 110).startswith("10.00% above the best plan found")
    assert not against_optimum(study, scenarios.with_options(picked, {"rate": "2"}), 110)


def test_figures_in_different_units_have_no_best():
    study = small_study().with_scenario(Scenario("Other", "locate"))
    for name, value, unit in (("Base", 5, "km"), ("Other", 3, "min")):
        figures = (
            Figure("Trip", value, unit, better="lower"),
            Figure("Cost", value, better="lower"),
        )
        study = study.with_result(name, Result("", figures=figures))
    best = {line.label: line.best for line in side_by_side(study)}
    assert (best["Trip"], best["Cost"]) == (set(), {1})


def test_messages_name_the_forms_labels_not_flags():
    text = in_form_words("Give --open or --sites.", Scenario("", "locate"))
    assert text == "Give “Sites to open” or the sites table."


@pytest.mark.parametrize(
    ("first", "label", "options"),
    [
        (Scenario("A", "greenfield", tables={"points": "customers"}), "Choose among", {}),
        (Scenario("A", "locate", {"open": 2}), "Plan tours", {"capacity": 100}),
        (Scenario("A", "locate", {"open": 2}), "Rank the finalists", {"samples": 0}),
        (Scenario("A", "greenfield", tables={"points": "customers"}), "Rank the", {"samples": 0}),
        (Scenario("A", "locate", {"open": 2, "next_best": 2}), "Rank these", {"samples": 0}),
    ],
)
def test_a_result_leads_on_to_a_scenario_that_solves(first, label, options):
    study = Study(two_clusters(), (first,))
    result = run_scenario(study, first)
    step = next(step for step in next_steps(study, first, result) if step.label.startswith(label))
    edit = step.edit(study.with_result("A", result), first, result)
    follower = scenarios.with_options(edit.study.scenario(edit.current), options)
    assert run_scenario(edit.study, follower).has_answer and not edit.study.outdated


def test_only_the_finalists_are_ranked():
    rows = [(f"S{lon}", lon, 52) for lon in range(10, 24)]
    statuses = ["existing", *["candidate"] * 10, "forbidden", "candidate", "candidate"]
    study = small_study(open=1).with_table("sites", places(rows, status=statuses))
    first, result = study.scenarios[0], run_scenario(study, "Base")
    assert result.data["sites"][0]["id"] == "S22"
    edit = next_steps(study, first, result)[0].edit(study, first, result)
    assert edit.study.tables["finalists"]["id"].tolist() == ["S10", "S19", "S20", "S22", "S23"]


def test_a_large_layer_does_not_widen_the_report_s_map():
    europe = gpd.GeoDataFrame(geometry=[shapely.box(-10, 35, 20, 70)], crs=4326)
    study = small_study().with_table("europe layer", europe)
    (layer,) = context_around(study, run_scenario(study, "Base"))
    west, south, east, north = layer.frame.total_bounds
    assert 15 < west < 16 and 50 < south < 51 and east == 20 and 53.5 < north < 54.5


def with_west_and_middle_existing():
    study = small_study()
    statuses = ["existing", "existing", "candidate"]
    return study.with_table("sites", study.tables["sites"].assign(status=statuses))


def today_of(study):
    return {f.label: f.baseline for f in run_scenario(study, study.scenarios[0]).figures}


@pytest.mark.parametrize("rule", ["required", "forbidden"])
def test_requiring_or_forbidding_an_existing_site_leaves_todays_figures(rule):
    before, west = with_west_and_middle_existing(), {("sites", "West")}
    (scenario,) = before.scenarios
    after = sites.set_status(before, scenario, west, rule).study
    assert today_of(after) == today_of(before) and today_of(after)["Sites open"] == 2
    assert sites.status_of(after, scenario, ("sites", "West")) == (rule, True)
    freed = sites.set_status(after, scenario, west, "candidate").study
    assert freed.tables["sites"]["status"].tolist() == ["existing", "existing", "candidate"]
    for study in (after, freed):
        assert today_of(sites.set_open_today(study, scenario, west, False).study)["Sites open"] == 1

    typed = before.tables["sites"].assign(status=[rule, "candidate", rule])
    assert open_today(keeping_today(before.tables["sites"], typed)).tolist() == [True, False, False]


def test_the_twin_of_a_required_existing_site_is_not_open_today():
    study = with_west_and_middle_existing()
    study = sites.set_status(study, study.scenarios[0], {("sites", "West")}, "required").study
    edit = sites.move_open(study, study.scenarios[0], ["West", "East"], "West", 18, 50)
    frame = edit.study.inputs_of(edit.study.scenario(edit.current))["sites"]
    assert frame["status"].tolist() == ["existing", "existing", "candidate", "required"]
    assert open_today(frame).tolist() == [True, True, False, False]


@pytest.mark.parametrize("position", [0, 1])
def test_routes_sent_to_the_ranking_keep_their_scores(position):
    study = load_example("routes")
    first = study.scenarios[position]
    result = run_scenario(study, first)
    edit = next_steps(study, first, result)[0].edit(study, first, result)
    ranked = run_scenario(edit.study, edit.current)
    scores = [{row["id"]: row["score"] for row in r.data["ranking"]} for r in (result, ranked)]
    assert scores[1] == pytest.approx(scores[0]) and len(scores[0]) == 4
    assert any("OpenStreetMap" in credit for credit in ranked.credits)


def test_only_columns_of_numbers_are_offered_as_demand():
    frame = two_clusters()["customers"].assign(town="Ełk", pallets=["1,5", "2", "n/a", "4", "5"])
    assert number_columns(frame) == ["demand", "pallets"]


def test_a_site_that_stays_open_keeps_its_colour():
    def colours(before, **options):
        return steady_colours(run_scenario(small_study(**options), "Base").layers, before)

    two = colours({})
    three = colours(two, open=3)
    assert three.items() > two.items() and len(set(three.values())) == 3

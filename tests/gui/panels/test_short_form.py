"""The short form, the full form beside it, and the suggestion of sites."""

import geopandas as gpd
import pytest
import shapely
from geoplan_gui.model.declarations import analyses
from geoplan_gui.model.questions import QUESTIONS
from geoplan_gui.panels.suggest_dialog import SuggestDialog

from geoplan.study import Scenario, Study, open_study, save_study
from tests.gui import driver as do
from tests.gui.jargon import jargon_in
from tests.gui.studies import two_clusters


def asking(window, tables=None, **options):
    scenario = Scenario("A", "locate", {"model": "fixed-cost", **options})
    window.session.open(Study(tables or two_clusters(), (scenario,)))
    do.pause(0)
    return window.workspace.scenario


def test_no_form_shows_a_flag_or_a_library_word(window):
    for question in QUESTIONS:
        window.begin_with(question)
        assert not jargon_in(window)
    window.workspace.scenario.switch.click()
    for analysis in analyses():
        window.session.open(Study(scenarios=(Scenario("A", analysis.name),)))
        if window.workspace.scenario.switch.text() == "Full form":
            window.workspace.scenario.switch.click()
        assert not jargon_in(window)
    window.workspace.results.summary.setText("Give --open.")
    assert jargon_in(window) == {"Give --open."}


def test_the_price_of_a_tonne_km_stays_whatever_the_demand_s_unit(window):
    fields = asking(window, demand_unit="kg", currency="zł").form.fields
    do.type_into(fields["rate"].editor, "0,6")
    assert window.session.scenario.options["rate"] == "0.0006"
    assert fields["rate"].unit.text() == "zł per tonne-km"
    do.type_into(fields["demand_unit"].editor, "t")
    assert window.session.scenario.options["rate"] == fields["rate"].editor.text() == "0.6"


def test_solve_asks_for_what_is_missing_in_place_of_assuming_it(window):
    tables = two_clusters()
    tables["customers"] = tables["customers"].rename(columns={"demand": "a"}).assign(b=1.0)
    panel = asking(window, tables)
    do.click(panel.bar.solve)
    assert panel.form.fields["weight"].problem.isVisible() and not window.solver.running
    do.choose(panel.form.fields["weight"].editor, "a")
    do.click(panel.bar.solve)
    assert panel.form.fields["rate"].problem.isVisible() and not window.solver.running
    assert "No rent is given for 3 sites" in panel.form.parts["sites"].caution.text()


def test_a_setting_of_the_full_form_also_shows_in_the_short_one(window):
    panel = asking(window)
    assert "max_distance" not in panel.form.fields
    do.click(panel.switch)
    do.type_into(panel.form.fields["max_distance"].editor, "250")
    do.click(panel.switch)
    do.pause(0)
    field = panel.form.fields["max_distance"]
    assert panel.question.isVisible() and field.isVisible() and field.editor.text() == "250"


def test_suggested_sites_keep_to_the_layers_and_replace_the_earlier_ones(window, tmp_path):
    def suggest(count):
        def fill(dialog):
            do.type_into(next(iter(dialog.figures.values())), "", enter=False)
            do.press_button(dialog, "Suggest")
            assert "What would a new site cost?" in dialog.problem.text()
            do.type_into(next(iter(dialog.figures.values())), "500", enter=False)
            do.type_into(dialog.count, count, enter=False)
            do.choose(dialog.layers["within"], "west")
            do.press_button(dialog, "Suggest")

        with do.answering((SuggestDialog, fill)):
            do.click(window.menus.button("suggest"))
        return window.session.study.tables["sites"]

    west, park = shapely.box(15, 50, 19, 54), shapely.box(15, 51.8, 19, 52.4)
    layers = {
        f"{name} layer": gpd.GeoDataFrame(geometry=[shape], index=[1], crs=4326)
        for name, shape in (("west", west), ("park", park))
    }
    asking(window, {**two_clusters(), **layers})
    assert len(suggest("6")) == 9
    sites = suggest("4")
    assert sites["id"].tolist()[:3] == ["West", "Middle", "East"] and len(sites) == 7
    assert sites["fixed_cost"].tolist() == [0, 0, 0, 500, 500, 500, 500]
    assert sites.iloc[3:].within(west - park).all()
    save_study(window.session.study, tmp_path / "a.gpkg")
    window.session.open(open_study(tmp_path / "a.gpkg"))
    assert window.workspace.scenario.form.parts["sites"].suggested.text() == "✓ 4 suggested"
    assert {"West", "Park"} < {layer.title for layer in window.workspace.map_layers.layers}


@pytest.mark.parametrize(("answer", "solved"), [("Use only my own", True), ("Cancel", False)])
def test_the_first_solve_offers_to_suggest_sites(window, answer, solved):
    panel = asking(window, open=2, curve=["1..8"])
    with do.answering((SuggestDialog, lambda dialog: do.press_button(dialog, answer))):
        do.click(panel.bar.solve)
    do.settle(window)
    assert (do.chosen(window) == ["East", "West"]) if solved else window.session.shown is None


def test_the_rent_in_the_form_is_that_of_the_suggested_sites(window):
    tables = two_clusters()
    tables["sites"] = tables["sites"].assign(fixed_cost=[9, 5, 5], suggested=[None, "yes", "yes"])
    rent = asking(window, tables).form.fields["new_rent"].editor
    assert rent.text() == "5"
    do.type_into(rent, "7")
    assert window.session.study.tables["sites"]["fixed_cost"].tolist() == [9, 7, 7]


def test_a_table_of_vehicles_takes_the_place_of_one_capacity(window, tmp_path):
    window.session.open(Study(two_clusters(), (Scenario("A", "tours", {"capacity": 60}),)))
    (tmp_path / "fleet.csv").write_text("name,capacity\nvan,80")
    with do.answering(do.preview()):
        do.drop(window, tmp_path / "fleet.csv")
    assert not window.workspace.scenario.form.fields["capacity"].isVisible()
    do.solve(window)
    assert window.session.shown.has_answer

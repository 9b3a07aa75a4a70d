"""Whole journeys through the real window, by mouse and keys."""

import json

import geopandas as gpd
import pandas as pd
import pytest
from geoplan_gui.panels.start import Card
from PySide6.QtCore import Qt
from PySide6.QtGui import QImage
from PySide6.QtTest import QTest

from geoplan.cli import main
from geoplan.location.models.by_name import MODELS
from geoplan.study import Scenario, Study, load_example, open_study
from tests.gui import driver as do
from tests.gui.driver import begin, chosen, says, solve
from tests.gui.studies import hard_study, small_study, two_clusters


def export(window, action, path):
    with do.answering(do.file_named(path)):
        window.menus.actions[action].trigger()


def test_from_a_shapefile_and_a_geojson_to_the_commands_own_export(open_window, tmp_path):
    window, files = open_window(), [tmp_path / "customers.shp", tmp_path / "sites.geojson"]
    two_clusters()["customers"].to_crs(2180).to_file(files[0])
    two_clusters()["sites"].to_file(files[1])
    with do.answering(do.preview()):
        do.drop(window, *tmp_path.glob("customers.*"))
    with do.answering(do.file_named(files[1]), do.preview()):
        do.keys(window, "Ctrl+I")
    do.click(window.workspace.scenario.switch)
    do.pause(0)
    do.choose(window.workspace.scenario.form.fields["model"].editor, MODELS["p-median"].title)
    do.type_into(window.workspace.scenario.form.fields["open"].editor, "2", enter=False)
    do.keys(window, "F5")
    do.settle(window)
    assert chosen(window) == ["East", "West"] and says(window, "Proven optimal")
    assert window.session.scenario.options["time_limit"] == 60
    assert not window.workspace.scenario.bar.more.isVisible()

    with do.answering(do.file_named(tmp_path / "chosen")):
        do.keys(window, "Ctrl+E")
    out = tmp_path / "out"
    assert main(["locate", str(files[0]), "--sites", str(files[1]), "--open=2", f"-o{out}"]) == 0
    exported = json.loads((tmp_path / "chosen.geojson").read_bytes())
    assert exported == json.loads((out / "sites.geojson").read_bytes())

    with do.answering(do.file_named(tmp_path / "plan v1.2")):
        do.keys(window, "Ctrl+S")
    assert window.close()
    window = open_window()
    do.pause(0)
    do.click(next(c for c in window.start.findChildren(Card) if c.accessibleName() == "plan v1.2"))
    assert chosen(window) == ["East", "West"] and not window.session.document.modified
    assert main(["run", str(tmp_path / "plan v1.2.gpkg"), f"-o{tmp_path / 'again'}"]) == 0
    assert exported == json.loads((tmp_path / "again" / "sites.geojson").read_bytes())


def test_a_site_is_added_dragged_and_required_and_all_of_it_undone(window):
    view = begin(window, small_study())
    first = window.session.study.tables["sites"]
    do.click(window.menus.button("add-site"))
    do.click(view, view.position_of_place(19, 52))
    do.keys(window, "Esc")
    do.settle(window)
    new = ("sites", "New site 1")
    with do.dragging(view, view.position_of(new), view.position_of_place(20, 51.5)):
        pass
    do.settle(window)
    place = window.session.study.tables["sites"].geometry.iloc[-1]
    assert (place.x, place.y) == pytest.approx((20, 51.5), abs=0.03)
    assert says(window, "Solve again")
    do.click_item(do.right_click(view, view.position_of(new)), "Require")
    solve(window)
    assert "New site 1" in chosen(window)
    for _ in range(3):
        do.keys(window, "Ctrl+Z")
    assert window.session.study.tables["sites"] is first
    assert chosen(window) == ["East", "West"] and not says(window, "Solve again")


def test_an_outdated_plan_shows_the_edits_of_its_sites_at_once(window):
    study = small_study()
    statuses = ["existing", "candidate", "candidate"]
    view = begin(window, study.with_table("sites", study.tables["sites"].assign(status=statuses)))
    for name, item in (("West", "Forbid"), ("East", "Delete")):
        do.click_item(do.right_click(view, view.position_of(("sites", name))), item)
        do.settle(window)
    opened = next(shapes for shapes in view.shown if shapes.layer.name == "sites")
    assert list(opened.ids) == ["West"]
    assert [(each.status, each.open_today) for each in opened.symbols] == [("forbidden", True)]


@pytest.mark.parametrize("with_sites", [True, False])
def test_moving_or_closing_an_open_site_prices_the_plan_against_the_optimum(
    window, with_sites, monkeypatch
):
    view = begin(window, small_study() if with_sites else small_study().without_table("sites"))
    best, site = window.session.shown.proof.objective, ("sites", chosen(window)[0])
    customers, banners = window.session.study.tables["customers"], []
    monkeypatch.setattr(view, "set_banner", banners.append)
    with do.dragging(view, view.position_of(site), view.position_of_place(19, 52.5)):
        do.until(lambda: any("above the optimum" in text for text in banners))
    do.settle(window)
    assert window.session.scenario.name == "Base, by hand"
    assert window.session.shown.proof.objective > best and says(window, "The optimum is better")
    assert window.session.study.tables["customers"] is customers
    assert not window.session.study.outdated
    assert window.session.shown.plans[0].proof.objective == pytest.approx(best)
    twin = ("sites", f"{site[1]} (moved)")
    do.click_item(do.right_click(view, view.position_of(twin)), "Close by hand")
    do.settle(window)
    assert len(chosen(window)) == 1 and twin[1] not in chosen(window)


def test_stop_keeps_the_best_plan_with_its_gap(window):
    window.session.open(hard_study())
    bar = window.workspace.scenario.bar
    do.click(bar.solve)
    do.until(lambda: "gap" in bar.status.text())
    do.click(bar.stop)
    do.settle(window)
    proof = window.session.shown.proof
    assert proof.status == "feasible" and proof.gap > 0 and len(chosen(window)) == 20
    assert says(window, "not proven optimal") and bar.solve.isVisible()

    do.click(bar.more)
    do.until(window.solver.preview)
    assert "unproven" in bar.status.text() and window.session.shown.proof == proof
    do.click(bar.stop)
    do.settle(window)
    later = window.session.shown.proof
    assert later.objective <= proof.objective and later.bound >= proof.bound
    assert window.solver.preview() is None and "time_limit" not in window.session.scenario.options


def test_the_cause_of_an_impossible_plan_is_shown_and_nothing_is_exported(window, monkeypatch):
    ringed, heard = [], []
    monkeypatch.setattr(window.workspace.map, "set_highlight", ringed.append)
    begin(window, small_study(max_distance=80))
    assert says(window, "No plan meets") and ("customers", "b") in ringed[-1]
    with do.answering(do.message("OK", heard)):
        do.keys(window, "Ctrl+E")
    assert "no plan to export" in heard[0]


def test_a_point_of_the_trade_off_shows_its_plan_and_the_plans_can_be_ranked(window):
    begin(window, small_study(open=1, pareto=True))
    result, chart = window.session.shown, window.workspace.results.charts[0]
    assert len(result.plans) > 1
    for index in (0, len(result.plans) - 1):
        do.click(chart, chart.position_of_plan(index).toPoint())
        do.settle(window)
        assert chosen(window) == sorted(result.plans[index].layer("sites")["id"])
    do.keys(window, "Ctrl+K")
    table = window.workspace.compare.table
    cells = [table.item(row, 0).text() for row in range(table.rowCount())]
    assert result.plans[-1].title in cells and ", ".join(chosen(window)) in cells
    assert "front" in [table.name for table in window.session.shown.tables]
    do.keys(window, "Ctrl+R")
    do.settle(window)
    assert window.workspace.ranking.isVisible()
    assert len(window.session.shown.data["ranking"]) == len(result.plans)
    winners = set()
    for slider in window.workspace.ranking.panel.weights.sliders.values():
        QTest.keyClick(slider, Qt.Key.Key_End)
        do.settle(window)
        winners.add(window.session.shown.data["ranking"][0]["id"])
    assert len(winners) > 1


def test_scenarios_stand_side_by_side(window):
    window.session.open(small_study())
    do.keys(window, "Ctrl+D")
    do.type_into(window.workspace.scenario.form.fields["open"].editor, "1")
    do.keys(window, "Ctrl+K")
    do.click(window.workspace.compare.solve_all)
    do.settle(window)
    table = window.workspace.compare.table
    rows = {
        table.verticalHeaderItem(row).text(): [table.item(row, c).text() for c in (0, 1)]
        for row in range(table.rowCount())
    }
    assert rows["Chosen sites"] == ["West and East", "East"]
    assert rows["Setting: Sites to open"] == ["2", "1"]
    assert [cell.startswith("★") for cell in rows["Mean distance"]] == [True, False]


def test_every_export_writes_the_plan(window, tmp_path):
    begin(window, small_study())
    export(window, "geopackage", tmp_path / "a.gpkg")
    export(window, "workbook", tmp_path / "a.xlsx")
    export(window, "picture", tmp_path / "a.png")
    export(window, "report", tmp_path / "a.html")
    with do.answering(do.file_named(tmp_path / "a.shp"), do.message("OK")):
        window.menus.actions["shapefile"].trigger()
    for frame in (
        gpd.read_file(tmp_path / "a.gpkg", layer="sites"),
        gpd.read_file(tmp_path / "a.shp"),
        pd.read_excel(tmp_path / "a.xlsx", "sites", engine="calamine"),
    ):
        assert frame["id"].tolist() == ["West", "East"]
    assert QImage(str(tmp_path / "a.png")).width() >= window.workspace.map.width()
    assert "Proven optimal" in (tmp_path / "a.html").read_text(encoding="utf-8")


def test_a_site_has_the_map_s_colour_in_the_report(window, tmp_path):
    begin(window, small_study())
    # As after an earlier plan, in which the sites came in another order.
    window.workspace.map_layers.colours = {"West": "#882255", "East": "#999933"}
    do.solve(window)
    on_map = window.workspace.map_layers.colours
    export(window, "report", tmp_path / "a.html")
    page = (tmp_path / "a.html").read_text(encoding="utf-8")
    for site, colour in {"West": "#882255", "East": "#999933"}.items():
        marker = page.split(f"<title>Id: {site}")[1].split("</g>")[0]
        assert on_map[site] == colour and f'fill="{colour}"' in marker


def test_one_click_solves_an_example_and_the_period_changes_the_map(window):
    do.click(window.start.examples["returns"])
    do.settle(window)
    assert window.session.shown.has_answer
    space = window.workspace

    def drawn():
        return [shapes.rows.tolist() for shapes in space.map.shown]

    before = drawn()
    do.choose(space.period, space.map_layers.periods[-1])
    do.settle(window)
    assert drawn() != before


def test_two_clicks_on_the_map_give_routes(window):
    roads = load_example("routes").scenarios[0].options["roads"]
    window.session.open(Study(scenarios=(Scenario("R", "routes", {"roads": roads}),)))
    do.settle(window)
    view = window.workspace.map
    for place in ((24.9385, 60.1665), (24.9500, 60.1745)):
        assert (view.pin is None) == (place[0] < 24.94)
        do.click(view, view.position_of_place(*place))
    do.settle(window)
    assert view.pin is None and "A" in [text for text, _ in view.renderer.picture.labels]
    window.workspace.data.choose((True, "routes"))
    window.session.select([("routes", "A")])
    assert view.scene.box_of(view.selection) is not None
    do.keys(window, "Del")
    west, south, east, north = window.session.shown.layer("routes").total_bounds
    assert west < 24.94 and east > 24.949 and south < 60.167 and north > 60.174


def test_unsaved_work_is_asked_about(window, tmp_path):
    window.session.open(small_study())
    do.type_into(window.workspace.scenario.form.fields["open"].editor, "3", enter=False)
    with do.answering(do.message("Cancel")):
        assert not window.close()
    with do.answering(do.message("Save"), do.file_named(tmp_path / "s.gpkg")):
        assert window.close()
    assert open_study(tmp_path / "s.gpkg").scenarios[0].options["open"] == 3

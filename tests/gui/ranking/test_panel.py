"""The ranking panel, driven by mouse and keys."""

import geopandas as gpd
import pytest
from PySide6.QtCore import QPoint, Qt
from pytest import approx

from geoplan.results.palette import COLOURS
from geoplan.travel import Travel
from tests.ranking.problems import table

LEFT = Qt.MouseButton.LeftButton
ON_THE_MAP = {
    "alternatives": table("name,lon,lat,land_cost; Near,20,52,9; Far,24,52,1"),
    "customers": table("name,lon,lat,demand; Town,20.1,52,5"),
}


def at_share(slider, share):
    return QPoint(round(7 + share * (slider.width() - 14)), slider.height() // 2)


def hold_and_drag(qtbot, slider, *shares):
    qtbot.mousePress(slider, LEFT, pos=at_share(slider, slider.value() / slider.maximum()))
    for share in shares:
        qtbot.mouseMove(slider, at_share(slider, share))


def pairs_of(panel, subject=None):
    panel.editors.setCurrentWidget(panel.pairs)
    if subject:
        panel.pairs.subject.setCurrentText(subject)
    return panel.pairs


def test_a_drag_ranks_live_and_is_stored_once_on_release(host, qtbot):
    slider = host.open("central-warehouse").weights.sliders["transport_cost"]
    assert host.listed[0] == "Fulda"
    hold_and_drag(qtbot, slider, 0.5, 0.8)
    host.refresh()
    assert (host.listed[0], host.edits) == ("Bonn", [])
    qtbot.mouseRelease(slider, LEFT, pos=at_share(slider, 0.8))
    host.settle()
    assert host.edits == ["change the weights"]
    assert host.results[-1].data["ranking"] == host.solved()["ranking"]
    assert host.solved()["weights"]["transport_cost"] == approx(0.8, abs=0.02)


def test_the_other_weights_keep_their_proportions_past_100_per_cent(host, qtbot):
    slider = host.open("central-warehouse").weights.sliders["area"]
    hold_and_drag(qtbot, slider, 1.1)
    host.settle()
    qtbot.mouseMove(slider, at_share(slider, 0.3))
    qtbot.mouseRelease(slider, LEFT, pos=at_share(slider, 0.3))
    weights = host.solved()["weights"]
    assert weights["transport_cost"] / weights["community"] == approx(7 / 2, rel=1e-4)


def test_undo_puts_the_sliders_back(host, qtbot):
    slider = host.open("central-warehouse").weights.sliders["transport_cost"]
    before = host.tables
    qtbot.keyClick(slider, Qt.Key.Key_End)
    assert host.listed[0] == "Bonn"
    host.tables = before
    host.refresh()
    assert (host.listed[0], slider.value()) == ("Fulda", 250)


def test_from_bare_sites_to_colours_for_the_map(host, qtbot):
    panel = host.open(**ON_THE_MAP)
    qtbot.mouseClick(panel.heading.start, LEFT)
    assert host.listed == ["Near", "Far"]
    qtbot.keyClick(panel.weights.sliders["land_cost"], Qt.Key.Key_End)
    host.settle()
    sites = host.results[-1].layers[-1]
    assert sites.frame.set_index("id")[sites.shade].to_dict() == {"Far": 1, "Near": 0}
    offered = panel.criteria.add.menu().actions()
    assert [action.text() for action in offered] == ["mean_distance"]
    offered[0].trigger()
    assert "mean_distance" in host.settle().weights.sliders


def test_a_moved_site_is_measured_again(host):
    host.open(**ON_THE_MAP, criteria=table("criterion,direction; transport_cost,min"))
    host.tables["alternatives"] = ON_THE_MAP["alternatives"].assign(lon=[10, 21])
    host.refresh()
    assert host.listed == ["Far", "Near"]


def test_typing_in_the_criteria_table_and_mending_a_fault(host, qtbot):
    panel = host.open("central-warehouse")
    panel.editors.setCurrentWidget(panel.criteria)
    view = panel.criteria.editor.view

    def type_into(row, column, text):
        model = view.model()
        headers = [
            model.headerData(c, Qt.Orientation.Horizontal) for c in range(model.columnCount())
        ]
        view.setCurrentIndex(model.index(row, headers.index(column)))
        qtbot.keyClick(view, Qt.Key.Key_F2)
        editor = view.indexWidget(view.currentIndex())
        qtbot.keyClicks(editor, text)
        with qtbot.waitSignal(panel.table_edited):
            qtbot.keyClick(editor, Qt.Key.Key_Return)
        host.settle()

    type_into(0, "limit", "17000000")
    assert panel.heading.summary.text() == "Bonn is the only alternative left."
    assert "above the limit" in panel.outcome.ranking_list.ranked.rows[1][3]
    assert list(host.tables["criteria"].columns) == ["criterion", "direction", "weight", "limit"]
    type_into(1, "criterion", "<b>land</b>")
    assert 'row 2, column "criterion", value "<b>land</b>"' in panel.message.label.text()
    assert panel.message.label.textFormat() == Qt.TextFormat.PlainText
    assert (host.listed, host.results[-1]) == ([], None)
    type_into(1, "criterion", "land_cost")
    assert host.listed[0] == "Bonn" and not panel.message.label.isVisible()


def test_an_inconsistent_judgement_shows_at_once_and_a_click_mends_it(host, qtbot):
    pairs = pairs_of(host.open("route-choice"), "Criteria in duration")
    assert pairs.consistency.text() == "Consistent: CR 0.062"
    qtbot.keyClick(pairs.rows[0, 1].slider, Qt.Key.Key_End)
    assert pairs.consistency.text().startswith("Inconsistent")
    assert pairs.rows[0, 1].ratio.text() == "1 : 9"
    host.settle()
    assert pairs.consistency.text().endswith(f"{host.solved()['consistency_ratio']:.3f}")
    qtbot.mouseClick(pairs.mend, LEFT)
    assert pairs.consistency.text().startswith("Consistent")
    assert host.solved()["consistency_ratio"] < 0.1
    assert len(host.tables["comparisons"]) == 8


def test_a_pair_can_be_left_out_while_the_rest_connect(host, qtbot):
    pairs = pairs_of(host.open("route-choice"))
    qtbot.mouseClick(pairs.rows[0, 1].remove, LEFT)
    host.settle()
    assert len(host.tables["comparisons"]) == 7
    assert not any(row.remove.isEnabled() for row in pairs.rows.values())


def test_the_first_judgement_starts_from_the_weights_in_every_group(host, qtbot):
    criteria = table("criterion,direction,group,weight; a,max,g,6; b,max,g,2; c,max,,2")
    panel = host.open(alternatives=table("name,a,b,c; P,1,2,3; Q,3,2,1"), criteria=criteria)
    pairs = pairs_of(panel, "Criteria in g")
    assert pairs.rows[0, 1].ratio.text() == "(3 : 1)"
    qtbot.keyClick(pairs.rows[0, 1].slider, Qt.Key.Key_Left)
    assert host.solved()["weights"] == approx({"a": 0.64, "b": 0.16, "c": 0.2})


def test_a_weight_sets_the_comparisons_aside_and_a_judgement_brings_them_back(host, qtbot):
    panel = host.open("route-choice")
    compared = host.solved()["weights"]
    qtbot.keyClick(panel.weights.sliders["fuel"], Qt.Key.Key_End)
    host.settle()
    assert host.solved()["weights"]["fuel"] == 1
    slider = pairs_of(panel).rows[0, 1].slider
    qtbot.keyClick(slider, Qt.Key.Key_Left)
    qtbot.keyClick(slider, Qt.Key.Key_Right)
    host.settle()
    assert host.solved()["weights"] == host.results[-1].data["weights"] == approx(compared)


def test_alternatives_are_compared_under_ahp(host, qtbot):
    tables = {
        "alternatives": table("name,a; P,2; Q,1"),
        "criteria": table("criterion,direction; a,max"),
    }
    pairs = pairs_of(host.open(options={"method": "ahp"}, **tables), "Alternatives under a")
    qtbot.keyClick(pairs.rows[0, 1].slider, Qt.Key.Key_End)
    assert host.listed == ["Q", "P"]
    assert host.solved()["ranking"][0]["score"] == approx(0.9)


def test_choosing_electre_shows_the_graph_and_the_incomparable(host, qtbot):
    panel = host.open("warehouse-ranking", options={"method": "fuzzy-saw"})
    assert 'row 1, column "forklift_gap", value "0"' in panel.message.label.text()
    qtbot.keyClick(panel.heading.method, Qt.Key.Key_Down)
    assert host.listed[0] == "S1" and host.options["method"] == "electre3"
    assert panel.outcome.ranking_list.ranked.rows[1] == ("2", "B1", "", "L1")
    assert panel.outcome.isTabVisible(1)
    assert panel.outcome.pages["graph"].view.chart().nodes[0] == "S1"


def test_stability_is_charted_and_marked_on_the_sliders(host):
    panel = host.open("central-warehouse", options={"samples": 50})
    interval = host.solved()["stability"][0]
    assert panel.weights.sliders["transport_cost"].band == (interval["low"], interval["high"])
    assert panel.outcome.pages["stability"].view.chart().high[0] == approx(100 * interval["high"])
    assert panel.outcome.pages["rank_frequencies"].view.chart().rows[0] == "Fulda"
    assert "TOPSIS" in panel.outcome.pages["methods"].view.chart().columns


def test_the_bars_are_as_long_as_the_contributions(host):
    host.panel.resize(1200, 330)  # In a narrow panel one pixel is more than the tolerance.
    view = host.open("central-warehouse").outcome.ranking_list
    cell, picture = view.visualRect(view.model().index(1, 3)), view.viewport().grab().toImage()
    row = [
        picture.pixelColor(x, cell.center().y()).name() for x in range(cell.left(), cell.right())
    ]
    # Bonn has the best transport cost, weighted 7, and the best training cost, weighted 3.
    assert row.count(COLOURS[0]) / row.count(COLOURS[2]) == approx(7 / 3, rel=0.08)


def test_the_selection_is_shared_and_follows_its_alternative(host, qtbot):
    panel = host.open("central-warehouse")
    view = panel.outcome.ranking_list
    with qtbot.waitSignal(panel.selected) as told:
        qtbot.mouseClick(
            view.viewport(), LEFT, pos=view.visualRect(view.model().index(0, 1)).center()
        )
    assert told.args == [["Fulda"]]
    with qtbot.assertNotEmitted(panel.selected):
        panel.select(["Bonn"])
        qtbot.keyClick(panel.weights.sliders["transport_cost"], Qt.Key.Key_End)
        host.settle()
    assert [index.row() for index in view.selectionModel().selectedRows()] == [0]


@pytest.mark.parametrize("size", [(760, 270), (360, 560)])
def test_the_panel_fits_a_small_window(host, size):
    panel = host.open("warehouse-ranking")
    panel.resize(*size)
    host.settle()
    for side in (panel.editors, panel.outcome):
        assert panel.rect().contains(side.mapTo(panel, side.rect().bottomRight()))
        assert side.width() >= 330 and side.height() >= 200


def test_a_slider_of_the_last_study_cannot_overwrite_the_next_ones_criteria(host, qtbot):
    slider = host.open("central-warehouse").weights.sliders["area"]
    host.tables = {**ON_THE_MAP, "criteria": table("criterion,direction; land_cost,min")}
    host.refresh()
    qtbot.keyClick(slider, Qt.Key.Key_End)
    assert (host.listed, host.edits) == (["Far", "Near"], [])


def test_opening_a_study_downloads_no_roads_until_that_is_allowed(host, monkeypatch):
    asked = []

    def stand_in(request):
        asked.append(request.options["roads"])
        return Travel()

    monkeypatch.setattr("geoplan.ranking.distance_criteria.travel_for", stand_in)
    criteria = table("criterion,direction; transport_cost,min")
    panel = host.open(**ON_THE_MAP, criteria=criteria, options={"roads": "download"})
    assert "would download roads" in panel.message.label.text() and not asked
    panel.set_inputs(host.tables, host.options, trusted=True)
    assert (host.listed, asked) == (["Near", "Far"], ["download"])


def test_a_criterion_that_no_comparison_reaches_can_be_compared_on_the_spot(host, qtbot):
    panel = host.open(
        alternatives=table("name,a,b,c; P,1,2,3; Q,3,2,1"),
        criteria=table("criterion,direction; a,max; b,max; c,max"),
        comparisons=table("first,second,ratio; a,b,2"),
    )
    assert 'joins "c"' in panel.message.label.text()
    qtbot.keyClick(pairs_of(panel).rows[0, 2].slider, Qt.Key.Key_End)
    assert host.listed == ["P", "Q"]
    assert host.tables["comparisons"].iloc[0].tolist() == ["a", "b", 2]


def test_routes_are_coloured_along_their_length(host):
    lines = gpd.GeoSeries.from_wkt(["LINESTRING (20 52, 21 53)", "LINESTRING (20 52, 21 52)"])
    routes = gpd.GeoDataFrame(table("id,km; A,130; B,70"), geometry=lines, crs=4326)
    host.open(alternatives=routes, criteria=table("criterion,direction; km,min"))
    layer = host.results[-1].layers[-1]
    assert (layer.role, layer.frame["score"].tolist()) == ("routes", [1, 0])
    assert layer.frame.geometry.tolist() == [lines[1], lines[0]]

"""The tab Lanes and the map of a supply network, by mouse and keys."""

from itertools import combinations, product

import pytest
from geoplan_gui.network.diagram_layout import arrange
from geoplan_gui.network.group_dialog import GroupDialog
from geoplan_gui.network.lane_dialog import LaneDialog
from geoplan_gui.window.new_site_dialog import NewSiteDialog
from PySide6.QtCore import QPoint, QSize
from PySide6.QtWidgets import QApplication

from geoplan.results import Layer, Result
from tests.gui.driver import (
    answering,
    choose,
    chosen,
    click,
    click_item,
    file_named,
    keys,
    pause,
    press_button,
    preview,
    right_click,
    says,
    settle,
    solve,
    type_into,
    until,
)
from tests.gui.network.network_kit import bare_network, change_group, draw_lane, lane_form
from tests.gui.studies import places


def test_a_network_is_drawn_priced_limited_and_undone(window):
    window.session.open(bare_network())
    pane, diagram = window.workspace.network, window.workspace.network.diagram
    until(pane.isVisible)
    assert says(window, "add a lane") and "add its supply" in pane.advice.text()
    change_group(window, "plants", lambda form: click(form.activities["supply"].add))
    draw_lane(window, "plants", "depots", lane_form("Add", rate="0,2"))
    with answering(lane_form("Add", rate="0.6")):
        click(pane.add_lane)
    solve(window)
    assert chosen(window) == ["East", "West", "Works"]
    change_group(
        window, "depots", lambda form: type_into(form.limits["max_open"], "1", enter=False)
    )
    with answering(lane_form("Change", rate="5")):
        click(diagram.prices["plants", "depots"])
    solve(window)
    assert chosen(window) == ["West", "Works"]

    def refused_then_mended(dialog):
        for text, reason in (("", "such a lane already"), ("rail", "Cost for each km")):
            lane_form("Add", mode=text, rate="cheap")[1](dialog)
            assert reason in dialog.problem.text()
        lane_form("Add", rate="0.1", unit_cost="12")[1](dialog)

    draw_lane(window, "plants", "depots", (LaneDialog, refused_then_mended))
    assert diagram.prices["plants", "depots"].text() == "5/km\nrail: 0.1/km + 12"
    click(diagram.prices["plants", "depots"])
    until(QApplication.activePopupWidget)
    with answering(lane_form("Remove the lane")):
        click_item(QApplication.activePopupWidget(), "5/km")
    assert diagram.prices["plants", "depots"].text() == "rail: 0.1/km + 12"
    for _ in range(3):
        keys(window, "Ctrl+Z")
    assert diagram.prices["plants", "depots"].text() == "0.2/km"


def test_a_file_of_ports_joins_the_sites_as_a_group(window, tmp_path):
    (path := tmp_path / "ports.csv").write_text("name,lon,lat\nGdynia,18.5,54.5\n")
    window.session.open(bare_network())

    def fill(form):
        choose(form.status, "Must all be open")
        click(form.activities["supply"].add)
        press_button(form, "Change")

    with answering(file_named(path), preview(), (GroupDialog, fill)):
        click(window.workspace.network.add_group)
    tables = window.session.study.tables
    assert tables["sites"]["group"].tolist() == ["plants", *["depots"] * 3, "ports"]
    assert tables["sites"]["status"].iloc[-1] == "required"
    assert tables["supply"]["site"].tolist() == ["ports"]


def test_sites_of_any_group_are_added_and_forbidden_on_the_map(window):
    window.session.open(bare_network())
    view = window.workspace.map
    settle(window)

    def add(at, kind, **cells):
        def fill(dialog):
            choose(dialog.kind, kind)
            for name, text in cells.items():
                type_into(dialog.cells[name], text, enter=False)
            press_button(dialog, "Add")

        with answering((NewSiteDialog, fill)):
            click_item(right_click(view, at), "Add a site here")
        settle(window)

    spots = [QPoint(view.width() // 2 + 40 * n, view.height() - 60) for n in range(3)]
    add(spots[0], "Depots")
    add(spots[1], "Plants")
    add(spots[2], "A new group", group="ports", fixed_cost="7")
    click_item(right_click(view, spots[2]), "Forbid")
    click_item(right_click(view, spots[1]), "Require")
    added = window.session.study.tables["sites"].iloc[4:]
    assert added[["group", "status", "fixed_cost"]].to_numpy().tolist() == [
        ["depots", "candidate", 200],
        ["plants", "required", 0],
        ["ports", "forbidden", 7],
    ]
    assert "ports" in window.workspace.network.diagram.boxes


def test_the_map_shows_the_flows_of_one_product_mode_and_period(window):
    flows = places(
        [(str(n), 16 + n, 52) for n in range(8)],
        **dict(
            zip(
                ("product", "mode", "period"),
                zip(*product("ab", ("rail", None), "12"), strict=True),
                strict=True,
            )
        ),
    )
    flows["geometry"] = flows.shortest_line(flows.translate(0, 1))
    result = Result("Flows", layers=(Layer("flows", "Flows", "flows", flows, period="period"),))
    window.session.open(bare_network().with_result("Base", result))
    workspace = window.workspace

    def drawn():
        pause(60)
        settle(window)
        return [
            row for s in workspace.map.scene.shapes if s.layer.name == "flows" for row in s.rows
        ]

    assert drawn() == [0, 2, 4, 6]
    choose(workspace.map_layers.flows.boxes["product"], "b")
    choose(workspace.period, "2")
    assert drawn() == [5, 7]
    choose(workspace.map_layers.flows.boxes["mode"], "No mode")
    assert drawn() == [7]


@pytest.mark.parametrize("width", [300, 3000])
def test_no_box_or_price_hides_another_with_every_possible_lane(width):
    boxes = dict.fromkeys("abcd", QSize(80, 50))
    prices = {
        link: QSize(60 + 9 * n, 20 + n % 3 * 14) for n, link in enumerate(product(boxes, boxes))
    }
    layout = arrange(boxes, prices, width)
    parts = [*layout.boxes.values(), *layout.prices.values()]
    assert len(parts) == 20
    assert not any(one.intersects(other) for one, other in combinations(parts, 2))

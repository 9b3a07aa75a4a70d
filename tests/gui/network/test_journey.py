"""From order lines, warehouses and factories to the best network, as a new user gets there."""

import pytest
from geoplan_gui.network.factories_dialog import FactoriesDialog
from geoplan_gui.panels.suggest_dialog import SuggestDialog

from geoplan.report.contents import Contents
from geoplan.results import FlowChart
from tests.gui import driver as do
from tests.gui.journeys import ORDERS, User


def from_orders_to_a_network(user):
    window = user.window
    user.click(window.start.questions["warehouses"])
    user.drop(*(ORDERS / f"{name}.csv" for name in ("orders", "warehouses", "factories")))
    user.answer("currency", "zł")
    user.answer("rate", "0,60")
    user.look("filled", window)

    def suggest(dialog):
        user.fill(next(iter(dialog.figures.values())), "80 000")
        user.press(dialog, "Suggest")

    def supply(dialog):
        user.fill(dialog.inbound, "0,20")
        user.fill(dialog.max_open, "4")
        user.look("factories", dialog)
        user.press(dialog, "Solve")
        assert not dialog.isVisible(), dialog.problem.text()

    with do.answering((SuggestDialog, suggest), (FactoriesDialog, supply)):
        user.click(window.workspace.scenario.bar.solve)
    do.settle(window)
    user.look("solved", window)


def test_from_order_lines_to_the_best_network_and_its_saved_study(open_window, tmp_path):
    user = User(window := open_window())
    from_orders_to_a_network(user)
    assert user.actions <= 30
    result = window.session.shown
    # The values of tests/cases/orders/README.md, where other candidates may differ by 2%.
    assert result.data["today"]["objectives"]["cost"] == pytest.approx(534_120, rel=0.005)
    assert result.data["objectives"]["cost"] == pytest.approx(431_204, rel=0.02)
    (depot,) = result.layer("sites").query("kind == 'warehouses'").geometry
    assert (depot.x, depot.y) == pytest.approx((19.71, 52.55), abs=0.2)
    (chart,) = (chart for chart in result.charts if isinstance(chart, FlowChart))
    assert chart.title.endswith("load in t")
    assert Contents(result).byline.endswith("Demand in kg · Loads in t")
    assert "The number of warehouses that are open is at most 4." in result.notes
    tables = window.workspace.scenario.form.inputs
    assert tables["supply"].isVisible() and not tables["recipes"].isVisible()
    assert [link[2] for link in chart.links] == pytest.approx([2844.0464] * 2)

    with do.answering(do.file_named(tmp_path / "network.gpkg")):
        do.keys(window, "Ctrl+S")
    do.until(lambda: window.session.document.path)
    again = open_window()
    do.drop(again, tmp_path / "network.gpkg")
    do.until(lambda: again.working)
    do.choose(again.workspace.scenario.scenarios, "With factories")
    assert chart in again.session.shown.charts and not again.session.document.outdated
    diagram = again.workspace.network.diagram
    assert {link: price.text() for link, price in diagram.prices.items()} == {
        ("factories", "warehouses"): "0.2/km",
        ("warehouses", "customers"): "0.6/km",
    }
    assert "at most 4 open" in diagram.boxes["warehouses"].accessibleDescription()

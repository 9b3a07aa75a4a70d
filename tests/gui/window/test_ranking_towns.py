"""From a centre of gravity to a ranking of the towns that the user has in mind."""

import pytest
from geoplan_gui.importing.typing_dialog import TypingDialog

from geoplan.study import Scenario, Study
from tests.gui import driver as do
from tests.gui.studies import two_clusters
from tests.gui.tables.table_kit import paste, type_in


@pytest.fixture
def workspace(window):
    do.begin(window, Study({"points": two_clusters()["customers"]}, (Scenario("A", "greenfield"),)))
    return window.workspace


def ranked(window):
    do.settle(window)
    return [row["id"] for row in window.session.shown.data["ranking"]]


def test_the_user_names_the_towns(window, workspace):
    def name_them(dialog):
        paste(dialog.grid, "Szczecin\nRadom\nKalisz")
        do.click(dialog.done_button)

    with do.answering((TypingDialog, name_them), do.preview()):
        do.press_button(workspace.results, "Rank my own towns…")
    assert ranked(window)[-1] == "Szczecin" and len(ranked(window)) == 3


def test_a_town_typed_over_a_nearby_one_is_ranked_at_its_own_place_by_solve(window, workspace):
    do.press_button(workspace.results, "Rank the nearby towns")
    do.settle(window)
    workspace.scenario.table_requested.emit("finalists")
    bar = workspace.scenario.bar
    where = bar.solve.mapTo(window, bar.solve.rect().center())
    type_in(workspace.data.editor.view, 0, "id", "Świnoujście")
    # The edit starts a solve by itself, which must not put Stop under the pointer.
    window.solver.solve()
    window.layout().activate()
    assert bar.stop.isEnabled() and window.childAt(where) is bar.solve
    do.click(bar.solve)
    assert ranked(window)[-1] == "Świnoujście" and not window.session.document.outdated

import pytest
from PySide6.QtCore import QEvent, QPoint, Qt
from PySide6.QtGui import QContextMenuEvent, QHelpEvent, QTextDocument
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication, QToolTip

from tests.gui.map.map_kit import (
    CUSTOMERS,
    LEFT,
    PLAIN,
    SITES,
    colour_at,
    drag,
    heard,
    input_layer,
    is_like,
    points,
    settle,
    turn_wheel,
)

WEST, SPARE, A, B = (
    ("sites", "West"),
    ("sites", "<b>Spare</b>"),
    ("customers", "a"),
    ("customers", "b"),
)
EMPTY = QPoint(470, 420)
CONTROL, SHIFT = Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier


def test_a_drag_moves_the_picture_at_once_and_home_brings_it_back(qtbot, view):
    before = view.position_of(WEST)
    colour = colour_at(view, before)
    drag(view, EMPTY, EMPTY + QPoint(70, -40))
    assert view.position_of(WEST) == before + QPoint(70, -40)
    assert colour_at(view, view.position_of(WEST)) == colour != colour_at(view, before)
    QTest.keyClick(view, Qt.Key.Key_Left)
    assert view.position_of(WEST) == before + QPoint(150, -40)
    QTest.keyClick(view, Qt.Key.Key_Home)
    assert view.position_of(WEST) == before


def test_the_wheel_zooms_about_the_pointer_and_turns_add_up(qtbot, view):
    at, scale = view.position_of(B), view.camera.scale
    turn_wheel(view, at, 1)
    turn_wheel(view, at, 1)
    settle(qtbot, view)
    assert view.camera.scale == pytest.approx(scale * 1.5**2)
    assert (view.position_of(B) - at).manhattanLength() <= 2
    assert view.renderer.picture.camera == view.camera
    QTest.mouseClick(view.controls.zoom_out, LEFT)
    settle(qtbot, view)
    assert view.camera.scale == pytest.approx(scale * 1.5**2 / 2)


@pytest.mark.parametrize("factor", [1e-9, 1e12])
def test_the_zoom_has_ends_where_the_map_still_draws(qtbot, view, factor):
    messages = heard(view.message)
    view.zoom_by(factor)
    settle(qtbot, view)
    assert 0 <= view.camera.zoom <= 20.001
    assert view.renderer.picture.camera == view.camera
    assert not messages


def test_clicks_and_a_band_select(view):
    changes = heard(view.selection_changed)
    QTest.mouseClick(view, LEFT, PLAIN, view.position_of(A))
    QTest.mouseClick(view, LEFT, CONTROL, view.position_of(WEST))
    QTest.mouseClick(view, LEFT, CONTROL, view.position_of(A))
    QTest.mouseClick(view, LEFT, PLAIN, EMPTY)
    drag(view, view.position_of_place(16.8, 53.7), view.position_of_place(18.5, 52.0), SHIFT)
    assert [features for (features,) in changes] == [{A}, {A, WEST}, {WEST}, set(), {B, WEST}]
    deletions = heard(view.delete_requested)
    QTest.keyClick(view, Qt.Key.Key_Delete)
    assert deletions == [({B, WEST},)]


def test_a_selection_from_outside_is_drawn_but_not_echoed(view):
    changes, before = heard(view.selection_changed), view.grab().toImage()
    view.set_selection([A])
    assert view.grab().toImage() != before
    view.set_selection([])
    assert view.grab().toImage() == before
    assert not changes


def test_a_cause_is_ringed_and_brought_into_view(view):
    drag(view, EMPTY, EMPTY - QPoint(460, 0))
    assert not view.rect().contains(view.position_of(A))
    view.set_highlight([A])
    view.reveal([A])
    beside = [colour_at(view, view.position_of(A) + QPoint(0, step)) for step in range(8, 16)]
    assert any(is_like(colour, view.renderer.content.theme.basemap.alarm) for colour in beside)


def test_a_site_is_dragged_and_a_customer_is_not(view):
    live, dropped, camera = heard(view.feature_dragged), heard(view.feature_moved), view.camera
    drag(view, view.position_of(SPARE), view.position_of_place(20.5, 51.5))
    assert len(live) == 2
    assert dropped == [(SPARE, pytest.approx(20.5, abs=0.02), pytest.approx(51.5, abs=0.02))]
    assert view.camera == camera
    drag(view, view.position_of(A), view.position_of(A) + QPoint(30, 0))
    assert len(dropped) == 1
    assert view.camera != camera


def test_a_candidate_and_a_customer_at_one_place_can_both_be_reached(show):
    sites = points({"under": (17.5, 53.6)})
    view = show([input_layer("customers", CUSTOMERS), input_layer("sites", sites)])
    dropped, at = heard(view.feature_moved), view.position_of(B)
    assert view.describe(at) == "under · Sites\n\nb · Customers\ndemand: 400"
    for expected in (("sites", "under"), B, ("sites", "under")):
        QTest.mouseClick(view, LEFT, PLAIN, at)
        assert view.selection == {expected}
    drag(view, at, EMPTY)
    assert [call[0] for call in dropped] == [("sites", "under")]


def test_a_drag_survives_new_layers_and_the_map_stays_put(qtbot, view):
    dropped, camera = heard(view.feature_moved), view.camera
    drag(view, view.position_of(WEST), EMPTY, release=False)
    view.set_layers([input_layer("sites", SITES[:2])])
    settle(qtbot, view)
    QTest.mouseRelease(view, LEFT, PLAIN, EMPTY)
    assert [call[0] for call in dropped] == [WEST]
    assert view.camera == camera


def test_escape_or_leaving_the_map_gives_up_a_drag(view):
    dropped, cancelled = heard(view.feature_moved), heard(view.drag_cancelled)
    drag(view, view.position_of(WEST), EMPTY, release=False)
    QTest.keyClick(view, Qt.Key.Key_Escape)
    QTest.mouseRelease(view, LEFT, PLAIN, EMPTY)
    drag(view, view.position_of(WEST), QPoint(900, 100))
    assert (len(dropped), len(cancelled)) == (0, 2)


def test_the_tools_add_and_pick(view):
    added, picked = heard(view.add_requested), heard(view.point_picked)
    view.set_tool("add")
    QTest.mouseClick(view, LEFT, PLAIN, view.position_of_place(20, 51.4))
    drag(view, EMPTY, EMPTY + QPoint(20, 0))
    QTest.mouseClick(view.controls.legend, LEFT, PLAIN, QPoint(2, 40))
    assert added == [(pytest.approx(20, abs=0.02), pytest.approx(51.4, abs=0.02))]
    view.set_tool("pick")
    QTest.mouseClick(view, LEFT, PLAIN, EMPTY)
    QTest.mouseClick(view, LEFT, PLAIN, view.position_of(SPARE))
    assert picked == [(SPARE,)]
    QTest.keyClick(view, Qt.Key.Key_Escape)
    assert view.tool == "select"


def test_a_right_click_names_what_is_under_it(view):
    asked = heard(view.context_requested)
    for at in (view.position_of(WEST), EMPTY):
        event = QContextMenuEvent(QContextMenuEvent.Reason.Mouse, at, view.mapToGlobal(at))
        QApplication.sendEvent(view, event)
    assert [call[0] for call in asked] == [WEST, None]
    assert asked[0][1:3] == pytest.approx((18.0, 52.3), abs=0.02)
    assert view.selection == {WEST}


def test_tooltips_keep_names_as_text(view):
    at = view.position_of(SPARE)
    QApplication.sendEvent(view, QHelpEvent(QEvent.Type.ToolTip, at, view.mapToGlobal(at)))
    shown = QTextDocument()
    shown.setHtml(QToolTip.text())
    QToolTip.hideText()
    assert shown.toPlainText() == "<b>Spare</b> · Sites"
    assert view.describe(view.position_of(B)) == "b · Served\ndemand: 400\nsite: West"
    assert view.describe((view.position_of(B) + view.position_of(WEST)) / 2).startswith("b · Flows")
    assert view.describe(EMPTY) == ""


@pytest.mark.parametrize("typed", ["lisb", "Lisboa", "Lisbonn"])
def test_the_search_goes_to_a_town(qtbot, view, typed):
    qtbot.keyClicks(view.controls.search, typed)
    qtbot.keyClick(view.controls.search, Qt.Key.Key_Return)
    settle(qtbot, view)
    assert (view.position_of_place(-9.14, 38.72) - view.rect().center()).manhattanLength() < 50


def test_the_search_offers_towns_and_admits_a_miss(qtbot, view):
    search, messages = view.controls.search, heard(view.message)
    qtbot.keyClicks(search, "Paris")
    settle(qtbot, view)
    popup = search.suggestions.popup()
    american = next(n for n in range(8) if ", US" in popup.model().index(n, 0).data())
    QTest.mouseClick(
        popup.viewport(), LEFT, pos=popup.visualRect(popup.model().index(american, 0)).center()
    )
    assert view.camera.x < -70
    search.clear()
    qtbot.keyClicks(search, "Qqqzx")
    qtbot.keyClick(search, Qt.Key.Key_Return)
    settle(qtbot, view)
    assert "Qqqzx" in messages[0][0]

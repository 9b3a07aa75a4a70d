import numpy as np
import pandas as pd
import pytest
from geoplan_gui.tables import TableEditor
from geoplan_gui.tables.clipboard import block_of, mime_of
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtCore import QLocale, QPoint, Qt
from PySide6.QtGui import QGuiApplication
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QMenu

from geoplan.tables import CUSTOMERS, SITES, check_table
from tests.gui.map.map_kit import heard
from tests.gui.tables.table_kit import CONTROL, LEFT, SHIFT, choose, click, paste, shown, type_in

IDS = ["Site 10", "Łódź", "007", "Site 2", "=1+1"]


def sites():
    columns = {
        "id": IDS,
        "capacity": [30, None, 100, 4.5, 20],
        "status": "candidate",
        "lon": [21, 19.46, 17, 18, 20],
        "lat": [52, 51.76, 51, 54, 50],
    }
    return check_table(pd.DataFrame(columns), SITES)


@pytest.fixture
def editor(qtbot):
    """It is handed each edit back, as the window does."""
    made = TableEditor()
    qtbot.addWidget(made)
    made.resize(800, 300)
    made.set_table("sites", sites(), SITES)
    made.edited.connect(lambda name, frame, _: made.set_table(name, frame, SITES))
    made.edits = heard(made.edited)
    made.show()
    yield made
    QGuiApplication.clipboard().clear()


@pytest.fixture
def polish():
    before = QLocale()
    QLocale.setDefault(QLocale("pl_PL"))
    yield
    QLocale.setDefault(before)


def sort_by(editor, column):
    header = editor.view.horizontalHeader()
    left = header.sectionViewportPosition(editor.view.cells.names.index(column))
    QTest.mouseClick(header.viewport(), LEFT, pos=QPoint(left + 20, 8))


def test_typing_gives_a_new_frame_and_leaves_the_old_one(editor):
    before = editor.frame
    type_in(editor.view, 0, "capacity", "1 250,5")
    assert editor.view.currentIndex().row() == 1
    type_in(editor.view, 1, "lat", "52°13'47\"N")
    type_in(editor.view, 2, "capacity", "100")
    assert [text for _, _, text in editor.edits] == ["edit capacity", "edit lat"]
    assert editor.frame["capacity"].iloc[0] == 1250.5
    assert editor.frame.geometry.iloc[1].coords[0] == pytest.approx((19.46, 52.229722))
    pd.testing.assert_frame_equal(before, sites())
    pd.testing.assert_frame_equal(check_table(editor.frame, SITES), editor.frame)


@pytest.mark.parametrize(
    ("column", "text", "words"),
    [
        ("capacity", "lots", "not a number"),
        ("capacity", "-3", "0 or more"),
        ("lat", "95", "no such place"),
        ("id", "007", "Another row"),
        ("id", "", "needs an id"),
    ],
)
def test_a_bad_entry_is_named_and_changes_nothing(editor, column, text, words):
    type_in(editor.view, 1, column, text)
    assert not editor.edits
    assert editor.notice.isVisible()
    assert f'row 2, column "{column}"' in editor.notice.text()
    assert words in editor.notice.text()


def test_a_keyword_is_picked_from_its_list(editor):
    click(editor.view, 2, "status")
    QTest.keyClick(editor.view, Qt.Key.Key_F2)
    choose(editor.view.indexWidget(editor.view.currentIndex()), "required")
    assert editor.frame["status"].tolist()[1:4] == ["candidate", "required", "candidate"]


def test_sorting_is_natural_and_edits_reach_the_right_row(editor):
    sort_by(editor, "id")
    assert shown(editor.view, "id") == ["=1+1", "007", "Łódź", "Site 2", "Site 10"]
    sort_by(editor, "capacity")
    assert shown(editor.view, "capacity") == ["4.5", "20", "30", "100", ""]
    sort_by(editor, "capacity")
    assert shown(editor.view, "capacity") == ["100", "30", "20", "4.5", ""]
    assert not editor.view.selectionModel().hasSelection()
    type_in(editor.view, 0, "capacity", "1")
    assert shown(editor.view, "capacity")[0] == "1"
    assert editor.frame["id"].tolist() == IDS
    assert editor.frame["capacity"].iloc[2] == 1


def test_the_filter_ignores_accents_and_deleting_spares_hidden_rows(editor):
    QTest.keyClicks(editor.bar.filter, "lodz")
    assert shown(editor.view, "id") == ["Łódź"]
    editor.bar.filter.selectAll()
    QTest.keyClicks(editor.bar.filter, "site")
    assert editor.bar.count.text() == "2 of 5 rows"
    QTest.keyClick(editor.view, Qt.Key.Key_A, CONTROL)
    QTest.mouseClick(editor.bar.delete_rows, LEFT)
    assert editor.frame["id"].tolist() == ["Łódź", "007", "=1+1"]


def test_a_paste_from_excel_overwrites_and_then_adds_rows_in_one_step(editor):
    click(editor.view, 4, "id")
    paste(editor.view, 'A\t1 250,5\tExisting\t20,5\t50,25\r\n"B\nb"\t2,125\t\t21\t51\r\n')
    assert len(editor.edits) == 1
    added = editor.frame.iloc[4:]
    assert added["id"].tolist() == ["A", "B\nb"]
    assert added["capacity"].tolist() == [1250.5, 2.125]
    assert added["status"].tolist() == ["existing", "candidate"]
    assert added.get_coordinates().to_numpy().tolist() == [[20.5, 50.25], [21, 51]]


def test_pasted_headers_place_the_columns(editor):
    paste(editor.view, "Latitude\tID\tLNG\tFixed cost\tZip\n53\t08\t15\t900\t00950\n")
    row = editor.frame.iloc[-1]
    assert len(editor.frame) == 6
    assert (row["id"], row["fixed_cost"], row["Zip"]) == ("08", 900, "00950")
    assert row.geometry.coords[0] == (15, 53)


@pytest.mark.parametrize("text", ["1\n2\nmany\n", "1\t\t2\t3\t4\t5"])
def test_a_bad_paste_changes_nothing(editor, text):
    click(editor.view, 0, "capacity")
    paste(editor.view, text)
    assert not editor.edits
    assert editor.notice.isVisible()


def test_one_value_fills_the_selection_and_delete_empties_it(editor):
    click(editor.view, 0, "capacity")
    click(editor.view, 2, "capacity", SHIFT)
    paste(editor.view, "7\r\n")
    assert shown(editor.view, "capacity") == ["7", "7", "7", "4.5", "20"]
    QTest.keyClick(editor.view, Qt.Key.Key_Delete)
    assert shown(editor.view, "capacity") == ["", "", "", "4.5", "20"]


def test_a_copy_pastes_back_the_same_under_a_decimal_comma(editor, polish):
    type_in(editor.view, 0, "capacity", "1.125")
    before = editor.frame
    QTest.keyClick(editor.view, Qt.Key.Key_A, CONTROL)
    QTest.keyClick(editor.view, Qt.Key.Key_C, CONTROL)
    copied = QGuiApplication.clipboard().mimeData()
    assert copied.text().startswith("Site 10\t1,125\tcandidate\t21\t52\n")
    assert "\\@\"'>=1+1</td>" in copied.html()
    QTest.keyClick(editor.view, Qt.Key.Key_V, CONTROL)
    assert editor.frame is not before
    pd.testing.assert_frame_equal(editor.frame, before)


@given(st.lists(st.lists(st.text('a"\t\n ,ł', min_size=1), min_size=2, max_size=2), min_size=1))
def test_any_texts_survive_the_clipboard(rows):
    assert block_of(mime_of(rows).text()) == rows


def test_rows_and_columns_are_added_and_taken_away(editor):
    QTest.mouseClick(editor.bar.add_row, LEFT)
    for column, text in (("lon", "16"), ("lat", "53")):
        type_in(editor.view, 5, column, text)
    editor.bar.columns.actions()[0].trigger()
    row = check_table(editor.frame, SITES).iloc[-1]
    assert (row["id"], row["status"], row["fixed_cost"]) == ("new 1", "candidate", 0)
    assert row.geometry.coords[0] == (16, 53)
    click(editor.view, 0, "capacity")
    editor.view.customContextMenuRequested.emit(QPoint(5, 5))
    (menu,) = [menu for menu in editor.findChildren(QMenu) if menu.isVisible()]
    QTest.mouseClick(menu, LEFT, pos=menu.actionGeometry(menu.actions()[-1]).center())
    assert "capacity" not in editor.frame


def test_an_emptied_table_can_be_filled_again(editor):
    QTest.keyClick(editor.view, Qt.Key.Key_A, CONTROL)
    QTest.mouseClick(editor.bar.delete_rows, LEFT)
    paste(editor.view, "A\t1\t\t20\t50")
    assert check_table(editor.frame, SITES)["id"].tolist() == ["A"]


def test_the_selection_is_shared_by_id_through_a_sort(editor):
    changes = heard(editor.selection_changed)
    editor.set_selection(["007", "Site 10"])
    sort_by(editor, "id")
    assert editor.view.selected()[0].tolist() == [1, 4]
    assert not changes
    click(editor.view, 2, "capacity")
    assert changes == [("sites", ["Łódź"])]


def test_the_selection_follows_its_id_into_a_new_result(editor):
    for ids, rows in ((["a", "b"], [0]), (["b", "a"], [1]), (["c", "b"], [])):
        editor.set_table("result", pd.DataFrame({"id": ids}), editable=False)
        editor.set_selection(["a"])
        assert editor.view.selected()[0].tolist() == rows


def test_a_scattered_selection_of_thousands_is_gathered(editor):
    frame = check_table(pd.DataFrame({"demand": np.arange(6000)}), CUSTOMERS)
    editor.set_table("customers", frame, CUSTOMERS)
    editor.set_selection(wanted := frame["id"][::3].tolist())
    rows = editor.view.selected()[0]
    assert frame["id"].iloc[editor.view.cells.order[rows]].tolist() == wanted
    assert len(editor.view.selectionModel().selection()) == 1


def test_a_new_result_under_the_same_name_is_sorted_afresh(editor):
    editor.set_table("summary", pd.DataFrame({"cost": [3, 1, 2]}), editable=False)
    sort_by(editor, "cost")
    editor.set_table("summary", pd.DataFrame({"cost": [4, 6, 5]}), editable=False)
    assert shown(editor.view, "cost") == ["4", "5", "6"]


def test_a_result_is_formatted_and_cannot_be_changed(editor):
    result = pd.DataFrame({"cost": [1234567.8], "demand_share": [0.25], "idle": [True]})
    editor.set_table("summary", result, editable=False)
    assert [shown(editor.view, name) for name in result] == [["1,234,568"], ["25.0%"], ["yes"]]
    click(editor.view, 0, "cost")
    paste(editor.view, "5")
    QTest.keyClick(editor.view, Qt.Key.Key_Delete)
    assert not editor.edits
    assert not editor.bar.add_row.isVisible()


def test_a_click_on_another_row_ends_an_edit_and_stays_there(editor):
    click(editor.view, 0, "capacity")
    QTest.keyClick(editor.view, Qt.Key.Key_F2)
    click(editor.view, 2, "capacity")
    assert editor.view.currentIndex().row() == 2

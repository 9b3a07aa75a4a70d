"""From a user's file to rows on the map."""

import pytest
from geoplan_gui.importing.dialog import ImportDialog
from geoplan_gui.importing.guessing import guess_tables
from geoplan_gui.importing.pending_table import ON_PLANE

from geoplan.monitor import Monitor
from geoplan.study import open_study
from geoplan.tables import CUSTOMERS
from tests.gui import driver as do
from tests.gui.studies import small_study
from tests.gui.tables.table_kit import paste, type_in

TOWNS = "id,city,country,demand\nA,Lisbon,Portugal,1\nB,Porto,Portugal,2\n"


@pytest.fixture
def drop(window, tmp_path):
    def dropped(text, *replies):
        (tmp_path / "customers.csv").write_text(text, encoding="utf-8")
        with do.answering(*(replies or [do.preview()])):
            do.drop(window, tmp_path / "customers.csv")
        do.settle(window)
        return window.workspace.data.editor

    return dropped


def place(window, row):
    point = window.session.study.tables["customers"].geometry.iloc[row]
    return point and (round(point.x), round(point.y))


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("id,up,along\nA,52,21\n", "No row has a place"),
        (TOWNS + "C,Nowhereville,Portugal,3\n", "(row 4) has no place"),
        ("id,lon,lat\nA,21,52\nB,,\n", "no place"),
    ],
)
def test_rows_that_lost_their_places_get_no_tick(drop, text, said):
    def look(dialog):
        do.until(dialog.is_idle)
        lists = (dialog.preview.log, dialog.files)
        shown = " ".join(each.item(row).text() for each in lists for row in range(each.count()))
        assert said in shown and "✓" not in shown
        dialog.reject()

    drop(text, (ImportDialog, look))


def test_an_import_from_the_start_page_begins_a_new_study(window, drop, tmp_path):
    window.session.open(small_study())
    do.type_into(window.workspace.scenario.form.fields["open"].editor, "3")
    do.click(window.menus.button("home"))
    drop(TOWNS, do.message("Save"), do.file_named(tmp_path / "old.gpkg"), do.preview())
    assert list(window.session.study.tables) == ["customers"]
    assert window.session.document.path is None and "open" not in window.session.scenario.options
    assert len(open_study(tmp_path / "old.gpkg").tables["customers"]) == 5


def test_a_row_follows_its_town(window, drop):
    editor = drop(TOWNS)
    type_in(editor.view, 0, "city", "Madrid")
    assert place(window, 0) is None and "no place" in editor.notice.text()
    type_in(editor.view, 0, "country", "Spain")
    assert [place(window, 0), place(window, 1)] == [(-4, 40), (-9, 41)]
    editor.view.clearSelection()
    paste(editor.view, "id\tcity\tdemand\nC\tWarszawa\t5")
    assert place(window, 2) == (21, 52)


def test_a_row_follows_a_town_column_that_was_chosen_by_hand(window, drop):
    def choose(dialog):
        do.choose(dialog.form.placing, "Towns")
        do.until(dialog.is_idle)
        do.choose(dialog.form.columns["place"], "dokąd")

    editor = drop("id,dokąd\nA,Lisbon\n", do.preview(choose))
    type_in(editor.view, 0, editor.view.cells.names[1], "Warszawa")
    assert place(window, 0) == (21, 52)


def test_a_row_keeps_coordinates_of_its_own_and_says_so(window, drop):
    editor = drop("id,city,lon,lat\nA,Lisbon,-9.2,38.8\n")
    type_in(editor.view, 0, "city", "Warszawa")
    assert place(window, 0) == (-9, 39) and "clear lon and lat" in editor.notice.text()
    for axis in ("lon", "lat"):
        type_in(editor.view, 0, axis, "")
    assert place(window, 0) == (21, 52)


def test_files_dropped_with_no_question_get_a_short_form(window, drop):
    drop(TOWNS)
    assert window.workspace.scenario.form.question.name == "warehouses"


@pytest.mark.parametrize(
    ("rows", "is_plane"),
    [
        ("A,10,20\nB,30,5", True),
        ("A,250.5,310\nB,400,120.5", True),
        ("A,0.5,0.25\nB,1.5,2.5", True),
        ("A,21.01,52.23\nB,19.94,50.06", False),
        ("A,637000,486000\nB,567000,244000", False),
    ],
)
def test_x_and_y_that_are_no_places_on_the_earth_are_a_plane(tmp_path, rows, is_plane):
    (path := tmp_path / "customers.csv").write_text(f"id,x,y\n{rows}")
    (pending,) = guess_tables([path], [CUSTOMERS], (), False, Monitor(quiet=True))
    assert pending.options.plane == is_plane == (ON_PLANE in pending.warnings)

import geopandas as gpd
import pandas as pd
import pytest
import shapely
from geoplan_gui.importing.dialog import ImportDialog
from PySide6.QtCore import QPoint, Qt
from PySide6.QtTest import QTest

from geoplan.tables import CUSTOMERS, MATRIX, SITES, Column, TableSpec, read_table
from tests.gui.tables.table_kit import LEFT, cell, choose, click, shown, type_in

POLISH = """Odbiorcy;;;
Nazwa;Szerokość;Długość;Popyt
Łódź;51,76;19,46;1 250,5
Kraków;50,06;19,94;dużo
Poznań;52,41;;210
Gdańsk;54,35;18,65;300
"""
SETTINGS = TableSpec("settings", "", (Column("name", "", "text"), Column("value", "")))
METRES = gpd.GeoSeries(shapely.points([(19.46, 51.76), (21.0, 52.2)]), crs=4326).to_crs(2180)


@pytest.fixture
def preview(qtbot, monkeypatch):
    monkeypatch.setattr("geoplan_gui.map.renderer.MARGIN", 0)
    monkeypatch.setattr("geoplan_gui.map.renderer.REST_MS", 20)

    def opened(*paths, **options):
        dialog = ImportDialog(paths, [CUSTOMERS, SITES, MATRIX, SETTINGS], **options)
        qtbot.addWidget(dialog)
        dialog.settle = lambda: qtbot.waitUntil(dialog.is_idle, timeout=60_000)
        dialog.show()
        dialog.settle()
        return dialog

    return opened


@pytest.fixture
def file(tmp_path):
    def written(name, text, encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return written


def log(dialog):
    listed = dialog.preview.log
    return "\n".join(listed.item(row).text() for row in range(listed.count()))


def places(dialog, name="customers"):
    return dialog.tables()[name].get_coordinates().round(4).to_numpy().tolist()


def set_to(dialog, box, text):
    choose(box, text)
    dialog.settle()


def tick(dialog, button):
    assert button.isVisible()
    QTest.mouseClick(button, LEFT, pos=QPoint(8, button.height() // 2))
    dialog.settle()


def test_a_clean_file_imports_as_the_command_reads_it(preview, file):
    path = file("shops.csv", "id,lon,lat,demand\n007,21,52,5\n8,19,50,6\n")
    dialog = preview(path)
    assert dialog.preview.map.rect().contains(dialog.preview.map.position_of(("customers", "007")))
    QTest.mouseClick(
        dialog.preview.map, LEFT, pos=dialog.preview.map.position_of(("customers", "8"))
    )
    assert dialog.preview.grid.currentIndex().row() == 1
    QTest.mouseClick(dialog.import_button, LEFT)
    assert dialog.result() == ImportDialog.DialogCode.Accepted
    pd.testing.assert_frame_equal(dialog.tables()["customers"], read_table(path, CUSTOMERS))


def test_guesses_are_shown_and_bad_rows_are_mended_in_place(preview, file):
    path = file("lista.csv", POLISH, "cp1250")
    dialog = preview(path)
    form, grid = dialog.form, dialog.preview.grid
    assert "1250" in form.encoding.currentText()
    assert (form.header_row.value(), form.columns["demand"].currentText()) == (2, "Popyt")
    assert 'Row 4, column "Popyt", value "dużo"' in log(dialog)
    assert "--" not in log(dialog)
    assert cell(grid, 1, "Popyt").data(Qt.ItemDataRole.BackgroundRole) is not None
    assert not dialog.import_button.isEnabled()
    assert not dialog.tables()
    tick(dialog, dialog.preview.only_bad)
    assert shown(grid, "Nazwa") == ["Kraków", "Poznań"]
    for column, text in (("Popyt", "80,5"), ("Długość", "16,93")):
        type_in(grid, 0, column, text)
        dialog.settle()
    assert dialog.isVisible()
    assert dialog.import_button.isEnabled()
    assert dialog.tables()["customers"]["demand"].tolist() == [1250.5, 80.5, 210, 300]
    assert places(dialog)[2] == [16.93, 52.41]
    assert path.read_bytes() == POLISH.encode("cp1250")


def test_bad_rows_are_left_out_only_on_request_and_are_named(preview, file):
    dialog = preview(file("lista.csv", POLISH, "cp1250"))
    click(dialog.preview.grid, 0, "Nazwa")
    tick(dialog, dialog.preview.remove)
    tick(dialog, dialog.preview.skip_bad)
    assert dialog.tables()["customers"]["id"].tolist() == ["Gdańsk"]
    assert "row 3" in dialog.warnings()[0] and "rows 4 and 5" in dialog.warnings()[1]
    tick(dialog, dialog.preview.restore)
    assert dialog.tables()["customers"]["id"].tolist() == ["Łódź", "Gdańsk"]


def test_every_row_that_is_left_out_is_counted_and_marked(preview, file):
    bad = "".join(f"b{n},21,52,x\n" for n in range(1200))
    dialog = preview(file("a.csv", f"id,lon,lat,demand\ngood,21,52,1\nnowhere,,,1\n{bad}"))
    assert "1,201 bad rows" in dialog.status.text()
    for row in (1, 1201):
        assert "left out" in cell(dialog.preview.grid, row, "id").data(Qt.ItemDataRole.ToolTipRole)


def test_the_encoding_and_the_columns_can_be_corrected(preview, file):
    dialog = preview(file("a.csv", "name;up;along;kg\nЁж;55;37;4\nб;56;38;5\n", "cp1251"))
    set_to(dialog, dialog.form.encoding, "Windows-1251")
    for role, header in (("demand", "kg"), ("lon", "up"), ("lat", "along")):
        set_to(dialog, dialog.form.columns[role], header)
    assert places(dialog) == [[55, 37], [56, 38]]
    tick(dialog, dialog.form.swap)
    assert places(dialog) == [[37, 55], [38, 56]]
    table = dialog.tables()["customers"]
    assert (table["id"].tolist(), table["demand"].tolist()) == (["Ёж", "б"], [4, 5])


def test_a_long_matrix_with_other_headers_is_mapped(preview, file):
    dialog = preview(file("matrix.csv", "metres,store,tract\n5,S,007\n6,T,007\n"))
    for role, header in (("customer", "tract"), ("site", "store"), ("distance", "metres")):
        set_to(dialog, dialog.form.columns[role], header)
    rows = dialog.tables()["matrix"][["customer", "site", "distance"]].to_numpy().tolist()
    assert rows == [["007", "S", 5], ["007", "T", 6]]


def test_places_can_come_from_a_column_of_towns(preview, file):
    dialog = preview(file("a.csv", "id,where\n1,Lisbon\n2,Porto\n"))
    set_to(dialog, dialog.form.placing, "Towns")
    set_to(dialog, dialog.form.columns["place"], "where")
    assert places(dialog)[0] == pytest.approx([-9.14, 38.72], abs=0.05)


def test_a_shapefile_without_a_crs_waits_for_one(qtbot, preview, tmp_path):
    gpd.GeoDataFrame({"name": ["a", "b"]}, geometry=METRES).to_file(tmp_path / "depots.shp")
    (tmp_path / "depots.prj").unlink()
    dialog = preview(*tmp_path.glob("depots.*"))
    assert len(dialog.pending_tables) == 1
    assert "Choose their CRS" in log(dialog)
    assert not dialog.import_button.isEnabled()
    crs = dialog.form.crs
    crs.setFocus()
    QTest.keyClicks(crs, "nonsense")
    QTest.keyClick(crs, Qt.Key.Key_Return)
    dialog.settle()
    assert "no CRS of a map" in log(dialog)
    crs.lineEdit().selectAll()
    QTest.keyClicks(crs, "PL / CS92")
    qtbot.waitUntil(crs.suggestions.popup().isVisible, timeout=60_000)
    for key in (Qt.Key.Key_Down, Qt.Key.Key_Return):
        QTest.keyClick(crs.suggestions.popup(), key)
    dialog.settle()
    assert places(dialog, "sites") == [[19.46, 51.76], [21, 52.2]]
    assert dialog.isVisible()


def test_shapes_can_be_swapped_and_retyped(preview, tmp_path):
    frame = gpd.GeoDataFrame(geometry=shapely.points([(52, 21), (50, 19)]), crs=4326)
    frame.assign(name=["a", "b"]).to_file(tmp_path / "a.geojson")
    dialog = preview(tmp_path / "a.geojson")
    tick(dialog, dialog.form.swap)
    type_in(dialog.preview.grid, 1, "geometry", "somewhere")
    assert "no shape" in log(dialog)
    type_in(dialog.preview.grid, 1, "geometry", "POINT (18 54)")
    dialog.settle()
    assert places(dialog) == [[21, 52], [18, 54]]


def test_a_plane_is_chosen_once_for_all_files(preview, file):
    text = "id,x,y\na,500,900\nb,10,20\n"
    dialog = preview(file("customers.csv", text), file("sites.csv", text))
    set_to(dialog, dialog.form.crs, "Not on the Earth")
    assert dialog.plane
    assert [table.crs for table in dialog.tables().values()] == [None, None]
    assert places(dialog, "sites") == [[500, 900], [10, 20]]


def test_a_workbook_is_matched_by_its_sheets_and_no_kind_is_used_twice(preview, tmp_path):
    rows = pd.DataFrame({"id": ["a"], "lon": [21], "lat": [52]})
    with pd.ExcelWriter(tmp_path / "study.xlsx") as book:
        for sheet in ("Notes", "Sites", "Customers"):
            rows.assign(id=sheet).to_excel(book, sheet_name=sheet, index=False)
    dialog = preview(tmp_path / "study.xlsx", existing=["sites"])
    assert {n: t["id"].iloc[0] for n, t in dialog.tables().items()} == {
        "sites": "Sites",
        "customers": "Customers",
    }
    assert "replaces the study's sites" in dialog.status.text()
    notes = dialog.files.visualItemRect(dialog.files.item(0)).center()
    QTest.mouseClick(dialog.files.viewport(), LEFT, pos=notes)
    dialog.settle()
    assert shown(dialog.preview.grid, "id") == ["Notes"]
    set_to(dialog, dialog.form.kind, "sites")
    assert not dialog.import_button.isEnabled()


@pytest.mark.parametrize(
    ("name", "header", "existing", "kind"),
    [
        ("a.csv", "capacity", [], "sites"),
        ("a.csv", "name", [], "customers"),
        ("a.csv", "demand", ["customers"], "customers"),
        ("a.csv", "other", ["customers"], "sites"),
        ("Magazyny 2026.csv", "other", [], "sites"),
    ],
)
def test_the_kind_is_guessed(preview, file, name, header, existing, kind):
    assert list(preview(file(name, f"id,{header}\na,1\n"), existing=existing).tables()) == [kind]


def test_unreadable_files_are_explained_and_can_be_set_aside(preview, file, tmp_path):
    good = file("customers.csv", "id,demand\na,1\n")
    dialog = preview(good, file("sites.xlsx", "PK not a workbook"), tmp_path / "matrix.csv")
    for row in (1, 2):
        dialog.files.setCurrentRow(row)
        assert not dialog.import_button.isEnabled()
        assert dialog.pending_tables[row].path.name in log(dialog)
        assert "fault of its own" not in log(dialog)
        set_to(dialog, dialog.form.kind, "Do not import")
    assert dialog.import_button.isEnabled()
    assert list(dialog.tables()) == ["customers"]


def test_an_empty_folder_says_so(preview, tmp_path):
    dialog = preview(tmp_path)
    assert "no table here" in dialog.status.text()
    assert not dialog.import_button.isEnabled()

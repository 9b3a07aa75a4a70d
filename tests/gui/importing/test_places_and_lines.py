"""Order lines, doubtful places and layers in the import's preview."""

import geopandas as gpd
import pytest
import shapely
from geoplan_gui.importing.dialog import ImportDialog
from geoplan_gui.model.assumptions import data_notes, with_omissions
from geoplan_gui.model.imports import imported, kinds_on_offer

from geoplan.study import Scenario, Study
from geoplan.tables import CUSTOMERS, read_table
from tests.gui import driver as do
from tests.gui.jargon import jargon_in
from tests.shared_data import CASES

ADDRESSES = """name,town,country,kg,postcode
a,Springfield,US,1,
b,Xyzzyqq,US,2,
c,Qqqwwzz,US,3,
d,Chicago,US,4,60601
e,Plughzz,US,5,
"""


@pytest.fixture
def preview(qtbot, tmp_path):
    def opened(*paths, text=None):
        if text:
            (tmp_path / "orders.csv").write_text(text, encoding="utf-8")
        dialog = ImportDialog(paths or [tmp_path / "orders.csv"], kinds_on_offer(None))
        qtbot.addWidget(dialog)
        dialog.show()
        do.until(dialog.is_idle)
        return dialog

    return opened


def test_lines_are_summed_by_the_chosen_column_and_the_demand_is_shown(preview):
    dialog = preview(
        text="Buyer,lon,lat,Weight (kg)\nA,21,52,5\nB,21,52,1\nA,21,52,-2\nA,21,52,4\n"
    )
    assert dialog.form.columns["demand"].currentText() == "Weight (kg)"
    for grouping, weights in (("Buyer", [7, 1]), ("Place alone", [8])):
        do.choose(dialog.form.grouping, grouping)
        do.until(dialog.is_idle)
        assert dialog.tables()["customers"]["Weight (kg)"].tolist() == weights
        assert not dialog.pending_tables[0].bad_rows


@pytest.mark.parametrize("suffix", [".xls", ".ods"])
def test_older_and_open_workbooks_are_imported_as_the_command_reads_them(preview, suffix):
    path = CASES / "workbooks" / f"orders{suffix}"
    assert preview(path).tables()["customers"].equals(read_table(path, CUSTOMERS))


def test_places_are_settled_by_a_choice_by_a_click_and_by_leaving_out(preview):
    dialog = preview(text=ADDRESSES)
    bar, view = dialog.preview.doubt_bar, dialog.preview.map
    assert not dialog.import_button.isEnabled() and not jargon_in(dialog)
    do.choose(bar.choices, "Springfield, IL")
    do.until(dialog.is_idle)
    assert "Xyzzyqq" in bar.subject.text()
    at = view.rect().center()
    clicked = view.scene.projection.to_place(*view.camera.to_world(at.x(), at.y()))
    do.click(view, at)
    do.until(dialog.is_idle)
    for _ in range(2):
        do.click(bar.leave_out)
        do.until(dialog.is_idle)
    assert not bar.isVisible() and dialog.import_button.isEnabled()
    places = dialog.tables()["customers"].set_index("id").geometry
    assert list(places.index) == ["a", "b", "d"]
    assert (places["a"].x, places["a"].y) == pytest.approx((-89.64, 39.80), abs=0.1)
    assert (places["b"].x, places["b"].y) == pytest.approx(clicked)
    study = imported(with_omissions(Study(), dialog.left_out()), None, dialog.tables()).study
    assert "Left out in the import of customers: 2 rows." in data_notes(study, study.scenarios[0])


def test_all_unknown_places_are_left_out_at_once_with_their_share(preview):
    dialog = preview(text=ADDRESSES.replace("Springfield", "Houston"))
    do.click(dialog.preview.doubt_bar.leave_all)
    do.until(dialog.is_idle)
    assert dialog.tables()["customers"]["id"].tolist() == ["a", "d"]
    assert dialog.left_out() == {"customers": 3} and "66.7%" in " ".join(dialog.warnings())


def test_of_several_files_of_polygons_one_is_the_customers_and_the_rest_are_layers(
    preview, tmp_path
):
    paths = [tmp_path / f"{name}.geojson" for name in ("protected_sites", "wards", "regions")]
    for path in paths:
        gpd.GeoDataFrame(geometry=[shapely.box(20, 51, 21, 52)], crs=4326).to_file(path)
    tables = preview(*paths).tables()
    assert list(tables) == ["protected_sites layer", "customers", "regions layer"]
    assert tables["regions layer"].geom_type.tolist() == ["Polygon"]


def test_the_notes_say_that_a_district_is_measured_at_one_point(tmp_path):
    shapes = [shapely.box(21, 52, 21.1, 52.1), shapely.Point(20, 51)]
    gpd.GeoDataFrame({"demand": [5, 7]}, geometry=shapes, crs=4326).to_file(tmp_path / "a.geojson")
    scenario = Scenario("Reach", "locate")
    study = Study(tables={"customers": read_table(tmp_path / "a.geojson", CUSTOMERS)})
    assert data_notes(study, scenario) == [
        "Measured at one point, not over the area: 1 of the customers."
    ]

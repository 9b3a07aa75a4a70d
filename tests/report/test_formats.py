import csv
import json
import zipfile

import geopandas
import numpy as np
import openpyxl
import pandas as pd
import pyogrio
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st

from geoplan.errors import InputError, OutputError
from geoplan.geo.antimeridian import cut_at_antimeridian
from geoplan.report import (
    workbook,
    write_csv,
    write_geojson,
    write_geopackage,
    write_shapefile,
    write_workbook,
)
from geoplan.tables import read_table
from geoplan.tables.specs import SITES
from tests.report.sample_results import network, points

TEXTS = ["=1+1", "@SUM(A1)", "-A1", "{=A1}", "<r>x</r>", "007", "-5", "Łódź", "mailto:x", '["a"]']


@pytest.fixture
def awkward():
    count = len(TEXTS)
    return points(
        [(19.46, 51.76, 200)] * count,
        id=TEXTS,
        load=[np.nan, np.inf, *range(count - 2)],
        FID=7,
        idle=True,
        bays=pd.array([None] + [2] * (count - 1), "Int64"),
        built=pd.Timestamp("2020-01-02"),
        mixed=[1, "a"] * (count // 2),
        min_capital_cost=0.1,
        min_capital_days=3,
    )


def features(path):
    return json.loads(path.read_text(encoding="utf-8"), parse_constant=pytest.fail)["features"]


def test_geojson_is_flat_strict_json_in_wgs84(awkward, tmp_path):
    write_geojson(awkward.to_crs(2180), path := tmp_path / "sites.geojson")
    written = features(path)
    assert [each["properties"]["id"] for each in written] == TEXTS
    assert [each["properties"]["load"] for each in written[:3]] == [None, None, 0]
    assert written[0]["geometry"]["coordinates"] == pytest.approx([19.46, 51.76])
    assert '"crs"' not in path.read_text(encoding="utf-8")
    assert pyogrio.read_info(path)["crs"] == "EPSG:4326"


def test_geojson_is_cut_at_the_antimeridian_and_wound_anticlockwise(tmp_path):
    area = shapely.Polygon(
        [(170, 0), (170, 10), (-170, 10), (-170, 0)], [[(-175, 4), (-174, 4), (-174, 5), (-175, 5)]]
    )
    band = shapely.box(-180, 80, 180, 90)
    shapes = [shapely.LineString([(150, 0), (-120, 9)]), area, band, shapely.Point(190, 1), None]
    write_geojson(geopandas.GeoDataFrame(geometry=shapes, crs=4326), path := tmp_path / "a.json")
    line, area, same, point, nothing = (each["geometry"] for each in features(path))
    assert line["coordinates"] == [[[150, 0], [180, 3]], [[-180, 3], [-120, 9]]]
    parts = shapely.geometry.shape(area).geoms
    assert sorted(part.area for part in parts) == [99, 100]
    assert all(p.exterior.is_ccw and not any(r.is_ccw for r in p.interiors) for p in parts)
    assert shapely.geometry.shape(same).equals(band)
    assert (point["coordinates"], nothing) == ([-170, 1], None)


LONGITUDES = st.sampled_from([-180.0, 180.0]) | st.floats(-180, 180)


@given(st.lists(st.tuples(LONGITUDES, st.floats(-80, 80)), min_size=2, max_size=6))
def test_a_cut_line_keeps_its_length_the_short_way(corners):
    (cut,) = cut_at_antimeridian(np.array([shapely.LineString(corners)]))
    across, up = np.abs(np.diff(corners, axis=0)).T
    assert cut.length == pytest.approx(
        np.hypot(np.minimum(across, 360 - across), up).sum(), abs=1e-6
    )
    assert np.abs(shapely.get_coordinates(cut)[:, 0]).max() <= 180


def test_a_plane_is_never_wrapped(tmp_path):
    write_geojson(points([(900, 534)], crs=None), path := tmp_path / "plane.geojson")
    assert features(path)[0]["geometry"]["coordinates"] == [900, 534]


def test_a_workbook_keeps_text_as_text(awkward, tmp_path):
    write_workbook(
        {"a/b": awkward.rename(columns={"FID": "=A1"}), "A:B": awkward[:0]},
        path := tmp_path / "t.xlsx",
    )
    book = openpyxl.load_workbook(path)
    assert book.sheetnames == ["a_b", "A_B_2"]
    sheet = book["a_b"]
    assert [(cell.value, cell.data_type) for cell in sheet["A"][1:]] == [(t, "s") for t in TEXTS]
    assert (sheet["C1"].data_type, sheet["B2"].value, sheet["B5"].value) == ("s", None, 1)
    assert [cell.value for cell in sheet[2][-2:]] == [19.46, 51.76]


def test_a_long_table_goes_on_in_further_sheets(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_ROWS", 25)
    write_workbook(network(), path := tmp_path / "t.xlsx")
    sheets = pd.read_excel(path, sheet_name=None, engine="openpyxl")
    assert list(sheets)[:2] == ["summary", "sites"]
    assert [len(sheet) for sheet in sheets.values()][2:] == [25, 25, 10]


def test_a_table_too_wide_for_excel_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(workbook, "MOST_COLUMNS", 2)
    with pytest.raises(OutputError, match="Write CSV"):
        write_workbook(network(), tmp_path / "t.xlsx")


def test_a_csv_holds_no_formula_and_reads_back_the_same(awkward, tmp_path):
    write_csv(awkward, path := tmp_path / "sites.csv")
    with path.open(encoding="utf-8-sig", newline="") as file:
        ids = [row["id"] for row in csv.DictReader(file)]
    assert ids == ["'=1+1", "'@SUM(A1)", "'-A1", *TEXTS[3:]]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")
    assert read_table(path, SITES)["id"].tolist() == TEXTS


def test_a_geopackage_holds_layers_and_tables(awkward, tmp_path):
    write_geopackage(network(), path := tmp_path / "Done!" / "plan.gpkg")
    path = path.rename(tmp_path / "plan.gpkg")
    assert {"sites", "service_areas", "sites_table"} <= set(pyogrio.list_layers(path)[:, 0])
    write_geopackage({"sites": awkward}, path)
    found = geopandas.read_file(path)
    assert len(pyogrio.list_layers(path)) == 1
    assert (found["id"].tolist(), set(found["FID_2"]), found.crs) == (TEXTS, {7}, "EPSG:4326")


@pytest.mark.parametrize("name", ["sites.shp", "sites.zip"])
def test_a_shapefile_is_utf8_and_says_what_it_shortened(awkward, tmp_path, name):
    remarks = write_shapefile(awkward.assign(story="ż" * 200), path := tmp_path / name)
    found = geopandas.read_file(path)
    assert (found["id"].tolist(), found["story"][0], found.crs) == (TEXTS, "ż" * 127, "EPSG:4326")
    assert (found["min_capita"][0], found["min_capi_2"][0]) == (0.1, 3)
    assert "min_capital_days is min_capi_2" in remarks[0] and '"story"' in remarks[1]
    if name.endswith("zip"):
        with zipfile.ZipFile(path) as archive:
            assert "sites.cpg" in archive.namelist()


def test_a_shapefile_on_a_plane_drops_the_earlier_crs(awkward, tmp_path):
    write_shapefile(awkward, path := tmp_path / "sites.shp")
    write_shapefile(points([(900, 534)], crs=None, id=["A"]), path)
    assert geopandas.read_file(path).crs is None


def test_what_a_format_cannot_hold_is_refused(tmp_path):
    mixed = geopandas.GeoDataFrame(geometry=[shapely.Point(0, 0), shapely.box(0, 0, 1, 1)])
    with pytest.raises(InputError, match="Use GeoPackage"):
        write_shapefile(mixed, tmp_path / "a.shp")
    with pytest.raises(InputError, match="no places"):
        write_geojson(pd.DataFrame({"id": [1]}), tmp_path / "a.geojson")
    assert not list(tmp_path.iterdir())

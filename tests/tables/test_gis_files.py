import json
import zipfile

import geopandas as gpd
import pytest
import shapely

from geoplan.errors import InputError
from geoplan.report import write_geojson
from geoplan.tables import SITES, Column, TableSpec, list_layers, positions_of
from tests.shared_data import shared_file
from tests.tables.dialects import read

pytestmark = pytest.mark.filterwarnings("ignore:Column names longer", "ignore:Normalized/laund")


def depots(crs=4326):
    points = shapely.points([[19.456, 51.759, 200], [21.012, 52.23, 100]])
    columns = {"name": ["Łódź", "<b>Depot</b>"], "fixed_cost": [1250.5, 3], "min_capital_cost": 7}
    return gpd.GeoDataFrame(columns, geometry=points, crs=4326).to_crs(crs)


@pytest.mark.parametrize(
    ("name", "crs"),
    [("a.shp", 2180), ("a.shp.zip", 3857), ("a.geojson", 2180), ("a.gpkg", 32634), ("a.kml", 4326)],
)
def test_every_format_and_crs_gives_the_same_sites(tmp_path, name, crs):
    depots(crs).to_file(tmp_path / name, driver="LIBKML" if ".kml" in name else None)
    folder = tmp_path / "Łódź #1! (new)"
    folder.mkdir()
    for file in tmp_path.glob("a.*"):
        file.rename(folder / file.name)
    before = sorted(folder.iterdir())
    table, told = read(folder / name, SITES)
    assert table[["id", "fixed_cost"]].to_numpy().tolist() == [
        ["Łódź", 1250.5],
        ["<b>Depot</b>", 3],
    ]
    assert positions_of(table).ravel() == pytest.approx([19.456, 51.759, 21.012, 52.23], abs=1e-7)
    assert (table.crs, table.has_z.any(), told.warnings) == ("EPSG:4326", False, [])
    assert sorted(folder.iterdir()) == before


def test_a_shapefile_with_no_cpg_and_names_cut_short(tmp_path):
    depots().to_file(tmp_path / "a.shp", encoding="cp1250")
    (tmp_path / "a.cpg").unlink()
    spec = TableSpec("sites", "", (Column("min_capital_cost", ""),), "required", identified=True)
    table, told = read(tmp_path / "a.shp", spec)
    assert table["min_capital_cost"].tolist() == [7, 7]
    assert 'cp1250, which gives "Łódź"' in told.warnings[0]
    assert read(tmp_path / "a.shp", encoding="cp1252")[0]["id"].iloc[0] == "£ódŸ"
    write_geojson(table, tmp_path / "out.geojson")
    assert (
        json.loads((tmp_path / "out.geojson").read_bytes())["features"][0]["properties"]["id"]
        == "Łódź"
    )


def test_a_missing_part_of_a_shapefile_is_named(tmp_path):
    depots().to_file(tmp_path / "a.shp")
    (tmp_path / "a.dbf").unlink()
    with pytest.raises(InputError, match=r"\.dbf file is missing"):
        read(tmp_path / "a.shp")


def test_a_kmz_is_read(tmp_path):
    depots().to_file(tmp_path / "doc.kml", driver="KML")
    with zipfile.ZipFile(tmp_path / "a.kmz", "w") as archive:
        archive.write(tmp_path / "doc.kml", "doc.kml")
    assert len(read(tmp_path / "a.kmz")[0]) == 2


@pytest.mark.parametrize(
    ("name", "rows", "box"),
    [
        ("REL.zip", 1, (9, 46, 17, 49)),
        ("TMparcels_simplified.geojson", 455, (-3.2, 52, -2.7, 52.3)),
        ("blockgroups.shp", 663, (-122.6, 37.6, -122.3, 37.9)),
        ("blockgroups_multishapefile.zip#blockgroups2", 663, (-122.6, 37.6, -122.3, 37.9)),
        ("KML_Samples.kml#Google Campus", 4, (-122.1, 37.4, -122, 37.5)),
        ("london_sport.shp", 33, (-0.6, 51.2, 0.4, 51.7)),
        ("mixed_crs.gpkg#oregon_2269", 1, (-125, 42, -116, 46.3)),
        ("mixed_crs.gpkg#oregon_4326", 1, (-125, 42, -116, 46.3)),
        ("naturalearth_cities.shp", 243, (-180, -90, 180, 90)),
        ("null_geom.geojson", 1, (-74, 40, -73, 41)),
        ("nybb_16a.zip", 5, (-74.3, 40.4, -73.7, 41)),
        ("olinda1.shp", 470, (-35, -8.1, -34.8, -7.9)),
        ("wojewodztwa.json", 16, (14, 49, 24.2, 55)),
    ],
)
def test_public_files_land_where_they_belong(name, rows, box):
    table, told = read(shared_file("gis") / name)
    assert len(table) == rows
    assert table.within(shapely.box(*box)).all()
    assert ("blockgroups" in name) == any("read as longitude" in said for said in told.warnings)


@pytest.mark.parametrize("name", ["csah.shp", "masspntz.shp", "baltimore.geojson"])
def test_public_files_with_no_usable_crs_ask_for_it(name):
    with pytest.raises(InputError, match="--crs"):
        read(shared_file("gis") / name)
    assert len(read(shared_file("gis") / name, plane=True)[0])


def test_empty_shapes_are_counted_out():
    _, told = read(shared_file("gis/csah.shp"), crs="EPSG:26915")
    assert any("24 rows have no place" in said for said in told.warnings)


@pytest.mark.parametrize(
    "name", ["KML_Samples.kml", "mixed_crs.gpkg", "blockgroups_multishapefile.zip"]
)
def test_several_layers_are_listed_and_each_can_be_read(name):
    path = shared_file("gis") / name
    with pytest.raises(InputError, match="Choose one") as caught:
        read(path)
    for layer in list_layers(path):
        assert f'"{layer}"' in str(caught.value)
        assert len(positions_of(read(path, layer=layer)[0]))

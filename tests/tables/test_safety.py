"""Someone else's file fetches nothing, writes nothing, and cannot take all the memory."""

import json
import random
import socket
import sqlite3
import zipfile
from contextlib import closing

import geopandas as gpd
import pytest
import shapely

from geoplan.errors import InputError
from geoplan.limits import LIMITS
from geoplan.tables import MATRIX, join_matrix
from tests.tables.dialects import read, write_xlsx

POINT = {"type": "Feature", "geometry": {"type": "Point", "coordinates": [21, 52]}}
MARK = "<Placemark><name>{}</name><Point><coordinates>21,52</coordinates></Point></Placemark>"


@pytest.fixture
def address():
    """A listener of our own, which nothing may call."""
    with socket.create_server(("127.0.0.1", 0)) as server:
        yield f"http://127.0.0.1:{server.getsockname()[1]}/a.geojson"
        server.setblocking(False)
        with pytest.raises(BlockingIOError):
            server.accept()


def save_shops(path):
    if path.suffix == ".xlsx":
        return write_xlsx(path, shops=[["id", "lon", "lat"], ["a", 21, 52], ["b", 20, 51]])
    if path.suffix == ".csv":
        path.write_text('id,lon,lat\n"a",21,52\nb,20,51\n')
        return path
    driver = "KML" if path.suffix == ".kml" else None
    points = shapely.points([[21, 52], [20, 51]])
    gpd.GeoDataFrame({"name": ["a", "b"]}, geometry=points, crs=4326).to_file(path, driver=driver)
    return path


@pytest.mark.parametrize("suffix", ["vrt", "shp", "gpkg", "geojson", "kml", "csv", "xlsx", "zip"])
def test_a_virtual_layer_is_refused_under_any_name(read_text, address, suffix):
    layer = f"<OGRVRTLayer name='a'><SrcDataSource>{address}</SrcDataSource></OGRVRTLayer>"
    with pytest.raises(InputError):
        read_text(f"<OGRVRTDataSource>{layer}</OGRVRTDataSource>", name=f"a.{suffix}")


def test_a_gdal_pipeline_and_an_address_are_refused(read_text, address):
    command = f"gdal vector pipeline ! read {address}"
    pipeline = json.dumps({"type": "gdal_streamed_alg", "command_line": command})
    with pytest.raises(InputError):
        read_text(pipeline, name="a.gdalg.json")
    for path in (address, f"/vsicurl/{address}"):
        with pytest.raises(InputError, match="not fetched"):
            read(path)


def test_links_are_not_followed(read_text, address):
    crs = {"type": "link", "properties": {"href": address, "type": "proj4"}}
    _, told = read_text(json.dumps({"crs": crs, "features": [POINT]}), name="a.geojson")
    assert "No CRS is stated" in told.warnings[0]
    link = f"<NetworkLink><Link><href>{address}</href></Link></NetworkLink>"
    assert len(read_text(f"<kml>{link}{MARK.format('a')}</kml>", name="a.kml")[0]) == 1


def test_xml_entities_are_not_expanded(read_text, address):
    for entity in (f'SYSTEM "{address}"', '"many"'):
        with pytest.raises(InputError, match="entities"):
            read_text(
                f"<!DOCTYPE kml [<!ENTITY e {entity}>]><kml>{MARK.format('&e;')}</kml>",
                name="a.kml",
            )


def test_a_view_in_a_geopackage_is_never_run(tmp_path):
    with closing(sqlite3.connect(save_shops(tmp_path / "a.gpkg"))) as database:
        database.executescript(
            "CREATE VIEW customers AS WITH RECURSIVE n(id) AS "
            "(SELECT 1 UNION ALL SELECT id + 1 FROM n) SELECT id FROM n;"
            "INSERT INTO gpkg_contents (table_name, data_type) VALUES ('customers', 'attributes')"
        )
    assert read(tmp_path / "a.gpkg")[0]["id"].tolist() == ["a", "b"]


def test_a_zip_writes_nowhere_that_it_names(tmp_path):
    with zipfile.ZipFile(tmp_path / "a.zip", "w") as archive:
        archive.writestr("../" * 9 + f"{tmp_path}/escaped.csv", "id\na")
    assert len(read(tmp_path / "a.zip")[0]) == 1
    assert [file.name for file in tmp_path.iterdir()] == ["a.zip"]


@pytest.mark.parametrize(
    ("name", "limit"),
    [
        *((f"a.{kind}", "rows") for kind in ("csv", "xlsx", "shp", "gpkg", "geojson", "kml")),
        ("a.csv", "file_size"),
        ("a.csv", "cells"),
        ("a.xlsx", "columns"),
        ("a.xlsx", "unpacked_size"),
        ("a.shp.zip", "unpacked_size"),
    ],
)
def test_each_format_keeps_to_the_limits(tmp_path, monkeypatch, name, limit):
    path = save_shops(tmp_path / name)
    monkeypatch.setitem(LIMITS, limit, LIMITS[limit]._replace(most=1))
    with pytest.raises(InputError, match=f"^{name}: Too large: .* {LIMITS[limit].unit}"):
        read(path)


def test_a_stray_cell_in_the_far_corner_is_refused_before_the_sheet_is_read(tmp_path):
    rows = [["id"], ["a"], *[[]] * 100_000, [None] * 16_000 + ["x"]]
    with pytest.raises(InputError, match="Too large"):
        read(write_xlsx(tmp_path / "a.xlsx", shops=rows))


def test_a_short_list_of_pairs_cannot_ask_for_a_huge_matrix(read_text):
    pairs = "".join(f"c{n},s{n},1\n" for n in range(10_001))
    matrix = read_text("customer,site,distance\n" + pairs, MATRIX)[0]
    with pytest.raises(InputError, match="Too large"):
        join_matrix(matrix, read_text("id\nc1")[0])


@pytest.mark.parametrize("kind", ["csv", "xlsx", "shp", "shp.zip", "gpkg", "geojson", "kml"])
def test_a_damaged_file_is_read_or_refused_with_our_own_error(tmp_path, kind):
    path, chance = save_shops(tmp_path / f"a.{kind}"), random.Random(kind)
    whole, refused = path.read_bytes(), 0
    for _ in range(15):
        data = bytearray(whole[: chance.choice([len(whole), chance.randrange(1, len(whole))])])
        for _ in range(3):
            data[chance.randrange(len(data))] = chance.randrange(256)
        path.write_bytes(data)
        try:
            read(path)
        except InputError:
            refused += 1
    assert refused

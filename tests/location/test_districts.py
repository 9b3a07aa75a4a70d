"""Polygons stay polygons, on made-up squares."""

import math

import geopandas as gpd
import pandas as pd
import pytest
import shapely

import geoplan
from geoplan.results.map_legend import Legend
from geoplan.results.map_style import styled_layers
from geoplan.results.palette import NEUTRAL
from geoplan.tables import read_table
from geoplan.tables.specs import CUSTOMERS

SQUARES = gpd.GeoDataFrame(
    {"id": list("abcd"), "demand": [5, 1, 1, 5]},
    geometry=[shapely.box(x, 480_000, x + 1000, 481_000) for x in (6e5, 601e3, 610e3, 611e3)],
    crs=2180,
)


def test_districts_are_exported_with_their_shape_site_and_distance(tmp_path):
    SQUARES.to_file(tmp_path / "districts.shp")
    geoplan.locate(tmp_path / "districts.shp", open=2).save(tmp_path / "out")
    districts = gpd.read_file(tmp_path / "out" / "districts.geojson").to_crs(2180)
    assert list(districts["site"]) == list("aadd")
    assert list(districts["distance"]) == pytest.approx([0, 1, 1, 0], abs=0.01)
    assert shapely.hausdorff_distance(districts.geometry, SQUARES.geometry).max() < 0.1
    customers = gpd.read_file(tmp_path / "out" / "customers.geojson")
    assert set(customers.geom_type) == {"Point"}
    assert not any("POLYGON" in path.read_text() for path in (tmp_path / "out").glob("*.geojson"))


def test_a_service_area_is_the_districts_that_the_site_serves():
    areas = geoplan.locate(SQUARES, open=2).layer("service_areas").to_crs(2180)
    assert list(areas["site"]) == ["a", "d"]
    assert list(areas.area) == pytest.approx([2e6, 2e6], rel=1e-4)


@pytest.mark.parametrize(("choice", "shade"), [("site", None), ("distance", "distance")])
def test_districts_are_coloured_by_site_or_distance_in_every_plan(choice, shade):
    result = geoplan.locate(SQUARES, open=2, curve="1..2", colour_districts=choice)
    for plan in (result, *result.plans):
        (districts,) = (layer for layer in plan.layers if layer.name == "districts")
        assert (districts.colour, districts.shade) == ("site", shade)


def test_a_row_moved_off_its_polygon_is_a_point(tmp_path):
    SQUARES.to_file(tmp_path / "districts.gpkg")
    table = read_table(tmp_path / "districts.gpkg", CUSTOMERS)
    table.loc[table["id"] == "b", "geometry"] = shapely.Point(21, 53)
    assert list(geoplan.locate(table, open=2).layer("districts")["id"]) == list("acd")


def test_a_crossed_ring_among_points_keeps_its_area(tmp_path):
    path = tmp_path / "customers.csv"
    path.write_text('id,wkt\na,"POLYGON ((0 0, 2 2, 2 0, 0 2, 0 0))"\nb,POINT (9 9)\n')
    districts = geoplan.locate(path, open=1, distance="plane").layer("districts")
    assert (list(districts["id"]), list(districts.area)) == (["a"], [2])


def test_no_table_of_a_ranking_holds_an_outline():
    criteria = pd.DataFrame({"criterion": ["demand"], "direction": ["max"], "weight": [1]})
    result = geoplan.rank(SQUARES, criteria)
    assert not any("POLYGON" in table.frame.to_csv() for table in result.tables)


def test_coverage_is_also_estimated_over_the_districts_areas():
    result = geoplan.locate(SQUARES, model="set-cover", radius=0.5, cover=0.8)
    assert result.data["covered_share"] == pytest.approx(10 / 12)
    # Each of the two circles fills π/4 of its square.
    assert result.data["area_covered_share"] == pytest.approx(10 / 12 * math.pi / 4, abs=0.02)
    assert any("Spread evenly over the district, only about 6" in text for text in result.warnings)
    wide = geoplan.locate(SQUARES, model="set-cover", radius=2, cover=0.8)
    assert wide.data["area_covered_share"] == 1
    assert not any("one point" in text for text in wide.warnings)


def test_a_district_beside_a_full_site_is_not_covered_over_its_area_either():
    result = geoplan.locate(SQUARES.assign(capacity=5), model="max-cover", radius=2, open=2)
    assert result.data["area_covered_share"] == pytest.approx(10 / 12)


def test_districts_that_are_not_covered_are_grey():
    style, layers = styled_layers(geoplan.locate(SQUARES, model="max-cover", radius=0.5, open=2))
    (drawn,) = (each for each in layers if each.layer.name == "districts")
    greys = [drawn.symbols[at].colour == NEUTRAL for at in drawn.symbol_of]
    assert greys == [False, True, True, False]
    assert "not covered" in [entry.text for entry in Legend(style).entries(*drawn[:3])]

"""Coordinates, CRSs, towns, and geography at its edges."""

import geopandas as gpd
import pytest
import shapely

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, TableSpec, check_table, positions_of

POLAND = "lon,lat\n21.01,52.23\n19.94,50.06\n17.03,51.11\n18.65,54.35\n"
WARSAW = pytest.approx([21.01, 52.23], abs=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "lat,lon\n52°13'47\"N,21°00'44\"E",
        "Długość geograficzna;Szerokość geograficzna\n21,012;52,229",
        'coordinates\n"52.229, 21.012"',
        "id;GPS\na;52°13'47\"N 21°00'44\"E",
        "id,WKT\na,POINT Z (21.012 52.229 100)",
        "place\nWARSZAWA",
        "place\nWarsaw, Poland",
        "Miasto,Kraj\nwarschau,PL",
    ],
)
def test_the_ways_to_give_a_place(read_text, text):
    table, told = read_text(text)
    assert positions_of(table)[0] == WARSAW
    assert bool(told.warnings) == ("WKT" in text)


def test_metres_ask_for_the_crs_and_degrees_ignore_it(read_text):
    with pytest.raises(InputError, match=r"--crs.*--distance plane"):
        read_text("x,y\n637300,486800")
    table, told = read_text("x,y\n637300,486800", crs="EPSG:2180")
    assert positions_of(table)[0] == WARSAW
    assert "x as north" in told.warnings[0]
    assert positions_of(read_text(POLAND, crs="EPSG:2180")[0])[0] == WARSAW


def test_a_crs_for_another_part_of_the_world_gets_a_warning(read_text):
    assert "not made for" in read_text("x,y\n500000,5800000", crs="EPSG:2180")[1].warnings[0]


def test_a_plane_is_taken_as_typed(read_text):
    table, told = read_text("x,y\n0,0\n552.6,123.5", plane=True)
    assert (table.crs, told.warnings) == (None, [])
    assert positions_of(table).tolist() == [[0, 0], [552.6, 123.5]]


def test_an_incidental_place_may_be_data(read_text):
    table, _ = read_text("id,x,y\na,900,500", TableSpec("options", "", located="incidental"))
    assert table[["x", "y"]].to_numpy().tolist() == [[900, 500]]
    with pytest.raises(InputError, match="--crs"):
        positions_of(table)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (POLAND + "0,0", r"row 6 is (0, 0)"),
        (POLAND + "-74,40.7", "row 6 is up to"),
        (POLAND + "52.4,16.9", "look swapped"),
        (POLAND.replace("lon,lat", "lat,lon"), "look swapped"),
        ("lon,lat\n178.4,-18.1\n188.2,-13.8", "past 180"),
        ("x,y\n21,52", "No CRS is stated"),
    ],
)
def test_an_unlikely_place_counts_with_one_warning(read_text, text, warning):
    table, told = read_text(text)
    assert len(table) == text.strip().count("\n")
    assert [warning in said for said in told.warnings] == [True]
    assert abs(positions_of(table)).max() <= 180


@pytest.mark.parametrize(
    "rows",
    [
        "178.4,-18.1\n179.4,-16.4\n-179.9,-16.8\n-178.8,-18.2\n177.4,-17.6",
        "15.6,78.2\n-68.7,76.5\n-156.8,71.3\n128.9,71.6\n0,90",
        "21,52.2\n-74,40.7\n139.7,35.7\n151.2,-33.9\n-46.6,-23.5",
    ],
    ids=["antimeridian", "arctic", "continents"],
)
def test_wide_studies_are_no_outliers(read_text, rows):
    assert read_text("lon,lat\n" + rows)[1].warnings == []


@pytest.mark.parametrize(
    ("row", "message"),
    [("35.7,139.7", "look swapped"), ("210.1,52.2", "decimal mark"), ("inf,5", "")],
)
def test_an_impossible_place_is_refused(read_text, row, message):
    with pytest.raises(InputError, match=f"row 6.*no such place.*{message}"):
        read_text(POLAND + row)


def test_a_polygon_stands_inside_itself_even_across_the_antimeridian():
    ring = shapely.box(20, 50, 23, 53) - shapely.box(21, 51, 22, 52)
    fiji = shapely.Polygon([(179.5, -17), (-178.5, -17), (-178.5, -16), (179.5, -16)])
    frame = gpd.GeoDataFrame(geometry=[ring, fiji], crs=4326)
    table = check_table(frame, CUSTOMERS, monitor=Monitor(quiet=True))
    assert ring.contains(table.geometry.iloc[0])
    assert positions_of(table)[1] == pytest.approx([-179.5, -16.5])


def test_an_ambiguous_town_lists_matches_that_can_be_typed(read_text):
    with pytest.raises(InputError, match=r'row 2.*"Springfield, IL, US" \('):
        read_text("place\nSpringfield")
    assert read_text("place\nSpringfield, IL, US")[0].geometry.x.item() == pytest.approx(
        -89.6, 0.01
    )


def test_a_much_larger_namesake_is_taken_and_stated_unless_the_others_speak_against_it(read_text):
    table, told = read_text("place\nParis\nMarseille")
    assert table.geometry.x.iloc[0] == pytest.approx(2.35, abs=0.01)
    assert '"Paris" as Paris, FR' in " ".join(told.notes)
    with pytest.raises(InputError, match="Several towns"):
        read_text("place\nParis\nWaxahachie")


def test_a_misspelt_town_gets_a_suggestion(read_text):
    with pytest.raises(InputError, match='Did you mean "Bydgoszcz, PL"'):
        read_text("place\nBydgosz")


def test_a_town_fills_in_for_missing_coordinates(read_text):
    assert positions_of(read_text("lon,lat,place\n20,51,Nowhere\n,,Warszawa")[0])[1] == WARSAW


def test_a_city_beside_a_matrix_is_only_a_label(read_text):
    table, _ = read_text("id,city\na,Springfield")
    with pytest.raises(InputError, match="Several towns"):
        positions_of(table)

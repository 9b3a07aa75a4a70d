"""From a question to its answer, with no other program and no manual."""

import geopandas as gpd
import numpy as np
import pytest
import shapely
from pypdf import PdfReader
from scipy.optimize import linprog
from scipy.spatial.distance import cdist

from tests.gui import journeys
from tests.gui.driver import says
from tests.gui.jargon import jargon_in
from tests.gui.journeys import User
from tests.shared_data import shared_file

UTM = 32610


@pytest.fixture
def user(window):
    def look(screen, widget):
        assert not jargon_in(widget), screen

    return User(window, look)


def test_from_order_lines_to_a_pdf_with_the_number_of_sites_and_the_saving(user, tmp_path):
    journeys.from_orders_to_a_pdf(user, tmp_path / "board.pdf")
    assert user.actions <= 20
    result = user.window.session.shown
    # The values of tests/cases/orders/README.md, where other candidates may differ by 2%.
    today, best = result.data["today"]["cost"], result.data["cost"]
    assert today == pytest.approx(462_218, rel=0.005) and best == pytest.approx(413_291, rel=0.02)
    places = result.layer("sites").get_coordinates().sort_values("x").to_numpy()
    assert places == pytest.approx(np.array([(16.93, 52.41), (21.01, 52.23)]), abs=0.3)
    pages = PdfReader(tmp_path / "board.pdf").pages
    text = " ".join(" ".join(page.extract_text() for page in pages).split())
    for said in (
        "How many warehouses, and where?",
        "Among these 102 candidate sites, the cheapest network has 2 sites.",
        "Move Warszawa DC by",
        "Its fixed cost would be 80,000 zł instead of 90,000 zł.",
        "All costs and savings are for that period.",
        f"saves {today - best:,.0f} zł ({1 - best / today:.1%})",
        "5,025 order lines are summed into 300 customers",
        "each with a rent of 80,000 zł",
    ):
        assert said in text
    assert "Warsaw" not in text


def test_from_districts_to_the_fewest_points_for_nine_in_ten_as_a_shapefile(user, tmp_path):
    districts, protected = shared_file("gis/blockgroups.shp"), tmp_path / "protected area.geojson"
    park = gpd.GeoSeries([shapely.box(-122.51, 37.76, -122.45, 37.78)], crs=4326)
    park.to_file(protected)
    journeys.from_districts_to_a_shapefile(user, districts, protected, tmp_path / "points.shp")
    assert user.actions <= 20 and user.window.session.shown.proof.status == "optimal"
    assert says(user.window, "Proven optimal among these 300 candidate sites. More candidate")
    assert says(user.window, "The choice is among these 300 candidate sites.")
    assert "placed at least 0.2 km from “Protected area”" in user.window.session.notes_on_data()[-1]
    # Checked in metres, with a bound of the test's own.
    points = gpd.read_file(tmp_path / "points.shp").to_crs(UTM)
    assert all(name.startswith(town) for name, town in points[["id", "town"]].to_numpy())
    assert points.distance(park.to_crs(UTM)[0]).min() > 199
    tables = user.window.session.study.tables
    homes, sites = (tables[name].to_crs(UTM).get_coordinates() for name in ("customers", "sites"))
    people = gpd.read_file(districts)["POP1990"].to_numpy()
    reached = cdist(homes, points.get_coordinates()).min(axis=1) <= 1500
    assert people[reached].sum() >= 0.9 * people.sum()
    assert most_reached(cdist(homes, sites) <= 1500, people, len(points) - 1) < 0.9 * people.sum()


def most_reached(reaches, people, count):
    """An upper bound on the people that so many sites reach."""
    homes, sites = reaches.shape
    rows = np.block([[np.eye(homes), -1.0 * reaches], [np.zeros(homes), np.ones(sites)]])
    gains = np.r_[people, np.zeros(sites)]
    return -linprog(-gains, rows, [*[0] * homes, count], bounds=(0, 1)).fun


def test_from_an_empty_study_to_a_centre_of_gravity_and_a_ranking(user):
    journeys.from_nothing_to_a_ranking(user, journeys.PARTNERS, journeys.TOWNS)
    centre, ranking = user.window.session.study.results.values()
    partners = [(16.93, 52.41), (23.16, 53.13), (19.94, 50.06), (18.65, 54.35), (17.03, 51.10)]
    mean = np.average(partners, axis=0, weights=[int(row[2]) for row in journeys.PARTNERS])
    assert tuple(centre.data["centroid"].values()) == pytest.approx(mean, abs=0.08)
    criteria = user.window.session.study.tables["criteria"]["criterion"]
    assert criteria.tolist() == ["Transport cost", "Longest distance", "Rent"]
    # Łódź is the nearest to the partners and has the lowest rent; Lublin is the worst in both.
    assert [row["id"] for row in ranking.data["ranking"]] == ["Łódź", "Kalisz", "Lublin"]

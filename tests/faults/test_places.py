"""Places that were once put wrong or refused, each with its right result."""

import re

import numpy as np
import pandas as pd
import pytest

from geoplan.geo.distances import geodesic_km
from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, check_table, positions_of, read_table
from tests.cli.conftest import geoplan  # noqa: F401 (a fixture)
from tests.shared_data import CASES

FAULTS = CASES / "faults"


def places(name):
    return positions_of(read_table(FAULTS / name, CUSTOMERS, monitor=Monitor(quiet=True)))


@pytest.fixture
def locate(geoplan):  # noqa: F811
    return lambda name, *more: geoplan("locate --open 1", FAULTS / name, *more)


@pytest.mark.parametrize(
    ("name", "row", "lon", "lat"),
    [
        ("state-column/noted.csv", 1, -84.84, 33.92),
        ("state-column/silent.csv", 1, -78.64, 42.83),
        ("state-column/refused.csv", 1, -122.68, 45.52),
        ("region-names/c.csv", 0, 9.18, 48.78),
        ("region-names/c.csv", 1, -79.4, 43.7),
        ("region-names/c.csv", 2, -1.55, 53.8),
        ("city-beats-coordinates/c.csv", 2, 21.2, 52.23),
        ("village-namesake/c.csv", 1, 10.48, 48.47),
    ],
)
def test_a_row_lies_where_its_finest_place_says(locate, name, row, lon, lat):
    assert places(name)[row] == pytest.approx([lon, lat], abs=0.015)
    assert locate(name).code == 0


def test_three_zip_codes_of_one_city_are_three_points():
    points = places("city-beats-coordinates/a.csv")
    km = np.sort(geodesic_km(points, np.roll(points, 1, axis=0)))
    assert km[0] == pytest.approx(15, abs=2)
    assert km[2] == pytest.approx(35, abs=2)


def test_each_choice_is_distinct_and_works_when_typed(locate):
    ending = locate("region-names/n.csv")
    choices = re.findall(r'"(Newport[^"]*)"', ending.err.split("this name:")[1])
    assert ending.code == 2
    assert len(set(choices)) == len(choices) > 2
    typed = check_table(pd.DataFrame({"place": choices}), CUSTOMERS, monitor=Monitor(quiet=True))
    assert typed.geometry.is_unique
    assert "place_doubt" not in typed


def test_a_village_with_namesakes_is_named_or_skipped(locate):
    ending = locate("unknown-city/c.csv")
    assert ending.code == 2
    assert re.search(r"row 3.*Janki.*Powiat pruszkowski.*--skip-unplaced", ending.err)
    assert "The rows have no place" not in ending.err
    warnings = locate("unknown-city/c.csv", "--skip-unplaced", "--json").json["warnings"]
    assert any(re.search(r'66.7% of "demand".*Janki', warning) for warning in warnings)

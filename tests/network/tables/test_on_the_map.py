"""The distance modes, and the bundled examples."""

import numpy as np
import pandas as pd
import pytest
from geopandas import GeoDataFrame, points_from_xy

from geoplan.analyses import get_analysis
from geoplan.roads import load_roads
from geoplan.study import load_example, run_scenario
from geoplan.travel import Travel
from tests.shared_data import ROOT

ROADS = ROOT / "data" / "roads" / "helsinki.osm.pbf"


def in_helsinki(tables):
    """Each place moves to a spot of its own in the bundled map."""
    random, moved = np.random.default_rng(0), dict(tables)
    for name in sorted(name for name, table in tables.items() if "x" in table):
        spots = random.uniform((24.938, 60.166), (24.951, 60.177), (len(tables[name]), 2))
        table = tables[name].drop(columns=["x", "y"])
        moved[name] = GeoDataFrame(table, geometry=points_from_xy(*spots.T), crs=4326)
    return moved


@pytest.mark.parametrize(
    ("name", "mode", "measure"),
    [
        ("distribution", "road", "km"),
        ("distribution", "road", "minutes"),
        ("returns", "road", "km"),
        ("waste", "road", "km"),
        ("returns", "geodesic", "minutes"),
        ("waste", "projected", "km"),
    ],
)
def test_each_flow_is_measured_in_its_own_direction(case, name, mode, measure):
    tables, by_road = in_helsinki(case(name)), mode == "road"
    options = {"distance": mode, "measure": measure, "roads": str(ROADS) if by_road else None}
    result = get_analysis(f"design {name}").run(tables, options)
    travel = Travel(mode, measure, network=load_roads(ROADS) if by_road else None)
    places = pd.concat([t[["id", "geometry"]] for t in tables.values() if "geometry" in t])
    flows, ids = result.layer("flows"), pd.Index(places["id"])
    starts, stops = ids.get_indexer(flows["origin"]), ids.get_indexer(flows["destination"])
    km, minutes = travel.km_and_minutes(places, places, stops, starts)
    assert result.proof.status == "optimal"
    assert flows["distance"].to_numpy() == pytest.approx(km, abs=1e-3)
    if name == "distribution":
        longest = minutes[flows["leg"] == "sites-customers"].max()
        assert result.data["objectives"]["time"] == pytest.approx(longest, rel=1e-3)
    assert (flows.count_coordinates().max() > 2) == by_road == bool(result.credits)


@pytest.mark.parametrize(
    ("name", "scenario", "sizes"),
    [
        ("distribution", "Least cost", {"sites": 49, "customers": 39}),
        ("returns", "Least cost", {"customers": 18, "points": 3, "depots": 2, "periods": 4}),
        ("waste", "Municipal waste only", {"customers": 10, "landfills": 10, "sorting": 5}),
    ],
)
def test_each_example_has_its_studys_size_and_a_proven_plan(name, scenario, sizes):
    study = load_example(name)
    assert {table: len(study.tables[table]) for table in sizes} == sizes
    result = run_scenario(study, scenario)
    assert (result.proof.status, result.warnings) == ("optimal", ())
    assert "made up" in result.credits[0]

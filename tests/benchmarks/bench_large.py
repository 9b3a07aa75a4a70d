"""p-median with no full matrix.

Each study has a fresh process, so its time and memory include reading its points and loading
the compiled solver.
"""

import geopandas
import numpy as np

from geoplan.geo.gazetteer import towns
from geoplan.location import lagrangian as fast
from geoplan.location import p_median
from geoplan.travel import Travel
from geoplan.travel.sources import StraightDistances
from tests.benchmarks.measure import Row, in_fresh_process
from tests.location import instances


class RoundedDown(StraightDistances):
    """The whole-number distances that the published optima use."""

    def block(self, customer_rows, site_rows):
        return np.floor(super().block(customer_rows, site_rows))

    def nearest(self, customer_rows, k):
        sites, distances, floor = super().nearest(customer_rows, k)
        return sites, np.floor(distances), np.floor(floor)


def run():
    fast.warm_up()
    for name in ("rl5934", "usa13509"):
        optima = instances.tsplib_optima(name)
        for p in (200, 500, 1000):
            proof, seconds, _ = in_fresh_process(_plane_points, name, p)
            assert proof.bound <= optima[p] <= proof.objective
            above = 100 * (proof.objective / optima[p] - 1)
            yield Row(f"{name}, p = {p:,}: above the optimum", above, "%", at_most=0.5)
            yield Row(f"{name}, p = {p:,}: proven gap", 100 * proof.gap, "%", at_most=1)
            yield Row(f"{name}, p = {p:,}: time", seconds, "s", at_most=60)
    for customers, gap in [(1000, 1e-4), (10_000, 1e-4), (100_000, 1e-4), (100_000, 0.01)]:
        sites = min(customers, 2000)
        proof, seconds, megabytes = in_fresh_process(_largest_towns, customers, sites, gap)
        assert proof.status == "optimal"
        name = f"{customers:,} towns × {sites:,} sites, p = 50, proven within {100 * gap:g}%"
        has_goal = gap == 0.01
        yield Row(f"{name}: time", seconds, "s", at_most=120 if has_goal else None)
        yield Row(f"{name}: peak memory", megabytes, "MB", at_most=4000 if has_goal else None)


def _plane_points(name, p):
    points = instances.tsplib(name)
    return p_median(RoundedDown(points, points, False, 1.0), p, gap=0.001, time_limit=55).proof


def _largest_towns(customers, sites, gap):
    """The world's largest towns, weighted by population, at geodesic distances."""
    table = towns().head(customers)
    points = geopandas.points_from_xy(table["lon"], table["lat"], crs=4326)
    places = geopandas.GeoDataFrame(table, geometry=points)
    distances = Travel().distances(places, places.head(sites))
    return p_median(distances, 50, places["population"].to_numpy(), gap=gap, time_limit=300).proof

"""Small made-up studies whose answers can be seen by eye."""

import geopandas as gpd
import numpy as np

from geoplan.study import Scenario, Study


def places(rows, **columns):
    ids, xs, ys = zip(*rows, strict=True)
    frame = gpd.GeoDataFrame({"id": ids, **columns}, geometry=gpd.points_from_xy(xs, ys), crs=4326)
    return frame.set_axis(range(1, len(frame) + 1))


def two_clusters():
    """The best two sites are West and East."""
    shops = [("a", 16, 52), ("b", 16.5, 53), ("c", 17, 51.5), ("d", 22, 52), ("Łódź", 22.5, 51)]
    depots = [("West", 16.5, 52.2), ("Middle", 19.5, 53.5), ("East", 22.4, 51.6)]
    return {
        "customers": places(shops, demand=[10.0, 20.0, 30.0, 40.0, 50.0]),
        "sites": places(depots),
    }


def small_study(**options):
    return Study(two_clusters(), (Scenario("Base", "locate", {"open": 2, **options}),))


def hard_study(times=1):
    """Tight capacities and single sourcing: a plan comes soon, and its proof does not."""
    chance = np.random.default_rng(0)
    rows = [(f"c{i}", *chance.uniform((15, 50), (23, 54))) for i in range(200 * times)]
    demand = chance.integers(5, 60, len(rows)).astype(float)
    tables = {
        "customers": places(rows, demand=demand),
        "sites": places(
            rows[: 60 * times], capacity=float(round(demand.sum() / 20 / times * 1.08))
        ),
    }
    return Study(tables, (Scenario("Hard", "locate", {"open": 20 * times, "gap": 0.0}),))

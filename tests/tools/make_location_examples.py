"""Writes the tables of the examples poland and collection-points."""

from pathlib import Path

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame, points_from_xy

from geoplan.geo.distances import geodesic_km
from geoplan.geo.gazetteer import towns
from geoplan.roads import load_roads
from geoplan.travel import Travel

DATA = Path(__file__).resolve().parents[2] / "data"
TODAY = ("Warszawa", "Gdańsk", "Wrocław", "Lublin")


def write(example, name, table):
    (DATA / "examples" / example).mkdir(exist_ok=True)
    table.to_csv(DATA / "examples" / example / f"{name}.csv", index=False)


def spread_out(places, km, count):
    """The first rows that lie at least this far from every earlier one kept."""
    kept = []
    for row, place in enumerate(places):
        if len(kept) < count and (not kept or geodesic_km(place, places[kept]).min() >= km):
            kept.append(row)
    return kept


def poland():
    table = towns().query("country == 'PL' and population >= 20_000")
    places, people = table[["lon", "lat"]].to_numpy(), table["population"].to_numpy()
    # GeoNames lists the districts of large cities as towns too, which would count people twice.
    beside = geodesic_km(places[:, None], places) < 13
    table = table[~(beside & (people >= 300_000) & (people >= 4 * people[:, None])).any(axis=1)]
    table = table.assign(name=table["local_name"]).drop_duplicates("name")
    write("poland", "customers", table[["name", "lon", "lat", "population"]])
    sites = table.iloc[spread_out(table[["lon", "lat"]].to_numpy(), 40, 40)]
    status = np.where(sites["name"].isin(TODAY), "existing", "candidate")
    write("poland", "sites", sites[["name", "lon", "lat"]].assign(status=status))


def collection_points():
    random = np.random.default_rng(1)
    network = load_roads(DATA / "roads" / "helsinki.osm.pbf")
    segments, classes = network.segments()
    streets = np.isin(classes, ["residential", "unclassified", "tertiary", "secondary"])
    middles = random.permutation(segments[streets].mean(axis=1))
    # The extract's edge cuts some streets off from the rest.
    points = GeoDataFrame(geometry=points_from_xy(*middles.T), crs=4326)
    middles = middles[Travel("road", network=network).snap_km(points) < 0.001]

    def rows(word, km, count):
        places = middles[spread_out(middles, km, count)].round(5)
        places = places[np.argsort(-places[:, 1])]
        names = [f"{word} {number}" for number in range(1, len(places) + 1)]
        return pd.DataFrame({"id": names, "lon": places[:, 0], "lat": places[:, 1]})

    blocks = rows("Block", 0.05, 120)
    blocks["households"] = random.integers(20, 140, len(blocks))
    write("collection-points", "customers", blocks)
    sites = rows("Point", 0.17, 20)
    write("collection-points", "sites", sites.assign(capacity=2400))


if __name__ == "__main__":
    poland()
    collection_points()

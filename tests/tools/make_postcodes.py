"""Derive the gazetteer's postcodes, villages and regions from GeoNames' postal codes.

pip install --target SCRATCH pycountry==26.2.16
PYTHONPATH=SCRATCH python -m tests.tools.make_postcodes geonames.csv.xz

The file has the columns country, postcode, place, region, region_code, district, lat and lon.
Run this again after make_gazetteer, because town_regions.tsv.xz follows the order of the towns.
"""

import sys

import numpy as np
import pandas as pd
from scipy.spatial import KDTree

from geoplan.geo.distances import earth_centred_km
from geoplan.geo.gazetteer import towns
from geoplan.geo.geocoding.spelling import place_key, postcode_key, shape_of
from tests.tools.make_gazetteer import TARGET, write
from tests.tools.region_names import country_row, number_regions

SAME_TOWN_KM = 20
# A Canadian code with a 0 in second place is rural, and reaches far beyond its one listed point.
RURAL_CANADA_KM = 150


def points(rows):
    return earth_centred_km(rows[["lon", "lat"]].to_numpy())


def km_to_nearest_other(rows):
    """From each row to the nearest other position among these rows; 0 if there is none."""
    distinct, inverse = np.unique(points(rows), axis=0, return_inverse=True)
    if len(distinct) < 2:
        return np.zeros(len(rows))
    return KDTree(distinct).query(distinct, k=[2])[0][inverse.ravel(), 0]


def error_km(rows):
    """How far a row's position may be from its place, where the data give cause for doubt.

    A position that several places share is a stand-in. One that lies far from the rest of its
    district, or of the postcodes that begin alike, probably belongs to a namesake.
    """
    shared = rows.groupby(["lon", "lat"])["place"].transform("nunique") > 2
    error = pd.Series(np.where(shared, km_to_nearest_other(rows), 0), rows.index)
    area = rows["district_number"].astype(str).where(rows["district"] != "", "")
    for _, group in rows.groupby(area.where(area != "", "p" + rows["key"].str[:2])):
        apart = km_to_nearest_other(group)
        stray = (apart > 25) & (apart > 6 * np.median(apart))
        error[group.index[stray]] = apart[stray]
    return error.round().astype(int)


def town_regions(own, rows):
    """A town takes the region and district of its own postcode row, or else of the nearest."""
    rows = rows[rows["region_number"] + rows["district_number"] > 0]
    if rows.empty:
        return np.zeros((len(own), 2), int)
    rows = rows.drop_duplicates(["place", "lon", "lat"])
    numbers = rows[["region_number", "district_number"]].to_numpy()
    keys, tree, places = rows["place"].map(place_key).to_numpy(), KDTree(points(rows)), points(own)
    km, near = tree.query(places, k=list(range(1, min(len(rows), 40) + 1)))
    named = (keys[near] == own["local_name"].map(place_key).to_numpy()[:, None]) & (
        km < SAME_TOWN_KM
    )
    nearest = pd.Series(numbers[near[:, 0], 0])
    # Where GeoNames' own code of the town's region agrees with ours, it settles border towns.
    for _, group in nearest.groupby(own["region"].to_numpy()):
        usual = group.mode()[0]
        if (group == usual).mean() >= 0.8:
            nearest[group.index] = usual
        else:
            nearest[group.index] = -1
    inside = (numbers[near, 0] == nearest.to_numpy()[:, None]) | (nearest.to_numpy()[:, None] < 0)
    found = numbers[near[np.arange(len(own)), (2 * inside + (named & inside)).argmax(axis=1)]]
    beyond = ~inside.any(axis=1)
    found[beyond] = np.column_stack([nearest[beyond], np.zeros(beyond.sum(), int)])
    return found


def main(source):
    data = pd.read_csv(source, dtype=str, na_filter=False).astype({"lon": float, "lat": float})
    data = data[(data["lon"] != 0) | (data["lat"] != 0)].round(3)
    for column in ("place", "region", "district"):
        data[column] = data[column].str.split().str.join(" ")
    (TARGET / "postcodes").mkdir(exist_ok=True)
    of_towns = np.zeros((len(towns()), 2), int)
    regions = [country_row(code) for code in sorted({*towns()["country"], *data["country"]})]
    index = []
    for country, rows in data.groupby("country"):
        rows = rows.assign(key=[postcode_key(code, country) for code in rows["postcode"]])
        rows, named = number_regions(rows, country)
        regions += named
        rows["error"] = error_km(rows)
        rows["gap"] = km_to_nearest_other(rows).round().astype(int)
        if country == "CA":
            rows.loc[rows["key"].str[1] == "0", "gap"] = RURAL_CANADA_KM
        own = towns()[towns()["country"] == country]
        if len(own):
            of_towns[own.index] = town_regions(own, rows)
        columns = ["key", "place", "region_number", "district_number", "lon", "lat", "error", "gap"]
        table = rows[columns].drop_duplicates(columns[:6]).itertuples(index=False)
        write(f"postcodes/{country}.tsv.xz", sorted(["\t".join(map(str, row))] for row in table))
        index.append((country, rows["key"].nunique(), *sorted(set(map(shape_of, rows["key"])))))
    write("postcodes/index.tsv.xz", index)
    write("regions.tsv.xz", regions)
    write("town_regions.tsv.xz", of_towns.tolist())


if __name__ == "__main__":
    main(sys.argv[1])

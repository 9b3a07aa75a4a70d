"""Made-up customers, each at a place of its own near a European postcode."""

import numpy as np
import pandas as pd

from tests.shared_data import shared_file

SCATTER_DEGREES = 0.03


def write_scattered(folder, customers, sites=2000):
    """Writes customers.csv and sites.csv. The candidates stand at postcodes."""
    codes = pd.read_csv(shared_file("postcodes/geonames.csv.xz"), usecols=["country", "lon", "lat"])
    near = codes["lon"].between(-11, 41) & codes["lat"].between(35, 72)
    places = codes.loc[near & ~codes["country"].isin(["DZ", "MA", "TN"]), ["lon", "lat"]]
    random = np.random.default_rng(0)
    chosen = places.drop_duplicates().sample(sites, random_state=random)
    chosen.set_axis([f"S{j}" for j in range(sites)]).to_csv(folder / "sites.csv", index_label="id")
    table = places.sample(customers, replace=True, random_state=random)
    table = table + random.normal(0, SCATTER_DEGREES, table.shape)
    table = table.round(7).set_axis([f"C{i}" for i in range(customers)])
    assert not table.duplicated().any()
    table["demand"] = np.ceil(random.lognormal(1, 1, customers)).astype(int)
    table.to_csv(folder / "customers.csv", index_label="id")

"""Make the tables of the examples `tours` and `select-routes`.

python -m tests.tools.make_tour_examples
"""

from pathlib import Path

import numpy as np
import pandas as pd

from geoplan.geo.distances import geodesic_km
from geoplan.geo.gazetteer import towns
from geoplan.routing import plan_tours

EXAMPLES = Path(__file__).resolve().parents[2] / "data" / "examples"


def shops(west, south, east, north, count, apart_km):
    """A made-up shop in each of the largest Polish towns of an area."""
    known = towns().query("country in ('PL', 'Poland') and not district")
    known = known[known["lon"].between(west, east) & known["lat"].between(south, north)]
    places, rows = known[["lon", "lat"]].to_numpy(float), [0]
    for row in range(1, len(known)):
        if len(rows) < count and geodesic_km(places[rows], places[row]).min() > apart_km:
            rows.append(row)
    picked = known.iloc[rows]
    pallets = np.rint(np.sqrt(picked["population"].to_numpy()) / 50).clip(1, 12).astype(int)
    lon, lat = places[rows].round(3).T
    return pd.DataFrame(
        {"id": picked["local_name"].tolist(), "lon": lon, "lat": lat, "demand": pallets}
    )


def sites_at(customers, names, **columns):
    """Depots on the edge of these towns."""
    places = customers.set_index("id").loc[names, ["lon", "lat"]] + np.array([0.13, 0.03])
    return places.round(3).assign(**columns).rename(index="{} depot".format).reset_index()


def offers(customers, sites):
    """Good tours for trucks of three sizes from each site, at a carrier's made-up prices."""
    random, rows = np.random.default_rng(1), {}
    for site in sites.itertuples():
        places = np.vstack([(site.lon, site.lat), customers[["lon", "lat"]]])
        km = geodesic_km(places[:, None], places[None]) * 1.3
        for carrier, pallets, price, fuel in (
            ("A", 33, 5.2, 30),
            ("B", 18, 3.9, 21),
            ("C", 12, 3.4, 12),
        ):
            for tour in plan_tours(km, customers["demand"], pallets).tours:
                names = customers["id"].iloc[list(tour.customers)]
                rows[site.id, carrier, frozenset(names)] = {
                    "id": f"{carrier}{len(rows) + 1}",
                    "site": site.id,
                    "cost": round((200 + price * tour.distance) * random.uniform(0.9, 1.1)),
                    "km": round(tour.distance),
                    "co2_kg": round(tour.distance * fuel / 100 * 2.65),
                    "customers": "|".join(names),
                }
    return pd.DataFrame(list(rows.values()))


def save(example, **tables):
    (EXAMPLES / example).mkdir(exist_ok=True)
    for name, table in tables.items():
        table.to_csv(EXAMPLES / example / f"{name}.csv", index=False, lineterminator="\n")


def main():
    customers = shops(19.0, 49.3, 22.9, 50.8, 40, 17)
    save("tours", customers=customers, sites=sites_at(customers, ["Kraków", "Rzeszów"]))
    customers = shops(15.4, 50.7, 19.0, 52.8, 24, 25)
    names, costs = ["Poznań", "Wrocław", "Leszno", "Kalisz"], [1100, 1200, 700, 800]
    sites = sites_at(customers, names, fixed_cost=costs)
    save("select-routes", customers=customers, sites=sites, candidates=offers(customers, sites))


if __name__ == "__main__":
    main()

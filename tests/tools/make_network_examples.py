"""Writes the tables of the examples network, distribution, returns and waste.

The towns are real and every quantity is made up. The benchmarks ask for more customers.
"""

from itertools import product

import numpy as np
import pandas as pd

from geoplan.geo.distances import geodesic_km
from geoplan.geo.gazetteer import towns
from tests.tools.make_location_examples import spread_out, write

KRAKOW, POZNAN = (19.937, 50.061), (16.930, 52.407)
TODAY = ("Warszawa", "Kraków", "Gdańsk", "Wrocław", "Poznań", "Lublin", "Szczecin", "Białystok")
MATERIALS = "paper cardboard glass PET film steel aluminium textiles wood rubber"


def polish_towns(around=None, km=np.inf):
    table = towns().query("country == 'PL'")
    table = table.assign(id=table["local_name"]).drop_duplicates("id")
    if around is not None:
        table = table[geodesic_km(np.array(around), places(table)) <= km]
    return table


def places(table):
    return table[["lon", "lat"]].to_numpy()


def spaced(table, km, count):
    chosen = table.iloc[spread_out(places(table), km, count)]
    assert len(chosen) == count
    return chosen[["id", "lon", "lat"]].reset_index(drop=True)


def named(*names):
    return polish_towns().set_index("id").loc[list(names), ["lon", "lat"]].reset_index()


def people_nearest_to(centres, table):
    table = table[~table["district"]]
    nearest = geodesic_km(places(table)[:, None], places(centres)).argmin(axis=1)
    return np.bincount(nearest, table["population"], len(centres)) + 1000


def pairs(**columns):
    return pd.DataFrame(product(*columns.values()), columns=list(columns))


def settings(**values):
    return pd.DataFrame({"name": list(values), "value": [f"{v:g}" for v in values.values()]})


def rows(columns, *cells):
    return pd.DataFrame(list(cells), columns=columns.split())


def network(customers=30, seed=1):
    random, poland = np.random.default_rng(seed), polish_towns()
    markets = spaced(poland[~poland["district"]], 400 / customers**0.5 - 5, customers)
    depots = "Warszawa Katowice Poznań Gdańsk Wrocław Łódź Lublin Bydgoszcz Rzeszów Białystok"
    groups = {"port": ["Gdynia"], "factory": ["Płock", "Opole"], "depot": depots.split()}
    sites = pd.concat([named(*towns).assign(group=word) for word, towns in groups.items()])
    sites["id"] += " " + sites["group"]
    sites["group"] = sites["group"].map(
        {"port": "ports", "factory": "factories", "depot": "depots"}
    )
    sites["status"] = ["required"] * 3 + ["existing"] * 2 + ["candidate"] * 8
    own = {
        "fixed_cost": random.integers(25, 50, 10) * 10_000,
        "opening_cost": 200_000,
        "closing_cost": 150_000,
        "handling_cost": random.integers(9, 14, 10),
    }
    sites = sites.reset_index(drop=True).join(pd.DataFrame(own, range(3, 13)).astype("Int64"))
    years, growth = [2027, 2028, 2029], {"steady": 1.03, "growth": 1.2}
    demand = pairs(
        customer=markets["id"], product=["juice", "water"], period=years, scenario=growth
    )
    people = people_nearest_to(markets, poland)
    base = np.outer(people, [1 / 900, 1 / 450]) * random.uniform(0.7, 1.3, (customers, 2))
    trend = demand["scenario"].map(growth) ** (demand["period"] - years[0])
    demand["quantity"] = np.ceil(base.repeat(6) * trend).astype(int)
    empties = np.ceil(people / 1500).astype(int)
    return {
        "sites": sites,
        "customers": markets,
        "demand": demand,
        "returns": pd.DataFrame(
            {"customer": markets["id"], "product": "empties", "quantity": empties}
        ),
        "supply": rows(
            "site product capacity unit_cost",
            ("ports", "concentrate", None, 400),
            ("Płock factory", "juice", 45_000, 30),
            ("factories", "water", 50_000, 12),
        ).astype({"capacity": "Int64"}),
        "recipes": rows("product input quantity", ("juice", "concentrate", 0.15)),
        "disposal": rows("site product unit_cost", ("factories", "empties", 4)),
        "lanes": rows(
            "origin destination product mode rate unit_cost min_cost max_distance co2_rate",
            ("ports", "factories", None, "truck", 0.14, None, None, None, 0.06),
            ("factories", "depots", None, "truck", 0.14, None, None, None, 0.06),
            ("factories", "depots", None, "rail", 0.07, 22, None, None, 0.015),
            ("depots", "customers", None, "truck", 0.5, None, 15, None, 0.14),
            ("factories", "customers", None, "truck", 0.5, 10, 15, 60, 0.14),
            ("customers", "depots", "empties", "truck", 0.3, None, None, None, 0.08),
            ("depots", "factories", "empties", "truck", 0.1, None, None, None, 0.04),
        ),
        "products": rows(
            "product load", ("juice", 1), ("water", 1), ("concentrate", 1), ("empties", 0.5)
        ),
        "sizes": rows(
            "site size capacity fixed_cost",
            ("depots", "small", 30_000, 0),
            ("depots", "large", 70_000, 250_000),
        ),
        "groups": rows("group max_open", ("depots", 4)),
        "periods": pd.DataFrame({"period": years}),
        "scenarios": rows("scenario probability", ("steady", 0.6), ("growth", 0.4)),
        "settings": settings(radius=120, discount_rate=0.08, co2_price=0.3),
    }


def distribution(customers=39, seed=1):
    random, poland = np.random.default_rng(seed), polish_towns()
    sites = spaced(poland, 45, 49)
    sites["handling_cost"] = random.integers(8, 15, len(sites))
    sites["min_capital_cost"] = random.integers(15, 36, len(sites)) * 10_000
    sites["status"] = np.where(sites["id"].isin(TODAY), "existing", "candidate")
    regions = spaced(poland[~poland["district"]], 420 / customers**0.5 - 5, customers)
    plants = named("Wrocław", "Warszawa").assign(capital_cost=[1.1, 1.6])
    plants["id"] += " plant"
    demand = pairs(customer=regions["id"], plant=plants["id"])
    people = people_nearest_to(regions, poland).repeat(len(plants))
    demand["quantity"] = np.ceil(people / 700 * random.uniform(0.6, 1.4, len(demand))).astype(int)
    rules = settings(
        inbound_rate=0.09,
        outbound_rate=0.3,
        speed=55,
        rotation_days=12,
        truck_load=33,
        working_days=250,
    )
    return {
        "plants": plants,
        "sites": sites,
        "customers": regions,
        "demand": demand,
        "settings": rules,
    }


def returns(customers=18, seed=1):
    random = np.random.default_rng(seed)
    zones = spaced(polish_towns(KRAKOW, 4.6 * customers**0.5), 2.5, customers)
    quarters = ["Q1", "Q2", "Q3", "Q4"]
    demand = pairs(customer=zones["id"], period=quarters)
    size = (people_nearest_to(zones, polish_towns(KRAKOW, 20)) / 1000).repeat(4) ** 0.4
    demand["deliveries"] = (size * random.uniform(5, 12, len(demand))).round(1)
    demand["returns"] = (size * random.uniform(0.8, 4, len(demand))).round(1)
    points = named("Rząska", "Kokotów", "Mogilany")
    points["id"] += " point"
    busiest = demand.groupby("period")["returns"].sum().max()
    points["capacity"] = np.ceil(busiest * np.array([0.55, 0.5, 0.5]))
    depots = named("Skawina", "Wieliczka")
    depots["id"] += " depot"
    periods = pd.DataFrame({"period": quarters, "max_points": 3, "speed": [34, 42, 46, 30]})
    return {
        "depots": depots,
        "points": points,
        "customers": zones,
        "demand": demand,
        "periods": periods,
        "settings": settings(rate=4.5, radius=12),
    }


def waste(customers=10, seed=1):
    random, region = np.random.default_rng(seed), polish_towns(POZNAN, 110)
    region, products = region[~region["district"]], MATERIALS.split()
    users = spaced(region, 30 if customers <= 10 else 5, customers)
    demand = pairs(customer=users["id"], product=products)
    size = people_nearest_to(users, region).repeat(len(products)) ** 0.7
    quantity = size / size.sum() * 200_000 * random.uniform(0.5, 1.5, len(demand))
    demand["quantity"] = np.ceil(quantity).astype(int)
    demand["waste_share"] = random.uniform(0.2, 0.6, len(demand)).round(2)
    tables = {"customers": users, "demand": demand}
    tiers = {
        "plants": ("plant", "plant", 2, 10, (200, 500), (40, 80)),
        "sorting": ("sorting", "site", 12, 5, (30, 60), (10, 25)),
        "landfills": ("landfill", "site", 70, 10, (100, 300), (20, 45)),
    }
    for tier, (word, key, skipped, count, fixed, room) in tiers.items():
        sites = spaced(region.iloc[skipped:], 40, count)
        sites["id"] += f" {word}"
        tables[tier] = sites.assign(fixed_cost=random.integers(*fixed, count) * 1000)
        rows = pairs(**{key: sites["id"], "product": products})
        tables[f"{word}_products"] = rows.assign(capacity=random.integers(*room, len(rows)) * 100)
    tables["plant_products"]["waste_share"] = random.uniform(0.05, 0.2, 100).round(2)
    tables["plant_products"]["max_waste"] = random.integers(50, 100, 100) * 10
    tables["sorting_products"]["recovered_share"] = random.uniform(0.2, 0.7, 50).round(2)
    legs = {
        ("plants", "customers"): 0.5,
        ("plants", "landfills"): 0.7,
        ("customers", "landfills"): 1.1,
        ("customers", "sorting"): 0.6,
        ("sorting", "landfills"): 0.45,
    }
    tables["rates"] = pd.DataFrame(
        [
            (*leg, name, round(rate * random.uniform(0.8, 1.2), 2))
            for leg, rate in legs.items()
            for name in products
        ],
        columns=["origin", "destination", "product", "rate"],
    )
    return tables


if __name__ == "__main__":
    for make in (network, distribution, returns, waste):
        for name, table in make().items():
            write(make.__name__, name, table)

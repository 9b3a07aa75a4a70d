"""Made-up network studies, and the same studies in other units."""

import numpy as np
import pandas as pd

from geoplan.analyses import get_analysis
from tests.shared_data import CASES


def case(name):
    return {path.stem: pd.read_csv(path) for path in (CASES / name).glob("*.csv")}


def design(tables, analysis="design network", **options):
    return get_analysis(analysis).run(tables, {"distance": "plane", **options})


def table(columns, *rows):
    return pd.DataFrame(list(rows), columns=columns.split())


def random_study(seed):
    """Tiny, with each feature of the model switched on at random. Some have no plan."""
    rng = np.random.default_rng(seed)

    def chance(share=0.5):
        return rng.random() < share

    def maybe(low, high, share=0.5):
        return int(rng.integers(low, high)) if chance(share) else np.nan

    periods = ["early", "late"][: 1 + chance()]
    scenarios = {"low": 0.75, "high": 0.25} if chance(0.3) else {"only": 1.0}
    goods, recipes, returns = ["pipe", "tank"][: 1 + chance()], chance(), chance(0.4)
    floors, stock = chance(0.3), chance(0.4)
    sites = [{"id": "S", "group": "suppliers", "status": "required"}] * recipes
    for group, count in (("plants", 2), ("depots", 3)):
        sites += [
            {
                "id": f"{group[0].upper()}{n}",
                "group": group,
                "status": rng.choice(
                    ["candidate", "existing", "required", "forbidden"], p=[0.6, 0.25, 0.1, 0.05]
                ),
                "fixed_cost": maybe(20, 400, 0.9),
                "opening_cost": maybe(10, 200),
                "closing_cost": maybe(10, 200),
                "handling_cost": maybe(1, 4),
                "capacity": maybe(40, 160),
                "min_load": maybe(5, 50, 0.5 * floors),
                "storage": maybe(5, 40, 0.7 * stock),
                "holding_cost": maybe(1, 3, stock),
            }
            for n in range(count)
        ]
    customers = [{"id": f"C{n}", "group": "shops" if n % 2 else "homes"} for n in range(4)]
    for place in sites + customers:
        place["x"], place["y"] = rng.uniform(0, 100, 2).round(1)

    def orders(products, most):
        optional = 0.4 * chance()
        rows = [
            (c["id"], p, t, s, rng.integers(0, most), maybe(10, 60, optional))
            for c in customers for p in products for t in periods for s in scenarios
        ]  # fmt: skip
        return table("customer product period scenario quantity penalty", *rows)

    def lane(origin, destination, product=None, mode="truck"):
        rates = rng.uniform(0.02, 0.3, 2).round(3)
        return (
            origin,
            destination,
            product,
            mode,
            *rates,
            maybe(1, 5, 0.3),
            maybe(3, 12, 0.3),
            maybe(50, 110, 0.2),
        )

    lanes = [lane("plants", "depots"), lane("depots", "shops"), lane("depots", "homes")]
    extras = lane("depots", "depots"), lane("P0", "shops"), lane("D1", "homes", "pipe")
    extras += lane("plants", "depots", mode="rail"), lane("depots", "shops", mode="van")
    lanes += [extra for extra in extras if chance(0.35)]
    supply = [("plants", p, None, maybe(30, 120), maybe(1, 9)) for p in goods]
    supply += [("P1", "pipe", periods[-1], maybe(0, 40, 1), 2)] * chance(0.3)
    disposal = [("D0", "pipe", maybe(5, 30, 1), maybe(-40, 5, 1))] * chance(0.3)
    disposal += [("plants", "pipe", np.nan, 1)] * chance(0.15)
    recipe_rows = []
    if recipes:
        lanes.append(lane("suppliers", "plants"))
        supply.append(("S", "resin", None, maybe(100, 400), 3))
        recipe_rows += [(None, p, "resin", rng.choice([0.5, 1, 1.25])) for p in goods]
        if chance():
            recipe_rows.append(("P0", "pipe", "scrap", -0.25))
            disposal.append(("depots", "scrap", maybe(5, 40), maybe(-6, 6, 1)))
    if returns:
        lanes += [lane("shops", "depots"), lane("homes", "depots"), lane("depots", "plants")]
        disposal.append((rng.choice(["plants", "D2"]), "used", maybe(20, 60, 0.3), maybe(1, 9)))
        if recipes:
            supply.append(("depots", "resin", None, np.nan, 1))
            recipe_rows.append(("depots", "resin", "used", 2))
    groups = [("depots", maybe(1, 3, 0.2), maybe(1, 4, 0.4), None)]
    groups += [(g, np.nan, np.nan, "yes") for g in ("shops", "homes") if chance(0.4)]
    sizes = [("depots", "small", 45, 20), ("depots", "large", maybe(90, 200, 0.8), 150)] * chance(
        0.35
    )
    settings = [
        ("radius", 40),
        ("discount_rate", rng.choice([0, 0.1])),
        ("co2_price", rng.choice([0, 0.3])),
    ]
    tables = {
        "sites": pd.DataFrame(sites),
        "customers": pd.DataFrame(customers),
        "demand": orders(goods, 20),
        "returns": orders(["used"] * returns, 10),
        "lanes": table(
            "origin destination product mode rate co2_rate unit_cost min_cost max_distance", *lanes
        ),
        "supply": table("site product period capacity unit_cost", *supply),
        "disposal": table("site product capacity unit_cost", *disposal),
        "recipes": table("site product input quantity", *recipe_rows),
        "products": table("product load", *[(p, rng.choice([0.5, 1, 2])) for p in goods]),
        "sizes": table("site size capacity fixed_cost", *sizes),
        "groups": table("group min_open max_open single_source", *groups),
        "periods": pd.DataFrame({"period": periods}),
        "scenarios": table("scenario probability", *scenarios.items()),
        "settings": table("name value", *settings),
    }
    return {name: own for name, own in tables.items() if len(own)}


def restated(tables, *, quantity=1.0, money=1.0, distance=1.0):
    """The same study with these many new units to an old one. Its cost is `money` times as much."""
    each = money / quantity
    factors = {
        **dict.fromkeys(["capacity", "min_load", "storage", "quantity"], quantity),
        **dict.fromkeys(["fixed_cost", "opening_cost", "closing_cost"], money),
        **dict.fromkeys(
            ["handling_cost", "holding_cost", "unit_cost", "min_cost", "penalty"], each
        ),
        **dict.fromkeys(["x", "y", "max_distance"], distance),
        "rate": each / distance,
        "co2_rate": 1 / quantity / distance,
    }
    changed = {
        name: own
        if name == "recipes"
        else own.assign(**{c: own[c] * f for c, f in factors.items() if c in own})
        for name, own in tables.items()
    }
    if "settings" in tables:
        by_name = tables["settings"]["name"].map({"radius": distance, "co2_price": money})
        changed["settings"] = tables["settings"].assign(
            value=tables["settings"]["value"] * by_name.fillna(1)
        )
    return changed


def small_study(demands=(10, 20, 30), capacity=None):
    """On one line: the works at 0, depots at 10 and 100, and the customers at 20, 30 and 40."""
    return {
        "sites": table(
            "id x y group status fixed_cost capacity",
            ("Works", 0, 0, "plants", "required", None, None),
            ("West", 10, 0, "depots", None, 120, capacity),
            ("East", 100, 0, "depots", None, 50, capacity),
        ),
        "customers": pd.DataFrame({"id": [*"ABC"], "x": [20, 30, 40], "y": 0, "demand": demands}),
        "supply": table("site", ("plants",)),
        "lanes": table(
            "origin destination rate", ("plants", "depots", 0.5), ("depots", "customers", 1)
        ),
    }


def changed(tables, name, row, **cells):
    """A copy with these cells of one row replaced."""
    own = tables[name].astype(object)
    for column, value in cells.items():
        own[column] = own.get(column)
        own.loc[row, column] = value
    return tables | {name: own}

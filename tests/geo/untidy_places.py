"""Draws real places with a seed, types them as people do, and scores what geoplan makes of them.

The truth is the position in GeoNames' file of postal codes, from which the bundled postcodes are
derived too. So this measures reading and choosing among namesakes, not the quality of GeoNames.
"""

import random
import re
from functools import cache
from typing import NamedTuple

import numpy as np
import pandas as pd

from geoplan.geo.distances import geodesic_km
from geoplan.geo.names import fold
from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, ReadOptions, check_table, positions_of
from tests.shared_data import shared_file

TEN = {
    "PL": "Poland;Polska",
    "DE": "Germany;Deutschland",
    "US": "USA;United States",
    "GB": "UK;United Kingdom",
    "FR": "France",
    "NL": "Netherlands;Nederland",
    "IT": "Italy;Italia",
    "ES": "Spain;España",
    "CZ": "Czech Republic;Česko",
    "CA": "Canada",
}
OTHER_TEN = {
    "AT": "Austria;Österreich",
    "CH": "Switzerland;Suisse",
    "BE": "Belgium;België",
    "SE": "Sweden;Sverige",
    "PT": "Portugal",
    "AU": "Australia",
    "BR": "Brazil;Brasil",
    "HU": "Hungary;Magyarország",
    "RO": "Romania",
    "FI": "Finland;Suomi",
}
_FULL_CODES = {"US": "-4321", "GB": " 4JX", "NL": " AB", "CA": " 2K7"}


class Score(NamedTuple):
    near_share: float
    silently_far: pd.DataFrame
    unplaced: int
    doubtful: int


@cache
def source():
    table = pd.read_csv(shared_file("postcodes/geonames.csv.xz"), dtype=str, na_filter=False)
    return table[table["lat"].str.strip("0.") != ""]


def _postcode(code, country, chance):
    if country in _FULL_CODES and chance.random() < 0.6 and " " not in code:
        code += _FULL_CODES[country]
    if chance.random() < 0.4:
        code = re.sub("[- ]", "", code)
        code = code.lstrip("0") if code.isdigit() else code
    return chance.choice([code, code, code.lower(), f" {code} "])


def _town(name, chance, *, slips):
    if slips and len(name) > 6 and chance.random() < 0.1:
        at = chance.randrange(1, len(name) - 1)
        name = chance.choice([name[:at] + name[at + 1 :], name[:at] + name[at] + name[at:]])
    return chance.choice([name, name, name.upper(), name.lower() + " ", fold(name).title()])


def _typed(row, names, chance):
    """Seven in ten have both a postcode and a town; the rest have one, the town with its region."""
    kind = chance.choices(["both", "one cell", "postcode", "town"], [60, 10, 15, 15])[0]
    code = _postcode(row.postcode, row.country, chance)
    town = _town(row.place, chance, slips=kind != "town")
    region = row.region_code if row.country in ("US", "CA", "AU") else row.region
    return {
        "Town": {"postcode": "", "one cell": f"{code.strip()} {town}"}.get(kind, town),
        "Postcode": code if kind in ("both", "postcode") else "",
        "State": region if kind == "town" or chance.random() < 0.3 else "",
        "Country": chance.choice([row.country, row.country.lower(), *names.split(";")]),
        "true_lon": float(row.lon),
        "true_lat": float(row.lat),
    }


def drawn(countries, seed, each=200):
    """A table for each country."""
    chance, tables = random.Random(seed), []
    for country, names in countries.items():
        rows = source()[source()["country"] == country].sample(each, random_state=seed)
        table = pd.DataFrame(_typed(row, names, chance) for row in rows.itertuples())
        tables.append(table.assign(id=[f"{country}{n}" for n in range(each)]))
    return tables


def score(tables):
    """A row that is not placed counts as a miss."""
    scored = []
    for table in tables:
        monitor = Monitor(quiet=True)
        typed = table.drop(columns=["true_lon", "true_lat"])
        placed = check_table(typed, CUSTOMERS, ReadOptions(skip_unplaced=True), monitor=monitor)
        truth = table.set_index("id").loc[placed["id"], ["true_lon", "true_lat"]].to_numpy()
        warned = " ".join(monitor.warnings)
        named = [f'("{name}")' in warned for name in placed["id"]]
        scored.append(placed.assign(km=geodesic_km(positions_of(placed), truth), named=named))
    rows, count = pd.concat(scored), sum(map(len, tables))
    silent = rows[(rows["km"] > 50) & ~rows["named"]]
    return Score(np.sum(rows["km"] <= 15) / count, silent, count - len(rows), rows["named"].sum())

"""The general network: the three cases, and a large study with up to ten times its customers.

Each run starts from tables in a fresh process and ends with the whole result.
"""

import numpy as np
import pandas as pd

from tests.benchmarks.measure import Row, in_fresh_process
from tests.network.general.studies import case, design, table
from tests.shared_data import shared_file


def gap_of(tables, options):
    return design(tables, **options).proof.gap


def ten_times(tables):
    """Each customer gets nine like it at random places. Capacities and rents grow tenfold."""
    random, customers, demand = np.random.default_rng(0), tables["customers"], tables["demand"]
    marks = [f"-{n}" for n in range(10)]
    more = pd.concat([customers.assign(id=customers["id"] + mark) for mark in marks])
    more[["x", "y"]] = random.uniform(0, 800, (len(more), 2))
    return tables | {
        "customers": more,
        "demand": pd.concat([demand.assign(customer=demand["customer"] + mark) for mark in marks]),
        "sites": tables["sites"].eval("capacity = 10 * capacity\nfixed_cost = 10 * fixed_cost"),
        "supply": tables["supply"].eval("capacity = 10 * capacity"),
    }


def run():
    for name in ("network-simple", "network-loop", "network-full"):
        gap, seconds, _ = in_fresh_process(gap_of, case(name), {})
        assert gap <= 1e-4
        yield Row(f"The case {name}, proven", seconds, "s", at_most=10)

    folder = shared_file("everyday/network-1000x50x5")
    large = {path.stem: pd.read_csv(path) for path in folder.glob("*.csv")}
    single = table("group single_source", ("customers", "yes"))
    tight = large["sites"].eval("capacity = 0.3 * capacity\nfixed_cost = 0.5 * fixed_cost")
    for label, tables in (
        ("1,000 customers", large),
        ("1,000 customers, single source", large | {"groups": single}),
        ("1,000 customers, tight capacities", large | {"sites": tight}),
        ("10,000 customers", ten_times(large)),
    ):
        gap, seconds, peak = in_fresh_process(gap_of, tables, {"gap": 0.01, "time_limit": 120})
        yield Row(f"{label}: least cost", seconds, "s", at_most=60)
        yield Row(f"{label}: gap", 100 * gap, "%", at_most=1)
        yield Row(f"{label}: peak memory", peak, "MB", at_most=4000)

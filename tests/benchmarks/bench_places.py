"""How well untidy places are found, and what a million order lines cost."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from geoplan.monitor import Monitor
from geoplan.tables import CUSTOMERS, read_table
from tests.benchmarks.measure import Row, in_fresh_process
from tests.geo.untidy_places import OTHER_TEN, TEN, drawn, score, source

CUSTOMER_COUNT = 20_000


def write_lines(path, count):
    """Made-up orders of customers at real Polish places, as a Polish sales system writes them."""
    chance = np.random.default_rng(1)
    places = source().query("country == 'PL'").sample(CUSTOMER_COUNT, random_state=1)
    whose = chance.integers(CUSTOMER_COUNT, size=count)
    lines = pd.DataFrame(
        {
            "Order no": [f"ZS/{n}/2026" for n in range(count)],
            "Date": chance.choice([f"{day:02}.03.2026" for day in range(1, 29)], count),
            "Customer ID": [f"K{n}" for n in whose],
            "Postcode": places["postcode"].to_numpy()[whose],
            "Town": places["place"].to_numpy()[whose],
            "Product": chance.choice(["Pipes", "Fittings"], count),
            "Weight (kg)": chance.uniform(-5, 1000, count).round(1),
        }
    )
    lines.to_csv(path, index=False, sep=";", decimal=",", encoding="cp1250", errors="replace")


def read(path):
    """CPU seconds."""
    start = time.process_time()
    table = read_table(path, CUSTOMERS, monitor=Monitor(quiet=True))
    assert len(table) == CUSTOMER_COUNT
    return time.process_time() - start


def run():
    with tempfile.TemporaryDirectory() as folder:
        write_lines(path := Path(folder) / "orders.csv", 1_000_000)
        seconds, _, peak = in_fresh_process(read, path)
    yield Row("A million order lines of 20,000 customers: CPU time", seconds, "s", at_most=30)
    yield Row("The same: peak memory", peak, "MB", at_most=2000)
    for name, countries, goal in (("ten", TEN, 98), ("ten other", OTHER_TEN, None)):
        scores = [score([pd.concat(drawn(countries, s), ignore_index=True)]) for s in range(11, 16)]
        title = f"Five draws of 2,000 untidy places in {name} countries"
        near = 100 * np.mean([found.near_share for found in scores])
        yield Row(f"{title}: within 15 km", near, "%", at_least=goal)
        silent = sum(len(found.silently_far) for found in scores)
        yield Row(f"{title}: over 50 km off with no warning", silent, "rows", at_most=0)

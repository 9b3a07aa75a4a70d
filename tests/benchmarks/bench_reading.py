"""How reading scales, and what each limit costs to refuse under a cap on memory and time."""

import resource
import tempfile
import time
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.limits import LIMITS
from geoplan.monitor import Monitor
from geoplan.ranking import read_problem
from geoplan.tables import CUSTOMERS, MATRIX, check_table, join_matrix, read_table
from tests.benchmarks.measure import Row, in_fresh_process
from tests.shared_data import CASES
from tests.tables.dialects import write_xlsx

SPARE_MB = 400
CAP_SECONDS = 20
POLISH = {"sep": ";", "decimal": ",", "encoding": "cp1250"}


def customers(count):
    chance = np.random.default_rng(1)
    return pd.DataFrame(
        {
            "id": [f"Łódź {n}" for n in range(count)],
            "lon": chance.uniform(15, 23, count).round(5),
            "lat": chance.uniform(50, 54, count).round(5),
            "demand": chance.uniform(1, 5000, count).round(1),
        }
    )


def idle():
    return None


def read(path, spec=CUSTOMERS):
    """CPU seconds."""
    start = time.process_time()
    read_table(path, spec, monitor=Monitor(quiet=True))
    return time.process_time() - start


def join(path):
    matrix = read_table(path, MATRIX)
    join_matrix(matrix, check_table(pd.DataFrame({"id": ["c1"]}), CUSTOMERS))


def rank(count):
    names = [f"c{n}" for n in range(count)]
    criteria = pd.DataFrame({"criterion": names, "direction": "min"})
    read_problem(pd.DataFrame(np.eye(3, count), columns=names), criteria)


def outrank(count):
    criteria = pd.DataFrame({"criterion": ["demand"], "direction": "min"})
    tables = {"alternatives": customers(count), "criteria": criteria}
    get_analysis("rank").run(tables, {"method": "electre3"})


def tour(count):
    tables = {"customers": customers(count), "sites": customers(1)}
    get_analysis("tours").run(tables, {"capacity": 10_000})


def distribute(count):
    tables = {path.stem: pd.read_csv(path) for path in (CASES / "distribution").glob("*.csv")}
    for name in ("sites", "customers"):
        tables[name] = tables[name].sample(count, replace=True, random_state=1)
        tables[name]["id"] = [f"{name} {n}" for n in range(count)]
    tables["demand"] = pd.DataFrame(
        {"customer": tables["customers"]["id"], "plant": "P1", "quantity": 1}
    )
    get_analysis("design distribution").run(tables, {"distance": "plane"})


def refuse_under_caps(limit, job, given):
    """Seconds until the refusal. Taking more memory or time than the caps ends the process."""
    taken = int(Path("/proc/self/statm").read_text().split()[0]) * resource.getpagesize()
    resource.setrlimit(resource.RLIMIT_AS, (taken + SPARE_MB * 2**20,) * 2)
    resource.setrlimit(resource.RLIMIT_CPU, (int(time.process_time()) + CAP_SECONDS,) * 2)
    start = time.perf_counter()
    try:
        job(given)
    except InputError as error:
        if f"{LIMITS[limit].most:,}" in str(error):
            return time.perf_counter() - start
        raise
    raise AssertionError(f"{given} was not refused")


def oversized(folder):
    """(what, its limit, the job, its input): just past a limit, or a small file that swells."""

    def text(name, content):
        (folder / name).write_text(content)
        return folder / name

    with (folder / "large.csv").open("wb") as file:
        file.truncate(LIMITS["file_size"].most + 1)
    yield "a file too large", "file_size", read, folder / "large.csv"
    bomb = zipfile.ZipFile(folder / "bomb.zip", "w", zipfile.ZIP_DEFLATED, compresslevel=1)
    with bomb, bomb.open("customers.csv", "w") as file:
        for _ in range(LIMITS["unpacked_size"].most // 10**7 + 1):
            file.write(b"0" * 10**7)
    yield "a zip that unpacks too large", "unpacked_size", read, folder / "bomb.zip"
    path = write_xlsx(folder / "copies.xlsx", sheet=[["x" * 32_000]] * 40_000)
    yield "a workbook that repeats a long text", "unpacked_size", read, path
    path = write_xlsx(folder / "corner.xlsx", sheet=[["id"], *[[]] * 10**6, [None] * 16_000 + [1]])
    yield "a workbook with a cell in its far corner", "cells", read, path
    yield (
        "too many rows",
        "rows",
        read,
        text("rows.csv", "id\n" + "1,2\n" * (LIMITS["rows"].most + 1)),
    )
    yield "too many columns", "columns", read, text("wide.csv", "a," * LIMITS["columns"].most + "a")
    yield "too many cells", "cells", read, text("cells.csv", ("10," * 5000 + "1\n") * 5001)
    pairs = "customer,site,distance\n" + "".join(f"c{n},s{n},1\n" for n in range(10_001))
    yield "too large a matrix", "matrix_cells", join, text("pairs.csv", pairs)
    yield "too many criteria", "criteria", rank, LIMITS["criteria"].most + 1
    for what, limit, job in (
        ("too many alternatives for ELECTRE III", "electre_alternatives", outrank),
        ("too many places for tours", "tour_places", tour),
    ):
        yield what, limit, job, LIMITS[limit].most + 1
    yield "too large a network", "network_flows", distribute, 2000


def scaling(folder):
    idle_mb = in_fresh_process(idle)[2]
    for kind, dialect in (("clean CSV", {}), ("CSV from Polish Excel", POLISH)):
        figures = []
        for count in (100_000, 1_000_000):
            customers(count).to_csv(folder / "customers.csv", index=False, **dialect)
            seconds, _, peak = in_fresh_process(read, folder / "customers.csv")
            figures.append((seconds, peak - idle_mb))
        (small_s, small_mb), (large_s, large_mb) = figures
        yield Row(f"A million customers, {kind}: CPU time", large_s, "s")
        yield Row(f"A million customers, {kind}: memory beyond the imports", large_mb, "MB")
        yield Row(f"The same against 100,000, {kind}: time", large_s / small_s, "×", at_most=12)
        yield Row(f"The same against 100,000, {kind}: memory", large_mb / small_mb, "×", at_most=12)


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        yield from scaling(folder)
        table = customers(100_000)
        path = write_xlsx(folder / "a.xlsx", sheet=[list(table), *table.to_numpy().tolist()])
        yield Row("100,000 customers, XLSX: CPU time", in_fresh_process(read, path)[0], "s")
        distances = np.random.default_rng(1).uniform(0, 900, (2000, 1000)).round(3)
        pd.DataFrame(distances).to_csv(path := folder / "matrix.csv")
        yield Row(
            "A 2,000 × 1,000 matrix, CSV: CPU time", in_fresh_process(read, path, MATRIX)[0], "s"
        )
        for what, *case in oversized(folder):
            seconds = in_fresh_process(refuse_under_caps, *case)[0]
            yield Row(f"Refusing {what}, within {SPARE_MB} MB", seconds, "s", at_most=CAP_SECONDS)

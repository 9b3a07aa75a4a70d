"""The everyday studies that spopt can state and that we prove, each to the same gap with HiGHS.

Our time includes reading and measuring. spopt is handed the matrix, and is cut off once it has
taken 20 times as long, or 45 seconds.
"""

import multiprocessing

import pandas as pd
import pulp
import pytest

from geoplan.geo.distances import geodesic_table_km
from tests.benchmarks.everyday import STUDIES
from tests.benchmarks.measure import CUT_OFF, Row, speed_up, timed

MOST_SECONDS = 45
GAPS = {
    "capacity-300x50": 0.001,
    "capacity-1000x100": 0.02,
    "max-cover-5000x1000": 0.001,
    "p-center-5000x1000": 0.0001,
}


def run(is_wanted):
    pytest.importorskip("spopt.locate")
    for name in filter(is_wanted, GAPS):
        ours, seconds = STUDIES[name].solve("--gap", GAPS[name], "--time-limit", 30)
        label = f"{name}, to a proven {100 * GAPS[name]:g}%"
        if ours["status"] != "optimal":
            yield Row(
                f"{label}: our gap after 30 s", 100 * (ours["gap"] or 1), "%", 100 * GAPS[name]
            )
            continue
        yield Row(label, seconds, "s")
        limit = min(CUT_OFF * seconds, MOST_SECONDS)
        objective, their_seconds = _cut_off(name, limit) or (None, limit)
        assert objective is None or objective == pytest.approx(ours["objective"], 1.1 * GAPS[name])
        yield speed_up(f"{label}, against spopt", their_seconds / seconds, objective is not None)


def _cut_off(name, seconds):
    """spopt's (objective, seconds), or None. Building its model obeys no time limit."""
    context = multiprocessing.get_context("spawn")
    answers, pipe = context.Pipe(duplex=False)
    process = context.Process(target=_solve, args=(name, pipe), daemon=True)
    process.start()
    pipe.close()
    try:
        answers.recv()
        return answers.recv() if answers.poll(seconds) else None
    finally:
        process.kill()
        process.join()


def _solve(name, pipe):
    from spopt.locate import MCLP, PCenter, PMedian

    study = STUDIES[name]
    customers, sites = (pd.read_csv(study.file(table)) for table in ("customers", "sites"))
    km = geodesic_table_km(*(table[["lon", "lat"]].to_numpy() for table in (customers, sites)))
    words = study.flags.split()
    flags = dict(zip(words[::2], words[1::2], strict=True))
    p, demand = int(flags["--open"]), customers["demand"].to_numpy()

    def solve():
        if "--radius" in flags:
            model = MCLP.from_cost_matrix(km, demand, float(flags["--radius"]), p)
        elif "--model" in flags:
            model = PCenter.from_cost_matrix(km, p)
        else:
            capacities = sites["capacity"].to_numpy()
            model = PMedian.from_cost_matrix(km, demand, p, facility_capacities=capacities)
        solver = pulp.HiGHS(msg=False, gapRel=GAPS[name])
        return model.solve(solver, results=False).problem.objective.value()

    pipe.send("ready")
    pipe.send(timed(solve))

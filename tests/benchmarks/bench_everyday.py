"""Studies on real towns with capacities, rents and radii; capa to capc; and a million customers."""

import math
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

from geoplan.location import fixed_cost
from tests.benchmarks.everyday import STUDIES, load_solvers
from tests.benchmarks.measure import CUT_OFF, Row, in_fresh_process, peak_megabytes, speed_up, timed
from tests.benchmarks.scattered import write_scattered
from tests.location import instances


def run(is_wanted):
    for name, study in STUDIES.items():
        if is_wanted(name):
            yield from _within_limits(study)
    for name in ("capacity-300x50", "rent-300x50"):
        if is_wanted(f"{name} milp"):
            yield from _against_milp(STUDIES[name])
    for family in filter(is_wanted, ("capa", "capb", "capc")):
        yield from _beasley(family)
    if is_wanted("small-p"):
        yield from _scattered(100_000, 5, 0.0001, megabytes=1000)
    if is_wanted("million"):
        yield from _scattered(1_000_000, 50, 0.01, megabytes=4000, seconds=60)


def _within_limits(study):
    name, (early, seconds) = study.name, study.solve("--time-limit", 5)
    late = early
    # A search that ended by itself would do the very same with more time.
    if early["status"] != "optimal" or seconds > 4:
        late, seconds = study.solve("--time-limit", 30)
    objective, gap = (math.nan if late[key] is None else late[key] for key in ("objective", "gap"))
    yield Row(f"{name}: the plan within 30 s, ended after {seconds:.1f} s", objective, "")
    behind = study.behind(late["objective"], study.known)
    yield Row(f"{name}: behind {study.known:,.9g}", behind, "%", at_most=0.01)
    yield Row(f"{name}: proven gap", 100 * gap, "%", at_most=study.gap)
    if study.least_bound:
        yield Row(f"{name}: bound", late["bound"] or 0, "sites", at_least=study.least_bound)
    behind = study.behind(early["objective"], late["objective"])
    yield Row(f"{name}: the plan within 5 s, behind that", behind, "%", at_most=2)


def _against_milp(study):
    ours, seconds = study.solve("--gap", 0.001, "--time-limit", 10)
    is_proven = ours["status"] == "optimal"
    name = f"{study.name}, to a proven 0.1%"
    yield Row(name, seconds if is_proven else math.inf, "s", at_most=3)
    if is_proven:
        terms = ("--gap", 0.001, "--solver", "milp", "--time-limit", CUT_OFF * seconds)
        theirs, their_seconds = study.solve(*terms)
        assert ours["bound"] <= (theirs["objective"] or math.inf) * (1 + 1e-7)
        ratio, finished = their_seconds / seconds, theirs["status"] == "optimal"
        yield speed_up(f"{name}, against the plain MILP", ratio, finished, at_least=CUT_OFF)


def _beasley(family):
    load_solvers()
    above, times = [], []
    for case in (instances.cap(name) for name in instances.cap_names() if name.startswith(family)):
        limits = {"capacities": case.capacity, "loads": case.demand, "split": True}
        terms = {"gap": 0.001, "time_limit": 10, **limits}
        plan, seconds = timed(fixed_cost, case.costs, case.fixed_costs, **terms)
        assert (plan.bound or 0) <= case.optimum + 0.01
        above.append(100 * ((plan.objective or math.inf) / case.optimum - 1))
        times.append(seconds)
    name = f"{family} ({len(above)} capacities), within 10 s each"
    yield Row(f"{name}: the most above the optimum", max(above), "%", at_most=0.1)
    yield Row(f"{name}: the slowest", max(times), "s")


def _scattered(customers, p, gap, megabytes, seconds=None):
    """The command in a process of its own, from start to end."""
    load_solvers()
    with tempfile.TemporaryDirectory() as folder:
        write_scattered(Path(folder), customers)
        words = f"-m geoplan locate customers.csv --sites sites.csv --open {p} --gap {gap}".split()
        (printed, usage), spent, _ = in_fresh_process(_python, words, folder)
    proven = re.search(r"Proven optimal(?: within ([\d.]+)%)?", printed)
    assert proven, printed
    name = f"{customers:,} customers × 2,000 sites, p = {p}"
    yield Row(f"{name}: proven gap", float(proven[1] or 0), "%", at_most=100 * gap)
    yield Row(f"{name}: time, reading included", spent, "s", at_most=seconds)
    yield Row(f"{name}: CPU time", usage.ru_utime + usage.ru_stime, "s")
    yield Row(f"{name}: peak memory", peak_megabytes(usage), "MB", at_most=megabytes)


def _python(words, folder):
    """A child's peak memory starts at its parent's, so call this in a fresh process."""
    streams = {"stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL, "encoding": "utf-8"}
    with subprocess.Popen([sys.executable, *words], cwd=folder, **streams) as process:
        return process.stdout.read(), os.wait4(process.pid, 0)[2]

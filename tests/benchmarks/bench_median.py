"""p-median and fixed-cost on the public instances. Each answer is checked against the optimum."""

import os
import tempfile
from unittest import mock

import numpy as np
import pulp
import pytest

from geoplan.location import fixed_cost, p_median
from geoplan.location import lagrangian as fast
from tests.benchmarks.measure import Row, in_fresh_process, timed
from tests.location import instances


def run():
    yield from _compiling()
    fast.warm_up()
    graphs = [instances.pmed(number) for number in range(1, 41)]
    seconds = [_proven(graph.median, p_median, graph.distances, graph.p) for graph in graphs]
    yield Row("p-median, all 40 pmed proven", sum(seconds), "s", at_most=10)
    cases = map(instances.uncap, instances.uncap_names())
    total = sum(_proven(case.optimum, fixed_cost, case.costs, case.fixed_costs) for case in cases)
    yield Row("Fixed-cost, all 15 uncap proven", total, "s", at_most=30)
    distances = instances.rounded_down(instances.tsplib("rl1304"))
    for p, optimum in instances.tsplib_optima("rl1304").items():
        yield Row(f"rl1304, p = {p}, proven", _proven(optimum, p_median, distances, p), "s", 60)
    yield from _against_spopt(graphs[:15], seconds[:15])


def _proven(optimum, model, *args):
    plan, seconds = timed(model, *args)
    assert (plan.status, plan.gap) == ("optimal", 0)
    assert plan.objective == pytest.approx(optimum, abs=0.01)
    return seconds


def _with_cache(folder, step):
    with mock.patch.dict(os.environ, NUMBA_CACHE_DIR=folder):
        return timed(step)[1]


def _solve_pmed1():
    graph = instances.pmed(1)
    _proven(graph.median, p_median, graph.distances, graph.p)


def _warm_up():
    """A function of this module, because kernels cannot be sent to another process."""
    fast.warm_up()


def _compiling():
    steps = {
        "pmed1 on a fresh install, with nothing compiled": _solve_pmed1,
        "Compiling the solver, once": _warm_up,
        "Loading it from the cache": _warm_up,
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, step in steps.items():
            yield Row(name, in_fresh_process(_with_cache, folder, step)[0], "s")


def _against_spopt(graphs, our_seconds):
    spopt = pytest.importorskip("spopt.locate")

    def theirs(graph):
        model = spopt.PMedian.from_cost_matrix(
            graph.distances, np.ones(len(graph.distances)), graph.p
        )
        return model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()

    ratios = []
    for graph, ours in zip(graphs, our_seconds, strict=True):
        objective, seconds = timed(theirs, graph)
        assert objective == pytest.approx(graph.median, rel=1e-4)
        ratios.append(seconds / ours)
    mean = np.exp(np.log(ratios).mean())
    yield Row("p-median, pmed1–15 against spopt: the geometric mean", mean, "×", at_least=200)
    yield Row("p-median, pmed1–15: the least speed-up", min(ratios), "×")

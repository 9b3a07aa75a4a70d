"""p-center, the capacitated models and several free centres. Each answer is checked first."""

import numpy as np
import pulp
import pytest

from geoplan.location import fixed_cost, p_center, p_median, weber_points
from geoplan.location import lagrangian as fast
from geoplan.location.benders import kernels as benders
from geoplan.location.capacitated import solving as capacitated
from geoplan.location.covering import kernels as covering
from tests.benchmarks.measure import Row, timed
from tests.location import instances


def run():
    fast.warm_up()
    capacitated.warm_up()
    covering.KERNELS.load()
    benders.KERNELS.load()
    yield from _centers()
    yield from _capacitated()
    points, worst, slowest = instances.tsplib("p654"), 0, 0
    for count, best in instances.p654_best().items():
        found, seconds = timed(weber_points, points, count=count)
        worst, slowest = max(worst, found.proof.objective / best - 1), max(slowest, seconds)
    yield Row("p654, 3, 5 and 8 free centres: above the best known", 100 * worst, "%", at_most=0.01)
    yield Row("p654: the slowest", slowest, "s")
    yield from _against_spopt()


def _proven(optimum, model, *args, **settings):
    plan, seconds = timed(model, *args, **settings)
    assert (plan.status, plan.gap) == ("optimal", 0)
    assert plan.objective == pytest.approx(optimum, abs=0.01)
    return seconds


def _centers():
    cases = [instances.pmed(number) for number in range(1, 41)]
    for ties, words in ((False, ""), (True, ", with the search among ties")):
        total = sum(_proven(c.center, p_center, c.distances, c.p, break_ties=ties) for c in cases)
        yield Row(f"p-center, all 40 pmed proven{words}", total, "s", at_most=60)


def _limits(case):
    return {"capacities": case.capacity, "loads": case.demand}


def _capacitated():
    names = instances.cap_names()
    total = sum(
        _proven(c.optimum, fixed_cost, c.costs, c.fixed_costs, split=True, **_limits(c))
        for c in map(instances.cap, names[:37])
    )
    yield Row("The 37 numbered cap proven", total, "s", at_most=30)
    total = sum(
        _proven(c.optimum, p_median, c.distances, c.p, **_limits(c))
        for c in map(instances.pmedcap, range(1, 11))
    )
    yield Row("pmedcap 1–10 proven", total, "s", at_most=30)
    found = []
    for case in map(instances.cap, names[37:]):
        terms = {"gap": 0.001, "time_limit": 10, "split": True, **_limits(case)}
        plan, seconds = timed(fixed_cost, case.costs, case.fixed_costs, **terms)
        assert plan.bound <= case.optimum + 0.01
        found.append((100 * (plan.objective / case.optimum - 1), 100 * plan.gap, seconds))
    above, gap, seconds = np.max(found, axis=0)
    yield Row("capa, capb, capc (12): the most above the optimum", above, "%", at_most=0.1)
    yield Row("capa, capb, capc: the widest proven gap", gap, "%")
    yield Row("capa, capb, capc: the slowest", seconds, "s", at_most=10)


def _against_spopt():
    spopt = pytest.importorskip("spopt.locate")

    def theirs(case):
        model = spopt.PCenter.from_cost_matrix(case.distances, case.p)
        return model.solve(pulp.HiGHS(msg=False), results=False).problem.objective.value()

    ratios = []
    for case in map(instances.pmed, range(1, 6)):
        radius, seconds = timed(theirs, case)
        assert radius == pytest.approx(case.center)
        ratios.append(seconds / _proven(case.center, p_center, case.distances, case.p))
    yield Row("p-center, pmed1–5 against spopt: the least speed-up", min(ratios), "×", at_least=50)
    yield Row("p-center, pmed1–5: the geometric mean", np.exp(np.log(ratios).mean()), "×")

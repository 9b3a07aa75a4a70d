"""Every method at a slider's pace, and ELECTRE III against pyDecision."""

from dataclasses import asdict

import numpy as np
import pytest
from pandas import DataFrame

from geoplan.monitor import Monitor
from geoplan.ranking import Problem, electre3, rank
from geoplan.ranking.methods.by_name import METHODS
from tests.benchmarks.measure import Row, in_fresh_process, timed
from tests.ranking.problems import random_problem


def large_problem():
    return random_problem(0, 500, 12)


def ranks_from_values(problem, method):
    return rank(Problem.of(problem.values, problem.criteria), method).ranks


def slider_steps(problem, method):
    """Seconds for each of 20 steps of the window's panel, from edited table to map layer."""
    # Imported here, so that Qt's memory is not counted against ELECTRE III.
    from geoplan_gui.ranking.evaluation import Inputs, evaluate

    alternatives = DataFrame(problem.values, columns=problem.names).assign(lon=20.5, lat=50.5)
    criteria = DataFrame(map(asdict, problem.criteria)).rename(columns={"name": "criterion"})
    measured = None
    for step in range(21):
        tables = {"alternatives": alternatives, "criteria": criteria.assign(weight=step + 1)}
        inputs = Inputs(tables, {"method": method})
        found, seconds = timed(evaluate, inputs, measured, Monitor(quiet=True))
        assert len(found.result.layer("sites")) == len(alternatives)
        if measured:
            yield seconds
        measured = found.measured


def our_electre():
    ranking = electre3(large_problem())
    return ranking.credibility, ranking.ranks


def peer_electre(electre_iii):
    problem = large_problem()
    q, p, v = np.array([criterion.thresholds for criterion in problem.criteria]).T
    weights = np.array(problem.weights)
    return electre_iii(np.array(problem.gains), P=p, Q=q, V=np.minimum(v, 1e12), W=weights)[1]


def run():
    problem = random_problem(0, 50, 12)
    for method, title in METHODS.items():
        ranks_from_values(problem, method)
        slowest = max(timed(ranks_from_values, problem, method)[1] for _ in range(20))
        yield Row(f"{title}, 50 × 12, the slowest of 20 runs", 1000 * slowest, "ms", at_most=50)
    step = max(np.median(list(slider_steps(problem, method))) for method in METHODS)
    yield Row("A slider's step to a map layer, median of the slowest method", 1000 * step, "ms")

    _, cold, peak = in_fresh_process(our_electre)
    (credibility, _), seconds = timed(our_electre)
    yield Row("ELECTRE III, 500 × 12", seconds, "s")
    yield Row("… in a new process, with loading numba", cold, "s")
    yield Row("… peak memory of that process", peak, "MB", at_most=500)
    peer = pytest.importorskip("pyDecision.algorithm")
    theirs, their_seconds = timed(peer_electre, peer.electre_iii)
    np.fill_diagonal(theirs, 1)
    yield Row("… pyDecision", their_seconds, "s")
    yield Row("… faster than pyDecision", their_seconds / seconds, "×", at_least=5)
    difference = np.abs(credibility - theirs).max()
    yield Row("… largest difference in credibility", difference, "", at_most=1e-9)

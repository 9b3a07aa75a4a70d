"""Agreement with pymcdm, and with ELECTRE III written out as its definition reads."""

from dataclasses import replace
from itertools import permutations

import networkx as nx
import numpy as np
import pytest
from pymcdm.methods import PROMETHEE_II, TOPSIS
from pymcdm.normalizations import vector_normalization
from pytest import approx

from geoplan.ranking import Problem, electre3, promethee2, topsis
from tests.ranking.problems import random_problem


def peer_scores(method, problem):
    types = np.where(problem.maximised, 1, -1)
    return method(np.array(problem.values), np.array(problem.weights), types, validation=False)


@pytest.mark.parametrize("seed", range(20))
def test_topsis_agrees_with_pymcdm(seed):
    problem = random_problem(seed, 3 + seed, 2 + seed % 6)
    assert topsis(problem).scores == approx(peer_scores(TOPSIS(vector_normalization), problem))


@pytest.mark.parametrize("seed", range(20))
def test_linear_promethee_agrees_with_pymcdm(seed):
    problem = random_problem(seed, 3 + seed, 2 + seed % 6)
    q, p, _ = np.array([criterion.thresholds for criterion in problem.criteria]).T
    ranking = promethee2(problem)
    assert ranking.scores == approx(peer_scores(PROMETHEE_II("vshape_2", p=p, q=q), problem))
    assert ranking.positive_flows == approx(ranking.preferences.sum(axis=1) / (2 + seed))


@pytest.mark.parametrize("seed", range(10))
def test_promethee_with_no_thresholds_agrees_with_pymcdm(seed):
    drawn = random_problem(seed, 9, whole=True)
    criteria = [replace(c, indifference=None, preference=None) for c in drawn.criteria]
    problem = Problem.of(drawn.values, criteria)
    assert promethee2(problem).scores == approx(peer_scores(PROMETHEE_II("usual"), problem))


def plain_credibility(problem, a, b):
    agreeing, opposing = [], []
    for j, criterion in enumerate(problem.criteria):
        q, p, v = criterion.thresholds
        behind = problem.gains[b, j] - problem.gains[a, j]
        agreeing.append(np.interp(behind, [q, p], [1, 0]))
        opposing.append(np.interp(behind, [p, v], [0, 1]) if v < np.inf else 0)
    c = problem.weights @ agreeing
    return c * np.prod([(1 - d) / (1 - c) for d in opposing if d > c])


def plain_distillation(s, pick):
    def margin(level):
        return 0.3 - 0.15 * level

    def beats(a, b, level):
        return int(s[a, b] > level and s[a, b] > s[b, a] + margin(s[a, b]))

    left, classes = set(range(len(s))), []
    while left:
        members = left
        level = max((s[pair] for pair in permutations(members, 2)), default=0)
        while len(members) > 1 and level > 0:
            among = [s[pair] for pair in permutations(members, 2)]
            level = max((value for value in among if value < level - margin(level)), default=0)
            net = {
                a: sum(beats(a, b, level) - beats(b, a, level) for b in members) for a in members
            }
            members = {a for a in members if net[a] == pick(net.values())}
        classes.append(sorted(f"a{a}" for a in members))
        left = left - members
    return classes


# Over 20 alternatives are distilled by the compiled loop.
@pytest.mark.parametrize("size", [2, 3, 5, 8, 9, 12, 15, 23, 30])
def test_electre_agrees_with_its_definition(size):
    problem = random_problem(size, size, 5, targets=True)
    ranking = electre3(problem)
    s = np.array([[plain_credibility(problem, a, b) for b in range(size)] for a in range(size)])
    assert ranking.credibility == approx(s)
    assert ranking.descending == plain_distillation(s.round(12), max)
    assert ranking.ascending == plain_distillation(s.round(12), min)[::-1]


@pytest.mark.parametrize("seed", range(10))
def test_the_graph_is_the_transitive_reduction_of_the_order(seed):
    preorder = electre3(random_problem(seed, 12, whole=True)).preorder
    nodes, levels, edges = preorder.graph()
    heads = [node[0] for node in nodes]
    order = nx.DiGraph(preorder.above[np.ix_(heads, heads)])
    assert set(edges) == set(nx.transitive_reduction(order).edges)
    assert sorted(row for node in nodes for row in node) == list(range(12))
    assert all(levels[a] < levels[b] for a, b in edges)

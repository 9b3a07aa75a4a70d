"""What must hold of every method on every table."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from geoplan.errors import InputError
from geoplan.ranking import Criterion, Problem, rank
from geoplan.ranking.methods.by_name import METHODS
from geoplan.ranking.methods.fuzzy_saw import DEFUZZIFIERS
from tests.ranking.problems import by_id, random_problem

every_method = pytest.mark.parametrize("method", METHODS)
seeds = st.integers(0, 10**6)
IN_THE_COLUMNS_UNIT = ("target", "limit", "core", "support", "indifference", "preference", "veto")


def drawn(seed):
    """Values, criteria and ids. A limit that some values sit on may drop alternatives."""
    problem = random_problem(seed, 3 + seed % 7, 1 + seed % 5, whole=True, targets=True)
    first, *others = problem.criteria
    limit = float(problem.measures[0, 0]) if seed % 2 else None
    return np.array(problem.values), [replace(first, limit=limit), *others], problem.ids


def ranks(values, criteria, ids, method, seed):
    problem = Problem.of(values, criteria, ids=ids)
    return by_id(rank(problem, method, defuzzifier=DEFUZZIFIERS[seed % 6]))


@every_method
@given(seed=seeds)
def test_row_and_column_order_change_nothing(method, seed):
    values, criteria, ids = drawn(seed)
    rows, columns = (np.random.default_rng(seed).permutation(n) for n in values.shape)
    shuffled = values[np.ix_(rows, columns)], [criteria[j] for j in columns], [ids[i] for i in rows]
    assert ranks(*shuffled, method, seed) == ranks(values, criteria, ids, method, seed)


@every_method
@given(seed=seeds, power=st.floats(-9, 9))
def test_a_criterions_unit_changes_nothing(method, seed, power):
    values, criteria, ids = drawn(seed)
    before = ranks(values, criteria, ids, method, seed)
    j, factor = seed // 7 % len(criteria), 10**power
    settings = {name: getattr(criteria[j], name) for name in IN_THE_COLUMNS_UNIT}
    criteria[j] = replace(criteria[j], **{k: v * factor for k, v in settings.items() if v})
    values[:, j] *= factor
    assert ranks(values, criteria, ids, method, seed) == before


@every_method
@given(seed=seeds, whole=st.booleans())
def test_no_alternative_ranks_above_one_that_dominates_it(method, seed, whole):
    problem = random_problem(seed, 8, 1 + seed % 4, whole=whole)
    worsening = np.random.default_rng(seed).integers(0, 2, problem.values.shape)
    worse = problem.values - np.where(problem.maximised, worsening, -worsening)
    both = Problem.of(np.vstack([problem.values, worse]), problem.criteria)
    found = rank(both, method, defuzzifier=DEFUZZIFIERS[seed % 6]).ranks
    dominates = (both.gains[:, None] >= both.gains).all(axis=2)
    assert (found[:, None] <= found)[dominates].all()


@every_method
@given(seed=seeds)
def test_moving_away_from_a_target_never_helps(method, seed):
    problem = random_problem(seed, 6, 3, whole=True, targets=True)
    aimed = np.array([criterion.direction == "target" for criterion in problem.criteria])
    further = problem.values + aimed * np.sign(problem.values - 8.5)
    found = rank(Problem.of(np.vstack([problem.values, further]), problem.criteria), method).ranks
    assert (found[:6] <= found[6:]).all()


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"electre3"}))
@given(
    rows=st.lists(st.tuples(*[st.floats(-1e100, 1e100)] * 3), min_size=1, max_size=5),
    weight=st.floats(0, 1e100),
)
def test_scores_are_finite_sums_of_their_parts_or_a_cell_is_named(method, rows, weight):
    criteria = [
        Criterion("a", "max", weight=weight, core=1, support=2),
        Criterion("b", "min", indifference=1, preference=3),
        Criterion("c", "target", target=1),
    ]
    try:
        ranking = rank(Problem.of(rows, criteria), method)
    except InputError as refusal:
        assert method in ("ahp", "fuzzy-saw") and refusal.row and refusal.column
    else:
        assert np.isfinite(ranking.scores).all()
        assert ranking.contributions.sum(axis=1) == approx(ranking.scores, abs=1e-9)


@every_method
def test_ties_share_a_rank(method):
    criteria = [Criterion("a", "max"), Criterion("b", "min")]
    ranking = rank(Problem.of([[1, 9], [5, 2], [5, 2]], criteria, ids="zyx"), method)
    assert ranking.ranks.tolist() == [3, 1, 1]
    assert ranking.winners == ("x", "y")

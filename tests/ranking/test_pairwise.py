"""AHP: priorities, hierarchies, missing pairs and alternatives compared in pairs."""

from itertools import combinations

import numpy as np
import pytest
from pytest import approx

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking import ahp, hierarchy_weights, muz, priorities, read_problem
from geoplan.ranking.weights.pairwise import PRIORITY_RULES, SCALE, random_index
from tests.ranking.problems import table


@pytest.mark.parametrize("rule", PRIORITY_RULES)
def test_consistent_ratios_give_their_weights_back(rule):
    weights = np.array([0.4, 0.3, 0.2, 0.1])
    found = priorities(weights[:, None] / weights, rule=rule)
    assert found.weights == approx(weights)
    assert (found.consistency_ratio, found.worst) == (0, None)


def test_geometric_is_the_rows_geometric_means():
    matrix = np.array([[1, 3, 1 / 2, 5], [1 / 3, 1, 2, 4], [2, 1 / 2, 1, 1], [1 / 5, 1 / 4, 1, 1]])
    means = matrix.prod(axis=1) ** 0.25
    assert priorities(matrix, rule="geometric").weights == approx(means / means.sum())


@pytest.mark.parametrize("seed", range(5))
def test_missing_pairs_give_the_logarithmic_least_squares(seed):
    random = np.random.default_rng(seed)
    pairs = [(a, b) for a, b in combinations(range(6), 2) if b == a + 1 or random.random() < 0.4]
    matrix, design = np.full((6, 6), np.nan), np.zeros((len(pairs), 6))
    for row, (a, b) in enumerate(pairs):
        matrix[a, b], design[row, [a, b]] = random.choice(SCALE), (1, -1)
    fitted = np.exp(np.linalg.lstsq(design, np.log([matrix[pair] for pair in pairs]))[0])
    found = priorities(matrix)
    assert found.weights == approx(fitted / fitted.sum())
    assert found.missing == 15 - len(pairs)


@pytest.mark.parametrize("size", [13, 20])
def test_the_random_index_beyond_the_table_is_that_of_random_matrices(size):
    upper = np.triu(np.log(np.random.default_rng(0).choice(SCALE, (300, size, size))), 1)
    largest = np.linalg.eigvals(np.exp(upper - upper.transpose(0, 2, 1))).real.max(axis=1)
    assert random_index(size) == approx((largest.mean() - size) / (size - 1), abs=0.03)


def test_a_reversed_judgement_is_named_with_the_value_that_fits():
    rows = "first,second,ratio; a,b,2; a,c,4; a,d,1/8; b,c,2; b,d,4; c,d,2"
    monitor = Monitor(quiet=True)
    assert hierarchy_weights(table(rows), monitor=monitor).consistency_ratio > 0.1
    assert '"d" against "a" is 8; the other judgements suggest 1/8' in monitor.warnings[0]


def test_a_square_matrix_means_the_same_as_a_list_of_pairs():
    square = table("name,a,b,c; a,1,3,5; b,1/3,1,2; c,0.2,0.5,1")
    listed = table("first,second,ratio; a,b,3; c,a,1/5; b,c,2")
    assert hierarchy_weights(square).weights == approx(hierarchy_weights(listed).weights)


@pytest.mark.parametrize(
    "criteria",
    [
        "criterion,group; fuel,cost/running; wages,cost/running; land,cost; access,",
        "criterion,group; running,cost; fuel,running; wages,running; land,cost; access,",
    ],
)
def test_a_global_weight_is_the_product_of_the_local_ones_at_any_depth(criteria):
    comparisons = table("first,second,ratio; cost,access,4; running,land,3; fuel,wages,2")
    found = hierarchy_weights(comparisons, table(criteria))
    assert found.weights == approx({"fuel": 0.4, "wages": 0.2, "land": 0.2, "access": 0.2})


def test_a_group_within_itself_is_refused():
    criteria = table("criterion,group; a,b; b,a; x,a; y,a")
    with pytest.raises(InputError, match="within itself"):
        hierarchy_weights(table("first,second,ratio; x,y,2"), criteria)


def test_alternatives_can_be_judged_on_a_criterion_that_has_no_column():
    problem = read_problem(
        table("name,price; A,10; B,30"),
        table("criterion,direction; price,min; image,max"),
        table("first,second,ratio,criterion; price,image,1/3,; B,A,4,image"),
    )
    assert ahp(problem).scores == approx([0.25 * 0.75 + 0.75 * 0.2, 0.25 * 0.25 + 0.75 * 0.8])
    assert muz(problem).scores == approx([0.25, 0.75])


def test_a_dropped_alternative_still_joins_the_judgements_of_the_others():
    problem = read_problem(
        table("name,price; A,10; B,99; C,10"),
        table("criterion,direction,limit,weight; price,min,50,0; image,max,,1"),
        table("first,second,ratio,criterion; A,B,2,image; B,C,2,image"),
    )
    assert ahp(problem).scores == approx([0.8, 0.2])

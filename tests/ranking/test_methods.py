"""Each method on tables small enough to work out by hand."""

import numpy as np
import pytest
from pytest import approx

from geoplan.errors import InputError
from geoplan.ranking import Criterion, Problem, ahp, defuzzify, electre3, fuzzy_saw, muz, rank
from geoplan.ranking.methods.fuzzy_saw import DEFUZZIFIERS


def column(values, direction, **settings):
    return Problem.of(np.array(values)[:, None], [Criterion("x", direction, **settings)])


def test_muz_rises_to_a_target_and_falls_beyond_it():
    assert muz(column([0, 2, 4, 7, 10], "target", target=4)).scores == approx([0, 0.5, 1, 0.5, 0])


def test_muz_with_a_target_beyond_all_values_prefers_the_nearest():
    assert muz(column([1, 3, 5], "target", target=9)).scores == approx([0, 0.25, 0.5])


def test_muz_cuts_the_range_of_scores_into_thirds():
    classes = muz(column([0, 2.9, 3, 5.9, 6, 9], "max")).classes
    assert classes == ("worst", "worst", "average", "average", "best", "best")


def test_muz_refuses_a_score_beyond_its_scale():
    with pytest.raises(InputError, match=r'row 2, column "x", value "6"'):
        muz(column([1, 6], "max", scale=5))


def test_ahp_takes_shares_of_values_or_of_their_reciprocals():
    assert ahp(column([1, 3], "max")).scores == approx([0.25, 0.75])
    assert ahp(column([1, 3], "min")).scores == approx([0.75, 0.25])
    assert ahp(column([9, 13], "target", target=10)).scores == approx([0.75, 0.25])


def test_the_six_defuzzifiers():
    found = {rule: defuzzify([1, 2, 4, 8], rule, rcom_lambda=0.25) for rule in DEFUZZIFIERS}
    assert found == approx({"fom": 2, "lom": 4, "mom": 3, "rcom": 3.5, "cog": 35 / 9, "gm": 10 / 3})


@pytest.mark.parametrize("rule", DEFUZZIFIERS)
def test_a_crisp_number_gives_itself_and_no_spreads_give_plain_saw(rule):
    assert defuzzify([0.7] * 4, rule) == approx(0.7)
    problem = Problem.of([[2, 10], [4, 40]], [Criterion("a", "max"), Criterion("b", "min")])
    assert fuzzy_saw(problem, rule=rule).scores == approx([0.75, 0.625])


def test_fuzzy_saw_refuses_a_minimised_value_that_is_not_above_its_support():
    with pytest.raises(InputError, match=r'row 2, column "x", value "3".*support'):
        fuzzy_saw(column([5, 3], "min", support=3))


def test_a_veto_holds_against_any_majority():
    def credibility(veto):
        criteria = [Criterion("a", "max", weight=9), Criterion("b", "max", veto=veto)]
        return electre3(Problem.of([[2, 0], [1, 10]], criteria)).credibility[0, 1]

    assert (credibility(None), credibility(10)) == approx((0.9, 0))


def test_electre_refuses_more_alternatives_than_it_can_hold():
    with pytest.raises(InputError, match="Shortlist"):
        electre3(column(range(1001), "max"))


@pytest.mark.parametrize(
    ("direction", "settings", "kept", "reason"),
    [
        ("min", {"limit": 5}, ("1", "2"), "x is 9, above the limit of 5"),
        ("max", {"limit": 5}, ("2", "3"), "x is 1, below the limit of 5"),
        ("target", {"limit": 3, "target": 4}, ("1", "2"), "further than the limit of 3"),
    ],
)
def test_a_limit_drops_those_beyond_it_and_keeps_those_on_it(direction, settings, kept, reason):
    problem = column([1, 5, 9], direction, **settings)
    assert problem.ids == kept
    assert reason in problem.dropped[0].reason


def test_an_unknown_method_lists_the_known():
    with pytest.raises(InputError, match="promethee2"):
        rank(column([1, 2], "max"), "vikor")

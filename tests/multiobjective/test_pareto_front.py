import pytest
from hypothesis import given
from hypothesis import strategies as st

from geoplan.errors import PlanCheckError
from geoplan.monitor import Monitor
from geoplan.multiobjective.epsilon_constraint import Step, describe_front, pareto_front
from geoplan.solver import Proof, Search


def worst_within_gap(pairs):
    """A solver over listed plans that uses all the slack which its gap allows."""

    def solve(limit, search):
        allowed = [pair for pair in pairs if pair[1] < limit]
        if not allowed:
            return Step(Proof("infeasible"))
        best = min(allowed)[0]
        pair = max(pair for pair in allowed if pair[0] * (1 - search.gap) <= best)
        return Step(Proof.of(pair[0], best, search.gap), pair, pair[1])

    return solve


@given(st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9)), min_size=1), st.booleans())
def test_the_front_is_exactly_the_undominated_pairs(pairs, with_floor):
    floor = min(second for _, second in pairs) if with_floor else None
    front = pareto_front(worst_within_gap(pairs), Search(), floor=floor)
    expected = {
        a for a in pairs if not any(b != a and b[0] <= a[0] and b[1] <= a[1] for b in pairs)
    }
    assert [point.plan for point in front.points] == sorted(expected)
    assert front.complete and front.status == "optimal"
    assert front.ideal == tuple(map(min, zip(*expected, strict=True)))
    assert front.nadir == tuple(map(max, zip(*expected, strict=True)))


def test_the_default_gap_loses_no_plan_and_a_loose_one_is_admitted():
    solve = worst_within_gap([(100_000, 9), (100_001, 5)])
    assert len(pareto_front(solve, Search()).points) == 2
    loose = pareto_front(solve, Search(gap=0.01))
    assert (len(loose.points), loose.status, loose.complete) == (1, "optimal", False)
    assert "may be missing" in describe_front(loose)


def test_stop_keeps_the_plans_so_far():
    monitor = Monitor(lambda progress: monitor.stop())
    front = pareto_front(worst_within_gap([(1, 9), (2, 5)]), Search(monitor=monitor))
    assert (len(front.points), front.status, front.complete) == (1, "feasible", False)
    assert "incomplete" in describe_front(front)


@pytest.mark.parametrize("status", ["infeasible", "no-solution"])
def test_no_plan_at_all(status):
    front = pareto_front(lambda limit, search: Step(Proof(status)), Search())
    assert (front.points, front.status, front.complete) == ((), status, False)


def test_a_plan_beyond_its_limit_is_refused():
    with pytest.raises(PlanCheckError):
        pareto_front(lambda limit, search: Step(Proof.of(1, 1, 0), "plan", 5), Search())

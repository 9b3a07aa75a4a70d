"""Goals, the payoff table, the sweep and fronts on a toy model, against listing every plan."""

import itertools

import numpy as np
import pytest

from geoplan.errors import InputError, PlanCheckError
from geoplan.monitor import Monitor
from geoplan.multiobjective.floors import optimum_with_floors
from geoplan.multiobjective.goal_programming import Goal, goal_plan
from geoplan.multiobjective.pareto_front import front_of
from geoplan.multiobjective.payoff_table import optimum
from geoplan.multiobjective.problem import Formulation, MultiModel, exact_maximum
from geoplan.multiobjective.weight_sweep import weight_grid, weight_sweep
from geoplan.solver import Search
from geoplan.solver.programme import Programme

NAMES = ("cost", "worst", "joy")
SIGNS = np.array([1, 1, -1])


def values_of(items):
    return np.array([items[:, 0].sum(), items[:, 1].max(), items[:, 2].sum()], dtype=float)


def pick_two(items, exact=True):
    def part():
        model, rows = Programme(), np.arange(len(items))
        take = model.add_columns(np.zeros(len(items)), 0, 1, integer=True)
        model.add_sums(1, (0, take, 1), lower=2, upper=2)
        sizes = rows, take, items[:, 1]
        if exact:
            worst = exact_maximum(model, len(items), sizes, largest=9)
        else:
            worst = model.add_columns([0])
            model.add_sums(len(items), sizes, (rows, worst, -1), upper=0)

        def read(levels):
            taken = levels[take] > 0.5
            return taken, dict(zip(NAMES, values_of(items[taken]), strict=True))

        terms = (0, take, items[:, 0]), (0, worst, 1), (0, take, items[:, 2])
        return Formulation(model, dict(zip(NAMES, map(model.total, terms), strict=True)), read)

    return part


def toy(seed):
    """Two parts, and the losses of every plan."""
    tables = np.random.default_rng(seed).integers(0, 10, (2, 5, 3))
    parts = tuple(map(pick_two, tables))
    pairs = [list(pair) for pair in itertools.combinations(range(5), 2)]
    every = [values_of(tables[0][a]) + values_of(tables[1][b]) for a in pairs for b in pairs]
    return MultiModel(NAMES, parts, frozenset({"joy"})), np.array(every) * SIGNS


def payoff_rows(every):
    orders = [(0, 1, 2), (1, 0, 2), (2, 0, 1)]
    return np.array([min(every, key=lambda row: tuple(row[list(order)])) for order in orders])


def rates_of(weights, every):
    ranges = np.ptp(payoff_rows(every), axis=0)
    return np.divide(weights, ranges, out=np.zeros(3), where=ranges > 0)


def dominated(losses, every):
    return ((every <= losses).all(axis=1) & (every < losses).any(axis=1)).any()


@pytest.mark.parametrize("seed", range(6))
def test_goals_reach_the_least_deviation_and_are_never_dominated(seed):
    model, every = toy(seed)
    rng = np.random.default_rng(seed)
    weights = rng.integers(0, 4, 3) + np.array([1, 0, 0])
    levels = [rng.uniform(0, 30, rng.integers(0, 3)).round(1) for _ in NAMES]
    goals = [Goal(n, w, tuple(some)) for n, w, some in zip(NAMES, weights, levels, strict=True)]
    found = goal_plan(model, goals, Search())
    rows = payoff_rows(every)
    assert [
        model.losses(row.values).tolist() for row in found.payoff.rows.values()
    ] == rows.tolist()
    aims = [SIGNS[n] * some if len(some) else [rows[n, n]] for n, some in enumerate(levels)]
    misses = np.column_stack([abs(every[:, [n]] - aims[n]).min(axis=1) for n in range(3)])
    assert found.proof.status == "optimal"
    assert found.proof.objective == pytest.approx((misses @ rates_of(weights, every)).min())
    final = model.losses(found.candidate.values)
    assert (final <= model.losses(found.closest)).all()
    assert found.undominated and not dominated(final, every)


def test_a_loose_maximum_that_is_inflated_to_hit_a_level_is_caught():
    items = np.array([[1, 5, 0], [2, 4, 0], [3, 1, 0], [4, 1, 0]])
    model = MultiModel(NAMES, (pick_two(items, exact=False),))
    with pytest.raises(PlanCheckError, match="worst"):
        goal_plan(model, [Goal("cost"), Goal("worst", 1, (8,))], Search())


def test_one_objective_breaks_ties_by_the_others():
    model, every = toy(1)
    found = optimum(model, "joy", Search())
    assert model.losses(found.candidate.values).tolist() == payoff_rows(every)[2].tolist()
    assert (found.proof.status, found.proof.bound) == ("optimal", -every[:, 2].min())


def test_the_grid_has_every_weighting_once():
    grid = weight_grid(3)
    assert len({tuple(weights) for weights in grid}) == len(grid) == 171
    assert np.sum(grid, axis=1) == pytest.approx(1) and np.min(grid) == 0.05


def test_each_weighting_of_the_sweep_is_optimal_and_floors_decide_the_compromise():
    model, every = toy(3)
    most_joy = -every[:, 2].min()
    sweep = weight_sweep(model, Search(), floors={"joy": most_joy})
    assert (sweep.status, sum(len(plan.runs) for plan in sweep.plans)) == ("optimal", 171)
    losses = [model.losses(plan.candidate.values) for plan in sweep.plans]
    assert len({tuple(row) for row in losses}) == len(losses) > 1
    for plan, own in zip(sweep.plans, losses, strict=True):
        assert not dominated(own, every)
        for run in plan.runs:
            rates = rates_of(np.array(list(run.weights.values())), every)
            assert own @ rates == pytest.approx((every @ rates).min())
    assert sweep.plans[sweep.recommended].candidate.values["joy"] == most_joy


def test_a_stopped_sweep_keeps_its_plans_and_claims_no_proof():
    monitor = Monitor(lambda progress: progress.stage.startswith("Weighting 3 ") and monitor.stop())
    sweep = weight_sweep(toy(3)[0], Search(monitor=monitor), floors={"cost": -1})
    assert (sweep.status, sweep.solved, sweep.recommended) == ("feasible", 3, None)
    assert sweep.plans


@pytest.mark.parametrize(("seed", "second"), [(0, 1), (2, 2), (4, 2)])
def test_the_front_of_two_named_objectives(seed, second):
    model, every = toy(seed)
    front = front_of(model, "cost", NAMES[second], Search())
    pairs = every[:, [0, second]]
    expected = sorted({tuple(pair) for pair in pairs if not dominated(pair, pairs)})
    assert [(point.first, point.second) for point in front.points] == expected
    assert front.complete
    assert not any(dominated(model.losses(point.plan.values), every) for point in front.points)


@pytest.mark.parametrize(
    "goals", [[Goal("speed")], [Goal("cost", 0)], [Goal("cost", -1)], [Goal("joy"), Goal("joy")]]
)
def test_bad_goals_are_refused(goals):
    with pytest.raises(InputError):
        goal_plan(toy(0)[0], goals, Search())


@pytest.mark.parametrize(("floor", "joy"), [(2 * 10**9 + 3, 18), (2 * 10**9 + 2, 10)])
def test_a_floor_holds_to_the_last_unit(floor, joy):
    items = np.array([[10**9, 1, 1], [10**9 + 1, 1, 9], [10**9 + 2, 1, 9]])
    model = MultiModel(NAMES, (pick_two(items),), frozenset({"joy"}))
    best = optimum_with_floors(model, "joy", {"cost": floor}, Search(gap=0))
    assert (best.proof.status, best.proof.objective) == ("optimal", joy)
    assert best.candidate.values["cost"] <= floor

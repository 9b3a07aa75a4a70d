"""The methods that apply to every network problem."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from typing import Any, TypedDict, Unpack

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.multiobjective import goal_programming as goals
from geoplan.multiobjective import pareto_front as fronts
from geoplan.multiobjective import payoff_table as payoff
from geoplan.multiobjective import weight_sweep as sweep
from geoplan.multiobjective.epsilon_constraint import Front
from geoplan.multiobjective.problem import Candidate, MultiModel, Optimum
from geoplan.network.distribution.problem import DistributionProblem
from geoplan.network.distribution.solving import distribution_causes, distribution_model
from geoplan.network.returns.formulation import returns_model
from geoplan.network.returns.infeasibility import returns_causes
from geoplan.network.returns.problem import ReturnsProblem
from geoplan.network.waste.infeasibility import waste_causes
from geoplan.network.waste.problem import WasteProblem
from geoplan.network.waste.solving import waste_model
from geoplan.solver.proof import Cause, Search, checked_search

Problem = DistributionProblem | ReturnsProblem | WasteProblem


class SearchKeywords(TypedDict, total=False):
    """The keyword arguments that every method takes."""

    gap: float
    time_limit: float | None
    seed: int
    monitor: Monitor


def model_of(problem: Problem) -> MultiModel[Any]:
    if isinstance(problem, DistributionProblem):
        return distribution_model(problem)
    return returns_model(problem) if isinstance(problem, ReturnsProblem) else waste_model(problem)


def best_plan(
    problem: Problem, objective: str = "cost", **keywords: Unpack[SearchKeywords]
) -> Optimum[Any]:
    """The best plan for one objective."""
    model = model_of(problem)
    goals.check_objective(model, objective)
    return payoff.optimum(model, objective, checked_search(**keywords))


def pareto_front(
    problem: Problem, first: str = "cost", second: str = "time", **keywords: Unpack[SearchKeywords]
) -> Front[Candidate[Any]]:
    """Every plan that no other beats in both objectives. A point's `plan.values` holds them."""
    model = _with_trade_offs(problem)
    goals.check_objective(model, first)
    goals.check_objective(model, second)
    if first == second:
        raise InputError("A front needs two different objectives.", "Name another.", value=second)
    return fronts.front_of(model, first, second, checked_search(**keywords))


def goal_plan(
    problem: Problem, aims: Sequence[goals.Goal], **keywords: Unpack[SearchKeywords]
) -> goals.GoalPlan[Any]:
    """The plan closest to the goals, improved until nothing dominates it."""
    return goals.goal_plan(_with_trade_offs(problem), aims, checked_search(**keywords))


def weight_sweep(
    problem: Problem,
    aims: Sequence[goals.Goal] = (),
    *,
    floors: Mapping[str, float] | None = None,
    **keywords: Unpack[SearchKeywords],
) -> sweep.Sweep[Any]:
    """Goal programming under all weights in steps of 5%, and the compromise among its plans."""
    return sweep.weight_sweep(
        _with_trade_offs(problem), checked_search(**keywords), goals=aims, floors=floors
    )


def shortfalls(problem: Problem, *, monitor: Monitor | None = None) -> tuple[Cause, ...]:
    """What keeps an infeasible problem from having a plan, and by how much."""
    search = Search(monitor=monitor or Monitor())
    if isinstance(problem, DistributionProblem):
        return tuple(distribution_causes(problem, search))
    if isinstance(problem, ReturnsProblem):
        return tuple(returns_causes(problem, search))
    return tuple(waste_causes(problem, search))


def _with_trade_offs(problem: Problem) -> MultiModel[Any]:
    if isinstance(problem, WasteProblem):
        raise InputError("The waste network has one objective, its cost.", "Use best_plan.")
    return model_of(problem)

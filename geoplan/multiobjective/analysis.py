"""Runs the method that the request asks for."""

from __future__ import annotations

from geoplan.analyses.declaration import Request
from geoplan.errors import InputError
from geoplan.multiobjective.epsilon_constraint import Plan
from geoplan.multiobjective.options import FLOOR, GOALS, PARETO, SWEEP, floors_of, goals_of
from geoplan.multiobjective.results.goal_programming import goal_result
from geoplan.multiobjective.results.pareto_front import front_result
from geoplan.multiobjective.results.presenter import Presenter
from geoplan.multiobjective.results.single_objective import single_result
from geoplan.multiobjective.results.weight_sweep import sweep_result
from geoplan.results import Result
from geoplan.solver.proof import Search


def trade_off(request: Request, presenter: Presenter[Plan], search: Search) -> Result:
    """A front, a sweep, the plan for some goals, or else the best plan for one objective.

    The options `objective` and `against`, where the analysis has them, name the objectives.
    """
    options, names = request.options, presenter.model.objectives
    _refuse_two_methods(request)
    floors = floors_of(request, presenter.objectives)
    table = request.tables.get(GOALS.name)
    goals = [] if table is None else goals_of(table, presenter.objectives)
    first = options.get("objective") or names[0]
    if options.get(PARETO.name):
        second = options.get("against") or next(name for name in names if name != first)
        if second == first:
            remedy = "Name another with --against or --objective."
            raise InputError("A front needs two different objectives.", remedy, value=second)
        return front_result(presenter, first, second, floors, search)
    if options.get(SWEEP.name):
        return sweep_result(presenter, goals, floors, search)
    if table is not None:
        return goal_result(presenter, goals, search)
    return single_result(presenter, first, floors, search)


def _refuse_two_methods(request: Request) -> None:
    given = {name for name, value in request.options.items() if value} | set(request.tables)
    clashes = [
        (PARETO.name, SWEEP.name),
        (PARETO.name, GOALS.name),
        ("objective", SWEEP.name),
        ("objective", GOALS.name),
    ]
    if SWEEP.name not in given:
        clashes.append((FLOOR.name, GOALS.name))
    for one, other in clashes:
        if one in given and other in given:
            raise InputError(f"--{one} and --{other} ask for different things.", "Leave one out.")
    if "against" in given and PARETO.name not in given:
        raise InputError("--against names a front's second objective.", "Add --pareto.")

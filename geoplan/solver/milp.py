"""Runs a PuLP model on HiGHS, the same way on PuLP 3 and 4.

The model goes to HiGHS directly, because PuLP's own bridge reports a time-out as optimal, loses
the bound and ignores a warm start.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from typing import Any, Literal

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray

from geoplan.errors import PlanCheckError
from geoplan.solver.proof import Search, Status, relative_gap

Kind = Literal["Continuous", "Integer"]
Expression = Any
Variable = Any

_Ending = highspy.HighsModelStatus
_NO_PLAN_EXISTS = (_Ending.kInfeasible, _Ending.kUnboundedOrInfeasible)
_CUT_SHORT = (_Ending.kTimeLimit, _Ending.kInterrupt, _Ending.kSolutionLimit)


@dataclass(frozen=True)
class Solution:
    """What HiGHS found. Callers recheck it, and judge it with `Proof.of`."""

    status: Status
    objective: float | None = None
    bound: float | None = None
    by_name: Mapping[str, float] = field(default_factory=dict)

    @property
    def has_plan(self) -> bool:
        return self.status in ("optimal", "feasible")

    def values(self, variables: Iterable[Variable]) -> NDArray[np.float64]:
        return np.array([self.by_name.get(v.name, 0.0) for v in variables], dtype=float)

    def value(self, expression: Expression) -> float:
        linear = pulp.lpSum([expression])
        terms = (factor * self.by_name.get(v.name, 0.0) for v, factor in linear.items())
        return float(linear.constant + math.fsum(terms))


def new_model(name: str, *, maximise: bool = False) -> pulp.LpProblem:
    return pulp.LpProblem(name, pulp.LpMaximize if maximise else pulp.LpMinimize)


def weighted_sum(variables: Iterable[Variable], factors: Iterable[float]) -> Expression:
    """Σ factor × variable over distinct variables, far faster than `lpSum` of products."""
    terms = [(v, float(factor)) for v, factor in zip(variables, factors, strict=True)]
    if not terms:
        return pulp.lpSum([])
    from_list: Any = getattr(pulp.LpAffineExpression, "from_list", pulp.LpAffineExpression)
    return from_list(terms)


def solve_milp(
    model: pulp.LpProblem,
    search: Search,
    *,
    start: Mapping[str, float] | None = None,
    stage: str = "Solving",
    options: Mapping[str, object] | None = None,
    figures: bool = True,
) -> Solution:
    """Solve within the search's gap and time. `start` maps variables' names to a known plan.

    Without `figures`, progress leaves out an objective that would mean nothing to the user.
    """
    if search.over:
        return Solution("no-solution")
    names, lp = to_highs(model)
    if not names:
        holds = all(low <= 0 <= up for low, up in zip(lp.row_lower_, lp.row_upper_, strict=True))
        return Solution("optimal", lp.offset_, lp.offset_) if holds else Solution("infeasible")
    scale = _objective_scale(np.asarray(lp.col_cost_))
    lp.col_cost_, lp.offset_ = np.asarray(lp.col_cost_) * scale, lp.offset_ * scale
    highs = highspy.Highs()
    settings: dict[str, Any] = {
        "output_flag": False,
        "mip_rel_gap": search.gap,
        "mip_abs_gap": 0.0,
        "random_seed": search.seed % 2**31,
        "time_limit": search.seconds_left,
        **(options or {}),
    }
    for name, setting in settings.items():
        highs.setOptionValue(name, setting)
    highs.passModel(lp)
    if start:
        known = [index for index, name in enumerate(names) if name in start]
        levels = np.array([start[names[index]] for index in known], dtype=float)
        highs.setSolution(len(known), np.array(known, dtype=np.int32), levels)
    _run(highs, search, stage, scale if figures else math.nan)
    return _read_solution(highs, names, scale, is_mip=bool(len(lp.integrality_)))


def to_highs(model: pulp.LpProblem) -> tuple[list[str], highspy.HighsLp]:
    variables = list(model.variables())
    position = {variable.name: index for index, variable in enumerate(variables)}
    starts, columns, factors, lower, upper = [0], [], [], [], []
    for constraint in model.constraints():
        for variable, factor in constraint.items():
            columns.append(position[variable.name])
            factors.append(factor)
        starts.append(len(columns))
        lower.append(_or(constraint.getLb(), -math.inf))
        upper.append(_or(constraint.getUb(), math.inf))
    costs = np.zeros(len(variables))
    lp = highspy.HighsLp()
    if model.objective is not None:
        lp.offset_ = model.objective.constant
        for variable, factor in model.objective.items():
            costs[position[variable.name]] = factor
    lp.num_col_, lp.num_row_ = len(variables), len(lower)
    lp.col_cost_ = costs
    lp.col_lower_ = np.array([_or(v.lowBound, -math.inf) for v in variables])
    lp.col_upper_ = np.array([_or(v.upBound, math.inf) for v in variables])
    lp.row_lower_, lp.row_upper_ = np.array(lower), np.array(upper)
    lp.a_matrix_.format_ = highspy.MatrixFormat.kRowwise
    lp.a_matrix_.start_, lp.a_matrix_.index_, lp.a_matrix_.value_ = starts, columns, factors
    kinds = highspy.HighsVarType
    whole = [v.cat != pulp.LpContinuous for v in variables]
    if any(whole):
        lp.integrality_ = [kinds.kInteger if flag else kinds.kContinuous for flag in whole]
    if model.sense == pulp.LpMaximize:
        lp.sense_ = highspy.ObjSense.kMaximize
    return list(position), lp


def _objective_scale(costs: NDArray[np.float64]) -> float:
    """HiGHS's tolerances are absolute, so bring the typical cost near 1 to a million, exactly."""
    if not costs.any():
        return 1.0
    typical = float(np.median(np.abs(costs[costs != 0])))
    return float(2.0 ** round(math.log2(min(max(typical, 1.0), 1e6) / typical)))


def _or(limit: float | None, default: float) -> float:
    return default if limit is None else float(limit)


def _run(highs: highspy.Highs, search: Search, stage: str, scale: float) -> None:
    """Run on a thread of its own, so that this one stays free for Ctrl-C and progress."""
    state: dict[str, float] = {}
    abandoned = threading.Event()

    def poll(event: Any) -> None:
        if search.over or abandoned.is_set():
            event.interrupt()

    def poll_mip(event: Any) -> None:
        state["objective"] = event.data_out.mip_primal_bound / scale
        state["bound"] = event.data_out.mip_dual_bound / scale
        poll(event)

    highs.cbMipInterrupt.subscribe(poll_mip)
    highs.cbIpmInterrupt.subscribe(poll)
    highs.cbSimplexInterrupt.subscribe(poll)
    worker = threading.Thread(target=highs.run)
    worker.start()
    try:
        worker.join(0.2)
        while worker.is_alive():
            objective, bound = state.get("objective", math.inf), state.get("bound", math.inf)
            search.monitor.progress(
                stage,
                objective=objective if math.isfinite(objective) else None,
                gap=relative_gap(objective, bound) if math.isfinite(objective - bound) else None,
            )
            worker.join(0.2)
    finally:
        abandoned.set()
        worker.join()


def _read_solution(
    highs: highspy.Highs, names: list[str], scale: float, *, is_mip: bool
) -> Solution:
    ending, info = highs.getModelStatus(), highs.getInfo()
    if ending in _NO_PLAN_EXISTS:
        return Solution("infeasible")
    proven = ending == _Ending.kOptimal
    if not proven and ending not in _CUT_SHORT:
        raise PlanCheckError(
            f"The solver ended with '{highs.modelStatusToString(ending)}'. Numbers of very "
            "different sizes are the usual cause: look for a stand-in such as 999999999."
        )
    bound = info.mip_dual_bound if is_mip else info.objective_function_value if proven else None
    bound = bound / scale if bound is not None and math.isfinite(bound) else None
    if info.primal_solution_status != highspy.SolutionStatus.kSolutionStatusFeasible:
        return Solution("no-solution", bound=bound)
    levels = dict(zip(names, highs.getSolution().col_value, strict=True))
    status: Status = "optimal" if proven else "feasible"
    return Solution(status, info.objective_function_value / scale, bound, levels)

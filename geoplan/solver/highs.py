"""The door to HiGHS: its options, Stop and the time limit, and what its statuses mean.

Models go to it directly, because PuLP's bridge reports a time-out as optimal, loses the bound
and ignores a warm start.
"""

from __future__ import annotations

import math
import threading
from collections.abc import Callable, Mapping
from typing import Any

import highspy
import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import PlanCheckError
from geoplan.solver.programme import Programme
from geoplan.solver.proof import Search, Status

_Ending = highspy.HighsModelStatus
_NO_PLAN_EXISTS = (_Ending.kInfeasible, _Ending.kUnboundedOrInfeasible)
_CUT_SHORT = (_Ending.kTimeLimit, _Ending.kInterrupt, _Ending.kSolutionLimit)


def loaded(programme: Programme, options: Mapping[str, object]) -> Any:
    """A HiGHS that holds this programme as it is."""
    highs: Any = highspy.Highs()
    for name, setting in {"output_flag": False, **options}.items():
        highs.setOptionValue(name, setting)
    matrix = programme.matrix
    highs.passModel(
        *(len(programme.costs), len(programme.row_lower), matrix.nnz),
        int(highspy.MatrixFormat.kRowwise),
        int(highspy.ObjSense.kMaximize if programme.maximise else highspy.ObjSense.kMinimize),
        *(programme.offset, programme.costs, programme.lower, programme.upper),
        *(programme.row_lower, programme.row_upper, matrix.indptr, matrix.indices, matrix.data),
        programme.integer.astype(np.int32),
    )
    return highs


def status_of(highs: Any) -> Status:
    ending = highs.getModelStatus()
    if ending == _Ending.kOptimal:
        return "optimal"
    if ending in _NO_PLAN_EXISTS:
        return "infeasible"
    if ending not in _CUT_SHORT:
        raise PlanCheckError(
            f"The solver ended with '{highs.modelStatusToString(ending)}'. Numbers of very "
            "different sizes are the usual cause: look for a stand-in such as 999999999."
        )
    found = highs.getInfo().primal_solution_status == highspy.SolutionStatus.kSolutionStatusFeasible
    return "feasible" if found else "no-solution"


def run(
    programme: Programme,
    search: Search,
    options: Mapping[str, object],
    start: Floats,
    report: Callable[[float, float], None],
) -> tuple[Status, Floats, float]:
    """Minimise: the status, the levels and a bound. `report` gets the objective and the bound."""
    terms = {"mip_rel_gap": search.gap, "random_seed": search.seed % 2**31}
    highs = loaded(programme, {**terms, "time_limit": search.seconds_left, **options})
    if len(known := np.flatnonzero(~np.isnan(start))):
        highs.setSolution(len(known), known.astype(np.int32), start[known])
    _run_aside(highs, search, report)
    status, info = status_of(highs), highs.getInfo()
    bound = info.objective_function_value if status == "optimal" else -math.inf
    if programme.integer.any():
        bound = info.mip_dual_bound if math.isfinite(info.mip_dual_bound) else -math.inf
    levels = np.array(highs.getSolution().col_value)
    return status, levels, math.inf if status == "infeasible" else bound


def _run_aside(highs: Any, search: Search, report: Callable[[float, float], None]) -> None:
    """Run on a thread of its own, so that this one stays free for Ctrl-C and progress."""
    figures = [math.inf, -math.inf]
    abandoned = threading.Event()

    def poll(event: Any) -> None:
        if search.over or abandoned.is_set():
            event.interrupt()

    def poll_mip(event: Any) -> None:
        figures[:] = event.data_out.mip_primal_bound, event.data_out.mip_dual_bound
        poll(event)

    highs.cbMipInterrupt.subscribe(poll_mip)
    highs.cbIpmInterrupt.subscribe(poll)
    highs.cbSimplexInterrupt.subscribe(poll)
    worker = threading.Thread(target=highs.run)
    worker.start()
    try:
        worker.join(0.2)
        while worker.is_alive():
            report(*figures)
            worker.join(0.2)
    finally:
        abandoned.set()
        worker.join()

"""Capacitated tours: exact where all tours can be listed, else a search with a bound."""

from __future__ import annotations

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import TypeVar

import numpy as np
from numpy.typing import ArrayLike

from geoplan.arrays import Indices
from geoplan.monitor import Monitor
from geoplan.routing.selection.infeasibility import explain
from geoplan.routing.selection.set_partitioning import Selection, choose
from geoplan.routing.tours.bounds import Bounds, simple_bound
from geoplan.routing.tours.encoding import Encoding, PlainEncoding
from geoplan.routing.tours.enumeration import all_tours
from geoplan.routing.tours.from_arrays import make_problem
from geoplan.routing.tours.infeasibility import evident_causes
from geoplan.routing.tours.local_search import Pool, search_tours
from geoplan.routing.tours.problem import Tour, TourPlan, TourProblem, rechecked, total_cost
from geoplan.solver.proof import DEFAULT_GAP, Cause, Proof, Search, relative_gap
from geoplan.wording import counted, quoted

_Problem = TypeVar("_Problem", bound=TourProblem)

_RECOMBINED = 500
_MOST_FOR_RESTARTS = 150
_NOT_FOUND = Cause(
    "The search found no tours within these limits, though some may exist. "
    "Allow more vehicles or a longer shift, or more effort and time."
)


def plan_tours(
    distances: ArrayLike,
    loads: ArrayLike,
    capacity: float,
    *,
    minutes: ArrayLike | None = None,
    stop_minutes: ArrayLike = 0.0,
    max_shift: float | None = None,
    vehicles: ArrayLike | None = None,
    distance_cost: float = 1.0,
    vehicle_cost: float = 0.0,
    effort: float = 1.0,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> TourPlan:
    """The cheapest tours that bring each customer its load in one visit.

    `distances` and `minutes` are square, from row to column. Their last rows are the customers,
    one for each of `loads`; the rows before are sites. A tour ends at the site where it began.
    `vehicles` is the most tours of each site. `effort` multiplies the length of the search.
    """
    problem = make_problem(
        distances,
        loads,
        capacity,
        minutes=minutes,
        stop_minutes=stop_minutes,
        max_shift=max_shift,
        vehicles=vehicles,
        distance_cost=distance_cost,
        vehicle_cost=vehicle_cost,
    )
    return solve_tours(problem, Search(gap, time_limit, seed, monitor or Monitor()), effort)


def solve_tours(problem: TourProblem, search: Search, effort: float = 1.0) -> TourPlan:
    if causes := tuple(evident_causes(problem)):
        return TourPlan(Proof("infeasible"), causes=causes)
    tours = search_tours(problem, search, first_steps(problem))
    bound = simple_bound(problem)
    if (listed := all_tours(problem, search)) is not None:
        best = best_of_listed(problem, tours, listed, search, explain)
        if best.proof.status == "infeasible":
            return best
        tours, bound = list(best.tours), max(bound, best.proof.bound or 0)
    else:
        bound = Bounds(problem, tours).of(problem, search.with_share_of_time(0.25))
        # With no plan yet, time is kept back to find whom the tours cannot take in.
        tours = improved(
            problem, tours, bound, search if tours else search.with_share_of_time(0.85), effort
        )
    if not tours:
        encoding = PlainEncoding(problem, may_skip=True)
        tours = search_tours(problem, search, first_steps(problem), encoding=encoding)
    return plan_or_left_out(problem, tours, bound, search)


def best_of_listed(
    problem: TourProblem,
    start: list[Tour],
    listed: list[Tour],
    search: Search,
    causes_of: Callable[[Selection, Search], tuple[Cause, ...]],
) -> TourPlan:
    tours = [*start, *listed]
    selection = as_selection(problem, tours)
    choice = choose(selection, search, start=range(len(start)))
    causes = causes_of(selection, search) if choice.proof.status == "infeasible" else ()
    return TourPlan(choice.proof, tuple(tours[row] for row in choice.chosen), causes)


def plan_or_left_out(
    problem: TourProblem, tours: list[Tour], bound: float, search: Search
) -> TourPlan:
    """Tours that miss some customers are no plan, but they show who is hard to serve."""
    if not (missed := as_selection(problem, tours).unserved()):
        return checked_plan(problem, tours, bound, search)
    text = (
        f"It found tours for all but {counted(len(missed), 'customer')}, for whom no vehicle had "
        f"the time or the room: {quoted(missed)}."
    )
    causes = (_NOT_FOUND, Cause(text, "customers", missed)) if tours else (_NOT_FOUND,)
    return TourPlan(
        Proof("no-solution", bound=bound if math.isfinite(bound) else None), causes=causes
    )


def solve_by_site(
    problem: _Problem,
    site_of: Indices,
    search: Search,
    effort: float,
    solve: Callable[[_Problem, Search, float], TourPlan],
    causes_of: Callable[[_Problem], Iterable[Cause]],
) -> TourPlan:
    """Each customer stays with its site, so each site is a problem of its own."""
    groups = {int(site): np.flatnonzero(site_of == site) for site in np.unique(site_of)}
    parts = {site: problem.part(site, rows) for site, rows in groups.items()}
    causes = tuple(
        replace(cause, message=f"For the tours from {part.site_ids[0]}: {cause.message}")
        for part in parts.values()
        for cause in causes_of(part)
    )
    if causes:
        return TourPlan(Proof("infeasible"), causes=causes)
    tours, bound, left = [], 0.0, problem.customers
    for site, rows in groups.items():
        plan = solve(parts[site], search.with_share_of_time(len(rows) / left), effort)
        if not plan.proof.has_plan:
            return replace(plan, proof=Proof(plan.proof.status))
        tours += [problem.from_part(site, rows, tour) for tour in plan.tours]
        bound, left = bound + (plan.proof.bound or 0), left - len(rows)
    return checked_plan(problem, tours, bound, search)


def checked_plan(problem: TourProblem, tours: list[Tour], bound: float, search: Search) -> TourPlan:
    checked = rechecked(problem, tours)
    return TourPlan(Proof.of(total_cost(checked), bound, search.gap), checked)


def first_steps(problem: TourProblem) -> int:
    return min(20 * problem.customers, 500)


def steps_for(problem: TourProblem, effort: float) -> int:
    return math.ceil(effort * min(problem.customers * (40 + problem.customers), 12_000))


def as_selection(problem: TourProblem, tours: Sequence[Tour]) -> Selection:
    fleets, free = problem.fleet_limits(tours), np.zeros(problem.sites)
    return Selection(tours, problem.customer_ids, problem.site_ids, free, limits=fleets)


def improved(
    problem: TourProblem,
    tours: list[Tour],
    bound: float,
    search: Search,
    effort: float,
    encoding: Encoding | None = None,
) -> list[Tour]:
    """Search, and then let the selection MILP recombine the best tours that were met."""
    pool, steps = Pool(), steps_for(problem, effort)
    # One long search may stay in a poor valley. A large problem needs all steps to reach one.
    starts = [tours, [], []] if problem.customers <= _MOST_FOR_RESTARTS else [tours]
    plans = [tours]
    for turn, start in enumerate(starts):
        own = replace(
            search.with_share_of_time(0.9 / (len(starts) - turn)), seed=search.seed + 7919 * turn
        )
        stage = f"Planning tours, search {turn + 1} of {len(starts)}"
        count = math.ceil(steps / len(starts))
        plans.append(
            search_tours(
                problem,
                own,
                count,
                start=start,
                bound=bound,
                pool=pool,
                stage=stage,
                encoding=encoding,
            )
        )
        tours = min(filter(None, plans), key=total_cost, default=[])
        if search.over or (tours and relative_gap(total_cost(tours), bound) <= search.gap):
            return tours
    if not tours:
        return tours
    met = [*tours, *(tour for plan in plans for tour in plan), *pool.best(_RECOMBINED)]
    choice = choose(as_selection(problem, met), search, start=range(len(tours)), most_nodes=20)
    return [met[row] for row in choice.chosen]

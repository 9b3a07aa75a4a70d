"""Which customers a fleet cannot serve, and why."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from geoplan.arrays import Floats
from geoplan.routing.selection.set_partitioning import Selection, SelectionMilp
from geoplan.routing.tours.fleet.clock import clock
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.solver.limits import fits, shortfall
from geoplan.solver.milp import solve_milp
from geoplan.solver.proof import Cause, Search
from geoplan.wording import as_given, counted, quoted, rounded_up


def evident_fleet_causes(problem: FleetProblem) -> Iterator[Cause]:
    """What rules out a plan, seen without a search."""
    if not problem.types:
        yield Cause("No site may open and has a vehicle.", "sites", problem.site_ids)
        return
    yield from _hopeless_customers(problem)
    if not any(kind.unload_at for kind in problem.types):
        room = math.fsum(kind.capacity * kind.count for kind in within_sites(problem).types)
        for name, amounts in (("loads", problem.loads), ("pickups", problem.pickups)):
            if not fits(total := math.fsum(amounts), room):
                yield Cause(
                    f"The {name} of {as_given(total)} are {rounded_up(shortfall(total, room))} "
                    'more than all vehicles carry. Add vehicles, or sites to "unload_at".',
                    amount=shortfall(total, room),
                )


def within_sites(problem: FleetProblem) -> FleetProblem:
    """With no more vehicles at a site than it may send out: its largest ones."""
    left, types = problem.vehicles.copy(), list(problem.types)
    for row, kind in sorted(enumerate(types), key=lambda pair: -pair[1].capacity):
        if left[kind.site] < math.inf:
            types[row] = replace(kind, count=min(kind.count, float(left[kind.site])))
            left[kind.site] -= types[row].count
    return replace(problem, types=tuple(types))


def _hopeless_customers(problem: FleetProblem) -> Iterator[Cause]:
    """Each test keeps the vehicle types that pass it. It blames those who lose their last."""
    types, homes = problem.types, {kind.site for kind in problem.types}
    minutes = np.where(np.isinf(problem.distances), np.inf, problem.minutes)
    ways = {site: (_least(minutes, site), _least(minutes.T, site)) for site in homes}
    out, back = np.array([ways[kind.site] for kind in types])[..., problem.sites :].swapaxes(0, 1)
    capacity, leaves, returns = np.array(
        [(kind.capacity, kind.earliest, kind.latest) for kind in types]
    ).T[..., None]
    amounts = np.maximum(problem.loads, problem.pickups) + np.zeros(out.shape)
    is_cut_off = np.isinf(out + back)
    out, back = np.where(is_cut_off, 0, out), np.where(is_cut_off, 0, back)
    end = np.maximum(leaves + out, problem.earliest) + problem.stop_minutes + back
    can_serve = np.ones(out.shape, dtype=bool)
    for need, limit, text, shown in (
        (is_cut_off * 1.0, 0.0, "No way leads from a vehicle's site to {who} and back.", str),
        (
            amounts,
            capacity,
            "No vehicle can carry the load or pickup of {who}. {worst} needs a capacity of "
            "{need}, not {limit}. Add a larger vehicle, or split such a customer into rows.",
            rounded_up,
        ),
        (
            leaves + out,
            problem.latest,
            "No vehicle that is large enough can reach {who} in time. {worst} must be reached by "
            "{limit}, and cannot be before {need}.",
            clock,
        ),
        (
            end,
            returns,
            "No suitable vehicle can serve {who} and be back in time. From {worst} it is due back "
            "by {limit}, and cannot be before {need}.",
            clock,
        ),
        (
            out + problem.stop_minutes + back,
            problem.max_shift,
            "Even alone, a trip to {who} outlasts the shift of {limit} minutes. "
            "That to {worst} takes at least {need}.",
            rounded_up,
        ),
    ):
        limits = np.broadcast_to(limit, need.shape)
        excess = np.where(can_serve, need - limits, np.inf)
        had_one = np.asarray(can_serve.any(axis=0))
        can_serve &= fits(need, limits)
        order = np.argsort(-excess.min(axis=0), kind="stable")
        if len(rows := order[(had_one & ~can_serve.any(axis=0))[order]]):
            ids = tuple(problem.customer_ids[row] for row in rows)
            worst = excess[:, rows[0]].argmin(), rows[0]
            needed, most = float(need[worst]), float(limits[worst])
            is_time = shown is clock
            message = text.format(
                who=quoted(ids),
                worst=quoted(ids[:1]),
                need=shown(math.ceil(needed - 1e-9) if is_time else needed),
                limit=shown(math.floor(most) if is_time else most),
            )
            yield Cause(
                message, "customers", ids, None if shown is str else shortfall(needed, most)
            )


def _least(legs: Floats, site: int) -> Floats:
    """From the site to each place, by way of any others, since a detour can be quicker."""
    reach = legs[site]
    while ((closer := (reach[:, None] + legs).min(axis=0)) < reach * (1 - 1e-13)).any():
        reach = np.minimum(reach, closer)
    return reach


def left_out_at_best(selection: Selection, search: Search) -> tuple[Cause, ...]:
    """For a selection of all allowed tours that has no plan."""
    ids = selection.customer_ids
    if missed := selection.unserved():
        text = f"No tour can serve {quoted(missed)} within the windows, capacities and shift."
        return (Cause(text, "customers", missed),)
    model = SelectionMilp(selection, may_skip=True)
    solution = solve_milp(model.programme, search, stage="Looking for the cause")
    if not solution.has_plan:
        return (Cause("The vehicles cannot serve everyone within the limits."),)
    missed = tuple(ids[int(row)] for row in np.flatnonzero(solution.levels[model.skips] > 0.5))
    text = (
        f"The vehicles are too few to serve everyone within the limits. Tours exist without "
        f"{counted(len(missed), 'customer')}: {quoted(missed)}. Add a vehicle, or loosen a limit."
    )
    return (Cause(text, "customers", missed),)

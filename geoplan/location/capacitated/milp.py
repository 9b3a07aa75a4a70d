"""Hands what the branch and bound has left open to HiGHS."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np

from geoplan.location.capacitated.flows import Solution, finish, solve_flow
from geoplan.location.capacitated.kernels import FREE, OPEN, SHUT, Mask
from geoplan.location.capacitated.parallel_search import ParallelSearch
from geoplan.location.capacitated.relaxation import Node
from geoplan.location.formulation import Formulation
from geoplan.location.problem import flags_at

_MOST_SETS = 30


def finish_with_milp(state: ParallelSearch, most_pairs: int) -> None:
    """A MILP for each set of sites that is left, if they are few; else one for all of them."""
    nodes, sets = sorted(state.open_nodes()), dict[bytes, list[Node]]()
    for node in nodes:
        sets.setdefault(node.states.tobytes(), []).append(node)
    few = len(sets) <= _MOST_SETS and not any((node.states == FREE).any() for node in nodes)
    parts = [_merged(group) for group in (sets.values() if few else [nodes])]
    state.replace_nodes(parts)
    for place, part in enumerate(parts):
        if part.bound >= state.best.cutoff or state.search.over:
            continue
        pairs = _pairs(state, part)
        if pairs.sum() > most_pairs:
            state.search.monitor.warn(
                f"With capacities, {pairs.sum():,} pairs of customer and site are too many to "
                "close the gap. Fewer candidates or a longest distance would let the proof go on."
            )
            return
        parts[place] = replace(part, bound=max(part.bound, _solve(state, part, pairs)))
        state.replace_nodes(parts)


def _merged(nodes: list[Node]) -> Node:
    """A node that holds all of these, of which the first has the least bound."""
    states = np.array([node.states for node in nodes])
    agreed = np.where((states == states[0]).all(axis=0), states[0], FREE).astype(np.int8)
    return replace(nodes[0], states=agreed, decisions=())


def _pairs(state: ParallelSearch, node: Node) -> Mask:
    """Sites × customers: the pairs that a better plan may use."""
    instance, best = state.instance, state.best
    pairs = np.isfinite(instance.costs) & np.append(node.states != SHUT, True)[:, None]
    if not instance.split and (node.states != FREE).all():
        flow = finish(solve_flow(instance, node.states == OPEN, np.zeros(len(pairs))))
        priced, room = flow.priced_costs(instance), best.target - flow.bound(instance)
        pairs[flow.sites] &= priced - priced.min(axis=0) <= max(room, 0.0)
    return np.asarray(pairs[:-1])


def _solve(state: ParallelSearch, node: Node, pairs: Mask) -> float:
    """Offers the node's best plan, and returns its bound."""
    problem, instance, known = state.problem, state.instance, state.best.solution
    count = len(problem.allowed)
    required = flags_at(instance.columns[node.states == OPEN], count)
    allowed = flags_at(instance.columns[node.states != SHUT], count)
    if not allowed.any():
        return math.inf
    usable = np.zeros(problem.matrix.shape, dtype=bool)
    usable[:, instance.columns] = pairs.T
    milp, start = Formulation(replace(problem, required=required, allowed=allowed), usable), None
    if known is not None and (node.states != np.where(known.opened, SHUT, OPEN)).all():
        start = known.as_plan(problem, instance, 0.0)
    elif known is not None:
        limit = instance.objective(known.cost + 1e-6 * instance.objective(known.cost))
        milp.model.add_cutoff(limit)
    # Its own figures hold only for this node.
    found = milp.solve(state.search, start, "Proving the plan", figures=False)
    if found.opened is not None:
        state.offer(Solution.of_plan(found, instance))
        state.report()
    if found.infeasible:
        return math.inf
    return 0.0 if found.bound is None else instance.objective(found.bound)

"""Closes the gap between the first plan and the bound, by methods that take turns.

Branching wins where a few choices decide everything, as with a small p. HiGHS wins where many
regions each hold a small doubt, which branching would multiply. Both gain from a better plan,
which is looked for where the best plan and the bound disagree. The effort doubles at each turn.
"""

from __future__ import annotations

import numpy as np

from geoplan.location.lagrangian.arrays import FREE, OPEN, SHUT, Floats, States
from geoplan.location.lagrangian.bound import Node
from geoplan.location.lagrangian.branch_and_bound import Tree
from geoplan.location.lagrangian.radius_formulation import solve_near_bound
from geoplan.location.lagrangian.search_state import Job

FIRST_EFFORT = 30_000_000


def close_gap(job: Job, states: States) -> None:
    job.stage = "Raising the bound"
    known = job.multipliers
    multipliers = first_multipliers(job, states) if known is None else known.copy()
    root = Node(states.copy(), multipliers, 0.0)
    tree = Tree(job, root, is_whole_problem=True)
    job.multipliers = root.multipliers
    tree.tighten_root()
    job.stage = "Closing the gap"
    effort = branching = float(FIRST_EFFORT)
    tightened_for, doubt = job.objective, 0.1
    while not tree.is_solved:
        before = tree.bound
        tree.search(branching)
        if tree.is_solved:
            return
        is_gaining = tree.bound - before > 0.05 * (job.cutoff - before)
        if not is_gaining:
            objective = job.objective
            _search_disagreements(tree, doubt, effort)
            doubt /= 1 if job.objective < objective else 3
        if job.objective < tightened_for:
            tree.tighten_root()
            tightened_for = job.objective
        if not tree.is_solved:
            tree.prove(solve_near_bound(tree, effort))
        effort, branching = 2 * effort, branching * (2 if is_gaining else 1.3)


def _search_disagreements(tree: Tree, doubt: float, effort: float) -> None:
    """Fix the sites on which the best plan and the root's shares agree, and search the rest."""
    job, part = tree.job, tree.root.copy()
    assert job.plan is not None
    agreed = (part.states == FREE) & (np.abs(tree.share - job.plan) < doubt)
    part.states[agreed] = np.where(job.plan[agreed], OPEN, SHUT)
    inner = Tree(job, part, is_whole_problem=False)
    inner.tighten_root()
    inner.search(effort / 10)
    if not inner.is_solved:
        solve_near_bound(inner, effort)


def first_multipliers(job: Job, states: States) -> Floats:
    """About halfway between each customer's nearest and second site in the best plan."""
    assert job.plan is not None
    core = job.core(states)
    is_open = job.plan[core.sites]
    multipliers = np.zeros(len(job.neighbours.floor))
    multipliers[core.customers] = 0.55 * core.paid(is_open) + 0.45 * core.second_paid(is_open)
    return multipliers

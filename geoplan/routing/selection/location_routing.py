"""Chooses sites and tours together, from a pool of tours for promising sets of sites."""

from __future__ import annotations

import heapq
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from geoplan.routing.selection.infeasibility import explain
from geoplan.routing.selection.set_partitioning import Choice, Selection, choose
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.bounds import Bounds
from geoplan.routing.tours.enumeration import all_tours
from geoplan.routing.tours.infeasibility import evident_causes
from geoplan.routing.tours.local_search import Pool, search_tours
from geoplan.routing.tours.problem import Tour, TourProblem, total_cost
from geoplan.routing.tours.solving import steps_for
from geoplan.solver.proof import Cause, Proof, Search

_SETS_TRIED = 12
_NODES = 50
Sites = frozenset[int]


@dataclass(frozen=True)
class PooledPlan:
    """`chosen` are positions in `pool`, which `is_complete` if it has every allowed tour."""

    proof: Proof
    pool: Sequence[Tour] = ()
    chosen: tuple[int, ...] = ()
    causes: tuple[Cause, ...] = ()
    is_complete: bool = False


def solve_pooled(
    problem: TourProblem, rules: SiteRules, search: Search, effort: float = 1.0
) -> PooledPlan:
    """A budget is on `cost` or else on the distance. The bound holds for tours in no pool too."""
    if causes := tuple(evident_causes(problem)):
        return PooledPlan(Proof("infeasible"), causes=causes)
    listed = all_tours(problem, search)
    if listed is None:
        pool, start = _pooled(problem, rules, search.with_share_of_time(0.5), effort)
        bound = _bound(problem, rules, start, search.with_share_of_time(0.4))
    else:
        pool, start, bound = listed, [], None
    pool = [*start, *pool]
    selection = _selection(problem, rules, pool)
    nodes = _NODES if listed is None else None
    choice = choose(selection, search, start=range(len(start)), most_nodes=nodes)
    if choice.proof.objective is None:
        return _no_plan(selection, choice, search, is_complete=listed is not None)
    proof = Proof.of(choice.proof.objective, bound, search.gap) if listed is None else choice.proof
    return PooledPlan(proof, pool, choice.chosen, is_complete=listed is not None)


def _no_plan(
    selection: Selection, choice: Choice, search: Search, *, is_complete: bool
) -> PooledPlan:
    causes = explain(selection, search) if choice.proof.status == "infeasible" else ()
    if is_complete:
        return PooledPlan(choice.proof, causes=causes)
    doubt = Cause("None of the pooled tours make a plan within these limits, though others may.")
    return PooledPlan(Proof("no-solution"), causes=(doubt, *causes))


def _selection(problem: TourProblem, rules: SiteRules, tours: Sequence[Tour]) -> Selection:
    loads, costs, distances = (
        np.array([getattr(tour, name) for tour in tours]) for name in ("load", "cost", "distance")
    )
    uses = {name: costs if name == "cost" else distances for name in rules.budgets}
    return rules.selection(tours, problem.customer_ids, loads, uses)


def _pooled(
    problem: TourProblem, rules: SiteRules, search: Search, effort: float
) -> tuple[list[Tour], list[Tour]]:
    """The pool, and the best plan met that keeps all limits, if there is one."""
    pool, met = Pool(), Pool()
    plans: list[list[Tour]] = []
    sets, steps = _promising_sets(problem, rules), steps_for(problem, effort)

    def judged(tours: list[Tour]) -> tuple[bool, float]:
        selection, everything = _selection(problem, rules, tours), range(len(tours))
        return bool(selection.fault(everything)), selection.cost(everything)

    for done, sites in enumerate(sets):
        if plans and search.over:
            break
        brief = search.with_share_of_time(0.6 / (len(sets) - done))
        stage = f"Pooling tours for set of sites {done + 1} of {len(sets)}"
        if tours := search_tours(problem.only_from(sites), brief, 100 + steps // 25, stage=stage):
            plans.append(tours)
    for tours in sorted(plans, key=judged)[:2]:
        within = problem.only_from(tour.site for tour in tours)
        plans.append(
            search_tours(within, search.with_share_of_time(0.7), steps // 4, start=tours, pool=met)
        )
    for tours in sorted(plans, key=judged)[:2]:
        if rules.fleet is not None and len(tours) > rules.fleet:
            plans.append(_fewer(problem, tours, search.with_share_of_time(0.5), 100 + steps // 4))
    plans.sort(key=judged)
    for tour in (*(tour for tours in plans for tour in tours), *met.best(400)):
        pool.add(tour)
    # Shorter tours, and tours from other sites, let the choice keep within sites' capacities.
    homes = sorted({tour.site for tours in plans[:5] for tour in tours} | rules.required)
    for tour in (tour for tours in plans[:3] for tour in tours):
        for variant in filter(problem.allows, _variants(problem, tour, homes)):
            pool.add(variant)
    start = plans[0] if plans and not judged(plans[0])[0] else []
    taken = {(tour.site, frozenset(tour.customers)) for tour in start}
    return [t for t in pool.best(len(pool)) if (t.site, frozenset(t.customers)) not in taken], start


def _fewer(problem: TourProblem, tours: list[Tour], search: Search, steps: int) -> list[Tour]:
    """PyVRP knows no fleet in all, so each tour is made dear enough to be worth saving."""
    dear = replace(problem.only_from(tour.site for tour in tours), vehicle_cost=total_cost(tours))
    start = [dear.tour(tour.site, tour.customers) for tour in tours]
    return [
        problem.tour(t.site, t.customers) for t in search_tours(dear, search, steps, start=start)
    ]


def _variants(problem: TourProblem, tour: Tour, homes: Sequence[int]) -> Iterator[Tour]:
    stops = tour.customers
    turns = [stops[cut:] + stops[:cut] for cut in range(len(stops))]
    for site in sorted(homes, key=lambda s: problem.distances[s, problem.sites + stops[0]])[:4]:
        yield min((problem.tour(site, turn) for turn in turns), key=lambda each: each.cost)
        yield from (problem.tour(site, [customer]) for customer in stops)
    for cut in range(1, len(stops)):
        yield from (problem.tour(tour.site, part) for part in (stops[:cut], stops[cut:]))


def _promising_sets(problem: TourProblem, rules: SiteRules) -> list[Sites]:
    """A beam search on a rough cost, in which each load pays its share of a trip out and back."""
    first, fixed, total = problem.sites, rules.fixed_costs, problem.loads.sum()
    trips = problem.distances[:first, first:] + problem.distances[first:, :first].T
    hours = problem.minutes[:first, first:] + problem.minutes[first:, :first].T
    trips = np.where(hours + problem.stop_minutes > problem.max_shift * (1 + 1e-9), np.inf, trips)
    shares = np.maximum(problem.loads / problem.capacity, 1 / problem.customers)
    carried = np.minimum(rules.capacities, problem.vehicles * min(problem.capacity, total or 1))
    usable = np.flatnonzero(problem.vehicles > 0).tolist()

    def rough(sites: Sites) -> tuple[float, float, list[int]]:
        rows = sorted(sites)
        nearest = trips[rows].min(axis=0)
        missing = np.isinf(nearest).mean() + max(0, 1 - carried[rows].sum() / (total or 1e-300))
        transport = np.nan_to_num(nearest, posinf=0) @ shares * problem.distance_cost
        return float(missing), float(fixed[rows].sum() + transport), rows

    beam = [rules.required & frozenset(usable)]
    found = [sites for sites in beam if sites]
    most = min(rules.max_sites or len(usable), len(usable), problem.customers)
    for _ in range(most - len(beam[0])):
        grown = {sites | {site} for sites in beam for site in usable if site not in sites}
        beam = sorted(grown, key=rough)[:_SETS_TRIED]
        found += beam
    # The best of each nearby size is tried too, as the rough cost misjudges what a site saves.
    found.sort(key=rough)
    by_size = {len(sites): sites for sites in reversed(found)}
    sizes = [len(found[0]) + step for step in (-1, 1, 2)] if found else []
    others = [by_size[size] for size in sizes if size in by_size]
    return list(dict.fromkeys([*found[:1], *others, *found]))[:_SETS_TRIED]


def _bound(problem: TourProblem, rules: SiteRules, plan: Sequence[Tour], search: Search) -> float:
    """Branch on the sites, best first. A branch pays for its open sites and may use all unshut."""
    bounds, fixed = Bounds(problem, plan), rules.fixed_costs
    usable = frozenset(np.flatnonzero(problem.vehicles > 0).tolist())
    free = sorted(usable - rules.required, key=lambda site: -fixed[site])
    enough = total_cost(plan) + fixed[sorted({t.site for t in plan})].sum() if plan else math.inf
    driving = bounds.of(problem, search)
    # A branch is its bound, how many free sites are decided, the open ones, and its tours' bound.
    branches = [
        (driving + fixed[sorted(rules.required)].sum(), 0, tuple(sorted(rules.required)), driving)
    ]
    for _ in range(max(6, min(80, 4000 // problem.customers))):
        least, depth, opened, driving = branches[0]
        if depth == len(free) or least >= enough or search.over:
            break
        heapq.heappop(branches)
        site, undecided = free[depth], free[depth + 1 :]
        if rules.max_sites is None or len(opened) < rules.max_sites:
            paid = fixed[[*opened, site]].sum()
            heapq.heappush(branches, (driving + paid, depth + 1, (*opened, site), driving))
        else:
            undecided, depth = [], len(free) - 1
        rest = problem.only_from([*opened, *undecided])
        driving = max(driving, bounds.of(rest, search, 25)) if rest.vehicles.any() else math.inf
        paid = fixed[list(opened)].sum() if opened else fixed[undecided].min(initial=math.inf)
        heapq.heappush(branches, (driving + paid, depth + 1, opened, driving))
    return float(branches[0][0])

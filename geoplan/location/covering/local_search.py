"""Looks for better plans: local search among the sites that the bound favours, then crossover."""

from __future__ import annotations

import contextlib
import math

import numpy as np
import scipy

from geoplan.errors import PlanCheckError
from geoplan.location.covering.incumbent import Incumbent
from geoplan.location.covering.instance import Covering
from geoplan.location.covering.kernels import MODULUS, Unsigned
from geoplan.location.covering.kernels.annealing import OBJECTIVE, anneal
from geoplan.location.covering.kernels.row_weighting import weigh_rows
from geoplan.location.covering.milp import solve_exactly
from geoplan.location.covering.reduction import reduced
from geoplan.location.problem import Flags, Floats, Indices
from geoplan.solver.proof import Search

# List entries that a kernel may visit in one call: some hundredths of a second.
_WORK_AT_ONCE = 30_000_000
# Temperatures, as shares of what the plan's weaker sites alone cover.
_HOTTEST, _COLDEST, _FEWEST_TEMPERATURES = 0.1, 0.01, 30
# The core has between these many sites for each one of the plan.
_NARROWEST_CORE, _WIDEST_CORE = 5, 25
_CROSSOVER_NODES = 20
# How far the price of a site may move while every site is tried once.
_DRIFT = 0.02


class LocalSearch:
    """One thread's search. It remembers its last plans, to cross them with the next."""

    def __init__(self, seed: int, number: int) -> None:
        self._random = np.random.default_rng([seed % 2**64, number])
        self._earlier: list[Indices] = []

    def improve(self, best: Incumbent, ranking: Indices | None, work: int, search: Search) -> None:
        """One run. `ranking` lists the sites from the most promising on."""
        core = best.covering
        if ranking is not None:
            width = _NARROWEST_CORE * (_WIDEST_CORE / _NARROWEST_CORE) ** self._random.random()
            favoured = np.r_[best.sites, ranking[: int(width * (len(best.sites) + 2))]]
            core = reduced(core.with_sites(core.flags(favoured)), best.sites)
        counts_sites = core.p is None and core.step == core.costs.max()
        start = core.flags(best.sites)
        if core.p is None and core.mandatory.all():
            # With unequal costs, a run from nothing gives the crossover more to choose from.
            start &= counts_sites
            enough = best.bound if best.at_most is None else best.at_most
            weights = np.ones(len(core.weights))
            plan = row_weighting(core, start, weights, math.inf, enough, work, self._random, search)
        else:
            plan = _annealing(core, start, work, self._random, search)
        best_before = best.sites
        best.offer(core.sites[plan])
        self._earlier = [core.sites[plan], *self._earlier[:1]]
        if not counts_sites and not best.is_settled:
            pool = best.covering.flags(np.concatenate([best_before, *self._earlier]))
            parents = reduced(best.covering.with_sites(pool), best.sites)
            with contextlib.suppress(PlanCheckError):  # The search gets there without HiGHS.
                solve_exactly(parents, best, search, _CROSSOVER_NODES)


def row_weighting(
    covering: Covering,
    start: Flags,
    weights: Floats,
    ceiling: float,
    enough: float,
    work: int,
    random: np.random.Generator,
    search: Search,
) -> Flags:
    """The cheapest cover that it finds under the ceiling, or else `start`. `weights` grow."""
    lists = (*_lists(covering.rows), *_lists(covering.columns))
    is_open, best = start.copy(), start.copy()
    while work > 0 and ceiling > enough and not search.over:
        terms = (ceiling, enough, _seed(random), min(work, _WORK_AT_ONCE))
        ceiling = weigh_rows(*lists, covering.costs, weights, is_open, best, *terms)
        work -= _WORK_AT_ONCE
    return best


def _annealing(
    covering: Covering, start: Flags, work: int, random: np.random.Generator, search: Search
) -> Flags:
    """The best plan of one slow cooling, which may be worse than `start`."""
    alone = covering.columns @ (covering.optional_weights * (covering.rows @ start == 1))
    worth = (alone / covering.costs)[start & (alone > 0)]
    typical = covering.optional_weights.mean() / covering.costs.mean()
    price = float(np.quantile(worth, 0.25)) if len(worth) else typical
    allowance = covering.allowance if covering.p is None else -1.0
    terms = (covering.costs, covering.finite_weights, allowance, _DRIFT / len(start))
    lists, is_open, best = _lists(covering.columns), start.copy(), start.copy()
    state, steps = np.array([math.inf, price]), max(_FEWEST_TEMPERATURES, work // _WORK_AT_ONCE)
    temperatures = np.geomspace(_HOTTEST, _COLDEST, steps) * price * covering.costs[start].mean()
    for step, temperature in enumerate(temperatures):
        if search.over:
            break
        if step == steps // 4:
            # Until now the best was probably the start, from which the crossover learns nothing.
            state[OBJECTIVE] = math.inf
        anneal(*lists, *terms, is_open, best, state, temperature, _seed(random), work // steps)
    return best


def _lists(matrix: scipy.sparse.csr_array) -> tuple[Unsigned, Unsigned]:
    return matrix.indptr.astype(np.uint32), matrix.indices.astype(np.uint32)


def _seed(random: np.random.Generator) -> int:
    return int(random.integers(1, MODULUS))

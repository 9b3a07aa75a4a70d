"""How sure a ranking is: under other weights, and under other methods."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking.methods.by_name import METHODS, rank
from geoplan.ranking.methods.electre3 import ElectreRanking
from geoplan.ranking.problem import Integers, Problem, frozen
from geoplan.ranking.ranks import TIE, AdditiveRanking, Ranking

MOST_RANKS = 100
_BISECTIONS = 20


@dataclass(frozen=True)
class Stability:
    """First place is unchanged while this weight stays between `low` and `high`.

    The other weights keep their proportions. `below` and `above` are in first place just outside.
    `step` is 0 where the ends are exact; otherwise a change narrower than it may be missed.
    """

    criterion: str
    weight: float
    low: float
    high: float
    below: tuple[str, ...]
    above: tuple[str, ...]
    step: float


def stability_intervals(
    ranking: Ranking, *, monitor: Monitor | None = None
) -> tuple[Stability, ...]:
    """For each criterion, the range of its weight in which first place stays as it is."""
    monitor = monitor or Monitor()
    problem, intervals = ranking.problem, []
    step = _step(ranking)
    for j, name in enumerate(problem.names):
        monitor.progress("Varying each weight", j / len(problem.names))
        weight = float(problem.weights[j])
        (low, below), (high, above) = (_edge(ranking, j, end, step, monitor) for end in (0.0, 1.0))
        intervals.append(Stability(name, weight, low, high, below, above, step))
    return tuple(intervals)


def rank_frequencies(
    ranking: Ranking,
    *,
    samples: int = 1000,
    seed: int = 0,
    spread: float | None = None,
    monitor: Monitor | None = None,
) -> Floats:
    """Alternatives × ranks (the first 100): the share of random weights that give that rank.

    All weights that sum to 1 are equally likely. With a `spread` such as 0.2, each given weight is
    instead multiplied by a factor within 1 ± spread. Those who tie all count for their rank.
    """
    if samples < 1 or not 0 <= (spread or 0) <= 1:
        raise InputError("The draws cannot be made.", "Use 1 or more, and a spread from 0 to 1.")
    monitor = monitor or Monitor()
    problem, random = ranking.problem, np.random.default_rng(seed)
    size, shape = len(problem.ids), (samples, len(problem.names))
    # Draws go to the criteria in the order of their names, so that column order plays no part.
    columns = np.argsort(np.argsort(problem.names))
    if spread is None:
        weights = random.exponential(size=shape)[:, columns]
    else:
        weights = problem.weights * random.uniform(1 - spread, 1 + spread, shape)[:, columns]
    weights /= weights.sum(axis=1, keepdims=True)
    counts = np.zeros((size, MOST_RANKS + 1))
    for start in range(0, samples, _batch(ranking)):
        monitor.raise_if_stopped()
        monitor.progress("Trying random weights", start / samples)
        ranks = ranking.ranks_under(weights[start : start + _batch(ranking)])
        np.add.at(counts, (np.arange(size), np.minimum(ranks - 1, MOST_RANKS)), 1)
    return frozen(counts[:, : min(size, MOST_RANKS)] / samples)


@dataclass(frozen=True, eq=False)
class MethodComparison:
    """The ranking by each method that takes the problem, and why the others refuse it."""

    rankings: Mapping[str, Ranking]
    refusals: Mapping[str, InputError]


def compare_methods(problem: Problem, **settings: Any) -> MethodComparison:
    """Rank by every method. `settings` are those of `rank`."""
    rankings, refusals = {}, {}
    for method in METHODS:
        try:
            rankings[method] = rank(problem, method, **settings)
        except InputError as refusal:
            refusals[method] = refusal
    return MethodComparison(rankings, refusals)


def _step(ranking: Ranking) -> float:
    if isinstance(ranking, AdditiveRanking):
        return 0.0
    size = len(ranking.problem.ids)
    return 0.001 if size <= (15 if isinstance(ranking, ElectreRanking) else 1000) else 0.005


def _batch(ranking: Ranking) -> int:
    """Few enough rows of weights to keep memory small and Stop prompt."""
    return 10 if isinstance(ranking, ElectreRanking) else 1 + 20_000 // len(ranking.problem.ids)


def moved_weights(weights: Floats, j: int, positions: Floats) -> Floats:
    """A row of weights for each position of weight j; the others keep their proportions."""
    others = weights.copy()
    if not np.delete(others, j).any():
        others[:] = 1
    others[j] = 0
    moved = np.outer(1 - positions, others / others.sum())
    moved[:, j] = positions
    return moved


def _edge(
    ranking: Ranking, j: int, end: float, step: float, monitor: Monitor
) -> tuple[float, tuple[str, ...]]:
    """How far weight j can move towards `end`, and who is first beyond that."""
    problem = ranking.problem
    start, first = float(problem.weights[j]), ranking.ranks == 1
    if len(problem.names) == 1 or start == end:
        return end, ()

    def ranks_at(positions: Floats) -> Integers:
        monitor.raise_if_stopped()
        return ranking.ranks_under(moved_weights(problem.weights, j, positions))

    def changed(positions: Floats) -> Integers:
        return np.flatnonzero(((ranks_at(positions) == 1) != first).any(axis=1))

    def named(position: float) -> tuple[str, ...]:
        ranks = ranks_at(np.array([position]))[0]
        return tuple(sorted(problem.ids[row] for row in np.flatnonzero(ranks == 1)))

    if isinstance(ranking, AdditiveRanking):
        share = _crossing(ranking, moved_weights(problem.weights, j, np.array([start, end])))
        if share >= 1:
            return end, ()
        edge = start + share * (end - start)
        return edge, named(edge + 1e-5 * (end - edge))

    grid = np.linspace(start, end, 1 + int(np.ceil(abs(end - start) / step)))
    for offset in range(1, len(grid), _batch(ranking)):
        for hit in changed(grid[offset : offset + _batch(ranking)])[:1]:
            inside, outside = grid[offset + hit - 1], grid[offset + hit]
            for _ in range(_BISECTIONS):
                middle = (inside + outside) / 2
                moved = len(changed(np.array([middle])))
                inside, outside = (inside, middle) if moved else (middle, outside)
            # The two are level at the edge itself, so look a little further for who takes over.
            further = 0.01 * (grid[offset + hit] - outside) + 1e-9 * (end - 0.5)
            beyond = np.array([outside + further]).clip(0, 1)
            return float(inside), named(beyond[0] if len(changed(beyond)) else outside)
    return end, ()


def _crossing(ranking: AdditiveRanking, weights: Floats) -> float:
    """The share of the way between two rows of weights at which first place changes."""
    now, then = ranking.scores_under(weights)
    first = ranking.ranks == 1
    if np.ptp(then[first]) > TIE:
        return 0.0
    lead_now, lead_then = now[first].max() - now[~first], then[first].max() - then[~first]
    passing = lead_then < -TIE
    return float((lead_now[passing] / (lead_now - lead_then)[passing]).min(initial=1))

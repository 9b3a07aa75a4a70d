"""Changes of weights and judgements, written back to the user's tables."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from itertools import combinations

import numpy as np
import pandas as pd
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.monitor import Monitor
from geoplan.ranking.cells import loose
from geoplan.ranking.weights.comparisons import Comparisons, Pair
from geoplan.ranking.weights.hierarchy import Node
from geoplan.ranking.weights.pairwise import connected_to_first, nearest_on_scale
from geoplan.ranking.weights.weighting import Weighting


def with_weight_column(criteria: DataFrame, weighting: Weighting, weights: Floats) -> DataFrame:
    """The criteria with these global weights, in per cent. Groups lose weights of their own."""
    column = np.full(len(criteria), np.nan)
    column[[leaf.position or 0 for leaf in weighting.hierarchy.leaves]] = (100 * weights).round(4)
    return criteria.assign(weight=column)


@dataclass(frozen=True, eq=False)
class PairSet:
    """Things that are compared with each other: a group's members, or alternatives.

    `subject` is the group, or the criterion. `matrix` has NaN for a pair that is not judged, and
    `current` is what each counts for now. A `needed` set has no weights to fall back on.
    """

    subject: str
    of_alternatives: bool
    names: tuple[str, ...]
    matrix: Floats
    current: Floats
    needed: bool = False

    @property
    def pairs(self) -> list[tuple[int, int]]:
        return list(combinations(range(len(self.names)), 2))

    @property
    def connected(self) -> bool:
        return bool(connected_to_first(self.matrix).all())

    def implied(self, a: int, b: int) -> float:
        """The step of the scale that is nearest to what the two count for now."""
        return nearest_on_scale((self.current[a] + 1e-12) / (self.current[b] + 1e-12))

    def judged(self, a: int, b: int, ratio: float) -> PairSet:
        """With this ratio for the pair; NaN leaves the pair out."""
        matrix = self.matrix.copy()
        matrix[a, b], matrix[b, a] = ratio, 1 / ratio
        return replace(self, matrix=matrix)

    def completed(self) -> PairSet:
        """As it is if the judgements connect all; else with the implied ratio in every gap."""
        filled = self
        for a, b in [] if self.connected else self.pairs:
            if np.isnan(self.matrix[a, b]):
                filled = filled.judged(a, b, self.implied(a, b))
        return filled


def criteria_pair_sets(
    criteria: DataFrame, comparisons: DataFrame | None, weighting: Weighting
) -> list[PairSet]:
    """One for each group with two members or more, the top level first."""
    families, weights = weighting.hierarchy.siblings(), weighting.weights
    by_group = {} if comparisons is None else Comparisons(comparisons).sort(weighting.hierarchy)[0]

    def total(node: Node) -> float:
        return sum(map(total, families[node.name])) if node.is_group else weights[node.name]

    def has_weight(node: Node) -> bool:
        row = node.position
        return row is not None and "weight" in criteria and criteria["weight"].iloc[row] > 0

    sets = []
    for group, members in families.items():
        names = tuple(node.name for node in members)
        matrix = _matrix(comparisons, by_group.get(group, []), names)
        current = np.array([total(node) for node in members])
        sets.append(
            PairSet(group, False, names, matrix, current, not all(map(has_weight, members)))
        )
    return [each for each in sets if len(each.names) > 1]


def alternatives_pair_set(
    criterion: str,
    ids: tuple[str, ...],
    shares: Floats,
    comparisons: DataFrame | None,
    weighting: Weighting,
) -> PairSet:
    matrix = _matrix(comparisons, weighting.judged.get(criterion, []), ids)
    return PairSet(criterion, True, ids, matrix, shares)


def with_pair_sets(
    comparisons: DataFrame | None, changed: Iterable[PairSet], weighting: Weighting
) -> DataFrame:
    """The comparisons with these sets' judgements. Rows that still hold are left as they are."""
    empty = DataFrame({"first": [], "second": [], "ratio": []})
    table = empty if comparisons is None else comparisons
    under = {p.position: name for name, pairs in weighting.judged.items() for p in pairs}
    old = Comparisons(table).pairs
    keep, added = np.ones(len(table), dtype=bool), []
    for each in changed:
        spelt = str if each.of_alternatives else loose
        index = {spelt(name): i for i, name in enumerate(each.names)}
        standing = set()
        for pair in old:
            a, b = index.get(spelt(pair.first)), index.get(spelt(pair.second))
            own = under.get(pair.position) == (each.subject if each.of_alternatives else None)
            if own and a is not None and b is not None and a != b:
                keep[pair.position] = np.isclose(pair.ratio, each.matrix[a, b])
                standing |= {(a, b), (b, a)} if keep[pair.position] else set()
        added += [_row(each, *pair) for pair in each.pairs if pair not in standing]
    rows = [row for row in added if not np.isnan(row["ratio"])]
    start = int(table.index.max()) + 1 if len(table) else 1
    parts = (table[keep], DataFrame(rows, index=range(start, start + len(rows))))
    edited = pd.concat([part for part in parts if len(part)] or [empty])
    edited.attrs = dict(table.attrs)
    return edited


def _row(pairs: PairSet, a: int, b: int) -> dict:
    a, b = (b, a) if pairs.matrix[a, b] < 1 else (a, b)
    row = {
        "first": pairs.names[a],
        "second": pairs.names[b],
        "ratio": round(pairs.matrix[a, b], 12),
    }
    return {**row, "criterion": pairs.subject} if pairs.of_alternatives else row


def _matrix(comparisons: DataFrame | None, pairs: Sequence[Pair], names: Sequence[str]) -> Floats:
    if comparisons is None:
        return np.full((len(names),) * 2, np.nan)
    return Comparisons(comparisons).matrix(pairs, names, Monitor(quiet=True))

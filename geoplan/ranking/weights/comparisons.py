"""A comparisons table, sorted into one matrix of ratios per set of siblings."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking.cells import loose, texts
from geoplan.ranking.weights.hierarchy import Hierarchy
from geoplan.ranking.weights.pairwise import (
    ACCEPTABLE_RATIO,
    Priorities,
    are_reciprocal,
    connected_to_first,
    format_ratio,
)
from geoplan.tables import cell_error
from geoplan.wording import suggestion


class Pair(NamedTuple):
    position: int
    first: str
    second: str
    ratio: float
    criterion: str


@dataclass(frozen=True, eq=False)
class Comparisons:
    table: DataFrame

    @cached_property
    def pairs(self) -> list[Pair]:
        columns = [texts(self.table, name) for name in ("first", "second", "criterion")]
        cells = zip(*columns, self.table["ratio"].tolist(), strict=True)
        return [Pair(i, a, b, ratio, under) for i, (a, b, under, ratio) in enumerate(cells)]

    def error(self, pair: Pair, column: str, problem: str, remedy: str) -> InputError:
        return cell_error(self.table, pair.position, column, problem, remedy)

    def sort(self, hierarchy: Hierarchy) -> tuple[dict[str, list[Pair]], dict[str, list[Pair]]]:
        """The pairs of criteria by their group, and the pairs of alternatives by criterion."""
        families = {
            parent: {loose(node.name): node.name for node in members}
            for parent, members in hierarchy.siblings().items()
        }
        leaves = {loose(node.name): node.name for node in hierarchy.leaves}
        of_criteria: dict[str, list[Pair]] = {}
        of_alternatives: dict[str, list[Pair]] = {}
        for pair in self.pairs:
            first, second, under = loose(pair.first), loose(pair.second), loose(pair.criterion)
            homes = [p for p, members in families.items() if {first, second} <= members.keys()]
            if under in leaves and under not in map(loose, homes):
                of_alternatives.setdefault(leaves[under], []).append(pair)
            elif homes:
                spelt = families[homes[0]]
                named = pair._replace(first=spelt[first], second=spelt[second])
                of_criteria.setdefault(homes[0], []).append(named)
            else:
                raise self._stray(pair, hierarchy)
        return of_criteria, of_alternatives

    def matrix(self, pairs: Sequence[Pair], names: Sequence[str], monitor: Monitor) -> Floats:
        """The ratios among `names`, NaN where none is given. Pairs of others are left out."""
        index = {name: i for i, name in enumerate(names)}
        matrix = np.full((len(names),) * 2, np.nan)
        for pair in pairs:
            if pair.first not in index or pair.second not in index:
                continue
            a, b = index[pair.first], index[pair.second]
            self._check(pair, matrix[a, b], monitor)
            # Of 3 and its mirror 0.33, the larger is the one that was meant exactly.
            if np.isnan(matrix[a, b]) or pair.ratio >= 1:
                matrix[a, b], matrix[b, a] = pair.ratio, 1 / pair.ratio
        return matrix

    def _check(self, pair: Pair, earlier: float, monitor: Monitor) -> None:
        between = f'"{pair.first}" against "{pair.second}"'
        if not 1e-6 <= pair.ratio <= 1e6:
            raise self.error(pair, "ratio", "This is no ratio.", "Use 1 to 9, or 1/2 to 1/9.")
        if pair.first == pair.second and pair.ratio != 1:
            raise self.error(pair, "ratio", f"{between} can only be 1.", "Use 1.")
        if not (np.isnan(earlier) or are_reciprocal(earlier, 1 / pair.ratio)):
            problem = f"An earlier comparison makes {between} {format_ratio(earlier)}."
            raise self.error(pair, "ratio", problem, "Make the two agree, or remove one.")
        if not 0.105 <= pair.ratio <= 9:
            monitor.warn(f"{between} is {format_ratio(pair.ratio)}, beyond the scale of 1/9 to 9.")

    def _stray(self, pair: Pair, hierarchy: Hierarchy) -> InputError:
        known = [node.name for node in hierarchy.nodes]
        for column in ("criterion", "first", "second"):
            name = getattr(pair, column)
            if name and loose(name) not in map(loose, known):
                remedy = suggestion(name, known)
                if not pair.criterion:
                    remedy += ' To compare alternatives, fill in the column "criterion".'
                return self.error(pair, column, "There is no such criterion or group.", remedy)
        problem = f'"{pair.first}" and "{pair.second}" are not in the same group.'
        return self.error(pair, "second", problem, "Compare only siblings, and groups with groups.")


def first_apart(matrix: Floats) -> int | None:
    """A row that no chain of comparisons joins to the largest connected set, if there is one."""
    joined = connected_to_first(matrix)
    if joined.all():
        return None
    return 0 if joined.sum() == 1 and len(matrix) > 2 else int(joined.argmin())


def warn_of_inconsistency(found: Priorities, subject: str, monitor: Monitor) -> None:
    if found.missing:
        monitor.note(
            f"The comparisons of {subject} leave out {found.missing} of the pairs, so they are "
            "weighed by logarithmic least squares. Pairs that are left out lower the consistency "
            "ratio."
        )
    if found.consistency_ratio > ACCEPTABLE_RATIO:
        monitor.warn(
            f"The comparisons of {subject} are inconsistent: the consistency ratio is "
            f"{found.consistency_ratio:.3f}, above {ACCEPTABLE_RATIO}. "
            f"The judgement that fits worst: {found.worst}."
        )

"""The criteria's weights, from the weight column or from comparisons within a hierarchy."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.ranking.cells import optional_numbers
from geoplan.ranking.weights.comparisons import (
    Comparisons,
    Pair,
    first_apart,
    warn_of_inconsistency,
)
from geoplan.ranking.weights.hierarchy import TOP, Hierarchy, Node, read_hierarchy
from geoplan.ranking.weights.pairwise import Priorities, connected_to_first, priorities
from geoplan.tables import cell_error


class Share(NamedTuple):
    """A criterion's or a group's weight among its siblings, and in the whole."""

    node: Node
    local: float
    overall: float


@dataclass(frozen=True, eq=False)
class Weighting:
    """`compared` has the priorities of each group whose members were compared; "" is the top.

    `judged` has the comparisons of alternatives, by criterion.
    """

    hierarchy: Hierarchy
    shares: tuple[Share, ...]
    compared: Mapping[str, Priorities]
    judged: Mapping[str, list[Pair]]

    @property
    def weights(self) -> dict[str, float]:
        """Each criterion's global weight, in the table's order. They sum to 1."""
        overall = {share.node: share.overall for share in self.shares}
        return {leaf.name: overall[leaf] for leaf in self.hierarchy.leaves}

    @property
    def group_weights(self) -> dict[str, float]:
        return {share.node.name: share.overall for share in self.shares if share.node.is_group}

    @property
    def consistency_ratio(self) -> float:
        """The largest of any group."""
        return max((found.consistency_ratio for found in self.compared.values()), default=0.0)


def subject_of(group: str) -> str:
    return "the criteria" if group == TOP else f'the group "{group}"'


def hierarchy_of(criteria: DataFrame | None, comparisons: Comparisons | None) -> Hierarchy:
    pairs = comparisons.pairs if comparisons else []
    if criteria is not None:
        return read_hierarchy(criteria, [name for p in pairs for name in (p.first, p.second)])
    if not pairs:
        raise InputError("There are no comparisons.", "Add a row with first, second and ratio.")
    # With one `criterion` on every row, that is the goal, and what it compares is wanted.
    alike = len({pair.criterion for pair in pairs}) == 1
    compared = [name for p in pairs if alike or not p.criterion for name in (p.first, p.second)]
    return Hierarchy.flat(compared or [pair.criterion for pair in pairs])


def weigh(
    criteria: DataFrame | None,
    comparisons: DataFrame | None,
    rule: str,
    monitor: Monitor,
    *,
    by_column: bool = False,
) -> Weighting:
    """From checked tables. Comparisons of criteria replace given weights, unless `by_column`."""
    table = None if comparisons is None else Comparisons(comparisons)
    hierarchy = hierarchy_of(criteria, table)
    check_limit("criteria", len(hierarchy.leaves))
    by_group, judged = table.sort(hierarchy) if table else ({}, {})
    if by_column and by_group:
        monitor.note("The weights are those of the weight column, not of the comparisons.")
        by_group = {}
    column = [] if criteria is None else optional_numbers(criteria, "weight")
    given = {n: None if n.position is None else column[n.position] for n in hierarchy.nodes}
    if not by_group and all(given[node] is None for node in given if node.is_group):
        leaves = hierarchy.leaves
        plain = _given_weights(criteria, leaves, given, TOP, monitor).tolist()
        return Weighting(hierarchy, tuple(map(Share, leaves, plain, plain)), {}, judged)

    shares, compared, overall = [], {}, {TOP: 1.0}
    for group, members in hierarchy.siblings().items():
        unweighed = any(given[node] is None for node in members)
        if len(members) == 1:
            local = np.ones(1)
        elif table and by_group and (group in by_group or unweighed):
            matrix = table.matrix(by_group.get(group, []), [n.name for n in members], monitor)
            _require_connection(matrix, members, criteria, table, by_group.get(group, []))
            compared[group] = priorities(matrix, names=[n.name for n in members], rule=rule)
            warn_of_inconsistency(compared[group], subject_of(group), monitor)
            if not unweighed:
                monitor.note(f"The comparisons of {subject_of(group)} replace the weight column.")
            local = compared[group].weights
        else:
            local = _given_weights(criteria, members, given, group, monitor)
        for node, weight in zip(members, local.tolist(), strict=True):
            shares.append(Share(node, weight, weight * overall[group]))
            if node.is_group:
                overall[node.name] = weight * overall[group]
    return Weighting(hierarchy, tuple(shares), compared, judged)


def _given_weights(
    criteria: DataFrame | None,
    members: list[Node],
    given: Mapping[Node, float | None],
    group: str,
    monitor: Monitor,
) -> Floats:
    if criteria is None or all(given[node] is None for node in members):
        if len(members) > 1:
            monitor.note(f"No weights are given for {subject_of(group)}, so all count alike.")
        return np.full(len(members), 1 / len(members))
    for node in members:
        if given[node] is None:
            problem = f'"{node.name}" has no weight, but others beside it have.'
            if node.position is None:
                remedy = "Add a row for that group, with its weight."
                raise InputError(problem, remedy, source=criteria.attrs.get("source"))
            remedy = "Give it one; 0 if it should not count."
            raise cell_error(criteria, node.position, "weight", problem, remedy)
    weights = np.array([given[node] for node in members], dtype=float)
    if not weights.any():
        problem = f"Every weight of {subject_of(group)} is 0."
        raise cell_error(criteria, members[0].position or 0, "weight", problem, "Raise one.")
    weights /= weights.max()
    return weights / weights.sum()


def _require_connection(
    matrix: Floats,
    members: list[Node],
    criteria: DataFrame | None,
    table: Comparisons,
    pairs: list[Pair],
) -> None:
    apart = first_apart(matrix)
    if apart is None:
        return
    node = members[apart]
    other = members[0 if apart else int(connected_to_first(matrix).argmin())]
    problem = f'No chain of comparisons joins "{node.name}" to its sibling "{other.name}".'
    remedy = "Add a comparison of the two."
    if criteria is not None and node.position is not None:
        raise cell_error(criteria, node.position, "criterion", problem, remedy)
    if criteria is None:
        remedy = "Compare the two, or give a criteria table (--criteria) that puts them in groups."
    for pair in pairs:
        if node.name in (pair.first, pair.second):
            column = "first" if pair.first == node.name else "second"
            raise table.error(pair, column, problem, remedy)
    assert criteria is not None
    within = [row for row, text in enumerate(criteria["group"]) if node.name in str(text)]
    raise cell_error(criteria, within[0], "group", problem, remedy)

"""From users' tables to a problem. Every refusal names its cell."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking.cells import loose, optional_numbers, texts
from geoplan.ranking.criterion import SETTINGS, Criterion
from geoplan.ranking.problem import Dropped, Problem, frozen
from geoplan.ranking.specs import ALTERNATIVES, COMPARISONS, CRITERIA
from geoplan.ranking.weights.alternative_priorities import judge_alternatives
from geoplan.ranking.weights.comparisons import Comparisons
from geoplan.ranking.weights.pairwise import Priorities
from geoplan.ranking.weights.weighting import Weighting, weigh
from geoplan.tables import cell_error, check_table, find_column, numbers
from geoplan.tables.schema import TableSpec
from geoplan.wording import suggestion


def hierarchy_weights(
    comparisons: DataFrame,
    criteria: DataFrame | None = None,
    *,
    priority: str = "eigenvector",
    monitor: Monitor | None = None,
) -> Weighting:
    """AHP weights. The criteria's `group` column says who the siblings are; without, all are."""
    monitor = monitor or Monitor()
    pairs = check_table(comparisons, COMPARISONS, monitor=monitor)
    return weigh(_checked(criteria, CRITERIA, monitor), pairs, priority, monitor)


def read_problem(
    alternatives: DataFrame,
    criteria: DataFrame,
    comparisons: DataFrame | None = None,
    *,
    priority: str = "eigenvector",
    monitor: Monitor | None = None,
) -> Problem:
    """Check the tables, weigh the criteria, and drop the alternatives beyond a limit."""
    monitor = monitor or Monitor()
    rows = check_table(alternatives, replace(ALTERNATIVES, located="no"), monitor=monitor)
    wanted = check_table(criteria, CRITERIA, monitor=monitor)
    pairs = _checked(comparisons, COMPARISONS, monitor)
    weighting = weigh(wanted, pairs, priority, monitor)
    return build_problem(rows, wanted, pairs, weighting, priority, monitor)[0]


def build_problem(
    alternatives: DataFrame,
    criteria: DataFrame,
    comparisons: DataFrame | None,
    weighting: Weighting,
    rule: str,
    monitor: Monitor,
    excluded: Mapping[str, str] | None = None,
) -> tuple[Problem, dict[str, Priorities]]:
    """From checked tables: the problem, and the alternatives' pairwise priorities by criterion.

    `excluded` maps the ids that take no part to the reason.
    """
    known, excluded = texts(alternatives, "id"), excluded or {}
    if excluded:
        alternatives = alternatives[[name not in excluded for name in known]]
    wanted, columns = _read_criteria(alternatives, criteria, weighting, monitor)
    values = [numbers(alternatives, c) if c else np.ones(len(alternatives)) for c in columns]
    problem = Problem.of(
        np.column_stack(values),
        wanted,
        ids=texts(alternatives, "id"),
        source=alternatives.attrs.get("source"),
        rows=alternatives.index.tolist(),
    )
    left_out = tuple(Dropped(name, reason) for name, reason in excluded.items())
    problem = replace(problem, dropped=left_out + problem.dropped)
    found: dict[str, Priorities] = {}
    if problem.ids and comparisons is not None:
        table = Comparisons(comparisons)
        for name, pairs in weighting.judged.items():
            found[name] = judge_alternatives(table, pairs, problem.ids, known, rule, monitor)
        problem = _with_judgements(problem, found, columns)
    if len(problem.ids) > 1:
        _warn_of_constants(problem, monitor)
    return problem, found


def _checked(frame: DataFrame | None, spec: TableSpec, monitor: Monitor) -> DataFrame | None:
    return None if frame is None else check_table(frame, spec, monitor=monitor)


def _read_criteria(
    alternatives: DataFrame, criteria: DataFrame, weighting: Weighting, monitor: Monitor
) -> tuple[list[Criterion], list[str | None]]:
    """The criteria, and the column of each; None for one that is only judged in pairs."""
    settings = {name: optional_numbers(criteria, name) for name in SETTINGS}
    directions, weights = texts(criteria, "direction"), weighting.weights
    wanted: list[Criterion] = []
    columns: list[str | None] = []
    for node in weighting.hierarchy.nodes:
        row = node.position
        if row is None:
            continue
        if node.is_group:
            if directions[row]:
                monitor.warn(f'"{node.name}" is a group, so only its members are measured.')
            continue
        column = find_column(alternatives, node.name)
        if column is None and node.name not in weighting.judged:
            present = [str(c) for c in alternatives.columns if loose(str(c)) != "geometry"]
            problem = "The alternatives have no such column."
            raise cell_error(criteria, row, "criterion", problem, suggestion(node.name, present))
        if column is not None and column in columns:
            problem = f'This and "{wanted[columns.index(column)].name}" both mean "{column}".'
            raise cell_error(criteria, row, "criterion", problem, "Give each a column of its own.")
        if column is not None and not directions[row]:
            problem = f'"{node.name}" has no direction.'
            raise cell_error(criteria, row, "direction", problem, "Use min, max or target.")
        # A pairwise priority has no unit, and more of it is always better.
        given: dict[str, Any] = {k: cells[row] for k, cells in settings.items() if column}
        given.update(weight=weights[node.name], direction=directions[row] if column else "max")
        try:
            wanted.append(Criterion(node.name, **given))
        except InputError as error:
            error.source, error.row = criteria.attrs.get("source"), criteria.index[row]
            raise
        if given.get("target") is not None and given["direction"] != "target":
            monitor.warn(f'The target of "{node.name}" is not used: its direction is not target.')
        columns.append(column)
    return wanted, columns


def _with_judgements(
    problem: Problem, found: Mapping[str, Priorities], columns: list[str | None]
) -> Problem:
    """AHP uses every priority; the other methods only those that have no measured column."""
    values, judged = problem.values.copy(), {}
    for name, compared in found.items():
        shares = compared.weights[: len(problem.ids)]
        judged[name] = frozen(shares / shares.sum())
        if columns[problem.names.index(name)] is None:
            values[:, problem.names.index(name)] = judged[name]
    return replace(problem, values=frozen(values), judged=judged)


def _warn_of_constants(problem: Problem, monitor: Monitor) -> None:
    for j, name in enumerate(problem.names):
        judged_apart = name in problem.judged and np.ptp(problem.judged[name]) > 1e-12
        if problem.constant[j] and not judged_apart:
            targeted = problem.criteria[j].direction == "target"
            same = "equally far from its target" if targeted else "the same"
            monitor.warn(f'"{name}" is {same} for every alternative, so the other criteria decide.')

"""What the panel shows, worked out off the window's thread. Nothing here imports Qt."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.ranking.analysis import ANALYSIS
from geoplan.ranking.cells import texts
from geoplan.ranking.distance_criteria import Candidates, measure_candidates
from geoplan.ranking.from_request import Instance, read_instance
from geoplan.ranking.from_results import starter_criteria
from geoplan.ranking.options import MEASURING_OPTIONS
from geoplan.ranking.ranks import AdditiveRanking
from geoplan.ranking.result import answer
from geoplan.ranking.sensitivity_result import with_sensitivity
from geoplan.ranking.weights.editing import PairSet, alternatives_pair_set, criteria_pair_sets
from geoplan.ranking.weights.weighting import Weighting, weigh
from geoplan.results import Layer, Result
from geoplan.study import Scenario
from geoplan.study.paths import map_files, real_path
from geoplan.study.permission import outside_actions

# The tables that the panel edits. The others are measured once.
EDITED = ("criteria", "comparisons")
# Nobody judges more pairs than this many things make.
MOST_COMPARED = 20

_MEASURING = replace(ANALYSIS, inputs=tuple(i for i in ANALYSIS.inputs if i.name not in EDITED))
_CRITERIA_ONLY = replace(ANALYSIS, inputs=tuple(i for i in ANALYSIS.inputs if i.name in EDITED))


@dataclass(frozen=True, eq=False)
class Inputs:
    tables: Mapping[str, DataFrame]
    options: Mapping[str, Any]
    trusted: bool = False

    def same_as(self, other: Inputs) -> bool:
        names = {*self.tables, *other.tables}
        alike = (self.options, self.trusted) == (other.options, other.trusted)
        return alike and self._same_tables(other, names)

    def same_criteria(self, other: Inputs) -> bool:
        return self._same_tables(other, set(EDITED))

    def same_measurements(self, other: Inputs) -> bool:
        alike = all(
            self.options.get(o.name) == other.options.get(o.name) for o in MEASURING_OPTIONS
        )
        return alike and self._same_tables(other, {each.name for each in _MEASURING.inputs})

    def _same_tables(self, other: Inputs, names: set[str]) -> bool:
        return all(self.tables.get(name) is other.tables.get(name) for name in names)


@dataclass(frozen=True, eq=False)
class Measured:
    """The slow part, kept while only the criteria and comparisons change."""

    inputs: Inputs
    tables: Mapping[str, DataFrame]
    candidates: Candidates
    warnings: tuple[str, ...]

    @cached_property
    def possible_criteria(self) -> DataFrame:
        return starter_criteria(self.candidates.frame)


@dataclass(frozen=True, eq=False)
class CheckedCriteria:
    """The checked criteria and comparisons, as the sliders need them."""

    tables: Mapping[str, DataFrame]
    weighting: Weighting
    pair_sets: tuple[PairSet, ...]
    rule: str


@dataclass(frozen=True, eq=False)
class Evaluation:
    """As far as the inputs allowed. `error` says what stood in the way."""

    inputs: Inputs
    measured: Measured | None = None
    instance: Instance | None = None
    result: Result | None = None
    criteria_in_use: CheckedCriteria | None = None
    error: Exception | None = None


def evaluate(inputs: Inputs, earlier: Measured | None, monitor: Monitor) -> Evaluation:
    measured = earlier if earlier and earlier.inputs.same_measurements(inputs) else None
    try:
        if measured is None and "alternatives" in inputs.tables:
            request = _MEASURING.request(inputs.tables, _permitted_options(inputs), monitor)
            candidates = measure_candidates(request)
            measured = Measured(inputs, request.tables, candidates, tuple(monitor.warnings))
        if measured is None or "criteria" not in inputs.tables:
            return Evaluation(inputs, measured)
        request = _CRITERIA_ONLY.request(inputs.tables, inputs.options, monitor)
        request = replace(request, tables={**measured.tables, **request.tables})
        instance = read_instance(request, measured.candidates)
        result = answer(instance)
        warnings = tuple(dict.fromkeys([*measured.warnings, *monitor.warnings]))
        layers = tuple(_as_lines(layer, inputs.tables["alternatives"]) for layer in result.layers)
        result = replace(result, warnings=warnings, layers=layers)
        rule = request.options["priority"]
        criteria_in_use = CheckedCriteria(
            request.tables, instance.weighting, _pair_sets(instance), rule
        )
        return Evaluation(inputs, measured, instance, result, criteria_in_use)
    except InputError as error:
        return Evaluation(inputs, measured, criteria_in_use=_criteria_alone(inputs), error=error)


def check(instance: Instance, monitor: Monitor) -> Result:
    """A result that holds only the checks of how sure the ranking is."""
    assert instance.ranking is not None
    watched = replace(instance, request=replace(instance.request, monitor=monitor))
    checks = with_sensitivity(Result(""), watched, instance.ranking)
    return replace(checks, warnings=tuple(monitor.warnings), notes=tuple(monitor.notes))


def _permitted_options(inputs: Inputs) -> Mapping[str, Any]:
    """The panel measures as soon as a study opens, which must not be enough to go online."""
    scenario = Scenario("", ANALYSIS.name, inputs.options)
    actions = outside_actions(scenario) if "customers" in inputs.tables else ()
    if actions and not inputs.trusted:
        problem = f"Measuring the sites would {' and '.join(actions)}."
        raise InputError(problem, "Press Solve, which asks you first.")
    return map_files(scenario, real_path).options


def _as_lines(layer: Layer, alternatives: DataFrame) -> Layer:
    """Checking turns a route into a point on it; the map should colour all of it."""
    routes = (
        isinstance(alternatives, GeoDataFrame) and layer.name == "sites" and "id" in alternatives
    )
    if not routes or not alternatives.geom_type.isin(("LineString", "MultiLineString")).all():
        return layer
    lines = dict(zip(texts(alternatives, "id"), alternatives.geometry, strict=True))
    if alternatives.crs != layer.frame.crs or not lines.keys() >= set(layer.frame["id"]):
        return layer
    frame = layer.frame.set_geometry([lines[name] for name in layer.frame["id"]])
    return replace(layer, role="routes", frame=frame)


def _criteria_alone(inputs: Inputs) -> CheckedCriteria | None:
    """With no ranking, the pairs can still be judged: a missing one may be the very fault."""
    try:
        request = _CRITERIA_ONLY.request(inputs.tables, inputs.options)
        criteria, comparisons = request.tables["criteria"], request.tables.get("comparisons")
        rule, unweighted = request.options["priority"], criteria.assign(weight=np.nan)
        weighting = weigh(unweighted, comparisons, rule, request.monitor, by_column=True)
        sets = criteria_pair_sets(criteria, comparisons, weighting)
    except InputError:
        return None
    return CheckedCriteria(request.tables, weighting, tuple(sets), rule)


def _pair_sets(instance: Instance) -> tuple[PairSet, ...]:
    tables, weighting, problem = instance.request.tables, instance.weighting, instance.problem
    comparisons = tables.get("comparisons")
    sets = criteria_pair_sets(tables["criteria"], comparisons, weighting)
    for j, name in enumerate(problem.names if 1 < len(problem.ids) <= MOST_COMPARED else ()):
        if name in problem.judged:
            shares = problem.judged[name]
        elif instance.method == "ahp" and isinstance(instance.ranking, AdditiveRanking):
            shares = np.asarray(instance.ranking.normalised[:, j])
        else:
            continue
        sets.append(alternatives_pair_set(name, problem.ids, shares, comparisons, weighting))
    return tuple(sets)

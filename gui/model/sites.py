"""Edits made on the map."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from functools import partial

import numpy as np
from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.analyses import get_analysis
from geoplan.errors import InputError
from geoplan.location.from_tables import customers_as_sites
from geoplan.monitor import Monitor
from geoplan.network.waste.specs import PRODUCTS_OF
from geoplan.results import Result
from geoplan.study import Scenario, Study
from geoplan.tables.schema import TableSpec
from geoplan.tables.specs import SITES, STATUS, open_today

from . import statuses
from .document import Edit
from .features import Feature
from .scenarios import add_scenario, free_table_name, unused_name, with_input_table, with_options
from .status_edits import with_status
from .tables import edits

PICK = "pick"
MOVED = " (moved)"
# Options that answer with many plans, and those that only add to the one answer.
MANY_PLANS = ("pareto", "vary")
EXTRA_OUTPUTS = ("next_best", "curve", "robustness", "spread")
SERVED = ("customers", "points")


def facility_inputs(scenario: Scenario | None) -> list[TableSpec]:
    """The inputs whose rows may be added and dragged. Customers stay where they are."""
    specs = [wanted.spec for wanted in get_analysis(scenario.analysis).inputs] if scenario else []
    served = {spec.name for spec in specs[:1] if spec.name in SERVED} | {"customers"}
    found = [spec for spec in specs if spec.located != "no" and spec.name not in served]
    return sorted(found, key=lambda spec: not has_status(spec))


def has_status(spec: TableSpec) -> bool:
    return any(column.name == STATUS.name for column in spec.columns)


def can_pick(scenario: Scenario) -> bool:
    return any(option.name == PICK for option in get_analysis(scenario.analysis).options)


def open_ids(scenario: Scenario, result: Result | None) -> list[str]:
    """The sites that are open on the map, or will be once a hand-picked plan is scored."""
    if scenario.options.get(PICK):
        return list(scenario.options[PICK])
    layers = [layer for layer in result.layers if layer.name == "sites"] if result else []
    return [str(name) for layer in layers if "id" in layer.frame for name in layer.frame["id"]]


def products_spec(scenario: Scenario, input_name: str) -> TableSpec | None:
    """The input with a row for each product that one of these facilities handles."""
    spec = PRODUCTS_OF.get(input_name)
    return spec if spec and spec.name in scenario.table_names() else None


def move(study: Study, scenario: Scenario, feature: Feature, x: float, y: float) -> Edit:
    refuse_matrix(study, scenario)
    study, scenario, frame = own_table(study, scenario, feature[0])
    frame = edits.set_places(placed(frame), _rows(frame, [feature[1]]), [x], [y])
    return Edit(f"move {feature[1]}", study.with_table(scenario.table_for(feature[0]), frame))


def move_open(
    study: Study, scenario: Scenario, opened: list[str], site: str, x: float, y: float
) -> Edit:
    """Open a copy of the site at the new place, in a table that only this plan reads.

    So the optimum to compare with, and today's network, stay as they were.
    """
    refuse_matrix(study, scenario)
    frame = placed(own_table(study, scenario, "sites")[2])
    (row,), copy = _rows(frame, [site]), site
    if not site.endswith(MOVED):
        taken = {name.removesuffix(MOVED) for name in frame["id"] if name.endswith(MOVED)}
        copy = unused_name(site, taken) + MOVED
        frame, row = _with_copy(frame, row, copy), len(frame)
    frame = edits.set_places(frame, [row], [x], [y])
    edit = pick(study, scenario.name, [copy if i == site else i for i in opened], f"move {site}")
    study, scenario = edit.study, edit.study.scenario(edit.current or scenario.name)
    name = scenario.table_for("sites")
    readers = [each for each in study.scenarios if name in each.table_names().values()]
    if name not in study.tables or len(readers) > 1:
        name = free_table_name(study, "sites by hand")
    frame.attrs = {"source": name}
    study = study.with_table(name, frame).with_scenario(with_input_table(scenario, "sites", name))
    return replace(edit, study=study)


def _with_copy(frame: GeoDataFrame, row: int, name: str) -> GeoDataFrame:
    last = len(frame)
    frame = frame.iloc[[*range(last), row]].set_axis(edits.append_rows(frame, 1).index)
    for column in {"id", "name"} & set(frame.columns):
        frame = edits.set_cells(frame, [last], column, [name])
    if STATUS.name in frame:
        # Only the original is open today, and only the copy can now be the required one.
        freed = row if statuses.rules(frame)[row] == "required" else last
        frame = with_status(frame, np.array([freed]), rule=statuses.ORDINARY)
    if open_today(frame)[last]:
        frame = with_status(frame, np.array([last]), today=False)
    return frame


def set_status(study: Study, scenario: Scenario, features: Collection[Feature], to: str) -> Edit:
    """Require, forbid or free the sites. Today's network stays as it is."""
    change = partial(with_status, rule=to)
    text = "leave to the solver" if to == statuses.ORDINARY else f"mark as {to}"
    return Edit(text, _with_rows_changed(study, scenario, features, change))


def set_open_today(
    study: Study, scenario: Scenario, features: Collection[Feature], today: bool
) -> Edit:
    change = partial(with_status, today=today)
    text = f"mark as {'open' if today else 'not open'} today"
    return Edit(text, _with_rows_changed(study, scenario, features, change))


def _with_rows_changed(
    study: Study,
    scenario: Scenario,
    features: Collection[Feature],
    change: Callable[[DataFrame, np.ndarray], DataFrame],
) -> Study:
    for input_name, ids in by_input(features).items():
        study, scenario, frame = own_table(study, scenario, input_name)
        study = study.with_table(scenario.table_for(input_name), change(frame, _rows(frame, ids)))
    return study


def status_of(study: Study, scenario: Scenario, feature: Feature) -> tuple[str, bool]:
    """The site's rule, and whether it is open today."""
    frame = study.inputs_of(scenario).get(feature[0])
    if frame is None or "id" not in frame or not len(row := frame[frame["id"] == feature[1]]):
        return statuses.ORDINARY, False
    return str(statuses.rules(row)[0]), bool(open_today(row)[0])


def any_open_today(study: Study, scenario: Scenario, features: Iterable[Feature]) -> bool:
    tables = study.inputs_of(scenario)
    return any(
        (frame["id"].isin(ids) & open_today(frame)).any()
        for input_name, ids in by_input(features).items()
        if (frame := tables.get(input_name)) is not None and "id" in frame
    )


def delete(study: Study, scenario: Scenario, features: Collection[Feature]) -> Edit:
    for input_name, ids in by_input(features).items():
        study, scenario, frame = own_table(study, scenario, input_name)
        frame = edits.drop_rows(frame, _rows(frame, ids))
        study = study.with_table(scenario.table_for(input_name), frame)
        spec = products_spec(scenario, input_name)
        if spec and (rows := study.inputs_of(scenario).get(spec.name)) is not None:
            rows = rows[~rows[spec.key[0]].isin(ids)]
            study = study.with_table(scenario.table_for(spec.name), rows)
        if input_name == "sites" and scenario.options.get(PICK):
            left = [name for name in scenario.options[PICK] if name not in ids]
            scenario = with_options(scenario, {PICK: left or None})
            if left and scenario.options.get("open"):
                scenario = with_options(scenario, {"open": len(left)})
            study = study.with_scenario(scenario)
    what = next(iter(features))[1] if len(features) == 1 else f"{len(features)} rows"
    return Edit(f"delete {what}", study)


def pick(study: Study, name: str, ids: Iterable[str], text: str) -> Edit:
    """Open exactly these sites. An optimised scenario is left as it is, to compare with."""
    scenario, ids = study.scenario(name), list(ids)
    if not ids:
        raise InputError("A plan needs at least one open site.", "Open another one first.")
    # The optimum to compare with must open as many sites.
    count = len(ids) if scenario.options.get("open") else None
    picked = with_options(scenario, {PICK: ids, "open": count})
    if scenario.options.get(PICK):
        return Edit(text, study.with_scenario(picked), name)
    picked = with_options(picked, dict.fromkeys((*MANY_PLANS, *EXTRA_OUTPUTS)))
    if "goals" in study.inputs_of(picked):
        picked = with_input_table(picked, "goals", "")
    return add_scenario(study, replace(picked, name=f"{name}, by hand"), text)


def by_input(features: Iterable[Feature]) -> dict[str, set[str]]:
    grouped: dict[str, set[str]] = {}
    for input_name, name in features:
        grouped.setdefault(input_name, set()).add(name)
    return grouped


def own_table(
    study: Study, scenario: Scenario, input_name: str
) -> tuple[Study, Scenario, DataFrame]:
    """With no sites table the customers' places are the candidates, so those are copied first."""
    tables = study.inputs_of(scenario)
    if input_name in tables:
        return study, scenario, tables[input_name]
    refuse_matrix(study, scenario)
    served = next((tables[name] for name in SERVED if name in tables), None)
    if not isinstance(served, GeoDataFrame):
        raise InputError("There is no map to put a site on.", "Import your customers first.")
    frame = served[[c for c in ("id", "name", served.geometry.name) if c in served]]
    frame = _as_sites(served) if can_pick(scenario) else frame.iloc[:0].copy()
    name = unused_name(input_name, study.tables)
    frame.attrs = {"source": name}
    scenario = with_input_table(scenario, input_name, name)
    return study.with_table(name, frame).with_scenario(scenario), scenario, frame


def _as_sites(customers: GeoDataFrame) -> DataFrame:
    """With the costs and limits that the customers' columns gave them as candidates."""
    frame = customers_as_sites(customers, Monitor(quiet=True), plane=customers.crs is None)
    kept = ["id", "name", *(column.name for column in SITES.columns), customers.geometry.name]
    return frame[[name for name in kept if name in frame]].copy()


def refuse_matrix(study: Study, scenario: Scenario) -> None:
    if "matrix" in study.inputs_of(scenario):
        raise InputError(
            "The distances come from your matrix, so the map cannot change them.",
            "Edit the tables, or set Matrix to None.",
        )


def placed(frame: DataFrame) -> GeoDataFrame:
    if not isinstance(frame, GeoDataFrame):
        raise InputError("The rows of this table have no places.", "Import it with coordinates.")
    return frame


def _rows(frame: DataFrame, ids: Collection[str]) -> np.ndarray:
    rows = np.flatnonzero(frame["id"].isin(list(ids))) if "id" in frame else np.empty(0)
    if not len(rows):
        raise InputError("This row is no longer in its table.", "Solve again to update the map.")
    return rows

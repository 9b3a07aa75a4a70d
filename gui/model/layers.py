"""What the map shows differently from the result: edits since the solve, and steady colours."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace

from geopandas import GeoDataFrame
from pandas import DataFrame

from geoplan.analyses import get_analysis
from geoplan.results import Layer
from geoplan.results.palette import COLOURS
from geoplan.study import Scenario
from geoplan.tables import find_column
from geoplan.tables.specs import OPEN_TODAY, STATUS

from .demand import found_demand
from .network.inputs import is_network
from .sites import facility_inputs, has_status


def as_edited(layer: Layer, table: DataFrame | None) -> Layer:
    """An outdated plan's sites where and as they are now, and without the deleted ones."""
    if table is None or "id" not in table or "id" not in layer.frame:
        return layer
    now = table.drop_duplicates("id").set_index("id")
    frame = layer.frame[layer.frame["id"].isin(now.index)]
    marks = {c.name: frame["id"].map(now[c.name]) for c in (STATUS, OPEN_TODAY) if c.name in now}
    frame = frame.drop(columns=[STATUS.name, OPEN_TODAY.name], errors="ignore")
    if isinstance(now, GeoDataFrame) and now.crs == frame.crs:
        places = now.geometry.loc[frame["id"]]
        if (places.geom_type == "Point").all():
            marks[frame.geometry.name] = places.array
    return replace(layer, frame=frame.assign(**marks))


def as_used(layer: Layer, scenario: Scenario | None) -> Layer:
    """An input as this scenario reads it: dots must not suggest a weight that it will not use."""
    if any(spec.name == layer.table and has_status(spec) for spec in facility_inputs(scenario)):
        grouped = (
            is_network(scenario) and "group" in layer.frame and layer.frame["group"].nunique() > 1
        )
        return replace(layer, role="candidates", size=None, shape="group" if grouped else None)
    options = get_analysis(scenario.analysis).options if scenario else ()
    if scenario is None or not any(o.name == "weight" and o.table == layer.table for o in options):
        return layer
    chosen = scenario.options.get("weight")
    return replace(
        layer, size=find_column(layer.frame, chosen) if chosen else found_demand(layer.frame)
    )


def table_of(layer: Layer) -> str | None:
    """What a layer's ids name. Routes and tours are rows of no input, but can be selected."""
    return layer.table or (layer.name if layer.role == "routes" and "id" in layer.frame else None)


def steady_colours(layers: Sequence[Layer], before: Mapping[str, str]) -> dict[str, str]:
    """A site that stays open from one plan to the next keeps its colour, while colours last."""
    coloured = [layer for layer in layers if layer.role == "sites" and layer.colour == "id"]
    ids = [str(name) for layer in coloured for name in layer.frame["id"].unique()]
    if len(ids) > len(COLOURS):
        return {}
    kept = {name: before[name] for name in ids if name in before}
    free = (colour for colour in COLOURS if colour not in kept.values())
    return {name: kept.get(name) or next(free) for name in ids}

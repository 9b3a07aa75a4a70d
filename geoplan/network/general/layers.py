"""A network plan's map layers. What has no place is left out."""

from __future__ import annotations

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.network.general.from_tables import NetworkStudy
from geoplan.network.general.lanes import on_leg
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.result_tables import shown
from geoplan.results import Layer
from geoplan.results.frames import label_column, with_columns
from geoplan.results.layers import customers_layer, with_snaps
from geoplan.results.result import Role


def layers_of(
    study: NetworkStudy,
    plan: NetworkPlan,
    sites: pd.DataFrame,
    customers: pd.DataFrame,
    flows: pd.DataFrame,
) -> tuple[Layer, ...]:
    period = "period" if len(plan.problem.periods) > 1 else None
    layers = _flow_layers(study, plan, flows, period)
    if isinstance(table := study.tables["customers"], GeoDataFrame):
        figures = shown(customers).drop(columns=["id", "name"], errors="ignore")
        frame = with_snaps(study.travel, table, figures.to_dict("series"))
        layers.append(customers_layer(frame, size="load"))
    if isinstance(table := study.tables["sites"], GeoDataFrame):
        layers += _site_layers(study, plan, table, sites, period)
    return tuple(layers)


def _flow_layers(
    study: NetworkStudy, plan: NetworkPlan, flows: pd.DataFrame, period: str | None
) -> list[Layer]:
    lanes, lines, crs = plan.lanes, np.full(len(plan.lanes), None, dtype=object), None
    for leg, way in study.ways.items():
        own, pairs = on_leg(leg, lanes.origin, lanes.destination, len(plan.open))
        if way.placed and own.any():
            lines[own], crs = way.lines(*pairs), way.origins.crs
    drawn = flows[pd.notna(lines[flows["row"]])].reset_index(drop=True)
    if not len(drawn):
        return []
    frame = GeoDataFrame(shown(drawn), geometry=lines[drawn["row"]], crs=crs)
    return [Layer("flows", "Flows", "flows", frame, size="load", colour="leg", period=period)]


def _site_layers(
    study: NetworkStudy,
    plan: NetworkPlan,
    table: GeoDataFrame,
    sites: pd.DataFrame,
    period: str | None,
) -> list[Layer]:
    def rows_and_periods(flags: np.ndarray) -> tuple[np.ndarray, dict[str, np.ndarray]]:
        """One row with no period for a site that is so throughout; else a row for each period."""
        always, first = np.asarray(flags.all(axis=1)), np.arange(flags.shape[1]) == 0
        site, when = np.nonzero(np.where(always[:, None], first, flags))
        periods = np.where(
            always[site], np.array(None), np.array(plan.problem.periods, dtype=object)[when]
        )
        groups = np.array(plan.problem.sites.groups, dtype=object)[site]
        return site, {"kind": groups, **({"period": periods} if period else {})}

    def layer(name: str, title: str, frame: GeoDataFrame) -> Layer:
        role: Role = "sites" if name == "sites" else "candidates"
        shape = "kind" if len(set(plan.problem.sites.groups)) > 1 else None
        return Layer(
            name, title, role, frame, label_column(table), shape=shape, period=period, table="sites"
        )

    site, columns = rows_and_periods(~plan.open)
    closed = (
        [layer("candidates", "Sites not chosen", with_columns(table.iloc[site], columns))]
        if len(site)
        else []
    )
    site, columns = rows_and_periods(plan.open)
    figures = shown(sites.set_index("row").loc[site]).drop(
        columns=["id", "name", "group"], errors="ignore"
    )
    frame = with_snaps(study.travel, table.iloc[site], {**columns, **figures.to_dict("series")})
    return [*closed, layer("sites", "Open sites", frame)]

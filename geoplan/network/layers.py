"""A network plan's map layers."""

from __future__ import annotations

from typing import Any

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.network.plan import Network
from geoplan.network.result_tables import Tables, shown
from geoplan.results import Layer
from geoplan.results.frames import with_columns
from geoplan.results.layers import customers_layer, labelled_layer, unchosen_sites_layer, with_snaps


def draw(
    network: Network, tables: Tables, loads: pd.DataFrame, sites: pd.DataFrame, flows: pd.DataFrame
) -> tuple[Layer, ...]:
    """What has no place is left out."""
    placed = {name: table for name, table in tables.items() if isinstance(table, GeoDataFrame)}
    period = "period" if loads["period"].notna().any() else None
    layers = []
    if len(lines := flows[flows["geometry"].notna()].reset_index(drop=True)):
        crs = next(iter(placed.values())).crs
        frame = GeoDataFrame(shown(lines), geometry=lines["geometry"].to_numpy(), crs=crs)
        layers.append(
            Layer("flows", "Flows", "flows", frame, size="quantity", colour="leg", period=period)
        )
    if "customers" in placed:
        frame = with_snaps(network.travel, placed["customers"], {"quantity": network.amounts})
        layers.append(customers_layer(frame, size="quantity"))
    for name, kind in network.kinds.items():
        if name in placed and name not in network.chosen:
            frame = with_snaps(network.travel, placed[name], {"kind": [kind] * len(placed[name])})
            layers.append(labelled_layer(name, name.capitalize(), "marks", frame, table=name))
    if names := [name for name in network.chosen if name in placed]:
        opened = loads if period else sites
        periods = list(dict.fromkeys(loads["period"])) if period else [None]
        pieces = [_tier(network, n, placed[n], opened, p) for n in names for p in periods]
        own: dict[str, Any] = {"table": names[0]} if len(names) == 1 else {"shape": "kind"}
        own["period"] = period
        closed, frame = (_joined(side) for side in zip(*pieces, strict=True))
        if len(closed):
            layers.append(unchosen_sites_layer(closed, **own))
        layers.append(labelled_layer("sites", "Open sites", "sites", frame, **own))
    return tuple(layers)


def _tier(
    network: Network, name: str, table: GeoDataFrame, opened: pd.DataFrame, period: str | None
) -> tuple[GeoDataFrame, GeoDataFrame]:
    """The closed and the open rows of one table."""
    own = opened[opened["table"] == name]
    labels = {"kind": network.kinds[name]}
    if period is not None:
        own, labels["period"] = own[own["period"] == period], period
    closed = table.iloc[np.setdiff1d(np.arange(len(table)), own["row"])]
    figures = shown(own).drop(columns=["id", "name"], errors="ignore").to_dict("series")
    return (
        with_columns(closed, {key: [text] * len(closed) for key, text in labels.items()}),
        with_snaps(network.travel, table.iloc[own["row"].to_numpy(int)], figures),
    )


def _joined(frames: tuple[GeoDataFrame, ...]) -> GeoDataFrame:
    return pd.concat([frame for frame in frames if len(frame)] or frames[:1], ignore_index=True)

"""A plan's facilities and flows as tables."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd

from geoplan.network.plan import Flow, Network, Use
from geoplan.results.frames import names_of

Tables = Mapping[str, pd.DataFrame]


def loads_frame(network: Network, tables: Tables, uses: Sequence[Use]) -> pd.DataFrame:
    """A row per open facility and product or period. `table` and `row` say which it is."""
    parts = []
    for use in uses:
        table = tables[use.table]
        columns = {
            "table": use.table,
            "row": np.arange(len(table)),
            "id": table["id"].to_numpy(),
            "name": names_of(table),
            "kind": network.kinds[use.table],
            "product": use.product,
            "period": use.period,
            "load": use.loads,
            "capacity": np.where(np.isfinite(use.capacities), use.capacities, np.nan),
            **use.costs,
        }
        parts.append(pd.DataFrame(columns)[use.open])
    frame = pd.concat(parts, ignore_index=True)
    share = (frame["load"] / frame["capacity"].where(frame["capacity"] > 0)).clip(upper=1)
    frame.insert(frame.columns.get_loc("capacity") + 1, "capacity_share", share)
    return frame


def sites_frame(network: Network, loads: pd.DataFrame) -> pd.DataFrame:
    """A row per chosen facility. Its `capacity_share` is that of its fullest product or period."""
    chosen = loads[loads["table"].isin(network.chosen)]
    groups = chosen.groupby(["table", "row", "id", "name", "kind"], sort=False)
    costs = [name for name in loads.columns if name.endswith("cost")]
    frame = groups[["load"]].sum()
    frame["capacity_share"] = groups["capacity_share"].max()
    frame[costs] = groups[costs].sum(min_count=1)
    if loads["period"].notna().any():
        frame["periods"] = groups["period"].agg(", ".join)
    frame["idle"] = frame["load"] == 0
    frame = frame.reset_index()
    tier = frame["table"].map(network.chosen.index)
    return frame.iloc[np.lexsort((frame["row"], tier))].reset_index(drop=True)


def flows_frame(network: Network, flows: Sequence[Flow]) -> pd.DataFrame:
    """A row per flow, with its line in `geometry` where both ends have a place."""
    parts = []
    for flow in flows:
        way, at = network.ways[flow.leg], np.nonzero(flow.quantities)
        distance = way.distance[at]
        parts.append(
            {
                "leg": np.full(len(distance), flow.leg, dtype=object),
                "origin": way.origins["id"].to_numpy(object)[at[0]],
                "destination": way.destinations["id"].to_numpy(object)[at[1]],
                "product": np.full(len(distance), flow.product, dtype=object),
                "period": np.full(len(distance), flow.period, dtype=object),
                "quantity": flow.quantities[at],
                "distance": np.where(np.isfinite(distance), distance, np.nan),
                "minutes": distance * np.nan if flow.minutes is None else flow.minutes[at],
                "cost": flow.quantities[at] * flow.unit_costs[at],
                "geometry": np.array(
                    way.lines(at[0], at[1]) if way.placed else [None] * len(distance), dtype=object
                ),
            }
        )
    return pd.DataFrame({name: np.concatenate([part[name] for part in parts]) for name in parts[0]})


def shown(frame: pd.DataFrame) -> pd.DataFrame:
    """Without the columns that are internal, empty or repeat the id."""
    dull = list(frame.columns[frame.isna().to_numpy().all(axis=0)]) if len(frame) else []
    if "name" in frame and frame["name"].equals(frame["id"]):
        dull.append("name")
    return frame.drop(columns=["table", "row", "geometry", *dull], errors="ignore")

"""Finds the caller's own rows again behind the ids of a result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame


@dataclass(frozen=True, eq=False)
class CallersTable:
    """A frame as it was given, and as it was checked: there, the index counts its rows from 1."""

    frame: pd.DataFrame
    checked: pd.DataFrame

    def rows(self, ids: Iterable[str]) -> pd.DataFrame:
        found = pd.Index(self.checked["id"]).get_indexer(pd.Index(ids))
        return self.frame.iloc[self.checked.index[found] - 1]

    def own_ids(self, ids: pd.Series) -> Any:
        """Ids are text within geoplan, but the caller may have given numbers."""
        header = self.checked.attrs.get("headers", {}).get("id", "id")
        if header not in self.frame or not self.frame[header].is_unique:
            return ids.to_numpy()
        return self.rows(ids)[header].to_numpy()

    def joined(self, ours: pd.DataFrame) -> pd.DataFrame:
        """The caller's rows of these ids, followed by the columns that the analysis has added."""
        rows = self.rows(ours["id"]).copy()
        labels = [*rows.columns, *rows.index.names]
        for name in ours.columns.drop("geometry", errors="ignore"):
            replaced = f"input_{name}" in ours
            if str(name).startswith("input_") and name not in self.checked:
                continue
            if replaced or name not in self.checked or (name == "id" and name not in labels):
                rows[f"plan_{name}" if name in rows else name] = ours[name].to_numpy()
        if isinstance(ours, GeoDataFrame) and not isinstance(rows, GeoDataFrame):
            return GeoDataFrame(rows, geometry=ours.geometry.to_numpy(), crs=ours.crs)
        return rows

"""Finds the caller's own rows again behind the ids of a result."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import pandas as pd
from geopandas import GeoDataFrame

from geoplan.tables.labels import id_columns


def name_rows_by_index(checked: pd.DataFrame, frame: pd.DataFrame, table: str) -> None:
    """A file's nameless rows count from 1, but in pandas "site 1" means the index label 1."""
    nameless = "numbered" in checked.attrs and "name" not in checked
    if nameless and not id_columns(checked, table) and frame.index.dtype.kind in "iu":
        labels = frame.index[checked.index - 1]
        if labels.is_unique:
            checked["id"] = list(map(str, labels))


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
        rows, texts = self.rows(self.checked["id"]), list(self.checked["id"])
        headers = [self.checked.attrs.get("headers", {}).get("id", "id"), *rows.columns]
        columns = (rows[header] for header in headers if header in rows)
        whole = (own for own in (*columns, rows.index) if own.ndim == 1 and own.dtype.kind in "iu")
        source = next((own for own in whole if list(map(str, own)) == texts), texts)
        own_id = dict(zip(texts, source, strict=True))
        return ids.map(lambda text: own_id.get(text, text)).to_numpy()

    def joined(self, ours: pd.DataFrame) -> pd.DataFrame:
        """The caller's rows of these ids, followed by the columns that the analysis has added."""
        rows = self.rows(ours["id"]).copy()
        labels = [*rows.columns, *rows.index.names]
        for name in ours.columns.drop("geometry", errors="ignore"):
            replaced = f"input_{name}" in ours
            if str(name).startswith("input_") and name not in self.checked:
                continue
            if name == "id" and name not in labels:
                rows[name] = self.own_ids(ours[name])
            elif replaced or name not in self.checked:
                rows[f"plan_{name}" if name in rows else name] = ours[name].to_numpy()
        if isinstance(ours, GeoDataFrame) and not isinstance(rows, GeoDataFrame):
            return GeoDataFrame(rows, geometry=ours.geometry.to_numpy(), crs=ours.crs)
        return rows

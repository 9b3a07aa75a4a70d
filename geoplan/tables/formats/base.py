"""What the reader of every format offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from pathlib import Path

import pandas as pd
from geopandas import GeoDataFrame

from geoplan.errors import InputError
from geoplan.geo.crs import crs_label, is_on_earth
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.cells import text_of
from geoplan.tables.headers import unique_headers
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec


class Source(ABC):
    def __init__(self, path: Path) -> None:
        self.path = path

    def layers(self) -> list[str]:
        return []

    def only_table(
        self, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> str | None:
        """The one layer that is a table of this kind, where the others are mere notes."""
        return None

    @abstractmethod
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable: ...


def check_shape(rows: int, columns: int) -> None:
    check_limit("rows", rows)
    check_limit("columns", columns)
    check_limit("cells", rows * columns)


def table_of_features(frame: pd.DataFrame) -> RawTable:
    """Features are numbered from 1."""
    frame.index = pd.RangeIndex(1, len(frame) + 1)
    frame.columns = pd.Index(unique_headers(map(text_of, frame.columns)))
    crs = frame.crs if isinstance(frame, GeoDataFrame) else None
    return RawTable("", frame, crs=crs_label(crs) if crs and is_on_earth(crs) else None)


def damaged(kind: str, cause: object) -> InputError:
    return InputError(
        f"This cannot be read as {kind}: {str(cause).rstrip('.')[:200]}.",
        "Save it again from the program that made it, with no password.",
    )

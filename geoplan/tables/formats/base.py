"""What the reader of every format offers."""

from __future__ import annotations

from abc import ABC, abstractmethod
from pathlib import Path

from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.monitor import Monitor
from geoplan.tables.raw import RawTable
from geoplan.tables.schema import ReadOptions, TableSpec


class Source(ABC):
    def __init__(self, path: Path) -> None:
        self.path = path

    def layers(self) -> list[str]:
        return []

    @abstractmethod
    def read(
        self, layer: str | None, options: ReadOptions, spec: TableSpec | None, monitor: Monitor
    ) -> RawTable: ...


def check_shape(rows: int, columns: int) -> None:
    check_limit("rows", rows)
    check_limit("columns", columns)
    check_limit("cells", rows * columns)


def damaged(kind: str, cause: object) -> InputError:
    return InputError(
        f"This cannot be read as {kind}: {str(cause).rstrip('.')[:200]}.",
        "Save it again from the program that made it, with no password.",
    )

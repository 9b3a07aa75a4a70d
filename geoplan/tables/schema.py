"""Declarations of tables and their columns, read by the checks, the forms and the docs."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal

ColumnKind = Literal["number", "text", "keyword", "ratio"]


@dataclass(frozen=True)
class Column:
    """One column that geoplan understands.

    A required column must exist and have no empty cell. An optional one that is absent stays
    absent; its empty cells become `default`, or missing where that is None. In an `unlimited`
    column an empty cell means infinity, which may therefore be typed too. `endless` means the same.
    """

    name: str
    help: str
    kind: ColumnKind = "number"
    required: bool = False
    default: float | str | None = None
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    endless: bool = False
    unlimited: bool = False

    def __post_init__(self) -> None:
        for name in ("endless", "unlimited"):
            object.__setattr__(self, name, self.endless or self.unlimited)


@dataclass(frozen=True)
class TableSpec:
    """A kind of table.

    `identified` tables get a unique text `id`. `key` names other columns that together must be
    unique. A `grid` may also come with row names in its first column and data under any header:
    a wide distance matrix, or a square matrix of comparisons. An `incidental` place is used only
    if it can be read, and its columns stay, because they may be data. The rows of a `summed`
    table may be order lines, which are added up. With `shapes`, lines and polygons stay whole.
    """

    name: str
    help: str
    columns: tuple[Column, ...] = ()
    located: Literal["required", "optional", "incidental", "no"] = "no"
    identified: bool = False
    key: tuple[str, ...] = ()
    grid: bool = False
    may_be_empty: bool = False
    summed: bool = False
    shapes: bool = False


@dataclass(frozen=True)
class ReadOptions:
    """What a file does not say about itself.

    `columns` maps our name to the file's header, or to "" where no column is to be taken for it.
    `header_row` counts from 1. With `plane`, x and y are taken as typed and have no CRS.
    `country` holds for the addresses that name none. `positions` gives (lon, lat) for addresses,
    each under its `Doubt.text`. `group_by` names the columns by which, with their place, order
    lines are summed; "place" alone sums by place.
    """

    crs: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    layer: str | None = None
    plane: bool = False
    columns: Mapping[str, str] = field(default_factory=dict)
    delimiter: str | None = None
    header_row: int | None = None
    country: str | None = None
    skip_unplaced: bool = False
    positions: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    group_by: tuple[str, ...] = ()

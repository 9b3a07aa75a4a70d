"""Read and check users' tables.

A checked table's index holds the row numbers that the user sees, `attrs["source"]` names its file,
and declared columns have geoplan's names. One with places is a GeoDataFrame of points in WGS84.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from geoplan.tables.schema import Column, ReadOptions, TableSpec
from geoplan.tables.specs import CUSTOMERS, MATRIX, SITES

if TYPE_CHECKING:
    from geoplan.tables.cells import cell_error, numbers, positions_of
    from geoplan.tables.checking import check_table
    from geoplan.tables.doubts import Choice, Doubt
    from geoplan.tables.formats import SUFFIXES, list_layers, read_raw
    from geoplan.tables.headers import find_column, roles
    from geoplan.tables.matrix import join_matrix
    from geoplan.tables.parsing import parse_coordinate, parse_number, parse_ratio
    from geoplan.tables.raw import RawTable
    from geoplan.tables.reading import Review, read_study, read_table, review

__all__ = [
    "CUSTOMERS",
    "MATRIX",
    "SITES",
    "SUFFIXES",
    "Choice",
    "Column",
    "Doubt",
    "RawTable",
    "ReadOptions",
    "Review",
    "TableSpec",
    "cell_error",
    "check_table",
    "find_column",
    "join_matrix",
    "list_layers",
    "numbers",
    "parse_coordinate",
    "parse_number",
    "parse_ratio",
    "positions_of",
    "read_raw",
    "read_study",
    "read_table",
    "review",
    "roles",
]

# Loaded on first use, so that the declarations can be read without pandas.
_MODULES = (
    "parsing",
    "headers",
    "cells",
    "doubts",
    "raw",
    "formats",
    "checking",
    "matrix",
    "reading",
)


def __getattr__(name: str) -> Any:
    if name in __all__:
        for module in _MODULES:
            if found := getattr(import_module(f"{__name__}.{module}"), name, None):
                return found
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")

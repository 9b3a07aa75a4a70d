"""What a table says of its demand: which column holds it, and in which unit."""

from __future__ import annotations

from pandas import DataFrame

from geoplan.analyses.demand_options import UNITS, unit_named
from geoplan.study import Scenario
from geoplan.tables.demand import demand_columns, quantity_columns


def found_demand(table: DataFrame) -> str | None:
    """The column that counts as the demand when none is chosen."""
    if "demand" in table:
        return "demand"
    found = [] if table.attrs.get("unweighted") else demand_columns(table)
    return found[0] if len(found) == 1 else None


def demand_in_doubt(table: DataFrame) -> bool:
    """It has columns of numbers, and none of them is plainly the demand."""
    return found_demand(table) is None and bool(quantity_columns(table))


def header_of(table: DataFrame, column: str) -> str:
    """As the user's file has it."""
    return str(table.attrs.get("headers", {}).get(column, column))


def unit_of_demand(table: DataFrame, scenario: Scenario) -> str | None:
    """The unit that the demand's header names, as in "Weight (kg)"."""
    column = scenario.options.get("weight") or found_demand(table)
    return unit_named(header_of(table, column)) if column else None


def priced_per(unit: str | None) -> str:
    is_mass = (unit or "").strip().lower() in (*UNITS["kg"], *UNITS["t"])
    return "tonne" if is_mass else (unit or "unit").removesuffix("s")

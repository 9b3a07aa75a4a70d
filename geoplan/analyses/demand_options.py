"""Which column is the demand, and what moving it costs."""

from __future__ import annotations

import math
import re

import numpy as np
from pandas import DataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.fuel import fuel_rate
from geoplan.analyses.options import Option
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.tables import find_column, numbers
from geoplan.tables.demand import counts_people, demand_columns, quantity_columns
from geoplan.wording import as_given, quoted

ONE_EACH = "1"
UNITS = {
    "kg": ("kg", "kgs", "kilograms"),
    "t": ("t", "tonnes", "tonne", "tony", "tonnen"),
    "pallets": ("pallets", "palety", "paletten"),
    "m³": ("m3", "cbm"),
}
WEIGHT = Option(
    "weight",
    "Demand column",
    "The column that weighs each row, or 1 to count each row once. Default: demand or a usual "
    "word for it, else 1 each.",
    "column",
    table="customers",
)
RATE = Option(
    "rate",
    "Transport rate",
    "Cost per unit of demand and distance: a number, or a column's name. Default: 1.",
    "text",
    placeholder="NUMBER|COLUMN",
)
FUEL = Option(
    "fuel",
    "Rate from fuel",
    "Litres per 100 km, the fuel's price and the payload, such as 26,4.66,25: these give the "
    "cost per unit of demand and km.",
    "list",
    advanced=True,
    placeholder="LITRES,PRICE,PAYLOAD",
)


def demand_of(request: Request, table: DataFrame, *, decides: bool = True) -> Floats:
    """Each row's demand. A note says where it came from. Unless it `decides`, doubt is no error."""
    asked = request.options.get("weight")
    if asked == ONE_EACH and not find_column(table, asked):
        column = None
    elif asked:
        column = named_column(table, asked, WEIGHT.flag)
    elif not (column := _usual_column(request, table, decides)) and (
        unused := _unused(request, table)
    ):
        request.monitor.warn(
            f"Every row counts 1, and the numbers in {quoted(unused)} are not used. If they are "
            f'the demand, give --weight "{unused[0]}"; if not, --weight {ONE_EACH}.'
        )
    if column is None:
        request.monitor.note("Every row counts 1. Name a demand column with --weight.")
        return np.ones(len(table))
    header = table.attrs.get("headers", {}).get(column, column)
    request.monitor.note(f'Demand is the column "{header}".')
    own, said = unit_named(header), unit_named(request.options.get("demand_unit") or "")
    if own and said and own != said:
        request.monitor.warn(
            f'The column "{header}" seems to be in {own}, but the unit of demand is given as '
            f"{said}. Nothing is converted, so check the unit, the rate and any capacities."
        )
    return numbers(table, column, minimum=0)


def unit_named(text: str) -> str | None:
    """The unit in a text such as "Weight (kg)"."""
    words = set(re.findall(r"[a-z]+3?", str(text).casefold()))
    return next((unit for unit, spellings in UNITS.items() if words & set(spellings)), None)


def _usual_column(request: Request, table: DataFrame, decides: bool) -> str | None:
    if "demand" in table.columns:
        return "demand"
    found = [] if table.attrs.get("unweighted") else demand_columns(table)
    found = [name for name in found if name != _rate_column(request, table)]
    if len(found) < 2:
        return found[0] if found else None
    if not decides or any(map(counts_people, found)):
        # A census layer comes with many counts, whether or not one is meant as the demand.
        return None
    raise InputError(
        f"The columns {quoted(found)} could each be the demand.",
        f'Choose one, as in --weight "{found[0]}"; with --weight {ONE_EACH}, every row counts 1.',
        source=table.attrs.get("source"),
    )


def _rate_column(request: Request, table: DataFrame) -> str | None:
    return find_column(table, str(request.options.get("rate") or "rate"))


def _unused(request: Request, table: DataFrame) -> list[str]:
    """The columns of numbers that are neither codes nor read as something else."""
    known = {"fixed_cost", "capacity", "stop_minutes", _rate_column(request, table)}
    likeliest_first = dict.fromkeys([*demand_columns(table), *quantity_columns(table)])
    return [name for name in likeliest_first if name not in known]


def rate_of(request: Request, table: DataFrame) -> Floats:
    """Each row's cost per unit of demand and distance."""
    asked = request.options.get("rate")
    if request.options.get("fuel"):
        return np.full(len(table), _rate_from_fuel(request))
    if asked is None:
        if find_column(table, "rate"):
            request.monitor.note('The column "rate" is not used. To use it, give --rate rate.')
        return np.ones(len(table))
    try:
        rate = float(asked)
    except ValueError:
        column = named_column(table, asked, RATE.flag)
        request.monitor.note(f'The transport rate is the column "{column}".')
        return numbers(table, column, minimum=0)
    if not 0 <= rate < math.inf:
        raise InputError("This is no rate.", "Use 0 or more.", source=RATE.flag, value=asked)
    options = request.options
    step = "minute" if options.get("measure") == "minutes" else "km"
    if "matrix" in request.tables or options.get("distance") == "plane":
        step = "unit of distance"
    unit = options.get("demand_unit") or "unit of demand"
    per = f"tonne-{step}" if rate_scale(unit) != 1 else f"{unit} and {step}"
    price = as_given(rate * rate_scale(unit), options.get("currency") or "")
    request.monitor.note(f"Transport costs {price} per {per}.")
    return np.full(len(table), rate)


def rate_scale(unit: str | None) -> int:
    """Orders are weighed in kg, and freight is priced by the tonne."""
    return 1000 if (unit or "").strip().lower() in UNITS["kg"] else 1


def transport_label(request: Request, unit: str) -> str:
    """With no rate, a cost is no money but demand times distance."""
    plain = request.options["rate"] is None and not request.options.get("fuel")
    demand = request.options.get("demand_unit") or "demand"
    return f"Transport ({demand} × {unit or 'distance'})" if plain else "Transport cost"


def _rate_from_fuel(request: Request) -> float:
    options = request.options
    if options["rate"] is not None or options.get("measure") == "minutes":
        remedy = "Leave out --rate and --measure minutes."
        raise InputError("The fuel gives a rate per km of its own.", remedy, source=FUEL.flag)
    try:
        litres, price, payload = map(float, options["fuel"])
    except ValueError:
        litres = price = payload = math.nan
    if not math.isfinite(litres + price + payload):
        given = ",".join(options["fuel"])
        raise InputError("These are not three numbers.", FUEL.help, source=FUEL.flag, value=given)
    rate = fuel_rate(1, litres, price, payload)
    request.monitor.note(f"The fuel costs {rate:.6g} per unit of demand and km.")
    return rate


def named_column(table: DataFrame, name: str, purpose: str) -> str:
    column = find_column(table, name)
    if column is None:
        present = ", ".join(str(c) for c in table.columns if c != "geometry")
        raise InputError(
            f'There is no column "{name}" for {purpose}.',
            f"The columns are: {present}.",
            source=table.attrs.get("source"),
        )
    return column

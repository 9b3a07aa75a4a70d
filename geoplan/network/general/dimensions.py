"""A study's products, periods and scenarios. Where it names none, there is one."""

from __future__ import annotations

import math
import re
from collections.abc import Iterator

import numpy as np
from pandas import DataFrame

from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.network.result_tables import Tables
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or
from geoplan.wording import listed

_GOODS = ("demand", "returns", "supply", "disposal")


def _cells(
    tables: Tables, names: tuple[str, ...], *columns: str
) -> Iterator[tuple[DataFrame, str, str]]:
    """Each distinct text of these columns, with its table and column."""
    for table in (tables[name] for name in names if name in tables):
        for name in table.columns.intersection(columns):
            yield from ((table, name, text) for text in table[name].dropna().unique())


def _named(tables: Tables, names: tuple[str, ...], *columns: str) -> tuple[str, ...]:
    return tuple(dict.fromkeys(text for _, _, text in _cells(tables, names, *columns)))


def with_plain_names(tables: Tables) -> dict[str, DataFrame]:
    """A year that a program wrote as 2027.0 is 2027. "Pipe" beside "pipe" is an error."""
    plain = dict(tables)
    for name, table in tables.items():
        if "period" in table and name in (*_GOODS, "periods"):
            plain[name] = table.assign(
                period=table["period"].replace(r"^(\d+)\.0+$", r"\1", regex=True)
            )
    for names, columns in (
        (("products", *_GOODS, "recipes"), ("product", "input")),
        (("sites", "customers"), ("group",)),
        (("lanes",), ("mode",)),
    ):
        first: dict[str, str] = {}
        for table, name, text in _cells(tables, names, *columns):
            if first.setdefault(text.casefold(), text) != text:
                row = int((table[name] == text).to_numpy().argmax())
                problem = f'This differs from "{first[text.casefold()]}" only in its capitals.'
                raise cell_error(table, row, name, problem, "Write both the same way.")
    return plain


def products_of(tables: Tables, monitor: Monitor) -> tuple[tuple[str, ...], Floats]:
    """The names, and the load of one unit of each."""
    used = _named(tables, (*_GOODS, "recipes"), "product", "input")
    if (table := tables.get("products")) is None:
        return used or ("goods",), np.ones(len(used) or 1)
    loads = column_or(table, "load", 1.0)
    if not loads.all():
        problem, remedy = "A product with no load would pass every limit.", "Use a load above 0."
        raise cell_error(table, int(loads.argmin()), "load", problem, remedy)
    known = list(table["product"])
    if unlisted := [name for name in used if name not in known]:
        monitor.warn(f"The table products has no row for {listed(unlisted)}, so the load is 1.")
    return (*known, *unlisted), np.r_[loads, np.ones(len(unlisted))]


def load_unit_of(demand_unit: str, loads: Floats) -> str:
    """The demand's unit is the load's only where some product has a load of 1."""
    if demand_unit.strip().lower() == "kg" and (loads == 0.001).all():
        return "t"
    return demand_unit if (loads == 1).any() else ""


def periods_of(tables: Tables, monitor: Monitor) -> tuple[str, ...]:
    if "periods" in tables:
        return tuple(tables["periods"]["period"])
    periods = _named(tables, _GOODS, "period")
    if len({re.sub(r"\d+", "0", name) for name in periods}) == 1:
        periods = tuple(sorted(periods, key=lambda name: list(map(int, re.findall(r"\d+", name)))))
    if len(periods) > 1:
        monitor.warn(
            f"There is no table periods, so they are taken in the order {listed(periods)}."
        )
    return periods or ("",)


def scenarios_of(tables: Tables) -> tuple[tuple[str, ...], Floats]:
    """The names, and their probabilities."""
    if (table := tables.get("scenarios")) is None:
        if len(named := _named(tables, ("demand", "returns"), "scenario")) > 1:
            problem = f"The scenarios {listed(named)} have no probabilities."
            raise InputError(problem, "Add a table scenarios, with scenario and probability.")
        return named or ("",), np.ones(1)
    probabilities = column_or(table, "probability", 0.0)
    if not math.isclose(total := probabilities.sum(), 1, abs_tol=1e-3 + 1e-9):
        problem = f"The probabilities add up to {total:g}."
        raise cell_error(table, len(table) - 1, "probability", problem, "Make them add up to 1.")
    if not probabilities.all():
        problem = "A scenario that cannot happen would still have to be served."
        remedy = "Remove it with its rows, or give it a small probability."
        raise cell_error(table, int(probabilities.argmin()), "probability", problem, remedy)
    return tuple(table["scenario"]), probabilities / total

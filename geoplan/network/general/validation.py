"""Faults of a study that no single cell shows: each product needs a source and a sink."""

from __future__ import annotations

import numpy as np
from scipy.optimize import linprog

from geoplan.arrays import Flags
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.network.general.flow_bounds import yields
from geoplan.network.general.problem import NetworkProblem
from geoplan.network.general.shortfalls import endless_sale
from geoplan.network.result_tables import Tables
from geoplan.solver.infeasibility import ids_where
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or
from geoplan.wording import listed


def validate(problem: NetworkProblem, tables: Tables, monitor: Monitor) -> None:
    _check_sources_and_sinks(problem, tables, monitor)
    _refuse_creation(problem, tables)
    _refuse_endless_profit(problem, tables)
    _warn_of_idle_figures(problem, tables, monitor)


def _first_row(tables: Tables, table: str, name: str, value: str, *words: str) -> InputError:
    """The error at the first row with this value, or else with an empty cell."""
    cells = column_or(tables[table], name, "")
    return cell_error(
        tables[table], int((2 * (cells == value) + (cells == "")).argmax()), name, *words
    )


def _check_sources_and_sinks(problem: NetworkProblem, tables: Tables, monitor: Monitor) -> None:
    recipes, products = problem.recipes, problem.products

    def named_in(table: str) -> Flags:
        cells = column_or(tables[table], "product", "") if table in tables else []
        return np.isin(products, cells) | ("" in cells)

    def among(rows: Flags) -> Flags:
        return np.isin(np.arange(len(products)), recipes.input[rows])

    made = problem.supply.offered[recipes.site, recipes.product]
    used, yielded = among(made & (recipes.quantities > 0)), among(made & (recipes.quantities < 0))
    demanded, returned = (
        o.quantities.any(axis=(0, 2, 3)) for o in (problem.demand, problem.returns)
    )
    has_source = named_in("supply") | yielded | returned
    has_sink = named_in("disposal") | used | demanded
    no_source = (
        "{} has no source.",
        "Add a row to the table supply, to say where it is bought or made.",
    )
    no_sink = "{} has nowhere to go.", "Add a row to the table disposal, or a recipe that uses it."
    for lacking, table, name, (fault, remedy) in (
        (demanded & ~has_source, "demand", "product", no_source),
        (used & ~has_source, "recipes", "input", no_source),
        (returned & ~has_sink, "returns", "product", no_sink),
        (yielded & ~has_sink, "recipes", "input", no_sink),
    ):
        for product in ids_where(products, lacking)[:1]:
            raise _first_row(
                tables, table, name, product, fault.format(f'The product "{product}"'), remedy
            )
    if unwanted := ids_where(products, named_in("supply") & ~has_sink):
        monitor.warn(f"There is supply of {listed(unwanted)}, but no demand, recipe or disposal.")
    if unmade := sorted({products[p] for p in set(recipes.product) - set(recipes.product[made])}):
        monitor.warn(
            f"No site with the recipe for {listed(unmade)} has a row in supply to make it."
        )


def _refuse_creation(problem: NetworkProblem, tables: Tables) -> None:
    """Some mix of the recipes that use inputs must not yield a product and use up nothing."""
    recipes, makes = problem.recipes, problem.supply.offered
    consuming = np.zeros(makes.shape, dtype=bool)
    consuming[recipes.site[recipes.quantities > 0], recipes.product[recipes.quantities > 0]] = True
    site, product = np.nonzero(consuming & makes)
    if not len(site):
        return
    net = yields(problem, site, product)
    found = linprog(-net.sum(axis=0), -net, np.zeros(net.shape[0]), bounds=(0, 1))
    if found.success and found.fun < -1e-6:
        cycle = [problem.products[p] for p in np.unique(product[found.x > 1e-9])]
        fault = f"The recipes for {listed(cycle)} form a cycle that makes something from nothing."
        remedy = "Check their quantities: each is what one unit of the product uses."
        raise _first_row(tables, "recipes", "product", cycle[0], fault, remedy)


def _refuse_endless_profit(problem: NetworkProblem, tables: Tables) -> None:
    if (sale := endless_sale(problem)) is not None:
        site, product = problem.places[sale[0]], problem.products[sale[1]]
        table, names = tables["disposal"], (site, problem.sites.groups[sale[0]])
        own = table["site"].isin(names) & np.isin(column_or(table, "product", ""), (product, ""))
        row = int((own & (table["unit_cost"] < 0)).to_numpy().argmax())
        fault = f"Selling {product} at {site} earns a profit with no limit."
        raise cell_error(table, row, "unit_cost", fault, "Give this row or the supply a capacity.")


def _warn_of_idle_figures(problem: NetworkProblem, tables: Tables, monitor: Monitor) -> None:
    sites, lanes = problem.sites, problem.lanes
    ids, allowed = sites.facilities.ids, sites.facilities.allowed
    linked = np.isin(np.arange(len(sites)), np.union1d(lanes.origin, lanes.destination))
    today = sites.facilities.open_today
    for rows, text in (
        (allowed & ~linked, "No lane leads to or from {}."),
        (
            (sites.holding_costs > 0) & (sites.storage == 0),
            "With no storage, {} can hold no stock.",
        ),
        (
            sites.with_status("required") & ~today & (sites.opening_costs > 0),
            "Only a candidate pays its opening_cost, so it is left out for the required {}.",
        ),
        (
            ~allowed & today & (sites.closing_costs > 0),
            "Only an existing site pays its closing_cost, so it is left out for the forbidden {}.",
        ),
    ):
        if rows.any():
            monitor.warn(text.format(listed(ids_where(ids, rows))))
    ordered = (problem.demand.quantities + problem.returns.quantities).sum(axis=(0, 1))
    for names, totals in (
        (problem.periods, ordered.sum(axis=1)),
        (problem.scenarios, ordered.sum(axis=0)),
    ):
        if quiet := ids_where(names, totals == 0):
            monitor.warn(f"There is no demand and there are no returns in {listed(quiet)}.")
    if problem.co2_price and "co2" not in problem.objectives:
        monitor.warn("co2_price has no effect, because no lane has a co2_rate.")
    for name in ("demand", "returns"):
        if (
            len(problem.products) > 1
            and name in tables
            and "" in column_or(tables[name], "product", "")
        ):
            monitor.warn(f"A row of {name} with no product counts once for each of the products.")

"""From checked tables and options to a location problem."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from pandas import DataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.demand_options import demand_of, rate_of
from geoplan.analyses.options import whole_numbers
from geoplan.analyses.travel_options import travel_for
from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.limits import check_limit
from geoplan.location import make_problem
from geoplan.location.models.by_name import MODELS
from geoplan.location.problem import Problem
from geoplan.location.warnings import warn_of_assumptions
from geoplan.monitor import Monitor
from geoplan.tables import check_table, find_column, join_matrix
from geoplan.tables.schema import ReadOptions
from geoplan.tables.specs import SITES, STATUSES, open_today
from geoplan.travel import Travel

# Up to this many pairs, working out the whole matrix is quicker than asking for parts of it.
_WHOLE_MATRIX = 3_000_000


@dataclass(frozen=True, eq=False)
class Instance:
    """`travel` measured the distances; with the user's own matrix it only draws straight lines."""

    request: Request
    customers: DataFrame
    sites: DataFrame
    travel: Travel
    problem: Problem

    @property
    def own_matrix(self) -> bool:
        return "matrix" in self.request.tables


def read_instance(
    request: Request,
    travel: Travel | None = None,
    matrix: Callable[[Travel, DataFrame, DataFrame], Floats] | None = None,
) -> Instance:
    """A caller may bring the request's `travel`, and a way to the `matrix` that saves work."""
    options, customers = request.options, request.tables["customers"]
    limited = any("capacity" in table for table in request.tables.values())
    decides = bool(MODELS[options["model"]].depends_on_demand or limited or options.get("cover"))
    demand, rates = demand_of(request, customers, decides=decides), rate_of(request, customers)
    sites, distances = request.tables.get("sites"), None
    if "matrix" in request.tables:
        distances, sites = _own_matrix(request)
    elif sites is None:
        sites = customers_as_sites(customers, request.monitor, plane=options["distance"] == "plane")
    travel = travel or travel_for(request)
    loads = _column(customers, "load")
    # With stand-in distances first, so that a bad option is refused before the slow part.
    try:
        problem = make_problem(
            options["model"],
            _Unmeasured((len(customers), len(sites))),
            p=_count(request),
            weights=demand,
            rates=rates,
            loads=None if loads is None else np.where(np.isnan(loads), demand, loads),
            fixed_costs=_column(sites, "fixed_cost"),
            capacities=_column(sites, "capacity"),
            statuses=sites["status"].to_numpy() if "status" in sites else None,
            radius=options["radius"],
            cover=options["cover"],
            max_distance=options["max_distance"],
            split=options["split"],
            customer_ids=customers["id"].tolist(),
            site_ids=sites["id"].tolist(),
            unit=travel.unit if distances is None else "",
        )
    except InputError as error:
        flags = {"p": "--open", "radius": "--radius", "cover": "--cover"}
        error.source = flags.get(error.source or "", error.source)
        raise
    warn_of_assumptions(request, problem)
    if distances is None and matrix and len(customers) * len(sites) <= _WHOLE_MATRIX:
        distances = matrix(travel, customers, sites)
    elif distances is None:
        distances = _measure(request, travel, customers, sites, problem)
    return Instance(
        request,
        customers,
        sites,
        travel,
        replace(problem, distances=distances, existing=open_today(sites)),
    )


@dataclass(frozen=True)
class _Unmeasured:
    shape: tuple[int, int]
    block: None = None


def customers_as_sites(table: DataFrame, monitor: Monitor, *, plane: bool) -> DataFrame:
    monitor.note("No sites were given, so the customers' places are the candidates.")
    status = find_column(table, "status")
    if status and not table[status].astype(str).str.strip().str.lower().isin(STATUSES).any():
        # A customer's status, such as "active", says nothing about a site.
        table = table.rename(columns={status: f"customer_{status}"})
    reading = ReadOptions(plane=plane)
    sites = check_table(table, SITES, reading, monitor=monitor.muted(obeying=False))
    for column in SITES.columns:
        if column.name in sites:
            monitor.note(f"The customers' column \"{column.name}\" counts as the candidates' own.")
    return sites


def _own_matrix(request: Request) -> tuple[Any, DataFrame]:
    if request.options.get("roads"):
        raise InputError("Both a matrix and roads give the distances.", "Leave one of them out.")
    tables = request.tables
    distances, sites = join_matrix(
        tables["matrix"], tables["customers"], tables.get("sites"), monitor=request.monitor
    )
    request.monitor.note("Distances are those of your matrix, in its own unit.")
    return distances, sites


def _column(table: DataFrame, name: str) -> Any:
    return table[name].to_numpy(dtype=float, na_value=np.nan) if name in table else None


def _count(request: Request) -> int | None:
    options = request.options
    model = MODELS[options["model"]]
    if model.count == "found":
        if options["open"] is not None:
            request.monitor.warn(
                f"{model.name} finds the number of sites itself: --open is not used."
            )
        return None
    if options["open"] is not None or model.count == "optional":
        return options["open"]  # type: ignore[no-any-return]
    if options["pick"]:
        return len(set(options["pick"]))
    if options["curve"]:
        most = whole_numbers(options["curve"], "--curve")[-1]
        request.monitor.note("The main plan is the curve's last point. Choose another with --open.")
        return most
    return None


def _measure(
    request: Request, travel: Travel, customers: DataFrame, sites: DataFrame, problem: Problem
) -> Any:
    options, cells = request.options, len(customers) * len(sites)
    needs_all = options["solver"] == "milp" or options["pareto"] or "goals" in request.tables
    if (
        cells > _WHOLE_MATRIX
        and not problem.rules.needs_whole_matrix
        # On roads, a cover would have to measure every pair anyway.
        and (problem.rules.minimises_cost or travel.network is None)
        and not (problem.capacitated or needs_all)
    ):
        return travel.distances(customers, sites, monitor=request.monitor)
    check_limit("matrix_cells", cells)
    return travel.matrix(customers, sites, monitor=request.monitor)


def picked_sites(instance: Instance, ids: list[str]) -> Flags:
    known = instance.sites["id"]
    if unknown := sorted(set(ids) - set(known)):
        remedy = f"Use the sites' ids, such as {known.iloc[0]}."
        raise InputError("There is no such site.", remedy, source="--pick", value=unknown[0])
    return np.asarray(known.isin(ids))

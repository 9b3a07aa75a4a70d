"""`geoplan tours`: vehicle tours from sites that are already chosen."""

from __future__ import annotations

import numpy as np
import pandas as pd

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEARCH_OPTIONS, start_search
from geoplan.analyses.unit_options import UNIT_OPTIONS
from geoplan.arrays import Indices
from geoplan.results import Result
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours import specs
from geoplan.routing.tours.fleet.from_tables import read_fleet
from geoplan.routing.tours.fleet.infeasibility import evident_fleet_causes
from geoplan.routing.tours.fleet.problem import FleetProblem
from geoplan.routing.tours.fleet.solving import solve_fleet
from geoplan.routing.tours.from_tables import CAPACITY, TOUR_OPTIONS, Instance
from geoplan.routing.tours.infeasibility import evident_causes
from geoplan.routing.tours.problem import TourPlan, TourProblem
from geoplan.routing.tours.result import describe_tours
from geoplan.routing.tours.solving import solve_by_site, solve_tours
from geoplan.solver.limits import fits
from geoplan.tables import cell_error
from geoplan.wording import format_number

TITLE = "Vehicle tours"
REASSIGN = Option(
    "reassign",
    "Reassign customers",
    'Ignore the customers\' column "site", which otherwise keeps each with its site.',
    "flag",
    False,
)


def _solve(request: Request) -> Result:
    rules = SiteRules(request.tables["sites"], request.options["vehicles"])
    instance = read_fleet(request, rules)
    plan = _plan(instance)
    if not plan.proof.has_plan:
        return Result(TITLE, proof=plan.proof, causes=plan.causes, data={"tours": [], "sites": []})
    if rules.fixed_costs.any():
        request.monitor.note(
            "The sites count as open, so their fixed costs are left out. "
            "To choose among them, use select-routes."
        )
    _warn_of_full_sites(request, rules, instance.problem, plan)
    return describe_tours(TITLE, instance, plan.tours, plan.proof)


def _plan(instance: Instance) -> TourPlan:
    problem, homes = instance.problem, _homes(instance)
    search, effort = start_search(instance.request), instance.request.options["effort"]
    if isinstance(problem, FleetProblem):
        if homes is None:
            return solve_fleet(problem, search, effort)
        return solve_by_site(problem, homes, search, effort, solve_fleet, evident_fleet_causes)
    if homes is None:
        return solve_tours(problem, search, effort)
    return solve_by_site(problem, homes, search, effort, solve_tours, evident_causes)


def _homes(instance: Instance) -> Indices | None:
    """Each customer's site, where the table names them."""
    request, problem = instance.request, instance.problem
    customers = request.tables["customers"]
    if "site" not in customers or request.options["reassign"]:
        return None
    named = customers["site"].fillna("").to_numpy(object)
    if (named == "").all():
        return None
    homes = pd.Index(problem.site_ids).get_indexer(named)
    for row in np.flatnonzero((named != "") & ((homes < 0) | (problem.vehicles[homes] == 0))):
        fault = (
            "There is no such site."
            if homes[row] < 0
            else "This site is forbidden or has no vehicle."
        )
        remedy = f"Name another, or give {REASSIGN.flag} to ignore the column."
        raise cell_error(customers, int(row), "site", fault, remedy)
    request.monitor.note(
        f'Each customer keeps the site in its column "site". {REASSIGN.flag} frees them.'
    )
    if (is_free := named == "").any():
        request.monitor.note(f"Customers with no site ({is_free.sum():,}) go to the nearest.")
        trips = problem.distances[: problem.sites, problem.sites :]
        nearest = np.where(problem.vehicles[:, None] > 0, trips, np.inf).argmin(axis=0)
        homes = np.where(is_free, nearest, homes)
    return homes


def _warn_of_full_sites(
    request: Request, rules: SiteRules, problem: TourProblem, plan: TourPlan
) -> None:
    sent, received = np.zeros((2, problem.sites))
    for tour in plan.tours:
        if isinstance(problem, FleetProblem):
            for origin, served, destination in problem.trips(tour):
                sent[origin] += problem.loads[served].sum()
                received[destination] += problem.pickups[served].sum()
        else:
            sent[tour.site] += tour.load
    handled = np.maximum(sent, received)
    for name, load, capacity in zip(rules.sites["id"], handled, rules.capacities, strict=True):
        if not fits(load, capacity):
            request.monitor.warn(
                f'The tours of "{name}" carry {format_number(load)}, above its capacity of '
                f"{format_number(capacity)}. To keep sites' capacities, use select-routes, or the "
                'column "site" of a plan from locate.'
            )


ANALYSIS = Analysis(
    "tours",
    TITLE,
    "Plan the shortest vehicle tours from sites to customers and back, within each vehicle's "
    "capacity, the longest shift and any time windows.",
    (
        Input(specs.CUSTOMERS, required=True, positional=True),
        Input(specs.SITES, required=True),
        Input(specs.VEHICLE_TYPES),
    ),
    (CAPACITY, *TOUR_OPTIONS, REASSIGN, *UNIT_OPTIONS, *SEARCH_OPTIONS),
    _solve,
    examples=(
        "shops.csv --sites depots.csv --capacity 24 --max-shift 480 -o out",
        "shops.csv --sites depots.csv --vehicle-types fleet.csv -o out",
    ),
)

"""`geoplan select-routes`: the cheapest routes that serve everyone, from offers or pooled tours."""

from __future__ import annotations

from dataclasses import replace

import pandas as pd

from geoplan.analyses.declaration import Analysis, Input, Request
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEARCH_OPTIONS, start_search
from geoplan.analyses.unit_options import UNIT_OPTIONS
from geoplan.errors import InputError
from geoplan.results import Result, Table
from geoplan.routing import specs
from geoplan.routing.selection.from_candidates import sites_of
from geoplan.routing.selection.location_routing import PooledPlan, solve_pooled
from geoplan.routing.selection.result import choose_offers
from geoplan.routing.site_limits import SiteRules
from geoplan.routing.tours.from_tables import (
    CAPACITY,
    TOUR_OPTIONS,
    read_instance,
    warn_if_driving_has_no_price,
)
from geoplan.routing.tours.problem import TourProblem, rechecked
from geoplan.routing.tours.result import describe_tours, tour_ids

TITLE = "Route selection"
FLEET = Option("fleet", "Fleet", "The most routes in all.", "integer", minimum=1)
MAX_SITES = Option("max_sites", "Most sites", "The most sites that may open.", "integer", minimum=1)
BUDGET = Option(
    "budget",
    "Budgets",
    "The largest sum of a numeric column over the routes taken, such as km=900 or co2=40.",
    "list",
    placeholder="COLUMN=LIMIT",
)
_ONLY_POOLED = ("capacity", "max_shift", "stop_minutes", "distance_cost", "vehicle_cost")


def _solve(request: Request) -> Result:
    tables, options = request.tables, request.options
    if "candidates" not in tables and not (
        {"customers", "sites"} <= set(tables) and options["capacity"] is not None
    ):
        raise InputError(
            "There are no routes to choose from.",
            "Give a table of candidates, or --customers, --sites and --capacity to pool tours.",
        )
    sites = tables["sites"] if "sites" in tables else sites_of(tables["candidates"], None)
    budgets = dict(map(_budget, options["budget"] or ()))
    rules = SiteRules(sites, options["vehicles"], options["fleet"], options["max_sites"], budgets)
    if "candidates" not in tables:
        return _choose_tours(request, rules)
    given = [
        o.flag for o in ANALYSIS.options if o.name in _ONLY_POOLED and options[o.name] != o.default
    ]
    if given:
        request.monitor.warn(
            f"Your routes are taken as they are, so this has no effect: {', '.join(given)}."
        )
    return choose_offers(TITLE, request, rules)


def _budget(text: str) -> tuple[str, float]:
    name, _, most = text.rpartition("=")
    if not name.strip() or not most.strip():
        raise InputError(
            "This is no budget.", "Write it like km=900.", source=BUDGET.flag, value=text
        )
    return name.strip(), replace(BUDGET, kind="number").check(most)


def _choose_tours(request: Request, rules: SiteRules) -> Result:
    measure = request.options["measure"]
    if unknown := sorted(set(rules.budgets) - {measure, "cost"}):
        problem, remedy = "Pooled tours have no such column.", f"Use cost or {measure}."
        raise InputError(problem, remedy, source=BUDGET.flag, value=unknown[0])
    instance = read_instance(request, rules)
    if rules.fixed_costs.any():
        warn_if_driving_has_no_price(request)
    plan = solve_pooled(instance.problem, rules, start_search(request), request.options["effort"])
    if not plan.proof.has_plan:
        return Result(TITLE, proof=plan.proof, causes=plan.causes, data={"routes": [], "sites": []})
    tours = rechecked(instance.problem, (plan.pool[row] for row in plan.chosen))
    request.monitor.note(
        f"The choice is among all {len(plan.pool):,} possible tours."
        if plan.is_complete
        else f"The choice is among {len(plan.pool):,} pooled tours; the gap covers all tours."
    )
    result = describe_tours(
        "Sites and tours",
        instance,
        tours,
        plan.proof,
        fixed_costs=rules.fixed_costs,
        required=rules.required,
    )
    pool = _pool_table(instance.problem, plan, measure)
    note = "With columns of your own added, this table can be given back as the candidates."
    return replace(
        result,
        tables=(*result.tables, Table("candidates", "Pooled tours", pool, note)),
        data={"routes": result.data["tours"], "sites": result.data["sites"]},
    )


def _pool_table(problem: TourProblem, plan: PooledPlan, measure: str) -> pd.DataFrame:
    """The tours taken come first, under the names that the result gives them."""
    taken = set(plan.chosen)
    rows = sorted(
        range(len(plan.pool)),
        key=lambda r: (r not in taken, plan.pool[r].site, plan.pool[r].customers),
    )
    tours = [plan.pool[row] for row in rows]
    return pd.DataFrame(
        {
            "id": tour_ids(len(tours)),
            "site": [problem.site_ids[tour.site] for tour in tours],
            "cost": [tour.cost for tour in tours],
            measure: [tour.distance for tour in tours],
            "load": [tour.load for tour in tours],
            "customers": ["|".join(problem.customer_ids[c] for c in t.customers) for t in tours],
        }
    )


ANALYSIS = Analysis(
    "select-routes",
    TITLE,
    "Choose the cheapest set of routes that serves each customer exactly once, and the sites "
    "with them. With no candidates, tours from the sites are pooled and chosen from.",
    (Input(specs.CANDIDATES, positional=True), Input(specs.CUSTOMERS), Input(specs.SITES)),
    (FLEET, MAX_SITES, BUDGET, CAPACITY, *TOUR_OPTIONS, *UNIT_OPTIONS, *SEARCH_OPTIONS),
    _solve,
    examples=(
        "offers.csv --fleet 6 --budget co2_kg=1100",
        "--customers shops.csv --sites depots.csv --capacity 24",
    ),
)

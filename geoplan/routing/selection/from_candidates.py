"""Route selection among the user's own candidates, such as carriers' offers."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from geoplan.analyses.demand_options import named_column
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.routing import specs
from geoplan.routing.selection.infeasibility import explain
from geoplan.routing.selection.set_partitioning import choose
from geoplan.routing.site_limits import SiteRules
from geoplan.solver.proof import DEFAULT_GAP, Cause, Proof, Search
from geoplan.tables import cell_error, check_table, find_column, numbers
from geoplan.tables.schema import ReadOptions


class Offer(NamedTuple):
    site: int
    customers: tuple[int, ...]
    cost: float


@dataclass(frozen=True)
class SelectedRoutes:
    """The ids of the routes taken and of the open sites; with no plan, the causes."""

    proof: Proof
    routes: tuple[str, ...] = ()
    sites: tuple[str, ...] = ()
    causes: tuple[Cause, ...] = ()


def select_routes(
    candidates: pd.DataFrame,
    *,
    sites: pd.DataFrame | None = None,
    customers: pd.DataFrame | None = None,
    vehicles: int | None = None,
    fleet: int | None = None,
    max_sites: int | None = None,
    budgets: Mapping[str, float] | None = None,
    gap: float = DEFAULT_GAP,
    time_limit: float | None = None,
    seed: int = 0,
    monitor: Monitor | None = None,
) -> SelectedRoutes:
    """The cheapest candidates that serve each customer exactly once.

    The tables are those of `geoplan select-routes`. `vehicles` is the most routes from a site
    and `fleet` the most in all. `budgets` gives the largest sum for columns of `candidates`.
    """
    monitor, anywhere = monitor or Monitor(), ReadOptions(plane=True)
    candidates = check_table(candidates, specs.CANDIDATES, monitor=monitor)
    if sites is not None:
        sites = check_table(_placeless(sites), specs.SITES, anywhere, monitor=monitor)
    if customers is not None:
        customers = check_table(_placeless(customers), specs.CUSTOMERS, anywhere, monitor=monitor)
    rules = SiteRules(sites_of(candidates, sites), vehicles, fleet, max_sites, budgets or {})
    loads = None
    if customers is not None and (
        column := next((c for c in ("load", "demand") if c in customers), "")
    ):
        loads = numbers(customers, column)
    return solve_offers(candidates, customers, loads, rules, Search(gap, time_limit, seed, monitor))


def _placeless(table: pd.DataFrame) -> pd.DataFrame:
    return pd.DataFrame(table.drop(columns="geometry", errors="ignore"))


def sites_of(candidates: pd.DataFrame, sites: pd.DataFrame | None) -> pd.DataFrame:
    """With no table of sites, they are those that the candidates name."""
    return pd.DataFrame({"id": pd.unique(_homes(candidates))}) if sites is None else sites


def _homes(candidates: pd.DataFrame) -> np.ndarray:
    if "site" not in candidates:
        return np.full(len(candidates), "", dtype=object)
    return candidates["site"].fillna("").to_numpy(object)


def read_offers(
    candidates: pd.DataFrame, customers: pd.DataFrame | None, sites: pd.DataFrame
) -> tuple[list[Offer], list[str]]:
    """An offer for each row, and the ids of the customers that they count."""
    stops = [
        [name.strip() for name in text.split("|") if name.strip()]
        for text in candidates["customers"]
    ]
    named = dict.fromkeys(name for names in stops for name in names)
    ids = list(named) if customers is None else customers["id"].tolist()
    position = {name: row for row, name in enumerate(ids)}
    homes = pd.Index(sites["id"]).get_indexer(_homes(candidates))
    if "site" not in candidates and homes[0] < 0:
        remedy = 'Add the column "site", or leave out the table of sites.'
        raise InputError("The routes name no site.", remedy, source=candidates.attrs.get("source"))
    offers = []
    for row, (names, cost) in enumerate(zip(stops, candidates["cost"], strict=True)):
        if homes[row] < 0:
            problem, remedy = "There is no such site.", "Mend the id, or add the site to its table."
            raise cell_error(candidates, row, "site", problem, remedy)
        if problem := _fault(names, position):
            remedy = "List each customer's id once, separated by a vertical bar: A|B|C."
            raise cell_error(candidates, row, "customers", problem, remedy)
        offers.append(Offer(int(homes[row]), tuple(position[name] for name in names), float(cost)))
    return offers, ids


def _fault(names: list[str], known: Mapping[str, int]) -> str:
    if unknown := [name for name in names if name not in known]:
        return f'There is no customer "{unknown[0]}".'
    if len(set(names)) < len(names):
        return "A customer is listed twice."
    return "" if names else "The route serves no one."


def solve_offers(
    candidates: pd.DataFrame,
    customers: pd.DataFrame | None,
    loads: Floats | None,
    rules: SiteRules,
    search: Search,
) -> SelectedRoutes:
    """From checked tables. `loads` are the customers', where they are known."""
    offers, ids = read_offers(candidates, customers, rules.sites)
    if customers is None and (lists := [name for name in ids if "," in name or ";" in name]):
        search.monitor.warn(
            f'"{lists[0]}" is taken for one customer. Separate several by a vertical bar: A|B|C.'
        )
    forbidden = rules.has_status("forbidden")
    rows = np.flatnonzero([not forbidden[offer.site] for offer in offers])
    carried = None
    if np.isfinite(rules.capacities).any():
        carried = _carried(candidates, offers, loads)[rows]
    uses = {name: _budgeted(candidates, name, most)[rows] for name, most in rules.budgets.items()}
    selection = rules.selection([offers[row] for row in rows], ids, carried, uses)
    choice = choose(selection, search)
    if not choice.proof.has_plan:
        causes = explain(selection, search) if choice.proof.status == "infeasible" else ()
        return SelectedRoutes(choice.proof, causes=causes)
    taken = candidates["id"].iloc[rows[list(choice.chosen)]]
    opened = [selection.site_ids[site] for site in selection.open_sites(choice.chosen)]
    return SelectedRoutes(choice.proof, tuple(taken), tuple(filter(None, opened)))


def _carried(candidates: pd.DataFrame, offers: list[Offer], loads: Floats | None) -> Floats:
    if column := find_column(candidates, "load"):
        return numbers(candidates, column, minimum=0)
    if loads is None:
        raise InputError(
            "The sites have capacities, but the routes' loads are not known.",
            'Add the column "load" to the routes, or give the customers with their demand.',
            source=candidates.attrs.get("source"),
        )
    return np.array([loads[list(offer.customers)].sum() for offer in offers])


def _budgeted(candidates: pd.DataFrame, name: str, most: float) -> Floats:
    if not math.isfinite(most):
        raise InputError("This is no budget.", "Use a number.", column=name, value=most)
    return numbers(candidates, named_column(candidates, name, "the budget"))

"""A location plan's figures per site, and its map layers."""

from __future__ import annotations

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.arrays import Indices
from geoplan.geo.gazetteer import nearest_town_names
from geoplan.location import Plan
from geoplan.location.candidates.names import town_in_name
from geoplan.location.from_tables import Instance
from geoplan.location.options import reach_limits
from geoplan.results import Layer
from geoplan.results.districts import polygons_of
from geoplan.results.frames import label_column
from geoplan.results.layers import (
    assignments_layer,
    customers_layer,
    service_areas_layer,
    unchosen_sites_layer,
    with_snaps,
)
from geoplan.tables.specs import OUTLINE, suggested
from geoplan.travel import positions


def site_figures(instance: Instance, plan: Plan) -> pd.DataFrame:
    """A row per open site."""
    problem, service, opened = instance.problem, plan.service, plan.opened
    sites = instance.sites[opened]
    demand, load = (plan.per_site(plan.served(each)) for each in (problem.demand, problem.loads))
    transport = plan.per_site(plan.served(problem.demand * problem.rates) * plan.distances)
    travelled = plan.per_site(plan.served(problem.demand) * plan.distances)
    longest = np.zeros(len(opened))
    np.maximum.at(longest, service.sites, plan.distances)
    columns = {
        "customers": np.bincount(service.sites, minlength=len(opened)),
        "demand": demand,
        "load": load,
        "capacity_share": _ratio(load, problem.capacities),
        "transport_cost": transport,
        "cost": transport + problem.fixed_costs,
        "mean_distance": _ratio(travelled, demand),
        "longest_distance": longest,
        "idle": plan.idle,
    }
    if np.isinf(problem.capacities).all():
        del columns["capacity_share"]
    frame = pd.DataFrame({name: sites[name].to_numpy() for name in ("id", label_column(sites))})
    if isinstance(sites, GeoDataFrame):
        places = positions(sites, plane=sites.crs is None)
        frame["x"], frame["y"] = places.T
        if sites.crs is not None:
            frame["town"] = nearest_town_names(places)
            # The nearest centre may be a suburb's, while the name gives a district of the city.
            in_name = town_in_name(sites["id"].where(suggested(sites), ""))
            frame["town"] = np.where(in_name.notna(), in_name, frame["town"])
    return frame.assign(**{name: values[opened] for name, values in columns.items()})


def _ratio(part: np.ndarray, whole: np.ndarray) -> np.ndarray:
    known = (whole > 0) & np.isfinite(whole)
    return np.divide(part, whole, out=np.full(len(part), np.nan), where=known)


def plan_layers(
    instance: Instance, plan: Plan, figures: pd.DataFrame, *, in_full: bool
) -> tuple[Layer, ...]:
    customers, sites, monitor = instance.customers, instance.sites, instance.request.monitor
    has_sites, has_customers = (isinstance(table, GeoDataFrame) for table in (sites, customers))
    layers = []
    if has_sites and has_customers and in_full:
        layers += [*_areas(instance, plan), *_reach(instance, plan), _assignments(instance, plan)]
    table = "sites" if "sites" in instance.request.tables else "customers"
    if has_sites and table == "sites" and not plan.opened.all():
        closed = sites[~plan.opened].reset_index(drop=True)
        layers.append(unchosen_sites_layer(closed, table=table))
    if has_customers:
        layers.append(_customers(instance, plan))
    if not has_sites:
        monitor.note("The sites have no place, so they are on no map. Add lon and lat to see them.")
        return tuple(layers)
    opened = sites[plan.opened]
    added = figures.drop(columns=["id", label_column(opened), "x", "y"]).to_dict("series")
    frame = with_snaps(instance.travel, opened, added)
    label = label_column(sites)
    return (*layers, Layer("sites", "Open sites", "sites", frame, label, colour="id", table=table))


def _main_pairs(plan: Plan) -> Indices:
    """For each customer, the pair that carries most of it; −1 if it is not served."""
    pairs = np.full(len(plan.problem.customer_ids), -1)
    order = np.argsort(plan.service.shares, kind="stable")
    pairs[plan.service.customers[order]] = order
    return pairs


def _customers(instance: Instance, plan: Plan) -> Layer:
    problem, pairs = instance.problem, _main_pairs(plan)
    site_ids = np.append(instance.sites["id"].to_numpy(object)[plan.service.sites], [None])
    columns = {
        "demand": problem.demand,
        "site": site_ids[pairs],
        "distance": np.append(plan.distances, np.nan)[pairs],
    }
    if problem.radius is not None:
        columns["covered"] = columns["distance"] <= problem.radius
    frame = with_snaps(instance.travel, instance.customers, columns)
    coloured_if = "covered" if problem.rules.needs_radius else None
    return customers_layer(frame, size="demand", colour="site", coloured_if=coloured_if)


def _assignments(instance: Instance, plan: Plan) -> Layer:
    service = plan.service
    lines = instance.travel.lines(
        instance.customers,
        instance.sites,
        service.customers,
        service.sites,
        monitor=instance.request.monitor.muted(obeying=False),
    )
    flows = plan.assignments.assign(demand=plan.served(instance.problem.demand))
    return assignments_layer(flows, lines)


def _areas(instance: Instance, plan: Plan) -> list[Layer]:
    if not instance.problem.rules.needs_radius and OUTLINE in instance.customers:
        districts = polygons_of(_customers(instance, plan).frame)
        if districts is not None and len(districts) == len(instance.customers):
            joined = districts[["site"]].set_geometry(districts.make_valid()).dissolve("site")
            return [service_areas_layer(joined.index, joined.geometry)]
    if instance.own_matrix:
        # A matrix says nothing about the places between the customers.
        return []
    problem, opened = instance.problem, instance.sites[plan.opened]
    among_open = np.append((np.cumsum(plan.opened) - 1)[plan.service.sites], -1)
    shapes = instance.travel.service_areas(
        instance.customers,
        opened,
        among_open[_main_pairs(plan)],
        radius=problem.radius if problem.rules.needs_radius else None,
        monitor=instance.request.monitor.muted(obeying=False),
    )
    return [service_areas_layer(plan.open_sites, shapes)]


def _reach(instance: Instance, plan: Plan) -> list[Layer]:
    """Each place counts for the nearest open site, whichever serves the customers there."""
    request, opened = instance.request, instance.sites[plan.opened]
    if not request.options.get("reach"):
        return []
    if instance.own_matrix:
        request.monitor.warn("A matrix says nothing about other places, so no reach is drawn.")
        return []
    parts, monitor = [], request.monitor.muted(obeying=False)
    for limit in reach_limits(request.options):
        shapes = instance.travel.service_areas(
            opened, opened, np.arange(len(opened)), limit, monitor=monitor
        )
        parts.append(GeoDataFrame({"site": plan.open_sites, "within": limit}, geometry=shapes))
    frame = pd.concat(parts, ignore_index=True).dropna()
    return [Layer("reach", "Reach", "areas", frame.reset_index(drop=True), colour="site")]

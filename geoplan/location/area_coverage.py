"""The model covers a district at one point. This estimates how much of its area is covered."""

from __future__ import annotations

import math
from dataclasses import replace

import numpy as np
import shapely
from geopandas import GeoDataFrame, points_from_xy

from geoplan.location import Plan
from geoplan.location.from_tables import Instance
from geoplan.monitor import Monitor
from geoplan.results import Figure, Result
from geoplan.results.districts import polygons_of
from geoplan.tables.specs import OUTLINE
from geoplan.wording import format_value

_MOST_PAIRS = 10_000_000
# The points of a district's grid, along each side.
_COARSEST, _FINEST = 3, 12


def with_area_coverage(result: Result, instance: Instance, plan: Plan) -> Result:
    problem = instance.problem
    if (share := _covered_share(instance, plan)) is None:
        return result
    radius = format_value(problem.cover_radius, problem.unit)
    if problem.cover is not None and share < problem.cover:
        instance.request.monitor.warn(
            "The share is reached with each district's demand at one point. Spread evenly over "
            f"the district, only about {format_value(share, '%')} is within {radius} of an open "
            "site. For a margin, ask for a larger share or a smaller radius."
        )
    figure = Figure(f"Within {radius}, if spread over the districts", share, "%", better="higher")
    return result.extended({"area_covered_share": share}, figures=[figure])


def _covered_share(instance: Instance, plan: Plan) -> float | None:
    """Of the demand, spread evenly over each district, within the radius of an open site."""
    customers, problem, sites = instance.customers, instance.problem, instance.sites[plan.opened]
    if problem.radius is None or OUTLINE not in customers or instance.own_matrix:
        return None
    side = min(math.isqrt(_MOST_PAIRS // (len(customers) * max(len(sites), 1))), _FINEST)
    if side < _COARSEST or not problem.demand.any():
        return None
    districts = polygons_of(customers[[OUTLINE, "geometry"]].assign(row=range(len(customers))))
    if districts is None:
        return None
    west, south, east, north = districts.bounds.to_numpy().T[:, :, None]
    across, up = (np.indices((side, side)).reshape(2, -1) + 0.5) / side
    x, y = west + across * (east - west), south + up * (north - south)
    inside = shapely.contains_xy(districts.geometry.to_numpy()[:, None], x, y)
    rows = districts["row"].to_numpy()[np.nonzero(inside)[0]]
    # A point, or a sliver that the grid misses, counts where it stands.
    others = np.setdiff1d(np.arange(len(customers)), rows)
    places = np.r_[points_from_xy(x[inside], y[inside]), customers.geometry.to_numpy()[others]]
    rows, samples = np.r_[rows, others], GeoDataFrame(geometry=places, crs=customers.crs)
    travel = replace(instance.travel, max_snap=math.inf)
    near = travel.matrix(samples, sites, monitor=Monitor(quiet=True)) <= problem.radius
    if problem.capacitated:
        # Another site nearby may be full, so only those that serve the district count.
        service, shares = plan.service, np.zeros((len(customers), len(sites)))
        shares[service.customers, np.cumsum(plan.opened)[service.sites] - 1] = service.shares
        near = near * shares[rows]
    covered = np.bincount(rows, near.sum(axis=1).clip(max=1)) / np.bincount(rows)
    return float(np.average(covered, weights=problem.demand))

"""The MILP's binaries: which sites are open in each period, and in which size."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Floats, Indices
from geoplan.network.general.plan import NetworkPlan
from geoplan.network.general.problem import NetworkProblem
from geoplan.solver.programme import Programme


@dataclass(frozen=True, eq=False)
class Openings:
    """Columns by period: `open` for each site, `sized` for each row of the sizes, and `changes`
    for each of the `paying` sites, which have a cost of opening or closing.
    """

    open: Indices
    sized: Indices
    paying: Indices
    changes: Indices

    def write(self, plan: NetworkPlan, levels: Floats) -> None:
        """Set these columns to the plan's."""
        site = plan.problem.sizes.site
        levels[self.open] = plan.open
        levels[self.sized] = plan.open[site] & (plan.size[site] == np.arange(len(site)))[:, None]
        levels[self.changes] = (plan.opens | plan.closes)[self.paying]


def add_openings(programme: Programme, problem: NetworkProblem) -> Openings:
    sites, sizes, discounts = problem.sites, problem.sizes, problem.discounts
    facilities, periods = sites.facilities, np.arange(len(discounts))
    opened = programme.add_columns(
        np.outer(facilities.fixed_costs, discounts),
        facilities.required[:, None],
        facilities.allowed[:, None],
        integer=True,
    )
    sized = programme.add_columns(np.outer(sizes.fixed_costs, discounts), 0, 1, integer=True)
    with_sizes, owner = np.unique(sizes.site, return_inverse=True)
    rows: Indices = np.arange(with_sizes.size * len(periods)).reshape(-1, len(periods))
    programme.add_sums(
        rows.size, (rows[owner], sized, 1), (rows, opened[with_sizes], -1), lower=0, upper=0
    )

    # A site changes once at most, and so does each of its sizes: it therefore keeps one size.
    existing = sites.with_status("existing")
    signs = np.where(existing, -1.0, 1.0)[:, None]
    for columns, sign in ((opened, signs), (sized, signs[sizes.site])):
        rows = np.arange(columns[:, 1:].size).reshape(columns[:, 1:].shape)
        programme.add_sums(
            rows.size, (rows, columns[:, 1:], sign), (rows, columns[:, :-1], -sign), lower=0
        )

    once = existing * sites.closing_costs + sites.with_status("candidate") * sites.opening_costs
    paying = np.flatnonzero(once)
    changes = programme.add_columns(np.outer(once[paying], discounts), 0, 1, integer=True)
    rows = np.arange(changes.size).reshape(changes.shape)
    before = -1.0 * np.outer(existing[paying], periods == 0).ravel()
    programme.add_sums(
        rows.size,
        (rows, opened[paying], signs[paying]),
        (rows[:, 1:], opened[paying, :-1], -signs[paying]),
        (rows, changes, -1),
        lower=before,
        upper=before,
    )
    for limit in problem.group_limits:
        members = periods, opened[sites.in_group(limit.group)], 1
        programme.add_sums(len(periods), members, lower=limit.min_open, upper=limit.max_open)
    return Openings(opened, sized, paying, changes)

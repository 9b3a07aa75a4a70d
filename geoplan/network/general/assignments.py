"""The MILP's flows between customers and sites, and the rule of a single source."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from geoplan.arrays import Flags, Floats, Indices
from geoplan.network.general.problem import Lanes, NetworkProblem, Orders
from geoplan.solver.switched import ALWAYS_ON, SwitchedProgramme


@dataclass(frozen=True, eq=False)
class Shipments:
    """On `lane` at the time `when`, a period and scenario, moves `factor` × this `column`."""

    lane: Indices
    when: Indices
    column: Indices
    factor: Floats


@dataclass(frozen=True, eq=False)
class Cells:
    """A `column` for each of some cells of an array, which `cell` numbers as if it were flat."""

    cell: Indices
    column: Indices

    def filled(self, shape: tuple[int, ...], levels: Floats) -> Floats:
        array = np.zeros(shape)
        array.flat[self.cell] = levels[self.column]
        return array


def add_orders(
    programme: SwitchedProgramme,
    problem: NetworkProblem,
    orders: Orders,
    lanes: Lanes,
    opened: Indices,
) -> tuple[Shipments, Cells]:
    """The shipments that meet the demand or take the returns, and what is left unserved.

    `opened` is sites × times. A visit is one customer at one time. With a single source it picks
    one site. If it must get everything and each product has one mode, the pick is its only
    variable, and carries all its products as a bundle.
    """
    site_count, times = opened.shape
    customer_end, site_end = lanes.destination, lanes.origin
    if orders is problem.returns:
        customer_end, site_end = site_end, customer_end
    shape = *orders.quantities.shape[:2], times
    quantities, optional = (
        orders.quantities.reshape(shape),
        np.isfinite(orders.penalties).reshape(shape),
    )
    own = np.flatnonzero(customer_end >= site_count)
    row, when = np.nonzero(quantities[customer_end[own] - site_count, lanes.product[own]])
    lane = own[row]
    customer, site, product = customer_end[lane] - site_count, site_end[lane], lanes.product[lane]
    cell, visit = np.ravel_multi_index((customer, product, when), shape), customer * times + when
    amounts, switches = quantities.flat[cell], opened[site, when]

    ordered = quantities > 0
    picking = (ordered.any(axis=1) & problem.single_source[:, None]).ravel()
    single = np.flatnonzero(picking[visit])
    bundled = picking & ~(ordered & optional).any(axis=1).ravel()
    _, first, modes = np.unique(
        (cell * site_count + site)[single], return_index=True, return_counts=True
    )
    bundled[visit[single[first[modes > 1]]]] = False
    in_bundle = np.broadcast_to(bundled.reshape(-1, 1, times), shape)

    column, loose = np.full(len(lane), -1), ~bundled[visit]
    column[loose] = programme.add_flows(amounts[loose], switches[loose])
    wanted, short = (np.flatnonzero(ordered & cells) for cells in (~in_bundle, optional))
    unserved = Cells(short, programme.add_flows(quantities.flat[short], ALWAYS_ON))
    programme.add_sums(
        len(wanted),
        (np.searchsorted(wanted, cell[loose]), column[loose], 1),
        (np.searchsorted(wanted, short), unserved.column, 1),
        lower=quantities.flat[wanted],
        upper=quantities.flat[wanted],
    )
    programme.choices = np.r_[programme.choices, programme.last_rows(len(wanted))]

    _, first, pick, carried = np.unique(
        (visit * site_count + site)[single],
        return_index=True,
        return_inverse=True,
        return_counts=True,
    )
    visits = visit[single[first]]
    whole = ~bundled[visits] | (carried == ordered.sum(axis=1).flat[visits])
    picks = np.full(len(visits), -1)
    picks[whole] = programme.add_flows(
        np.ones(whole.sum()), switches[single[first[whole]]], integer=True
    )
    _add_one_pick(programme, visits[whole], picks[whole], picking, bundled)
    tied = loose[single]
    column[single[~tied]] = picks[pick[~tied]]
    rows = np.arange(tied.sum())
    ties = (rows, column[single[tied]], 1), (rows, picks[pick[tied]], -amounts[single[tied]])
    programme.add_sums(len(rows), *ties, upper=0)
    programme.deferred = np.r_[programme.deferred, programme.last_rows(len(rows))]
    kept = column >= 0
    return Shipments(
        lane[kept], when[kept], column[kept], np.where(loose, 1, amounts)[kept]
    ), unserved


def _add_one_pick(
    programme: SwitchedProgramme, visits: Indices, picks: Indices, picking: Flags, bundled: Flags
) -> None:
    everyone = np.flatnonzero(picking)
    terms = np.searchsorted(everyone, visits), picks, 1
    programme.add_sums(len(everyone), terms, lower=np.where(bundled[everyone], 1, -np.inf), upper=1)
    rows = programme.last_rows(len(everyone))
    programme.choices = np.r_[programme.choices, rows[bundled[everyone]]]
    programme.deferred = np.r_[programme.deferred, rows[~bundled[everyone]]]

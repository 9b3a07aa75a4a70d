"""A small problem that has a plan exactly if a large one has, single sources aside."""

from __future__ import annotations

from dataclasses import fields, replace

import numpy as np

from geoplan.network.general.problem import Lanes, NetworkProblem, Orders


def with_customers_merged(problem: NetworkProblem) -> NetworkProblem:
    """Orders that the same sites can serve become one. The costs of the result mean nothing."""
    lanes, count, (customers, products) = (
        problem.lanes,
        len(problem.sites),
        problem.demand.quantities.shape[:2],
    )
    linked = np.zeros((2, customers, products, count), dtype=bool)
    for side, (customer, site) in enumerate(
        [(lanes.destination, lanes.origin), (lanes.origin, lanes.destination)]
    ):
        own = customer >= count
        linked[side, customer[own] - count, lanes.product[own], site[own]] = True
    rows = np.packbits(linked.reshape(-1, count), axis=1)
    _, first, kind = np.unique(
        rows.view(f"V{rows.shape[1]}").ravel(), return_index=True, return_inverse=True
    )
    # Each kind becomes two customers: one that must be served, and one that may be.
    merged = 2 * len(first)
    if merged >= customers:
        return replace(problem, single_source=np.zeros(customers, dtype=bool))
    shape, orders = (merged, *problem.shape[1:]), []
    for kinds, given in zip(
        kind.reshape(2, customers, products), (problem.demand, problem.returns), strict=True
    ):
        quantities, optional = np.zeros(shape), np.isfinite(given.penalties)
        for may in (0, 1):
            np.add.at(
                quantities,
                (2 * kinds + may, np.arange(products)),
                given.quantities * (optional == may),
            )
        orders.append(
            Orders(
                quantities,
                np.broadcast_to(np.tile([np.inf, 0], len(first))[:, None, None, None], shape),
            )
        )
    reach = linked.reshape(-1, count)[first].repeat(2, axis=0)
    parts = [lanes.only(np.maximum(lanes.origin, lanes.destination) < count)]
    for side, own_orders in enumerate(orders):
        ordered = own_orders.quantities.any(axis=(2, 3))
        customer, product, site = np.nonzero(reach[:, None, :] & np.asarray(ordered)[:, :, None])
        ends, zeros = (site, customer + count)[:: -1 if side else 1], np.zeros(len(site))
        parts.append(Lanes(ends[0], ends[1], product, 0 * site, zeros, zeros, zeros, zeros > 0))
    return replace(
        problem,
        customers=tuple(map(str, range(merged))),
        single_source=np.zeros(merged, dtype=bool),
        lanes=Lanes(
            *(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Lanes))
        ),
        demand=orders[0],
        returns=orders[1],
    )

"""Splits a model into the rows on its binaries alone, and independent linear programmes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Indices
from geoplan.solver.programme import Programme, Vector


@dataclass(frozen=True, eq=False)
class Rows:
    """lower ≤ on_flows·x + on_switches·y ≤ upper."""

    on_flows: scipy.sparse.csr_array
    on_switches: Vector
    lower: Vector
    upper: Vector


@dataclass(frozen=True, eq=False)
class Piece:
    """Flows that share no row with any others. Flow n lies from 0 to sizes[n] · y[switches[n]]."""

    columns: Indices
    costs: Vector
    sizes: Vector
    switches: Indices
    rows: Rows


@dataclass(frozen=True, eq=False)
class Split:
    """The binaries y, with their costs, bounds and own rows, and the pieces that they switch."""

    columns: Indices
    costs: Vector
    lower: Vector
    upper: Vector
    rows: Rows
    pieces: list[Piece]


def split(model: Programme) -> Split | None:
    """None unless it minimises costs of 0 or more, with a row x ≤ size·y for every flow x ≥ 0."""
    whole, binary = model.matrix, model.integer
    flows, switches = np.flatnonzero(~binary), np.flatnonzero(binary)
    if not len(flows) or not len(switches):
        return None
    on_flows, on_switches = whole[:, flows], whole[:, switches]
    lower, upper, costs = model.row_lower, model.row_upper, model.costs

    flow_count = np.diff(on_flows.indptr)
    is_switch = (flow_count == 1) & (np.diff(on_switches.indptr) == 1)
    is_switch &= (upper == 0) & np.isinf(lower) & (on_flows.sum(axis=1) == 1)
    candidates = np.flatnonzero(is_switch)
    covered, last = np.unique(on_flows[candidates].indices[::-1], return_index=True)
    lowest, highest = model.lower, model.upper
    plain = not lowest[flows].any() and np.isinf(highest[flows]).all()
    plain = plain and (lowest[switches] >= 0).all() and (highest[switches] <= 1).all()
    minimised = not model.maximise and (costs >= 0).all() and not model.offset
    if len(covered) < len(flows) or not plain or not minimised:
        return None
    switch_rows = candidates[::-1][last]
    switching = on_switches[switch_rows]
    linking = np.setdiff1d(np.flatnonzero(flow_count), switch_rows)

    def rows(chosen: Indices, columns: Indices) -> Rows:
        own = on_flows[chosen][:, columns]
        return Rows(own, on_switches[chosen].toarray(), lower[chosen], upper[chosen])

    links = on_flows[linking]
    _, labels = connected_components(scipy.sparse.block_array([[None, links.T], [links, None]]))
    pieces = []
    for label in np.unique(labels[: len(flows)]):
        own = np.flatnonzero(labels[: len(flows)] == label)
        pieces.append(
            Piece(
                flows[own],
                costs[flows[own]],
                -switching.data[own],
                switching.indices[own],
                rows(linking[labels[len(flows) :] == label], own),
            )
        )
    return Split(
        switches,
        costs[switches],
        lowest[switches],
        highest[switches],
        rows(np.flatnonzero(flow_count == 0), flows[:0]),
        pieces,
    )

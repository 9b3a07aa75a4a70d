"""Splits a model into the rows on its binaries alone, and independent linear programmes."""

from __future__ import annotations

from dataclasses import dataclass

import highspy
import numpy as np
import pulp
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from geoplan.solver.milp import to_highs

Vector = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Rows:
    """lower ≤ on_flows·x + on_switches·y ≤ upper."""

    on_flows: sparse.csr_array
    on_switches: Vector
    lower: Vector
    upper: Vector


@dataclass(frozen=True, eq=False)
class Piece:
    """Flows that share no row with any others. Flow n lies from 0 to sizes[n] · y[switches[n]]."""

    names: list[str]
    costs: Vector
    sizes: Vector
    switches: Indices
    rows: Rows


@dataclass(frozen=True, eq=False)
class Split:
    """The binaries y, with their costs, bounds and own rows, and the pieces that they switch."""

    names: list[str]
    costs: Vector
    lower: Vector
    upper: Vector
    rows: Rows
    pieces: list[Piece]


def split(model: pulp.LpProblem) -> Split | None:
    """None unless it minimises costs of 0 or more, with a row x ≤ size·y for every flow x ≥ 0."""
    names, lp = to_highs(model)
    matrix = lp.a_matrix_
    whole = sparse.csr_array(
        (matrix.value_, matrix.index_, matrix.start_), shape=(lp.num_row_, lp.num_col_)
    )
    whole.eliminate_zeros()
    binary = np.array([kind == highspy.HighsVarType.kInteger for kind in lp.integrality_], bool)
    flows, switches = np.flatnonzero(~binary), np.flatnonzero(binary)
    if not len(flows) or not len(switches):
        return None
    on_flows, on_switches = whole[:, flows], whole[:, switches]
    lower, upper, costs = (np.asarray(a) for a in (lp.row_lower_, lp.row_upper_, lp.col_cost_))

    flow_count = np.diff(on_flows.indptr)
    is_switch = (flow_count == 1) & (np.diff(on_switches.indptr) == 1)
    is_switch &= (upper == 0) & np.isinf(lower) & (on_flows.sum(axis=1) == 1)
    candidates = np.flatnonzero(is_switch)
    covered, last = np.unique(on_flows[candidates].indices[::-1], return_index=True)
    lowest, highest = np.asarray(lp.col_lower_), np.asarray(lp.col_upper_)
    plain = not lowest[flows].any() and np.isinf(highest[flows]).all()
    plain = plain and (lowest[switches] >= 0).all() and (highest[switches] <= 1).all()
    minimised = model.sense == pulp.LpMinimize and (costs >= 0).all() and not lp.offset_
    if len(covered) < len(flows) or not plain or not minimised:
        return None
    switch_rows = candidates[::-1][last]
    switching = on_switches[switch_rows]
    linking = np.setdiff1d(np.flatnonzero(flow_count), switch_rows)

    def rows(chosen: Indices, columns: Indices) -> Rows:
        own = on_flows[chosen][:, columns]
        return Rows(own, on_switches[chosen].toarray(), lower[chosen], upper[chosen])

    links = on_flows[linking]
    _, labels = connected_components(sparse.block_array([[None, links.T], [links, None]]))
    pieces = []
    for label in np.unique(labels[: len(flows)]):
        own = np.flatnonzero(labels[: len(flows)] == label)
        pieces.append(
            Piece(
                [names[n] for n in flows[own]],
                costs[flows[own]],
                -switching.data[own],
                switching.indices[own],
                rows(linking[labels[len(flows) :] == label], own),
            )
        )
    return Split(
        [names[n] for n in switches],
        costs[switches],
        lowest[switches],
        highest[switches],
        rows(np.flatnonzero(flow_count == 0), flows[:0]),
        pieces,
    )

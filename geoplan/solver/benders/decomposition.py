"""Splits a model's flows into independent linear programmes."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np
import scipy
from scipy.sparse.csgraph import connected_components

from geoplan.arrays import Floats, Indices
from geoplan.solver.programme import Programme
from geoplan.solver.switched import SwitchedProgramme


@dataclass(frozen=True, eq=False)
class Piece:
    """Flows that share no row with any others. Flow n lies from 0 to its upper · y[switches[n]].

    The switches add on_switches·y to the rows of `flows`.
    """

    columns: Indices
    switches: Indices
    flows: Programme
    on_switches: Floats


def components(matrix: scipy.sparse.csr_array) -> tuple[Indices, Indices]:
    """A label for each column and each row; those that the matrix joins share theirs."""
    _, labels = connected_components(scipy.sparse.block_array([[None, matrix.T], [matrix, None]]))
    return labels[: matrix.shape[1]], labels[matrix.shape[1] :]


def split(model: SwitchedProgramme) -> list[Piece]:
    count, pieces = model.switch_count, []
    column_labels, row_labels = components(model.matrix[:, count:])
    for label in np.unique(column_labels):
        columns, rows = np.flatnonzero(column_labels == label) + count, row_labels == label
        flows, matrix = Programme(), model.matrix[rows]
        flows.add_columns(model.costs[columns], 0, model.upper[columns])
        flows.add_rows(matrix[:, columns], model.row_lower[rows], model.row_upper[rows])
        switches = model.switches[columns - count]
        pieces.append(Piece(columns, switches, flows, matrix[:, :count].toarray()))
    return pieces

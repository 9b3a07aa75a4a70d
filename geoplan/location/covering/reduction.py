"""Takes out the rows and sites that cannot change the optimum."""

from __future__ import annotations

from dataclasses import replace
from itertools import pairwise

import numpy as np
import scipy
from numpy.typing import NDArray

from geoplan.location.covering.instance import Covering
from geoplan.location.problem import Flags, Indices

# Operations on 64 bits that one look for dominance may take: some tenths of a second.
_MOST_WORK = 500_000_000


def reduced(covering: Covering, keep: Indices) -> Covering:
    """A smaller problem with the same optimum, which still has the sites of `keep`.

    Equal rows become one. A site goes if another that is no dearer covers all its rows, and a
    row goes if covering a mandatory row always covers it.
    """
    covering = _merge_equal_rows(covering)
    while True:
        size = covering.rows.nnz
        covering = covering.with_rows(~_implied_rows(covering))
        covering = covering.with_sites(~_dominated_sites(covering) | covering.flags(keep))
        covering = _merge_equal_rows(covering)
        if covering.rows.nnz >= 0.9 * size:
            return covering


def _merge_equal_rows(covering: Covering) -> Covering:
    rows, numbers = covering.rows, dict[bytes, int]()
    rows.sort_indices()
    text, ends = rows.indices.tobytes(), rows.indptr.astype(np.intp) * rows.indices.itemsize
    keys = (text[start:end] for start, end in pairwise(ends.tolist()))
    group = np.array([numbers.setdefault(key, len(numbers)) for key in keys], dtype=np.intp)
    first = np.unique(group, return_index=True)[1]
    weights = np.bincount(group, covering.weights).astype(float)
    if covering.p is None:
        weights[weights > covering.allowance] = np.inf
    return replace(covering, rows=rows[first], weights=weights)


def _dominated_sites(covering: Covering) -> Flags:
    columns = covering.columns
    sizes = np.diff(columns.indptr)
    # In this order a site can only be dominated by an earlier one.
    order = np.lexsort((-sizes, covering.costs))
    columns, dominated = columns[order], sizes == 0
    if (holders := _holders(columns)) is not None:
        for position in np.flatnonzero(sizes[order]).tolist():
            supersets = _supersets(columns, holders, position)
            dominated[order[position]] = supersets.argmax() < position
    return dominated


def _implied_rows(covering: Covering) -> Flags:
    """The rows must be distinct."""
    sizes = np.diff(covering.rows.indptr)
    implied = np.zeros(len(sizes), bool)
    mandatory = np.flatnonzero(covering.mandatory & (sizes > 0))
    if len(mandatory) and (holders := _holders(covering.rows)) is not None:
        for row in mandatory[np.argsort(sizes[mandatory], kind="stable")].tolist():
            if not implied[row]:
                implied |= _supersets(covering.rows, holders, row)
                implied[row] = False
    return implied


def _holders(sets: scipy.sparse.csr_array) -> NDArray[np.uint64] | None:
    """For each element, a bit for each set that holds it. None if that would take too long."""
    (count, elements), words = sets.shape, sets.shape[0] // 64 + 1
    if max(sets.nnz, 20 * elements) * words > _MOST_WORK:
        return None
    owners = np.repeat(np.arange(count), np.diff(sets.indptr))
    bits = np.zeros(elements * words * 8, np.uint8)
    places = sets.indices.astype(np.intp) * (words * 8) + (owners >> 3)
    np.add.at(bits, places, (128 >> (owners & 7)).astype(np.uint8))
    return bits.view(np.uint64).reshape(elements, words)


def _supersets(sets: scipy.sparse.csr_array, holders: NDArray[np.uint64], position: int) -> Flags:
    members = sets.indices[sets.indptr[position] : sets.indptr[position + 1]]
    shared = np.bitwise_and.reduce(holders[members], axis=0)
    return np.unpackbits(shared.view(np.uint8), count=sets.shape[0]).view(bool)

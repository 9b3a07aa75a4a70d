"""Which places, products and periods a row means, and which row holds where several do."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from geoplan.arrays import Flags, Indices
from geoplan.limits import check_limit
from geoplan.network.table_arrays import ids_of, look_up, unknown_id
from geoplan.tables import cell_error
from geoplan.tables.cells import column_or


@dataclass(frozen=True, eq=False)
class Meaning:
    """What one column's cells stand for: row n means `counts[n]` of `members` from `starts[n]`.

    `specific` marks the cells that name one thing, as against a group or everything.
    """

    labels: Sequence[str]
    members: Indices
    starts: Indices
    counts: Indices
    specific: Indices


@dataclass(frozen=True, eq=False)
class Places:
    """The ids and groups of the sites and then the customers."""

    ids: list[str]
    groups: list[str]
    site_count: int
    members: Mapping[str, Indices]

    def meaning(self, table: pd.DataFrame, name: str, home: str | None = None) -> Meaning:
        """The places in a column; with a `home`, only those of that table, counted from 0."""
        first = self.site_count if home == "customers" else 0
        last = self.site_count if home == "sites" else len(self.ids)
        groups = list(dict.fromkeys(self.groups[first:last]))
        known = [*groups, *self.ids[first:last]]
        cells = table[name] if name in table else pd.Series([None] * len(table))
        found = pd.Index(known, dtype=object).get_indexer(pd.Index(cells, dtype=object))
        if (unknown := (found < 0) & cells.notna().to_numpy()).any():
            where = f"The table {home} has" if home else "The sites and customers have"
            raise unknown_id(table, int(unknown.argmax()), name, known, where, "id or group")
        everyone = np.arange(last - first)
        sets = [self.members[group] - first for group in groups]
        counts = np.array([*map(len, sets), *[1] * len(everyone), len(everyone)])
        starts = counts.cumsum() - counts
        members = np.concatenate([*sets, everyone, everyone])
        specific = (found >= len(groups)).astype(np.intp) - (found < 0)
        return Meaning(self.ids[first:last], members, starts[found], counts[found], specific)


def places_of(sites: pd.DataFrame, customers: pd.DataFrame) -> Places:
    ids = ids_of(sites) + ids_of(customers)
    tables = {"sites": sites, "customers": customers}
    groups = [str(g) for name, table in tables.items() for g in column_or(table, "group", name)]
    remedy = "Ids and group names must all differ, because a lane may name any. Rename one."
    _refuse(customers, "id", ids_of(sites), "A site has this id too.", remedy)
    _refuse(customers, "group", groups[: len(sites)], "Sites have this group too.", remedy)
    _refuse(sites, "group", groups[len(sites) :], "Customers have this group too.", remedy)
    for table in tables.values():
        _refuse(table, "id", groups, "A group has this name too.", remedy)
    members = pd.Series(np.arange(len(ids))).groupby(np.array(groups), sort=False).indices
    return Places(ids, groups, len(sites), {str(g): np.asarray(own) for g, own in members.items()})


def _refuse(table: pd.DataFrame, name: str, taken: list[str], problem: str, remedy: str) -> None:
    if name in table and (clash := table[name].isin(set(taken)).to_numpy()).any():
        raise cell_error(table, int(clash.argmax()), name, problem, remedy)


def one_or_all(table: pd.DataFrame, name: str, known: Sequence[str], home: str) -> Meaning:
    """A column in which an empty cell means all that are known."""
    found = look_up(table, name, known, home)
    counts = np.where(found < 0, len(known), 1)
    specific = (found >= 0).astype(np.intp)
    return Meaning(known, np.arange(len(known)), np.maximum(found, 0), counts, specific)


def own_names(table: pd.DataFrame, name: str) -> Meaning:
    """A column whose cells each name one thing. An empty cell is a name like any other."""
    codes, labels = pd.factorize(column_or(table, name, ""))
    ones = np.ones(len(table), dtype=np.intp)
    return Meaning([str(label) for label in labels], np.arange(len(labels)), codes, ones, 0 * ones)


def most_specific(
    table: pd.DataFrame,
    meanings: Mapping[str, Meaning],
    matters: Callable[..., Flags] | None = None,
) -> tuple[Indices, tuple[Indices, ...]]:
    """For every combination that some row covers: the row that holds, and the combination.

    Two rows that are equally specific are an error, unless the combination never `matters`.
    """
    covered = np.prod([meaning.counts.astype(float) for meaning in meanings.values()], axis=0)
    check_limit("network_cells", covered.sum(), source=table.attrs.get("source"))
    rows, at = np.arange(len(table)), list[Indices]()
    for meaning in meanings.values():
        counts = meaning.counts[rows]
        steps = np.arange(counts.sum()) - np.repeat(counts.cumsum() - counts, counts)
        rows, at = np.repeat(rows, counts), [np.repeat(axis, counts) for axis in at]
        at.append(meaning.members[meaning.starts[rows] + steps])
    if matters is not None:
        kept = matters(*at)
        rows, at = rows[kept], [axis[kept] for axis in at]
    keys = np.ravel_multi_index(at, [max(1, len(m.labels)) for m in meanings.values()])
    scores = np.sum([meaning.specific for meaning in meanings.values()], axis=0)[rows]
    order = np.lexsort((-scores, keys))
    first = np.diff(keys[order], prepend=-1) != 0
    tied = first[:-1] & ~first[1:] & (np.diff(scores[order]) == 0)
    if tied.any():
        one, other = order[tied.argmax() :][:2]
        words = (
            (name, m.labels[axis[one]])
            for (name, m), axis in zip(meanings.items(), at, strict=True)
        )
        case = ", ".join(f"{name} {label}" for name, label in words if label)
        problem = f"This row and row {table.index[rows[one]]} tie: both cover {case}."
        remedy = "Remove one, or add a row that names that case exactly."
        raise cell_error(table, int(rows[other]), next(iter(meanings)), problem, remedy)
    return rows[order[first]], tuple(axis[order[first]] for axis in at)

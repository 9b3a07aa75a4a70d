"""Edits of a whole group: its name, its members, its limits and what it supplies."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np
import pandas as pd
from geopandas import GeoDataFrame

from geoplan.errors import InputError
from geoplan.network.general.specs import DISPOSAL, GROUPS, SITES, SUPPLY
from geoplan.study import Study
from geoplan.tables import TableSpec
from geoplan.tables.cells import column_or
from geoplan.tables.specs import open_today

from ..document import Edit
from ..scenarios import unused_name
from ..status_edits import with_status
from ..statuses import ORDINARY
from ..tables import edits
from ..tables.columns import editable_text
from ..tables.rows import Texts, texts_at, with_row
from .inputs import groups_in, mentions, sharing, table_of, with_input, without_mentions
from .structure import Structure

ACTIVITIES = (SUPPLY, DISPOSAL)
# A row's position in its table, or None for a new one, and its cells.
Row = tuple[int | None, Texts]


@dataclass(frozen=True)
class GroupTexts:
    """A group as its form shows it. `status` and `rent` are empty where its sites differ.

    `rent` is the fixed cost of the sites that are not open today, `limits` the group's row of the
    table groups, and `activities` its rows of supply and disposal.
    """

    name: str
    status: str = ""
    rent: str = ""
    limits: Texts = field(default_factory=dict)
    activities: Mapping[str, Sequence[Row]] = field(default_factory=dict)


def group_texts(network: Structure, group: str) -> GroupTexts:
    def rows(spec: TableSpec) -> list[Row]:
        table = network.table(spec)
        return [(at, texts_at(table, at, spec)) for at in network.rows_about(spec, group)]

    def common(frame: pd.DataFrame, name: str, default: object) -> str:
        values = {editable_text(value) for value in column_or(frame, name, default)}
        return values.pop() if len(values) == 1 else ""

    sites = network.table(SITES)
    own = sites[groups_in(sites, SITES) == group]
    limits = next((cells for _, cells in rows(GROUPS)), {})
    return GroupTexts(
        group,
        common(own, "status", ORDINARY),
        common(own[~open_today(own)], "fixed_cost", np.nan),
        {name: text for name, text in limits.items() if text and name != "group"},
        {spec.name: rows(spec) for spec in ACTIVITIES},
    )


def set_group(network: Structure, group: str, texts: GroupTexts, decimal: str = ".") -> Edit:
    """Only what differs from `group_texts` is written."""
    before, study, name = group_texts(network, group), network.study, network.scenario.name
    changed = {SITES: _sites(network, before, texts, decimal)}
    if texts.limits != before.limits:
        changed[GROUPS] = _limits(network, before, texts, decimal)
    for spec in ACTIVITIES:
        old, new = (each.activities.get(spec.name, []) for each in (before, texts))
        if list(new) != old:
            changed[spec] = _with_rows(network.table(spec), spec, old, new, decimal)
    for spec, frame in changed.items():
        if frame is not None:
            study = with_input(study, name, spec, frame)
    if texts.name != group:
        study = _renamed(Structure(study, study.scenario(name)), group, texts.name)
    return Edit(f"change the group {group}", study)


def remove_group(network: Structure, group: str) -> Edit:
    """With its sites, and every row that names it or them."""
    sites, name = network.table(SITES), network.scenario.name
    study = with_input(network.study, name, SITES, sites[groups_in(sites, SITES) != group])
    names = {group, *network.groups[group].ids}
    return Edit(
        f"remove the group {group}", without_mentions(study, study.scenario(name), SITES, names)
    )


def add_group(network: Structure, wish: str, sites: pd.DataFrame) -> Edit:
    """These sites beside the study's own. Those that name no group form the new group `wish`."""
    old = network.table(SITES)
    if len(old) and _ground(old) != _ground(sites):
        problem = f"The study's sites have {_ground(old)}, and these have {_ground(sites)}."
        raise InputError(problem, "Give both the same kind of place.")
    taken = {*network.groups, *(i for group in network.groups.values() for i in group.ids)}
    group = unused_name(wish, {*taken, *sites["id"]})
    ids = [unused_name(f"{i} ({group})", taken) if i in taken else i for i in sites["id"]]
    sites = sites.assign(id=ids, group=column_or(sites, "group", group).astype(object))
    sites = sites.assign(status=column_or(sites, "status", ORDINARY).astype(object))
    parts = [old.assign(group=groups_in(old, SITES), status=column_or(old, "status", ORDINARY))]
    frame = pd.concat([*parts[: bool(len(old))], sites])
    study = with_input(
        network.study, network.scenario.name, SITES, edits.renumbered(frame, "sites")
    )
    return Edit(f"add the group {group}", study)


def check_new_name(network: Structure, name: str) -> None:
    taken = (
        each for group in network.groups.values() if group.home for each in (group.name, *group.ids)
    )
    if not name or name.casefold() in {str(each).casefold() for each in taken}:
        raise InputError("This name is empty, or a group or a place has it.", "Choose another.")


def _ground(sites: pd.DataFrame) -> str:
    if not isinstance(sites, GeoDataFrame):
        return "no places"
    return "places on a plane" if sites.crs is None else "places on the Earth"


def _sites(
    network: Structure, before: GroupTexts, texts: GroupTexts, decimal: str
) -> pd.DataFrame | None:
    frame = sites = network.table(SITES)
    own = (groups_in(sites, SITES) == before.name).to_numpy()
    if texts.status and texts.status != before.status:
        rule = ORDINARY if texts.status == "existing" else texts.status
        today = {"existing": True, ORDINARY: False}.get(texts.status)
        frame = with_status(frame, np.flatnonzero(own), rule=rule, today=today)
    if texts.rent != before.rent and len(new := np.flatnonzero(own & ~open_today(frame))):
        frame = with_row(frame, SITES, {"fixed_cost": texts.rent}, decimal, new[0])
        frame = edits.set_cells(frame, new, "fixed_cost", frame["fixed_cost"].iloc[new[0]])
    return None if frame is sites else frame


def _limits(
    network: Structure, before: GroupTexts, texts: GroupTexts, decimal: str
) -> pd.DataFrame:
    counts = [texts.limits.get(name, "") for name in ("min_open", "max_open")]
    if not all(count.isdecimal() for count in counts if count):
        raise InputError("A number of open sites is not whole.", "Type one such as 4, or nothing.")
    if all(counts) and int(counts[0]) > int(counts[1]):
        raise InputError("More sites must be open than may be.", "Change one of the two numbers.")
    old: list[Row] = [(at, {}) for at in network.rows_about(GROUPS, before.name)]
    cells = {"group": before.name, **dict.fromkeys(before.limits, ""), **texts.limits}
    new: list[Row] = [(old[0][0] if old else None, cells)] if texts.limits else []
    return _with_rows(network.table(GROUPS), GROUPS, old, new, decimal)


def _with_rows(
    frame: pd.DataFrame, spec: TableSpec, old: Sequence[Row], new: Sequence[Row], decimal: str
) -> pd.DataFrame:
    keys = [tuple(cells.get(name, "") for name in spec.key) for _, cells in new]
    if len(set(keys)) < len(keys):
        problem = f"Two rows of {spec.name} are for the same sites and product."
        raise InputError(problem, "Remove one.")
    for position, cells in new:
        if (position, cells) not in old:
            frame = with_row(frame, spec, cells, decimal, position)
    return edits.drop_rows(frame, list(dict(old).keys() - dict(new).keys()))  # type: ignore[arg-type]


def _renamed(network: Structure, old: str, new: str) -> Study:
    if new.casefold() != old.casefold():
        check_new_name(network, new)
    home, study, name = network.groups[old].home, network.study, network.scenario.name
    assert home is not None
    frame = network.table(home)
    study = with_input(
        study, name, home, frame.assign(group=groups_in(frame, home).replace(old, new))
    )
    for each in sharing(study, study.scenario(name), home):
        for spec, header in mentions(study, study.scenario(each.name), [old]):
            frame = table_of(study, study.scenario(each.name), spec)
            frame = frame.assign(**{header: frame[header].replace(old, new)})
            study = with_input(study, each.name, spec, frame)
    return study

"""The tree of criteria that a criteria table's `group` column describes."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from pandas import DataFrame

from geoplan.errors import InputError
from geoplan.ranking.cells import loose, texts
from geoplan.tables import cell_error

TOP = ""


class Node(NamedTuple):
    """A criterion or a group. `position` is its own row of the criteria table, if it has one."""

    name: str
    parent: str
    is_group: bool
    position: int | None


@dataclass(frozen=True)
class Hierarchy:
    nodes: tuple[Node, ...]

    @classmethod
    def flat(cls, names: Iterable[str]) -> Hierarchy:
        spelt: dict[str, str] = {}
        for name in names:
            spelt.setdefault(loose(name), name)
        return cls(tuple(Node(name, TOP, False, None) for name in spelt.values()))

    @property
    def leaves(self) -> list[Node]:
        return [node for node in self.nodes if not node.is_group]

    def siblings(self) -> dict[str, list[Node]]:
        """Each group's members, a group before those within it."""
        families, waiting = {}, [TOP]
        for parent in waiting:
            families[parent] = [node for node in self.nodes if node.parent == parent]
            waiting += [node.name for node in families[parent] if node.is_group]
        return families


def read_hierarchy(criteria: DataFrame, whole_names: Collection[str] = ()) -> Hierarchy:
    """A group nests as a path (`cost/running`), or by a row of its own that names its group.

    A text among `whole_names` is one group, even if it holds a slash.
    """
    if not len(criteria):
        source = criteria.attrs.get("source")
        raise InputError("There are no criteria.", "Add a row for each.", source=source)
    names = texts(criteria, "criterion")
    whole = {loose(name) for name in (*whole_names, *names)}
    spelt: dict[str, str] = {}
    paths = []
    for text in texts(criteria, "group"):
        parts = [text] if loose(text) in whole else [part.strip() for part in text.split("/")]
        paths.append([spelt.setdefault(loose(part), part) for part in parts if part])
    nodes: dict[tuple[str, bool], Node] = {}

    def place(name: str, parent: str | None, is_group: bool, row: int, own_row: bool) -> None:
        known = nodes.get((loose(name), is_group))
        if known and known.parent != TOP and parent not in (None, known.parent):
            problem = f'"{name}" is in both "{known.parent}" and "{parent or "no group"}".'
            raise cell_error(criteria, row, "group", problem, "Give each group its own name.")
        if known and own_row and known.position is not None:
            problem = "This criterion is listed twice."
            raise cell_error(criteria, row, "criterion", problem, "Keep one of the rows.")
        position = row if own_row else known.position if known else None
        parent = parent or (known.parent if known else TOP)
        nodes[loose(name), is_group] = Node(name, parent, is_group, position)

    for row, (name, path) in enumerate(zip(names, paths, strict=True)):
        for depth, group in enumerate(path):
            place(group, path[depth - 1] if depth else None, True, row, own_row=False)
        # A criterion may share its name with a group that it is in.
        is_group = loose(name) in spelt and spelt[loose(name)] not in path
        own_name = spelt[loose(name)] if is_group else name
        place(own_name, path[-1] if path else None, is_group, row, own_row=True)
    hierarchy = Hierarchy(tuple(nodes.values()))
    reached = hierarchy.siblings()
    for row, path in enumerate(paths):
        if path and path[-1] not in reached:
            problem = "This group lies within itself."
            raise cell_error(criteria, row, "group", problem, "Leave the top group's group empty.")
    return hierarchy

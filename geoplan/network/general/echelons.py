"""The order in which goods pass through places or groups."""

from __future__ import annotations

from collections.abc import Hashable, Iterable, Mapping
from typing import TypeVar

_Node = TypeVar("_Node", bound=Hashable)


def echelons(least: Mapping[_Node, int], links: Iterable[tuple[_Node, _Node]]) -> dict[_Node, int]:
    """Each node's echelon: after all that send to it, and no earlier than its `least`.

    A link that closes a loop is passed over. Loops are entered from the first nodes of `least`.
    """
    onward: dict[_Node, list[_Node]] = {node: [] for node in least}
    for origin, destination in links:
        onward[origin].append(destination)
    finished: dict[_Node, int] = {}
    seen: set[_Node] = set()
    for root in least:
        path = [] if root in seen else [root]
        while path:
            seen.add(node := path[-1])
            if unseen := [after for after in onward[node] if after not in seen]:
                path.append(unseen[0])
            else:
                finished[path.pop()] = len(finished)
    found = dict(least)
    for node in reversed(finished):
        for after in onward[node]:
            if finished[after] < finished[node]:
                found[after] = max(found[after], found[node] + 1)
    return found

"""Turn restrictions: from OpenStreetMap's relations to the runs of arcs that are banned."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from geoplan.geo.distances import unit_vectors
from geoplan.roads.graph import EARTH_KM, Ints, RoadGraph
from geoplan.roads.vehicle import Vehicle

Run = tuple[int, ...]

# Turning round this near to a restricted junction would be a way to make the banned turn.
_NO_U_TURN_KM = 0.05
_LONGEST_VIA = 30


class Restriction(NamedTuple):
    """By OpenStreetMap's ids. With `only`, every other way on is banned."""

    only: bool
    from_ways: tuple[int, ...]
    via_node: int | None
    via_ways: tuple[int, ...]
    to_ways: tuple[int, ...]


def restriction_of(
    tags: Mapping[str, str], members: Iterable[tuple[str, int, str]], vehicle: Vehicle
) -> Restriction | None:
    """None if the relation does not bind this vehicle. A member is its type, its id and role."""
    modes = [mode for mode in vehicle.modes if (mode, vehicle.kind) != ("motorcar", "truck")]
    keys = [f"restriction:{mode}" for mode in vehicle.modes]
    keys += ["restriction"] * (vehicle.kind != "foot")
    text = next(filter(None, map(tags.get, keys)), "")
    exempt = {mode.strip() for mode in tags.get("except", "").split(";")} & set(modes)
    confined = tags.get("type", "").partition(":")[2] not in ("", *vehicle.modes)
    if exempt or confined or not text.startswith(("no_", "only_")) or text.endswith("_on_red"):
        return None
    ids = defaultdict(list)
    for kind, number, role in members:
        ids[kind[0], role].append(number)
    start, via, end = (tuple(ids["w", role]) for role in ("from", "via", "to"))
    node = next(iter(ids["n", "via"]), None)
    if not start or not end or (node is None and not via):
        return None
    return Restriction(text.startswith("only_"), start, node, via, end)


def banned_runs(graph: RoadGraph, restrictions: Sequence[Restriction]) -> set[Run]:
    """A restriction whose ways are not all in the graph is passed over."""
    if not restrictions:
        return set()
    finder, banned = _RunFinder(graph, restrictions), set()
    for restriction in restrictions:
        runs = list(finder.runs(restriction))
        if not restriction.only:
            banned.update(runs)
            continue
        ordered = {run[: at + 1] for run in runs for at in range(len(run))}
        turns = {
            (*run[:at], arc)
            for run in runs
            for at in range(1, len(run))
            for arc in graph.arcs_after(run[at - 1])
        }
        banned |= turns - ordered
    return banned | _u_turns_near(graph, np.array([run[-2] for run in banned], dtype=int))


class _RunFinder:
    def __init__(self, graph: RoadGraph, restrictions: Sequence[Restriction]) -> None:
        self._graph, self._way = graph, graph.way_ids[graph.arcs.link]
        wanted = [way for each in restrictions for way in each.from_ways]
        self._arcs_of: dict[int, list[int]] = defaultdict(list)
        for arc in np.flatnonzero(np.isin(self._way, wanted)).tolist():
            self._arcs_of[self._way[arc]].append(arc)

    def runs(self, restriction: Restriction) -> Iterator[Run]:
        graph, link = self._graph, self._graph.arcs.link
        for arc in (arc for way in restriction.from_ways for arc in self._arcs_of[way]):
            if restriction.via_node not in (None, graph.junction_ids[graph.arcs.head[arc]]):
                continue
            via = () if restriction.via_node is not None else restriction.via_ways
            for run in self._through((arc,), set(via)):
                ends = [a for a in graph.arcs_after(run[-1]) if self._way[a] in restriction.to_ways]
                # From a way to the same way means turning round, not going straight on.
                back = [end for end in ends if link[end] == link[run[-1]]]
                yield from ((*run, end) for end in back or ends)

    def _through(self, run: Run, via: set[int]) -> Iterator[Run]:
        """Each way on from this run that uses all the via ways, and no other."""
        if via <= set(self._way[list(run[1:])]):
            yield run
        link = self._graph.arcs.link
        for arc in self._graph.arcs_after(run[-1]) if len(run) < _LONGEST_VIA else ():
            if self._way[arc] in via and link[arc] not in link[list(run)]:
                yield from self._through((*run, arc), via)


def _u_turns_near(graph: RoadGraph, approaches: Ints) -> set[Run]:
    if not len(approaches):
        return set()
    arcs, places = graph.arcs, unit_vectors(graph.junctions) * EARTH_KM
    tree = KDTree(places[np.unique(arcs.head[approaches])])
    near = np.isfinite(tree.query(places, distance_upper_bound=_NO_U_TURN_KM)[0])
    # A link's two arcs are neighbours. Where there is no other way on, one has to turn round.
    forward = np.flatnonzero(arcs.link[:-1] == arcs.link[1:])
    there, back = np.r_[forward, forward + 1], np.r_[forward + 1, forward]
    has_choice = np.bincount(arcs.tail, minlength=graph.junction_count) > 1
    banned = (near & has_choice)[arcs.head[there]]
    return set(zip(there[banned].tolist(), back[banned].tolist(), strict=True))

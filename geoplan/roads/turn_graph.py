"""The graph that is searched. Its nodes are states: a junction, and how it was reached.

Most junctions have one state, which has the junction's number. A junction has more where a turn
restriction makes the way there matter, and among roads that only start or end a trip.
"""

from __future__ import annotations

from dataclasses import dataclass
from itertools import compress

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import connected_components, dijkstra

from geoplan.arrays import Flags, Floats
from geoplan.roads.connectivity import adjacency
from geoplan.roads.graph import Ints, RoadGraph, runs
from geoplan.roads.restrictions import Run

NO_ARC = -1


@dataclass(frozen=True, eq=False)
class TurnGraph:
    """Move i leads from state `tail[i]` to `head[i]`, along one of the road graph's arcs.

    A move with `NO_ARC` stays at its junction, and gathers several states into one.
    """

    junction: Ints  # Of each state.
    tail: Ints
    head: Ints
    arc: Ints
    after: Ints  # Of each link and end: the state on leaving the link there.
    before: Ints  # Of each link and end: the state from which the link is entered there.
    arrived: Ints  # Of each junction: the state of a trip that ends there.

    def costs(self, arc_costs: Floats) -> Floats:
        return np.append(arc_costs, 0)[self.arc]

    def usable_links(self, graph: RoadGraph) -> Flags:
        """Those that the rules still let a vehicle reach from its network, and leave again."""
        moves = adjacency(self.tail, self.head, len(self.junction))
        cores = np.flatnonzero(_cores(moves, _components(graph)[self.junction]))
        reached, returns = (
            np.isfinite(dijkstra(each, indices=cores, min_only=True)) for each in (moves, moves.T)
        )
        is_open = graph.speeds > 0
        entered, left = reached[self.before] & is_open, returns[self.after] & is_open[:, ::-1]
        return np.asarray(entered.any(axis=1) & left.any(axis=1))


def turn_graph(graph: RoadGraph, banned: set[Run]) -> TurnGraph:
    junction, tail, head, arc, head_of_arc = _with_turn_states(graph, banned)
    if graph.local.any():
        junction, tail, head, arc, original = _with_local_states(graph, junction, tail, head, arc)
    else:
        original = np.arange(len(junction))
    arcs = graph.arcs
    after = graph.ends.copy()
    after[arcs.link, 1 - arcs.backward] = head_of_arc

    # A trip may end in any state of a junction, and on a link in any state that may turn into it.
    by_junction = np.argsort(junction, kind="stable")
    counts = np.bincount(junction, minlength=graph.junction_count)
    first = np.cumsum(counts) - counts
    several = np.flatnonzero(counts > 1)
    arrived = np.arange(graph.junction_count)
    arrived[several] = len(junction) + np.arange(len(several))
    gathered = np.flatnonzero(counts[junction] > 1)

    leaving = np.flatnonzero(counts[arcs.tail] > 1)
    owner, place = runs(first[arcs.tail[leaving]], counts[arcs.tail[leaving]])
    state, turn = by_junction[place], leaving[owner]
    allowed = ~_banned_turns(graph, banned, original[state], turn)
    limited = np.unique(turn[~allowed])
    entry = arrived[arcs.tail]
    entry[limited] = len(junction) + len(several) + np.arange(len(limited))
    entering = allowed & np.isin(turn, limited)
    before = arrived[graph.ends]
    before[arcs.link, arcs.backward.astype(int)] = entry

    tail = np.r_[tail, gathered, state[entering]]
    head = np.r_[head, arrived[junction[gathered]], entry[turn[entering]]]
    arc = np.r_[arc, np.full(len(tail) - len(arc), NO_ARC)]
    junction = np.r_[junction, several, arcs.tail[limited]]
    return TurnGraph(junction, tail, head, arc, after, before, arrived)


def _beginnings(banned: set[Run]) -> list[Run]:
    return sorted({run[:length] for run in banned for length in range(1, len(run))})


def _ends_in(run: Run, banned: set[Run]) -> bool:
    return any(run[start:] in banned for start in range(len(run) - 1))


def _with_turn_states(graph: RoadGraph, banned: set[Run]) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """A state for each beginning of a banned run, as in Aho and Corasick's matching of words."""
    arcs, count = graph.arcs, graph.junction_count
    states = {run: count + number for number, run in enumerate(_beginnings(banned))}
    head_of_arc = arcs.head.copy()
    moves = []
    for run, state in states.items():
        if len(run) == 1:
            head_of_arc[run[0]] = state
        for arc in graph.arcs_after(run[-1]):
            if not _ends_in(longer := (*run, arc), banned):
                known = (states.get(longer[start:]) for start in range(len(longer)))
                moves.append((state, next(filter(None, known), arcs.head[arc]), arc))
    tail, head, along = np.array(moves, dtype=np.int64).reshape(-1, 3).T
    junction = np.r_[np.arange(count), arcs.head[[run[-1] for run in states]]]
    along = np.r_[np.arange(len(arcs.tail)), along]
    return junction, np.r_[arcs.tail, tail], np.r_[head_of_arc, head], along, head_of_arc


def _banned_turns(graph: RoadGraph, banned: set[Run], states: Ints, arcs: Ints) -> Flags:
    beginnings, count = _beginnings(banned), graph.junction_count
    special = states >= count
    pairs = compress(zip(states.tolist(), arcs.tolist(), strict=True), special)
    found = np.zeros(len(states), dtype=bool)
    found[special] = [_ends_in((*beginnings[state - count], arc), banned) for state, arc in pairs]
    return found


def _with_local_states(
    graph: RoadGraph, junction: Ints, tail: Ints, head: Ints, arc: Ints
) -> tuple[Ints, Ints, Ints, Ints, Ints]:
    """A trip that has left the through roads does not come back to them.

    Each state off them gets a second one, for arriving. Last comes what each state is a copy of.
    """
    through, component = ~graph.local[graph.arcs.link[arc]], _components(graph)[junction]
    core = _cores(adjacency(tail[through], head[through], len(junction)), component)
    inner = np.flatnonzero(~core)
    arriving = np.arange(len(junction))
    arriving[inner] = len(junction) + np.arange(len(inner))
    crosses = component[tail] != component[head]
    kept = through | crosses | ~core[tail] | ~core[head]
    copied = ~core[tail] & (~core[head] | crosses)
    onward = np.where(core[tail] & ~crosses, arriving[head], head)
    original = np.r_[np.arange(len(junction)), inner]
    return (
        junction[original],
        np.r_[tail[kept], arriving[tail[copied]]],
        np.r_[onward[kept], np.where(crosses, head, arriving[head])[copied]],
        np.r_[arc[kept], arc[copied]],
        original,
    )


def _components(graph: RoadGraph) -> Ints:
    arcs = adjacency(graph.arcs.tail, graph.arcs.head, graph.junction_count)
    return np.asarray(connected_components(arcs, connection="strong")[1])


def _cores(moves: csr_array, component: Ints) -> Flags:
    """In each component of the roads, the largest set of states that all reach each other."""
    label = connected_components(moves, connection="strong")[1]
    order = np.lexsort((label, np.bincount(label)[label]))
    largest = np.zeros(component.max() + 1, dtype=int)
    largest[component[order]] = label[order]
    return np.asarray(label == largest[component])

"""Priorities of alternatives that were compared in pairs under one criterion."""

from __future__ import annotations

from collections.abc import Sequence

from geoplan.monitor import Monitor
from geoplan.ranking.weights.comparisons import (
    Comparisons,
    Pair,
    first_apart,
    warn_of_inconsistency,
)
from geoplan.ranking.weights.pairwise import Priorities, priorities
from geoplan.wording import suggestion


def judge_alternatives(
    table: Comparisons,
    pairs: Sequence[Pair],
    kept: Sequence[str],
    known: Sequence[str],
    rule: str,
    monitor: Monitor,
) -> Priorities:
    """The priorities of `kept`, and of dropped alternatives if only they join the others up."""
    for pair in pairs:
        for column in ("first", "second"):
            if (name := getattr(pair, column)) not in known:
                remedy = suggestion(name, known)
                raise table.error(pair, column, "There is no such alternative.", remedy)
    names = list(kept)
    matrix = table.matrix(pairs, names, monitor)
    if first_apart(matrix) is not None:
        names = list(dict.fromkeys([*kept, *(n for p in pairs for n in (p.first, p.second))]))
        matrix = table.matrix(pairs, names, monitor)
    if (apart := first_apart(matrix)) is not None:
        raise table.error(
            pairs[0],
            "criterion",
            f'Under this criterion, no chain of comparisons joins "{names[apart]}" to all others.',
            "Add a comparison that does.",
        )
    found = priorities(matrix, names=names, rule=rule)
    warn_of_inconsistency(found, f'the alternatives under "{pairs[0].criterion}"', monitor)
    return found

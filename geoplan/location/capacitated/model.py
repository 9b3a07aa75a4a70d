"""What capacities add to any of the five models, in the notation of `location.formulation`.

    Σ_i l[i]·x[i,j] ≤ Q[j]·y[j]
    Σ_j Q[j]·y[j] ≥ Σ_i l[i]       (where everyone is served)

The other files of this folder search for its best plan, and bound it.
"""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, Any

import numpy as np

from geoplan.arrays import Indices
from geoplan.solver.milp import weighted_sum

if TYPE_CHECKING:
    from geoplan.location.problem import Problem


def capacity_constraints(
    problem: Problem, opens: Any, shares: Any, rows: Indices, pairs_of_site: Iterable[Indices]
) -> Iterator[Any]:
    total = problem.loads.sum()
    room = np.minimum(problem.capacities, total)
    for site, pairs in enumerate(pairs_of_site):
        loads = problem.loads[rows[pairs]]
        if loads.sum() > room[site]:
            yield weighted_sum([*shares[pairs], opens[site]], [*loads, -room[site]]) <= 0
    if problem.serves_everyone:
        # Implied, but the solver derives strong cuts from it.
        yield weighted_sum(opens, room) >= total

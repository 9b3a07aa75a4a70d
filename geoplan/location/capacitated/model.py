"""What capacities add to any of the five models, in the notation of `location.formulation`.

    Σ_i l[i]·x[i,j] ≤ Q[j]·y[j]
    Σ_j Q[j]·y[j] ≥ Σ_i l[i]       (where everyone is served)

The other files of this folder search for its best plan, and bound it.
"""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from geoplan.location.formulation import Formulation


def add_capacities(milp: Formulation) -> None:
    problem, total = milp.problem, milp.problem.loads.sum()
    room, loads = np.minimum(problem.capacities, total), problem.loads[milp.rows]
    use = (milp.columns, milp.shares, loads), (range(len(room)), milp.opens, -room)
    may_overflow = np.bincount(milp.columns, loads, len(room)) > room
    milp.model.add_rows(milp.model.sums(len(room), *use)[may_overflow], upper=0)
    if problem.serves_everyone:
        # Implied, but the solver derives strong cuts from it.
        milp.model.add_sums(1, (0, milp.opens, room), lower=total)

"""The array types of the network models, and the checks that all of them make."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import InputError, PlanCheckError

NOWHERE = -1
# Spares most of the re-solves that a plan within HiGHS's usual tolerance of a limit would need.
STRICT = {"mip_feasibility_tolerance": 1e-8}
# On small models with tight relaxations these steps cost several times what they save.
LEAN = {
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
}


def table_shape(name: str, values: Any) -> tuple[int, int]:
    shape = np.shape(values)
    if len(shape) != 2 or not all(shape):
        raise InputError("This is no table of numbers.", "Give rows and columns.", source=name)
    return shape[0], shape[1]


def names(name: str, given: Sequence[str], count: int) -> tuple[str, ...]:
    """The given ids as text, or the numbers from 1."""
    if len(given) not in (0, count):
        raise InputError(f"There are {len(given)} ids.", f"Give {count}.", source=name)
    return tuple(map(str, given if len(given) else range(1, count + 1)))


def settle(frozen: object, **fields: object) -> None:
    """Replace the fields of a frozen dataclass by their checked forms, while it is made."""
    for name, value in fields.items():
        object.__setattr__(frozen, name, value)


def ends(leg: str) -> tuple[str, str]:
    """The two tables of a leg such as "sites-customers"."""
    origin, destination = leg.split("-")
    return origin, destination


def priced(quantities: Floats, unit_costs: Floats) -> Floats:
    """Quantity × cost, where moving nothing is free even along a way that does not exist."""
    return quantities * np.where(quantities > 0, unit_costs, 0.0)


def require(holds: Any, fault: str) -> None:
    if not np.all(holds):
        raise PlanCheckError(f"The plan failed its recheck: {fault}.")


def rows_of(flags: Any) -> list[int]:
    return [int(row) for row in np.flatnonzero(flags)]

"""Checks the arrays that a caller gives to a model."""

from __future__ import annotations

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np

from geoplan.arrays import Floats
from geoplan.errors import InputError


def as_numbers(name: str, values: Any, shape: tuple[int, ...] | None = None) -> Floats:
    """A copy, broadcast to the shape if one is given."""
    try:
        array = np.array(values, dtype=float, order="C")
    except (TypeError, ValueError) as error:
        problem = f"These are not all numbers: {error}."
        raise InputError(problem, "Give a numeric array.", source=name) from None
    try:
        return array if shape is None else np.broadcast_to(array, shape).copy()
    except ValueError:
        size = " × ".join(map(str, shape or ())) or "one"
        raise InputError("This has the wrong form.", f"Give {size} numbers.", source=name) from None


def checked(
    name: str,
    values: Any,
    shape: tuple[int, ...] | None = None,
    *,
    infinite: bool = False,
    most: float = np.inf,
    ids: Sequence[Hashable] = (),
) -> Floats:
    """A read-only copy with every value from 0 to `most`. `ids` name the rows in a refusal."""
    array = as_numbers(name, values, shape)
    bad = ~((array >= 0) & (array <= most) & (infinite | np.isfinite(array)))
    if bad.any():
        at = np.argwhere(bad)[0].tolist()
        problem = f'The value for "{ids[at[0]]}"' if ids else "This value"
        raise InputError(
            f"{problem} is missing or out of range.",
            "Use a number of 0 or more." if np.isinf(most) else f"Use 0 to {most:g}.",
            source=name if ids else f"{name}{at or ''}",
            value=array[bad][0],
        )
    array.flags.writeable = False
    return array

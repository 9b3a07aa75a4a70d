"""Tables and phrases that hold the user's own names."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike
from pandas import DataFrame, concat

from geoplan.results.frames import listed


def grid(ids: Sequence[str], names: Sequence[str], values: ArrayLike) -> DataFrame:
    """A table with the ids first, and a column for each of the user's names."""
    head = "id"
    while head in names:
        head += "_"
    return concat([DataFrame({head: list(ids)}), DataFrame(values, columns=list(names))], axis=1)


def few_of(names: Sequence[str], most: int = 5) -> str:
    """Such as "A, B and 7 more"."""
    more = len(names) - most + 1
    return listed([*names[: most - 1], f"{more:,} more"] if more > 1 else names)

"""A table that holds the user's own names."""

from __future__ import annotations

from collections.abc import Sequence

from numpy.typing import ArrayLike
from pandas import DataFrame, concat


def grid(ids: Sequence[str], names: Sequence[str], values: ArrayLike) -> DataFrame:
    """A table with the ids first, and a column for each of the user's names."""
    head = "id"
    while head in names:
        head += "_"
    return concat([DataFrame({head: list(ids)}), DataFrame(values, columns=list(names))], axis=1)

"""Our columns beside the user's, with none of theirs lost."""

from __future__ import annotations

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from numpy.typing import ArrayLike
from pandas import DataFrame, concat

from geoplan.monitor import Monitor
from geoplan.ranking.cells import loose


def with_columns(
    frame: DataFrame, columns: Mapping[str, Any], monitor: Monitor | None = None
) -> DataFrame:
    """A copy with these columns added. One of the user's with such a name becomes given_<name>."""
    renamed: dict[str, str] = {}
    for old in frame.columns:
        if loose(str(old)) in columns:
            renamed[old] = _unused(f"given_{loose(str(old))}", [*frame.columns, *renamed.values()])
            if monitor is not None:
                monitor.warn(
                    f'"{old}" is now measured from the customers. The column of that name in the '
                    f'alternatives is kept as "{renamed[old]}".'
                )
    return frame.rename(columns=renamed).assign(**columns)


def grid(ids: Sequence[str], names: Sequence[str], values: ArrayLike) -> DataFrame:
    """A table with the ids first, and a column for each of the user's names."""
    head = DataFrame({_unused("id", names): list(ids)})
    return concat([head, DataFrame(values, columns=list(names))], axis=1)


def _unused(name: str, taken: Collection[str]) -> str:
    while name in taken:
        name += "_"
    return name

"""Alternatives measured on criteria: what every method starts from."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from geoplan.array_checks import as_numbers
from geoplan.arrays import Flags, Floats
from geoplan.errors import InputError
from geoplan.ranking.criterion import LARGEST, Criterion

Integers = NDArray[np.int64]

# Differences below this share of a column's size are rounding, as in 0.3 − 0.1 against 0.2.
ROUNDING = 1e-13


class Dropped(NamedTuple):
    """An alternative that takes no part. `criterion` is the first limit that it breaks, if any."""

    id: str
    reason: str
    criterion: str | None = None


def frozen(values: ArrayLike) -> NDArray:
    array = np.array(values)
    array.flags.writeable = False
    return array


@dataclass(frozen=True, eq=False)
class Problem:
    """The alternatives that passed the limits. Build one with `Problem.of` or `read_problem`.

    `values` is alternatives × criteria. `judged` holds, for a criterion under which alternatives
    were compared pairwise, their priorities. `source` and `rows` place a cell in the user's file.
    """

    ids: tuple[str, ...]
    criteria: tuple[Criterion, ...]
    values: Floats
    dropped: tuple[Dropped, ...] = ()
    judged: Mapping[str, Floats] = field(default_factory=dict)
    source: str | None = None
    rows: tuple[int, ...] = ()

    @classmethod
    def of(
        cls,
        values: ArrayLike,
        criteria: Sequence[Criterion],
        *,
        ids: Sequence[str] | None = None,
        source: str | None = None,
        rows: Sequence[int] | None = None,
    ) -> Problem:
        """Check an alternatives × criteria array, and drop the alternatives beyond a limit."""
        table = as_numbers("values", values)
        if table.ndim != 2 or table.shape[1] != len(criteria) or not len(criteria):
            raise InputError(
                f"The values have the shape {table.shape}, for {len(criteria)} criteria.",
                "Give a row per alternative and a column per criterion.",
            )
        numbers = tuple(range(1, len(table) + 1))
        names = tuple(map(str, numbers if ids is None else ids))
        if len(names) != len(table):
            raise InputError(f"There are {len(names)} ids for {len(table)} rows.", "Give one each.")
        for name, count in [*Counter(names).items(), *Counter(c.name for c in criteria).items()]:
            if count > 1:
                raise InputError(f'"{name}" is used {count} times.', "Give each its own name.")
        if not any(criterion.weight for criterion in criteria):
            raise InputError("Every weight is 0.", "Give at least one criterion a weight.")
        places = numbers if rows is None else tuple(rows)
        problem = cls(names, tuple(criteria), frozen(table), source=source, rows=places)
        usable = np.abs(table) <= LARGEST
        problem.refuse(~usable, "This is missing or too large.", "Write an ordinary number.")
        return problem._within_limits()

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(criterion.name for criterion in self.criteria)

    @cached_property
    def weights(self) -> Floats:
        """The criteria's weights, scaled to a sum of 1."""
        weights = np.array([criterion.weight for criterion in self.criteria], dtype=float)
        return frozen(weights / weights.sum())

    @cached_property
    def maximised(self) -> Flags:
        return frozen([criterion.direction == "max" for criterion in self.criteria])

    @cached_property
    def measures(self) -> Floats:
        """The values, with each target criterion as the distance |x − target|."""
        targets = np.array([c.target if c.direction == "target" else np.nan for c in self.criteria])
        return frozen(np.where(np.isnan(targets), self.values, np.abs(self.values - targets)))

    @cached_property
    def gains(self) -> Floats:
        """The measures, signed so that more is better."""
        return frozen(np.where(self.maximised, self.measures, -self.measures))

    @cached_property
    def noise(self) -> Floats:
        """For each criterion, the largest difference that is only rounding."""
        sizes = np.abs(np.vstack([self.values, self.measures]))
        return frozen(ROUNDING * sizes.max(axis=0, initial=0))

    @cached_property
    def constant(self) -> Flags:
        """The criteria whose measures tell no alternatives apart."""
        if not self.ids:
            raise InputError("No alternative is left to rank.", "Add some, or relax the limits.")
        return frozen(np.ptp(self.measures, axis=0) <= self.noise)

    def with_weights(self, weights: ArrayLike) -> Problem:
        """The same problem under other weights, one per criterion."""
        pairs = zip(self.criteria, np.asarray(weights, dtype=float).tolist(), strict=True)
        criteria = tuple(replace(criterion, weight=weight) for criterion, weight in pairs)
        if not any(criterion.weight for criterion in criteria):
            raise InputError("Every weight is 0.", "Give at least one criterion a weight.")
        return replace(self, criteria=criteria)

    def refuse(self, cells: Flags, problem: str, remedy: str) -> None:
        """Raise an error that names the first of the marked cells, if there are any."""
        for row, column in np.argwhere(cells)[:1]:
            raise InputError(
                f'{problem.rstrip(".")} (alternative "{self.ids[row]}").',
                remedy,
                source=self.source,
                row=self.rows[row] if self.rows else None,
                column=self.criteria[column].name,
                value=f"{self.values[row, column]:.12g}",
            )

    def _within_limits(self) -> Problem:
        limits = np.array([np.nan if c.limit is None else c.limit for c in self.criteria])
        excess = np.where(self.maximised, limits - self.measures, self.measures - limits)
        broken = excess > ROUNDING * np.maximum(np.abs(self.values), self.measures)
        dropped = []
        for row in np.flatnonzero(broken.any(axis=1)):
            columns = np.flatnonzero(broken[row])
            reasons = [_breach(self.criteria[j], self.values[row, j]) for j in columns]
            dropped.append(Dropped(self.ids[row], "; ".join(reasons), self.names[columns[0]]))
        kept = np.flatnonzero(~broken.any(axis=1))
        return replace(
            self,
            ids=tuple(self.ids[row] for row in kept),
            values=frozen(self.values[kept]),
            rows=tuple(self.rows[row] for row in kept),
            dropped=tuple(dropped),
        )


def _breach(criterion: Criterion, value: float) -> str:
    start, limit = f"{criterion.name} is {value:,.10g}", f"{criterion.limit:,.10g}"
    if criterion.direction == "target":
        return f"{start}, further than the limit of {limit} from its target of {criterion.target:g}"
    return f"{start}, {'below' if criterion.direction == 'max' else 'above'} the limit of {limit}"

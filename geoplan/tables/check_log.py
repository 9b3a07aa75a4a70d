"""What the check of one table has found."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from typing import TYPE_CHECKING

import numpy as np

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.wording import listed

if TYPE_CHECKING:
    from pandas import DataFrame

    from geoplan.tables.doubts import Doubt
    from geoplan.tables.numerals import Flags

MOST_PROBLEMS = 1000


def rows_named(numbers: Iterable[object]) -> str:
    every = list(dict.fromkeys(numbers))
    return f"{'row' if len(every) == 1 else 'rows'} {listed(every)}"


@dataclass
class CheckLog:
    """A bad row raises at once, unless `problems` is a list that collects them for a preview."""

    source: str
    monitor: Monitor
    problems: list[InputError] | None = None
    refused: set[int] = field(default_factory=set)
    columns: dict[str, str] = field(default_factory=dict)
    crs: str | None = None
    settled: bool = False
    places_guessed: bool = False
    doubts: list[Doubt] | None = None

    def note(self, text: str) -> None:
        self.monitor.note(f"{self.source}: {text}")

    def warn(self, text: str) -> None:
        self.monitor.warn(f"{self.source}: {text}")

    def error(self, problem: str, remedy: str) -> InputError:
        return InputError(problem, remedy, source=self.source)

    def refuse(
        self, frame: DataFrame, bad: Flags, column: str | None, why: Callable[[int], InputError]
    ) -> None:
        """Refuse the flagged rows; `why` gives the error for a row's position."""
        positions = np.flatnonzero(bad)
        if not len(positions):
            return
        rows = frame.index[positions].tolist()
        for position, row in zip(positions[:MOST_PROBLEMS].tolist(), rows, strict=False):
            error = why(position)
            error.source, error.row = self.source, row
            error.column = frame.attrs.get("headers", {}).get(column, column)
            if self.problems is None:
                if len(rows) > 1:
                    error.remedy += f" See also {rows_named(rows[1:])}."
                raise error
            if row not in self.refused and len(self.problems) < MOST_PROBLEMS:
                self.problems.append(error)
        self.refused.update(rows)

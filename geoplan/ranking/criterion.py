"""One criterion, and the checks of its settings."""

from __future__ import annotations

import math
from dataclasses import KW_ONLY, dataclass
from itertools import pairwise
from typing import Literal

from geoplan.errors import InputError

Direction = Literal["min", "max", "target"]
DIRECTIONS = ("min", "max", "target")
# Beyond this, sums and squares of values could overflow into NaN scores.
LARGEST = 1e100

_THRESHOLDS = ("indifference", "preference", "veto")
_NEVER_NEGATIVE = ("weight", "core", "support", *_THRESHOLDS)
SETTINGS = ("weight", "target", "scale", "limit", "core", "support", *_THRESHOLDS)


@dataclass(frozen=True)
class Criterion:
    """What is wanted of one column. All but `weight` and `scale` are in that column's unit.

    `limit` is the worst acceptable value, or with a target the furthest acceptable distance from
    it. `scale` serves MUZ, `core` and `support` fuzzy SAW, and the thresholds ELECTRE III and
    PROMETHEE II.
    """

    name: str
    direction: Direction
    _: KW_ONLY
    weight: float = 1.0
    target: float | None = None
    scale: float | None = None
    limit: float | None = None
    core: float | None = None
    support: float | None = None
    indifference: float | None = None
    preference: float | None = None
    veto: float | None = None

    def __post_init__(self) -> None:
        if self.direction not in DIRECTIONS:
            raise self._error("direction", "has no known direction.", "Use min, max or target.")
        for name in SETTINGS:
            value = getattr(self, name)
            if value is not None and not (math.isfinite(value) and abs(value) <= LARGEST):
                raise self._error(name, f"has no usable {name}.", "Write an ordinary number.")
            if value is not None and value < 0 and name in _NEVER_NEGATIVE:
                raise self._error(name, f"has a negative {name}.", "Use 0 or more.")
        if self.direction == "target":
            if self.target is None:
                raise self._error("target", "has no target.", "Give the value that is wanted.")
            if self.limit is not None and self.limit < 0:
                remedy = "Give the furthest acceptable distance from the target."
                raise self._error("limit", "has a negative limit.", remedy)
        if self.scale is not None and self.scale <= 1:
            remedy = "Give the top of the scale, such as 5 for scores from 1 to 5."
            raise self._error("scale", "has a scale with no room above 1.", remedy)
        self._check_order(_THRESHOLDS)
        self._check_order(("core", "support"))

    @property
    def thresholds(self) -> tuple[float, float, float]:
        """Indifference, preference and veto, with the defaults for those that are absent."""
        indifference = self.indifference or 0.0
        preference = indifference if self.preference is None else self.preference
        return indifference, preference, math.inf if self.veto is None else self.veto

    @property
    def spreads(self) -> tuple[float, float]:
        """Core and support, with the defaults for those that are absent."""
        core = self.core or 0.0
        return core, core if self.support is None else self.support

    def _check_order(self, names: tuple[str, ...]) -> None:
        given = [name for name in names if getattr(self, name) is not None]
        for lower, upper in pairwise(given):
            if getattr(self, upper) < getattr(self, lower):
                problem = f"has its {upper} below its {lower} of {getattr(self, lower):g}."
                raise self._error(upper, problem, f"Keep {' ≤ '.join(names)}.")

    def _error(self, column: str, problem: str, remedy: str) -> InputError:
        value = getattr(self, column)
        shown = f"{value:g}" if isinstance(value, float) else value
        return InputError(f'"{self.name}" {problem}', remedy, column=column, value=shown)

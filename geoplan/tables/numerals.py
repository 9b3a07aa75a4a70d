"""A whole column of cells as numbers, and which decimal mark it uses."""

from __future__ import annotations

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass, field
from numbers import Number

import numpy as np
import pandas as pd

from geoplan.arrays import Flags, Floats
from geoplan.tables.parsing import readings

NO_VALUE = frozenset({"-", "–", "—", "na", "n/a", "#n/a", "nan", "null", "none", "brak", "\\n"})
_ENDLESS = frozenset({"inf", "infinity", "∞", "unlimited", "unreachable"})
_FOREIGN = {mark: re.compile(rf"[^0-9eE+\n{mark}-]") for mark in ".,"}
_TWO_WAYS = re.compile(r"[-+]?[1-9]\d{0,2}[.,]\d{3}")


@dataclass(frozen=True)
class Numerals:
    """Each cell's value under either decimal mark. NaN under both: empty, or no number."""

    point: Floats
    comma: Floats
    empty: Flags
    signs: frozenset[str] = field(default_factory=frozenset)
    words: frozenset[str] = field(default_factory=frozenset)

    @property
    def bad(self) -> Flags:
        return np.isnan(self.point) & np.isnan(self.comma) & ~self.empty

    @property
    def ambiguous(self) -> Flags:
        return (self.point < self.comma) | (self.point > self.comma)

    @property
    def marks(self) -> set[str]:
        """The decimal marks that some cell proves."""
        point, comma = np.isnan(self.point), np.isnan(self.comma)
        proofs = {".": comma & ~point, ",": point & ~comma}
        return {mark for mark, proof in proofs.items() if proof.any()}

    def mark(self, otherwise: str | None) -> str | None:
        marks = self.marks
        return marks.pop() if len(marks) == 1 else None if marks else otherwise

    def values(self, mark: str | None) -> Floats:
        first, second = (self.comma, self.point) if mark == "," else (self.point, self.comma)
        return np.where(np.isnan(first), second, first)


def is_numeric(cells: pd.Series) -> bool:
    return cells.dtype.kind in "fiu"


def is_empty(cell: object) -> bool:
    if isinstance(cell, str):
        return not cell.strip()
    return (
        cell is None
        or cell is pd.NA
        or cell is pd.NaT
        or (isinstance(cell, float) and cell != cell)
    )


def numerals_of(cells: pd.Series) -> Numerals:
    if is_numeric(cells):
        values = cells.to_numpy(dtype=float, na_value=np.nan)
        return Numerals(values, values, np.isnan(values))
    listed = cells.tolist()
    if set(map(type, listed)) == {float}:
        return numerals_of(pd.Series(listed, dtype=float))
    return _plain_numerals(listed) or _any_numerals(listed)


def looks_numeric(cells: pd.Series) -> bool:
    """A quick look at the first cells, which spares columns of names a full parse."""
    return not numerals_of(cells.iloc[:20]).bad.any()


def _plain_numerals(cells: list[str]) -> Numerals | None:
    """The usual column, of digits and one kind of mark, without a parse of each cell."""
    try:
        joined = "\n".join(cells)
        mark = "," if "," in joined else "."
        if _FOREIGN[mark].search(joined):
            return None
        values = np.array([float(cell.replace(",", ".") or "nan") for cell in cells], dtype=float)
    except (TypeError, ValueError):
        return None
    if np.isinf(values).any():
        return None
    other = values
    if mark in joined:
        other = np.array(list(_under_other_mark(cells, values.tolist(), mark)), dtype=float)
    point, comma = (values, other) if mark == "." else (other, values)
    return Numerals(point, comma, np.isnan(values))


def _under_other_mark(cells: list[str], values: list[float], mark: str) -> Iterable[float]:
    for cell, value in zip(cells, values, strict=True):
        if mark not in cell:
            yield value
        elif cell[-4:-3] == mark and _TWO_WAYS.fullmatch(cell):
            yield float(cell.replace(mark, ""))
        else:
            yield math.nan


def _any_numerals(cells: list[object]) -> Numerals:
    both, empty = np.full((len(cells), 2), np.nan), np.zeros(len(cells), dtype=bool)
    signs, words = set(), set()
    for at, cell in enumerate(cells):
        if is_empty(cell):
            empty[at] = True
        elif isinstance(cell, str):
            word = cell.strip().casefold()
            if word in NO_VALUE:
                empty[at] = True
                words.add(cell.strip())
            elif word in _ENDLESS:
                both[at] = math.inf
            else:
                point, comma, sign = readings(cell)
                both[at] = point, comma
                signs.add(sign)
        elif isinstance(cell, bool | np.bool_ | complex):
            continue
        elif isinstance(cell, Number):
            both[at] = float(str(cell)) if isinstance(cell, int) else cell
    return Numerals(both[:, 0], both[:, 1], empty, frozenset(signs - {""}), frozenset(words))

"""Finds the rows of a sheet that add up the others."""

from __future__ import annotations

import re

import numpy as np
import pandas as pd

from geoplan.tables.cells import decimal_mark, text_of, texts_of
from geoplan.tables.check_log import CheckLog
from geoplan.tables.numerals import numerals_of
from geoplan.tables.schema import TableSpec

_WORDS = (
    "grand total|sub ?totals?|totals?|totale|totaal|totalt|sum|suma|summa|summe|somme|soma|razem"
    "|og[oó][lł]em|[lł][aą]cznie|gesamt|gesamtsumme|gesamtergebnis|insgesamt|celkem|spolu|итого"
    "|всего|разом|合计|合計|suma ko[nń]cowa|total g[eé]n[eé]ral|average|[sś]rednia"
)
ONLY_WORD = re.compile(rf"\W*(?:{_WORDS})\W*", re.IGNORECASE)
_WITH_WORD = re.compile(rf"^\W*(?:{_WORDS})\b|\b(?:{_WORDS})\W*$", re.IGNORECASE)
_LABEL_COLUMNS = 3
_MOST_TOTALS = 500


def without_totals(frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> pd.DataFrame:
    """A row is a total by its label, its sums and its lack of a place; one sign is not enough.

    So a customer called Total stays, and so does a criterion called "total cost".
    """
    if len(frame) < 2:
        return frame
    labels = _labels(frame)
    suspects = sorted({*list(labels)[-_MOST_TOTALS:], len(frame) - 1})
    sheet = _Sheet(frame, spec, log)
    totals: list[int] = []
    for at in suspects:
        at_foot = all(later in labels for later in range(at + 1, len(frame)))
        if at and sheet.is_total(at, labels.get(at), totals, at_foot):
            totals.append(at)
            label = f' ("{labels[at]}")' if at in labels else ""
            log.warn(f"Row {frame.index[at]}{label} is a total, and is left out.")
    return frame.drop(index=frame.index[totals]) if totals else frame


def _labels(frame: pd.DataFrame) -> dict[int, str]:
    labels = {}
    for header in frame.columns[:_LABEL_COLUMNS][::-1]:
        for at, cell in enumerate(frame[header].tolist()):
            if isinstance(cell, str) and not cell[-1:].isdigit() and _WITH_WORD.search(cell[:80]):
                labels[at] = cell
    return dict(sorted(labels.items()))


class _Sheet:
    def __init__(self, frame: pd.DataFrame, spec: TableSpec, log: CheckLog) -> None:
        found = log.columns
        self.frame = frame
        self.coordinates = [found[r] for r in ("lon", "lat", "x", "y") if r in found]
        self.keywords = [found[c.name] for c in spec.columns if c.choices and c.name in found]
        self._numbers: dict[str, np.ndarray] = {}

    def is_total(self, at: int, label: str | None, earlier: list[int], at_foot: bool) -> bool:
        row = self.frame.iloc[at]
        found = numerals_of(row)
        filled = list(row.index[~found.empty & ~found.bad])
        if any(text_of(row[header]) not in ("", label) for header in self.keywords):
            return False
        if label is None:
            unnamed = found.empty[0] and not found.bad.any() and at >= 2
            named_above = unnamed and all(texts_of(self.frame.iloc[:at, 0].tail(20)))
            return bool(named_above and filled) and all(self._sums(h, at, earlier) for h in filled)
        if placed := [header for header in self.coordinates if header in filled]:
            # A pivot table averages the coordinates and adds up the rest.
            averaged = all(self._averages(header, at) for header in placed)
            pivoted = averaged and ONLY_WORD.fullmatch(label)
            rest = [header for header in filled if header not in placed] if pivoted else []
            return at >= 2 and any(
                headers and all(self._sums(header, at, earlier) for header in headers)
                for headers in (placed, rest)
            )
        if at >= 2 and any(self._sums(header, at, earlier) for header in filled[:20]):
            return bool(ONLY_WORD.fullmatch(label)) or found.bad.sum() == 1
        alone = bool(ONLY_WORD.fullmatch(label)) and found.bad.sum() == 1
        return alone and (bool(self.coordinates) or (at_foot))

    def _values(self, header: str) -> np.ndarray:
        if header not in self._numbers:
            found = numerals_of(self.frame[header])
            self._numbers[header] = found.values(decimal_mark(self.frame, found))
        return self._numbers[header]

    def _averages(self, header: str, at: int) -> bool:
        values = self._values(header)
        return bool(np.isclose(values[at], pd.Series(values[:at]).mean(), rtol=1e-3, atol=0))

    def _sums(self, header: str, at: int, earlier: list[int]) -> bool:
        """Whether the cell is the sum of all above it, or of those since the last total."""
        values = self._values(header)
        above = values[:at].copy()
        above[earlier] = 0
        sums = np.nansum(above), np.nansum(above[earlier[-1] if earlier else 0 :])
        return bool(values[at]) and bool(np.isclose(values[at], sums, rtol=1e-3, atol=0).any())

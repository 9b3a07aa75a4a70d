"""What is typed or pasted into a table, held to the same rules as a file."""

from __future__ import annotations

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any

import pandas as pd

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import TableSpec, check_table, parse_coordinate, parse_number
from geoplan.tables.headers import bare_key, key, spellings
from geoplan.tables.numerals import numerals_of

from .columns import coordinates, place_columns, shown_columns
from .edits import set_cells, set_places
from .typical_values import with_typical_rows

DEGREE_LIMITS = {"lon": 180, "lat": 90}


@dataclass(frozen=True)
class CellParser:
    """Enters texts into the table `name`. `decimal` settles a number such as 1,250."""

    name: str
    spec: TableSpec | None
    decimal: str = "."

    def enter(
        self, frame: pd.DataFrame, positions: Sequence[int], column: str, texts: Sequence[str]
    ) -> pd.DataFrame:
        """A new frame, or InputError for the first text that does not belong there."""
        cells = pd.Series([text.strip() for text in texts], frame.index[list(positions)], object)
        if column in (axes := place_columns(frame)):
            values = self._parsed(cells, column, self._coordinate_parser(cells, column))
            places = coordinates(frame)[list(positions)]
            places[:, axes.index(column)] = values
            frame = set_places(frame, positions, *places.T)
            return set_cells(frame, positions, column, values) if column in frame else frame
        edited = set_cells(frame, positions, column, self._values(frame, cells, column))
        if column == "id" and self.spec is not None and self.spec.identified:
            self._check_ids(edited["id"], cells)
        return edited

    def paste(
        self, frame: pd.DataFrame, rows: Sequence[int], first_column: int, block: list[list[str]]
    ) -> pd.DataFrame:
        """Fill `rows` in turn, then new ones. A first line of headers says what goes where."""
        names = list(shown_columns(frame))
        columns = self._headers(names, block[0]) if len(block) > 1 else None
        if columns is not None:
            block = block[1:]
        elif len(columns := names[first_column:][: len(block[0])]) < len(block[0]):
            raise InputError(
                f"The clipboard has {len(block[0])} columns, and only {len(columns)} fit here.",
                "Paste further left, or copy the headers too.",
                source=self.name,
            )
        positions = list(rows[: len(block)])
        if extra := len(block) - len(positions):
            positions += range(len(frame), len(frame) + extra)
            frame = with_typical_rows(frame, extra, self.spec)
        for column, texts in zip(columns, zip(*block, strict=True), strict=True):
            if column:
                frame = self.enter(frame, positions, column, texts)
        return frame

    def pasted_columns(
        self, frame: pd.DataFrame, first_column: int, block: list[list[str]]
    ) -> list[str]:
        names = list(shown_columns(frame))
        headers = self._headers(names, block[0]) if len(block) > 1 else None
        return headers or names[first_column:][: len(block[0])]

    def _headers(self, names: list[str], line: list[str]) -> list[str] | None:
        """The column for each cell of a line, if most of them name one and none is a number."""
        roles = spellings(self.spec) if self.spec else {}
        usable = (
            {*names, "name", *(column.name for column in self.spec.columns)} if self.spec else ()
        )
        known = {form: role for role, forms in roles.items() if role in usable for form in forms}
        known |= {key(name): name for name in names}
        found = [known.get(key(text)) or known.get(bare_key(text)) for text in line]
        wordy = numerals_of(pd.Series(line, dtype=object))
        if 2 * sum(map(bool, found)) < len(line) or not (wordy.bad | wordy.empty).all():
            return None
        return [name or text.strip() for name, text in zip(found, line, strict=True)]

    def _values(self, frame: pd.DataFrame, cells: pd.Series, column: str) -> list[Any]:
        columns = self.spec.columns if self.spec else ()
        declared = next((each for each in columns if each.name == column), None)
        if declared is not None:
            if declared.kind == "number":
                numbers = self._parsed(cells, column, self._number_parser(cells))
                cells = pd.Series(numbers, cells.index)
            alone = cells.to_frame(column)
            alone.attrs["source"] = self.name
            spec = TableSpec(self.name, "", (declared,))
            return check_table(alone, spec, monitor=Monitor(quiet=True))[column].tolist()
        numeric = column not in ("id", "name") and (
            column not in frame or frame[column].dtype.kind in "fiu" or frame[column].isna().all()
        )
        # Codes such as 007 stay text.
        if numeric and not numerals_of(cells).bad.any() and not cells.str.match(r"0\d").any():
            return self._parsed(cells, column, self._number_parser(cells))
        return [text or None for text in cells]

    def _number_parser(self, cells: pd.Series) -> Callable[[str], float]:
        return partial(parse_number, decimal=numerals_of(cells).mark(self.decimal) or self.decimal)

    def _coordinate_parser(self, cells: pd.Series, column: str) -> Callable[[str], float]:
        if column not in DEGREE_LIMITS:
            return self._number_parser(cells)

        def degrees(text: str) -> float:
            value = parse_coordinate(text, "lon" if column == "lon" else "lat")
            if abs(value) > (limit := DEGREE_LIMITS[column]):
                raise InputError("There is no such place.", f"Type from −{limit} to {limit}.")
            return value

        return degrees

    def _parsed(self, cells: pd.Series, column: str, parse: Callable[[str], float]) -> list[float]:
        values = []
        for row, text in cells.items():
            try:
                values.append(parse(text) if text else math.nan)
            except InputError as error:
                raise self._error(error.problem, error.remedy, row, column, text) from None
        return values

    def _check_ids(self, ids: pd.Series, typed: pd.Series) -> None:
        repeated = set(ids[ids.duplicated()])
        for row, text in typed.items():
            if not text:
                raise self._error("A row needs an id.", "To remove it, use Delete rows.", row, "id")
            if text in repeated:
                raise self._error("Another row has this id.", "Type a new one.", row, "id", text)

    def _error(
        self, problem: str, remedy: str, row: Any, column: str, value: str | None = None
    ) -> InputError:
        return InputError(problem, remedy, source=self.name, row=row, column=column, value=value)

"""A file on its way into the study: how it is read, what the user has corrected, and its review."""

from __future__ import annotations

import re
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path

import pandas as pd
import shapely

from geoplan.errors import InputError
from geoplan.monitor import Monitor
from geoplan.tables import RawTable, ReadOptions, Review, TableSpec, read_raw, review
from geoplan.tables.doubts import Doubt
from geoplan.tables.places import geometry_name
from geoplan.wording import counted

from ..error_text import describe_error
from ..model.context_layers import LAYER, layer_name
from ..model.form_words import in_form_words
from ..model.tables.edits import set_cells

NO_PLACES = (
    "No row has a place, so none is on the map, and distances must come from a table of your own. "
    "If the file holds places, choose them under “Places from” and “Columns”."
)
ON_PLANE = (
    "The columns x and y do not look like places on the Earth, so they are read as a plane with "
    "distances in their own unit. If they are such places, choose their “CRS”."
)
# The library's messages name the command's flags; here the user sees the form.
_FORM_WORDS = {
    r"Give their CRS with --crs, such as --crs (\S+), or use --distance plane": (
        r"Choose their CRS, such as \1, or “Not on the Earth”"
    ),
    r"give --crs or --distance plane": "choose their CRS",
    r"Leave out --distance plane": "Choose a CRS",
    r'with --decimal "\." or --decimal ","': "under “Decimal mark”",
    r'with --column(?: "[^"]*"| \S+=\S+?(?=[.,]?(?:\s|$)))?': "under “Columns”",
    r" To go on without such rows, give --skip-unplaced\.": "",
    r"give (?=--)": "set ",
    r"--distance plane": "“Not on the Earth”",
    r"--crs": "“CRS”",
    r"--encoding": "“Encoding”",
    r"--decimal": "“Decimal mark”",
    r"--delimiter": "“Separator”",
    r"--header-row": "“Header row”",
    r"--column": "“Columns”",
}


@dataclass(frozen=True, eq=False)
class PendingTable:
    """`spec` is None for a table that is not wanted.

    `corrections` are typed texts, by row and header. `swapped` exchanges the axes of shapes.
    A `typed` table has no file. `raw` is the file as last read, under `read_with`; `cells` is that
    with the user's changes.
    """

    path: Path
    options: ReadOptions
    spec: TableSpec | None = None
    corrections: Mapping[tuple[int, str], str] = field(default_factory=dict)
    removed: frozenset[int] = frozenset()
    swapped: bool = False
    skip_bad_rows: bool = False
    raw: RawTable | None = None
    read_with: object = None
    cells: pd.DataFrame | None = None
    review: Review | None = None
    failure: str = ""
    typed: bool = False
    plane_guessed: bool = False

    @property
    def title(self) -> str:
        return f"{self.options.layer} ({self.path.name})" if self.options.layer else self.path.name

    @property
    def table(self) -> pd.DataFrame | None:
        return self.review.table if self.review else None

    @property
    def problems(self) -> tuple[InputError, ...]:
        return self.review.problems if self.review else ()

    @property
    def name(self) -> str:
        """What the study will call it. There may be many layers, so they keep their own names."""
        if self.spec is LAYER:
            return layer_name(Path(self.options.layer or self.path).stem)
        return self.spec.name if self.spec else ""

    @property
    def doubts(self) -> list[Doubt]:
        doubts = self.review.doubts if self.review and not self.lacks_places else ()
        return [doubt for doubt in doubts if doubt.taken or not self.options.skip_unplaced]

    @cached_property
    def bad_rows(self) -> list[int]:
        """Those with a problem, which are listed only up to a point, and any others left out."""
        rows = {problem.row for problem in self.problems if problem.row is not None}
        if self.table is None or self.cells is None or self.spec is None:
            return sorted(rows)
        # A line that is summed into an earlier one is not left out.
        if not (self.spec.grid or self.table.attrs.get("summed")):
            rows.update(self.cells.index.difference(self.table.index).tolist())
        return sorted(rows)

    @property
    def rows_left_out(self) -> set[int]:
        doubts = self.review.doubts if self.review and not self.lacks_places else ()
        unplaced = (row for doubt in doubts if doubt.taken is None for row in doubt.rows)
        return {*self.removed, *self.bad_rows, *unplaced}

    @property
    def ready(self) -> bool:
        usable = self.table is not None and (len(self.table) > 0 or not self.problems)
        return usable and (self.skip_bad_rows or not self.problems)

    @property
    def lacks_places(self) -> bool:
        """The rows of a table that belongs on the map have no place."""
        if self.spec is None or self.table is None or geometry_name(self.table):
            return False
        wanted = self.spec.located in ("required", "optional") or "unplaced" in self.table.attrs
        return wanted and len(self.table) > 0

    @property
    def warnings(self) -> list[str]:
        texts = [self.in_form_words(text) for text in self.review.warnings] if self.review else []
        texts += [ON_PLANE] * (self.plane_guessed and self.options.plane)
        return [NO_PLACES, *texts] if self.lacks_places else texts

    @property
    def state(self) -> str:
        if self.spec is None:
            return "not imported"
        if self.table is None:
            return f"{self.spec.name}: cannot be read yet"
        if not self.ready:
            return f"{self.spec.name}: {counted(len(self.bad_rows), 'bad row')}"
        places = ", no places" if self.lacks_places else ""
        return f"{self.spec.name}: {counted(len(self.table), 'row')}{places}"

    def in_form_words(self, text: str) -> str:
        text = text.removeprefix(f"{self.raw.source}: ") if self.raw else text
        for pattern, words in _FORM_WORDS.items():
            text = re.sub(pattern, words, text)
        return in_form_words(text, None)


def read(pending: PendingTable, monitor: Monitor) -> PendingTable:
    """Read the file, unless that has been done under the same settings."""
    options = pending.options
    settings = (options.encoding, options.delimiter, options.header_row, pending.spec)
    if pending.typed or pending.read_with == settings:
        return pending
    pending = replace(pending, read_with=settings, cells=None, review=None)
    try:
        raw = read_raw(pending.path, options, spec=pending.spec, monitor=monitor)
    except Exception as error:
        monitor.raise_if_stopped()
        return replace(pending, raw=None, failure=describe_error(error))
    return replace(pending, raw=raw, failure="")


def reviewed(pending: PendingTable, monitor: Monitor) -> PendingTable:
    pending = read(pending, monitor)
    if pending.raw is None:
        return pending
    raw = replace(pending.raw, cells=_corrected_cells(pending, pending.raw.cells))
    pending = replace(pending, cells=raw.cells, review=None, failure="")
    try:
        return (
            replace(pending, review=review(raw, pending.spec, pending.options))
            if pending.spec
            else pending
        )
    except Exception as error:
        return replace(pending, failure=describe_error(error))


def _corrected_cells(pending: PendingTable, cells: pd.DataFrame) -> pd.DataFrame:
    shapes = geometry_name(cells)
    cells = cells.copy(deep=False)
    if pending.swapped and shapes:
        cells[shapes] = cells.geometry.transform(lambda places: places[:, ::-1])
    by_header: dict[str, dict[int, str]] = {}
    for (row, header), text in pending.corrections.items():
        if header in cells and row in cells.index:
            by_header.setdefault(header, {})[cells.index.get_loc(row)] = text
    for header, texts in by_header.items():
        if header == shapes:
            geometries = cells.geometry.array.copy()
            geometries[list(texts)] = shapely.from_wkt([text or None for text in texts.values()])
            cells[shapes] = geometries
        else:
            cells = set_cells(cells, list(texts), header, list(texts.values()))
    return cells[~cells.index.isin(pending.removed)] if pending.removed else cells

"""The choices about one file: its kind, how it is read, and which column is which."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import pandas as pd
from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QFormLayout, QLineEdit, QPushButton, QSpinBox, QWidget

from geoplan.tables import TableSpec, roles
from geoplan.tables.headers import PLACE_ROLES
from geoplan.tables.places import geometry_name

from .. import widgets
from ..model.demand import found_demand, header_of
from ..model.form_words import column_help
from .crs_box import CrsBox
from .pending_table import PendingTable

ENCODINGS = {
    "utf-8": "UTF-8",
    "cp1250": "Windows-1250 (Central Europe)",
    "cp1252": "Windows-1252 (Western Europe)",
    "cp1251": "Windows-1251 (Cyrillic)",
    "cp1253": "Windows-1253 (Greek)",
    "cp1254": "Windows-1254 (Turkish)",
    "cp1257": "Windows-1257 (Baltic)",
    "iso-8859-2": "ISO 8859-2 (Central Europe)",
    "cp852": "DOS 852 (Central Europe)",
    "utf-16": "UTF-16",
    "cp932": "Shift JIS (Japanese)",
    "gb18030": "GB 18030 (Chinese)",
    "cp949": "Windows-949 (Korean)",
}
SEPARATORS = {",": "Comma", ";": "Semicolon", "\t": "Tab", "|": "Vertical bar"}
DECIMALS = {".": "Point: 1,250.5", ",": "Comma: 1 250,5"}
# The ways in which a table can give its places, each with the roles that it needs.
PLACINGS = {
    "Longitude and latitude": ("lon", "lat"),
    "x and y": ("x", "y"),
    "Towns or postcodes": ("place", "postcode", "region", "country"),
    "One column: lat, lon": ("coordinates",),
    "Shapes as WKT": ("wkt",),
}
CAPTIONS = {"lon": "longitude", "lat": "latitude", "place": "town", "wkt": "shape"}


class ImportForm(QWidget):
    """`changed` carries the table as the user now wants it. `columns` has a box for each role."""

    changed = Signal(object)

    def __init__(self, specs: Sequence[TableSpec], parent: QWidget) -> None:
        super().__init__(parent)
        self.pending: PendingTable
        self._specs = {spec.name: spec for spec in specs}
        self._form = form = QFormLayout(self)
        form.setContentsMargins(0, 0, 8, 0)
        form.setVerticalSpacing(5)
        form.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        self.kind = self._box("Use as", {None: "Do not import", **{n: n for n in self._specs}})
        self._purpose = widgets.label(role="muted")
        form.addRow(self._purpose)
        self.encoding = self._option("Encoding", "encoding", ENCODINGS)
        self.separator = self._option("Separator", "delimiter", SEPARATORS)
        self.decimal = self._option("Decimal mark", "decimal", DECIMALS)
        self.header_row = QSpinBox(self, minimum=1, maximum=9999)
        self.header_row.setKeyboardTracking(False)
        form.addRow("Header row", self.header_row)
        self.crs = CrsBox(self)
        form.addRow("CRS", self.crs)
        self.placing = self._box("Places from", {name: name for name in PLACINGS})
        self.swap = QPushButton("Swap east and north", self, autoDefault=False)
        self.swap.setToolTip("For points that land in the wrong part of the world")
        form.addRow("", self.swap)
        self.country = QLineEdit(self, placeholderText="Found from the rows")
        self.country.setToolTip("For the rows that name no country")
        form.addRow("Country", self.country)
        self.grouping = self._box("Sum lines by", {})
        self.grouping.setToolTip("Lines that agree in this and in their place become one customer")
        self.typed_in = (self.crs, self.header_row, self.country)
        self._heading = widgets.label("Columns", "heading")
        form.addRow(self._heading)
        every = dict.fromkeys(["id", "name", *PLACE_ROLES, *(r for s in specs for r in roles(s))])
        self.columns = {role: self._box(CAPTIONS.get(role, role), {}) for role in every}

        self.kind.activated.connect(self._choose_kind)
        self.header_row.valueChanged.connect(lambda row: self._set(header_row=row))
        self.crs.chosen.connect(lambda crs, plane: self._set(crs=crs or None, plane=plane))
        self.placing.activated.connect(self._choose_placing)
        self.country.editingFinished.connect(self._choose_country)
        self.grouping.activated.connect(self._choose_grouping)
        self.swap.clicked.connect(self._swap)
        for role, box in self.columns.items():
            box.activated.connect(lambda _, r=role: self._map({r: self.columns[r].currentData()}))
        for row in range(form.rowCount()):
            form.setRowVisible(row, False)

    def show_table(self, pending: PendingTable) -> None:
        self.pending, raw, spec, options = pending, pending.raw, pending.spec, pending.options
        _pick(self.kind, spec.name if spec else None)
        self._purpose.setText(spec.help if spec else "")
        is_text = pending.path.suffix.lower() in (".csv", ".tsv", ".txt")
        has_shapes = raw is not None and geometry_name(raw.cells) is not None
        located = raw is not None and spec is not None and spec.located != "no"
        encoding, separator = (raw.encoding, raw.delimiter) if raw else (None, None)
        _offer(self.encoding, options.encoding, encoding)
        _offer(self.separator, options.delimiter, SEPARATORS.get(separator or "", separator))
        _offer(self.decimal, options.decimal, None)
        header_row = options.header_row or (raw.header_row if raw else None)
        self.header_row.blockSignals(True)
        self.header_row.setValue(header_row or 1)
        self.header_row.blockSignals(False)
        self.crs.show_choice(options, (pending.review.crs if pending.review else None))
        if not self.country.hasFocus():
            self.country.setText(options.country or "")
        _pick(self.placing, placing := self._placing())
        used = PLACINGS[placing] if located and not has_shapes else ()
        by_numbers = located and (has_shapes or "place" not in used)
        offered = (
            [r for r in roles(spec) if r in used or r not in PLACE_ROLES] if spec and raw else []
        )
        for widget, visible in (
            (self.kind, True),
            (self._purpose, spec is not None),
            (self.encoding, is_text or bool(encoding or options.encoding)),
            (self.separator, is_text or bool(separator)),
            (self.decimal, raw is not None and spec is not None and not has_shapes),
            (self.header_row, header_row is not None),
            (self.crs, by_numbers),
            (self.placing, bool(used)),
            (self.swap, by_numbers and (has_shapes or len(used) == 2)),
            (self.country, "place" in used),
            (self.grouping, raw is not None and spec is not None and spec.summed),
            (self._heading, bool(offered)),
            *((box, role in offered) for role, box in self.columns.items()),
        ):
            self._form.setRowVisible(widget, visible)
        self._show_columns(offered)
        self._show_grouping()

    def _found(self) -> dict[str, str]:
        """The header for each role: as chosen, else as guessed."""
        guessed = dict(self.pending.review.columns) if self.pending.review else {}
        spec, table = self.pending.spec, self.pending.table
        if spec and spec.summed and table is not None and (demand := found_demand(table)):
            guessed.setdefault("demand", header_of(table, demand))
        return {**guessed, **self.pending.options.columns}

    def _placing(self) -> str:
        found, chosen = self._found(), self.pending.options.columns
        found["place"] = found.get("place") or found.get("postcode", "")
        complete = [name for name, needs in PLACINGS.items() if found.get(needs[0])]
        left_open = [name for name, needs in PLACINGS.items() if chosen.get(needs[0]) != ""]
        return next(iter(complete or left_open or PLACINGS))

    def _show_columns(self, offered: Sequence[str]) -> None:
        if self.pending.raw is None or self.pending.spec is None:
            return
        cells, found = self.pending.raw.cells, self._found()
        headers = [header for header in cells.columns if header != geometry_name(cells)]
        declared = {column.name: column for column in self.pending.spec.columns}
        for role in offered:
            box, column = self.columns[role], declared.get(role)
            box.clear()
            box.addItem("(choose one)" if column and column.required else "(none)", "")
            for header in headers:
                box.addItem(header, header)
            box.setToolTip(widgets.tip(column_help(column)))
            _pick(box, found.get(role, ""))

    def _show_grouping(self) -> None:
        cells = self.pending.raw.cells if self.pending.raw else pd.DataFrame()
        self.grouping.clear()
        self.grouping.addItem("Customer id, if it repeats", "")
        self.grouping.addItem("Place alone", "place")
        for header in cells.columns.drop(geometry_name(cells), errors="ignore"):
            self.grouping.addItem(header, header)
        _pick(self.grouping, next(iter(self.pending.options.group_by), ""))

    def _choose_grouping(self) -> None:
        self._set(group_by=tuple(filter(None, [self.grouping.currentData()])))

    def _choose_country(self) -> None:
        if (country := self.country.text().strip() or None) != self.pending.options.country:
            self._set(country=country)

    def _box(self, caption: str, choices: Mapping[Any, str]) -> QComboBox:
        box = QComboBox(self)
        box.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        box.setMinimumContentsLength(14)
        for value, text in choices.items():
            box.addItem(text, value)
        self._form.addRow(caption, box)
        return box

    def _option(self, caption: str, name: str, choices: Mapping[str, str]) -> QComboBox:
        box = self._box(caption, {None: "Automatic", **choices})
        box.view().setMinimumWidth(box.view().sizeHintForColumn(0) + 24)
        box.activated.connect(lambda: self._set(**{name: box.currentData()}))
        return box

    def _set(self, **options: Any) -> None:
        self.changed.emit(replace(self.pending, options=replace(self.pending.options, **options)))

    def _map(self, choices: Mapping[str, str]) -> None:
        """A header serves one role, so it is taken from any other."""
        taken = set(choices.values()) - {""}
        freed = {role: "" for role, header in self._found().items() if header in taken}
        self._set(columns={**self.pending.options.columns, **freed, **choices})

    def _choose_kind(self) -> None:
        self.changed.emit(replace(self.pending, spec=self._specs.get(self.kind.currentData())))

    def _choose_placing(self) -> None:
        wanted = PLACINGS[self.placing.currentData()]
        kept = {r: h for r, h in self.pending.options.columns.items() if r not in PLACE_ROLES}
        self._set(columns={**kept, **{role: "" for role in PLACE_ROLES if role not in wanted}})

    def _swap(self) -> None:
        if self.pending.raw is not None and geometry_name(self.pending.raw.cells):
            self.changed.emit(replace(self.pending, swapped=not self.pending.swapped))
        else:
            (east, north), found = PLACINGS[self._placing()], self._found()
            self._map({east: found.get(north, ""), north: found.get(east, "")})


def _pick(box: QComboBox, value: object) -> None:
    box.setCurrentIndex(max(box.findData(value), 0))


def _offer(box: QComboBox, chosen: str | None, guessed: str | None) -> None:
    box.setItemText(0, f"{guessed} (detected)" if guessed and not chosen else "Automatic")
    _pick(box, chosen)

"""A frame as a Qt table: sorted and filtered for the eye, never reordered itself."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QAbstractTableModel, QModelIndex, QPersistentModelIndex, Qt, Signal
from PySide6.QtGui import QColor

from geoplan.tables.schema import Column, TableSpec
from geoplan.wording import format_cell

from .. import widgets
from ..model.form_words import column_help
from ..model.tables.columns import Sheet, editable_text, is_empty
from ..widgets.theme import colours

Index = QModelIndex | QPersistentModelIndex
# A row's position and a column's name; "" stands for the whole row.
Faults = Mapping[tuple[int, str], str]

DISPLAY = Qt.ItemDataRole.DisplayRole.value
EDIT = Qt.ItemDataRole.EditRole.value
ALIGNMENT = Qt.ItemDataRole.TextAlignmentRole.value
BACKGROUND = Qt.ItemDataRole.BackgroundRole.value
TIP = Qt.ItemDataRole.ToolTipRole.value
ROOT = QModelIndex()
READABLE = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
WRITABLE = READABLE | Qt.ItemFlag.ItemIsEditable
LEFT = Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter
RIGHT = Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter


class FrameModel(QAbstractTableModel):
    """`order` holds the frame's position of each row in view. Typing only emits `typed`."""

    typed = Signal(int, int, str)

    def __init__(self) -> None:
        super().__init__()
        self.frame = pd.DataFrame()
        self.spec: TableSpec | None = None
        self.editable = False
        self.names: list[str] = []
        self.order: NDArray[np.intp] = np.empty(0, dtype=np.intp)
        self.faults: Faults = {}
        self.captions: Mapping[str, str] = {}
        self._sheet = Sheet(self.frame)
        self._alignments: list[Qt.AlignmentFlag] = []

    def load(self, frame: pd.DataFrame, order: ArrayLike) -> None:
        self._show(self._sheet_of(frame), np.asarray(order, dtype=np.intp))

    def arrange(self, frame: pd.DataFrame, by: str | None, descending: bool, wanted: str) -> None:
        """Show the rows whose texts hold `wanted`, sorted by a column."""
        sheet = self._sheet_of(frame)
        self._show(sheet, sheet.arranged(by, descending, wanted))

    def declared(self, column: int) -> Column | None:
        columns = self.spec.columns if self.spec else ()
        return next((each for each in columns if each.name == self.names[column]), None)

    def value(self, row: int, column: int) -> Any:
        return self._sheet.cells[column][self.order[row]]

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.order)

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else len(self.names)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return WRITABLE if self.editable else READABLE

    def data(self, index: Index, role: int = DISPLAY) -> Any:
        # Qt asks for seven roles of each cell that it paints, so most must cost nothing.
        if role == DISPLAY:
            return self.text(index.row(), index.column())
        if role == ALIGNMENT:
            return self._alignments[index.column()]
        if role == BACKGROUND and self.faults and self._fault(index):
            return QColor(colours().bad_tint)
        if role in (EDIT, TIP):
            text = editable_text(self.value(index.row(), index.column()))
            if role == EDIT:
                return text
            return widgets.tip(self._fault(index) or (text[:600] if len(text) > 24 else ""))
        return None

    def setData(self, index: Index, value: Any, role: int = EDIT) -> bool:
        if role == EDIT and str(value) != self.data(index, EDIT):
            self.typed.emit(index.row(), index.column(), str(value))
        return True

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical:
            if role == DISPLAY and section < len(self.order):
                return str(self.row_number(int(self.order[section])))
            return RIGHT if role == ALIGNMENT else None
        if section >= len(self.names):
            return None
        name = self.names[section]
        if role == DISPLAY:
            unit = declared.unit if (declared := self.declared(section)) else ""
            words = name if self.editable else name.replace("_", " ")
            return self.captions.get(name) or (f"{words} ({unit})" if unit else words)
        if role == TIP:
            return widgets.tip(column_help(self.declared(section)) or name)
        return self._alignments[section] if role == ALIGNMENT else None

    def row_number(self, position: int) -> int:
        """An input's rows keep the numbers that they had in their file, which messages cite."""
        numbered = self.editable and self.frame.index.dtype.kind in "iu"
        if numbered and self.frame.index[0] > 0:
            return int(self.frame.index[position])
        return position + 1

    def text(self, row: int, column: int) -> str:
        name, value = self.names[column], self.value(row, column)
        if is_empty(value):
            return ""
        if name in self._sheet.places:
            return f"{value:.5f}" if self._sheet.places[0] == "lon" else f"{value:.10g}"
        if not self.editable:
            return format_cell(name, value)[:200]
        return f"{value:.10g}" if isinstance(value, float) else " ".join(str(value)[:200].split())

    def _fault(self, index: Index) -> str:
        position = int(self.order[index.row()])
        cell = self.faults.get((position, self.names[index.column()]))
        return cell or self.faults.get((position, ""), "")

    def _sheet_of(self, frame: pd.DataFrame) -> Sheet:
        return self._sheet if frame is self.frame else Sheet(frame)

    def _show(self, sheet: Sheet, order: NDArray[np.intp]) -> None:
        """An edit that keeps the table's shape keeps the view's cursor and selection too."""
        names = list(sheet.columns)
        same_shape = names == self.names and np.array_equal(order, self.order)
        if not same_shape:
            self.beginResetModel()
        self._sheet, self.frame, self.order, self.names = sheet, sheet.frame, order, names
        self._alignments = [
            RIGHT if c.dtype.kind in "fiu" else LEFT for c in sheet.columns.values()
        ]
        if not same_shape:
            self.endResetModel()
        elif len(order) and names:
            self.dataChanged.emit(self.index(0, 0), self.index(len(order) - 1, len(names) - 1))
            self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, len(names) - 1)

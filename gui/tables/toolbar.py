"""The strip above a table: its filter, its count of rows, and the buttons that change its shape."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QInputDialog, QLineEdit, QMenu, QToolButton, QWidget

from geoplan.wording import counted

from .. import widgets
from ..model.form_words import column_help
from .frame_model import FrameModel


class TableBar(QWidget):
    column_wanted = Signal(str)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.filter = QLineEdit(self)
        self.filter.setPlaceholderText("Filter rows")
        self.filter.setAccessibleName("Filter rows")
        self.filter.setClearButtonEnabled(True)
        self.filter.setMaximumWidth(190)
        self.count = widgets.label(role="muted", wrap=False)
        self.filter.setMinimumWidth(70)
        self.count.setMinimumWidth(self.fontMetrics().horizontalAdvance("00,000 rows"))
        row = QHBoxLayout(self)
        row.setContentsMargins(6, 3, 6, 3)
        row.addWidget(self.filter)
        row.addWidget(self.count, 1)
        self.add_row = self._button(row, "Add row", "Add a row at the end")
        self.delete_rows = self._button(row, "Delete rows", "Delete the selected rows")
        self.add_column = self._button(row, "Add column", "Add an optional column, or your own")
        self.columns = QMenu(self)
        self.columns.setToolTipsVisible(True)
        self.add_column.setMenu(self.columns)
        self.add_column.setProperty("role", "menu")
        self.add_column.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self._offered: object = None

    def describe(self, cells: FrameModel, selected: int) -> None:
        text = counted(len(cells.frame), "row") if cells.names else ""
        if cells.rowCount() < len(cells.frame):
            text = f"{cells.rowCount():,} of {text}"
        self.count.setText(f"{text}, {selected:,} selected" if selected > 1 else text)
        self.count.setToolTip(self.count.text())
        self.filter.setEnabled(bool(cells.names))
        for button in (self.add_row, self.delete_rows, self.add_column):
            button.setVisible(cells.editable)
        self.delete_rows.setEnabled(selected > 0)
        declared = cells.spec.columns if cells.spec and not cells.spec.grid else ()
        absent = [column for column in declared if column.name not in cells.names]
        if absent != self._offered:
            self._offered = absent
            for action in self.columns.actions():
                self.columns.removeAction(action)
                action.deleteLater()
            for column in absent:
                wanted = partial(self.column_wanted.emit, column.name)
                self.columns.addAction(column.name, wanted).setToolTip(
                    widgets.tip(column_help(column))
                )
            self.columns.addAction("Another…", self._ask_name)

    def _ask_name(self) -> None:
        name, accepted = QInputDialog.getText(self, "Add a column", "The column's name:")
        if accepted and name.strip():
            self.column_wanted.emit(name.strip())

    def _button(self, row: QHBoxLayout, text: str, purpose: str) -> QToolButton:
        button = QToolButton(self)
        button.setText(text)
        button.setToolTip(purpose)
        button.setAutoRaise(True)
        row.addWidget(button)
        return button

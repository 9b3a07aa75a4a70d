"""A table view with a spreadsheet's keys."""

from __future__ import annotations

import numpy as np
from numpy.typing import ArrayLike, NDArray
from PySide6.QtCore import QItemSelection, QItemSelectionModel, QItemSelectionRange, Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence, QPainter, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QComboBox,
    QStyledItemDelegate,
    QStyleOptionViewItem,
    QTableView,
    QWidget,
)

from .clipboard import block_of, mime_of
from .frame_model import FrameModel, Index

WIDEST_COLUMN = 260
# Qt slows to a crawl on a selection of thousands of separate runs of rows.
MOST_RUNS = 200

Standard, Hint = QKeySequence.StandardKey, QAbstractItemDelegate.EndEditHint


class _Delegate(QStyledItemDelegate):
    """A keyword is picked from a list."""

    def createEditor(self, parent: QWidget, option: QStyleOptionViewItem, index: Index) -> QWidget:
        model = index.model()
        declared = model.declared(index.column()) if isinstance(model, FrameModel) else None
        if declared is None or not declared.choices:
            return super().createEditor(parent, option, index)
        box = QComboBox(parent)
        optional = not declared.required and declared.default is None
        box.addItems([*declared.choices, *([""] if optional else [])])
        box.activated.connect(self._commit)
        return box

    def _commit(self) -> None:
        box = self.sender()
        self.commitData.emit(box)
        self.closeEditor.emit(box, Hint.NoHint)


class Grid(QTableView):
    """Asks for changes through its signals, and makes none. Rows are counted as they are seen."""

    pasted = Signal(list)
    cleared = Signal()

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.placeholder = ""
        self._tabbed_from: tuple[int, int] | None = None
        self.cells = FrameModel()
        self.cells.setParent(self)
        self.setModel(self.cells)
        self.setItemDelegate(_Delegate(self))
        self.setAlternatingRowColors(True)
        self.setWordWrap(False)
        self.setStyleSheet("QTableView { gridline-color: palette(mid); }")
        self.verticalHeader().setMinimumWidth(28)
        self.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 8)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setResizeContentsPrecision(1)
        # Else the header asks every cell of a column whether it is selected, at each repaint.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.cells, self))

    def fit_columns(self) -> None:
        header, rows = self.horizontalHeader(), self.cells.rowCount()
        sample = range(0, rows, rows // 30 + 1)
        for column in range(min(self.cells.columnCount(), 40)):
            texts = sorted((self.cells.text(row, column) for row in sample), key=len)[-3:]
            widest = max(map(self.fontMetrics().horizontalAdvance, texts), default=0)
            width = max(widest + 20, header.sectionSizeHint(column))
            self.setColumnWidth(column, min(max(width, 64), WIDEST_COLUMN))

    def selected(self) -> tuple[NDArray[np.intp], list[int]]:
        """The rows and the columns that the selection touches."""
        rows, columns = np.zeros(self.cells.rowCount(), dtype=bool), set[int]()
        for part in self._ranges():
            rows[part.top() : part.bottom() + 1] = True
            columns.update(range(part.left(), part.right() + 1))
        return np.flatnonzero(rows), sorted(columns)

    def selected_by_column(self) -> dict[int, list[int]]:
        rows: dict[int, set[int]] = {}
        for part in self._ranges():
            for column in range(part.left(), part.right() + 1):
                rows.setdefault(column, set()).update(range(part.top(), part.bottom() + 1))
        return {column: sorted(chosen) for column, chosen in rows.items()}

    def select_rows(self, rows: ArrayLike) -> None:
        selection, last = QItemSelection(), self.cells.columnCount() - 1
        runs = runs_of(rows)
        for top, bottom in runs:
            selection.select(self.cells.index(top, 0), self.cells.index(bottom, last))
        flags = QItemSelectionModel.SelectionFlag
        if runs:
            first = self.cells.index(runs[0][0], max(self.columnAt(0), 0))
            self.selectionModel().setCurrentIndex(first, flags.NoUpdate)
            self.scrollTo(first)
        self.selectionModel().select(selection, flags.ClearAndSelect)

    def copy(self, *, headers: bool = False) -> None:
        rows, columns = self.selected()
        block = [[self.cells.value(row, column) for column in columns] for row in rows.tolist()]
        if block:
            names = [[self.cells.names[column] for column in columns]] if headers else []
            QGuiApplication.clipboard().setMimeData(mime_of(names + block))

    def paste(self) -> None:
        if self.cells.editable and (block := block_of(QGuiApplication.clipboard().text())):
            self.pasted.emit(block)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        editing = self.state() == QTableView.State.EditingState
        if event.matches(Standard.Copy):
            self.copy()
        elif event.matches(Standard.Paste):
            self.paste()
        elif event.matches(Standard.Cut) and self.cells.editable:
            self.copy()
            self.cleared.emit()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace) and self.cells.editable:
            self.cleared.emit()
        elif event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter):
            if not editing:
                self._step_down()
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        # A click on another row ends the edit with Enter's hint, and must not step on.
        entered = hint == Hint.SubmitModelCache and self.indexWidget(self.currentIndex()) is editor
        if hint == Hint.EditNextItem:
            at = self.currentIndex()
            if self._tabbed_from is None or self._tabbed_from[0] != at.row():
                self._tabbed_from = at.row(), at.column()
        super().closeEditor(editor, hint)
        if entered:
            self._step_down()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        if self.placeholder and not self.cells.rowCount():
            with QPainter(self.viewport()) as painter:
                painter.setPen(self.palette().placeholderText().color())
                flags = Qt.AlignmentFlag.AlignCenter | Qt.TextFlag.TextWordWrap
                painter.drawText(self.viewport().rect(), flags, self.placeholder)

    def _ranges(self) -> list[QItemSelectionRange]:
        selection = self.selectionModel().selection()
        return [selection.at(at) for at in range(selection.count())]

    def _step_down(self) -> None:
        """After a row typed with Tab, the next one starts under its first cell."""
        at, start, self._tabbed_from = self.currentIndex(), self._tabbed_from, None
        column = start[1] if start and start[0] == at.row() else at.column()
        if (below := at.sibling(at.row() + 1, column)).isValid():
            self.setCurrentIndex(below)


def runs_of(rows: ArrayLike) -> list[tuple[int, int]]:
    """The first and last of each run of consecutive rows."""
    rows = np.unique(np.asarray(rows, dtype=int))
    if not len(rows):
        return []
    ends = np.flatnonzero(np.diff(rows) > 1)
    return list(zip(rows[[0, *(ends + 1)]].tolist(), rows[[*ends, -1]].tolist(), strict=True))

"""A table to read, sort, filter and edit. It reports each edit as a new frame."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager

import numpy as np
import pandas as pd
from PySide6.QtCore import QItemSelectionModel, QLocale, QPoint, Qt, Signal
from PySide6.QtWidgets import QMenu, QWidget

from geoplan.errors import InputError
from geoplan.tables.schema import TableSpec
from geoplan.wording import counted

from .. import widgets
from ..model.form_words import in_form_words
from ..model.tables.cell_parser import CellParser
from ..model.tables.edits import drop_rows, set_cells
from ..model.tables.town_names import follow_names
from ..model.tables.towns import follow_towns
from ..model.tables.typical_values import typical_figures, with_typical_rows
from .grid import MOST_RUNS, Grid, runs_of
from .toolbar import TableBar


class TableEditor(QWidget):
    """`edited` carries the table's name, the new frame and words to follow Undo."""

    edited = Signal(str, object, str)
    selection_changed = Signal(str, list)
    message = Signal(str)

    def __init__(self, parent: QWidget | None = None) -> None:
        super().__init__(parent)
        self.name = ""
        self.bar, self.view = TableBar(self), Grid(self)
        self.notice = widgets.label(role="bad box")
        self.notice.hide()
        self._cells = self.view.cells
        self._sort: tuple[str | None, bool] = (None, False)
        self._chosen: list[str] = []
        self._quiet = False
        column = widgets.column(self, spacing=0)
        for widget in (self.bar, self.notice, self.view):
            column.addWidget(widget)

        header = self.view.horizontalHeader()
        header.setSortIndicatorShown(True)
        header.setSortIndicatorClearable(True)
        header.sortIndicatorChanged.connect(self._sort_by)
        # A click on a header sorts, and so must not select the column as well.
        header.sectionPressed.disconnect()
        header.sectionEntered.disconnect()
        self.view.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.view.customContextMenuRequested.connect(self._show_menu)
        self.view.selectionModel().selectionChanged.connect(self._report_selection)
        self.view.pasted.connect(self._paste)
        self.view.cleared.connect(lambda: self._fill("", "clear cells"))
        self._cells.typed.connect(self._type)
        self.bar.filter.textChanged.connect(self._rearrange)
        self.bar.add_row.clicked.connect(self.add_row)
        self.bar.delete_rows.clicked.connect(self.delete_rows)
        self.bar.column_wanted.connect(self.add_column)
        self.set_table("", None)

    @property
    def frame(self) -> pd.DataFrame:
        return self._cells.frame

    def set_table(
        self,
        name: str,
        frame: pd.DataFrame | None,
        spec: TableSpec | None = None,
        *,
        editable: bool = True,
    ) -> None:
        """Under the same name, the sorting, the filter and the selection stay."""
        editable = editable and frame is not None
        same = name == self.name and editable == self._cells.editable
        self._cells.spec, self._cells.editable, self.name = spec, editable, name
        if same and frame is self.frame:
            return
        self.notice.hide()
        if not same:
            self._sort, self._chosen = (None, False), []
            with self._quietly():
                self.bar.filter.clear()
                self._cells.load(pd.DataFrame(), [])
        self._show(pd.DataFrame() if frame is None else frame, in_place=same)

    def set_selection(self, ids: Iterable[str]) -> None:
        """Select the rows with these ids, without a signal."""
        if set(ids := list(ids)) != set(self._chosen):
            self._chosen = ids
            self._select_chosen()

    def add_row(self) -> None:
        self.bar.filter.clear()
        typical = list(typical_figures(self.frame, self._cells.spec))
        self._edit("add a row", lambda: with_typical_rows(self.frame, 1, self._cells.spec), typical)
        self.view.setCurrentIndex(self._cells.index(self._cells.rowCount() - 1, 0))
        self.view.setFocus()

    def delete_rows(self) -> None:
        if len(positions := self._cells.order[self.view.selected()[0]]):
            self.view.clearSelection()
            text = f"delete {counted(len(positions), 'row')}"
            self._edit(text, lambda: drop_rows(self.frame, positions))

    def add_column(self, name: str) -> None:
        if name not in self._cells.names and name not in self.frame:
            defaults = (
                {c.name: c.default for c in self._cells.spec.columns} if self._cells.spec else {}
            )
            rows = np.arange(len(self.frame))
            self._edit(f"add {name}", lambda: set_cells(self.frame, rows, name, defaults.get(name)))
        if name in self._cells.names:
            self.view.setCurrentIndex(self._cells.index(0, self._cells.names.index(name)))
            self.view.setFocus()

    def _show(self, frame: pd.DataFrame, *, in_place: bool, edited: bool = False) -> None:
        """`in_place` keeps the cursor and the scrolling."""
        cells, view = self._cells, self.view
        names, at, scrolled = cells.names, view.currentIndex(), view.verticalScrollBar().value()
        with self._quietly():
            # A row must not jump away while it is being edited, and a new one comes last.
            same_rows = frame.index[: len(self.frame)].equals(self.frame.index)
            if edited and same_rows:
                cells.load(frame, np.append(cells.order, np.arange(len(self.frame), len(frame))))
            else:
                cells.arrange(frame, *self._sort, self.bar.filter.text())
            column, descending = self._sort
            section = cells.names.index(column) if column in cells.names else -1
            view.horizontalHeader().setSortIndicator(section, Qt.SortOrder(int(descending)))
            if names != cells.names:
                view.fit_columns()
            if not view.currentIndex().isValid() or (not edited and self._selection_has_slipped()):
                self._select_chosen()
                if in_place:
                    row, flag = (
                        min(at.row(), cells.rowCount() - 1),
                        QItemSelectionModel.SelectionFlag,
                    )
                    view.selectionModel().setCurrentIndex(
                        cells.index(row, at.column()), flag.NoUpdate
                    )
                    view.verticalScrollBar().setValue(scrolled)
        view.placeholder = "No row matches the filter." if len(frame) else "No rows."
        self._describe()

    def _rearrange(self) -> None:
        if not self._quiet:
            self._show(self.frame, in_place=False)

    def _sort_by(self, section: int, order: Qt.SortOrder) -> None:
        if not self._quiet:
            column = self._cells.names[section] if section >= 0 else None
            self._sort = column, order == Qt.SortOrder.DescendingOrder
            self._rearrange()

    def _ids(self) -> pd.Series:
        """Of the rows in view."""
        if "id" not in self.frame:
            return pd.Series([], dtype=object)
        return self.frame["id"].iloc[self._cells.order].astype(str)

    def _select_chosen(self) -> None:
        rows = np.flatnonzero(self._ids().isin(self._chosen))
        with self._quietly():
            if len(runs_of(rows)) > MOST_RUNS:
                # Qt crawls on so many separate runs, so the rows are gathered at the top.
                order = self._cells.order
                self._cells.load(self.frame, np.append(order[rows], np.delete(order, rows)))
                rows = np.arange(len(rows))
            self.view.select_rows(rows)
        self._describe()

    def _selection_has_slipped(self) -> bool:
        """A new table of the same shape leaves the highlight on rows that now hold other ids."""
        if not self._chosen:
            return False
        return set(self._ids().iloc[self.view.selected()[0]]) != set(self._chosen)

    def _report_selection(self) -> None:
        if not self._quiet:
            self._describe()
            if "id" in self.frame:
                self._chosen = self._ids().iloc[self.view.selected()[0]].tolist()
                self.selection_changed.emit(self.name, self._chosen)

    def _describe(self) -> None:
        self.bar.describe(self._cells, len(self.view.selected()[0]))

    def _type(self, row: int, column: int, text: str) -> None:
        # Numbers are shown with a point, so a typed point is always a decimal one.
        parser = self._parser(QLocale().decimalPoint() if "," in text else ".")
        position, name = int(self._cells.order[row]), self._cells.names[column]
        self._edit(f"edit {name}", lambda: parser.enter(self.frame, [position], name, [text]))

    def _fill(self, text: str, undo_text: str) -> None:
        def filled() -> pd.DataFrame:
            frame, parser = self.frame, self._parser(QLocale().decimalPoint())
            for column, rows in self.view.selected_by_column().items():
                positions, name = self._cells.order[rows].tolist(), self._cells.names[column]
                frame = parser.enter(frame, positions, name, [text] * len(rows))
            return frame

        self._edit(undo_text, filled)

    def _paste(self, block: list[list[str]]) -> None:
        rows, columns = self.view.selected()
        if len(block) == len(block[0]) == 1 and len(rows):
            self._fill(block[0][0], "paste")
            return
        # With nothing selected, the rows are added.
        targets = self._cells.order[rows[0] :].tolist() if len(rows) else []
        parser, first = self._parser(QLocale().decimalPoint()), min(columns, default=0)
        given = parser.pasted_columns(self.frame, first, block)
        typical = [name for name in typical_figures(self.frame, parser.spec) if name not in given]
        self._edit("paste", lambda: parser.paste(self.frame, targets, first, block), typical)

    def _parser(self, decimal: str) -> CellParser:
        return CellParser(self.name, self._cells.spec, decimal)

    def _edit(
        self, undo_text: str, change: Callable[[], pd.DataFrame], typical: Sequence[str] = ()
    ) -> None:
        """All of an edit happens, or none of it. New rows have `typical` figures for these."""
        try:
            frame, remark = follow_towns(self.frame, change())
            frame, renamed = follow_names(self.frame, frame)
            remark = f"{remark} {renamed}".strip()
        except InputError as error:
            text = in_form_words(str(error), None)
            widgets.set_text(self.notice, f"Nothing was changed. {text}", "bad box")
            self.message.emit(text)
            return
        self.notice.hide()
        if typical and (added := len(frame) - len(self.frame)):
            rows, its = ("row has", "its") if added == 1 else ("rows have", "their")
            median = f"The new {rows} the median {', '.join(typical)} of the others."
            remark = f"{median} Type {its} own. {remark}".strip()
        if frame is not self.frame:
            self._show(frame, in_place=True, edited=True)
            self.edited.emit(self.name, frame, undo_text)
            widgets.set_text(self.notice, in_form_words(remark, None), "warning box")

    def _show_menu(self, at: QPoint) -> None:
        menu, (rows, columns) = QMenu(self), self.view.selected()
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.addAction("Copy", self.view.copy).setEnabled(bool(columns))
        with_headers = menu.addAction("Copy with headers", lambda: self.view.copy(headers=True))
        with_headers.setEnabled(bool(columns))
        if self._cells.editable:
            menu.addAction("Paste", self.view.paste)
            menu.addAction("Paste as new rows", self._paste_below)
            menu.addSeparator()
            menu.addAction("Add a row", self.add_row)
            if len(rows):
                menu.addAction(f"Delete {counted(len(rows), 'row')}", self.delete_rows)
            name = self._cells.names[columns[0]] if len(columns) == 1 else "id"
            if name != "id" and name in self.frame:
                text = f"Delete the column {widgets.caption(name)}"
                menu.addAction(text, lambda: self._drop_column(name))
        menu.popup(self.view.viewport().mapToGlobal(at))

    def _paste_below(self) -> None:
        self.view.clearSelection()
        self.view.paste()
        self.view.scrollToBottom()

    def _drop_column(self, name: str) -> None:
        self._edit(f"delete {name}", lambda: self.frame.drop(columns=name))

    @contextmanager
    def _quietly(self) -> Iterator[None]:
        before, self._quiet = self._quiet, True
        try:
            yield
        finally:
            self._quiet = before

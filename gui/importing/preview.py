"""One file as it will be read: its cells, its points, and what is wrong with it."""

from __future__ import annotations

import re
from dataclasses import replace

import numpy as np
import pandas as pd
import shapely
from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QColor
from PySide6.QtWidgets import (
    QCheckBox,
    QHBoxLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from geoplan.errors import InputError
from geoplan.tables.places import geometry_name
from geoplan.wording import counted

from .. import widgets
from ..map import MapView, input_layer
from ..tables.grid import Grid
from ..widgets.theme import colours
from .doubt_bar import DoubtBar, describe_doubt
from .form import CAPTIONS
from .pending_table import PendingTable

MOST_LISTED = 200
_SUMS_UP_DOUBTS = re.compile(r"[\d,]+ places? (is|are) doubtful\.")
_PLACE, _DOUBT = Qt.ItemDataRole.UserRole, Qt.ItemDataRole.UserRole + 1


class ImportPreview(QWidget):
    """`changed` carries the table with the user's corrections."""

    changed = Signal(object)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.pending: PendingTable
        self._mapped: pd.DataFrame | None = None
        self._cells: pd.DataFrame | None = None
        self._has_points = False
        self.map = MapView(self, preview=True)
        self.grid = Grid(self)
        self.grid.cells.editable = True
        self.grid.setAccessibleName("The file's cells")
        self.log = QListWidget(self)
        self.log.setAccessibleName("Problems and notes")
        self.log.setWordWrap(True)
        self.log.setTextElideMode(Qt.TextElideMode.ElideNone)
        self.log.setStyleSheet("QListWidget::item { margin: 2px 0; }")
        self.log.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.log.setResizeMode(QListWidget.ResizeMode.Adjust)
        self.doubt_bar = DoubtBar(self.map, self)
        self.doubt_bar.changed.connect(self.changed)
        self.only_bad = QCheckBox("Show only bad rows", self)
        self.skip_bad = QCheckBox("Import without the bad rows", self)
        self.remove = QPushButton("Leave out selected rows", self, autoDefault=False)
        self.restore = QPushButton("Undo my changes", self, autoDefault=False)
        hint = widgets.label("Type over a cell to mend it. Your file is not changed.", "muted")

        top, tools, column = QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        top.addWidget(self.log, 1)
        top.addWidget(self.map, 1)
        tools.addWidget(hint, 1)
        for widget in (self.only_bad, self.remove, self.restore):
            tools.addWidget(widget)
        column.setContentsMargins(0, 0, 0, 0)
        column.addLayout(top, 4)
        column.addWidget(self.doubt_bar)
        column.addLayout(tools)
        column.addWidget(self.grid, 5)
        self.map.setMinimumHeight(170)
        for pane in (self.map, self.log, self.grid):
            pane.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

        self.grid.cells.typed.connect(
            lambda row, column, text: self._correct({(row, column): text})
        )
        self.grid.pasted.connect(self._paste)
        self.grid.cleared.connect(self._clear)
        self.grid.selectionModel().selectionChanged.connect(self._offer_removal)
        self.log.currentItemChanged.connect(self._go_to_problem)
        self.map.selection_changed.connect(self._go_to_point)
        self.only_bad.toggled.connect(self._show_cells)
        self.skip_bad.clicked.connect(lambda on: self._change(skip_bad_rows=on))
        self.remove.clicked.connect(self._remove)
        self.restore.clicked.connect(self._restore)
        for widget in (self.only_bad, self.skip_bad, self.remove, self.restore):
            widget.hide()

    def show_table(self, pending: PendingTable) -> None:
        self.pending = pending
        self.only_bad.setVisible(bool(pending.bad_rows))
        some_good = pending.table is not None and len(pending.table) > 0
        self.skip_bad.setVisible(bool(pending.problems) and some_good)
        self.skip_bad.setChecked(pending.skip_bad_rows)
        settled = pending.options.positions or pending.options.skip_unplaced
        self.restore.setVisible(bool(pending.corrections or pending.removed or settled))
        self._show_cells()
        self._show_points()
        self._show_findings()

    def _show_points(self) -> None:
        table, spec = self.pending.table, self.pending.spec
        layer = input_layer(spec.name, table) if spec and table is not None else None
        self.map.setVisible(spec is not None and spec.located != "no")
        self._has_points = layer is not None
        self.map.set_banner("" if layer else "No places to show")
        if table is not self._mapped:
            self._mapped = table
            self.map.set_layers([layer], fit=True)

    def _show_cells(self) -> None:
        pending, model = self.pending, self.grid.cells
        frame, names = model.frame, model.names
        if pending.cells is not self._cells:
            self._cells, frame = pending.cells, _as_shown(pending.cells)
        rows = frame.index.get_indexer(pending.bad_rows)
        faults = {(int(at), ""): "This row is left out." for at in rows}
        for problem in (problem for problem in pending.problems if problem.row in frame.index):
            at, header = frame.index.get_loc(problem.row), problem.column or ""
            faults.pop((at, ""), None)
            faults[at, header if header in frame else ""] = self._words(problem)
        model.faults = faults
        taken = pending.review.columns if pending.review else {}
        words = {header: CAPTIONS.get(role, role) for role, header in taken.items()}
        captions = {h: f"{h} → {word}" for h, word in words.items() if h.casefold() != word}
        recaptioned, model.captions = captions != model.captions, captions
        only_bad = self.only_bad.isChecked() and len(rows) > 0
        model.load(frame, np.unique(rows[rows >= 0]) if only_bad else np.arange(len(frame)))
        if recaptioned or names != model.names:
            self.grid.fit_columns()
        self._offer_removal()

    def _show_findings(self) -> None:
        pending, theme = self.pending, colours()
        self.log.setCurrentRow(-1)
        self.log.clear()
        if pending.failure:
            self._list(f"✕ {pending.in_form_words(pending.failure)}", theme.bad)
        if pending.table is not None and not pending.problems:
            self._list_verdict(len(pending.table), bool(pending.table.attrs.get("summed")))
        first_doubt = self.log.count()
        for doubt in pending.doubts[:MOST_LISTED]:
            sign, colour = ("⚠", theme.warning) if doubt.taken else ("✕", theme.bad)
            item = self._list(f"{sign} {describe_doubt(doubt)}", colour)
            item.setData(_DOUBT, doubt)
            item.setData(_PLACE, (doubt.rows[0], None))
        unknown = {(row, d.text) for d in pending.doubts if d.taken is None for row in d.rows}
        problems = [each for each in pending.problems if (each.row, each.value) not in unknown]
        for problem in problems[:MOST_LISTED]:
            item = self._list(f"✕ {self._words(problem)}", theme.bad)
            if problem.row is not None:
                item.setData(_PLACE, (problem.row, problem.column))
        if len(problems) > MOST_LISTED:
            self._list("More bad rows are marked in the table.", theme.bad)
        if pending.removed:
            self._list(f"You have left out {counted(len(pending.removed), 'row')}.", theme.muted)
        for warning in pending.warnings:
            if not (pending.doubts and _SUMS_UP_DOUBTS.match(warning)):
                self._list(f"⚠ {warning}", theme.warning)
        for note in pending.review.notes if pending.review else ():
            self._list(pending.in_form_words(note), theme.muted)
        if pending.spec is None and not pending.failure:
            self._list("To import this table, say what it is under “Use as”.", theme.muted)
        if pending.doubts and not self.grid.hasFocus():
            self.log.setCurrentRow(first_doubt)

    def _list_verdict(self, rows: int, is_summed: bool) -> None:
        text = f"{counted(rows, 'row')} can be imported"
        if is_summed:
            text = f"{len(self.grid.cells.frame):,} lines make {counted(rows, 'customer')}"
        if self.pending.warnings:
            self._list(f"{text}, but check this first:", colours().warning)
        else:
            self._list(f"✓ {text}.", colours().good)

    def _list(self, text: str, colour: str) -> QListWidgetItem:
        item = QListWidgetItem(text, self.log)
        item.setForeground(QColor(colour))
        return item

    def _words(self, problem: InputError) -> str:
        where = {"row": problem.row, "column": problem.column, "value": problem.value}
        text = str(InputError(problem.problem, problem.remedy, **where))  # type: ignore[arg-type]
        return self.pending.in_form_words(text[:1].upper() + text[1:])

    def _go_to_problem(self, item: QListWidgetItem | None) -> None:
        self.map.set_banner("" if self._has_points else "No places to show")
        self.doubt_bar.show_doubt(self.pending, None if item is None else item.data(_DOUBT))
        if item is not None and (place := item.data(_PLACE)):
            self._go_to(*place)

    def _go_to_point(self, features: frozenset[tuple[str, str]]) -> None:
        if features and (table := self._mapped) is not None and "id" in table:
            self.only_bad.setChecked(False)
            self._go_to(table.index[table["id"] == min(features)[1]][0], None)

    def _go_to(self, row_number: int, header: str | None) -> None:
        model = self.grid.cells
        column = model.names.index(header) if header in model.names else 0
        for row in np.flatnonzero(model.frame.index[model.order] == row_number)[:1]:
            self.grid.setCurrentIndex(model.index(int(row), column))
            self.grid.scrollTo(self.grid.currentIndex())

    def _offer_removal(self) -> None:
        self.remove.setVisible(self.grid.selectionModel().hasSelection())

    def _paste(self, block: list[list[str]]) -> None:
        rows, columns = self.grid.selected()
        if columns:
            lines = enumerate(block, int(rows[0]))
            self._correct({(r, c): t for r, line in lines for c, t in enumerate(line, columns[0])})

    def _clear(self) -> None:
        chosen = self.grid.selected_by_column()
        self._correct({(row, column): "" for column, rows in chosen.items() for row in rows})

    def _correct(self, texts: dict[tuple[int, int], str]) -> None:
        model, corrections = self.grid.cells, dict(self.pending.corrections)
        shapes = None if self._cells is None else geometry_name(self._cells)
        for (row, column), text in texts.items():
            if row < model.rowCount() and column < model.columnCount():
                header = model.names[column]
                if (
                    header == shapes
                    and text
                    and shapely.from_wkt(text, on_invalid="ignore") is None
                ):
                    self._list("✕ That is no shape. Type it like POINT (21 52.2).", colours().bad)
                    self.log.scrollToBottom()
                    return
                corrections[int(model.frame.index[model.order[row]]), header] = text
        self._change(corrections=corrections)

    def _remove(self) -> None:
        model = self.grid.cells
        rows = model.frame.index[model.order[self.grid.selected()[0]]]
        self._change(removed=self.pending.removed | set(rows.tolist()))

    def _restore(self) -> None:
        options = replace(self.pending.options, positions={}, skip_unplaced=False)
        self._change(corrections={}, removed=frozenset(), options=options)

    def _change(self, **changes: object) -> None:
        self.changed.emit(replace(self.pending, **changes))  # type: ignore[arg-type]


def _as_shown(cells: pd.DataFrame | None) -> pd.DataFrame:
    """Shapes become text: a point in full, so that it can be mended, and any other by its type."""
    if cells is None or (name := geometry_name(cells)) is None:
        return pd.DataFrame() if cells is None else cells
    shapes = cells.geometry.to_numpy()
    texts = cells.geom_type.to_numpy(dtype=object, copy=True)
    points = shapely.get_type_id(shapes) == shapely.GeometryType.POINT
    texts[points] = shapely.to_wkt(shapes[points])
    return pd.DataFrame(cells.drop(columns=name)).assign(**{name: texts})

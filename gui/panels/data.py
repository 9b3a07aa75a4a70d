"""The study's tables to edit, and the result's to read."""

from __future__ import annotations

from functools import partial

from geopandas import GeoDataFrame
from pandas import DataFrame
from PySide6.QtCore import QPoint, Qt, QTimer
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QHBoxLayout,
    QInputDialog,
    QListWidget,
    QListWidgetItem,
    QMenu,
    QWidget,
)

from geoplan.errors import InputError

from .. import widgets
from ..model import scenarios
from ..model.context_layers import context_tables, copy_as_layer
from ..model.declarations import spec_of
from ..model.document import Edit
from ..model.form_words import in_form_words
from ..model.layers import table_of
from ..model.next_steps import rank_table
from ..model.status_edits import keeping_today
from ..session import Session
from ..tables import TableEditor

# (whether it is the result's, its name)
Key = tuple[bool, str]
DELAY_MS = 15


class DataPanel(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._rows: list[tuple[Key | None, str]] = []
        self._key: Key | None = None
        self._frame: DataFrame | None = None
        self.names = QListWidget()
        self.names.setAccessibleName("Tables")
        self.names.setMaximumWidth(150)
        self.names.setProperty("role", "index")
        self.names.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.names.setContextMenuPolicy(Qt.ContextMenuPolicy.CustomContextMenu)
        self.names.customContextMenuRequested.connect(self._show_menu)
        self.names.currentRowChanged.connect(self._choose_row)
        self.editor = TableEditor()
        self.editor.edited.connect(self._edit)
        self.editor.selection_changed.connect(self._select)
        self.editor.message.connect(session.message)
        self._note = widgets.label(role="muted")
        right = widgets.column(spacing=2)
        right.addWidget(self.editor, 1)
        right.addWidget(self._note)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 4, 0)
        layout.addWidget(self.names)
        layout.addLayout(right, 1)
        # A moment later, so that a new result does not fill every panel in one long pause.
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self.refresh)
        session.changed.connect(self._follow_change)
        session.selected.connect(self._follow_selection)
        session.imported.connect(lambda name: self.choose((False, name)))
        session.opened.connect(lambda: self.choose(None))

    def choose(self, key: Key | None) -> None:
        self._key = key
        self.refresh()

    def show_row(self, error: InputError) -> None:
        """Go to the row that an error names."""
        for name, frame in self._session.study.tables.items():
            if error.source in (name, frame.attrs.get("source")):
                self.choose((False, name))
                if "id" in frame and error.row in frame.index:
                    self.editor.set_selection([str(frame["id"].loc[error.row])])
                return

    def refresh(self) -> None:
        if not self.isVisible():
            return
        study, scenario, shown = self._session.study, self._session.scenario, self._session.shown
        results = {table.name: table for table in shown.tables} if shown else {}
        rows: list[tuple[Key | None, str]] = []
        for heading, listed in (
            ("Your data", [((False, name), name) for name in study.tables]),
            ("Result", [((True, name), table.title) for name, table in results.items()]),
        ):
            rows += [(None, heading), *listed] if listed else []
        keys = [key for key, _ in rows if key]
        key = self._key if self._key in keys else max(keys, key=lambda each: each[0], default=None)
        self._list(rows, key)
        if key is None:
            frame, note = None, ""
        elif key[0]:
            frame, note = results[key[1]].frame, in_form_words(results[key[1]].note, scenario)
        else:
            frame, note = study.tables[key[1]], ""
        widgets.set_text(self._note, note)
        if frame is not self._frame:
            self._frame = frame
            editable = key is not None and not key[0]
            name = key[1] if key else ""
            spec = spec_of(scenario, name) if editable else None
            self.editor.set_table(
                name if editable else f"result {name}", frame, spec, editable=editable
            )
            self._mark_selection()

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def is_idle(self) -> bool:
        return not self._delay.isActive()

    def _follow_change(self) -> None:
        """An input follows at once, or the next edit of it would start from old cells."""
        key = self._current()
        if key and not key[0] and self._session.study.tables.get(key[1]) is not self._frame:
            self.refresh()
        else:
            self._delay.start()

    def _list(self, rows: list[tuple[Key | None, str]], current: Key | None) -> None:
        self.names.blockSignals(True)
        if rows != self._rows:
            self._rows = rows
            self.names.clear()
            for key, text in rows:
                item = QListWidgetItem(f"  {text}" if key else text, self.names)
                item.setToolTip(widgets.tip(text))
                if key is None:
                    item.setFlags(Qt.ItemFlag.NoItemFlags)
        self.names.setCurrentRow([key for key, _ in rows].index(current) if current else -1)
        self.names.blockSignals(False)

    def _current(self) -> Key | None:
        row = self.names.currentRow()
        return self._rows[row][0] if 0 <= row < len(self._rows) else None

    def _choose_row(self) -> None:
        self.choose(self._current())

    def _input_of(self, key: Key | None) -> str | None:
        """The input whose rows this table's ids name."""
        scenario, shown = self._session.scenario, self._session.shown
        if key is None or scenario is None:
            return None
        fed = scenario.table_names()
        if not key[0]:
            return next((name for name, table in fed.items() if table == key[1]), None)
        tables = {layer.name: table_of(layer) for layer in shown.layers} if shown else {}
        return tables.get(key[1]) or (key[1] if key[1] in fed else None)

    def _edit(self, name: str, frame: DataFrame, text: str) -> None:
        self._key = (False, name)
        frame = keeping_today(self._session.study.tables.get(name, frame), frame)
        self._session.apply(Edit(text, self._session.study.with_table(name, frame)))

    def _select(self, _name: str, ids: list[str]) -> None:
        if (input_name := self._input_of(self._current())) is not None:
            self._key = self._current()
            self._session.select((input_name, name) for name in ids)

    def _follow_selection(self) -> None:
        """Turn to the table of what was picked on the map."""
        self.refresh()
        inputs = {input_name for input_name, _ in self._session.selection}
        current, frame = self._current(), self._frame
        ids = [name for _, name in self._session.selection]
        listed = frame is not None and "id" in frame and frame["id"].isin(ids).any()
        if inputs and not (listed and self._input_of(current) in inputs):
            keys = (key for key, _ in self._rows if self._input_of(key) in inputs)
            self.choose(next(keys, self._key))
        self._mark_selection()

    def _mark_selection(self) -> None:
        input_name = self._input_of(self._current())
        self.editor.set_selection(
            [i for table, i in self._session.selection if table == input_name]
        )

    def _show_menu(self, position: QPoint) -> None:
        key, session = self._current(), self._session
        if key is None or key[0]:
            return
        menu, name = QMenu(self), key[1]
        edits = {
            "Rank its rows": lambda: session.apply(rank_table(session.study, name)),
            "Make a copy…": lambda: self._copy(name),
            "Delete the table": lambda: session.apply(scenarios.delete_table(session.study, name)),
        }
        is_placed = isinstance(session.study.tables[name], GeoDataFrame)
        if is_placed and name not in context_tables(session.study):
            edits["Show as a layer"] = lambda: session.apply(copy_as_layer(session.study, name))
        for text, edit in edits.items():
            menu.addAction(text, partial(widgets.attempt, self, edit))
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        menu.popup(self.names.mapToGlobal(position))

    def _copy(self, name: str) -> None:
        wish = scenarios.unused_name(name, self._session.study.tables)
        new, agreed = QInputDialog.getText(self, "Copy the table", "Name of the copy:", text=wish)
        if agreed:
            self._session.apply(scenarios.copy_table(self._session.study, name, new))

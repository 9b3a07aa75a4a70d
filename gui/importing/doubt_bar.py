"""Settles a doubtful or unknown place: by a choice, a click on the map, or leaving it out."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QWidget

from geoplan.tables.check_log import rows_named
from geoplan.tables.doubts import Choice, Doubt
from geoplan.wording import shortened

from .. import widgets
from ..map import MapView
from ..widgets.drop_down import DropDown
from .pending_table import PendingTable


def describe_doubt(doubt: Doubt) -> str:
    outcome = f"is put at {doubt.taken.label}" if doubt.taken else "has no place"
    return f"“{doubt.text}” ({rows_named(doubt.rows)}) {outcome}. {doubt.problem}"


class DoubtBar(QWidget):
    """`changed` carries the table with the doubt settled."""

    changed = Signal(object)

    def __init__(self, view: MapView, parent: QWidget) -> None:
        super().__init__(parent)
        self._view = view
        self._open: tuple[PendingTable, Doubt] | None = None
        self.subject = widgets.label(role="strong", wrap=False)
        self.choices = DropDown("Places that may be meant")
        self.keep = QPushButton("It is right", self, autoDefault=False)
        self.leave_out = QPushButton("Leave it out", self, autoDefault=False)
        self.leave_all = QPushButton("Leave out all not found", self, autoDefault=False)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        for part in (self.subject, self.choices, self.keep, self.leave_out, self.leave_all):
            row.addWidget(part)
        self.choices.chosen.connect(lambda choice: self._put(choice.lon, choice.lat))
        self.keep.clicked.connect(self._keep)
        self.leave_out.clicked.connect(self._leave_out)
        self.leave_all.clicked.connect(self._leave_all)
        view.add_requested.connect(self._put)
        self.hide()

    def show_doubt(self, pending: PendingTable, doubt: Doubt | None) -> None:
        self._open = (pending, doubt) if doubt else None
        self.setVisible(doubt is not None)
        self._view.set_tool("add" if doubt else "select")
        taken = doubt.taken if doubt else None
        self._view.set_pin((taken.lon, taken.lat) if taken else None)
        if doubt is None:
            return
        self._view.set_banner(
            "If that is wrong, click where it lies." if taken else "Click where it lies."
        )
        self.subject.setText(f"“{shortened(doubt.text, 28)}” is")
        self.choices.setPlaceholderText(
            "Choose a place, or click the map" if doubt.choices else "Unknown: click the map"
        )
        self.choices.offer([(_label(choice), choice) for choice in doubt.choices], None)
        self.choices.setEnabled(bool(doubt.choices))
        self.keep.setVisible(taken is not None)
        unknown = sum(each.taken is None for each in pending.doubts)
        self.leave_all.setVisible(taken is None and unknown > 1)

    def _put(self, lon: float, lat: float) -> None:
        if self._open:
            pending, doubt = self._open
            positions = {**pending.options.positions, doubt.text: (lon, lat)}
            self._settle(replace(pending, options=replace(pending.options, positions=positions)))

    def _keep(self) -> None:
        if self._open and (taken := self._open[1].taken):
            self._put(taken.lon, taken.lat)

    def _leave_out(self) -> None:
        if self._open:
            pending, doubt = self._open
            self._settle(replace(pending, removed=pending.removed | set(doubt.rows)))

    def _leave_all(self) -> None:
        if self._open:
            pending = self._open[0]
            self._settle(replace(pending, options=replace(pending.options, skip_unplaced=True)))

    def _settle(self, pending: PendingTable) -> None:
        self.show_doubt(pending, None)
        self.changed.emit(pending)


def _label(choice: Choice) -> str:
    return f"{choice.label} ({choice.population:,} people)" if choice.population else choice.label

"""A box that picks a coordinate system by its code, its name or its country."""

from __future__ import annotations

import re
from functools import cache

from pyproj.database import query_crs_info
from pyproj.enums import PJType
from PySide6.QtCore import QStringListModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from geoplan.tables import ReadOptions

from ..worker import Worker

PLANE = "Not on the Earth (plain x and y)"
COMMON = ("EPSG:4326 Longitude and latitude (WGS 84)", "EPSG:3857 Web Mercator")


@cache
def known_systems() -> list[str]:
    systems = query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS])
    return [
        f"EPSG:{each.code} {each.name} · {each.area_of_use.name[:60] if each.area_of_use else ''}"
        for each in systems
    ]


class CrsBox(QComboBox):
    """`chosen` carries the CRS ("" to leave it to the file) and whether this is a plane."""

    chosen = Signal(str, bool)

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.setEditable(True)
        self.setInsertPolicy(QComboBox.InsertPolicy.NoInsert)
        self.setSizeAdjustPolicy(QComboBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon)
        self.addItems(["Automatic", *COMMON, PLANE])
        self.view().setMinimumWidth(self.view().sizeHintForColumn(0) + 24)
        self.setToolTip("Type an EPSG code, or part of a name or a country, such as Poland.")
        self._shown = ""
        self._systems = QStringListModel(self)
        completer = QCompleter(self._systems, self)
        completer.setFilterMode(Qt.MatchFlag.MatchContains)
        completer.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.setCompleter(completer)
        popup, edit = completer.popup(), self.lineEdit()
        assert popup is not None and edit is not None
        popup.setMinimumWidth(560)
        self._edit = edit
        self._worker = Worker(self)
        edit.textEdited.connect(self._load_systems)
        edit.editingFinished.connect(lambda: self._choose(self.currentText()))
        completer.activated.connect(self._choose)
        self.textActivated.connect(self._choose)

    def show_choice(self, options: ReadOptions, found: str | None) -> None:
        """An empty box shows in grey what was found."""
        self._edit.setPlaceholderText(found or "Type a code, a name or a country")
        text = PLANE if options.plane else options.crs or ""
        if text != self._shown or not self.hasFocus():
            self._show(text)

    def _show(self, text: str) -> None:
        self._shown = text
        self.setCurrentIndex(self.findText(text, Qt.MatchFlag.MatchExactly))
        self.setEditText(text)
        self._edit.setCursorPosition(0)

    def _choose(self, text: str) -> None:
        code = re.match(r"EPSG:\d+\b", text)
        text = code[0] if code else "" if text == self.itemText(0) else text.strip()
        changed = text != self._shown
        self._show(text)
        if changed:
            self.chosen.emit("" if text == PLANE else text, text == PLANE)

    def _load_systems(self) -> None:
        if not self._systems.rowCount() and not self._worker.busy:
            self._worker.submit(lambda _: known_systems(), self._offer)

    def _offer(self, systems: list[str]) -> None:
        self._systems.setStringList(systems)
        if self._edit.isModified() and (completer := self.completer()) is not None:
            completer.setCompletionPrefix(self.currentText())
            completer.complete()

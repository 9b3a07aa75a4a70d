"""A box that picks a coordinate system by its code, its name or its country."""

from __future__ import annotations

import re
from functools import cache

from pyproj.database import query_crs_info
from pyproj.enums import PJType
from PySide6.QtCore import QRect, QStringListModel, Qt, Signal
from PySide6.QtWidgets import QComboBox, QCompleter, QWidget

from geoplan.tables import ReadOptions

from ..worker import Worker

PLANE = "Not on the Earth (plain x and y)"
COMMON = ("EPSG:4326 Longitude and latitude (WGS 84)", "EPSG:3857 Web Mercator")
SUGGESTIONS_WIDTH = 600


@cache
def known_systems() -> list[str]:
    systems = query_crs_info("EPSG", [PJType.PROJECTED_CRS, PJType.GEOGRAPHIC_2D_CRS])
    areas = (str(each.area_of_use.name)[:60] if each.area_of_use else "" for each in systems)
    return [f"EPSG:{s.code} {s.name} · {area}" for s, area in zip(systems, areas, strict=True)]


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
        # Not the box's own completer, whose rows Qt would take for the box's entries.
        self.setCompleter(None)  # type: ignore[arg-type]
        self.suggestions = QCompleter(self._systems, self)
        self.suggestions.setFilterMode(Qt.MatchFlag.MatchContains)
        self.suggestions.setCaseSensitivity(Qt.CaseSensitivity.CaseInsensitive)
        self.suggestions.setWidget(self)
        popup, edit = self.suggestions.popup(), self.lineEdit()
        assert popup is not None and edit is not None
        self._popup, self._edit = popup, edit
        self._worker = Worker(self)
        edit.textEdited.connect(self._suggest)
        edit.editingFinished.connect(self._finish)
        self.suggestions.activated.connect(self._choose)
        self.textActivated.connect(self._choose)

    def show_choice(self, options: ReadOptions, found: str | None) -> None:
        """An empty box shows in grey what was found."""
        self._edit.setPlaceholderText(found or "Type a code, a name or a country")
        text = PLANE if options.plane else options.crs or ""
        if text != self._shown or not self._edit.isModified():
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

    def _finish(self) -> None:
        if self.currentText() != self._shown and not (
            self._popup.isVisible() and self._popup.currentIndex().isValid()
        ):
            self._choose(self.currentText())

    def _suggest(self) -> None:
        if not self._systems.rowCount():
            if not self._worker.busy:
                self._worker.submit(lambda _: known_systems(), self._take_systems)
        elif self._edit.isModified():
            self.suggestions.setCompletionPrefix(self.currentText().strip())
            self.suggestions.complete(QRect(0, 0, SUGGESTIONS_WIDTH, self.height()))

    def _take_systems(self, systems: list[str]) -> None:
        self._systems.setStringList(systems)
        self._suggest()

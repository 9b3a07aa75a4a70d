"""A blank sheet to type a table into. It then goes through the preview, as a file does."""

from __future__ import annotations

from collections.abc import Mapping, Sequence

import numpy as np
import pandas as pd
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QInputDialog, QWidget

from geoplan.tables import RawTable

from .. import widgets
from ..tables.grid import Grid

BLANK_ROWS = 100
COLUMN_WIDTH = 125
HINT = "Type a row for each, or paste them from a spreadsheet. Empty columns are dropped."
PLACE_HINT = " A town or a postcode is enough to place a row."


class TypingDialog(QDialog):
    def __init__(self, name: str, columns: Sequence[str], parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle("Type in a table")
        self._name = name
        self.grid = Grid(self)
        self.grid.cells.editable = True
        self.grid.setAccessibleName("Your rows")
        self.grid.horizontalHeader().setDefaultSectionSize(COLUMN_WIDTH)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        more = buttons.addButton("Add a column…", QDialogButtonBox.ButtonRole.ResetRole)
        self.done_button = buttons.addButton("Done", QDialogButtonBox.ButtonRole.AcceptRole)
        self.done_button.setProperty("role", "primary")
        layout = widgets.column(self, margin=16)
        layout.addWidget(widgets.label(HINT + PLACE_HINT * ("Town" in columns), "muted"))
        layout.addWidget(self.grid, 1)
        layout.addWidget(buttons)
        more.clicked.connect(self._add_column)
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.grid.cells.typed.connect(lambda row, column, text: self._enter({(row, column): text}))
        self.grid.pasted.connect(self._paste)
        self.grid.cleared.connect(self._clear)
        self._show(pd.DataFrame("", range(1, BLANK_ROWS + 1), list(columns), dtype=object))
        self.grid.setCurrentIndex(self.grid.cells.index(0, 0))
        self.grid.setFocus()
        self.resize(6 * COLUMN_WIDTH + 80, 440)

    def table(self) -> RawTable | None:
        """None while nothing is typed. A row without a name is called after its town."""
        cells = self.grid.cells.frame.copy()
        if "Name" not in cells:
            cells.insert(0, "Name", "")
        cells["Name"] = cells["Name"].where(cells["Name"] != "", cells.get("Town", ""))
        filled = cells != ""
        cells = cells.loc[filled.any(axis="columns"), filled.any(axis="index")]
        return RawTable(self._name, cells) if len(cells) else None

    def reject(self) -> None:
        text, answers = "Give up the rows that you have typed?", ("Give them up", "Go on typing")
        if self.table() is None or widgets.ask(self, "Cancel?", text, answers, 1) == answers[0]:
            super().reject()

    def _show(self, frame: pd.DataFrame) -> None:
        self.grid.cells.load(frame, np.arange(len(frame)))

    def _enter(self, texts: Mapping[tuple[int, int], str]) -> None:
        frame = self.grid.cells.frame
        last = max((row + 2 for row, _ in texts), default=0)
        frame = frame.reindex(range(1, max(last, len(frame)) + 1), fill_value="").copy()
        for (row, column), text in texts.items():
            while column >= frame.shape[1]:
                frame[f"Column {frame.shape[1] + 1}"] = ""
            frame.iat[row, column] = text.strip()
        self._show(frame)

    def _paste(self, block: list[list[str]]) -> None:
        at = self.grid.currentIndex()
        lines = enumerate(block, max(at.row(), 0))
        first = max(at.column(), 0)
        self._enter({(r, c): text for r, line in lines for c, text in enumerate(line, first)})

    def _clear(self) -> None:
        chosen = self.grid.selected_by_column()
        self._enter({(row, column): "" for column, rows in chosen.items() for row in rows})

    def _add_column(self) -> None:
        name, agreed = QInputDialog.getText(self, "Add a column", "The column's name:")
        frame = self.grid.cells.frame
        if agreed and name.strip() and name.strip() not in frame:
            self._show(frame.assign(**{name.strip(): ""}))
            self.grid.setCurrentIndex(self.grid.cells.index(0, frame.shape[1]))
        self.grid.setFocus()

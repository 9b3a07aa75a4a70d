"""The preview of an import, where every guess and every bad row can be corrected."""

from __future__ import annotations

import os
from collections import Counter
from collections.abc import Collection, Iterable, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import pandas as pd
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QKeyEvent
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QFrame,
    QHBoxLayout,
    QListWidget,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from geoplan.monitor import Monitor
from geoplan.tables import TableSpec
from geoplan.tables.findings import rows_named

from .. import plain
from ..theme import colours
from ..worker import Worker, describe_error
from .drafts import Draft, examined
from .guessing import first_drafts
from .import_form import ImportForm
from .import_preview import ImportPreview
from .toolbar import counted
from .towns import with_known_town_columns


class ImportDialog(QDialog):
    """`specs` are the kinds of table on offer, and `existing` names those that the study has."""

    def __init__(
        self,
        paths: Iterable[str | os.PathLike[str]],
        specs: Sequence[TableSpec],
        parent: QWidget | None = None,
        *,
        existing: Collection[str] = (),
        plane: bool = False,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.drafts: list[Draft] = []
        self._existing = set(existing)
        self._stale: set[int] = set()
        self._worker = Worker(self)
        self.files = QListWidget(self)
        self.files.setAccessibleName("Files, sheets and layers")
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.files.hide()
        self.title = plain.label(role="title")
        self.form, self.preview = ImportForm(specs, self), ImportPreview(self)
        self.status = plain.label("Reading…", "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        self.import_button.setProperty("role", "primary")
        self.import_button.setDefault(True)
        self.import_button.setEnabled(False)
        self._lay_out(buttons)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._worker.cancel)
        self.files.currentRowChanged.connect(self._open)
        self.form.changed.connect(self._change)
        self.preview.changed.connect(self._change)
        guess = partial(first_drafts, [Path(path) for path in paths], specs, self._existing, plane)
        self._worker.submit(guess, self._begin, self._fail)

    @property
    def plane(self) -> bool:
        """Whether the places are plain x and y."""
        return any(draft.options.plane for draft in self._wanted())

    def tables(self) -> dict[str, pd.DataFrame]:
        """The checked tables, by the name of their kind."""
        return {
            draft.spec.name: with_known_town_columns(draft.table, dict(draft.options.columns))
            for draft in self.drafts
            if draft.spec and draft.ready
        }

    def warnings(self) -> list[str]:
        """What the user should still know once the dialog has closed."""
        texts = []
        for draft in self._wanted():
            if draft.problems:
                texts.append(f"{draft.title}: Left out: {rows_named(draft.bad_rows)}.")
            texts += [f"{draft.title}: {warning}" for warning in draft.warnings]
        return texts

    def is_idle(self) -> bool:
        return not self._worker.busy and self.preview.map.is_idle()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a cell or a box ends that edit, and must not start the import too."""
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        focus = self.focusWidget()
        editing = focus in (self.form.crs, self.form.header_row) or self.preview.isAncestorOf(focus)
        if not (entered and editing):
            super().keyPressEvent(event)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        scroll = QScrollArea(self, widgetResizable=True)
        scroll.setFrameShape(QFrame.Shape.NoFrame)
        scroll.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        scroll.setWidget(self.form)
        width = 46 * self.fontMetrics().averageCharWidth()
        for widget in (scroll, self.files):
            widget.setFixedWidth(max(width, 320))
        left, middle, foot, whole = QVBoxLayout(), QHBoxLayout(), QHBoxLayout(), QVBoxLayout(self)
        left.addWidget(self.files)
        left.addWidget(scroll, 1)
        middle.addLayout(left)
        middle.addWidget(self.preview, 1)
        foot.addWidget(self.status, 1)
        foot.addWidget(self.preview.skip_bad)
        foot.addWidget(buttons)
        whole.addWidget(self.title)
        whole.addLayout(middle, 1)
        whole.addLayout(foot)
        room = self.screen().availableSize()
        self.resize(min(1120, room.width() - 40), min(680, room.height() - 80))

    def _wanted(self) -> list[Draft]:
        return [draft for draft in self.drafts if draft.spec is not None]

    def _begin(self, drafts: list[Draft]) -> None:
        self.drafts = drafts
        self.files.addItems([draft.title for draft in drafts])
        self.files.setVisible(len(drafts) > 1)
        self._describe()
        self.files.setFixedHeight(self.files.sizeHintForRow(0) * min(len(drafts), 6) + 8)
        urgency = [(draft.spec is None, draft.ready, not draft.warnings) for draft in drafts]
        self.files.setCurrentRow(urgency.index(min(urgency)) if drafts else -1)
        if self.import_button.isEnabled():
            self.import_button.setFocus()

    def _open(self, at: int) -> None:
        if self.drafts[at].cells is None and not self.drafts[at].failure:
            self._examine({at})
        self._show()

    def _change(self, draft: Draft) -> None:
        at = self.files.currentRow()
        self.drafts[at], plane = draft, draft.options.plane
        # A study lies on the Earth or on a plane as a whole.
        others = {n for n, other in enumerate(self.drafts) if other.options.plane != plane}
        for n in others:
            options = replace(self.drafts[n].options, plane=plane)
            self.drafts[n] = replace(self.drafts[n], options=options)
        self.form.draft = self.preview.draft = draft
        self._examine({at, *(n for n in others if self.drafts[n].spec)})

    def _examine(self, positions: set[int]) -> None:
        self._stale |= positions
        stale = {at: self.drafts[at] for at in self._stale}

        def examine(monitor: Monitor) -> dict[int, Draft]:
            return {at: examined(draft, monitor) for at, draft in stale.items()}

        self._worker.submit(examine, self._take, self._fail)
        self._describe()

    def _take(self, fresh: dict[int, Draft]) -> None:
        self._stale.clear()
        self.drafts = [fresh.get(at, draft) for at, draft in enumerate(self.drafts)]
        self._show()

    def _fail(self, error: Exception) -> None:
        self._say(describe_error(error), "bad")

    def _show(self) -> None:
        draft = self.drafts[self.files.currentRow()]
        self.title.setText(draft.title)
        self.form.show_draft(draft)
        self.preview.show_draft(draft)
        self._describe()

    def _describe(self) -> None:
        theme = colours()
        for at, draft in enumerate(self.drafts):
            sign, colour = ("✓", theme.text) if draft.ready else ("✕", theme.bad)
            if draft.ready and (draft.warnings or draft.problems):
                sign, colour = "⚠", theme.warning
            sign, colour = (sign, colour) if draft.spec else ("–", theme.muted)
            item = self.files.item(at)
            name = draft.options.layer or draft.path.name
            told_by_name = draft.state.startswith(f"{Path(name).stem.casefold()}:")
            item.setText(
                f"{sign} {draft.state}" if told_by_name else f"{sign} {name} → {draft.state}"
            )
            item.setToolTip(plain.tip(f"{draft.title}\n{draft.state}"))
            item.setForeground(QColor(colour))
        obstacle = "" if self._worker.busy else self._obstacle()
        self.import_button.setEnabled(not obstacle and not self._worker.busy)
        if self._worker.busy:
            self._say("Checking…", "muted")
        else:
            self._say(obstacle or self._outcome(), "bad" if obstacle else "")

    def _obstacle(self) -> str:
        if not self.drafts:
            return "There is no table here. Choose a spreadsheet, a CSV or a GIS file."
        if not (wanted := self._wanted()):
            return "Nothing is chosen. Say what a table is under “Use as”."
        kind, count = Counter(d.spec.name for d in wanted if d.spec).most_common(1)[0]
        if count > 1:
            return f"{count} tables are to be used as {kind}. Choose another use for all but one."
        for draft in wanted:
            if draft.table is not None and len(draft.table) and not draft.ready:
                bad = counted(len(draft.bad_rows), "bad row")
                return f"{draft.title} has {bad}. Mend or leave out each."
            if not draft.ready:
                return f"{draft.title} cannot be imported yet: see its problems."
        return ""

    def _outcome(self) -> str:
        tables = self.tables()
        parts = [f"{name} ({counted(len(table), 'row')})" for name, table in tables.items()]
        text = f"Imports {', '.join(parts) if len(parts) < 4 else counted(len(parts), 'table')}."
        if unplaced := [d.spec.name for d in self.drafts if d.spec and d.lacks_places]:
            text += f" No row of {', '.join(unplaced)} has a place."
        replaced = [name for name in tables if name in self._existing]
        return f"{text} This replaces the study's {', '.join(replaced)}." if replaced else text

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        plain.set_role(self.status, role)

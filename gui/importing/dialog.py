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
    QHBoxLayout,
    QListWidget,
    QVBoxLayout,
    QWidget,
)

from geoplan.monitor import Monitor
from geoplan.tables import RawTable, TableSpec
from geoplan.tables.check_log import rows_named
from geoplan.wording import counted

from .. import widgets
from ..error_text import describe_error
from ..model.tables.towns import with_known_town_columns
from ..widgets.theme import colours
from ..worker import Worker
from .form import ImportForm
from .guessing import guess_tables, typed_tables
from .pending_table import PendingTable, reviewed
from .preview import ImportPreview


class ImportDialog(QDialog):
    """`specs` are the kinds of table on offer, and `existing` names those that the study has.

    `typed` rows take the place of files, and are of the first kind.
    """

    def __init__(
        self,
        paths: Iterable[str | os.PathLike[str]],
        specs: Sequence[TableSpec],
        parent: QWidget | None = None,
        *,
        existing: Collection[str] = (),
        plane: bool = False,
        typed: RawTable | None = None,
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Import")
        self.pending_tables: list[PendingTable] = []
        self._existing = set(existing)
        self._stale: set[int] = set()
        self._worker = Worker(self)
        self.files = QListWidget(self)
        self.files.setAccessibleName("Files, sheets and layers")
        self.files.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.files.hide()
        self.title = widgets.label(role="title")
        self.form, self.preview = ImportForm(specs, self), ImportPreview(self)
        self.status = widgets.label("Reading…", "muted")
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        self.import_button = buttons.addButton("Import", QDialogButtonBox.ButtonRole.AcceptRole)
        widgets.set_role(self.import_button, "primary")
        self.import_button.setDefault(True)
        self.import_button.setEnabled(False)
        self._lay_out(buttons)

        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self.finished.connect(self._worker.cancel)
        self.files.currentRowChanged.connect(self._open)
        self.form.changed.connect(self._change)
        self.preview.changed.connect(self._change)
        guess = partial(guess_tables, [Path(path) for path in paths], specs, self._existing, plane)
        if typed is not None:
            guess = partial(typed_tables, typed, specs[0], plane)
        self._worker.submit(guess, self._begin, self._fail)

    @property
    def plane(self) -> bool:
        """Whether the places are plain x and y."""
        return any(pending.options.plane for pending in self._wanted())

    def tables(self) -> dict[str, pd.DataFrame]:
        """The checked tables, by the names that the study will give them."""
        return {
            pending.name: with_known_town_columns(pending.table, dict(pending.options.columns))
            for pending in self.pending_tables
            if pending.spec and pending.ready
        }

    def warnings(self) -> list[str]:
        """What the user should still know once the dialog has closed."""
        texts = []
        for pending in self._wanted():
            if pending.removed:
                texts.append(
                    f"{pending.title}: You left out {rows_named(sorted(pending.removed))}."
                )
            if pending.problems:
                texts.append(f"{pending.title}: Left out: {rows_named(pending.bad_rows)}.")
            texts += [f"{pending.title}: {warning}" for warning in pending.warnings]
        return texts

    def left_out(self) -> dict[str, int]:
        """How many rows of each table the user has left out, or gone on without."""
        return {pending.name: len(pending.rows_left_out) for pending in self._wanted()}

    def is_idle(self) -> bool:
        return not self._worker.busy and self.preview.map.is_idle()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        """Enter in a cell or a box ends that edit, and must not start the import too."""
        entered = event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        focus = self.focusWidget()
        editing = focus in self.form.typed_in or self.preview.isAncestorOf(focus)
        if not (entered and editing):
            super().keyPressEvent(event)

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        scroll = widgets.scrolling(self.form)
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

    def _wanted(self) -> list[PendingTable]:
        return [pending for pending in self.pending_tables if pending.spec is not None]

    def _begin(self, pending_tables: list[PendingTable]) -> None:
        self.pending_tables = pending_tables
        self.files.addItems([pending.title for pending in pending_tables])
        self.files.setVisible(len(pending_tables) > 1)
        self._describe()
        self.files.setFixedHeight(self.files.sizeHintForRow(0) * min(len(pending_tables), 6) + 8)
        urgency = [
            (pending.spec is None, pending.ready, not pending.warnings)
            for pending in pending_tables
        ]
        self.files.setCurrentRow(urgency.index(min(urgency)) if pending_tables else -1)
        if self.import_button.isEnabled():
            self.import_button.setFocus()

    def _open(self, at: int) -> None:
        if self.pending_tables[at].cells is None and not self.pending_tables[at].failure:
            self._review({at})
        self._show()

    def _change(self, pending: PendingTable) -> None:
        at = self.files.currentRow()
        self.pending_tables[at], plane = pending, pending.options.plane
        # A study lies on the Earth or on a plane as a whole.
        others = {n for n, other in enumerate(self.pending_tables) if other.options.plane != plane}
        for n in others:
            options = replace(self.pending_tables[n].options, plane=plane)
            self.pending_tables[n] = replace(self.pending_tables[n], options=options)
        self.form.pending = self.preview.pending = pending
        self._review({at, *(n for n in others if self.pending_tables[n].spec)})

    def _review(self, positions: set[int]) -> None:
        self._stale |= positions
        stale = {at: self.pending_tables[at] for at in self._stale}

        def review_all(monitor: Monitor) -> dict[int, PendingTable]:
            return {at: reviewed(pending, monitor) for at, pending in stale.items()}

        self._worker.submit(review_all, self._take, self._fail)
        self._describe()

    def _take(self, fresh: dict[int, PendingTable]) -> None:
        self._stale.clear()
        self.pending_tables = [
            fresh.get(at, pending) for at, pending in enumerate(self.pending_tables)
        ]
        self._show()

    def _fail(self, error: Exception) -> None:
        self._say(describe_error(error), "bad")

    def _show(self) -> None:
        pending = self.pending_tables[self.files.currentRow()]
        self.title.setText(pending.title)
        self.form.show_table(pending)
        self.preview.show_table(pending)
        self._describe()

    def _describe(self) -> None:
        theme = colours()
        for at, pending in enumerate(self.pending_tables):
            sign, colour = ("✓", theme.text) if pending.ready else ("✕", theme.bad)
            if pending.ready and (pending.warnings or pending.problems):
                sign, colour = "⚠", theme.warning
            sign, colour = (sign, colour) if pending.spec else ("–", theme.muted)
            item = self.files.item(at)
            name = pending.options.layer or pending.path.name
            told_by_name = pending.state.startswith(f"{Path(name).stem.casefold()}:")
            item.setText(
                f"{sign} {pending.state}" if told_by_name else f"{sign} {name} → {pending.state}"
            )
            item.setToolTip(widgets.tip(f"{pending.title}\n{pending.state}"))
            item.setForeground(QColor(colour))
        obstacle = "" if self._worker.busy else self._obstacle()
        self.import_button.setEnabled(not obstacle and not self._worker.busy)
        if self._worker.busy:
            self._say("Checking…", "muted")
        else:
            self._say(obstacle or self._outcome(), "bad" if obstacle else "")

    def _obstacle(self) -> str:
        if not self.pending_tables:
            return "There is no table here. Choose a spreadsheet, a CSV or a GIS file."
        if not (wanted := self._wanted()):
            return "Nothing is chosen. Say what a table is under “Use as”."
        kind, count = Counter(pending.name for pending in wanted).most_common(1)[0]
        if count > 1:
            return f"{count} tables are to be used as {kind}. Choose another use for all but one."
        for pending in wanted:
            if pending.table is not None and len(pending.table) and not pending.ready:
                bad = counted(len(pending.bad_rows), "bad row")
                return f"{pending.title} has {bad}. Mend or leave out each."
            if not pending.ready:
                return f"{pending.title} cannot be imported yet: see its problems."
        return ""

    def _outcome(self) -> str:
        tables = self.tables()
        parts = [f"{name} ({counted(len(table), 'row')})" for name, table in tables.items()]
        text = f"Imports {', '.join(parts) if len(parts) < 4 else counted(len(parts), 'table')}."
        if unplaced := [d.spec.name for d in self.pending_tables if d.spec and d.lacks_places]:
            text += f" No row of {', '.join(unplaced)} has a place."
        replaced = [name for name in tables if name in self._existing]
        return f"{text} This replaces the study's {', '.join(replaced)}." if replaced else text

    def _say(self, text: str, role: str) -> None:
        self.status.setText(text)
        widgets.set_role(self.status, role)

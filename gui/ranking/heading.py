"""The top of the panel: the method, the answer in a sentence, and what is amiss."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from geoplan.ranking.methods import METHODS
from geoplan.results import Result

from .. import plain
from ..worker import describe_error
from .evaluation import Evaluation
from .parts import Line


class Heading(QWidget):
    """`chosen` carries changed options."""

    chosen = Signal(dict)

    def __init__(self) -> None:
        super().__init__()
        self.method = QComboBox()
        for name, title in METHODS.items():
            self.method.addItem(title, name)
        self.method.activated.connect(self._choose)
        caption = plain.label("&Method", wrap=False)
        caption.setBuddy(self.method)
        self.summary = Line()
        self.summary.setProperty("role", "strong")
        self.start = QPushButton("Make a criteria table")
        self.start.setProperty("role", "primary")
        self.message = plain.label()
        row, column = QHBoxLayout(), QVBoxLayout(self)
        for widget in (caption, self.method, self.summary, self.start):
            row.addWidget(widget, int(widget is self.summary))
        column.setContentsMargins(8, 6, 8, 2)
        column.setSpacing(4)
        column.addLayout(row)
        column.addWidget(self.message)

    def show_options(self, options: Mapping[str, Any]) -> None:
        self.method.setCurrentIndex(max(0, self.method.findData(options.get("method"))))

    def say(self, text: str) -> None:
        self.summary.say(text)

    def show_evaluation(
        self, found: Evaluation, checks: Result | None = None, *, hold_height: bool
    ) -> None:
        """With `hold_height` the message keeps its size, so that no slider slips away."""
        tables, result = found.inputs.tables, found.result
        self.start.setVisible(found.measured is not None and "criteria" not in tables)
        self.method.setEnabled("alternatives" in tables)
        role, lines = "warning box", [*(result.warnings if result else ())]
        lines += checks.warnings if checks else ()
        if found.error is not None:
            role, lines = "bad box", [describe_error(found.error)]
            self.say("Nothing can be ranked until this is mended.")
        elif result is None:
            lacking = "Choose what counts." if found.measured else "There is nothing to rank yet."
            self.say(lacking)
        elif result.has_answer:
            self.say(result.summary + (checks.summary if checks else ""))
        else:
            self.say(result.causes[0].message)
        more = f" (And {len(lines) - 1} more: point here to read them.)" if len(lines) > 1 else ""
        held = self.message.height() if hold_height else None
        self.message.setMinimumHeight(held or 0)
        self.message.setMaximumHeight(held or 10_000)
        self.message.setText(lines[0] + more if lines else "")
        self.message.setToolTip(plain.tip("\n".join(lines)))
        plain.set_role(self.message, role if lines else "")
        if not hold_height:
            self.message.setVisible(bool(lines))

    def _choose(self) -> None:
        self.chosen.emit({"method": self.method.currentData()})

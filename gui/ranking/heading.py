"""The panel in words: the method and the answer above it, and what is amiss below."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QComboBox, QHBoxLayout, QPushButton, QWidget

from geoplan.ranking.methods.by_name import METHODS
from geoplan.results import Result
from geoplan.study import Scenario

from .. import widgets
from ..error_text import describe_error
from ..model.form_words import in_form_words
from .controls import ElidedLabel
from .evaluation import Evaluation


class Heading(QWidget):
    """`chosen` carries changed options."""

    chosen = Signal(dict)

    def __init__(self) -> None:
        super().__init__()
        self.method = QComboBox()
        for name, title in METHODS.items():
            self.method.addItem(title, name)
        self.method.activated.connect(self._choose)
        caption = widgets.label("&Method", wrap=False)
        caption.setBuddy(self.method)
        self.summary = ElidedLabel()
        self.summary.setProperty("role", "strong")
        self.start = QPushButton("Make a criteria table")
        self.start.setProperty("role", "primary")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 6, 8, 2)
        for widget in (caption, self.method, self.summary, self.start):
            row.addWidget(widget, int(widget is self.summary))

    def show_options(self, options: Mapping[str, Any]) -> None:
        self.method.setCurrentIndex(max(0, self.method.findData(options.get("method"))))

    def show_evaluation(self, found: Evaluation) -> None:
        tables, result = found.inputs.tables, found.result
        self.start.setVisible(found.measured is not None and "criteria" not in tables)
        self.method.setEnabled("alternatives" in tables)
        if found.error is not None:
            text = "Nothing can be ranked until the fault below is mended."
        elif result is None:
            text = "Choose what counts." if found.measured else "There is nothing to rank yet."
        elif result.has_answer:
            alone = "customers" in tables
            text = "Each as the only site: " * alone + result.summary
        else:
            text = result.causes[0].message
        self.summary.set_text(text)

    def _choose(self) -> None:
        self.chosen.emit({"method": self.method.currentData()})


class Message(QWidget):
    """A fault, or the first warning. It lies below the sliders, so that it never moves them."""

    def __init__(self) -> None:
        super().__init__()
        self.label = widgets.label()
        row = QHBoxLayout(self)
        row.setContentsMargins(4, 3, 4, 3)
        row.addWidget(self.label)

    def show_evaluation(self, found: Evaluation, checks: Result | None) -> None:
        lines = [text for each in (found.result, checks) if each for text in each.warnings]
        lines += [checks.summary.strip()] if checks and checks.summary else []
        if found.error is not None:
            lines = [describe_error(found.error)]
        lines = [in_form_words(line, Scenario("", "rank")) for line in lines]
        more = f" (And {len(lines) - 1} more: point here to read them.)" if len(lines) > 1 else ""
        self.label.setText(lines[0] + more if lines else "")
        self.label.setToolTip(widgets.tip("\n".join(lines)))
        widgets.set_role(self.label, "warning box" if found.error is None else "bad box")
        self.setVisible(bool(lines))

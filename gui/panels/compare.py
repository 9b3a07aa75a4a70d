"""The study's scenarios side by side."""

from __future__ import annotations

from PySide6.QtCore import Qt, QTimer
from PySide6.QtGui import QGuiApplication, QShowEvent
from PySide6.QtWidgets import QHBoxLayout, QHeaderView, QTableWidget, QTableWidgetItem, QWidget

from geoplan.results import Result
from geoplan.study import Study

from .. import widgets
from ..model.compare import side_by_side
from ..model.scenarios import scenario_names
from ..session import Session
from ..solving.solver import Solver

BEST = "★ "
_WRAPPED = Qt.AlignmentFlag(
    Qt.AlignmentFlag.AlignLeft | Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextWordWrap
)


class ComparePanel(QWidget):
    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session = session
        self._built: Study | None = None
        self._on_show: dict[str, Result] = {}
        self.table = QTableWidget()
        self.table.setAccessibleName("Scenarios side by side")
        self.table.setEditTriggers(QTableWidget.EditTrigger.NoEditTriggers)
        self.table.setSelectionMode(QTableWidget.SelectionMode.NoSelection)
        self.table.setAlternatingRowColors(True)
        self.table.setVerticalScrollMode(QTableWidget.ScrollMode.ScrollPerPixel)
        header = self.table.horizontalHeader()
        header.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        header.setMinimumSectionSize(150)
        header.setDefaultAlignment(_WRAPPED)
        header.setFixedHeight(2 * self.fontMetrics().height() + 8)
        # Rows wrap to the columns' widths, which are known only once those have been stretched.
        self._refit = QTimer(self, singleShot=True, interval=0)
        self._refit.timeout.connect(self.table.resizeRowsToContents)
        header.sectionResized.connect(lambda *_: self._refit.start())
        header.sectionClicked.connect(self._choose)
        self.table.cellClicked.connect(lambda _row, column: self._choose(column))
        self.solve_all = widgets.button("Solve all", solver.solve_all)
        row = QHBoxLayout()
        self._hint = widgets.label(role="muted")
        row.addWidget(self._hint, 1)
        row.addWidget(
            widgets.button("Copy", self.copy, help="Copy the table, to paste into Excel.")
        )
        row.addWidget(self.solve_all)
        layout = widgets.column(self, margin=6, spacing=4)
        layout.addLayout(row)
        layout.addWidget(self.table)
        session.changed.connect(self.refresh)

    def refresh(self) -> None:
        study, on_show = self._session.study, self._other_plan()
        if not self.isVisible() or (study is self._built and on_show == self._on_show):
            return
        self._built, self._on_show = study, on_show
        names, lines = scenario_names(study), side_by_side(study, on_show)
        self.solve_all.setEnabled(bool(set(names) - set(study.results) or study.outdated))
        stars = f"{BEST}marks the best. " * any(line.best for line in lines)
        self._hint.setText(f"{stars}Click a scenario to show it.")
        self.table.setColumnCount(len(names))
        self.table.setRowCount(len(lines))
        self.table.setHorizontalHeaderLabels(names)
        self.table.setVerticalHeaderLabels([line.label for line in lines])
        for column, name in enumerate(names):
            if (heading := self.table.horizontalHeaderItem(column)) is not None:
                heading.setToolTip(widgets.tip(name))
            for row, line in enumerate(lines):
                item = QTableWidgetItem(BEST * (column in line.best) + line.cells[column])
                item.setToolTip(widgets.tip(line.cells[column]))
                self.table.setItem(row, column, item)
        self._refit.start()

    def copy(self) -> None:
        study = self._session.study
        lines = side_by_side(study, self._other_plan())
        rows = [("", *scenario_names(study)), *((line.label, *line.cells) for line in lines)]
        text = "\n".join("\t".join(_as_text(cell) for cell in row) for row in rows)
        QGuiApplication.clipboard().setText(text)
        self._session.message.emit("Copied the comparison.")

    def showEvent(self, event: QShowEvent) -> None:
        self.refresh()

    def _other_plan(self) -> dict[str, Result]:
        scenario, shown = self._session.scenario, self._session.shown
        return (
            {scenario.name: shown} if scenario and shown and self._session.plan is not None else {}
        )

    def _choose(self, column: int) -> None:
        self._session.document.choose(self._session.study.scenarios[column].name)


def _as_text(cell: str) -> str:
    """A name must not become a formula in Excel."""
    cell = " ".join(cell.split())
    formula = cell.startswith(("=", "+", "-", "@", '"')) and cell.strip("-0123456789,.%")
    return f"'{cell}" if formula else cell

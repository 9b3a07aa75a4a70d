"""The side of the panel that answers: the ranking, ELECTRE's graph, and how sure it all is."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from geoplan.ranking import Ranking
from geoplan.results import Chart, GraphChart, HeatChart, RangeChart, Result

from .. import widgets
from ..widgets.chart import ChartView
from .ranking_list import RankingList

# The checks' tables by name, and the tab of each.
CHECKS = {"stability": "Stability", "rank_frequencies": "Random weights", "methods": "Methods"}
# A grid shows at least this many alternatives, and more while their numbers can be read.
FEWEST_ROWS = 8
CELL = (44, 18)


class ChartPage(QWidget):
    """A chart with a note beneath it, or the note alone."""

    def __init__(self) -> None:
        super().__init__()
        self._whole: tuple[Chart | None, str] = (None, "")
        self._count = FEWEST_ROWS
        self.view = ChartView()
        self.view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.note = widgets.label(role="muted")
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 4)
        column.setSpacing(2)
        column.addWidget(widgets.scrolling(self.view), 1)
        column.addWidget(self.note)

    def show_chart(self, chart: Chart | None, note: str = "") -> None:
        self._whole, self._count = (chart, note), self._room()
        if isinstance(chart, HeatChart) and len(chart.rows) > self._count:
            chart = _leaders_of(chart, self._count)
            note = f"The best {self._count} are drawn; Tables lists all. {note}"
        self.view.set_chart(chart)
        self.view.setMinimumHeight(_least_height(chart))
        self.note.setText(note)
        self.note.setVisible(bool(note))

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self._room() != self._count:
            self.show_chart(*self._whole)

    def _room(self) -> int:
        return max(FEWEST_ROWS, min(self.width() // CELL[0], (self.height() - 120) // CELL[1]))


def _leaders_of(chart: HeatChart, count: int) -> HeatChart:
    """A corner of the grid whose numbers can be read in the panel."""
    columns = chart.columns[:count] if chart.shares else chart.columns
    values = tuple(row[: len(columns)] for row in chart.values[:count])
    return replace(chart, rows=chart.rows[:count], columns=columns, values=values)


def _least_height(chart: Chart | None) -> int:
    """Pixels in which every row still has its label; with less, the page scrolls."""
    if isinstance(chart, GraphChart):
        return 40 + 24 * min(max(chart.levels) + 1, 20)
    if isinstance(chart, HeatChart | RangeChart):
        return 72 + 12 * len(chart.rows if isinstance(chart, HeatChart) else chart.categories)
    return 0


class OutcomeTabs(QTabWidget):
    def __init__(self) -> None:
        super().__init__()
        self.ranking_list = RankingList()
        self.pages = {name: ChartPage() for name in ("graph", *CHECKS)}
        self.addTab(self.ranking_list, "Ranking")
        for name, title in {"graph": "Graph", **CHECKS}.items():
            self.addTab(self.pages[name], title)
        self.show_ranking(None, None)

    def show_ranking(self, ranking: Ranking | None, result: Result | None) -> None:
        """The checks are emptied, because they belong to the ranking before."""
        self.ranking_list.show_ranking(ranking, result)
        charts = result.charts if result else ()
        graph = next((chart for chart in charts if isinstance(chart, GraphChart)), None)
        self.pages["graph"].show_chart(graph)
        self.setTabVisible(self.indexOf(self.pages["graph"]), graph is not None)
        self.show_no_checks("Nothing is ranked." if ranking is None else "Checking…")

    def show_checks(self, checks: Result) -> None:
        lacking = "This check is off, or has too few alternatives or criteria to work with."
        self.show_no_checks(" ".join(checks.notes) or lacking)
        for table, chart in zip(checks.tables, checks.charts, strict=True):
            self.pages[table.name].show_chart(chart, table.note)

    def show_no_checks(self, reason: str) -> None:
        for name in CHECKS:
            self.pages[name].show_chart(None, reason)

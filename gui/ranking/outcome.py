"""The side of the panel that answers: the ranking, ELECTRE's graph, and how sure it all is."""

from __future__ import annotations

from dataclasses import replace

from PySide6.QtWidgets import QSizePolicy, QTabWidget, QVBoxLayout, QWidget

from geoplan.ranking import Ranking
from geoplan.results import Chart, GraphChart, HeatChart, RangeChart, Result

from .. import plain
from ..chart import ChartView
from .parts import scrolling
from .standings import StandingsView

# The checks' tables by name, and the tab of each.
CHECKS = {"stability": "Stability", "rank_frequencies": "Random weights", "methods": "Methods"}
MOST_ROWS = 8


class ChartPage(QWidget):
    """A chart with a note beneath it, or the note alone."""

    def __init__(self) -> None:
        super().__init__()
        self.view = ChartView()
        self.view.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Ignored)
        self.note = plain.label(role="muted")
        column = QVBoxLayout(self)
        column.setContentsMargins(6, 4, 6, 4)
        column.setSpacing(2)
        column.addWidget(scrolling(self.view), 1)
        column.addWidget(self.note)

    def show_chart(self, chart: Chart | None, note: str = "") -> None:
        if isinstance(chart, HeatChart) and len(chart.rows) > MOST_ROWS:
            chart = _leaders_of(chart)
            note = f"The best {MOST_ROWS} are drawn; Tables lists all. {note}"
        self.view.set_chart(chart)
        self.view.setMinimumHeight(_least_height(chart))
        self.note.setText(note)
        self.note.setVisible(bool(note))


def _leaders_of(chart: HeatChart) -> HeatChart:
    """A corner of the grid whose numbers can be read in the panel."""
    columns = chart.columns[:MOST_ROWS] if chart.shares else chart.columns
    values = tuple(row[: len(columns)] for row in chart.values[:MOST_ROWS])
    return replace(chart, rows=chart.rows[:MOST_ROWS], columns=columns, values=values)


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
        self.standings = StandingsView()
        self.pages = {name: ChartPage() for name in ("graph", *CHECKS)}
        self.addTab(self.standings, "Ranking")
        for name, title in {"graph": "Graph", **CHECKS}.items():
            self.addTab(self.pages[name], title)
        self.show_ranking(None, None)

    def show_ranking(self, ranking: Ranking | None, result: Result | None) -> None:
        """The checks are emptied, because they belong to the ranking before."""
        self.standings.show_ranking(ranking, result)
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

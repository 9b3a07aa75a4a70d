"""The side of the panel that answers: the ranking, ELECTRE's graph, and how sure it all is."""

from __future__ import annotations

from PySide6.QtWidgets import QTabWidget, QVBoxLayout, QWidget

from geoplan.ranking import Ranking
from geoplan.results import Chart, GraphChart, Result

from .. import plain
from ..chart import ChartView, fitting_height
from .parts import scrolling
from .standings import StandingsView

# The checks' tables by name, and the tab of each.
CHECKS = {"stability": "Stability", "rank_frequencies": "Random weights", "methods": "Methods"}


class ChartPage(QWidget):
    """A chart with a note beneath it, or the note alone."""

    def __init__(self) -> None:
        super().__init__()
        self.view = ChartView()
        self.note = plain.label(role="muted")
        content = QWidget()
        inner, outer = QVBoxLayout(content), QVBoxLayout(self)
        inner.setContentsMargins(6, 4, 6, 4)
        inner.setSpacing(2)
        inner.addWidget(self.view, 1)
        inner.addWidget(self.note)
        outer.setContentsMargins(0, 0, 0, 0)
        outer.addWidget(scrolling(content))

    def show_chart(self, chart: Chart | None, note: str = "") -> None:
        self.view.set_chart(chart)
        self.view.setVisible(chart is not None)
        self.view.setFixedHeight(max(150, int(0.66 * fitting_height(chart))))
        self.view.setMaximumHeight(10_000)
        self.note.setText(note)
        self.note.setVisible(bool(note))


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

"""The open study: the form on the left, the map and tables in the middle, results on the right."""

from __future__ import annotations

from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QHBoxLayout, QSplitter, QTabWidget, QWidget

from geoplan.errors import InputError

from .. import widgets
from ..map import MapView
from ..network.pane import NetworkPane
from ..panels.compare import ComparePanel
from ..panels.data import DataPanel
from ..panels.ranking import RankingPane
from ..panels.results import ResultsPanel
from ..panels.scenario import ScenarioPanel
from ..session import Session
from ..settings import Settings
from ..solving.solver import Solver
from ..widgets.drop_down import DropDown
from .map_editor import MapEditor, route_ends
from .map_layers import MapLayers

# The ranking panels and the comparison need more of the height than a table does.
TALL_SHARE = 0.52


class Workspace(QSplitter):
    """The map gives way where nothing has a place, and the results do to the ranking panels."""

    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session = session
        self._wanted = {"tables": True, "results": True}
        self.has_map = True
        self._usual_heights: list[int] = []
        self.scenario = ScenarioPanel(session, solver)
        self.map = MapView()
        self.map_layers = MapLayers(session, solver, self.map)
        self.map_editor = MapEditor(session, solver, self.map)
        self.data = DataPanel(session)
        self.compare = ComparePanel(session, solver)
        self.ranking = RankingPane(session, solver)
        self.network = NetworkPane(session)
        self.results = ResultsPanel(session, solver)
        self.period = DropDown("Period")
        self.tabs = QTabWidget()
        self._lay_out()
        self.period.chosen.connect(self.map_layers.choose_period)
        self.ranking.panel.ranked.connect(self.map_layers.show_live)
        self.results.causes_requested.connect(self.map.fit)
        self.results.typing_requested.connect(self.scenario.typing_requested)
        self.results.row_requested.connect(self._show_row)
        self.scenario.table_requested.connect(self._show_table)
        self.map_layers.changed.connect(self._arrange)
        self.tabs.currentChanged.connect(self._arrange)
        session.opened.connect(self._show_first_tab)
        self._arrange()

    def show_pane(self, name: str, shown: bool) -> None:
        self._wanted[name] = shown
        self._arrange()

    def show_tab(self, page: QWidget) -> None:
        self.tabs.setCurrentWidget(page)

    def set_dark(self, dark: bool) -> None:
        for part in (self.map, self.results, self.ranking.panel):
            part.set_dark(dark)

    def is_idle(self) -> bool:
        parts: list[Any] = [self.map, self.data, self.ranking.panel, *self.results.charts]
        return self.map_layers.is_idle() and all(
            part.is_idle() for part in parts if part.isVisible()
        )

    def remember(self, settings: Settings) -> None:
        settings.set("columns", self.saveState())
        if self._usual_heights:
            self._middle.setSizes(self._usual_heights)
        settings.set("rows", self._middle.saveState())

    def _lay_out(self) -> None:
        self._map_choices = QWidget()
        row = QHBoxLayout(self._map_choices)
        row.setContentsMargins(8, 4, 8, 4)
        row.addWidget(widgets.label("On the map", wrap=False))
        self.period.setFixedWidth(130)
        row.addWidget(self.period)
        row.addWidget(self.map_layers.flows)
        row.addWidget(widgets.label("The figures cover the whole plan.", "muted"), 1)
        self._map_pane = QWidget()
        layout = widgets.column(self._map_pane, spacing=0)
        layout.addWidget(self._map_choices)
        layout.addWidget(self.map, 1)
        self.tabs.addTab(self.ranking, "Ranking")
        self.tabs.addTab(self.network, "Lanes")
        self.tabs.addTab(self.data, "Tables")
        self.tabs.addTab(self.compare, "Compare scenarios")
        self._middle = QSplitter(Qt.Orientation.Vertical)
        self._middle.addWidget(self._map_pane)
        self._middle.addWidget(self.tabs)
        self._middle.setStretchFactor(0, 1)
        self._middle.setSizes([600, 210])
        for part in (self.scenario, self._middle, self.results):
            self.addWidget(part)
        self.setStretchFactor(1, 1)
        wide = self.screen().size().width() >= 1800
        self.setSizes([340, 1100, 440] if wide else [330, 680, 350])
        for splitter, key in ((self, "columns"), (self._middle, "rows")):
            splitter.restoreState(Settings().state(key))
            splitter.setChildrenCollapsible(False)
            splitter.setHandleWidth(2)

    def _arrange(self) -> None:
        map_layers, session = self.map_layers, self._session
        self.period.offer([(period, period) for period in map_layers.periods], map_layers.period)
        self.period.setVisible(bool(map_layers.periods))
        self._map_choices.setVisible(bool(map_layers.periods) or map_layers.flows.in_use)
        if self.tabs.isTabVisible(1) != self.network.in_use:
            self.tabs.setTabVisible(1, self.network.in_use)
            self._show_first_tab()
        if self.tabs.isTabVisible(0) != self.ranking.in_use:
            self.tabs.setTabVisible(0, self.ranking.in_use)
            self._show_first_tab()
            map_layers.refit()
        has_map = bool(map_layers.layers or route_ends(session.scenario))
        self.has_map = has_map = has_map or not session.study.tables
        ranking = self.tabs.currentWidget() is self.ranking and self.ranking.in_use
        self.results.setVisible(self._wanted["results"] and not ranking)
        self._map_pane.setVisible(has_map)
        self.tabs.setVisible(self._wanted["tables"] or ranking or not has_map)
        tall = ranking or self.tabs.currentWidget() is self.compare
        if tall != bool(self._usual_heights):
            self._make_room(tall)

    def _make_room(self, tall: bool) -> None:
        heights, self._usual_heights = self._usual_heights, []
        if tall:
            now = self._middle.sizes()
            self._usual_heights = now if all(now) else [600, 210]
            heights = [round(self.height() * share) for share in (1 - TALL_SHARE, TALL_SHARE)]
        self._middle.setSizes(heights)

    def _show_first_tab(self) -> None:
        self.tabs.setCurrentWidget(
            next((p for p in (self.ranking, self.network) if p.in_use), self.data)
        )

    def _show_table(self, name: str) -> None:
        self.show_tab(self.data)
        self.tabs.show()
        self.data.choose((False, name))

    def _show_row(self, error: InputError) -> None:
        self.show_tab(self.data)
        self.tabs.show()
        self.data.show_row(error)

"""Keeps the map showing the current scenario: its tables, its plan and its roads."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from pandas import DataFrame
from PySide6.QtCore import QObject, QTimer, Signal

from geoplan.results import Layer, Result
from geoplan.study.paths import is_download, is_remote

from .engine import jobs
from .engine.engine import Job
from .map import MapView, input_layer, periods_of
from .model.sites import facility_inputs
from .session import Session
from .solving import Solver

# Drawing competes for Python's lock, so the panels are filled first.
DELAY_MS = 40


class MapFeed(QObject):
    changed = Signal()

    def __init__(self, session: Session, solver: Solver, view: MapView) -> None:
        super().__init__(view)
        self._session, self._solver, self._view = session, solver, view
        self.layers: list[Layer] = []
        self.periods: list[str] = []
        self.period: str | None = None
        self._roads: Any = ""
        self._inputs: dict[str, tuple[DataFrame, Layer | None]] = {}
        self._drawn: dict[Layer, Layer] = {}
        self._live: Result | None = None
        self._roads_job: Job | None = None
        self._fit = True
        self._credits: tuple[str, ...] = ()
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._draw)
        session.changed.connect(self.refresh)
        session.opened.connect(self._fit_anew)
        session.imported.connect(self._fit_anew)
        session.selected.connect(lambda: view.set_selection(session.selection))
        view.selection_changed.connect(session.select)
        view.message.connect(session.message)

    def show_live(self, result: Result | None) -> None:
        """A ranking that follows a slider, ahead of the stored result."""
        self._live = result
        self.refresh()

    def choose_period(self, period: str | None) -> None:
        self.period = period
        if self.is_idle():
            self._view.set_period(period)
        self.changed.emit()

    def refresh(self) -> None:
        session, scenario = self._session, self._session.scenario
        ranking = scenario is not None and scenario.analysis == "rank"
        shown = (self._live if ranking else None) or session.shown
        tables = session.study.inputs_of(scenario) if scenario else session.study.tables
        self._inputs = {name: self._layer_of(name, frame) for name, frame in tables.items()}
        layers = [layer for _, layer in self._inputs.values() if layer is not None]
        drawn = shown.layers if shown else ()
        self._drawn = {layer: self._drawn.get(layer) or _movable(layer) for layer in drawn}
        layers += self._drawn.values()
        if layers != self.layers or self._fit:
            self.layers, self.periods = layers, periods_of(layers)
            self._credits = shown.credits if shown else session.study.credits
            if not self._delay.isActive():
                self._delay.start()
        causes = shown.causes if shown else ()
        self._view.set_highlight([(c.table, i) for c in causes if c.table for i in c.ids])
        self._view.set_movable(spec.name for spec in facility_inputs(scenario))
        self._follow_roads()
        self.choose_period(
            self.period if self.period in self.periods else next(iter(self.periods), None)
        )

    def is_idle(self) -> bool:
        return not self._delay.isActive()

    def _draw(self) -> None:
        self._view.set_layers(self.layers, credits=self._credits, fit=self._fit)
        self._view.set_period(self.period)
        self._fit = False

    def _layer_of(self, name: str, frame: DataFrame) -> tuple[DataFrame, Layer | None]:
        known = self._inputs.get(name)
        return known if known and known[0] is frame else (frame, input_layer(name, frame))

    def _fit_anew(self) -> None:
        self._fit = True
        self.refresh()

    def _follow_roads(self) -> None:
        """Only a solve may fetch roads that lie online, so those are drawn from its result."""
        scenario, result = self._session.scenario, self._session.document.result
        roads: Any = str(scenario.options.get("roads") or "") if scenario else ""
        if is_download(roads) or is_remote(roads):
            roads = result.roads if result and result.roads is not None else ""
        if roads is self._roads or (
            isinstance(roads, str) and isinstance(self._roads, str) and roads == self._roads
        ):
            return
        self._roads = roads
        self._solver.engine.drop(self._roads_job)
        self._view.set_roads(None if isinstance(roads, str) else jobs.RoadLines.of_result(roads))
        if isinstance(roads, str) and roads:
            self._roads_job = self._solver.engine.submit(
                Job(
                    jobs.road_lines,
                    (roads,),
                    done=self._view.set_roads,
                    failed=lambda error: self._session.message.emit(str(error)),
                )
            )


def _movable(layer: Layer) -> Layer:
    """A site that stands at a customer's place is dragged as a site, and the customer stays."""
    stands_in = layer.role == "sites" and layer.table == "customers"
    return replace(layer, table="sites") if stands_in else layer

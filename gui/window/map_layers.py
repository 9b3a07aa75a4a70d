"""Keeps the map showing the current scenario: its tables, its plan and its roads."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace
from typing import Any, TypeVar

from geopandas import GeoDataFrame
from pandas import DataFrame
from PySide6.QtCore import QObject, QTimer, Signal

from geoplan.analyses.options import is_download
from geoplan.results import Layer, Result
from geoplan.results.map_style import periods_of
from geoplan.study.paths import is_remote

from ..map import MapView, input_layer
from ..model.context_layers import context_layer, context_tables
from ..model.form_words import in_form_words
from ..model.layers import as_edited, as_used, steady_colours, table_of
from ..model.ranked_plans import RankedPlans
from ..model.sites import facility_inputs
from ..network.flow_filter import FlowFilter
from ..session import Session
from ..solving import jobs
from ..solving.job_queue import Job
from ..solving.solver import Solver

# Drawing competes for Python's lock, so the panels are filled first.
DELAY_MS = 40

_T = TypeVar("_T")
# What a layer was made from, and the layer.
_Made = tuple[tuple[Any, ...], _T]


class MapLayers(QObject):
    changed = Signal()

    def __init__(self, session: Session, solver: Solver, view: MapView) -> None:
        super().__init__(view)
        self._session, self._solver, self._view = session, solver, view
        self.layers: list[Layer] = []
        self.periods: list[str] = []
        self.period: str | None = None
        self.flows = FlowFilter()
        self.flows.changed.connect(self._filter_flows)
        self._roads: Any = ""
        self._inputs: dict[str, _Made[Layer | None]] = {}
        self._context: dict[str, _Made[Layer]] = {}
        self._drawn: dict[Layer, _Made[Layer]] = {}
        self.colours: dict[str, str] = {}
        self._plans: _Made[RankedPlans] | None = None
        self._live: Result | None = None
        self._roads_job: Job | None = None
        self._fit = True
        self._credits: tuple[str, ...] = ()
        self._delay = QTimer(self, singleShot=True, interval=DELAY_MS)
        self._delay.timeout.connect(self._draw)
        session.changed.connect(self.refresh)
        solver.preview_changed.connect(self.refresh)
        session.leaving.connect(self._forget_colours)
        session.opened.connect(self.refit)
        session.imported.connect(self.refit)
        session.selected.connect(self._follow_selection)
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
        shown = (self._live if ranking else self._solver.preview()) or session.shown
        tables = session.study.inputs_of(scenario) if scenario else session.study.tables
        drawn = shown.layers if shown else ()
        plans = self._ranked_plans(tables.get("alternatives") if ranking else None)
        if plans is not None and plans.source is not None:
            tables = session.study.inputs_of(plans.source)
            drawn = plans.layers(shown, session.selection)
        context = context_tables(session.study)
        self._inputs = {
            n: self._layer_of(n, table) for n, table in tables.items() if n not in context
        }
        self._context = {name: self._context_of(name, frame) for name, frame in context.items()}
        made = (*self._context.values(), *self._inputs.values())
        layers = [layer for _, layer in made if layer is not None]
        edited = tables if session.document.outdated and not ranking else {}
        self._drawn = {layer: self._result_layer(layer, edited) for layer in drawn}
        layers += [layer for _, layer in self._drawn.values()]
        if layers != self.layers or self._fit:
            self.layers, self.periods = layers, periods_of(layers)
            self.flows.offer(layers)
            self.colours = steady_colours(drawn, self.colours) if drawn else self.colours
            self._credits = (shown.credits if shown else ()) or session.study.credits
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

    def _follow_selection(self) -> None:
        self._view.set_selection(self._session.selection)
        if self._plans is not None:
            self.refresh()

    def _ranked_plans(self, alternatives: DataFrame | None) -> RankedPlans | None:
        if alternatives is None or isinstance(alternatives, GeoDataFrame):
            self._plans = None
            return None
        study = self._session.study
        sources = tuple(result for result in study.results.values() if result.plans)
        known = self._plans
        if known is None or known[0][0] is not alternatives or known[0][1] != sources:
            self._plans = known = (alternatives, sources), RankedPlans(study, alternatives)
        return known[1]

    def _filter_flows(self) -> None:
        self.flows.offer(self.layers)
        self._delay.start()

    def _draw(self) -> None:
        colours = self.colours if self._drawn else None
        layers = [self.flows.applied(layer) for layer in self.layers]
        self._view.set_layers(layers, colours=colours, credits=self._credits, fit=self._fit)
        self._view.set_period(self.period)
        self._fit = False

    def _layer_of(self, name: str, frame: DataFrame) -> _Made[Layer | None]:
        scenario, known = self._session.scenario, self._inputs.get(name)
        weighing = (scenario.analysis, scenario.options.get("weight")) if scenario else None
        if known and known[0][0] is frame and known[0][1] == weighing:
            return known
        layer = input_layer(name, frame)
        return (frame, weighing), layer and as_used(layer, scenario)

    def _context_of(self, name: str, frame: GeoDataFrame) -> _Made[Layer]:
        known = self._context.get(name)
        return known if known and known[0][0] is frame else ((frame,), context_layer(name, frame))

    def _result_layer(self, layer: Layer, edited: Mapping[str, DataFrame]) -> _Made[Layer]:
        movable, known = _movable(layer), self._drawn.get(layer)
        table = edited.get(movable.table or "") if layer.role in ("sites", "candidates") else None
        return known if known and known[0][0] is table else ((table,), as_edited(movable, table))

    def _forget_colours(self) -> None:
        self.colours = {}

    def refit(self) -> None:
        self._fit = True
        self.refresh()

    def _follow_roads(self) -> None:
        """Only a solve may fetch roads that lie online, so those are drawn from its result."""
        scenario, result = self._session.scenario, self._session.document.result
        if scenario and scenario.analysis == "rank" and not scenario.options.get("roads"):
            study = self._session.study
            # Routes that are being ranked keep the streets that they were found on.
            if any(layer.role == "routes" for layer in self.layers):
                scenario = next((s for s in study.scenarios if s.analysis == "routes"), scenario)
                result = study.results.get(scenario.name)
        roads: Any = str(scenario.options.get("roads") or "") if scenario else ""
        if is_download(roads) or is_remote(roads):
            roads = result.roads if result and result.roads is not None else ""
        if roads is self._roads or (
            isinstance(roads, str) and isinstance(self._roads, str) and roads == self._roads
        ):
            return
        self._roads = roads
        self._solver.queue.drop(self._roads_job)
        self._view.set_roads(None if isinstance(roads, str) else jobs.RoadLines.of_result(roads))
        if isinstance(roads, str) and roads:
            self._roads_job = self._solver.queue.submit(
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
    table = "sites" if stands_in else table_of(layer)
    title = in_form_words(layer.title, None)
    return (
        layer
        if (table, title) == (layer.table, layer.title)
        else replace(layer, table=table, title=title)
    )

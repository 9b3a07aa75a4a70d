"""Turns clicks and drags on the map into edits of the study."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence
from functools import partial

from PySide6.QtCore import QObject, QPoint, Qt
from PySide6.QtWidgets import QMenu

from geoplan.analyses import get_analysis
from geoplan.errors import GeoplanError, InputError
from geoplan.study import Scenario
from geoplan.tables import TableSpec
from geoplan.wording import format_number

from .. import widgets
from ..map import MapView
from ..model import scenarios, sites
from ..model.compare import against_optimum
from ..model.document import Edit
from ..model.features import Feature
from ..model.network.inputs import is_network
from ..model.network.places import delete_places, new_group_sites
from ..model.new_site import NewSite
from ..model.wording import words
from ..session import Session
from ..solving import jobs
from ..solving.job_queue import Job
from ..solving.solver import Solver
from .new_site_dialog import NewSiteDialog

RULES = {"candidate": "Leave to the solver", "required": "Require", "forbidden": "Forbid"}
TODAY_CHANGED = "That site is open today, so today's figures will change too."


def route_ends(scenario: Scenario | None) -> list[str]:
    """The options that take the two ends of a route."""
    if scenario is None or scenario.analysis != "routes":
        return []
    return [option.name for option in get_analysis("routes").options if option.positional]


def place_text(lon: float, lat: float) -> str:
    return f"{abs(lat):.5f}{'NS'[lat < 0]} {abs(lon):.5f}{'EW'[lon < 0]}"


class MapEditor(QObject):
    def __init__(self, session: Session, solver: Solver, view: MapView) -> None:
        super().__init__(view)
        self._session, self._solver, self._view = session, solver, view
        self._start: str | None = None
        self._last_kind = ""
        self._dragged: tuple[Feature, float, float] | None = None
        self._scoring: Job | None = None
        self._worked_on: tuple[str, str] | None = None
        view.add_requested.connect(self._click)
        view.feature_dragged.connect(self._drag)
        view.feature_moved.connect(self._drop)
        view.drag_cancelled.connect(self._prompt)
        view.context_requested.connect(self._show_menu)
        view.delete_requested.connect(self._delete)
        view.tool_changed.connect(self._change_tool)
        session.changed.connect(self._follow_scenario)

    def _follow_scenario(self) -> None:
        scenario = self._session.scenario
        worked_on = (scenario.name, scenario.analysis) if scenario else None
        if worked_on != self._worked_on:
            self._worked_on = worked_on
            ends = route_ends(scenario)
            unset = bool(scenario and ends and not any(scenario.options.get(end) for end in ends))
            self._view.set_tool("add" if unset else "select")
            self._change_tool()

    def _change_tool(self) -> None:
        self._start = None
        self._view.set_pin(None)
        self._prompt()

    def _prompt(self) -> None:
        self._solver.queue.drop(self._scoring)
        self._dragged, self._scoring, text = None, None, ""
        if self._view.tool == "add":
            text = "Click the map to add a candidate site. Esc ends."
            if route_ends(self._session.scenario):
                text = f"Click where the route {'ends' if self._start else 'starts'}."
        self._view.set_banner(text)

    def _edit(self, make: Callable[..., Edit], *arguments: object) -> None:
        session = self._session
        if session.scenario is not None:
            work = partial(make, session.study, session.scenario, *arguments)
            widgets.attempt(self._view, lambda: session.apply(work()))

    def _click(self, x: float, y: float) -> None:
        scenario = self._session.scenario
        if not route_ends(scenario):
            specs = sites.facility_inputs(scenario)
            self._add(sorted(specs, key=lambda spec: spec.name != self._last_kind), x, y)
        elif self._start is None:
            self._start = place_text(x, y)
            self._view.set_pin((x, y))
            self._prompt()
        else:
            self._set_ends(
                dict(zip(route_ends(scenario), (self._start, place_text(x, y)), strict=True))
            )
            self._view.set_tool("select")

    def _add(self, specs: Sequence[TableSpec], x: float, y: float) -> None:
        widgets.attempt(self._view, lambda: self._ask_and_add(specs, x, y))

    def _ask_and_add(self, specs: Sequence[TableSpec], x: float, y: float) -> None:
        session, kinds, refusals = self._session, [], []
        if session.scenario is None or not specs:
            return
        for spec in specs:
            try:
                if is_network(session.scenario):
                    kinds += new_group_sites(session.study, session.scenario)
                else:
                    kinds.append(NewSite(session.study, session.scenario, spec))
            except InputError as error:
                refusals.append(error)
        if not kinds:
            raise refusals[0]
        site = kinds[0]
        if len(kinds) > 1 or site.columns or site.products:
            dialog = NewSiteDialog(kinds, (x, y), self._view)
            accepted = dialog.exec()
            dialog.deleteLater()
            if not accepted:
                return
            site, edit = dialog.site, dialog.edit
        else:
            edit = site.added(site.suggestion(), x, y)
        session.apply(edit)
        self._last_kind = kind = site.spec.name
        name = session.study.inputs_of(session.scenario)[kind]["id"].iloc[-1]
        session.select([(kind, name)])
        session.message.emit(f"Added {name} to {site.title}. {site.remark}".strip())

    def _set_ends(self, ends: dict[str, str]) -> None:
        self._edit(scenarios.set_options, ends)
        scenario = self._session.scenario
        if scenario and all(scenario.options.get(end) for end in route_ends(scenario)):
            self._solver.solve()

    def _open_sites(self) -> list[str]:
        scenario = self._session.scenario
        if scenario is None or not sites.can_pick(scenario):
            return []
        return sites.open_ids(scenario, self._session.shown)

    def _moved(self, feature: Feature, x: float, y: float) -> Edit:
        """Moving an open site makes the plan a hand-picked one, whose cost follows at once."""
        scenario, opened = self._session.scenario, self._open_sites()
        assert scenario is not None
        if feature[0] == "sites" and feature[1] in opened:
            return sites.move_open(self._session.study, scenario, opened, feature[1], x, y)
        return sites.move(self._session.study, scenario, feature, x, y)

    def _drop(self, feature: Feature, x: float, y: float) -> None:
        self._prompt()
        widgets.attempt(self._view, lambda: self._session.apply(self._moved(feature, x, y)))

    def _drag(self, feature: Feature, x: float, y: float) -> None:
        scenario = self._session.scenario
        if scenario and self._solver.is_allowed(scenario) and feature[1] in self._open_sites():
            self._dragged = (feature, x, y)
            self._score()

    def _score(self) -> None:
        """One at a time, always of the latest position."""
        if self._scoring or (asked := self._dragged) is None:
            return
        try:
            edit = self._moved(*asked)
        except GeoplanError:
            return  # Dropping it says why.
        if edit.current is None:
            return
        scenario = edit.study.scenario(edit.current)

        def show(answer: float | GeoplanError | None) -> None:
            self._scoring = None
            if self._dragged is None:
                return
            text = "No plan meets the limits with the site here."
            if isinstance(answer, GeoplanError):
                text = str(answer)
            elif answer is not None:
                rival = against_optimum(edit.study, scenario, answer)
                text = f"{format_number(answer)} here. {rival}".strip()
            self._view.set_banner(text)
            if self._dragged is not asked:
                self._score()

        self._solver.drop_comparisons()
        asked_study = jobs.study_of(edit.study, scenario)
        self._scoring = self._solver.queue.submit(Job(jobs.objective, (asked_study,), show, show))

    def _delete(self, features: frozenset[Feature]) -> None:
        inputs = self._session.scenario.table_names() if self._session.scenario else {}
        if not (features := frozenset(each for each in features if each[0] in inputs)):
            return
        today = self._any_open_today(features)
        self._edit(delete_places if is_network(self._session.scenario) else sites.delete, features)
        if today:
            self._session.message.emit(f"{TODAY_CHANGED} To keep them, undo this and forbid it.")
        self._session.select(())

    def _any_open_today(self, features: Iterable[Feature]) -> bool:
        study, scenario = self._session.study, self._session.scenario
        return scenario is not None and sites.any_open_today(study, scenario, features)

    def _pick(self, ids: list[str], text: str) -> None:
        self._edit(lambda study, scenario: sites.pick(study, scenario.name, ids, text))

    def _show_menu(self, feature: Feature | None, x: float, y: float, at: QPoint) -> None:
        if (scenario := self._session.scenario) is None:
            return
        menu = QMenu(self._view)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        if feature is not None and feature[0] in scenario.table_names():
            self._add_feature_items(menu, scenario, feature)
        for end, text in zip(
            route_ends(scenario), ("Route from here", "Route to here"), strict=False
        ):
            menu.addAction(text, partial(self._set_ends, {end: place_text(x, y)}))
        for spec in sites.facility_inputs(scenario):
            text = "Add a site here" if spec.name == "sites" else f"Add here to {words(spec.name)}"
            menu.addAction(text, partial(self._add, [spec], x, y))
        menu.addAction("Show everything", lambda: self._view.fit())
        menu.popup(at)

    def _add_feature_items(self, menu: QMenu, scenario: Scenario, feature: Feature) -> None:
        chosen = {each for each in self._session.selection if each[0] == feature[0]} | {feature}
        ids = sorted(name for _, name in chosen)
        title = feature[1][:40] if len(ids) == 1 else f"{len(ids)} selected"
        menu.addAction(widgets.caption(title)).setEnabled(False)
        # With no table of sites, the customers' places are the candidates.
        stand_in = sites.can_pick(scenario) and "sites" not in self._session.study.inputs_of(
            scenario
        )
        as_sites = {("sites", name) for name in ids} if stand_in else chosen
        table = next(iter(as_sites))[0]
        if sites.can_pick(scenario) and table == "sites":
            opened = self._open_sites()
            if feature[1] in opened:
                left = [name for name in opened if name not in ids]
                menu.addAction("Close by hand", partial(self._pick, left, f"close {title}"))
            else:
                more = list(dict.fromkeys([*opened, *ids]))
                menu.addAction("Open by hand", partial(self._pick, more, f"open {title}"))
            menu.addSeparator()
        if any(s.name == table and sites.has_status(s) for s in sites.facility_inputs(scenario)):
            rule, today = sites.status_of(self._session.study, scenario, (table, feature[1]))
            for status, text in RULES.items():
                edit = partial(self._edit, sites.set_status, as_sites, status)
                _add_ticked(menu, text, edit, ticked=status == rule)
            menu.addSeparator()
            edit = partial(self._edit, sites.set_open_today, as_sites, not today)
            _add_ticked(menu, "Open today", edit, ticked=today)
            menu.addSeparator()
        menu.addAction(f"Delete from {feature[0]}", partial(self._delete, frozenset(chosen)))
        menu.addSeparator()


def _add_ticked(menu: QMenu, text: str, work: Callable[[], None], *, ticked: bool) -> None:
    action = menu.addAction(text, work)
    action.setCheckable(True)
    action.setChecked(ticked)

"""The tab Lanes: the diagram of a supply network, and the edits that start from it."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QHBoxLayout, QMenu, QWidget

from geoplan.network.general.specs import SITES
from geoplan.tables import SUFFIXES

from .. import widgets
from ..importing.dialog import ImportDialog
from ..model.network.group_edits import add_group
from ..model.network.inputs import is_network
from ..model.network.structure import Structure
from ..session import Session
from ..widgets import dialogs
from .diagram import Diagram
from .edit_dialog import EditDialog
from .group_dialog import GroupDialog
from .lane_dialog import LaneDialog

HOW = "Click to change. Drag between groups to add a lane."
MOST_LISTED = 30
# A diagram that is higher than this scrolls, unless the user gives it room.
MOST_HEIGHT = 230


class NetworkPane(QWidget):
    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self._drawn: dict[str, object] | None = None
        self.diagram = Diagram()
        self.advice = widgets.label(role="muted")
        self.add_lane = widgets.button("Add a lane…", self._add_first_missing_lane)
        help = "Factories, suppliers or warehouses from a file, beside the sites that you have."
        self.add_group = widgets.button(
            "Add a group…", lambda: widgets.attempt(self, self._import_group), help=help
        )
        self._area = area = widgets.scrolling(self.diagram)
        area.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAsNeeded)
        head = QHBoxLayout()
        head.setContentsMargins(8, 4, 8, 0)
        head.setSpacing(6)
        head.addWidget(self.advice, 1)
        head.addWidget(self.add_group)
        head.addWidget(self.add_lane)
        layout = widgets.column(self, spacing=0)
        layout.addLayout(head)
        layout.addWidget(area, 1)
        # Queued, because an edit deletes the button that is still handling its click.
        later = Qt.ConnectionType.QueuedConnection
        self.diagram.group_clicked.connect(self._change_group, later)
        self.diagram.link_clicked.connect(self._choose_lane, later)
        self.diagram.lane_drawn.connect(self._add_lane, later)
        session.changed.connect(self.refresh)

    @property
    def in_use(self) -> bool:
        return is_network(self._session.scenario)

    def refresh(self) -> None:
        if (scenario := self._session.scenario) is None or not self.in_use:
            self._drawn = None
            self._area.setMinimumHeight(0)
            return
        tables, drawn = self._session.study.inputs_of(scenario), self._drawn
        if (
            drawn is None
            or tables.keys() != drawn.keys()
            or any(tables[n] is not drawn[n] for n in drawn)
        ):
            self._drawn, network = dict(tables), self._network()
            self.diagram.show_network(network)
            advice = network.advice()
            how = f"Prices are for {network.unit_of_load()}. {HOW}"
            widgets.set_text(self.advice, advice or how, "info box" if advice else "muted")
            self.add_lane.setEnabled(bool(network.of(SITES)))
            self._fit()

    def resizeEvent(self, event: QResizeEvent) -> None:
        if self.in_use:
            self._fit()

    def _fit(self) -> None:
        self.diagram.fit_into(self.width() - self._area.verticalScrollBar().sizeHint().width())
        self._area.setMinimumHeight(min(self.diagram.minimumHeight(), MOST_HEIGHT))

    def _network(self) -> Structure:
        assert self._session.scenario is not None
        return Structure(self._session.study, self._session.scenario)

    def _ask(self, form: Callable[..., EditDialog], subject: object) -> None:
        dialog = form(network := self._network(), subject, self)
        if dialog.exec():
            # A result may have arrived meanwhile.
            network.study = self._session.study
            self._session.apply(dialog.edit())
        dialog.deleteLater()

    def _change_group(self, group: str) -> None:
        self._ask(GroupDialog, group)

    def _add_lane(self, origin: str, destination: str) -> None:
        self._ask(LaneDialog, (origin, destination))

    def _change_lane(self, position: int) -> None:
        self._ask(LaneDialog, position)

    def _add_first_missing_lane(self) -> None:
        network = self._network()
        names = [name for name in network.order if network.groups[name].home]
        pairs = list(zip(names, names[1:] or names, strict=False))
        self._add_lane(*next((pair for pair in pairs if pair not in network.links), pairs[-1]))

    def _choose_lane(self, origin: str, destination: str) -> None:
        network = self._network()
        rows = network.links[origin, destination]
        if len(rows) == 1:
            self._change_lane(rows[0])
            return
        menu = QMenu(self)
        menu.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        for row in rows[:MOST_LISTED]:
            text = widgets.caption(network.describe_lane(row, whole=True))
            menu.addAction(text, partial(self._change_lane, row))
        if rows[MOST_LISTED:]:
            menu.addAction("The others are in the table lanes.").setEnabled(False)
        price = self.diagram.prices[origin, destination]
        menu.popup(price.mapToGlobal(price.rect().bottomLeft()))

    def _import_group(self) -> None:
        kinds = dialogs.file_filter("Tables and maps", SUFFIXES)
        if not (paths := dialogs.choose_files(self, "Add a group of sites", kinds)):
            return
        before = self._network()
        plane = before.scenario.options.get("distance") == "plane"
        dialog = ImportDialog(paths, [SITES], self, plane=plane)
        tables, warnings = (dialog.tables(), dialog.warnings()) if dialog.exec() else ({}, [])
        dialog.deleteLater()
        if tables:
            self._session.apply(add_group(self._network(), paths[0].stem, tables[SITES.name]))
            self._session.message.emit(" ".join(warnings))
            added = [name for name in self._network().of(SITES) if name not in before.groups]
            if len(added) == 1:
                self._change_group(added[0])

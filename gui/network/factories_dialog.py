"""What the question how many warehouses needs besides, when factories supply them."""

from __future__ import annotations

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox, QFormLayout, QHBoxLayout, QWidget

from geoplan.results.frames import names_of
from geoplan.study import Scenario
from geoplan.wording import listed, shortened

from .. import widgets
from ..model.demand import priced_per
from ..model.document import Edit
from ..model.network.from_warehouses import FACTORIES, Terms, known_terms, with_factories
from ..session import Session
from .edit_dialog import EditDialog, text_field, typed

ABOUT = (
    "Goods travel from a factory or supplier to a warehouse, and on to the customers. Each factory "
    "stays open and can supply everything, until you say otherwise in the tab Lanes."
)
LEFT_OUT = 2


class FactoriesDialog(EditDialog):
    import_requested = Signal()
    typing_requested = Signal()

    def __init__(
        self, session: Session, scenario: Scenario, parent: QWidget, *, before_solving: bool = False
    ) -> None:
        super().__init__("Factories and suppliers", "Solve", parent)
        self._session, self._scenario = session, scenario
        options, terms = scenario.options, known_terms(session.study, scenario)
        self.known = widgets.label(role="good", wrap=False)
        self.import_button = widgets.button("Import a file…", self.import_requested.emit)
        self.type_button = widgets.button("Type in…", self.typing_requested.emit)
        self.inbound = text_field("Supplying a warehouse costs", terms.inbound)
        self.delivery = text_field("Delivery costs", terms.delivery)
        self.max_open = text_field("Warehouses at most", terms.max_open, "No limit")
        self.body.addWidget(widgets.label(ABOUT, "muted"))
        self.body.addLayout(form := QFormLayout())
        form.addRow("Factories or suppliers", sources := QHBoxLayout())
        for button in (self.import_button, self.type_button):
            button.setAutoDefault(False)
            sources.addWidget(button)
        form.addRow("", self.known)
        price = f"{options.get('currency', '')} per {priced_per(options.get('demand_unit'))}-km"
        for box in (self.inbound, self.delivery):
            form.addRow(box.accessibleName(), row := QHBoxLayout())
            row.addWidget(box, 1)
            row.addWidget(widgets.label(price.strip(), "muted", wrap=False))
        form.addRow(self.max_open.accessibleName(), self.max_open)
        self.at_factories = QCheckBox("A new warehouse may also stand at a factory")
        self.at_factories.setChecked(terms.at_factories)
        form.addRow(self.at_factories)
        form.setRowVisible(self.at_factories, terms.at_factories)
        if before_solving:
            skip = self.buttons.addButton("Leave them out", QDialogButtonBox.ButtonRole.ResetRole)
            skip.clicked.connect(lambda: self.done(LEFT_OUT))
        session.changed.connect(self._name_factories)
        self._name_factories()

    def typed_edit(self) -> Edit:
        inbound, delivery, max_open = map(typed, (self.inbound, self.delivery, self.max_open))
        terms = Terms(inbound, delivery, max_open, self.at_factories.isChecked())
        return with_factories(self._session.study, self._scenario, terms, self.decimal)

    def label_of(self, column: str) -> str:
        return "A cost"

    def _name_factories(self) -> None:
        table = self._session.study.tables.get(FACTORIES.name)
        names = [] if table is None else list(names_of(table))
        self.known.setText(f"✓ {shortened(listed(names, 3), 44)}" if len(names) else "")
        if len(names):
            self.problem.hide()
            self.inbound.setFocus()

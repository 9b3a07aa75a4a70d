"""Asks where new sites may stand, and what one would cost."""

from __future__ import annotations

import math
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QLineEdit, QWidget

from geoplan.analyses import get_analysis
from geoplan.errors import GeoplanError, InputError
from geoplan.study import Scenario
from geoplan.tables.schema import Column
from geoplan.tables.specs import FIXED_COST
from geoplan.wording import counted

from .. import widgets
from ..model import suggested_sites
from ..model.context_layers import context_tables, sounds_protected
from ..model.form_words import in_form_words
from ..model.questions import question_of
from ..model.suggested_sites import Wish
from ..model.tables.columns import editable_text
from ..model.tables.typical_values import typical_values
from ..model.wording import words
from ..session import Session
from ..widgets import dialogs
from ..widgets.drop_down import DropDown
from .fields import typed_number

OWN_ONLY = 2
_IMPORT = object()
_SOURCES = {
    "In towns, or on a grid where towns are few": None,
    "In towns": "towns",
    "On a grid": "grid",
    "At my customers' places": "customers",
}


class SuggestDialog(QDialog):
    """Accepted once the sites are in the study. It ends with `OWN_ONLY` if none are wanted."""

    layer_wanted = Signal()

    def __init__(
        self, session: Session, scenario: Scenario, parent: QWidget, *, before_solving: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Suggest sites")
        self.setMinimumWidth(520)
        self._session, self._scenario = session, scenario
        self._options = {option.name: option for option in get_analysis("candidates").options}
        question = question_of(scenario)
        count = (question and question.candidates) or self._options["count"].default
        self.count, self.keep_away = QLineEdit(str(count)), QLineEdit("0")
        self.source = DropDown("Where")
        self.source.offer(_SOURCES.items(), None)
        self.layers = {"within": DropDown("Only inside"), "outside": DropDown("Keep out of")}
        self._chosen = {
            "outside": next(filter(sounds_protected, context_tables(session.study)), "")
        }
        self.figures = {
            c: self._box(c) for c in suggested_sites.figures_to_ask(session.study, scenario)
        }
        self.problem = widgets.label(role="bad box")
        self.problem.hide()
        self._form = QFormLayout()
        self._lay_out(before_solving and "sites" in session.study.inputs_of(scenario))
        for name, chooser in self.layers.items():
            chooser.chosen.connect(partial(self._choose_layer, name))
        self._offer_layers()

    def _box(self, column: Column) -> QLineEdit:
        """It starts from the figure of the earlier suggestion. Today's rents may be sunk costs."""
        box = QLineEdit()
        sites = self._session.study.inputs_of(self._scenario).get("sites")
        if sites is not None and (earlier := suggested_sites.is_suggested(sites)).any():
            box.setText(editable_text(typical_values(sites[earlier], [column])[column.name]))
        elif column is FIXED_COST:
            box.setText(editable_text(self._session.new_rent))
        box.setPlaceholderText(
            "No limit" if column.unlimited else "For the same period as the demand"
        )
        return box

    def _lay_out(self, offer_own: bool) -> None:
        form, options = self._form, self._scenario.options
        for column, box in self.figures.items():
            label = "Rent" if column is FIXED_COST else words(column.name)
            unit = options.get("currency" if column is FIXED_COST else "demand_unit")
            form.addRow(widgets.caption(f"{label} of a new site{f', {unit}' if unit else ''}"), box)
        form.addRow("Where", self.source)
        form.addRow("Only inside", self.layers["within"])
        form.addRow("Keep out of", self.layers["outside"])
        form.addRow("By at least, km", self.keep_away)
        form.addRow("Places to choose from", self.count)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        suggest = buttons.addButton("Suggest", QDialogButtonBox.ButtonRole.AcceptRole)
        suggest.setProperty("role", "primary")
        if offer_own:
            own = buttons.addButton("Use only my own", QDialogButtonBox.ButtonRole.ResetRole)
            own.clicked.connect(lambda: self.done(OWN_ONLY))
        buttons.accepted.connect(self._suggest)
        buttons.rejected.connect(self.reject)
        text = (
            "geoplan suggests places near your demand. Solving chooses only among them, "
            "so more places may give a better plan."
        )
        layout = widgets.column(self, margin=16)
        layout.addWidget(widgets.label("Where may new sites stand?", "title"))
        layout.addWidget(widgets.label(text, "muted"))
        layout.addLayout(form)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)
        suggest.setDefault(True)

    def _offer_layers(self) -> None:
        layers = [(name, name) for name in context_tables(self._session.study)]
        for name, nothing in (("within", "Anywhere"), ("outside", "Nothing")):
            choices = [(nothing, ""), *layers, ("Import a layer…", _IMPORT)]
            self.layers[name].offer(choices, self._chosen.get(name, ""))
        self.keep_away.setEnabled(bool(self._chosen.get("outside")))

    def _choose_layer(self, name: str, layer: object) -> None:
        if layer is _IMPORT:
            before = context_tables(self._session.study)
            self.layer_wanted.emit()
            after = context_tables(self._session.study).items()
            new = (table for table, frame in after if frame is not before.get(table))
            layer = next(new, self._chosen.get(name, ""))
        self._chosen[name] = str(layer)
        self._offer_layers()

    def _wish(self) -> Wish:
        figures = {}
        for column, box in self.figures.items():
            box.setFocus()
            if not box.text().strip() and not column.unlimited:
                raise InputError("What would a new site cost?", "Type 0 if it costs nothing.")
            figures[column.name] = typed_number(box.text()) if box.text().strip() else math.nan
            if figures[column.name] < 0:
                raise InputError("This is too small.", "Use 0 or more.", value=box.text())
        options = {"source": _SOURCES[self.source.currentText()]}
        for name, box in (("keep_away", self.keep_away), ("count", self.count)):
            if box.isEnabled() and box.text().strip():
                box.setFocus()
                options[name] = self._options[name].check(typed_number(box.text()))
        return Wish(options, {key: name for key, name in self._chosen.items() if name}, figures)

    def _suggest(self) -> None:
        session, scenario = self._session, self._session.study.scenario(self._scenario.name)
        try:
            study, wish = session.study, self._wish()
            work = partial(suggested_sites.suggest, study, scenario, wish)
            found = dialogs.wait_for(self, "Looking for sites…", work)
            session.apply(suggested_sites.with_suggested(study, scenario, found, wish))
        except GeoplanError as error:
            widgets.set_text(self.problem, in_form_words(str(error), Scenario("", "candidates")))
            return
        session.message.emit(f"Suggested {counted(len(found.layer('sites')), 'site')}.")
        self.accept()

"""The short form: only what one question needs, in plain words."""

from __future__ import annotations

from dataclasses import replace
from functools import partial
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLabel

from geoplan.analyses import get_analysis
from geoplan.analyses.demand_options import rate_scale
from geoplan.analyses.options import Option
from geoplan.study import Scenario, Study
from geoplan.wording import counted

from .. import widgets
from ..model import answers, suggested_sites
from ..model.declarations import option_applies, unit_text
from ..model.demand import priced_per
from ..model.form_words import option_help
from ..model.network.from_warehouses import FACTORIES
from ..model.questions import NEW_RENT, WAREHOUSES, Ask, Question
from ..model.scenarios import new_scenario
from ..session import Session
from .fields import ChoiceField, Field, NumberField, TextField, field_for
from .form import FieldGrid
from .table_part import TablePart

_FACTORIES = "We also have factories or suppliers"
_NEEDED = "The answer depends on this. Please fill it in."


class QuestionForm(FieldGrid):
    """A setting that was given in the full form shows here too, so that none acts unseen."""

    typing_requested = Signal(str, tuple)
    table_requested = Signal(str)
    suggestion_requested = Signal()
    factories_requested = Signal()

    def __init__(self, session: Session, question: Question) -> None:
        super().__init__(session, get_analysis(question.analysis))
        self.question = question
        self.parts: dict[str, TablePart] = {}
        self._asks = {ask.option: ask for ask in question.asks}
        self._table_of: dict[str, str] = {}
        declared = {option.name: option for option in self.analysis.options}
        declared |= {NEW_RENT.name: NEW_RENT}
        for number, part in enumerate(question.parts, 1):
            self._add_heading(f"{number}. {part.heading}", "strong")
            if part.table:
                self._add_table(part.table, part.columns)
            for ask in part.asks:
                self._table_of[ask.option] = part.table
                self._add_field(_field(declared.pop(ask.option), ask), ask.label)
        if question is WAREHOUSES:
            self.suppliers = widgets.button(_FACTORIES, self.factories_requested.emit, "link")
            self._add_row("", self.suppliers, "")
        self._others: QLabel = self._add_heading("Also set", "strong")
        self._unasked = declared

    def refresh(self) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is None or scenario.analysis != self.analysis.name:
            return
        for part in self.parts.values():
            part.refresh()
        if self.question is WAREHOUSES:
            known = counted(len(study.tables.get(FACTORIES.name, ())), "site")
            has_some = FACTORIES.name in study.tables
            self.suppliers.setText(
                f"Count your factories too ({known})" if has_some else _FACTORIES
            )
        preset = {**new_scenario("", scenario.analysis).options, **self.question.preset}
        others = {
            n for n, v in scenario.options.items() if n not in self._asks and v != preset.get(n)
        }
        for name in sorted(others & set(self._unasked)):
            option = self._unasked.pop(name)
            self._add_field(field_for(option), "" if option.kind == "flag" else option.label)
        self._others.setVisible(bool(others))
        for name, field in self.fields.items():
            self._show_field(field, name in others or self._is_asked(name, study, scenario))
            self._describe(field, study, scenario)
            field.display(self._value(name, study, scenario), study, scenario)

    def unanswered(self) -> list[TablePart | Field]:
        """The parts and fields that must still be filled in. The first one says so."""
        study, scenario = self._session.study, self._session.scenario
        if scenario is None:
            return []
        present = study.inputs_of(scenario)
        lacking = [i.name for i in self.analysis.inputs if i.required and i.name not in present]
        open_parts: list[TablePart | Field] = [self.parts[n] for n in lacking if n in self.parts]
        open_parts += [
            self.fields[name]
            for name, ask in self._asks.items()
            if self._is_asked(name, study, scenario) and answers.is_unanswered(ask, study, scenario)
        ]
        for first in open_parts[:1]:
            widgets.set_text(first.problem, _NEEDED)
        return open_parts

    def _value(self, name: str, study: Study, scenario: Scenario) -> Any:
        if name != NEW_RENT.name:
            return scenario.options.get(name)
        sites = study.inputs_of(scenario).get("sites")
        if sites is None or not suggested_sites.is_suggested(sites).any():
            return self._session.new_rent
        return suggested_sites.suggested_rent(study, scenario)

    def _is_asked(self, name: str, study: Study, scenario: Scenario) -> bool:
        if name not in self._asks:
            return False
        table, tables = self._table_of[name], study.inputs_of(scenario)
        if name == NEW_RENT.name:
            return "sites" not in tables or not suggested_sites.is_own_list(tables["sites"])
        if name == "capacity" and "vehicle_types" in tables:
            return name in scenario.options
        applies = option_applies(self.fields[name].option, self.analysis.options, scenario.options)
        return applies and (not table or table in tables)

    def _describe(self, field: Field, study: Study, scenario: Scenario) -> None:
        name, options = field.option.name, scenario.options
        unit = unit_text(field.option, study, scenario)
        if isinstance(field, NumberField) and name == "rate":
            field.scale = rate_scale(options.get("demand_unit"))
            step = unit_text(replace(field.option, unit="km or minutes"), study, scenario)
            unit = (
                f"{options.get('currency', '')} per {priced_per(options.get('demand_unit'))}-{step}"
            )
        elif isinstance(field, NumberField) and name == "cover":
            field.scale, unit = 100, "%"
        elif name in ("capacity", "distance_cost", NEW_RENT.name):
            unit = options.get("demand_unit" if name == "capacity" else "currency", "")
        widgets.set_text(field.unit, unit.strip())

    def _add_table(self, name: str, columns: tuple[str, ...]) -> None:
        suggests = name == "sites" and bool(self.question.candidates)
        self.parts[name] = part = TablePart(self._session, name, suggests=suggests)
        part.import_requested.connect(partial(self.import_requested.emit, name))
        part.typing_requested.connect(partial(self.typing_requested.emit, name, columns))
        part.table_requested.connect(self.table_requested)
        part.suggestion_requested.connect(self.suggestion_requested)
        self._add_row("", part, "")

    def _add_field(self, field: Field, label: str) -> None:
        self.fields[field.option.name] = field
        field.edited.connect(partial(self._set, field.option.name))
        is_asked = field.option.name in self._asks
        self._add_row(
            label, field, "" if is_asked else option_help(field.option, self.analysis.name)
        )

    def _set(self, name: str, value: Any) -> None:
        scenario = self._session.scenario
        if scenario is not None and scenario.analysis == self.analysis.name:
            self.fields[name].problem.hide()
            if name == NEW_RENT.name:
                self._set_rent(scenario, value)
            else:
                self._session.apply(answers.answer(self._session.study, scenario, name, value))

    def _set_rent(self, scenario: Scenario, rent: float | None) -> None:
        session = self._session
        session.new_rent = rent
        if rent is not None:
            session.apply(suggested_sites.set_suggested_rent(session.study, scenario, rent))
        self.refresh()


def _field(option: Option, ask: Ask) -> Field:
    if option.kind in ("choice", "column", "file"):
        return ChoiceField(option, ask)
    is_number = option.kind in ("integer", "number") or option.name == "rate"
    return NumberField(option, ask.blank) if is_number else TextField(option, ask.blank)

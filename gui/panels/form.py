"""An analysis's form, made from its declaration."""

from __future__ import annotations

from functools import partial
from typing import Any

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QCheckBox, QGridLayout, QLabel, QWidget

from geoplan.analyses.declaration import Analysis, Input
from geoplan.study import Scenario, Study

from .. import widgets
from ..model import scenarios
from ..model.declarations import option_applies, unit_text
from ..model.form_words import option_help
from ..model.wording import words
from ..session import Session
from ..widgets.drop_down import DropDown
from .fields import Field, field_for

LABEL_WIDTH = 104
_IMPORT = object()


class FieldGrid(QWidget):
    """Labelled fields under headings: what the full form and the short one share."""

    import_requested = Signal(str)

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__()
        self.analysis = analysis
        self.fields: dict[str, Field] = {}
        self._session = session
        self._labels: dict[QWidget, QLabel] = {}
        self._grid = QGridLayout(self)
        self._grid.setContentsMargins(0, 0, 0, 0)
        self._grid.setVerticalSpacing(5)
        self._grid.setColumnStretch(1, 1)

    def refresh(self) -> None:
        raise NotImplementedError

    def commit(self) -> list[Field]:
        """Take what is still being typed. Returns the fields that hold no valid value."""
        return [f for f in list(self.fields.values()) if not f.isHidden() and not f.commit()]

    def _show_field(self, field: QWidget, shown: bool) -> None:
        for widget in (field, self._labels.get(field, field)):
            widget.setVisible(shown)

    def _add_heading(self, text: str, role: str = "heading") -> QLabel:
        heading = widgets.label(words(text), role)
        heading.setContentsMargins(0, 8, 0, 0)
        self._grid.addWidget(heading, self._grid.rowCount(), 0, 1, 2)
        return heading

    def _add_row(self, text: str, editor: QWidget, help: str) -> None:
        row = self._grid.rowCount()
        editor.setToolTip(widgets.tip(help))
        editor.setProperty("help", help)
        if not text:
            self._grid.addWidget(editor, row, 0, 1, 2)
            return
        self._labels[editor] = label = widgets.label(text)
        label.setFixedWidth(LABEL_WIDTH)
        label.setToolTip(editor.toolTip())
        self._grid.addWidget(label, row, 0)
        self._grid.addWidget(editor, row, 1, Qt.AlignmentFlag.AlignVCenter)


class Form(FieldGrid):
    """Advanced settings and a network's unused tables stay folded away."""

    def __init__(self, session: Session, analysis: Analysis) -> None:
        super().__init__(session, analysis)
        self.inputs: dict[str, DropDown] = {}
        self.more = QCheckBox("Show all settings")
        self._headings: dict[str, QLabel] = {}
        if analysis.inputs:
            self._headings["Tables"] = self._add_heading("Tables")
        for wanted in analysis.inputs:
            self.inputs[wanted.name] = chooser = DropDown(f"{words(wanted.name)} table")
            chooser.chosen.connect(partial(self._choose_table, wanted.name))
            self._add_row(words(wanted.name), chooser, _describe(wanted))
        for group in dict.fromkeys(option.group for option in analysis.options):
            self._headings[group] = self._add_heading(group)
            first = True
            for option in (option for option in analysis.options if option.group == group):
                self.fields[option.name] = field = field_for(option)
                field.edited.connect(partial(self._set, option.name))
                text = option_help(option, analysis.name)
                named = option.kind == "flag" or (option.label == group and first)
                self._add_row("" if named else option.label, field, text)
                first = False
        self._grid.addWidget(self.more, self._grid.rowCount(), 0, 1, 2)
        self.more.setVisible(any(option.advanced for option in analysis.options))
        self.more.toggled.connect(self.refresh)

    def refresh(self) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is None or scenario.analysis != self.analysis.name:
            return
        for wanted in self.analysis.inputs:
            self._offer_tables(study, scenario, wanted)
        groups = {"Tables"}
        for name, field in self.fields.items():
            option, value = field.option, scenario.options.get(name)
            field.display(value, study, scenario)
            field.unit.setText(unit_text(option, study, scenario))
            wanted_here = option_applies(option, self.analysis.options, scenario.options)
            shown = value is not None or (
                wanted_here and (self.more.isChecked() or not option.advanced)
            )
            self._show_field(field, shown)
            groups.update([option.group] * shown)
        for group, heading in self._headings.items():
            heading.setVisible(group in groups)

    def _offer_tables(self, study: Study, scenario: Scenario, wanted: Input) -> None:
        current = scenario.table_for(wanted.name)
        if current not in study.tables and not scenario.tables.get(wanted.name):
            current = ""
        choices: list[tuple[str, Any]] = [("Missing" if wanted.required else "None", "")]
        choices += [(f"{name} ({len(frame):,})", name) for name, frame in study.tables.items()]
        if current and current not in study.tables:
            choices.append((f"{current} (missing)", current))
        chooser = self.inputs[wanted.name]
        chooser.offer([*choices, ("Import a file…", _IMPORT)], current)
        lacking = current not in study.tables and bool(current or wanted.required)
        is_spare = wanted.in_study and not (current or wanted.required)
        self._show_field(chooser, self.more.isChecked() or not is_spare)
        widgets.set_role(self._labels[chooser], "bad" if lacking else "")

    def _set(self, name: str, value: Any) -> None:
        scenario = self._session.scenario
        if scenario is not None and scenario.analysis == self.analysis.name:
            self._session.apply(scenarios.set_options(self._session.study, scenario, {name: value}))

    def _choose_table(self, input_name: str, table: Any) -> None:
        if table is _IMPORT:
            self.refresh()
            self.import_requested.emit(input_name)
        elif (scenario := self._session.scenario) is not None:
            self._session.apply(
                scenarios.set_input_table(self._session.study, scenario, input_name, table)
            )


def _describe(wanted: Input) -> str:
    names = [
        column.name + ("" if column.required else " (optional)") for column in wanted.spec.columns
    ]
    return wanted.spec.help + (f" Columns: {', '.join(names)}." if names else "")

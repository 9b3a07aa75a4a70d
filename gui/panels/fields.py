"""The editor for each kind of option."""

from __future__ import annotations

from pathlib import Path, PureWindowsPath
from typing import Any

from pandas import DataFrame
from PySide6.QtCore import QEvent, QLocale, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from geoplan.analyses.demand_options import ONE_EACH
from geoplan.analyses.options import DOWNLOAD, Option
from geoplan.errors import InputError
from geoplan.study import Scenario, Study
from geoplan.study.paths import BUNDLED
from geoplan.tables import parse_number
from geoplan.tables.demand import demand_columns

from .. import widgets
from ..model.declarations import ROAD_SUFFIXES, number_columns, option_text
from ..model.demand import demand_in_doubt, found_demand, header_of
from ..model.form_words import in_form_words
from ..model.questions import Ask
from ..widgets import dialogs
from ..widgets.drop_down import DropDown

_BROWSE = object()


class Field(QWidget):
    """`edited` carries a checked value, or None for the default."""

    edited = Signal(object)

    def __init__(self, option: Option, editor: QWidget) -> None:
        super().__init__()
        self.option, self.editor = option, editor
        self.problem = widgets.label(role="bad")
        self.problem.hide()
        row = QHBoxLayout()
        row.addWidget(editor, 1)
        self.unit = widgets.label(role="muted", wrap=False)
        row.addWidget(self.unit)
        layout = widgets.column(self, spacing=2)
        layout.addLayout(row)
        layout.addWidget(self.problem)
        # Shown before it has a parent, it would flash up as a window and take the focus.
        self.unit.setVisible(bool(option.unit))
        editor.setAccessibleName(option.label)
        editor.setAccessibleDescription(option.help)
        self.setFocusProxy(editor)

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        raise NotImplementedError

    def commit(self) -> bool:
        """Hand over what has been typed. False if it is no valid value."""
        return True


class _Line(QLineEdit):
    def event(self, event: QEvent) -> bool:
        """With nothing typed, Undo and Redo are the study's."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.ShortcutOverride:
            keys = (QKeySequence.StandardKey.Undo, QKeySequence.StandardKey.Redo)
            if not self.isModified() and any(map(event.matches, keys)):
                return False
        return super().event(event)


class TextField(Field):
    def __init__(self, option: Option, blank: str | None = None) -> None:
        self._line = _Line()
        super().__init__(option, self._line)
        self._shown: object = _BROWSE
        usual = option_text(option, option.default) or "required" * option.required
        self._line.setPlaceholderText(usual if blank is None else blank)
        self._line.editingFinished.connect(self.commit)

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        if (shown := (scenario.name, self._text(value))) != self._shown:
            self._shown = shown
            self._line.setText(shown[1])
            self._line.setCursorPosition(0)
            self._show_problem("")

    def commit(self) -> bool:
        if not self._line.isModified():
            return True
        text = self._line.text().strip()
        try:
            value = self._value(text) if text else None
        except InputError as error:
            self._show_problem(in_form_words(f"{error.problem} {error.remedy}", None))
            return False
        self._show_problem("")
        self._line.setModified(False)
        self.edited.emit(value)
        return True

    def _text(self, value: Any) -> str:
        return option_text(self.option, value)

    def _value(self, text: str) -> Any:
        return self.option.check(text)

    def _show_problem(self, text: str) -> None:
        widgets.set_text(self.problem, text)
        widgets.set_role(self._line, "invalid" if text else "field")


class NumberField(TextField):
    """It takes a number as a spreadsheet would, and shows it `scale` times as large."""

    scale = 1

    def _text(self, value: Any) -> str:
        try:
            return f"{float(value) * self.scale:.12g}"
        except (TypeError, ValueError):
            return super()._text(value)

    def _value(self, text: str) -> Any:
        is_per_cent = self.unit.text() == "%"
        number = typed_number(text.removesuffix("%") if is_per_cent else text)
        if is_per_cent and not 0 < number <= 100:
            raise InputError("This is no share.", "Use more than 0, and at most 100.")
        if number < 0:
            raise InputError("This is too small.", "Use 0 or more.")
        return self.option.check(f"{number / self.scale:.12g}")


def typed_number(text: str) -> float:
    """Numbers are shown with a point, so a typed point is always a decimal one."""
    return parse_number(text.strip(), decimal=QLocale().decimalPoint() if "," in text else ".")


class FlagField(Field):
    def __init__(self, option: Option) -> None:
        self._box = QCheckBox(widgets.caption(option.label))
        super().__init__(option, self._box)
        self._box.clicked.connect(
            lambda on: self.edited.emit(None if on == bool(option.default) else on)
        )

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        self._box.setChecked(bool(self.option.default if value is None else value))


class ChoiceField(Field):
    """A keyword, a column of a table, or a file. An `ask` gives it the short form's words."""

    def __init__(self, option: Option, ask: Ask | None = None) -> None:
        self._ask = ask
        self._list = DropDown(option.label)
        super().__init__(option, self._list)
        self._value: Any = None
        self._choices: list[tuple[str, Any]] = []
        self._list.chosen.connect(self._choose)

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        option = self.option
        self._value = option.default if value is None else value
        if option.kind == "file":
            choices = self._files()
        elif option.kind == "column":
            choices = self._columns(study.inputs_of(scenario).get(option.table or ""))
        elif self._ask:
            choices = [(text, keyword) for keyword, text in self._ask.choices.items()]
        else:
            choices = [("Automatic", None)] if option.default is None else []
            choices += [(option_text(option, keyword), keyword) for keyword in option.choices]
        if all(self._value != known for _, known in choices):
            text = str(value)
            if option.kind == "file":
                text = PureWindowsPath(text.removeprefix(BUNDLED)).name
            choices.insert(1, (text, value))
        self._choices = choices
        self._list.offer(choices, self._value)

    def _files(self) -> list[tuple[str, Any]]:
        choices: list[tuple[str, Any]] = [("None", None), ("Choose a file…", _BROWSE)]
        if self._ask:
            choices = [(self._ask.blank, None), ("Along the roads of a file…", _BROWSE)]
        return choices + [("Download from OpenStreetMap", DOWNLOAD)] * (self.option.name == "roads")

    def _columns(self, frame: DataFrame | None) -> list[tuple[str, Any]]:
        if frame is None:
            return [("Automatic", None)]
        columns = [(header_of(frame, name), name) for name in number_columns(frame)]
        if self.option.name != "weight":
            return [("Automatic", None), *columns]
        one_each = "None: 1 each"
        if found := found_demand(frame):
            automatic = f"{header_of(frame, found)} (found)"
        elif demand_columns(frame) or (self._ask and demand_in_doubt(frame)):
            automatic = "Choose a column"
        else:
            return [(one_each, None), *columns]
        return [(automatic, None), *columns, (one_each, ONE_EACH)]

    def _choose(self, value: Any) -> None:
        if value is _BROWSE:
            kinds = dialogs.file_filter("Roads", ROAD_SUFFIXES)
            paths: list[Path] = dialogs.choose_files(self, self.option.label, kinds)
            value = str(paths[0]) if paths else self._value
            self._list.offer(self._choices, self._value)
        if value != self._value:
            self.edited.emit(None if value == self.option.default else value)


def field_for(option: Option) -> Field:
    if option.kind == "flag":
        return FlagField(option)
    return ChoiceField(option) if option.kind in ("choice", "column", "file") else TextField(option)

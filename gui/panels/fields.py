"""The editor for each kind of option."""

from __future__ import annotations

from pathlib import Path, PureWindowsPath
from typing import Any

from PySide6.QtCore import QEvent, Signal
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QCheckBox, QHBoxLayout, QLineEdit, QWidget

from geoplan.analyses.demand_options import ONE_EACH
from geoplan.analyses.options import DOWNLOAD, Option
from geoplan.errors import InputError
from geoplan.study import Scenario, Study
from geoplan.study.paths import BUNDLED
from geoplan.tables import find_column
from geoplan.tables.demand import demand_columns

from .. import widgets
from ..model.declarations import ROAD_SUFFIXES, number_columns, option_text
from ..model.form_words import in_form_words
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
        if option.unit:
            row.addWidget(self.unit)
        layout = widgets.column(self, spacing=2)
        layout.addLayout(row)
        layout.addWidget(self.problem)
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
    def __init__(self, option: Option) -> None:
        self._line = _Line()
        super().__init__(option, self._line)
        self._shown: object = _BROWSE
        blank = "required" if option.required else ""
        self._line.setPlaceholderText(option_text(option, option.default) or blank)
        self._line.editingFinished.connect(self.commit)

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        if (scenario.name, value) != self._shown:
            self._shown = (scenario.name, value)
            self._line.setText(option_text(self.option, value))
            self._line.setCursorPosition(0)
            self._show_problem("")

    def commit(self) -> bool:
        if not self._line.isModified():
            return True
        text = self._line.text().strip()
        try:
            value = self.option.check(text) if text else None
        except InputError as error:
            self._show_problem(in_form_words(f"{error.problem} {error.remedy}", None))
            return False
        self._show_problem("")
        self._line.setModified(False)
        self.edited.emit(value)
        return True

    def _show_problem(self, text: str) -> None:
        widgets.set_text(self.problem, text)
        widgets.set_role(self._line, "invalid" if text else "field")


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
    """A keyword, a column of a table, or a file."""

    def __init__(self, option: Option) -> None:
        self._list = DropDown(option.label)
        super().__init__(option, self._list)
        self._value: Any = None
        self._choices: list[tuple[str, Any]] = []
        self._list.chosen.connect(self._choose)

    def display(self, value: Any, study: Study, scenario: Scenario) -> None:
        option = self.option
        self._value = option.default if value is None else value
        choices: list[tuple[str, Any]] = [(option_text(option, c), c) for c in option.choices]
        automatic = "Automatic"
        if option.kind == "column":
            frame = study.inputs_of(scenario).get(option.table or "")
            choices = [] if frame is None else [(name, name) for name in number_columns(frame)]
            if option.name == "weight" and frame is not None:
                if find_column(frame, "demand") or demand_columns(frame):
                    choices.append(("None: 1 each", ONE_EACH))
                else:
                    automatic = "None: 1 each"
        if option.kind == "file":
            choices = [("None", None), ("Choose a file…", _BROWSE)]
            choices += [("Download from OpenStreetMap", DOWNLOAD)] * (option.name == "roads")
        elif option.default is None:
            choices.insert(0, (automatic, None))
        if all(self._value != known for _, known in choices):
            text = str(value)
            if option.kind == "file":
                text = PureWindowsPath(text.removeprefix(BUNDLED)).name
            choices.insert(1, (text, value))
        self._choices = choices
        self._list.offer(choices, self._value)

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

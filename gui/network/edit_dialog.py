"""What the forms of a lane and of a group share."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from PySide6.QtCore import QLocale
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QLineEdit, QWidget

from geoplan.errors import InputError

from .. import widgets
from ..model.document import Edit
from ..widgets.drop_down import DropDown


class EditDialog(QDialog):
    """Stays open while its `edit` is refused, and says why. Its fields go into `body`."""

    def __init__(self, title: str, verb: str, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.edit: Callable[[], Edit]
        self.body = widgets.column()
        self.problem = widgets.label(role="bad box")
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        done = self.buttons.addButton(verb, QDialogButtonBox.ButtonRole.AcceptRole)
        done.setProperty("role", "primary")
        layout = widgets.column(self, margin=16)
        layout.addStrut(470)
        layout.addLayout(self.body, 1)
        layout.addWidget(self.problem)
        layout.addWidget(self.buttons)
        self.problem.hide()
        done.setDefault(True)
        self.buttons.accepted.connect(lambda: self._finish(self.typed_edit))
        self.buttons.rejected.connect(self.reject)

    def typed_edit(self) -> Edit:
        raise NotImplementedError

    def label_of(self, column: str) -> str:
        raise NotImplementedError

    @property
    def decimal(self) -> str:
        return QLocale().decimalPoint()

    def offer_removal(self, text: str, make: Callable[[], Edit]) -> None:
        button = self.buttons.addButton(text, QDialogButtonBox.ButtonRole.ResetRole)
        button.clicked.connect(lambda: self._finish(make))

    def _finish(self, make: Callable[[], Edit]) -> None:
        try:
            make()
        except InputError as error:
            where = f"{self.label_of(error.column)}: " if error.column else ""
            widgets.set_text(self.problem, f"{where}{error.problem} {error.remedy}")
            self.resize(self.width(), max(self.height(), self.heightForWidth(self.width())))
        else:
            self.edit = make
            self.accept()


def text_field(name: str, text: str, empty: str = "", help: str = "") -> QLineEdit:
    """`empty` says what no text means."""
    box = QLineEdit(text)
    box.setAccessibleName(name)
    box.setPlaceholderText(empty)
    box.setToolTip(widgets.tip(help))
    return box


def choice_field(name: str, choices: Iterable[tuple[str, str]], current: str) -> DropDown:
    """A value that is not among the choices is kept."""
    box, texts = DropDown(name), {value: text for text, value in choices}
    texts.setdefault(current, current)
    box.offer([(text, value) for value, text in texts.items()], current)
    return box


def typed(box: QLineEdit | DropDown) -> str:
    return box.text().strip() if isinstance(box, QLineEdit) else str(box.value)

"""When the question how many warehouses goes on to ask about factories."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QDialog, QWidget

from ..model.network.from_warehouses import FACTORIES, has_unused_factories
from ..model.questions import WAREHOUSES, question_of
from ..session import Session
from .factories_dialog import LEFT_OUT, FactoriesDialog

TO_TYPE = ("Name", "Town", "Postcode", "Country")


class FactoriesStep(QObject):
    import_requested = Signal(str)
    typing_requested = Signal(str, tuple)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._widget = session, parent
        self._declined: set[str] = set()
        session.leaving.connect(self._declined.clear)

    def before_solving(self) -> bool:
        """Factories that were imported must not be passed over in silence. False if cancelled."""
        study, scenario = self._session.study, self._session.scenario
        if scenario is None or question_of(scenario) is not WAREHOUSES:
            return True
        is_due = has_unused_factories(study) and scenario.name not in self._declined
        return not is_due or self.ask(before_solving=True)

    def ask(self, *, before_solving: bool = False) -> bool:
        """False if cancelled."""
        if (scenario := self._session.scenario) is None:
            return False
        dialog = FactoriesDialog(
            self._session, scenario, self._widget, before_solving=before_solving
        )
        dialog.import_requested.connect(lambda: self.import_requested.emit(FACTORIES.name))
        dialog.typing_requested.connect(lambda: self.typing_requested.emit(FACTORIES.name, TO_TYPE))
        outcome = dialog.exec()
        if outcome == QDialog.DialogCode.Accepted:
            self._session.apply(dialog.edit())
        elif outcome == LEFT_OUT:
            self._declined.add(scenario.name)
        dialog.deleteLater()
        return bool(outcome)

"""When to ask where new sites may stand."""

from __future__ import annotations

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from ..model.context_layers import LAYER
from ..model.questions import question_of
from ..model.sites import PICK
from ..model.suggested_sites import can_suggest, is_own_list, is_suggested
from ..session import Session
from .suggest_dialog import OWN_ONLY, SuggestDialog


class Suggester(QObject):
    layer_wanted = Signal(str)

    def __init__(self, session: Session, parent: QWidget) -> None:
        super().__init__(parent)
        self._session, self._widget = session, parent
        self._declined: set[str] = set()
        session.leaving.connect(self._declined.clear)

    def suggest(self, *, before_solving: bool = False) -> int:
        if (scenario := self._session.scenario) is None:
            return 0
        dialog = SuggestDialog(self._session, scenario, self._widget, before_solving=before_solving)
        dialog.layer_wanted.connect(lambda: self.layer_wanted.emit(LAYER.name))
        outcome = dialog.exec()
        dialog.deleteLater()
        return outcome

    def before_solving(self) -> bool:
        """Today's sites alone would answer that nothing is to be gained. False if cancelled."""
        study, scenario = self._session.study, self._session.scenario
        question = question_of(scenario)
        if not (scenario and question and question.candidates and can_suggest(study, scenario)):
            return True
        name, sites = scenario.table_for("sites"), study.inputs_of(scenario).get("sites")
        is_current = scenario.name in study.results and scenario.name not in study.outdated
        is_settled = is_current or scenario.options.get(PICK)
        has_enough = sites is not None and (is_suggested(sites).any() or is_own_list(sites))
        if is_settled or name in self._declined or has_enough:
            return True
        if (outcome := self.suggest(before_solving=True)) == OWN_ONLY:
            self._declined.add(name)
        return bool(outcome)

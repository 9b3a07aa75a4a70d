"""The left side: which scenario, which analysis, its form, and Solve."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QHBoxLayout, QInputDialog, QMenu, QToolButton, QWidget

from geoplan.analyses import get_analysis
from geoplan.study import Scenario

from .. import widgets
from ..model import scenarios
from ..model.declarations import MAIN_ANALYSIS, analyses
from ..model.document import Edit
from ..model.form_words import in_form_words
from ..session import Session
from ..solving.solver import Solver
from ..widgets.drop_down import DropDown
from .fields import Field
from .form import Form
from .solve_bar import SolveBar


class ScenarioPanel(QWidget):
    import_requested = Signal(str)

    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session, self._solver = session, solver
        self.form: Form | None = None
        self.scenarios = DropDown("Scenario")
        self.scenarios.setPlaceholderText("No scenario yet")
        self.scenarios.chosen.connect(session.document.choose)
        self.analysis = DropDown("Analysis")
        self.analysis.setPlaceholderText("Choose an analysis")
        self.analysis.chosen.connect(self._set_analysis)
        self.add_button, self.menu_button = QToolButton(), QToolButton()
        self.menu_button.setProperty("role", "menu")
        self.menu_button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
        self.menu_button.setMenu(QMenu(self))
        self.menu_button.setToolTip("Rename or delete this scenario")
        self.menu_button.setAccessibleName("Scenario menu")
        self.bar = SolveBar(session, solver)
        self.bar.solve_requested.connect(self.solve)
        self._about, self._help = widgets.label(role="muted"), widgets.label(role="info box")
        self._help.hide()
        self._lay_out()
        session.changed.connect(self.refresh)
        application = QApplication.instance()
        assert isinstance(application, QApplication)
        application.focusChanged.connect(self._explain)
        self.refresh()

    def refresh(self) -> None:
        scenario = self._session.scenario
        names = scenarios.scenario_names(self._session.study)
        self.scenarios.offer([(name, name) for name in names], scenario and scenario.name)
        self.scenarios.explain(scenario.name if scenario else "")
        name = scenario.analysis if scenario else None
        self.analysis.offer([(analysis.title, analysis.name) for analysis in analyses()], name)
        if name != (self.form.analysis.name if self.form else None):
            self._replace_form(scenario)
        if self.form is not None:
            self.form.refresh()

    def commit(self) -> list[Field]:
        return self.form.commit() if self.form else []

    def solve(self) -> None:
        if invalid := self.commit():
            invalid[0].setFocus()
            self._area.ensureWidgetVisible(invalid[0].problem)
        else:
            self._solver.solve()

    def add(self) -> None:
        """A copy of the current scenario, to vary."""
        study, scenario = self._session.study, self._session.scenario
        self._session.apply(
            scenarios.copy_scenario(study, scenario or scenarios.new_scenario("", MAIN_ANALYSIS))
        )

    def rename(self) -> None:
        if (scenario := self._session.scenario) is not None:
            name, agreed = QInputDialog.getText(self, "Rename", "Scenario:", text=scenario.name)
            if agreed and name != scenario.name:
                edit = scenarios.rename_scenario(self._session.study, scenario.name, name)
                self._session.apply(edit)

    def delete(self) -> None:
        if (scenario := self._session.scenario) is not None:
            study = self._session.study.without_scenario(scenario.name)
            self._session.apply(Edit("delete the scenario", study))

    def _lay_out(self) -> None:
        body = QWidget()
        self._body = widgets.column(body, margin=12, spacing=5)
        row = QHBoxLayout()
        row.setSpacing(2)
        for widget in (self.scenarios, self.add_button, self.menu_button):
            row.addWidget(widget)
        for button in (self.add_button, self.menu_button):
            button.setAutoRaise(True)
        self._body.addWidget(widgets.label("Scenario", "heading"))
        self._body.addLayout(row)
        self._body.addSpacing(6)
        for part in (widgets.label("Analysis", "heading"), self.analysis, self._about):
            self._body.addWidget(part)
        self._body.addStretch()
        layout = widgets.column(self, spacing=0)
        self._area = widgets.scrolling(body)
        layout.addWidget(self._area, 1)
        tips = widgets.column()
        tips.setContentsMargins(12, 0, 12, 4)
        tips.addWidget(self._help)
        layout.addLayout(tips)
        layout.addWidget(self.bar)
        self.setMinimumWidth(280)

    def _replace_form(self, scenario: Scenario | None) -> None:
        old, self.form = self.form, None
        if old is not None:
            old.hide()
            old.deleteLater()
        self._about.clear()
        self._help.hide()
        if scenario is not None:
            self.form = Form(self._session, get_analysis(scenario.analysis))
            self.form.import_requested.connect(self.import_requested)
            self._about.setText(in_form_words(self.form.analysis.help, scenario))
            self._body.insertWidget(self._body.count() - 1, self.form, 0, Qt.AlignmentFlag.AlignTop)

    def _set_analysis(self, name: str) -> None:
        study, scenario = self._session.study, self._session.scenario
        if scenario is None:
            first = scenarios.converted(study, scenarios.new_scenario("Scenario 1", name), name)
            self._session.apply(scenarios.add_scenario(study, first))
        else:
            self._session.apply(scenarios.set_analysis(study, scenario, name))

    def _explain(self, _left: QWidget | None, focused: QWidget | None) -> None:
        """Show the help of the setting that has the focus."""
        if focused is None or focused.window() is not self.window():
            return
        while focused is not None and not focused.property("help"):
            focused = focused.parentWidget()
        widgets.set_text(self._help, focused.property("help") if focused else "")

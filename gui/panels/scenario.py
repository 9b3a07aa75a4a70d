"""The left side: which scenario, its question or analysis, the form, and Solve."""

from __future__ import annotations

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QApplication, QHBoxLayout, QInputDialog, QMenu, QToolButton, QWidget

from geoplan.analyses import get_analysis
from geoplan.study import Scenario

from .. import widgets
from ..model import answers, scenarios
from ..model.declarations import MAIN_ANALYSIS, analyses
from ..model.document import Edit
from ..model.form_words import in_form_words
from ..model.questions import QUESTIONS, Question, question_of
from ..network.factories_step import FactoriesStep
from ..session import Session
from ..solving.solver import Solver
from ..widgets.drop_down import DropDown
from .fields import Field
from .form import FieldGrid, Form
from .question_form import QuestionForm
from .solve_bar import SolveBar
from .suggester import Suggester


class ScenarioPanel(QWidget):
    """A scenario that answers one of the questions starts in the short form."""

    import_requested = Signal(str)
    typing_requested = Signal(str, tuple)
    table_requested = Signal(str)

    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session, self._solver = session, solver
        self.form: FieldGrid | None = None
        self.suggester = Suggester(session, self)
        self.suggester.layer_wanted.connect(self.import_requested)
        self.factories = FactoriesStep(session, self)
        self.factories.import_requested.connect(self.import_requested)
        self.factories.typing_requested.connect(self.typing_requested)
        self._short, self._prefers_full = True, False
        self._shown: tuple[str | None, str | None] = (None, None)
        self._form_for: Question | str | None = None
        self.scenarios = DropDown("Scenario")
        self.scenarios.setPlaceholderText("No scenario yet")
        self.scenarios.chosen.connect(session.document.choose)
        self.analysis = DropDown("Analysis")
        self.analysis.setPlaceholderText("Choose an analysis")
        self.analysis.chosen.connect(self._set_analysis)
        self.question = DropDown("Question")
        self.question.setPlaceholderText("What do you want to know?")
        self.question.chosen.connect(self.ask)
        self.switch = widgets.button("", self._switch, "link")
        self._kind = widgets.label(role="heading")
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
        session.leaving.connect(self._forget_choice)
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
        question = question_of(scenario)
        self.question.offer([(each.title, each) for each in QUESTIONS], question)
        # The form must not change under the hands of someone who is filling it in.
        if (shown := (scenario.name if scenario else None, name)) != self._shown:
            self._shown = shown
            self._short = not self._prefers_full and (scenario is None or question is not None)
        self.question.setVisible(self._short)
        self.analysis.setVisible(not self._short)
        self._kind.setText("Question" if self._short else "Analysis")
        other_form = "Short form" if question else "Ask a question"
        self.switch.setText("Full form" if self._short else other_form)
        if (wanted := question if self._short else name) != self._form_for:
            self._replace_form(wanted, scenario)
        if self.form is not None:
            self.form.refresh()

    def commit(self) -> list[Field]:
        return self.form.commit() if self.form else []

    def solve(self) -> None:
        if self._is_ready() and self.factories.before_solving():
            self._solver.solve()

    def _solve_with_factories(self) -> None:
        if self._is_ready() and self.factories.ask():
            self._solver.solve()

    def _is_ready(self) -> bool:
        """Leads the user to whatever is still missing."""
        if invalid := self.commit():
            invalid[0].setFocus()
            self._area.ensureWidgetVisible(invalid[0].problem)
            return False
        if not isinstance(self.form, QuestionForm):
            return True
        if unanswered := self.form.unanswered():
            unanswered[0].setFocus()
            self._area.ensureWidgetVisible(unanswered[0])
            return False
        return self.suggester.before_solving()

    def ask(self, question: Question) -> None:
        session = self._session
        if question is not question_of(session.scenario):
            self._short, self._prefers_full = True, False
            session.apply(answers.ask_question(session.study, session.scenario, question))

    def suggest(self) -> None:
        self.commit()
        self.suggester.suggest()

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
        row = QHBoxLayout()
        row.addWidget(self._kind, 1)
        row.addWidget(self.switch)
        self._body.addLayout(row)
        for part in (self.question, self.analysis, self._about):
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

    def _switch(self) -> None:
        self.commit()
        self._prefers_full, self._short = self._short, not self._short
        self.refresh()

    def _forget_choice(self) -> None:
        self._prefers_full, self._shown = False, ("", "")

    def _replace_form(self, wanted: Question | str | None, scenario: Scenario | None) -> None:
        old, self.form, self._form_for = self.form, None, wanted
        if old is not None:
            old.hide()
            old.deleteLater()
        widgets.set_text(self._about, "")
        self._help.hide()
        if isinstance(wanted, Question):
            self.form = short = QuestionForm(self._session, wanted)
            short.typing_requested.connect(self.typing_requested)
            short.table_requested.connect(self.table_requested)
            short.suggestion_requested.connect(self.suggest)
            short.factories_requested.connect(self._solve_with_factories)
        elif wanted is not None:
            self.form = Form(self._session, get_analysis(wanted))
            widgets.set_text(self._about, in_form_words(self.form.analysis.help, scenario))
        if self.form is not None:
            self.form.import_requested.connect(self.import_requested)
            self._body.insertWidget(self._body.count() - 1, self.form, 0, Qt.AlignmentFlag.AlignTop)

    def _set_analysis(self, name: str) -> None:
        self._prefers_full = True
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

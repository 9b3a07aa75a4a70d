"""The right side: the answer, how sure it is, and what to do with it."""

from __future__ import annotations

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QHBoxLayout, QLabel, QWidget

from geoplan.errors import GeoplanError, InputError
from geoplan.results import Chart, Result, XYChart
from geoplan.results.wording import BEYOND_SCOPE, describe_proof
from geoplan.study import Scenario
from geoplan.wording import counted

from .. import widgets
from ..model.compare import against_optimum
from ..model.declarations import missing_inputs
from ..model.form_words import in_form_words
from ..model.next_steps import Step, next_steps
from ..model.questions import question_of
from ..model.sites import EXTRA_OUTPUTS, PICK
from ..session import Session
from ..solving.solver import Solver
from ..widgets.chart import ChartView, fitting_height
from ..widgets.drop_down import DropDown
from ..widgets.fold import Fold
from .figures import figure_cards

OUTDATED = "The tables or settings have changed since this result. Solve again."
MOST_MESSAGES = 20


class ResultsPanel(QWidget):
    row_requested = Signal(object)
    causes_requested = Signal(object)
    typing_requested = Signal(str, tuple)

    def __init__(self, session: Session, solver: Solver) -> None:
        super().__init__()
        self._session, self._solver = session, solver
        self._built: tuple[object, ...] = ()
        self.charts: list[ChartView] = []
        self.notice, self.title = widgets.label(), widgets.label(role="title")
        self.proof, self.summary = widgets.label(), widgets.label(role="decision")
        self.warnings, self.notes = Fold("warning box"), Fold("muted")
        self.rival = widgets.label(role="info box")
        self.show_row = widgets.button(
            "Show the row", lambda: self.row_requested.emit(self._error())
        )
        self.plans = DropDown("Plan on show")
        self.plans.explain("The plan that the map, the figures and the exports show.")
        self.plans.chosen.connect(session.show_plan)
        body = QWidget()
        layout = widgets.column(body, margin=12)
        self._lead = widgets.column()
        for part in (self.notice, self.show_row):
            layout.addWidget(part)
        layout.addLayout(self._lead)
        for part in (self.title, self.summary, self.proof, self.rival):
            layout.addWidget(part)
        self._details, self._steps, self._pictures, self._remarks = (
            widgets.column() for _ in range(4)
        )
        layout.addLayout(self._details)
        layout.addWidget(self.warnings)
        layout.addWidget(self.notes)
        for section in (self._steps, self._pictures, self._remarks):
            layout.addLayout(section)
        layout.addStretch(1)
        self.area = widgets.scrolling(body)
        widgets.column(self).addWidget(self.area)
        for label in (self.notice, self.summary):
            label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.setMinimumWidth(300)
        session.changed.connect(self.refresh)
        solver.changed.connect(self._refresh_notice)
        self.refresh()

    def refresh(self) -> None:
        session = self._session
        result, shown, scenario = session.document.result, session.shown, session.scenario
        self._refresh_notice()
        widgets.set_text(self.rival, self._against_optimum())
        widgets.set_text(self.proof, *_proof(shown, outdated=session.document.outdated))
        if self._built == (result, shown):
            return
        if self._built[:1] != (result,):
            self.area.verticalScrollBar().setValue(0)
        self._built = (result, shown)
        plans = (
            [(self._worded(plan.title), i) for i, plan in enumerate(result.plans)] if result else []
        )
        main = "Your plan" if scenario and scenario.options.get(PICK) else "Main result"
        main += f" ({counted(len(plans), 'other')} in this list)"
        self.plans.offer([(main, None), *plans], session.plan)
        self.plans.setVisible(bool(plans))
        widgets.set_text(self.title, self._worded(shown.title) if shown else "")
        widgets.set_text(self.summary, self._worded(shown.summary) if shown else "")
        for section in (self._details, self._steps, self._remarks):
            widgets.clear(section)
        self._show_messages(shown)
        self._show_charts(_charts(result, shown))
        if shown is not None and scenario is not None:
            self._add_details(shown)
            self._add_steps(scenario, shown)
            self._add_remarks(shown)

    def set_dark(self, dark: bool) -> None:
        for view in self.charts:
            view.set_dark(dark)

    def texts(self) -> list[str]:
        """All that the panel says."""
        return [label.text() for label in self.findChildren(QLabel) if label.isVisibleTo(self)]

    def _error(self) -> GeoplanError | None:
        scenario = self._session.scenario
        return self._solver.error(scenario) if scenario else None

    def _worded(self, text: str) -> str:
        return in_form_words(text, self._session.scenario)

    def _refresh_notice(self) -> None:
        error = self._error()
        self.show_row.setVisible(isinstance(error, InputError) and error.row is not None)
        text, role = (self._worded(str(error)), "bad box") if error else self._state()
        widgets.set_text(self.notice, text, role)

    def _state(self) -> tuple[str, str]:
        document, scenario = self._session.document, self._session.scenario
        if scenario is None:
            return "Choose a question on the left, or drop your files on this window.", "info box"
        if self._solver.is_solving(scenario.name):
            return ("Solving…" if document.result is None or document.outdated else ""), "info box"
        if missing := missing_inputs(document.study, scenario):
            if question_of(scenario):
                return "Fill in the form on the left, then press Solve.", "info box"
            if missing == ["lanes"]:
                return "Say where goods may move: add a lane in the tab Lanes.", "info box"
            return f"This analysis needs a table of {', '.join(missing)}. Import it.", "info box"
        if document.result is None:
            return "Check the settings on the left, then press Solve.", "info box"
        return OUTDATED * document.outdated, "warning box"

    def _against_optimum(self) -> str:
        scenario, shown = self._session.scenario, self._session.shown
        if not (scenario and scenario.options.get(PICK) and shown and shown.proof):
            return ""
        compared = "optimum" in shown.data or self._session.plan is not None
        if shown.proof.objective is None or self._session.document.outdated or compared:
            return ""
        return against_optimum(self._session.study, scenario, shown.proof.objective)

    def _show_messages(self, shown: Result | None) -> None:
        warnings, notes = (shown.warnings, shown.notes) if shown else ((), ())
        texts = [self._worded(warning) for warning in warnings[:MOST_MESSAGES]]
        if (unseen := len(warnings) - MOST_MESSAGES) > 0:
            texts.append(f"The report lists {unseen} more warnings.")
        self.warnings.set_messages(f"{counted(len(warnings), 'warning')} to read", texts)
        self.notes.set_messages(
            "What was assumed", [*self._session.notes_on_data(), *map(self._worded, notes)]
        )

    def _add_details(self, shown: Result) -> None:
        for cause in shown.causes[:MOST_MESSAGES]:
            self._details.addWidget(widgets.label(self._worded(cause.message), "bad box"))
            if cause.table and cause.ids:
                reveal = partial(self.causes_requested.emit, [(cause.table, i) for i in cause.ids])
                self._details.addWidget(widgets.button("Show on the map", reveal))
        if shown.figures:
            self._details.addWidget(figure_cards(shown.figures))

    def _add_steps(self, scenario: Scenario, shown: Result) -> None:
        steps = next_steps(self._session.study, scenario, shown)
        row = QHBoxLayout() if len(steps) <= 2 else widgets.column(spacing=4)
        for step in steps:
            row.addWidget(widgets.button(step.label, partial(self._take, step), help=step.help))
        self._steps.addLayout(row)

    def _add_remarks(self, shown: Result) -> None:
        about = ("About this study", (self._session.study.description,))
        for heading, texts in (about, ("Data", shown.credits)):
            if any(texts):
                self._remarks.addWidget(widgets.label(heading, "heading"))
                self._remarks.addWidget(widgets.label("\n".join(map(self._worded, texts)), "muted"))

    def _show_charts(self, charts: list[Chart]) -> None:
        """A chart that stays keeps its picture, so that clicking a point does not blink."""
        while len(self.charts) < len(charts):
            self.charts.append(view := ChartView())
            view.plan_clicked.connect(self._session.show_plan)
            self._pictures.addWidget(view)
        for position, view in enumerate(self.charts):
            chart = charts[position] if position < len(charts) else None
            if view.chart() is not chart:
                view.set_chart(None)
                view.set_chart(chart)
                view.setFixedHeight(fitting_height(chart))
            view.mark_plan(self._session.plan)
            view.setVisible(chart is not None)
        # The chart that picks among plans goes above the figures, which change with the pick.
        scenario = self._session.scenario
        section = self._lead if _is_choice(scenario) else self._pictures
        if charts:
            (section if _links_plans(charts[0]) else self._pictures).insertWidget(0, self.charts[0])
        section.insertWidget(0, self.plans)

    def _take(self, step: Step) -> None:
        session = self._session
        scenario, shown = session.scenario, session.shown
        if scenario is not None and shown is not None:
            widgets.attempt(self, lambda: session.apply(step.edit(session.study, scenario, shown)))
            if step.to_type:
                self.typing_requested.emit(*step.to_type)


def _is_choice(scenario: Scenario | None) -> bool:
    """False where the answer is one plan, and the others are an aside."""
    return scenario is not None and not any(scenario.options.get(name) for name in EXTRA_OUTPUTS)


def _proof(shown: Result | None, *, outdated: bool) -> tuple[str, str]:
    if shown is None or shown.proof is None:
        return "", ""
    text = describe_proof(shown.proof, shown.scope)
    if outdated:
        return f"Before the change: {text.lower()}", "muted"
    if shown.scope and shown.has_answer:
        text += f". {BEYOND_SCOPE}"
    roles = {"optimal": "good box", "feasible": "warning box"}
    return text, roles.get(shown.proof.status, "bad box")


def _links_plans(chart: Chart) -> bool:
    return isinstance(chart, XYChart) and any(series.plans for series in chart.series)


def _charts(result: Result | None, shown: Result | None) -> list[Chart]:
    if result is None or shown is None:
        return []
    linking = [chart for chart in result.charts if _links_plans(chart)]
    return [*linking, *(chart for chart in shown.charts if not _links_plans(chart))]

"""The main window: the start page, or the open study."""

from __future__ import annotations

import gc
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QMimeData, QTimer
from PySide6.QtGui import QCloseEvent, QDragEnterEvent, QDropEvent, QGuiApplication
from PySide6.QtWidgets import QAbstractItemView, QMainWindow, QStackedWidget

from geoplan.geo.gazetteer import towns
from geoplan.study import Study

from .. import widgets
from ..error_text import describe_error
from ..files.exporter import Exporter
from ..files.recovery import Recovery
from ..files.study_files import StudyFiles
from ..model.answers import ask_question
from ..model.form_words import in_form_words
from ..model.questions import Question
from ..panels.start import StartPage
from ..session import Session
from ..settings import Settings
from ..solving import jobs
from ..solving.job_queue import Job, JobQueue
from ..solving.solver import Solver
from ..widgets import theme
from ..widgets.chart import load_drawing
from ..worker import Worker
from .help import show_fault
from .menus import THEMES, Commands, Menus
from .workspace import Workspace

MESSAGE_MS = 15_000


class MainWindow(QMainWindow):
    """`queues` are the processes that solve and that keep the recovery copy."""

    def __init__(self, queues: tuple[JobQueue, JobQueue] | None = None) -> None:
        super().__init__()
        self._own_queues = () if queues else (JobQueue(self), JobQueue(self))
        solving, copying = queues or self._own_queues  # type: ignore[misc]
        self._theme = Settings().text("theme") if Settings().text("theme") in THEMES else "system"
        self._reporting = False
        theme.apply_theme(self._wants_dark())
        self._preloader = Worker(self)
        self.session = session = Session(self)
        self.solver = Solver(session, solving, self)
        self.recovery = Recovery(session, copying, self)
        self.files = StudyFiles(session, self.recovery, self, lambda: self.working)
        self.start = StartPage()
        self.workspace = Workspace(session, self.solver)
        layers = self.workspace.map_layers
        self.exporter = Exporter(session, self.workspace.map, lambda: layers.colours, self)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.start)
        self._pages.addWidget(self.workspace)
        self.setCentralWidget(self._pages)
        commands = Commands(
            session,
            self.solver,
            self.workspace,
            self.files,
            self.exporter,
            self.perform,
            self.show_start,
            self.open_example,
            self.set_theme,
        )
        self.menus = Menus(self, commands)
        self.statusBar().setSizeGripEnabled(False)
        self.setAcceptDrops(True)
        self._connect()
        self._restyle()
        self.show_start()
        if not self.restoreGeometry(Settings().state("geometry")):
            self.resize(self.screen().availableSize().boundedTo(self.screen().size() * 0.92))

    @property
    def working(self) -> bool:
        return self._pages.currentWidget() is self.workspace

    def is_idle(self) -> bool:
        parts = (self.solver, self.solver.queue, self._preloader)
        return not any(part.busy for part in parts) and self.workspace.is_idle()

    def begin(self, study: Path | None) -> None:
        """Once the window is up: start the solver's process, and open what is waiting."""
        self.solver.queue.submit(Job(jobs.warm_up))
        self._preloader.submit(lambda _: _preload())
        self.perform(self.files.offer_recovery)
        if study is not None and not self.working:
            self.perform(partial(self.files.open_or_import, [study]))

    def perform(self, work: Callable[[], object]) -> None:
        """Carry out a command, with whatever is still being typed in the form or a cell."""
        typing = self.focusWidget()
        viewport = typing.parentWidget() if typing else None
        if viewport and isinstance(table := viewport.parentWidget(), QAbstractItemView):
            table.setFocus()
        self.workspace.scenario.commit()
        widgets.attempt(self, work)

    def begin_with(self, question: Question) -> None:
        if self.files.may_close_study():
            self.session.open(ask_question(Study(), None, question).study)

    def open_example(self, name: str) -> None:
        if self.files.open_example(name):
            self.solver.solve()

    def show_start(self) -> None:
        self.start.resume.setVisible(
            bool(self.session.study.scenarios or self.session.study.tables)
        )
        self._pages.setCurrentWidget(self.start)
        self._refresh()

    def show_study(self) -> None:
        self._pages.setCurrentWidget(self.workspace)
        self.workspace.map.setFocus()
        self._refresh()

    def set_theme(self, name: str) -> None:
        self._theme = name
        Settings().set("theme", name)
        self._restyle()

    def report_fault(self, error: BaseException) -> None:
        """One box at a time: a fault in painting would come again behind it."""
        text = in_form_words(describe_error(error), self.session.scenario)
        if not self._reporting:
            self._reporting = True
            QTimer.singleShot(0, partial(self._show_fault, text))

    def dragEnterEvent(self, event: QDragEnterEvent) -> None:
        if _dropped_files(event.mimeData()):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent) -> None:
        # The file manager waits until this returns, so the dialogs come afterwards.
        open_or_import = partial(self.files.open_or_import, _dropped_files(event.mimeData()))
        QTimer.singleShot(0, partial(self.perform, open_or_import))
        event.acceptProposedAction()

    def closeEvent(self, event: QCloseEvent) -> None:
        event.ignore()
        self.perform(lambda: event.setAccepted(self.files.may_close_study()))
        if event.isAccepted():
            Settings().set("geometry", self.saveGeometry())
            self.workspace.remember(Settings())
            self.solver.forget()
            self.recovery.clear()
            for queue in self._own_queues:
                queue.close()

    def _connect(self) -> None:
        session, start, files = self.session, self.start, self.files
        start.question_chosen.connect(lambda asked: self.perform(partial(self.begin_with, asked)))
        start.empty_requested.connect(lambda: self.perform(files.new))
        start.example_chosen.connect(lambda name: self.perform(partial(self.open_example, name)))
        start.study_chosen.connect(lambda path: self.perform(partial(files.open, path)))
        start.import_requested.connect(lambda: self.perform(files.choose_tables))
        start.open_requested.connect(lambda: self.perform(files.choose_study))
        start.sample_requested.connect(lambda: self.perform(files.save_sample))
        start.resume_requested.connect(self.show_study)
        self.workspace.scenario.import_requested.connect(
            lambda name: self.perform(partial(files.choose_tables, name))
        )
        self.workspace.scenario.typing_requested.connect(
            lambda name, columns: self.perform(partial(files.type_table, name, columns))
        )
        session.opened.connect(self.show_study)
        session.edited.connect(lambda: None if self.working else self.show_study())
        session.message.connect(self._show_message)
        for signal in (session.changed, self.solver.changed, self.workspace.map.tool_changed):
            signal.connect(self._refresh)
        QGuiApplication.styleHints().colorSchemeChanged.connect(self._restyle)

    def _show_message(self, text: str) -> None:
        self.statusBar().showMessage(in_form_words(text, self.session.scenario), MESSAGE_MS)

    def _refresh(self) -> None:
        document = self.session.document
        name = f"{document.name}{' •' * document.modified} – " if self.working else ""
        self.setWindowTitle(f"{name}geoplan")
        self.menus.refresh(self.working)

    def _wants_dark(self) -> bool:
        return theme.system_is_dark() if self._theme == "system" else self._theme == "dark"

    def _restyle(self) -> None:
        theme.apply_theme(self._wants_dark())
        self.setWindowIcon(theme.icon("geoplan"))
        self.menus.actions[self._theme].setChecked(True)
        self.menus.draw_icons()
        self.workspace.set_dark(self._wants_dark())

    def _show_fault(self, text: str) -> None:
        show_fault(self, text)
        self._reporting = False


def _preload() -> None:
    load_drawing()
    towns()
    # The libraries' objects live for ever, and a full collection over them is a visible pause.
    gc.freeze()


def _dropped_files(data: QMimeData) -> list[Path]:
    return [Path(url.toLocalFile()) for url in data.urls() if url.isLocalFile()]

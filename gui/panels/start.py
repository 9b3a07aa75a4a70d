"""The first page: the questions, your files, recent studies, and the examples."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QFrame,
    QGridLayout,
    QHBoxLayout,
    QPushButton,
    QSizePolicy,
    QVBoxLayout,
    QWidget,
)

from geoplan.study import list_examples

from .. import widgets
from ..model.questions import QUESTIONS
from ..settings import Settings

COLUMNS = 3
FORMATS = "Excel, CSV, shapefile, GeoJSON, GeoPackage, KML or an OpenStreetMap extract"


class Card(QPushButton):
    """A button with a title and a text that wraps."""

    def __init__(
        self, title: str, text: str, pressed: Callable[[], object], role: str = "card"
    ) -> None:
        super().__init__()
        self.setProperty("role", role)
        self.setAccessibleName(title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._layout = widgets.column(self, margin=10 if role == "card" else 14, spacing=2)
        for label in (
            widgets.label(title, "strong" if role == "card" else "figure"),
            widgets.label(text, "muted"),
        ):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self._layout.addWidget(label)
        self._layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.clicked.connect(lambda: pressed())

    def sizeHint(self) -> QSize:
        return QSize(240, self._layout.minimumSize().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(140, self._layout.minimumSize().height())


class StartPage(QWidget):
    question_chosen = Signal(object)
    empty_requested = Signal()
    example_chosen = Signal(str)
    study_chosen = Signal(object)
    import_requested = Signal()
    open_requested = Signal()
    sample_requested = Signal()
    resume_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.questions: dict[str, Card] = {}
        self.examples: dict[str, Card] = {}
        self.resume = widgets.button("Back to the study", self.resume_requested.emit)
        self._recent = widgets.column(spacing=6)
        page = QWidget(maximumWidth=1500)
        columns = QHBoxLayout(page)
        columns.setContentsMargins(32, 24, 32, 24)
        columns.setSpacing(32)
        main = widgets.column()
        self._add_questions(main)
        self._add_examples(main)
        columns.addLayout(main, 1)
        columns.addWidget(self._your_side())
        body = QWidget()
        QHBoxLayout(body).addWidget(page)
        widgets.column(self).addWidget(widgets.scrolling(body))

    def showEvent(self, event: QShowEvent) -> None:
        widgets.clear(self._recent)
        recent = Settings().recent()
        for path in recent:
            card = Card(path.stem, str(path.parent), partial(self.study_chosen.emit, path))
            card.setToolTip(widgets.tip(str(path)))
            self._recent.addWidget(card)
        if not recent:
            self._recent.addWidget(widgets.label("Studies that you save appear here.", "muted"))

    def _your_side(self) -> QWidget:
        side = QWidget()
        side.setFixedWidth(280)
        layout = widgets.column(side)
        drop = QFrame()
        drop.setProperty("role", "drop")
        inside = widgets.column(drop, margin=20)
        for label in (
            widgets.label("Or start from files", "title"),
            widgets.label(f"Drop them here: {FORMATS}.", "muted"),
        ):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            inside.addWidget(label)
        self.import_button = widgets.button("Import files…", self.import_requested.emit)
        inside.addWidget(self.import_button, 0, Qt.AlignmentFlag.AlignCenter)
        layout.addWidget(drop)
        layout.addWidget(widgets.button("Open a saved study…", self.open_requested.emit))
        layout.addWidget(widgets.button("Save a sample workbook…", self.sample_requested.emit))
        layout.addWidget(self.resume)
        layout.addSpacing(8)
        layout.addWidget(widgets.label("Recent studies", "title"))
        layout.addLayout(self._recent)
        layout.addStretch(1)
        return side

    def _add_questions(self, layout: QVBoxLayout) -> None:
        layout.addWidget(widgets.label("What do you want to know?", "banner"))
        for question in QUESTIONS:
            chosen = partial(self.question_chosen.emit, question)
            self.questions[question.name] = Card(question.title, question.text, chosen, "question")
        text = "Type in your data, or choose among all the analyses."
        self.empty = Card("Start with an empty study", text, self.empty_requested.emit, "question")
        layout.addLayout(_grid([*self.questions.values(), self.empty]))

    def _add_examples(self, layout: QVBoxLayout) -> None:
        layout.addSpacing(14)
        layout.addWidget(widgets.label("Or click an example to see it solved", "title"))
        for example in list_examples():
            chosen = partial(self.example_chosen.emit, example.name)
            card = self.examples[example.name] = Card(
                example.title, _first_sentences(example.description), chosen
            )
            card.setToolTip(widgets.tip(example.description))
        layout.addLayout(_grid(self.examples.values()))
        layout.addStretch()


def _grid(cards: Iterable[Card]) -> QGridLayout:
    grid = QGridLayout()
    grid.setSpacing(10)
    for position, card in enumerate(cards):
        grid.addWidget(card, *divmod(position, COLUMNS))
        grid.setColumnStretch(position % COLUMNS, 1)
    return grid


def _first_sentences(description: str) -> str:
    """As many whole sentences as suit a card."""
    sentences = " ".join(description.split()).split(". ")
    while len(sentences) > 1 and len(". ".join(sentences)) > 170:
        sentences.pop()
    text = ". ".join(sentences)
    return text if text.endswith((".", "?")) else text + "."

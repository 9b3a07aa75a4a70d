"""The first page: your files, recent studies, and the examples."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import QSize, Qt, Signal
from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QPushButton, QSizePolicy, QWidget

from geoplan.study import list_examples

from .. import widgets
from ..settings import Settings

COLUMNS = 3
FORMATS = "Excel, CSV, shapefile, GeoJSON, GeoPackage, KML or an OpenStreetMap extract"


class Card(QPushButton):
    """A button with a title and a text that wraps."""

    def __init__(self, title: str, text: str, pressed: Callable[[], object]) -> None:
        super().__init__()
        self.setProperty("role", "card")
        self.setAccessibleName(title)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        policy = QSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Preferred)
        policy.setHeightForWidth(True)
        self.setSizePolicy(policy)
        self._layout = widgets.column(self, margin=10, spacing=2)
        for label in (widgets.label(title, "strong"), widgets.label(text, "muted")):
            label.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
            self._layout.addWidget(label)
        self._layout.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.clicked.connect(lambda: pressed())

    def sizeHint(self) -> QSize:
        return QSize(240, self._layout.minimumSize().height())

    def minimumSizeHint(self) -> QSize:
        return QSize(140, self._layout.minimumSize().height())


class StartPage(QWidget):
    example_chosen = Signal(str)
    study_chosen = Signal(object)
    import_requested = Signal()
    open_requested = Signal()
    sample_requested = Signal()
    resume_requested = Signal()

    def __init__(self) -> None:
        super().__init__()
        self.examples: dict[str, Card] = {}
        self.resume = widgets.button("Back to the study", self.resume_requested.emit)
        self._recent = widgets.column(spacing=6)
        page = QWidget(maximumWidth=1500)
        columns = QHBoxLayout(page)
        columns.setContentsMargins(32, 24, 32, 24)
        columns.setSpacing(32)
        columns.addWidget(self._your_side())
        columns.addWidget(self._examples_side(), 1)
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
        side.setFixedWidth(320)
        layout = widgets.column(side)
        layout.addWidget(widgets.label("geoplan", "banner"))
        question = "Where should our warehouses, collection points and routes be?"
        layout.addWidget(widgets.label(question, "muted"))
        layout.addSpacing(8)
        drop = QFrame()
        drop.setProperty("role", "drop")
        inside = widgets.column(drop, margin=20)
        for label in (
            widgets.label("Drop your files here", "title"),
            widgets.label(FORMATS, "muted"),
        ):
            label.setAlignment(Qt.AlignmentFlag.AlignCenter)
            inside.addWidget(label)
        self.import_button = widgets.button("Import files…", self.import_requested.emit, "primary")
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

    def _examples_side(self) -> QWidget:
        side = QWidget()
        layout = widgets.column(side)
        layout.addSpacing(14)
        layout.addWidget(widgets.label("Examples", "title"))
        layout.addWidget(widgets.label("Click one to see it solved.", "muted"))
        grid = QGridLayout()
        grid.setSpacing(10)
        for position, example in enumerate(list_examples()):
            chosen = partial(self.example_chosen.emit, example.name)
            card = self.examples[example.name] = Card(
                example.title, _first_sentences(example.description), chosen
            )
            card.setToolTip(widgets.tip(example.description))
            grid.addWidget(card, *divmod(position, COLUMNS))
            grid.setColumnStretch(position % COLUMNS, 1)
        layout.addLayout(grid)
        layout.addStretch()
        return side


def _first_sentences(description: str) -> str:
    """As many whole sentences as suit a card."""
    sentences = " ".join(description.split()).split(". ")
    while len(sentences) > 1 and len(". ".join(sentences)) > 170:
        sentences.pop()
    text = ". ".join(sentences)
    return text if text.endswith((".", "?")) else text + "."

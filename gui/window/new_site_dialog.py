"""Asks for the kind, the name, the costs and the limits of a site that was placed on the map."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QGridLayout,
    QLineEdit,
    QWidget,
)

from geoplan.errors import InputError
from geoplan.tables.schema import Column

from .. import widgets
from ..model.document import Edit
from ..model.new_site import NewSite, SiteTexts
from ..model.wording import words
from ..widgets.drop_down import DropDown


class NewSiteDialog(QDialog):
    """`kinds` are the tables that the site may go into. Once accepted, `edit` adds it."""

    def __init__(
        self, kinds: Sequence[NewSite], place: tuple[float, float], parent: QWidget
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Add a site")
        self.setMinimumWidth(480)
        self.edit: Edit
        self._place = place
        self.kind, self.like = DropDown("Add to"), DropDown("Figures from")
        self.name = QLineEdit()
        self.problem = widgets.label(role="bad box")
        self._head = QFormLayout()
        self._head.addRow("Add to", self.kind)
        self._head.addRow("Name", self.name)
        self._head.addRow("Figures from", self.like)
        self._figures = widgets.column()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        add = buttons.addButton("Add", QDialogButtonBox.ButtonRole.AcceptRole)
        add.setProperty("role", "primary")
        layout = widgets.column(self, margin=16)
        layout.addLayout(self._head)
        layout.addLayout(self._figures, 1)
        layout.addWidget(self.problem)
        layout.addWidget(buttons)
        self._head.setRowVisible(self.kind, len(kinds) > 1)
        add.setDefault(True)
        buttons.accepted.connect(self._add)
        buttons.rejected.connect(self.reject)
        self.kind.offer([(words(kind.title), kind) for kind in kinds], kinds[0])
        self.kind.chosen.connect(self._choose_kind)
        self.like.chosen.connect(self._suggest)
        self._choose_kind(kinds[0])

    def _choose_kind(self, site: NewSite) -> None:
        self.site = site
        if not self.name.isModified():
            self.name.setText(site.suggestion().name)
        others = ((name, name) for name in site.others)
        self.like.offer([("The median of the others", None), *others], None)
        self._head.setRowVisible(self.like, bool(site.others and (site.columns or site.products)))
        self._suggest(None)

    def _suggest(self, like: str | None) -> None:
        site, texts = self.site, self.site.suggestion(like)
        widgets.clear(self._figures)
        self.problem.hide()
        self._figures.addLayout(form := QFormLayout())
        self.cells = {c.name: _field(c, texts.cells[c.name]) for c in site.columns}
        for name, box in self.cells.items():
            form.addRow(words(name), box)
        body = QWidget()
        grid = QGridLayout(body)
        grid.setContentsMargins(0, 0, 0, 0)
        grid.setAlignment(Qt.AlignmentFlag.AlignTop)
        self.products: dict[str, tuple[QCheckBox, dict[str, QLineEdit]]] = {}
        if site.products:
            for at, name in enumerate(["handles", *(c.name for c in site.product_columns)]):
                grid.addWidget(widgets.label(words(name), "heading", wrap=False), 0, at)
        for row, product in enumerate(site.products, 1):
            handled, given = QCheckBox(widgets.caption(product)), texts.products.get(product, {})
            handled.setChecked(product in texts.products)
            boxes = {c.name: _field(c, given.get(c.name, "")) for c in site.product_columns}
            grid.addWidget(handled, row, 0)
            for at, box in enumerate(boxes.values(), 1):
                box.setEnabled(handled.isChecked())
                handled.toggled.connect(box.setEnabled)
                grid.addWidget(box, row, at)
            self.products[product] = handled, boxes
        if site.products:
            self._figures.addWidget(widgets.scrolling(body))

    def _add(self) -> None:
        products = {
            product: _typed(boxes)
            for product, (handled, boxes) in self.products.items()
            if handled.isChecked()
        }
        texts = SiteTexts(self.name.text().strip(), _typed(self.cells), products)
        try:
            self.edit = self.site.added(texts, *self._place, QLocale().decimalPoint())
        except InputError as error:
            where = f"{words(error.column)}: " if error.column else ""
            widgets.set_text(self.problem, f"{where}{error.problem} {error.remedy}")
        else:
            self.accept()


def _field(column: Column, text: str) -> QLineEdit:
    box = QLineEdit(text)
    box.setAccessibleName(words(column.name))
    box.setPlaceholderText("No limit" if column.unlimited else "")
    box.setToolTip(widgets.tip(column.help))
    return box


def _typed(boxes: dict[str, QLineEdit]) -> dict[str, str]:
    return {name: box.text() for name, box in boxes.items()}

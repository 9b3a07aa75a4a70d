"""Headline figures as cards, each against today's network where there is one."""

from __future__ import annotations

from collections.abc import Sequence

from PySide6.QtWidgets import QFrame, QGridLayout, QWidget

from geoplan.results import Figure
from geoplan.results.wording import format_change
from geoplan.wording import format_value

from .. import widgets

# A longer value takes a whole row.
LONGEST_IN_HALF = 14


def figure_cards(figures: Sequence[Figure]) -> QWidget:
    cards = QWidget()
    grid = QGridLayout(cards)
    grid.setContentsMargins(0, 0, 0, 0)
    grid.setSpacing(6)
    wide = [len(format_value(f.value, f.unit)) > LONGEST_IN_HALF for f in figures]
    row = column = 0
    for position, figure in enumerate(figures):
        alone = column == 0 and (wide[position] or all(wide[position + 1 : position + 2]))
        grid.addWidget(_card(figure), row, column, 1, 2 if alone else 1)
        row, column = (row + 1, 0) if alone or column else (row, 1)
    for column in (0, 1):
        grid.setColumnStretch(column, 1)
    return cards


def _card(figure: Figure) -> QFrame:
    card = QFrame()
    card.setProperty("role", "card")
    layout = widgets.column(card, spacing=0)
    layout.setContentsMargins(8, 5, 6, 6)
    layout.addWidget(widgets.label(figure.label, "muted"))
    text = format_value(figure.value, figure.unit)
    layout.addWidget(widgets.label(text, "strong" if len(text) > 2 * LONGEST_IN_HALF else "figure"))
    if change := format_change(figure):
        layout.addWidget(widgets.label(change, _change_role(figure)))
    layout.addStretch()
    return card


def _change_role(figure: Figure) -> str:
    if figure.better is None or abs(figure.change or 0) < 1e-9:
        return "muted"
    return "good" if ((figure.change or 0) < 0) == (figure.better == "lower") else "bad"

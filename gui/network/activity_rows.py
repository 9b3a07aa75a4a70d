"""A group's rows of supply or disposal, each as a line of fields."""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from PySide6.QtWidgets import QGridLayout, QHBoxLayout, QLineEdit, QWidget

from geoplan.tables import TableSpec

from .. import widgets
from ..model.network.group_edits import Row
from ..model.network.structure import Structure
from ..model.tables.rows import Texts
from ..widgets.drop_down import DropDown
from .edit_dialog import choice_field, text_field, typed

LABELS = {
    "site": "Sites",
    "product": "Product",
    "period": "Period",
    "capacity": "Most units in a period",
    "unit_cost": "Cost of a unit",
}
MOST_ROWS = 8


class ActivityRows(QWidget):
    def __init__(
        self, network: Structure, group: str, spec: TableSpec, rows: Sequence[Row], heading: str
    ) -> None:
        super().__init__()
        self._blank = {**dict.fromkeys(LABELS, ""), "site": group}
        self._choices = {
            "site": [(f"All {group}", group), *((i, i) for i in network.groups[group].ids)]
        }
        for name in ("product", "period"):
            self._choices[name] = [(f"Every {name}", ""), *((n, n) for n in network.named(name))]
        self._shown = [n for n in LABELS if n not in ("product", "period") or self._choices[n][2:]]
        self._unshown = list(rows[MOST_ROWS:])
        self._rows: dict[int, Row] = {}
        self.fields: dict[int, dict[str, QLineEdit | DropDown]] = {}
        self.add = widgets.button(f"Add {spec.name}", lambda: self._add_row(None, self._blank))
        self.add.setAutoDefault(False)
        self._grid, head, layout = QGridLayout(), QHBoxLayout(), widgets.column(self, spacing=4)
        head.addWidget(widgets.label(heading, "heading"), 1)
        head.addWidget(self.add)
        layout.addLayout(head)
        layout.addLayout(self._grid)
        self._headers = [widgets.label(LABELS[name], "muted", wrap=False) for name in self._shown]
        for at, header in enumerate(self._headers):
            self._grid.addWidget(header, 0, at)
            header.hide()
        self._grid.setColumnMinimumWidth(0, 140)
        for row in rows[:MOST_ROWS]:
            self._add_row(*row)
        if self._unshown:
            more = f"The table {spec.name} has {len(self._unshown):,} more rows for them."
            layout.addWidget(widgets.label(more, "muted"))

    def rows(self) -> list[Row]:
        shown = (
            (position, {**cells, **{name: typed(box) for name, box in self.fields[line].items()}})
            for line, (position, cells) in self._rows.items()
        )
        return [*shown, *self._unshown]

    def _add_row(self, position: int | None, cells: Texts) -> None:
        line = self._grid.rowCount()
        self._rows[line], self.fields[line] = (position, cells), {}
        for at, name in enumerate(self._shown):
            box: QLineEdit | DropDown
            if name in self._choices:
                box = choice_field(LABELS[name], self._choices[name], cells[name])
                box.setMinimumWidth(115)
            else:
                box = text_field(
                    LABELS[name], cells[name], "No limit" if name == "capacity" else "None"
                )
            self.fields[line][name] = box
            self._grid.addWidget(box, line, at)
            self._headers[at].show()
        remove = widgets.button("Remove", partial(self._remove_row, line))
        remove.setAutoDefault(False)
        self._grid.addWidget(remove, line, len(self._shown))

    def _remove_row(self, line: int) -> None:
        del self._rows[line], self.fields[line]
        for at in range(len(self._shown) + 1):
            if (item := self._grid.itemAtPosition(line, at)) and (widget := item.widget()):
                widget.hide()
        for header in self._headers:
            header.setVisible(bool(self._rows))

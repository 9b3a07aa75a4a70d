"""The form of one lane: its ends, what it carries, and its price."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QFormLayout, QLineEdit, QWidget

from geoplan.network.general.specs import LANES

from .. import widgets
from ..model.document import Edit
from ..model.network.lane_edits import remove_lane, set_lane
from ..model.network.structure import Structure
from ..model.tables.rows import texts_at
from ..widgets.drop_down import DropDown
from .edit_dialog import EditDialog, choice_field, text_field, typed

# Each column's label, and what an empty field means.
FIELDS = {
    "origin": ("From", ""),
    "destination": ("To", ""),
    "product": ("Product", "Every product"),
    "rate": ("Cost for each km", "None"),
    "unit_cost": ("Cost whatever the distance", "None"),
    "min_cost": ("Least cost", "None"),
    "max_distance": ("Longest distance", "No limit"),
    "co2_rate": ("CO₂ for each km", "None"),
    "mode": ("Mode", "Such as truck or rail"),
}
MOST_MEMBERS = 300


class LaneDialog(EditDialog):
    """Changes the lane at a position, or adds one between two groups."""

    def __init__(self, network: Structure, lane: int | tuple[str, str], parent: QWidget) -> None:
        self._network, self._position = network, lane if isinstance(lane, int) else None
        if isinstance(lane, int):
            super().__init__("Change the lane", "Change", parent)
            self.offer_removal("Remove the lane", partial(remove_lane, network, lane))
            cells = texts_at(network.table(LANES), lane, LANES)
        else:
            super().__init__("Add a lane", "Add", parent)
            cells = dict(zip(FIELDS, lane, strict=False))
        groups = [network.groups[name] for name in network.order if network.groups[name].home]
        ends = [(f"All {group.name}", group.name) for group in groups]
        ends += [(i, i) for group in groups if len(group.ids) <= MOST_MEMBERS for i in group.ids]
        products = [(FIELDS["product"][1], ""), *((p, p) for p in network.named("product"))]
        choices = {"origin": ends, "destination": ends, "product": products}
        helps = {column.name: column.help for column in LANES.columns}
        self.fields: dict[str, QLineEdit | DropDown] = {}
        self.body.addLayout(form := QFormLayout())
        for name, (label, empty) in FIELDS.items():
            text = cells.get(name, "")
            if name in choices:
                self.fields[name] = choice_field(label, choices[name], text)
            else:
                self.fields[name] = text_field(label, text, empty, helps[name])
            form.addRow(label, self.fields[name])
        form.setRowVisible(self.fields["product"], len(products) > 2 or bool(cells.get("product")))
        self.body.addWidget(
            widgets.label(f"Costs and CO₂ are for {network.unit_of_load()}.", "muted")
        )
        self.fields["rate"].setFocus()

    def typed_edit(self) -> Edit:
        cells = {name: typed(box) for name, box in self.fields.items()}
        return set_lane(self._network, self._position, cells, self.decimal)

    def label_of(self, column: str) -> str:
        return FIELDS[column][0]

"""The form of a group: its name, how many of its sites may be open, and what they supply."""

from __future__ import annotations

from functools import partial

from PySide6.QtWidgets import QCheckBox, QFormLayout, QWidget

from geoplan.network.general.specs import DISPOSAL, RECIPES, RETURNS, SITES, SUPPLY

from ..model.document import Edit
from ..model.network.group_edits import GroupTexts, group_texts, remove_group, set_group
from ..model.network.structure import Structure
from .activity_rows import LABELS, ActivityRows
from .edit_dialog import EditDialog, choice_field, text_field, typed

STATUSES = {
    "required": "Must all be open",
    "existing": "Are all open today, and may close",
    "candidate": "Are all candidates",
    "forbidden": "Must all be closed",
}
LIMITS = {"min_open": "Open at least", "max_open": "Open at most"}
RENT = "Fixed cost of a new site"
HEADINGS = {
    SUPPLY: "Goods that are bought or made here",
    DISPOSAL: "Goods that are disposed of or sold here",
}


class GroupDialog(EditDialog):
    def __init__(self, network: Structure, group: str, parent: QWidget) -> None:
        super().__init__("Change the group", "Change", parent)
        self._network, self._group = network, group
        texts = group_texts(network, group)
        self.name = text_field("Name", group)
        statuses = [(text, status) for status, text in STATUSES.items()]
        mixed = [("Each have their own status", "")] * (not texts.status)
        self.status = choice_field("Its sites", [*mixed, *statuses], texts.status)
        help = "For each period, at every site of the group that is not open today."
        self.rent = text_field(RENT, texts.rent, "As in the table sites", help)
        self.limits = {
            name: text_field(label, texts.limits.get(name, ""), "No limit")
            for name, label in LIMITS.items()
        }
        self.single_source = QCheckBox("Each customer gets everything from one site")
        self.single_source.setChecked(texts.limits.get("single_source") == "yes")
        self._stated = texts.limits.get("single_source", "")
        self.activities: dict[str, ActivityRows] = {}
        self.body.addLayout(form := QFormLayout())
        form.addRow("Name", self.name)
        if network.groups[group].home is SITES:
            self._add_site_fields(form, texts)
        else:
            form.addRow(self.single_source)
        self.body.addStretch(1)

    def _add_site_fields(self, form: QFormLayout, texts: GroupTexts) -> None:
        network = self._network
        for box in (self.status, self.rent, *self.limits.values()):
            form.addRow(box.accessibleName(), box)
        leftovers = any(len(network.table(spec)) for spec in (RETURNS, RECIPES, DISPOSAL))
        for spec in (SUPPLY, DISPOSAL)[: 1 + leftovers]:
            rows = ActivityRows(
                network, self._group, spec, texts.activities[spec.name], HEADINGS[spec]
            )
            self.activities[spec.name] = rows
            self.body.addWidget(rows)
        self.offer_removal("Remove the group", partial(remove_group, network, self._group))

    def typed_edit(self) -> Edit:
        limits = {name: typed(box) for name, box in self.limits.items()}
        limits["single_source"] = "yes" if self.single_source.isChecked() else self._stated and "no"
        texts = GroupTexts(
            typed(self.name),
            typed(self.status),
            typed(self.rent),
            {name: text for name, text in limits.items() if text},
            {name: rows.rows() for name, rows in self.activities.items()},
        )
        return set_group(self._network, self._group, texts, self.decimal)

    def label_of(self, column: str) -> str:
        return {**LABELS, **LIMITS, "fixed_cost": RENT}.get(column, column)

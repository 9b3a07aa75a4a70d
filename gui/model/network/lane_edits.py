"""Adding, changing and removing a lane."""

from __future__ import annotations

from geoplan.errors import InputError
from geoplan.network.general.specs import CUSTOMERS, LANES

from ..document import Edit
from ..tables.columns import editable_text
from ..tables.edits import drop_rows
from ..tables.rows import Texts, with_row
from .inputs import with_input
from .structure import Structure

_CASE = ("origin", "destination", "product", "mode")


def set_lane(network: Structure, position: int | None, cells: Texts, decimal: str = ".") -> Edit:
    """Change the row at `position`, or add one."""
    case = origin, destination, *_ = [cells.get(name, "").strip() for name in _CASE]
    if {network.group_of(origin), network.group_of(destination)} <= {*network.of(CUSTOMERS)}:
        raise InputError("Customers pass nothing on to each other.", "Put sites at one end.")
    if origin == destination and origin not in network.groups:
        raise InputError("This lane ends where it starts.", "Choose another end.")
    for other, lane in enumerate(network.lanes):
        if other != position and [editable_text(lane.get(name)) for name in _CASE] == case:
            remedy = "Change that one, or give this one a mode of its own, such as rail."
            raise InputError("There is such a lane already.", remedy)
    frame = with_row(network.table(LANES), LANES, cells, decimal, position)
    study = with_input(network.study, network.scenario.name, LANES, frame)
    verb = "add" if position is None else "change"
    return Edit(f"{verb} the lane from {origin} to {destination}", study)


def remove_lane(network: Structure, position: int) -> Edit:
    lane, frame = network.lanes[position], drop_rows(network.table(LANES), [position])
    study = with_input(network.study, network.scenario.name, LANES, frame)
    return Edit(f"remove the lane from {lane['origin']} to {lane['destination']}", study)

"""Limits on weight, height, width and length, on ways and on nodes."""

from __future__ import annotations

from collections.abc import Mapping

from geoplan.roads.tag_values import parse_height, parse_weight
from geoplan.roads.vehicle import Vehicle

SIZES = ("weight", "height", "width", "length")
_STEMS = {
    "weight": ("maxweight", "maxweightrating", "maxgcweight", "maxgcweightrating"),
    "height": ("maxheight", "maxheight:physical", "maxheight:legal"),
    "width": ("maxwidth", "maxwidth:physical"),
    "length": ("maxlength",),
}
# Each key, with the size that it limits, and the mode and direction that it is confined to.
LIMIT_KEYS = {
    ":".join(filter(None, (stem, mode, direction))): (size, mode, direction)
    for size, stems in _STEMS.items()
    for stem in stems
    for mode in ("", "hgv", "goods", "motor_vehicle")
    for direction in ("", "forward", "backward")
}
# "Lower than a lawful truck may be", with no figure.
_BELOW_DEFAULT_METRES = 3.9


def exceeded_size(tags: Mapping[str, str], vehicle: Vehicle, direction: str = "") -> str | None:
    """The size in which the vehicle is too large. With no direction, both of them count."""
    for key in sorted(LIMIT_KEYS.keys() & tags.keys()) if vehicle.has_motor else ():
        size, mode, only = LIMIT_KEYS[key]
        if (mode and mode not in vehicle.modes) or (only and direction and only != direction):
            continue
        limit = parse_weight(tags[key]) if size == "weight" else parse_height(tags[key])
        if size == "height" and tags[key] == "below_default":
            limit = _BELOW_DEFAULT_METRES
        if limit is not None and vehicle.sizes[size] > limit + 1e-9:
            return size
    return None

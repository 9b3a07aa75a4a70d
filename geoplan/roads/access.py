"""What the tags of an OpenStreetMap way or node mean for one vehicle."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from geoplan.roads.road_classes import (
    CROSSINGS,
    MOTORWAYS,
    ROAD_CLASSES,
    USUAL_SPEEDS,
    highways_for,
)
from geoplan.roads.size_limits import LIMIT_KEYS, exceeded_size
from geoplan.roads.tag_values import parse_duration, parse_speed
from geoplan.roads.vehicle import Vehicle

Tags = Mapping[str, str]

_MODES = ("hgv", "goods", "motorcar", "motor_vehicle", "vehicle", "bicycle", "foot", "access")
_DIRECTIONS = ("forward", "backward")
_CYCLEWAYS = ("cycleway", "cycleway:left", "cycleway:right", "cycleway:both")
NODE_KEYS = frozenset(("highway", "amenity", "barrier", "bollard", "locked", *_MODES, *LIMIT_KEYS))
WAY_KEYS = frozenset(
    (
        *("highway", "route", "amenity", "service", "area", "junction", "surface", "duration"),
        *("oneway", "toll", "maxspeed", "maxspeed:hgv", "maxspeed:forward", "maxspeed:backward"),
        *("maxspeed:type", "source:maxspeed", "zone:maxspeed", "toll:N3"),
        *("tunnel", "bridge", "motorroad", "smoothness", "impassable", "sac_scale"),
        *(*_MODES, *_CYCLEWAYS, *LIMIT_KEYS),
        *(f"{mode}:{direction}" for mode in _MODES for direction in _DIRECTIONS),
        *(f"{key}:{mode}" for key in ("oneway", "toll") for mode in _MODES),
    )
)
REST_STOPS = (("highway", "rest_area"), ("highway", "services"), ("amenity", "fuel"))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_YES = _words("yes true 1")
_LOCAL = _words("destination delivery customers")
# A side path is often drawn as part of the road that it runs along.
_OPEN = _words("yes designated permissive official discouraged dismount use_sidepath") | _LOCAL
_SHUT = _words("no private agricultural forestry emergency psv bus taxi military permit restricted")
_NOT_THROUGH = _words("parking_aisle drive-through emergency_access")
_SHUT_WAYS = {"bike": (*MOTORWAYS, "bridleway"), "foot": (*MOTORWAYS, "bridleway", "cycleway")}
_WALLS = _words("wall fence hedge retaining_wall city_wall ditch")
_STILES = _WALLS | _words("stile horse_stile kissing_gate turnstile full-height_turnstile")
_BARRIERS = {
    "foot": _WALLS,
    "bike": _STILES,
    "motor": _STILES
    | _words(
        "bollard block jersey_barrier bus_trap sump_buster cycle_barrier motorcycle_barrier "
        "chain rope log debris planter guard_rail handrail cable_barrier tank_trap barrier_board"
    ),
}
_GATES = _words("gate lift_gate swing_gate sliding_gate hampshire_gate")
_PAVED = _words(
    "paved asphalt concrete paving_stones sett cobblestone unhewn_cobblestone chipseal metal "
    "wood bricks"
)
_UNPAVED = _words(
    "unpaved gravel fine_gravel compacted dirt earth ground grass sand mud pebblestone rock"
)
_TOO_ROUGH = _words("very_horrible impassable")
_CLIMBS = _words("alpine_hiking demanding_alpine_hiking difficult_alpine_hiking")
# The most km/h that a surface allows.
_UNPAVED_SPEED = 40.0
_ROUGH_SPEEDS = {"bad": 40.0, "very_bad": 20.0, "horrible": 10.0}
# With the wait, so that a boat with no timetable is no short cut along the bank.
_PASSENGER_FERRY_SPEED = 4.0
_STEPS_SPEED, _PUSHING_SPEED, _UNPAVED_BIKE_SPEED = 2.5, 4.5, 12.0


class Rule(NamedTuple):
    """Speeds in km/h, 0 where shut. `toll` and `paved` are 1, 0, or −1 where the map is silent."""

    road_class: int
    forward: float
    backward: float
    toll: int = -1
    paved: int = -1
    crossing_minutes: float = 0.0
    local: bool = False  # It only starts or ends a trip.
    enclosed: bool = False  # It can be entered only at its ends.
    signed: bool = False  # The speeds are limits that the map gives.
    measured: bool = False  # The speeds are the user's own, and hold as they are.


def way_rule(tags: Tags, vehicle: Vehicle) -> Rule | None:
    """How the vehicle may use this way; None if it may not."""
    name = "ferry" if is_crossing(tags) else tags.get("highway", "")
    if (name != "ferry" and name not in highways_for(vehicle)) or _is_impassable(tags, vehicle):
        return None
    toll = _toll(tags, vehicle)
    if (toll == 1 and vehicle.avoid_tolls) or (name == "ferry" and vehicle.avoid_ferries):
        return None
    speeds, local = [], False
    for direction, allowed in zip(_DIRECTIONS, _directions(tags, vehicle), strict=True):
        leave = _leave(tags, vehicle, _is_usually_open(tags, vehicle, name), direction)
        usable = allowed and leave and not exceeded_size(tags, vehicle, direction)
        speeds.append(_speed(tags, vehicle, name, direction) if usable else 0.0)
        local |= bool(usable) and leave in _LOCAL
    if not any(speeds):
        return None
    return Rule(
        ROAD_CLASSES.index(name),
        speeds[0],
        speeds[1],
        toll,
        _paved(tags),
        (parse_duration(tags.get("duration", "")) if name == "ferry" else None) or 0.0,
        local=local and vehicle.has_motor,
        enclosed=name in MOTORWAYS
        or tags.get("tunnel", "no") not in ("no", "building_passage")
        or tags.get("bridge", "no") != "no",
        signed=_limit(tags, "forward") is not None,
    )


def node_blocks(tags: Tags, vehicle: Vehicle) -> bool:
    """Whether a bollard, a shut gate or a low bar stops the vehicle at this node."""
    if exceeded_size(tags, vehicle):
        return True
    if "barrier" not in tags:
        return False
    kinds = _BARRIERS["motor" if vehicle.has_motor else vehicle.kind]
    solid = tags["barrier"] in kinds and tags.get("bollard") != "rising"
    usually_open = (not solid and tags.get("locked") != "yes") or tags.get("access") == "yes"
    return not _leave(tags, vehicle, usually_open)


def is_gate(tags: Tags, vehicle: Vehicle) -> bool:
    """A gate that is not said to be open to all lets only those through who have business there."""
    leave = _leave(tags, vehicle, True)
    unsaid = leave == "usually" and tags.get("barrier") in _GATES
    return vehicle.has_motor and (unsaid or ("barrier" in tags and leave in _LOCAL))


def is_crossing(tags: Tags) -> bool:
    return tags.get("route") in CROSSINGS


def is_rest_stop(tags: Tags) -> bool:
    return any(tags.get(key) == value for key, value in REST_STOPS)


def _is_impassable(tags: Tags, vehicle: Vehicle) -> bool:
    if vehicle.has_motor:
        rough = tags.get("smoothness") in _TOO_ROUGH
        return rough or tags.get("area") == "yes" or tags.get("impassable") == "yes"
    rough = vehicle.kind == "bike" and tags.get("smoothness") == "impassable"
    return rough or tags.get("sac_scale") in _CLIMBS or tags.get("impassable") == "yes"


def _is_usually_open(tags: Tags, vehicle: Vehicle, name: str) -> bool:
    if not vehicle.has_motor:
        return name not in _SHUT_WAYS[vehicle.kind] and tags.get("motorroad") != "yes"
    # Most ferries carry only people, and most tracks only tractors: they need an explicit yes.
    shut = tags.get("route") == "ferry" or name == "track" or tags.get("service") in _NOT_THROUGH
    return not shut


def _leave(tags: Tags, vehicle: Vehicle, usually_open: bool, direction: str = "") -> str | None:
    """The value that admits the vehicle, or "usually"; the most specific known value decides."""
    for mode in (*vehicle.modes, "access"):
        text = tags.get(f"{mode}:{direction}") or tags.get(mode, "")
        values = {part.strip() for part in text.split(";")}
        if admitting := values & _OPEN:
            # A ban on cars binds trucks too, but leave for cars does not lift a wider ban.
            if mode == "motorcar" and vehicle.kind == "truck" and admitting - _LOCAL:
                usually_open = True
                continue
            return (
                min(admitting - _LOCAL or admitting) if usually_open or mode != "access" else None
            )
        if values & _SHUT:
            return None
    return "usually" if usually_open else None


def _specific(tags: Tags, key: str, vehicle: Vehicle) -> str | None:
    modes = (mode for mode in vehicle.modes if (mode, vehicle.kind) != ("motorcar", "truck"))
    return next(filter(None, (tags.get(f"{key}:{mode}") for mode in modes)), tags.get(key))


def _directions(tags: Tags, vehicle: Vehicle) -> tuple[bool, bool]:
    oneway = _specific(tags, "oneway", vehicle)
    if vehicle.kind == "foot":
        oneway = tags.get("oneway:foot", "no")
    elif vehicle.kind == "bike" and any("opposite" in tags.get(key, "") for key in _CYCLEWAYS):
        oneway = "no"
    if oneway is None:
        circle = tags.get("junction") in ("roundabout", "circular")
        return True, not (circle or tags.get("highway") == "motorway")
    if oneway == "reversible":  # Its direction depends on the hour, so no plan can rely on it.
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in _YES


def _limit(tags: Tags, direction: str) -> float | None:
    keys = ("maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed")
    limits = (parse_speed(tags[key]) for key in (f"maxspeed:{direction}", *keys) if key in tags)
    return next(filter(None, limits), None)


def _speed(tags: Tags, vehicle: Vehicle, name: str, direction: str) -> float:
    top = vehicle.build.top_speed
    if not vehicle.has_motor:
        return _own_pace(tags, vehicle, name)
    caps = [top, _ROUGH_SPEEDS.get(tags.get("smoothness", ""), top)]
    caps.append(_UNPAVED_SPEED if _paved(tags) == 0 else top)
    if "hgv" in vehicle.modes:
        caps.append(parse_speed(tags.get("maxspeed:hgv", "")) or top)
    return min(_limit(tags, direction) or USUAL_SPEEDS[name], *caps)


def _own_pace(tags: Tags, vehicle: Vehicle, name: str) -> float:
    if name == "ferry":
        return _PASSENGER_FERRY_SPEED
    if name == "steps":
        return _STEPS_SPEED
    if vehicle.kind == "bike":
        sign = tags.get("bicycle")
        if sign == "dismount" or (name in ("footway", "pedestrian", "corridor") and not sign):
            return _PUSHING_SPEED
        if _paved(tags) == 0 or (name in ("track", "path") and _paved(tags) < 0):
            return _UNPAVED_BIKE_SPEED
    return vehicle.build.top_speed


def _toll(tags: Tags, vehicle: Vehicle) -> int:
    # N3 is the EU's class for trucks over 12 t.
    heavy = tags.get("toll:N3") if vehicle.build.tonnes > 12 else None
    toll = heavy or _specific(tags, "toll", vehicle)
    return -1 if toll is None else int(toll != "no")


def _paved(tags: Tags) -> int:
    surface = tags.get("surface", "").split(";")[0].split(":")[0]
    if surface in _UNPAVED:
        return 0
    return 1 if surface in _PAVED or tags.get("highway", "").startswith("motorway") else -1

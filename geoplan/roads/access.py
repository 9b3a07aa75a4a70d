"""What the tags of an OpenStreetMap way or node mean for one vehicle."""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from geoplan.roads.tag_values import parse_duration, parse_height, parse_speed, parse_weight
from geoplan.roads.vehicle import Vehicle

Tags = Mapping[str, str]

# km/h where no limit is tagged, largest roads first.
USUAL_SPEEDS = {
    "motorway": 110.0,
    "motorway_link": 60.0,
    "trunk": 90.0,
    "trunk_link": 50.0,
    "primary": 65.0,
    "primary_link": 45.0,
    "secondary": 55.0,
    "secondary_link": 40.0,
    "tertiary": 45.0,
    "tertiary_link": 35.0,
    "unclassified": 35.0,
    "road": 30.0,
    "residential": 30.0,
    "living_street": 10.0,
    "service": 15.0,
    "track": 15.0,
    "ferry": 20.0,
}
ROAD_CLASSES = tuple(USUAL_SPEEDS)
FERRY = ROAD_CLASSES.index("ferry")
HIGHWAYS = ROAD_CLASSES[:FERRY]

_MODES = ("hgv", "motorcar", "motor_vehicle", "vehicle", "access")
_WEIGHT_KEYS = ("maxweight", "maxweightrating")
_TRUCK_WEIGHT_KEYS = ("maxweight:hgv", "maxweightrating:hgv")
_HEIGHT_KEYS = ("maxheight", "maxheight:physical")
NODE_KEYS = frozenset(
    ("highway", "amenity", "barrier", "bollard", "locked", *_MODES, *_WEIGHT_KEYS, *_HEIGHT_KEYS)
)
WAY_KEYS = frozenset(
    (
        *("highway", "route", "amenity", "service", "area", "junction", "surface", "duration"),
        *("oneway", "toll", "maxspeed", "maxspeed:hgv", "maxspeed:forward", "maxspeed:backward"),
        *("maxspeed:type", "source:maxspeed", "zone:maxspeed"),
        *(*_MODES, *_WEIGHT_KEYS, *_TRUCK_WEIGHT_KEYS, *_HEIGHT_KEYS),
        *(f"{mode}:{way}" for mode in _MODES for way in ("forward", "backward")),
        *(f"{key}:{mode}" for key in ("oneway", "toll") for mode in _MODES[:3]),
    )
)
REST_STOPS = (("highway", "rest_area"), ("highway", "services"), ("amenity", "fuel"))


def _words(text: str) -> frozenset[str]:
    return frozenset(text.split())


_YES = _words("yes true 1")
_OPEN = _words("yes designated permissive destination delivery customers official discouraged")
_SHUT = _words("no private agricultural forestry emergency psv bus taxi military permit restricted")
_NOT_THROUGH = _words("parking_aisle drive-through emergency_access")
_SOLID_BARRIERS = _words(
    "bollard block jersey_barrier bus_trap sump_buster cycle_barrier motorcycle_barrier stile "
    "kissing_gate turnstile full-height_turnstile chain log debris planter wall fence"
)
_PAVED = _words(
    "paved asphalt concrete paving_stones sett cobblestone unhewn_cobblestone chipseal metal "
    "wood bricks"
)
_UNPAVED = _words(
    "unpaved gravel fine_gravel compacted dirt earth ground grass sand mud pebblestone rock"
)


class Rule(NamedTuple):
    """Speeds in km/h, 0 where shut. `toll` and `paved` are 1, 0, or −1 where the map is silent."""

    road_class: int
    forward: float
    backward: float
    toll: int = -1
    paved: int = -1
    crossing_minutes: float = 0.0


def way_rule(tags: Tags, vehicle: Vehicle) -> Rule | None:
    """How the vehicle may use this way; None if it may not."""
    name = "ferry" if tags.get("route") == "ferry" else tags.get("highway", "")
    if name not in USUAL_SPEEDS or tags.get("area") == "yes" or _too_big(tags, vehicle):
        return None
    toll = _toll(tags, vehicle)
    if (toll == 1 and vehicle.avoid_tolls) or (name == "ferry" and vehicle.avoid_ferries):
        return None
    # Most ferries carry only people, and most tracks only tractors: they need an explicit yes.
    usually_open = name not in ("ferry", "track") and tags.get("service") not in _NOT_THROUGH
    forward, backward = (
        _speed(tags, vehicle, name, way)
        if allowed and _admits(tags, vehicle, usually_open, way)
        else 0.0
        for way, allowed in zip(("forward", "backward"), _directions(tags, vehicle), strict=True)
    )
    if not forward and not backward:
        return None
    minutes = parse_duration(tags.get("duration", "")) if name == "ferry" else None
    return Rule(ROAD_CLASSES.index(name), forward, backward, toll, _paved(tags), minutes or 0.0)


def node_blocks(tags: Tags, vehicle: Vehicle) -> bool:
    """Whether a bollard, a shut gate or a low bar stops the vehicle at this node."""
    if "barrier" not in tags:
        return False
    solid = tags["barrier"] in _SOLID_BARRIERS and tags.get("bollard") != "rising"
    usually_open = not solid and tags.get("locked") != "yes"
    return _too_big(tags, vehicle) or not _admits(tags, vehicle, usually_open)


def is_rest_stop(tags: Tags) -> bool:
    return any(tags.get(key) == value for key, value in REST_STOPS)


def _admits(tags: Tags, vehicle: Vehicle, usually_open: bool, way: str = "") -> bool:
    """The most specific tag with a known value decides."""
    for mode in _MODES if vehicle.kind == "truck" else _MODES[1:]:
        text = tags.get(f"{mode}:{way}") or tags.get(mode, "")
        values = {part.strip() for part in text.split(";")}
        if values & _OPEN:
            # A ban on cars binds trucks too, but leave for cars does not lift a wider ban.
            if mode == "motorcar" and vehicle.kind == "truck":
                usually_open = True
                continue
            return usually_open or mode != "access"
        if values & _SHUT:
            return False
    return usually_open


def _specific(tags: Tags, key: str, vehicle: Vehicle) -> str | None:
    own = "hgv" if vehicle.kind == "truck" else "motorcar"
    return tags.get(f"{key}:{own}") or tags.get(f"{key}:motor_vehicle") or tags.get(key)


def _directions(tags: Tags, vehicle: Vehicle) -> tuple[bool, bool]:
    oneway = _specific(tags, "oneway", vehicle)
    if oneway is None:
        circle = tags.get("junction") in ("roundabout", "circular")
        return True, not (circle or tags.get("highway") == "motorway")
    if oneway == "reversible":  # Its direction depends on the hour, so no plan can rely on it.
        return False, False
    return oneway not in ("-1", "reverse"), oneway not in _YES


def _too_big(tags: Tags, vehicle: Vehicle) -> bool:
    weight_keys = _WEIGHT_KEYS + (_TRUCK_WEIGHT_KEYS if vehicle.kind == "truck" else ())
    tonnes, metres, _ = vehicle.build
    limits = [(parse_weight(tags[key]), tonnes) for key in weight_keys if key in tags]
    limits += [(parse_height(tags[key]), metres) for key in _HEIGHT_KEYS if key in tags]
    return any(limit is not None and size > limit + 1e-9 for limit, size in limits)


def _speed(tags: Tags, vehicle: Vehicle, name: str, way: str) -> float:
    keys = (f"maxspeed:{way}", "maxspeed", "maxspeed:type", "zone:maxspeed", "source:maxspeed")
    limits = (parse_speed(tags[key]) for key in keys if key in tags)
    speed = next(filter(None, limits), USUAL_SPEEDS[name])
    if vehicle.kind == "truck":
        speed = min(speed, parse_speed(tags.get("maxspeed:hgv", "")) or speed)
    return min(speed, vehicle.build.top_speed)


def _toll(tags: Tags, vehicle: Vehicle) -> int:
    toll = _specific(tags, "toll", vehicle)
    return -1 if toll is None else int(toll != "no")


def _paved(tags: Tags) -> int:
    surface = tags.get("surface", "").split(";")[0].split(":")[0]
    if surface in _UNPAVED:
        return 0
    return 1 if surface in _PAVED or tags.get("highway", "").startswith("motorway") else -1

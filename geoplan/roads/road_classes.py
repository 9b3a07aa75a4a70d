"""The kinds of way that a network holds."""

from __future__ import annotations

from geoplan.roads.vehicle import Vehicle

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
PATHS = ("cycleway", "path", "footway", "pedestrian", "steps", "bridleway", "corridor")
ROAD_CLASSES = (*USUAL_SPEEDS, *PATHS)
FERRY = ROAD_CLASSES.index("ferry")
HIGHWAYS = ROAD_CLASSES[:FERRY]
MOTORWAYS = ("motorway", "motorway_link")
# The values of `route` that carry a vehicle. Both count as ferries.
CROSSINGS = ("ferry", "shuttle_train")


def highways_for(vehicle: Vehicle) -> tuple[str, ...]:
    return HIGHWAYS if vehicle.has_motor else (*HIGHWAYS, *PATHS)


def class_numbers(*names: str) -> list[int]:
    return [ROAD_CLASSES.index(name) for name in names]

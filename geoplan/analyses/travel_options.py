"""The options of every analysis that measures distances."""

from __future__ import annotations

from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import shapely
from geopandas import GeoDataFrame

from geoplan.analyses.declaration import Request
from geoplan.analyses.options import Option, is_download
from geoplan.arrays import Floats
from geoplan.errors import InputError
from geoplan.travel import Travel
from geoplan.travel.places import DEGREES

if TYPE_CHECKING:
    from geoplan.roads import RoadNetwork
    from geoplan.travel.travel import Mode

DISTANCE = Option(
    "distance",
    "Distance",
    "geodesic: km on the globe; projected: straight km in a fitting projection; "
    "plane: x and y as typed; road: along roads. Default: geodesic, or road with a roads file.",
    "choice",
    choices=("geodesic", "projected", "plane", "road"),
    group="Distance",
)
MEASURE = Option(
    "measure",
    "Measure",
    "km (the shortest way) or minutes (the fastest). Also the unit of radii and distance limits.",
    "choice",
    "km",
    choices=("km", "minutes"),
    group="Distance",
)
SPEED = Option(
    "speed",
    "Speed",
    "Turns straight distances into minutes: 15 for a bike and 5 on foot. Roads have speeds "
    "of their own.",
    "number",
    60.0,
    unit="km/h",
    minimum=0.1,
    group="Distance",
    advanced=True,
)
DETOUR = Option(
    "detour",
    "Detour factor",
    "Multiplies straight distances, so that they stand for roads, such as 1.3.",
    "number",
    1.0,
    minimum=1,
    maximum=10,
    group="Distance",
    advanced=True,
    placeholder="FACTOR",
)
ROADS = Option(
    "roads",
    "Roads",
    "An OpenStreetMap extract (.osm.pbf, .osm, .gz, .bz2) or osmnx GraphML. "
    '"download" fetches the area from OpenStreetMap.',
    "file",
    group="Distance",
)
_road_option = partial(Option, group="Roads", advanced=True)
VEHICLE_OPTIONS = (
    _road_option(
        "vehicle",
        "Vehicle",
        "Decides which ways are open, and how fast they are.",
        "choice",
        "car",
        choices=("car", "truck", "bike", "foot"),
    ),
    _road_option(
        "vehicle_weight",
        "Vehicle weight",
        "Shuts roads with a lower limit. Default: 2 for a car, 40 for a truck.",
        "number",
        unit="t",
        minimum=0.1,
        placeholder="TONNES",
    ),
    _road_option(
        "vehicle_height",
        "Vehicle height",
        "Shuts roads with a lower limit. Default: 1.8 for a car, 4 for a truck.",
        "number",
        unit="m",
        minimum=0.1,
        placeholder="METRES",
    ),
    *(
        _road_option(
            f"vehicle_{size}",
            f"Vehicle {size}",
            "Shuts roads with a lower limit. Default: what is usual for the weight.",
            "number",
            unit="m",
            minimum=0.1,
            placeholder="METRES",
        )
        for size in ("width", "length")
    ),
    _road_option(
        "speed_factor",
        "Speed factor",
        "Multiplies the speeds on roads, such as 0.7 for the rush hour.",
        "number",
        1.0,
        minimum=0.05,
        maximum=5,
        placeholder="FACTOR",
    ),
    _road_option("avoid_tolls", "Avoid tolls", "Use no toll road.", "flag", False),
    _road_option("avoid_ferries", "Avoid ferries", "Use no ferry.", "flag", False),
)
MAX_SNAP = _road_option(
    "max_snap",
    "Furthest from a road",
    "How far a point may lie from its road. That way is no part of the distance.",
    "number",
    Travel.max_snap,
    unit="km",
    minimum=0,
)
TOWARDS_SITE = _road_option(
    "towards_site",
    "Trips towards the site",
    "Trips run from the customer to the site, which matters on one-way streets.",
    "flag",
    False,
)
TRAVEL_OPTIONS = (DISTANCE, MEASURE, ROADS, SPEED, DETOUR, *VEHICLE_OPTIONS, MAX_SNAP, TOWARDS_SITE)
_OWN_PACE = {"bike": 15.0, "foot": 5.0}


def travel_for(request: Request) -> Travel:
    """The way to measure that the options ask for. This loads the roads, so call it once."""
    options = {option.name: option.default for option in TRAVEL_OPTIONS} | dict(request.options)
    mode: Mode = options["distance"] or ("road" if options["roads"] else "geodesic")
    network, speed = None, options["speed"]
    if mode != "road" and "speed" in request.options and options["vehicle"] in _OWN_PACE:
        speed = _OWN_PACE[options["vehicle"]] if speed == SPEED.default else speed
        options["vehicle"] = "car"
    if mode == "road":
        network = network_for(request)
        if options["speed"] != SPEED.default:
            request.monitor.warn("Roads have speeds of their own, so --speed has no effect.")
        if options["detour"] != DETOUR.default:
            request.monitor.warn("Roads have lengths of their own, so --detour has no effect.")
    elif unused := [
        option.flag
        for option in (ROADS, *VEHICLE_OPTIONS)
        if options[option.name] != option.default
    ]:
        request.monitor.warn(
            f"Distances are {mode}, not by road, so this has no effect: {', '.join(unused)}."
        )
    if mode != "road" and "matrix" not in request.tables and "legs" not in request.tables:
        request.monitor.note(
            "Distances are straight lines. Trips by road are longer."
            if options["detour"] == DETOUR.default
            else f"Distances are straight lines times {options['detour']:g}, to stand for roads."
        )
    return Travel(
        mode,
        options["measure"],
        speed=speed,
        detour=options["detour"],
        network=network,
        max_snap=options["max_snap"],
        towards_site=options["towards_site"],
    )


def network_for(request: Request, around: Floats | None = None) -> RoadNetwork:
    """The roads that the options name. They are wanted `around` these points, or the tables'."""
    from geoplan.roads import Vehicle, download_roads, load_roads

    options, monitor = request.options, request.monitor
    if not options.get("roads"):
        raise InputError(
            "Distances by road need a map.",
            "Give --roads FILE with an OpenStreetMap extract, or --roads download.",
        )
    vehicle = Vehicle(
        kind=options.get("vehicle", "car"),
        weight=options.get("vehicle_weight"),
        height=options.get("vehicle_height"),
        width=options.get("vehicle_width"),
        length=options.get("vehicle_length"),
        avoid_tolls=options.get("avoid_tolls", False),
        avoid_ferries=options.get("avoid_ferries", False),
    )
    around = table_positions(request) if around is None else around
    if is_download(options["roads"]):
        network = download_roads(around, vehicle=vehicle, monitor=monitor)
    else:
        network = load_roads(options["roads"], vehicle=vehicle, around=around, monitor=monitor)
    factor = options.get("speed_factor", 1.0)
    pace = "are estimates for light traffic" if vehicle.has_motor else "ignore slopes and waiting"
    scaled = "" if factor == 1 else f", with all speeds times {factor:g}"
    monitor.note(f"The roads are those of {network.name}, for {vehicle}. Times {pace}{scaled}.")
    if not len(network.order):
        monitor.note(
            "The fast road search (routingkit-cch) cannot run on this computer. "
            "The distances are the same, but take longer."
        )
    if network.detail is not None:
        monitor.note(
            f"This map is large. Further than {network.detail.radius_km:g} km from your points, "
            "only its main roads and the small streets that shorten a trip are used."
        )
    return network if factor == 1 else network.with_speeds_times(factor)


def table_positions(request: Request) -> Floats:
    """Of all the rows that have a place on the globe. The others are refused where it matters."""
    shapes = [
        table.geometry.to_crs(DEGREES) if table.crs else table.geometry
        for table in request.tables.values()
        if isinstance(table, GeoDataFrame) and table.active_geometry_name
    ]
    points = shapely.point_on_surface(np.concatenate([np.empty(0, object), *shapes]))
    found = shapely.get_coordinates(points)
    return found[np.isfinite(found).all(axis=1)]

"""The options of every analysis that measures distances."""

from geoplan.analyses.declaration import Request
from geoplan.analyses.options import Option
from geoplan.travel import Travel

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
    "Turns straight distances into minutes. Roads have speeds of their own.",
    "number",
    60.0,
    unit="km/h",
    minimum=0.1,
    group="Distance",
    advanced=True,
)
TRAVEL_OPTIONS = (DISTANCE, MEASURE, SPEED)


def travel_for(request: Request) -> Travel:
    options = request.options
    return Travel(
        options["distance"] or "geodesic",
        measure=options.get("measure", "km"),
        speed=options.get("speed", SPEED.default),
    )

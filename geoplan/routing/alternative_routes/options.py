"""The options of `routes`."""

from dataclasses import replace

from geoplan.analyses.options import Option
from geoplan.analyses.travel_options import MAX_SNAP, MEASURE, ROADS, VEHICLE_OPTIONS
from geoplan.ranking.options import METHOD_OPTIONS

FROM = Option(
    "from",
    "From",
    "The start: a position such as 52.23N 21.01E, or a town.",
    "text",
    required=True,
    positional=True,
)
TO = replace(FROM, name="to", label="To", help="The end: a position or a town.")
OPTIONS = (
    FROM,
    TO,
    replace(ROADS, required=True, group="Model"),
    Option("count", "Routes", "The most routes to find.", "integer", 3, minimum=1, maximum=26),
    replace(
        MEASURE,
        help="Whether route A is the fastest or the shortest. Detours are measured likewise.",
        default="minutes",
        group="Model",
    ),
    Option(
        "max_overlap",
        "Most overlap",
        "The most that two routes have in common, as a share of the shorter one's length.",
        "number",
        0.7,
        unit="share",
        minimum=0,
        maximum=1,
        advanced=True,
    ),
    Option(
        "max_detour",
        "Longest detour",
        "How much worse than the best a route may be: 0.4 is 40%.",
        "number",
        0.4,
        unit="share",
        minimum=0,
        maximum=10,
        advanced=True,
    ),
    Option(
        "fuel_use",
        "Fuel use",
        "The fuel that the vehicle uses. Default: 7 for a car, 26 for a truck.",
        "number",
        unit="litres per 100 km",
        minimum=0,
        group="Fuel",
        advanced=True,
    ),
    Option(
        "fuel_price",
        "Fuel price",
        "The price of a litre. Default: 1, so that fuel_cost is in litres.",
        "number",
        minimum=0,
        group="Fuel",
        advanced=True,
    ),
    *(replace(option, group="Ranking") for option in METHOD_OPTIONS),
    *VEHICLE_OPTIONS,
    MAX_SNAP,
)

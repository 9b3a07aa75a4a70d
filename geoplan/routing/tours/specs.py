"""The tables of `tours`. Route selection does not read the columns that are added here."""

from dataclasses import replace

from geoplan.routing import specs
from geoplan.tables.schema import Column, TableSpec

_TIME = "as 8:30 or in minutes after midnight"

CUSTOMERS = replace(
    specs.CUSTOMERS,
    columns=(
        *specs.CUSTOMERS.columns,
        Column("pickup", "What the vehicle takes away from the customer.", minimum=0),
        Column("earliest", f"The earliest start of a visit, {_TIME}.", kind="text"),
        Column("latest", f"The latest start of a visit, {_TIME}.", kind="text"),
    ),
)
SITES = replace(
    specs.SITES,
    columns=(
        *specs.SITES.columns,
        Column("unload_minutes", "How long unloading on the way takes.", unit="minutes", minimum=0),
    ),
)
VEHICLE_TYPES = TableSpec(
    "vehicle_types",
    "The kinds of vehicle in a mixed fleet, in place of one capacity for all.",
    (
        Column("capacity", "The most that one vehicle carries.", required=True, minimum=0),
        Column("site", "The id of the site where they start and end. Empty: each.", kind="text"),
        Column("count", "How many a site has. Empty: no limit.", minimum=0, endless=True),
        Column("fixed_cost", "What using one costs. Empty: the cost of a tour.", minimum=0),
        Column("distance_cost", "The cost of its km. Empty: the cost of driving.", minimum=0),
        Column("earliest", f"The earliest departure, {_TIME}.", kind="text"),
        Column("latest", f"The latest return, {_TIME}.", kind="text"),
        Column(
            "unload_at",
            "The sites where it may unload and reload on the way, separated by a vertical bar.",
            kind="text",
        ),
    ),
    identified=True,
)

"""The tables of tours and route selection."""

from dataclasses import replace

from geoplan.tables import specs
from geoplan.tables.schema import Column, TableSpec

CUSTOMERS = replace(
    specs.CUSTOMERS,
    columns=(
        *specs.CUSTOMERS.columns,
        Column("stop_minutes", "How long a visit takes.", unit="minutes", minimum=0),
        Column("site", "For tours: the site that must serve this customer.", kind="text"),
    ),
)
SITES = replace(
    specs.SITES,
    help="The places where vehicles start and end.",
    columns=(
        *specs.SITES.columns,
        Column("vehicles", "The most tours or routes from this site. Empty: no limit.", minimum=0),
    ),
)
CANDIDATES = TableSpec(
    "candidates",
    "The routes on offer, each with its cost and the customers that it serves.",
    (
        Column("site", "The id of the site where the route starts.", kind="text"),
        Column("cost", "What taking the route costs.", required=True, minimum=0),
        Column("customers", "Their ids, separated by a vertical bar.", kind="text", required=True),
    ),
    identified=True,
)

"""The tables that several analyses share."""

from __future__ import annotations

import numpy as np
from pandas import DataFrame

from geoplan.tables.schema import Column, TableSpec

# A polygon row stands at a point, and keeps its shape as WKT in this column.
OUTLINE = "outline_wkt"
# A site that geoplan suggested has "yes" in this column.
SUGGESTED = "suggested"
STATUSES = ("candidate", "existing", "required", "forbidden")

STATUS = Column(
    "status",
    "candidate; existing (part of today's network, may close); required; forbidden.",
    kind="keyword",
    choices=STATUSES,
    default="candidate",
)
OPEN_TODAY = Column(
    "open_today",
    "yes keeps a required or forbidden site in today's network.",
    kind="keyword",
    choices=("yes", "no"),
)
FIXED_COST = Column("fixed_cost", "The cost of having the site open.", minimum=0, default=0)
CAPACITY = Column(
    "capacity", "The most load that the site takes. Empty: no limit.", minimum=0, unlimited=True
)

CUSTOMERS = TableSpec(
    "customers",
    "The places to serve.",
    (
        Column("demand", "The customer's weight: tonnes, pallets, people.", minimum=0),
        Column("load", "What counts against a capacity. Default: the demand.", minimum=0),
    ),
    located="optional",
    identified=True,
    summed=True,
)
SITES = TableSpec(
    "sites",
    "The places that may open.",
    (FIXED_COST, CAPACITY, STATUS, OPEN_TODAY),
    located="optional",
    identified=True,
)
MATRIX = TableSpec(
    "matrix",
    "Your own distances: a row per customer and a column per site, or one row per pair.",
    (
        Column(
            "customer",
            "The customer's id, in the long form.",
            kind="text",
            required=True,
            aliases=("customer_id", "origin", "origin_id", "from", "from_id", "input_id"),
        ),
        Column(
            "site",
            "The site's id, in the long form.",
            kind="text",
            required=True,
            aliases=("site_id", "destination", "destination_id", "to", "to_id", "target_id"),
        ),
        Column(
            "distance",
            "Empty means unreachable.",
            minimum=0,
            aliases=("km", "minutes"),
            unlimited=True,
        ),
    ),
    key=("customer", "site"),
    grid=True,
)


def open_today(table: DataFrame) -> np.ndarray:
    """Which rows of a checked table are today's network."""
    cells = table[table.columns.intersection(["status", "open_today"])]
    return np.asarray(cells.isin(["existing", "yes"]).any(axis=1), dtype=bool)


def suggested(table: DataFrame) -> np.ndarray:
    cells = table[table.columns.intersection([SUGGESTED])]
    return np.asarray(cells.isin(["yes"]).any(axis=1), dtype=bool)

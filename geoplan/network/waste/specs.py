"""The tables of a waste study."""

from dataclasses import replace

from geoplan.network.arrays import ends
from geoplan.network.columns import CUSTOMER, limit
from geoplan.network.waste.problem import LEGS
from geoplan.tables import Column, TableSpec
from geoplan.tables.specs import FIXED_COST, OPEN_TODAY, STATUS


def _facilities(name: str, help: str) -> TableSpec:
    return TableSpec(
        name,
        help,
        (FIXED_COST, STATUS, OPEN_TODAY),
        located="optional",
        identified=True,
        may_be_empty=True,
    )


def _share(name: str, help: str) -> Column:
    return Column(name, help, unit="share", minimum=0, maximum=1)


def _products(name: str, facility: str, word: str, *more: Column) -> TableSpec:
    return TableSpec(
        name,
        f"A row for each product that a {word} handles.",
        (
            Column(facility, f"The {word}'s id.", kind="text", required=True),
            _PRODUCT,
            limit("capacity", "The most of this product."),
            *more,
        ),
        key=(facility, "product"),
    )


def _end(name: str, side: int) -> Column:
    choices = tuple(dict.fromkeys(ends(leg)[side] for leg in LEGS))
    return Column(name, f"{', '.join(choices)}.", kind="keyword", required=True, choices=choices)


_PRODUCT = Column("product", "The product's name.", kind="text", required=True)

DEMAND = TableSpec(
    "demand",
    "What each customer takes of each product, and how much of it becomes waste.",
    (
        CUSTOMER,
        _PRODUCT,
        Column("quantity", "The amount used.", required=True, minimum=0),
        _share("waste_share", "The part that becomes waste. With no plants, the default is 1."),
    ),
    key=("customer", "product"),
)
PLANTS = _facilities("plants", "The plants that may open. Without any, only waste is planned.")
SORTING = _facilities("sorting", "The sorting points that may open.")
LANDFILLS = replace(_facilities("landfills", "The landfills that may open."), may_be_empty=False)
PRODUCTS_OF = {
    "plants": _products(
        "plant_products",
        "plant",
        "plant",
        _share("waste_share", "The plant's waste, as a part of its output. Default 0."),
        limit("max_waste", "The most waste that it may make."),
    ),
    "sorting": _products(
        "sorting_products",
        "site",
        "sorting point",
        _share("recovered_share", "The part that goes to no landfill. Default 0."),
    ),
    "landfills": _products("landfill_products", "site", "landfill"),
}
RATES = TableSpec(
    "rates",
    "The cost of moving one unit one km, for each leg and product.",
    (
        _end("origin", 0),
        _end("destination", 1),
        Column("product", "Empty: every product with no row of its own.", kind="text"),
        Column("rate", "The cost of one unit and km.", required=True, minimum=0),
    ),
    key=("origin", "destination", "product"),
)

"""The tables and settings of a supply network study."""

from dataclasses import replace

from geoplan.network.columns import amount, limit, text
from geoplan.network.settings import setting
from geoplan.tables import Column, TableSpec
from geoplan.tables.specs import CAPACITY, OPEN_TODAY, STATUS

_SITE = text("site", "A site's id, or a group of sites.", required=True)
_PRODUCT = text("product", "The product's name. Empty: every product.")
_PERIOD = text("period", "The period's name. Empty: every period.")

SITES = TableSpec(
    "sites",
    "The suppliers, plants, warehouses, collection points and any other places that goods pass.",
    (
        text("group", "The kind of site, such as plants or depots. Default: sites."),
        STATUS,
        OPEN_TODAY,
        amount("fixed_cost", "The cost of each period in which the site is open."),
        replace(CAPACITY, help="The most load that leaves it or is disposed of there in a period."),
        amount("min_load", "The least such load in a period, while it is open."),
        amount("storage", "The most load in stock at a period's end. Empty: no stock."),
        amount("opening_cost", "Paid once, when a candidate opens."),
        amount("closing_cost", "Paid once, when an existing site closes."),
        amount("handling_cost", "For a unit of load that leaves it or is disposed of there."),
        amount("holding_cost", "For a unit of load in stock at a period's end."),
    ),
    located="optional",
    identified=True,
)
CUSTOMERS = TableSpec(
    "customers",
    "The places to serve.",
    (
        text("group", "The kind of customer, such as shops. Default: customers."),
        amount("demand", "Its demand in each period, if there is one product and no table demand."),
    ),
    located="optional",
    identified=True,
)


def _orders(name: str, help: str) -> TableSpec:
    columns = (
        text("customer", "A customer's id, or a group of customers.", required=True),
        _PRODUCT,
        _PERIOD,
        text("scenario", "The scenario's name. Empty: every scenario."),
        Column("quantity", "Units in a period.", required=True, minimum=0),
        Column(
            "penalty",
            "The cost of a unit left unserved. Empty: it must be served.",
            minimum=0,
            unlimited=True,
        ),
    )
    return TableSpec(name, help, columns, key=("customer", "product", "period", "scenario"))


def _activity(name: str, help: str, unit_cost: Column) -> TableSpec:
    capacity = limit("capacity", "The most units in a period, at each site.")
    columns = (_SITE, _PRODUCT, _PERIOD, capacity, unit_cost)
    return TableSpec(name, help, columns, key=("site", "product", "period"))


DEMAND = _orders("demand", "What each customer receives.")
RETURNS = _orders("returns", "What each customer hands over: returned goods, empties or waste.")
SUPPLY = _activity(
    "supply",
    "Where each product can be bought or made.",
    amount("unit_cost", "The cost of buying or making one unit."),
)
DISPOSAL = _activity(
    "disposal",
    "Where each product can leave the network.",
    Column("unit_cost", "The cost of disposing of one unit; negative for a sale."),
)
RECIPES = TableSpec(
    "recipes",
    "What making a product uses, and what else it yields.",
    (
        text("product", "The product that is made.", required=True),
        text("input", "The product that is used.", required=True),
        Column(
            "quantity", "Units used for one unit made; negative for a by-product.", required=True
        ),
        text("site", "A site's id, or a group of sites. Empty: wherever it is made."),
    ),
    key=("site", "product", "input"),
)
LANES = TableSpec(
    "lanes",
    "Where goods may move, and at what cost.",
    (
        text("origin", "The id or group where the goods start.", required=True, aliases=("from",)),
        text("destination", "The id or group where they arrive.", required=True, aliases=("to",)),
        _PRODUCT,
        text("mode", "Such as truck or rail. Each mode is a lane of its own."),
        amount("rate", "The cost of moving a unit of load one km."),
        amount("unit_cost", "The cost of a unit of load, whatever the distance."),
        amount("min_cost", "The least that a unit of load costs."),
        amount("co2_rate", "The CO₂ of moving a unit of load one km."),
        limit("max_distance", "Pairs that are further apart are shut."),
    ),
)
PRODUCTS = TableSpec(
    "products",
    "How much room each product takes.",
    (
        text("product", "The product's name.", required=True),
        amount("load", "What one unit weighs or fills. Default 1."),
    ),
    key=("product",),
)
SIZES = TableSpec(
    "sizes",
    "The sizes in which a site can be built or rented. It takes one for all periods.",
    (
        _SITE,
        text("size", "The size's name.", required=True),
        limit("capacity", "Replaces the site's capacity."),
        amount("fixed_cost", "Added to the site's fixed cost."),
    ),
    key=("site", "size"),
)
GROUPS = TableSpec(
    "groups",
    "Rules for a whole group.",
    (
        text("group", "A group of sites or of customers.", required=True),
        amount("min_open", "The fewest of its sites that are open in each period."),
        limit("max_open", "The most of its sites that are open in each period."),
        Column(
            "single_source",
            "yes: each customer gets everything from one site, and returns everything to one.",
            kind="keyword",
            choices=("yes", "no"),
        ),
    ),
    key=("group",),
)
PERIODS = TableSpec(
    "periods",
    "The periods, in order.",
    (text("period", "The period's name, such as 2029.", required=True),),
    key=("period",),
)
SCENARIOS = TableSpec(
    "scenarios",
    "The futures that one choice of sites must serve.",
    (
        text("scenario", "The scenario's name.", required=True),
        Column(
            "probability", "They add up to 1.", required=True, unit="share", minimum=0, maximum=1
        ),
    ),
    key=("scenario",),
)
REQUIRED = (SITES, CUSTOMERS, LANES)
OPTIONAL = (DEMAND, RETURNS, SUPPLY, DISPOSAL, RECIPES, PRODUCTS, SIZES, GROUPS, PERIODS, SCENARIOS)
SETTINGS = (
    setting("radius", "the distance within which a customer counts as well served"),
    setting("discount_rate", "by how much less each later period counts, such as 0.08", maximum=1),
    setting("co2_price", "the cost of a unit of CO₂"),
    setting("speed", "km/h where there are no roads, 60 unless given", minimum=0.1),
)

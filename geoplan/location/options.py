"""The options of `locate`."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from geoplan.analyses.demand_options import FUEL, RATE, WEIGHT
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEARCH_OPTIONS
from geoplan.analyses.travel_options import TRAVEL_OPTIONS
from geoplan.analyses.unit_options import UNIT_OPTIONS
from geoplan.location.models.by_name import MODELS
from geoplan.multiobjective.options import PARETO

_COUNTED = ("model", tuple(name for name, model in MODELS.items() if model.count != "found"))
_MORE = "More than one plan"

OPTIONS = (
    Option(
        "model",
        "Model",
        "What the sites are chosen for. "
        + "; ".join(f"{name}: {m.aim.format(radius='the radius')}" for name, m in MODELS.items())
        + ".",
        "choice",
        "p-median",
        choices=tuple(MODELS),
    ),
    Option(
        "open",
        "Sites to open",
        "How many sites open. Left empty, fixed-cost finds the best number.",
        "integer",
        minimum=1,
        only_when=_COUNTED,
    ),
    Option(
        "radius",
        "Service radius",
        "A customer this near to its site counts as covered. The covering models need it; the "
        "others report the demand within it.",
        "number",
        unit="km or minutes",
        minimum=0,
        placeholder="DISTANCE",
    ),
    Option(
        "cover",
        "Share to cover",
        "At least this share of the demand must be served within the radius, such as 0.9 for 90%. "
        "set-cover then finds the fewest sites that do so, and the cost models the cheapest plan.",
        "number",
        only_when=("model", tuple(name for name, model in MODELS.items() if model.takes_cover)),
        placeholder="SHARE",
    ),
    Option(
        "max_distance",
        "Longest distance",
        "No customer may be farther from its site.",
        "number",
        unit="km or minutes",
        minimum=0,
        placeholder="DISTANCE",
    ),
    WEIGHT,
    RATE,
    FUEL,
    Option(
        "split",
        "Split customers",
        "With capacities, let several sites share a customer.",
        "flag",
        False,
    ),
    Option(
        "pick",
        "Hand-picked sites",
        "Score exactly these sites, by id, against the optimum.",
        "list",
        table="sites",
        advanced=True,
        placeholder="ID,...",
    ),
    *TRAVEL_OPTIONS,
    Option(
        "next_best",
        "Next-best plans",
        "Also find this many runners-up, each with another set of sites.",
        "integer",
        minimum=0,
        maximum=100,
        group=_MORE,
    ),
    Option(
        "curve",
        "Curve of site counts",
        "Also solve for each of these numbers of sites, such as 1..8. With a radius, the curve "
        "also gives the share of the demand covered.",
        "list",
        group=_MORE,
        placeholder="FIRST..LAST",
    ),
    replace(
        PARETO,
        help="Find every plan that no other beats on both cost and the longest distance.",
        group=_MORE,
        only_when=("model", tuple(name for name, model in MODELS.items() if model.minimises_cost)),
    ),
    Option(
        "robustness",
        "Random demand draws",
        "Solve this many times more under random demand: how often each site is chosen, and "
        "each plan's regret.",
        "integer",
        minimum=0,
        maximum=10_000,
        group=_MORE,
    ),
    Option(
        "spread",
        "Spread of demand",
        "How much each customer's demand varies in the draws: standard deviation ÷ mean.",
        "number",
        0.2,
        minimum=0,
        maximum=10,
        group=_MORE,
        advanced=True,
        placeholder="SHARE",
    ),
    Option(
        "reach",
        "Reach",
        "Also draw what each open site reaches within each of these distances or times, as 5,10.",
        "list",
        group="Map",
        advanced=True,
        placeholder="DISTANCE,...",
    ),
    Option(
        "colour_districts",
        "Colour districts by",
        "Customers that are polygons take the colour of their site, or a shade by the distance.",
        "choice",
        "site",
        choices=("site", "distance"),
        group="Map",
        advanced=True,
    ),
    *UNIT_OPTIONS,
    *SEARCH_OPTIONS,
    Option(
        "solver",
        "Solver",
        "auto: the quickest exact method; milp: the plain MILP in HiGHS.",
        "choice",
        "auto",
        choices=("auto", "milp"),
        group="Search",
        advanced=True,
    ),
)


def reach_limits(options: Mapping[str, Any]) -> list[float]:
    """The largest first, so that the others are drawn over it."""
    each = Option("reach", "Reach", "", "number", minimum=0.001)
    return sorted({each.check(limit) for limit in options.get("reach") or ()}, reverse=True)

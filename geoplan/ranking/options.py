"""The options of `rank`."""

from dataclasses import replace

from geoplan.analyses.demand_options import RATE, WEIGHT
from geoplan.analyses.options import Option
from geoplan.analyses.search_options import SEED
from geoplan.analyses.travel_options import TRAVEL_OPTIONS
from geoplan.ranking.methods.by_name import METHODS
from geoplan.ranking.methods.fuzzy_saw import DEFUZZIFIERS
from geoplan.ranking.weights.analysis import PRIORITY

METHOD_OPTIONS = (
    Option(
        "method",
        "Method",
        "How the criteria become one ranking. muz is zero unitarization, a weighted sum of "
        "values scaled from 0 to 1.",
        "choice",
        "muz",
        choices=tuple(METHODS),
    ),
    Option(
        "unweighted",
        "Unweighted",
        "Ignore the weights, so that all criteria count alike.",
        "flag",
        False,
    ),
    Option(
        "weights_from",
        "Weights from",
        "Whether the comparisons, if there are any, or the column weight give the weights.",
        "choice",
        "comparisons",
        choices=("comparisons", "column"),
        advanced=True,
    ),
    replace(PRIORITY, advanced=True),
    Option(
        "defuzzify",
        "Defuzzifier",
        "How fuzzy-saw makes a fuzzy score crisp: centre of gravity, geometric mean, the middle, "
        "first or last of the maxima, or a point between the first and the last.",
        "choice",
        "cog",
        choices=DEFUZZIFIERS,
        only_when=("method", ("fuzzy-saw",)),
    ),
    Option(
        "rcom_lambda",
        "λ of rcom",
        "The λ by which rcom defuzzifies: λ × the first of the maxima + (1 − λ) × the last.",
        "number",
        0.5,
        minimum=0,
        maximum=1,
        only_when=("defuzzify", ("rcom",)),
    ),
)
_SENSITIVITY = "Stability"
SENSITIVITY_OPTIONS = (
    Option(
        "samples",
        "Random weights",
        "How many sets of random weights to rank under; 0 leaves out the checks of stability. "
        "Default: 1000, or 0 for electre3 with over 60 alternatives.",
        "integer",
        minimum=0,
        maximum=100_000,
        group=_SENSITIVITY,
        advanced=True,
    ),
    Option(
        "spread",
        "Spread of the weights",
        "Draw each random weight within this share of your own, such as 0.2. "
        "Default: any weights at all.",
        "number",
        unit="share",
        minimum=0,
        maximum=1,
        group=_SENSITIVITY,
        advanced=True,
    ),
    replace(SEED, group=_SENSITIVITY),
)
_CUSTOMERS = "With customers"
RADIUS = Option(
    "radius",
    "Radius",
    "Measure each site's demand_within_radius and covered_share within this distance or time.",
    "number",
    unit="km or minutes",
    minimum=0,
    group=_CUSTOMERS,
)
MEASURING_OPTIONS = (
    RADIUS,
    replace(WEIGHT, group=_CUSTOMERS),
    replace(RATE, group=_CUSTOMERS),
    *TRAVEL_OPTIONS,
)

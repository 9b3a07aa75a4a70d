"""What a user may want to know, and the little that each question needs to be told."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from geoplan.analyses.options import Option
from geoplan.study import Scenario

# It is asked like a setting, but kept with the suggested sites in their table.
NEW_RENT = Option("new_rent", "Rent of a new site", "", "number", minimum=0)


@dataclass(frozen=True)
class Ask:
    """An option in plain words. `blank` says what an empty box means; without it one is needed."""

    option: str
    label: str
    blank: str = ""
    choices: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Part:
    """One numbered part of the short form: an input, with the columns to type, and options."""

    heading: str
    table: str = ""
    columns: tuple[str, ...] = ()
    asks: tuple[Ask, ...] = ()


@dataclass(frozen=True)
class Question:
    """`preset` holds the options that it starts with. It suggests so many `candidates`."""

    name: str
    title: str
    text: str
    analysis: str
    parts: tuple[Part, ...]
    preset: Mapping[str, Any] = field(default_factory=dict)
    models: tuple[str | None, ...] = (None,)
    candidates: int = 0

    @property
    def asks(self) -> list[Ask]:
        return [ask for part in self.parts for ask in part.asks]


def _typed(*figures: str) -> tuple[str, ...]:
    return ("Name", "Town", *figures, "Postcode", "Country")


_DEMAND = Ask("weight", "Demand is")
_UNIT = Ask("demand_unit", "Measured in", "kg, pallets, people…")
_CURRENCY = Ask("currency", "Currency", "EUR, zł, $…")
_CURVE = Ask("curve", "Also compare", "Numbers of sites, as 1..20")
_ROADS = Ask("roads", "Distances", "Straight lines")
_CUSTOMERS = Part("Your customers or order lines", "customers", _typed("Demand"), (_DEMAND, _UNIT))
_AIMS = {"set-cover": "The fewest for a target", "max-cover": "The most from a number"}

WAREHOUSES = Question(
    "warehouses",
    "How many warehouses, and where?",
    "Weigh rents against deliveries, and see what you would save against today.",
    "locate",
    (
        _CUSTOMERS,
        Part("Your warehouses, if you have any", "sites", _typed("Fixed cost")),
        Part(
            "Costs",
            asks=(
                _CURRENCY,
                Ask("rate", "Delivery costs"),
                Ask(NEW_RENT.name, "New site's rent", "For the demand's period"),
                Ask("open", "Warehouses", "Find the best number"),
                _CURVE,
                _ROADS,
            ),
        ),
    ),
    {"model": "fixed-cost", "curve": ["1..8"]},
    models=("fixed-cost",),
    candidates=100,
)
COVERAGE = Question(
    "coverage",
    "Who is covered, and what does a target take?",
    "Find the fewest points that put, say, 90% of people within reach.",
    "locate",
    (
        Part("The districts or people to reach", "customers", _typed("Demand"), (_DEMAND,)),
        Part("Your points, if you have any", "sites", _typed()),
        Part(
            "The target",
            asks=(
                Ask("model", "Find", choices=_AIMS),
                Ask("radius", "Within"),
                Ask("cover", "Share to reach", "100"),
                Ask("open", "Points"),
                _CURVE,
                _ROADS,
            ),
        ),
    ),
    {"model": "set-cover"},
    models=tuple(_AIMS),
    candidates=300,
)
RANKING = Question(
    "ranking",
    "Which of these sites is best?",
    "Rank a short list on rent, transport and whatever else counts for you.",
    "rank",
    (
        Part("The sites, with a column for all that counts", "alternatives", _typed("Rent")),
        Part("Your customers, if transport counts", "customers", _typed("Demand"), (_DEMAND,)),
    ),
)
QUESTIONS = (
    WAREHOUSES,
    COVERAGE,
    RANKING,
    Question(
        "tours",
        "Which tours should we drive?",
        "Share out the customers among vehicles, and put each one's stops in order.",
        "tours",
        (
            _CUSTOMERS,
            Part("Where the vehicles start", "sites", _typed()),
            Part(
                "Kinds of vehicle, if they differ", "vehicle_types", ("Name", "Capacity", "Count")
            ),
            Part(
                "Limits and costs",
                asks=(
                    Ask("capacity", "A vehicle carries"),
                    Ask("max_shift", "Longest shift", "No limit"),
                    Ask("stop_minutes", "Time at a stop", "0"),
                    _CURRENCY,
                    Ask("distance_cost", "A km costs", "1"),
                    _ROADS,
                ),
            ),
        ),
    ),
    Question(
        "centre",
        "Where is our centre of gravity?",
        "Find the best position for one centre, and the towns near it.",
        "greenfield",
        (
            Part("Your customers and suppliers", "points", _typed("Demand"), (_DEMAND, _UNIT)),
            Part(
                "Costs, if you know them",
                asks=(_CURRENCY, Ask("rate", "Delivery costs", "Not known")),
            ),
        ),
    ),
)


def question_of(scenario: Scenario | None) -> Question | None:
    """The question that a scenario answers. Nothing is stored, so any saved study has one."""
    if scenario is None:
        return None
    kind = scenario.analysis, scenario.options.get("model")
    return next((q for q in QUESTIONS if kind[0] == q.analysis and kind[1] in q.models), None)

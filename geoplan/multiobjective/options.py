"""How a user asks for a trade-off: the options, the goals table and the floors."""

from __future__ import annotations

import math
from collections.abc import Iterable, Sequence

from pandas import DataFrame

from geoplan.analyses.declaration import Input, Request
from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.multiobjective.goal_programming import Goal
from geoplan.multiobjective.results.presenter import Objective
from geoplan.tables import cell_error
from geoplan.tables.schema import Column, TableSpec

GROUP = "Trade-offs"
PARETO = Option(
    "pareto",
    "Pareto front",
    "Find every plan in which one objective can only improve at the other's expense.",
    "flag",
    False,
    group=GROUP,
)
SWEEP = Option(
    "sweep",
    "Weight sweep",
    "Try all weights of the objectives in steps of 5%, and recommend a compromise.",
    "flag",
    False,
    group=GROUP,
)
FLOOR = Option(
    "floor",
    "Floors",
    "An objective's worst acceptable value, as NAME=VALUE. May be given several times.",
    "list",
    group=GROUP,
    placeholder="NAME=VALUE",
)
GOALS = Input(
    TableSpec(
        "goals",
        "Goal programming: each objective's weight, and a row per aspiration level.",
        (
            Column("objective", "The objective's name.", kind="text", required=True),
            Column("weight", "How much missing the level matters. Default 1.", minimum=0),
            Column("level", "A value to aim at. Empty: the objective's own optimum."),
        ),
    )
)


def asks_for_trade_offs(request: Request) -> bool:
    options = (request.options.get(option.name) for option in (PARETO, SWEEP, FLOOR))
    return any(options) or GOALS.name in request.tables


def named_values(typed: Iterable[str] | None, option: Option) -> dict[str, str]:
    """The pairs of an option that is typed as NAME=VALUE. Of a repeated name, the last counts."""
    pairs: dict[str, str] = {}
    for text in typed or ():
        name, sign, value = (part.strip() for part in text.partition("="))
        if not (name and sign and value):
            remedy = "Write NAME=VALUE, with a point in decimals."
            raise InputError("This is no name and value.", remedy, source=option.flag, value=text)
        pairs[name.lower().replace("-", "_")] = value
    return pairs


def floors_of(request: Request, objectives: Sequence[Objective]) -> dict[str, float]:
    known = {objective.name: objective for objective in objectives}
    floors = {}
    for name, text in named_values(request.options.get(FLOOR.name), FLOOR).items():
        if name not in known:
            raise InputError(*_unknown(known), source=FLOOR.flag, value=name)
        percent = known[name].unit == "%" and text.endswith("%")
        number = Option(FLOOR.name, FLOOR.label, FLOOR.help, "number", required=True)
        floors[name] = number.check(text[:-1]) / 100 if percent else number.check(text)
        if known[name].unit == "%" and not 0 <= floors[name] <= 1:
            raise InputError(*_no_share(name), source=FLOOR.flag, value=text)
    return floors


def goals_of(table: DataFrame, objectives: Sequence[Objective]) -> list[Goal]:
    """An objective's weight may stand on one of its rows or on all of them."""
    known = {objective.name: objective for objective in objectives}
    weights: dict[str, float] = {}
    levels: dict[str, list[float]] = {}
    cells = table.reindex(columns=["objective", "weight", "level"])
    for position, (typed, weight, level) in enumerate(cells.itertuples(index=False)):
        name = typed.strip().lower()
        if name not in known:
            raise cell_error(table, position, "objective", *_unknown(known))
        if not math.isnan(weight) and weights.setdefault(name, weight) != weight:
            problem = f"An earlier row gives {name} the weight {weights[name]:g}."
            raise cell_error(table, position, "weight", problem, "Use one weight an objective.")
        if known[name].unit == "%" and (level < 0 or level > 1):
            raise cell_error(table, position, "level", *_no_share(name))
        levels.setdefault(name, []).extend([] if math.isnan(level) else [level])
    return [Goal(name, weights.get(name, 1.0), tuple(own)) for name, own in levels.items()]


def _unknown(names: Iterable[str]) -> tuple[str, str]:
    return "There is no such objective.", f"Use {', '.join(names)}."


def _no_share(name: str) -> tuple[str, str]:
    return f"The objective {name} is a share.", "Use 0 to 1, such as 0.9."

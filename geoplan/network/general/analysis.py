"""`geoplan design network`: the user's own supply network."""

from __future__ import annotations

from functools import partial

from geoplan.analyses.declaration import Request
from geoplan.analyses.options import Option
from geoplan.errors import InputError
from geoplan.multiobjective.options import FLOOR, GOALS, PARETO, SWEEP, named_values
from geoplan.multiobjective.results.presenter import Objective
from geoplan.network.analysis import declare, design
from geoplan.network.general import specs
from geoplan.network.general.from_tables import read_network
from geoplan.network.general.infeasibility import network_causes
from geoplan.network.general.result import TITLE, open_counts, open_ids, result_of
from geoplan.network.general.solving import FRONT_POINTS, network_model
from geoplan.results import Result
from geoplan.results.background_roads import with_roads

OBJECTIVES = {
    "cost": Objective("cost", "Cost"),
    "co2": Objective("co2", "CO₂"),
    "service": Objective("service", "Served within the radius", "%"),
}
_NEEDS = {
    "co2": "Give the lanes a co2_rate to weigh co2.",
    "service": "Add the row radius to the table settings to weigh service.",
}
POINTS = Option(
    "points",
    "Plans on the front",
    "Flows can shift by any amount, so a front is drawn through at most this many plans. "
    f"Default: {FRONT_POINTS}.",
    "integer",
    minimum=2,
    maximum=200,
    group=PARETO.group,
    only_when=(PARETO.name, (True,)),
)


def design_network(request: Request) -> Result:
    study = read_network(request)
    problem = study.problem
    _refuse_unmeasured(request, problem.objectives)
    result = design(
        request,
        TITLE,
        problem,
        tuple(OBJECTIVES[name] for name in problem.objectives),
        model_of=partial(network_model, front_points=request.options[POINTS.name] or FRONT_POINTS),
        causes_of=network_causes,
        result_of=partial(result_of, study),
        site_ids=lambda candidate: open_ids(candidate.plan),
        counts=lambda candidate: open_counts(problem, candidate.plan),
    )
    return with_roads(result, study.travel)


def _refuse_unmeasured(request: Request, measured: tuple[str, ...]) -> None:
    options, goals = request.options, request.tables.get(GOALS.name)
    asked = {options["objective"], options["against"], *named_values(options[FLOOR.name], FLOOR)}
    asked |= set() if goals is None else set(goals["objective"].str.lower())
    for name, remedy in _NEEDS.items():
        if name in asked and name not in measured:
            raise InputError(f"The study has no figures for {name}.", remedy)
    if len(measured) == 1 and (options[PARETO.name] or options[SWEEP.name]):
        raise InputError("The study has one objective, its cost.", " ".join(_NEEDS.values()))


ANALYSIS = declare(
    "design network",
    TITLE,
    "Choose the sites and flows of any chain of suppliers, plants, warehouses and collection "
    "points, for the least cost, the least CO₂ or the best service.",
    required=specs.REQUIRED,
    optional=specs.OPTIONAL,
    settings=specs.SETTINGS,
    objectives=tuple(OBJECTIVES),
    options=(POINTS,),
    solve=design_network,
)
